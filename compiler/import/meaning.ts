// What an expression of a spec stands for in the grammar.
import type { Syntax } from "../syntax/tree.ts";
import { call, constant } from "./build.ts";
import type { Use } from "./expression.ts";
import { opensStream } from "./layout.ts";
import { enumNamed, primitiveOf, structNamed } from "./lookup.ts";
import { type Attribute, type Enum, type Struct, usesIn } from "./spec.ts";

export type Kind =
  /** `big`: it may be a bigint. */
  | { readonly is: "int"; readonly big?: boolean; readonly unsigned?: boolean }
  | { readonly is: "float" | "bool" | "str" | "bytes" | "io" | "any" }
  | { readonly is: "enum"; readonly enum: Enum; readonly big?: boolean }
  | { readonly is: "struct"; readonly structs: readonly Struct[] }
  | { readonly is: "array"; readonly item: Kind };

export interface Typed {
  readonly kind: Kind;
  /** The grammar's type for it has `undefined` too, or even other kinds. */
  readonly doubt?: "absent" | "mixed" | undefined;
}

export interface Value extends Typed {
  readonly syntax: Syntax;
  /** For an object without a stream of its own: the one that it was read from. */
  readonly stream?: (() => Meaning) | undefined;
  /** It comes from reading ahead, and lacks the instances that need later data. */
  readonly isShallow?: boolean | undefined;
}

/** What has members but is no value in the grammar: the type being read, those around it, and its stream. */
export interface Holder {
  readonly structs: readonly Struct[];
  member(name: string): Meaning;
  value?(): Value;
}

export type Meaning = Value | Holder;

/** What a grammar cannot say. */
export class Unsupported extends Error {}

/** An expression needs data that has not been read at its place. */
export class Unavailable extends Unsupported {}

export function asValue(meaning: Meaning): Value {
  if ("syntax" in meaning) return meaning;
  if (meaning.value) return meaning.value();
  throw new Unsupported("an object that is still being read cannot be a value");
}

export const ANY: Kind = { is: "any" };
export const INT: Kind = { is: "int" };
export const COUNT: Kind = { is: "int", unsigned: true };
export const BOOL: Kind = { is: "bool" };
export const STR: Kind = { is: "str" };
export const BYTES: Kind = { is: "bytes" };

export const isBig = (kind: Kind): boolean => "big" in kind && !!kind.big;

export const worse = (...doubts: Typed["doubt"][]): Typed["doubt"] =>
  doubts.includes("mixed") ? "mixed" : doubts.find(Boolean);

export function joinKinds([first = ANY, ...others]: readonly Kind[]): Kind {
  const all = [first, ...others];
  if (all.every(({ is }) => is === "int"))
    return {
      is: "int",
      big: all.some(isBig),
      unsigned: all.every((kind) => "unsigned" in kind && !!kind.unsigned),
    };
  if (all.every(({ is }) => is === "int" || is === "float")) return { is: "float" };
  if (others.some(({ is }) => is !== first.is)) return ANY;
  if (first.is === "array")
    return { is: "array", item: joinKinds(all.flatMap((kind) => ("item" in kind ? kind.item : []))) };
  return first.is === "struct"
    ? { is: "struct", structs: [...new Set(all.flatMap((kind) => ("structs" in kind ? kind.structs : [])))] }
    : first;
}

export function kindOfUse(from: Struct, use: Use | undefined, enumUse?: Use): Kind {
  if (!use) return BYTES;
  if (use.isArray) return { is: "array", item: kindOfUse(from, { ...use, isArray: false }, enumUse) };
  const primitive = primitiveOf(use);
  if (!primitive) {
    const [word, struct] = [use.path.join(), structNamed(from, use.path)];
    if (struct) return { is: "struct", structs: [struct] };
    return word === "bool" || word === "bytes" || word === "io" ? { is: word } : ANY;
  }
  if (!("size" in primitive)) return STR;
  if (primitive.kind === "f") return { is: "float" };
  const big = primitive.kind === "b" ? primitive.size > 53 : primitive.size === 8;
  const found = enumUse && enumNamed(from, enumUse.path);
  if (found) return { is: "enum", enum: found, big };
  return primitive.kind === "b" && primitive.size === 1
    ? BOOL
    : { is: "int", big, unsigned: primitive.kind !== "s" };
}

/** Of one item, where the attribute repeats. */
export function typeOfItem(attribute: Attribute): Typed {
  const { owner, type } = attribute;
  const kinds = usesIn(attribute).map((use) => kindOfUse(owner, use, attribute.enum));
  const isOpen = !!type && "cases" in type && type.cases.every(({ key }) => key);
  if (kinds.length === 0) return { kind: BYTES };
  const kind = joinKinds(kinds);
  if (isOpen && opensStream(attribute)) return { kind, doubt: "mixed" };
  return {
    kind,
    doubt:
      kind.is === "any" || new Set(kinds.map((each) => "structs" in each && each.structs[0])).size > 1
        ? "mixed"
        : isOpen
          ? "absent"
          : undefined,
  };
}

/** Of an attribute that is read. An instance may be absent, as reading it must not fail the file. */
export function typeOfAttribute(attribute: Attribute): Typed {
  const { kind, doubt } = typeOfItem(attribute);
  return {
    kind: attribute.repeat ? { is: "array", item: kind } : kind,
    doubt: worse(doubt, attribute.condition || attribute.isInstance ? "absent" : undefined),
  };
}

const KIND_NAMES: Partial<Record<Kind["is"], string>> = {
  int: "number",
  float: "number",
  bool: "boolean",
  str: "string",
  bytes: "bytes",
  array: "list",
};

/** The value as one to compute with. Under a condition, the grammar takes it to be there. */
export function sure({ syntax, kind, doubt }: Value, isGuarded = false): Syntax {
  if (!doubt || isGuarded) return syntax;
  const wanted = doubt === "mixed" && KIND_NAMES[kind.is];
  return wanted ? call("defined", syntax, constant(wanted)) : call("defined", syntax);
}
