import { narrowFloatSize } from "../analyse/round-trip/floats.ts";
import { categoryOf } from "../analyse/shapes.ts";
import type { Node } from "../core/nodes.ts";
import type { Type } from "../core/types.ts";
import { printData } from "./code.ts";
import type { Unit } from "./unit.ts";

/** The properties that count when values of `type` are compared; `undefined` where any may. */
export function leewayOf(unit: Unit, type: Type): string[] | undefined {
  const parts = unit.program.shapes.partsOf(type);
  if (parts.some((atom) => atom.kind === "dictionary" || categoryOf(atom) === "any")) return undefined;
  return [
    ...new Set(parts.flatMap((atom) => (atom.kind === "record" ? atom.fields.map(({ name }) => name) : []))),
  ];
}

const roundsTo = (size: number) => (unit: Unit) =>
  unit.program.facts.reaching((node) => narrowFloatSize(node) === size);
const ROUNDINGS = [
  [roundsTo(4), "Math.fround"],
  [roundsTo(2), "rt.f16round"],
] as const;

/** The fields of the `rt.Leeway` for the values of `node`, as code. */
export function leewayFields(unit: Unit, node: Node): Record<"named" | "roundings", string | undefined> {
  const named = leewayOf(unit, node.type);
  const roundings = ROUNDINGS.filter(([rounds]) => unit.once(rounds)(node)).map(([, code]) => code);
  return {
    named: named && printData(named),
    roundings: roundings.length > 0 ? `[${roundings.join(", ")}]` : undefined,
  };
}
