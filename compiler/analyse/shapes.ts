import type { FieldType, NamedType, Primitive, Type } from "../core/types.ts";
import type { Pattern, Variable } from "../core/values.ts";
import { typeText } from "../types/text.ts";

/** A type that is no union, name or brand. */
export type Atom = Exclude<Type, { kind: "union" | "named" | "brand" | "unit" }>;
export type RecordAtom = Atom & { kind: "record" };

/** What `typeof` and its like tell apart; the name of a class; or "any". */
export function categoryOf(atom: Atom): string {
  switch (atom.kind) {
    case "literal":
      return atom.value === null ? "null" : typeof atom.value;
    case "char":
      return "string";
    case "tuple":
      return "array";
    case "record":
    case "dictionary":
      return "object";
    case "instance":
      return atom.name;
    case "unknown":
    case "imported":
      return "any";
    default:
      return atom.kind;
  }
}

/** Stands for a pattern's variable: it may be anything, and names no fields. */
const OPAQUE: Type = { kind: "imported", name: "", module: { specifier: "", importer: "" } };

export function typeOfPattern(pattern: Pattern, types?: ReadonlyMap<Variable, Type>): Type {
  switch (pattern.kind) {
    case "constant":
      return pattern.value instanceof Uint8Array
        ? { kind: "instance", name: "Uint8Array" }
        : { kind: "literal", value: pattern.value };
    case "list":
      return {
        kind: "tuple",
        items: pattern.items.map((item) => typeOfPattern(item, types)),
        ...(pattern.rest && { rest: OPAQUE }),
      };
    case "record":
      return {
        kind: "record",
        fields: pattern.fields.map(({ name, optional, pattern: part }) => ({
          name,
          optional,
          type: typeOfPattern(part, types),
        })),
      };
    default:
      return (pattern.kind === "variable" && types?.get(pattern.variable)) || OPAQUE;
  }
}

/** What can be told about a value from its outside, before any of it is written. */
export class Shapes {
  private readonly types: ReadonlyMap<string, NamedType>;
  private readonly atoms = new Map<Type, readonly Atom[]>();
  private readonly spellings = new Map<Atom, string>();

  constructor(types: ReadonlyMap<string, NamedType>) {
    this.types = types;
  }

  atomsOf(root: Type): readonly Atom[] {
    const known = this.atoms.get(root);
    if (known) return known;
    const atoms: Atom[] = [];
    const seen = new Set<Type>([root]);
    for (const type of seen) {
      if (type.kind === "union") for (const member of type.members) seen.add(member);
      else if (type.kind === "named") seen.add(this.types.get(type.name)?.type ?? { kind: "unknown" });
      else if (type.kind === "brand") seen.add(type.base);
      else if (type.kind === "unit") atoms.push({ kind: "literal", value: undefined });
      else if (type.kind !== "never") atoms.push(type);
    }
    this.atoms.set(root, atoms);
    return atoms;
  }

  /** All values of `type`, if it has only literals. */
  literalsOf(type: Type): Primitive[] | undefined {
    const atoms = this.atomsOf(type);
    return atoms.every((atom) => atom.kind === "literal")
      ? [...new Set(atoms.map(({ value }) => value))]
      : undefined;
  }

  /** Whether `typeof` and comparisons with its literals tell all that TypeScript knows of a primitive `type`. */
  isAsTested(type: Type): boolean {
    if (type.kind === "named") return this.isAsTested(this.types.get(type.name)?.type ?? { kind: "unknown" });
    if (type.kind === "union") return type.members.every((member) => this.isAsTested(member));
    return type.kind !== "brand" && !("only" in type);
  }

  isSame(a: Atom, b: Atom): boolean {
    const spelled = (atom: Atom): string => {
      const text =
        this.spellings.get(atom) ?? typeText(atom, (leaf) => JSON.stringify([leaf.kind, leaf.name]));
      this.spellings.set(atom, text);
      return text;
    };
    return a === b || (a.kind === b.kind && a.kind !== "instance" && spelled(a) === spelled(b));
  }

  admitsUndefined(type: Type): boolean {
    return this.atomsOf(type).some((atom) => categoryOf(atom) === "undefined" || categoryOf(atom) === "any");
  }

  /** The literal fields of `record` that `other` cannot have the same value in. */
  discriminants(record: RecordAtom, other: RecordAtom): FieldType[] {
    const literals = (field: FieldType | undefined): Primitive[] | undefined =>
      field && !field.optional ? this.literalsOf(field.type) : undefined;
    return record.fields.filter((field) => {
      const own = literals(field);
      const theirs = own && literals(other.fields.find(({ name }) => name === field.name));
      return theirs !== undefined && !own?.some((value) => theirs.includes(value));
    });
  }

  atomsOverlap(a: Atom, b: Atom): boolean {
    const [left, right] = [categoryOf(a), categoryOf(b)];
    if (left === "any" || right === "any") return true;
    if (left !== right) return false;
    if (a.kind === "literal" && b.kind === "literal")
      return a.value === b.value || Object.is(a.value, b.value);
    if (a.kind === "tuple" && b.kind === "tuple" && !a.rest && !b.rest)
      return a.items.length === b.items.length;
    return a.kind !== "record" || b.kind !== "record" || this.discriminants(a, b).length === 0;
  }

  overlap(a: Type, b: Type): boolean {
    return this.atomsOf(a).some((left) => this.atomsOf(b).some((right) => this.atomsOverlap(left, right)));
  }

  /** Every type within `root`, itself included. */
  partsOf(root: Type): Atom[] {
    const found = new Set(this.atomsOf(root));
    for (const atom of found) {
      for (const part of innerTypes(atom)) for (const inner of this.atomsOf(part)) found.add(inner);
    }
    return [...found];
  }
}

export function innerTypes(atom: Atom): readonly Type[] {
  if (atom.kind === "record") return atom.fields.map(({ type }) => type);
  if (atom.kind === "tuple") return atom.rest ? [...atom.items, atom.rest] : atom.items;
  if (atom.kind === "instance") return atom.args ?? [];
  return atom.kind === "array" ? [atom.item] : atom.kind === "dictionary" ? [atom.value] : [];
}

export const unionOf = (members: readonly Type[]): Type => ({ kind: "union", members });

/** The type of what values of `atoms` hold at `step`. */
export function typeAt(atoms: readonly Atom[], step: string | number): Type {
  return unionOf(
    atoms.flatMap((atom): readonly Type[] => {
      if (atom.kind === "record")
        return atom.fields.filter(({ name }) => name === step).map(({ type }) => type);
      if (atom.kind === "tuple") return [atom.items[step as number] ?? atom.rest ?? unionOf([])];
      return categoryOf(atom) === "any" ? [atom] : innerTypes(atom);
    }),
  );
}

/** Splits `items` into groups, such that no two of different groups are related. Order is kept. */
export function groupsOf<T>(items: readonly T[], related: (a: T, b: T) => boolean): T[][] {
  let groups: number[][] = [];
  for (const [index, item] of items.entries()) {
    const joined = groups.filter((group) => group.some((other) => related(items[other] as T, item)));
    groups = [
      ...groups.filter((group) => !joined.includes(group)),
      [...joined.flat(), index].sort((a, b) => a - b),
    ];
  }
  return groups.sort(([a = 0], [b = 0]) => a - b).map((group) => group.map((index) => items[index] as T));
}
