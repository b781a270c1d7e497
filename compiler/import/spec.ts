// A Kaitai Struct spec, with its expressions parsed and its names not yet looked up.
import type { Span } from "../core/span.ts";
import type { Expression, Use } from "./expression.ts";

export interface Spec {
  readonly id: string;
  readonly file: string;
  readonly title: string | undefined;
  readonly license: string | undefined;
  readonly imports: readonly { readonly path: string; readonly span: Span }[];
  /** Filled in when the imports have been read. */
  readonly imported: Spec[];
  readonly root: Struct;
}

interface Declared {
  readonly name: string;
  readonly span: Span;
  readonly doc: string | undefined;
}

export interface Switch<T> {
  readonly subject: Expression;
  /** The case `_` has no key. */
  readonly cases: readonly { readonly key: Expression | undefined; readonly result: T }[];
}

export type Endian = "le" | "be";

/** What Kaitai calls a type. */
export interface Struct extends Declared {
  readonly spec: Spec;
  readonly outer: Struct | undefined;
  readonly endian: Endian | Switch<Endian> | undefined;
  readonly bitEndian: Endian | undefined;
  readonly encoding: string | undefined;
  readonly params: Parameter[];
  readonly seq: Attribute[];
  readonly instances: Attribute[];
  readonly types: Map<string, Struct>;
  readonly enums: Map<string, Enum>;
}

export interface Parameter extends Declared {
  readonly type: Use | undefined;
  readonly enum: Use | undefined;
}

export interface Enum extends Declared {
  readonly owner: Struct;
  readonly members: readonly (Omit<Declared, "span"> & { readonly key: Expression })[];
}

export type Repetition =
  | { readonly kind: "eos" }
  | { readonly kind: "expr"; readonly count: Expression }
  | { readonly kind: "until"; readonly condition: Expression };

export interface Validation {
  readonly eq: Expression | undefined;
  readonly min: Expression | undefined;
  readonly max: Expression | undefined;
  readonly anyOf: readonly Expression[] | undefined;
  readonly inEnum: boolean;
  readonly expr: Expression | undefined;
}

/** An item of `seq`, or an instance. */
export interface Attribute extends Declared {
  readonly owner: Struct;
  readonly isInstance: boolean;
  readonly type: Use | Switch<Use> | undefined;
  readonly size: Expression | undefined;
  readonly sizeEos: boolean;
  readonly contents: readonly number[] | undefined;
  readonly terminator: readonly number[] | undefined;
  readonly consume: boolean;
  readonly include: boolean;
  readonly eosError: boolean;
  readonly padRight: number | undefined;
  readonly encoding: string | undefined;
  readonly process: Use | undefined;
  readonly repeat: Repetition | undefined;
  readonly condition: Expression | undefined;
  readonly enum: Use | undefined;
  readonly valid: Validation | undefined;
  readonly pos: Expression | undefined;
  readonly io: Expression | undefined;
  readonly value: Expression | undefined;
  readonly parent: Expression | undefined;
}

export const attributesOf = ({ seq, instances }: Struct): Attribute[] => [...seq, ...instances];

export const attributeNamed = (struct: Struct, name: string): Attribute | undefined =>
  attributesOf(struct).find((attribute) => attribute.name === name);

export const structsIn = (struct: Struct): Struct[] => [
  struct,
  ...[...struct.types.values()].flatMap(structsIn),
];

export function usesIn({ type }: Attribute): Use[] {
  return !type ? [] : "cases" in type ? type.cases.map(({ result }) => result) : [type];
}

/** Each expression of an attribute, with the key that it stands under. */
export function expressionsOf(attribute: Attribute): [key: string, expression: Expression][] {
  const { type, repeat, valid, size, condition, pos, io, value, parent, process } = attribute;
  const keyed = {
    size,
    condition,
    pos,
    io,
    value,
    parent,
    count: repeat?.kind === "expr" ? repeat.count : undefined,
    until: repeat?.kind === "until" ? repeat.condition : undefined,
    valid: [valid?.eq, valid?.min, valid?.max, valid?.expr, ...(valid?.anyOf ?? [])],
    type: [
      ...(type && "cases" in type ? [type.subject, ...type.cases.map(({ key }) => key)] : []),
      ...usesIn(attribute).flatMap(({ args }) => args),
      ...(process?.args ?? []),
    ],
  };
  return Object.entries(keyed).flatMap(([key, found]) =>
    [found].flat().flatMap((expression): [string, Expression][] => (expression ? [[key, expression]] : [])),
  );
}

/** A setting of `meta`, which holds for the types inside too. */
export function inherited<Key extends "endian" | "bitEndian" | "encoding">(
  struct: Struct | undefined,
  key: Key,
): Struct[Key] {
  return struct && (struct[key] ?? inherited(struct.outer, key));
}
