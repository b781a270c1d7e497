import { categoryOf } from "../../analyse/shapes.ts";
import type { Type } from "../../core/types.ts";
import { objectLiteral, printConstant } from "../code.ts";
import type { Unit } from "../unit.ts";

const LEAST: Record<string, string> = {
  number: "0",
  bigint: "0n",
  boolean: "false",
  string: '""',
  array: "[]",
  object: "({})",
  Uint8Array: "new Uint8Array()",
};

/** The `rt.Blank` of a type: its least value, and that of each of its parts. */
export function blankOf(type: Type, unit: Unit, depth = 0): string {
  const { shapes } = unit.program;
  const atoms = shapes.atomsOf(type).filter((atom) => categoryOf(atom) !== "undefined");
  const [first] = atoms;
  if (!first || depth > 8) return "{}";
  const least = first.kind === "literal" ? printConstant(first.value) : LEAST[categoryOf(first)];
  const below = (part: Type): string => blankOf(part, unit, depth + 1);
  const only = atoms.length === 1 ? first : undefined;
  const parts =
    only?.kind === "record"
      ? only.fields.map((field) => [field.name, field.type] as const)
      : only?.kind === "tuple"
        ? [...only.items.entries()]
        : [];
  const fields = parts.map(([key, part]) => `[${printConstant(key)}, ${below(part)}]`);
  return objectLiteral([
    ...(least && !shapes.admitsUndefined(type) ? [["value", `() => ${least}`] as const] : []),
    ...(fields.length > 0 ? [["fields", `[${fields.join(", ")}]`] as const] : []),
    ...(only?.kind === "array" ? [["items", below(only.item)] as const] : []),
  ]);
}
