// What the names of types and enums mean, by Kaitai's rules of scope.
import { reachable } from "../core/graph.ts";
import type { Use } from "./expression.ts";
import { type Attribute, type Endian, type Enum, type Spec, type Struct, usesIn } from "./spec.ts";

export const specsAround = (spec: Spec): Spec[] => [...reachable([spec], ({ imported }) => imported)];

/** The types in which a path may start, nearest first. */
function* startsFor(from: Struct, first: string): Generator<Struct> {
  for (let struct: Struct | undefined = from; struct; struct = struct.outer) {
    const inner = struct.types.get(first);
    if (inner) yield inner;
    if (struct.name === first) yield struct;
  }
  for (const { root } of specsAround(from.spec)) if (root.name === first) yield root;
}

export function structNamed(from: Struct, [first = "", ...inner]: readonly string[]): Struct | undefined {
  for (const start of startsFor(from, first)) {
    const found = inner.reduce<Struct | undefined>((struct, name) => struct?.types.get(name), start);
    if (found) return found;
  }
  return undefined;
}

export function enumNamed(from: Struct | undefined, path: readonly string[]): Enum | undefined {
  const name = path.at(-1) ?? "";
  if (from && path.length > 1) return structNamed(from, path.slice(0, -1))?.enums.get(name);
  return from && (from.enums.get(name) ?? enumNamed(from.outer, path));
}

export type Primitive =
  | { readonly kind: "u" | "s" | "f" | "b"; readonly size: number; readonly endian: Endian | undefined }
  | { readonly kind: "str" | "strz" };

export function primitiveOf({ path }: Use): Primitive | undefined {
  const name = path.join("::");
  if (name === "str" || name === "strz") return { kind: name };
  const [, stem, endian] = /^([us][1248]|f[48]|b\d+)(le|be)?$/.exec(name) ?? [];
  return stem
    ? { kind: stem[0] as "u", size: Number(stem.slice(1)), endian: endian as Endian | undefined }
    : undefined;
}

export const structOf = (from: Struct, use: Use): Struct | undefined =>
  primitiveOf(use) ? undefined : structNamed(from, use.path);

export const structsUsedBy = (attribute: Attribute): Struct[] =>
  usesIn(attribute).flatMap((use) => structOf(attribute.owner, use) ?? []);

/** The primitive type of an attribute that has just one. */
export const primitiveIn = ({ type }: Attribute): Primitive | undefined =>
  type && "path" in type ? primitiveOf(type) : undefined;
