import { type Fields, isBytes, isPlainObject } from "../values.ts";
import { mismatch, protest } from "./refusal.ts";
import { MOST_OUTPUT, putBytes, putZeros, TOO_MUCH_OUTPUT, type Writer } from "./writer.ts";

export function isObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export const isHole = (list: unknown, index: number): boolean => !(index in (list as unknown[]));

/** The values for the `keys` of an object or a `Map`. */
export function valuesAt(entries: unknown, keys: readonly unknown[]): unknown[] {
  if (!isPlainObject(entries)) return [...(entries as Map<unknown, unknown>).values()];
  // A large object is a hash table, whose keys `Object.values` would sort again.
  return keys.length > 32 ? keys.map((key) => entries[key as string]) : Object.values(entries);
}

/** What a `biCase` of constants writes for each of `values`. */
export function caseTable<T>(values: readonly unknown[], codes: readonly T[]): Map<unknown, T> {
  return new Map(codes.map((code, index) => [values[index], code]));
}

export function writeBytes(w: Writer, pos: number, bytes: unknown): number {
  if (!isBytes(bytes)) return mismatch(w, bytes, "a Uint8Array");
  return pos + bytes.length > MOST_OUTPUT ? protest(w, TOO_MUCH_OUTPUT) : putBytes(w, pos, bytes);
}

export function writeZeros(w: Writer, pos: number, size: number): number {
  return pos + size > MOST_OUTPUT ? protest(w, TOO_MUCH_OUTPUT) : putZeros(w, pos, size);
}
