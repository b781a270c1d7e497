import { type Atom, categoryOf, type RecordAtom, type Shapes } from "../../analyse/shapes.ts";
import type { Primitive, Type } from "../../core/types.ts";
import { all, any, cast, printConstant, quote } from "../code.ts";
import { constantValue, fieldOf, isConstant, isList, isRecord, type Value } from "../values.ts";

const oneOf = (value: Value, literals: readonly Primitive[]): string =>
  any(literals.map((literal) => isConstant(value, literal)));

function recordTest(shapes: Shapes, record: RecordAtom, rivals: readonly Atom[], value: Value): string {
  const required = record.fields
    .filter(({ optional, type }) => !optional && !shapes.admitsUndefined(type))
    .map(({ name }) => name);
  const records = rivals.filter((atom) => atom.kind === "record" && atom !== record) as RecordAtom[];
  const telling = new Set(records.flatMap((other) => shapes.discriminants(record, other)));
  // Where no literal tells a rival apart, a field that the rival does not have may.
  const alike = records.filter((other) => shapes.discriminants(record, other).length === 0);
  const own = new Set(
    alike.flatMap(
      (other) => required.find((name) => !other.fields.some((field) => field.name === name)) ?? [],
    ),
  );
  return all([
    isRecord(value, required),
    ...new Set(
      rivals.flatMap((atom) =>
        atom.kind === "instance" && !value.fields ? [`!(${value.code} instanceof ${atom.name})`] : [],
      ),
    ),
    ...[...telling].map(({ name, type }) => oneOf(fieldOf(value, name), shapes.literalsOf(type) ?? [])),
    ...[...own].map((name) => `${cast(fieldOf(value, name).code, "unknown")} !== undefined`),
  ]);
}

function atomTest(shapes: Shapes, atom: Atom, rivals: readonly Atom[], value: Value): string {
  const category = categoryOf(atom);
  if (category === "any") return "true";
  if (atom.kind === "literal") return isConstant(value, atom.value);
  if (atom.kind === "record") return recordTest(shapes, atom, rivals, value);
  if (atom.kind === "dictionary") return `rt.isPlainObject(${value.code})`;
  if (atom.kind === "tuple" && rivals.some((rival) => rival.kind === "tuple"))
    return isList(value, atom.items.length, !!atom.rest);
  if (category === "array") return isList(value, 0, true);
  if (value.is) return `${value.is === category}`;
  return atom.kind === "instance"
    ? `${value.code} instanceof ${atom.name}`
    : `typeof ${value.code} === "${category}"`;
}

/** A quick test that every value of `type` passes, and that fails the values of `rivals` that do not overlap it. */
export function shapeTest(shapes: Shapes, type: Type, rivals: readonly Type[], value: Value): string {
  const rivalAtoms = rivals.flatMap((rival) => shapes.atomsOf(rival));
  return any(shapes.atomsOf(type).map((atom) => atomTest(shapes, atom, rivalAtoms, value)));
}

/** `value`, once it has passed the test for `type`. */
export function tested(shapes: Shapes, type: Type, value: Value): Value {
  const [literal, ...more] = shapes.literalsOf(type) ?? [0, 0];
  if (more.length === 0 && shapes.atomsOf(type).length > 0) return constantValue(literal);
  const isPlain = shapes.atomsOf(type).every(({ kind }) => kind === "dictionary");
  const [category, ...others] = new Set(shapes.atomsOf(type).map(categoryOf));
  return others.length > 0 || category === "any" ? value : { ...value, is: category, isPlain };
}

export function listed(names: readonly string[]): string {
  const shown = names.length > 8 ? [...names.slice(0, 7), `one of ${names.length - 7} more`] : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} or ${shown.at(-1)}` : (shown[0] ?? "nothing");
}

/** For "expected …". */
export function describeTypes(shapes: Shapes, types: readonly Type[]): string {
  const atoms = types.flatMap((type) => shapes.atomsOf(type));
  const isVaried = atoms.filter(({ kind }) => kind === "record").length > 1;
  const nameOf = (atom: Atom): string => {
    if (atom.kind === "literal") return printConstant(atom.value);
    if (atom.kind === "record" && isVaried) return `{ ${atom.fields.map(({ name }) => name).join(", ")} }`;
    if (atom.kind === "tuple" && !atom.rest) return `a list of ${atom.items.length}`;
    const names: Record<string, string> = { array: "a list", object: "an object", any: "another value" };
    return atom.kind === "char" ? "a character" : (names[categoryOf(atom)] ?? `a ${categoryOf(atom)}`);
  };
  return listed([...new Set(atoms.map(nameOf))]);
}

/** The field whose literal tells all records among `types` apart, and its values. */
export function discriminantOf(
  shapes: Shapes,
  types: readonly Type[],
): { name: string; values: Primitive[] } | undefined {
  const objects = types
    .flatMap((type) => shapes.atomsOf(type))
    .filter((atom) => /^(object|any)$/.test(categoryOf(atom)));
  const [first] = objects;
  for (const { name } of first?.kind === "record" && objects.length > 1 ? first.fields : []) {
    const fields = objects.map((atom) =>
      atom.kind === "record" ? atom.fields.find((field) => field.name === name) : undefined,
    );
    const literals = fields.map((field) => field && !field.optional && shapes.literalsOf(field.type));
    if (literals.every(Array.isArray)) return { name, values: [...new Set(literals.flat())] };
  }
  return undefined;
}

/** `type` as the code of an `rt.Shape`. */
export function printShape(shapes: Shapes, type: Type, depth = 0): string {
  const inner = (part: Type): string => (depth > 16 ? '"unknown"' : printShape(shapes, part, depth + 1));
  const members = shapes.atomsOf(type).map((atom): string => {
    switch (atom.kind) {
      case "literal":
        return `{ is: ${printConstant(atom.value)} }`;
      case "instance":
        return `{ instance: ${atom.name} }`;
      case "array":
        return `{ items: [], rest: ${inner(atom.item)} }`;
      case "tuple":
        return `{ items: [${atom.items.map(inner).join(", ")}]${atom.rest ? `, rest: ${inner(atom.rest)}` : ""} }`;
      case "dictionary":
        return `{ fields: [], others: ${inner(atom.value)} }`;
      case "record": {
        const fields = atom.fields.map(
          ({ name, type: field, optional }) =>
            `[${quote(name)}, ${optional ? `[${inner(field)}, { is: undefined }]` : inner(field)}]`,
        );
        return `{ fields: [${fields.join(", ")}] }`;
      }
      default:
        return quote(categoryOf(atom) === "any" ? "unknown" : categoryOf(atom));
    }
  });
  return members.length === 1 ? (members[0] as string) : `[${members.join(", ")}]`;
}
