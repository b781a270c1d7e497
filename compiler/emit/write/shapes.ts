import { type Atom, categoryOf, type RecordAtom, type Shapes } from "../../analyse/shapes.ts";
import type { Primitive, Type } from "../../core/types.ts";
import { all, any, not, printConstant } from "../code.ts";
import { fieldOf, type Given, isConstant, isKind, isList, isPresent, isRecord, narrowed } from "./values.ts";

export const oneOf = (value: Given, literals: readonly Primitive[]): string =>
  any(literals.map((literal) => isConstant(value, literal)));

/** The literal fields of `record` that tell it from any of `rivals`. */
const tellingFields = (shapes: Shapes, record: RecordAtom, rivals: readonly Atom[]): RecordAtom["fields"] => [
  ...new Set(rivals.flatMap((atom) => (atom.kind === "record" ? shapes.discriminants(record, atom) : []))),
];

function recordTest(shapes: Shapes, record: RecordAtom, rivals: readonly Atom[], value: Given): string {
  const required = record.fields
    .filter(({ optional, type }) => !optional && !shapes.admitsUndefined(type))
    .map(({ name }) => name);
  // Where no literal tells a rival apart, a field that the rival does not have may.
  const own = rivals.flatMap((other) =>
    other.kind === "record" && shapes.discriminants(record, other).length === 0
      ? (required.find((name) => !other.fields.some((field) => field.name === name)) ?? [])
      : [],
  );
  const instances = rivals.flatMap((atom) => (atom.kind === "instance" ? [atom.name] : []));
  return all([
    // The narrowing to a record comes last, so that no test of a class undoes it.
    ...[...new Set(instances)].map((name) => not(isKind(value, name))),
    isRecord(value, required),
    ...tellingFields(shapes, record, rivals).map(({ name, type }) =>
      oneOf(fieldOf(value, name), shapes.literalsOf(type) ?? []),
    ),
    ...[...new Set(own)].map((name) => isPresent(fieldOf(value, name))),
  ]);
}

function atomTest(shapes: Shapes, atom: Atom, rivals: readonly Atom[], value: Given): string {
  const category = categoryOf(atom);
  if (category === "any") return "true";
  if (atom.kind === "literal") return isConstant(value, atom.value);
  if (atom.kind === "record") return recordTest(shapes, atom, rivals, value);
  if (atom.kind === "dictionary") return isDictionary(value);
  if (atom.kind === "tuple" && rivals.some((rival) => rival.kind === "tuple"))
    return isList(value, atom.items.length, !!atom.rest);
  return isKind(value, category);
}

export function isDictionary(value: Given): string {
  if (isKind(value, "object") === "false") return "false";
  return value.atoms?.every(({ kind }) => kind === "dictionary") ? "true" : `rt.isPlainObject(${value.code})`;
}

/** The members of `rivals` that a test for `type` should fail. Those that it has itself are none. */
function apartFrom(shapes: Shapes, type: Type, rivals: readonly Type[]): Atom[] {
  const own = shapes.atomsOf(type);
  return rivals
    .flatMap((rival) => shapes.atomsOf(rival))
    .filter((atom) => !own.some((each) => each.kind === "record" && shapes.isSame(each, atom)));
}

/** Without the literals of a kind that is there as a whole. */
const widest = (atoms: readonly Atom[]): Atom[] =>
  atoms.filter((atom) => atom.kind !== "literal" || !atoms.some(({ kind }) => kind === typeof atom.value));

/** A quick test that every value of `type` passes, and that fails the values of `rivals` that do not overlap it. */
export function shapeTest(shapes: Shapes, type: Type, rivals: readonly Type[], value: Given): string {
  const rivalAtoms = apartFrom(shapes, type, rivals);
  return any(widest(shapes.atomsOf(type)).map((atom) => atomTest(shapes, atom, rivalAtoms, value)));
}

/** `value`, once it has passed the test for `type` against `rivals`. */
export function tested(shapes: Shapes, type: Type, value: Given, rivals: readonly Type[] = []): Given {
  const atoms = shapes.atomsOf(type);
  const rivalAtoms = apartFrom(shapes, type, rivals);
  const telling = atoms.map((atom) =>
    atom.kind === "record" ? tellingFields(shapes, atom, rivalAtoms) : [],
  );
  const parts = new Map(value.parts);
  for (const { name } of telling[0] ?? []) {
    const types = telling.map((fields) => fields.find((field) => field.name === name)?.type);
    if (!types.every((each) => each !== undefined)) continue;
    const part = narrowed(fieldOf(value, name), shapes.atomsOf({ kind: "union", members: types }));
    if (part.constant || parts.has(name)) parts.set(name, part);
  }
  return narrowed({ ...value, parts }, atoms);
}

export function listed(names: readonly string[]): string {
  const shown = names.length > 8 ? [...names.slice(0, 7), `one of ${names.length - 7} more`] : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} or ${shown.at(-1)}` : (shown[0] ?? "nothing");
}

/** For "expected …". */
export function describeTypes(shapes: Shapes, types: readonly Type[]): string {
  const atoms = widest(types.flatMap((type) => shapes.atomsOf(type)));
  const isVaried = atoms.filter(({ kind }) => kind === "record").length > 1 && !discriminantOf(shapes, types);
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
