import type { ModuleReference } from "./externs.ts";

export type Primitive = string | number | bigint | boolean | null | undefined;

/** The type of a value. It covers everything that its codec can read or write. */
export type Type =
  | { readonly kind: "never" | "boolean" | "bigint" | "string" | "char" }
  /** With `optional`, `undefined` is among its alternatives, so that a field of it may be left out. */
  | { readonly kind: "unknown"; readonly optional?: true }
  /** TypeScript is told the `only` values, so that it can narrow. All else may take it as any number. */
  | { readonly kind: "number"; readonly only?: readonly number[] }
  /** No value at all. As a member of a union or a field, it is the literal `undefined` instead. */
  | { readonly kind: "unit" }
  /** A `window` or `region`. Locals and parameters hold it, but never a value that users see. */
  | { readonly kind: "space"; readonly overText?: true }
  | { readonly kind: "literal"; readonly value: Primitive }
  /** A global class: `Uint8Array`, another typed array, `Date`, or `Map` with its key and value. */
  | { readonly kind: "instance"; readonly name: string; readonly args?: readonly Type[] }
  | { readonly kind: "array"; readonly item: Type }
  /** With `rest`, any number of further items of that type. */
  | { readonly kind: "tuple"; readonly items: readonly Type[]; readonly rest?: Type }
  | { readonly kind: "record"; readonly fields: readonly FieldType[] }
  | { readonly kind: "dictionary"; readonly value: Type }
  | { readonly kind: "union"; readonly members: readonly Type[] }
  | { readonly kind: "brand"; readonly base: Type; readonly brand: string }
  /** A key of `Grammar.types`. All recursion goes through these. */
  | { readonly kind: "named"; readonly name: string }
  /** A type that an extern's module exports, of which the compiler knows nothing more. */
  | { readonly kind: "imported"; readonly name: string; readonly module: ModuleReference };

export interface FieldType {
  readonly name: string;
  readonly type: Type;
  readonly optional: boolean;
  readonly doc?: string;
}

export interface NamedType {
  readonly type: Type;
  readonly doc?: string;
}
