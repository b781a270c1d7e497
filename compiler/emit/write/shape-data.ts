import { type Atom, categoryOf } from "../../analyse/shapes.ts";
import type { Type } from "../../core/types.ts";
import { printConstant, quote } from "../code.ts";
import type { Unit } from "../unit.ts";

/** Which fields of a record matter. The others are taken as they come. */
type Matters = (field: string) => boolean;

function printAtom(unit: Unit, atom: Atom, matters?: Matters): string {
  const inner = (part: Type): string => printShape(unit, part);
  switch (atom.kind) {
    case "literal":
      return `{ is: ${printConstant(atom.value)} }`;
    case "instance":
      return `{ instance: ${atom.name}${atom.args ? `, entry: { items: [${atom.args.map(inner).join(", ")}] }` : ""} }`;
    case "array":
      return `{ items: [], rest: ${inner(atom.item)} }`;
    case "tuple":
      return `{ items: [${atom.items.map(inner).join(", ")}]${atom.rest ? `, rest: ${inner(atom.rest)}` : ""} }`;
    case "dictionary":
      return `{ fields: [], others: ${inner(atom.value)} }`;
    case "record": {
      const fields = atom.fields.map(({ name, type, optional }) => {
        if (matters?.(name) === false && !unit.program.shapes.literalsOf(type))
          return `[${quote(name)}, "opaque"]`;
        const isLeftOut = optional && !unit.program.shapes.admitsUndefined(type);
        return `[${quote(name)}, ${inner(isLeftOut ? { kind: "union", members: [type, { kind: "unit" }] } : type)}]`;
      });
      return `{ fields: [${fields.join(", ")}] }`;
    }
    default:
      return quote(
        atom.kind === "imported" || atom.kind === "space"
          ? "opaque"
          : atom.kind === "unknown"
            ? "unknown"
            : categoryOf(atom),
      );
  }
}

function printUnion(members: readonly string[]): string {
  const [only, ...others] = new Set(members);
  return only && others.length === 0 ? only : `[${[...new Set(members)].join(", ")}]`;
}

function printShape(unit: Unit, type: Type): string {
  const { shapes, grammar } = unit.program;
  const atoms = shapes.atomsOf(type);
  if (type.kind === "union") return printUnion(type.members.map((member) => printShape(unit, member)));
  if (type.kind !== "named" || shapes.partsOf(type).length <= atoms.length)
    return printUnion(atoms.map((atom) => printAtom(unit, atom)));
  const name = unit.request(
    "Shape",
    type.name,
    type.name.replace(/^./, (first) => first.toLowerCase()),
    (own) => ({
      kind: "constant",
      name: own,
      type: "rt.Shape",
      code: printShape(unit, grammar.types.get(type.name)?.type ?? { kind: "unknown" }),
    }),
  );
  return `() => ${name}`;
}

/** The constant that holds `type` as an `rt.Shape`. */
export function shapeConstant(unit: Unit, type: Type, matters?: Matters): string {
  const code = matters
    ? printUnion(unit.program.shapes.atomsOf(type).map((atom) => printAtom(unit, atom, matters)))
    : printShape(unit, type);
  return /^\(\) => (\w+)$/.exec(code)?.[1] ?? unit.constant("SHAPE", code, "rt.Shape");
}
