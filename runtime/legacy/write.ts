// What version 1 modules use for writing.
import { difference } from "../equal.ts";
import type { Path } from "../errors.ts";
import { type Fields, isRecord, ownEntry } from "../values.ts";
import { formatChecked as checkedBy } from "../write/format.ts";
import { mismatch, type Refusal, refuseBest } from "../write/refusal.ts";
import { formatSearching as searchingBy } from "../write/search.ts";
import { grow, type Writer } from "../write/writer.ts";

export * from "../write/checks.ts";
export * from "../write/format.ts";
export { putBigVarint, putBits, putVarint, putVlq } from "../write/numbers.ts";
export * from "../write/recursion.ts";
export * from "../write/refusal.ts";
export * from "../write/search.ts";
export { departure, type Shape } from "../write/shapes.ts";
export { putSlot } from "../write/text.ts";
export * from "../write/writer.ts";
export * from "./chains.ts";

export function refuseAll(
  w: Writer,
  best: Refusal | undefined,
  value: unknown,
  expected: string,
  path?: Path,
): -1 {
  const isTelling = best && (best.path.length > 0 || best.form !== "expected");
  return refuseBest(w, isTelling ? best : undefined, value, expected, path);
}

/** `value` has a part at `steps` that is not what was `expected`. */
export function mismatchAt(w: Writer, value: unknown, steps: Path, expected: string, path: Path = []): -1 {
  const part = steps.reduce((outer, step) => (outer as Record<string | number, unknown>)[step], value);
  return mismatch(w, part, expected, [...path, ...steps]);
}

/** What an alternative would leave unwritten although another one names it. */
export interface Blind {
  /** Fields that it does not name. */
  readonly to?: readonly string[];
  /** The only fields that it names, where another takes any. */
  readonly beyond?: readonly string[];
  readonly fields?: readonly (readonly [string | number, Blind])[];
  /** For each item of a list or entry of a dictionary. */
  readonly each?: Blind;
}

/** The path to a part of `value` that would be dropped. */
export function dropped(value: unknown, blind: Blind): (string | number)[] | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  const { to = [], beyond, fields = [], each } = blind;
  const others = beyond && isRecord(value) ? Object.keys(value).filter((key) => !beyond.includes(key)) : [];
  const lost = [...to, ...others].find((key) => ownEntry(value, key) !== undefined);
  if (lost !== undefined) return [lost];
  const steps = (): (string | number)[] => (Array.isArray(value) ? [...value.keys()] : Object.keys(value));
  for (const [step, inner] of each ? steps().map((step) => [step, each] as const) : fields) {
    const path = dropped((value as Fields)[step], inner);
    if (path) return [step, ...path];
  }
  return undefined;
}

/**
 * Moves what was just written, from `start` to `end`, into the hole that it belongs in, and gives
 * how much that grew. Checks from `firstCheck` on no longer know their places.
 */
export function splice(
  w: Writer,
  hole: number,
  holeEnd: number,
  start: number,
  end: number,
  firstCheck: number,
): number {
  const growth = end - start - (holeEnd - hole);
  if (end + growth > w.capacity) grow(w, end + growth);
  const { buffer } = w;
  if (growth > 0) buffer.copyWithin(holeEnd + growth, holeEnd, end);
  const from = start + Math.max(growth, 0);
  if (end - start === 1) buffer[hole] = buffer[from] as number;
  else buffer.copyWithin(hole, from, from + end - start);
  if (growth < 0) buffer.copyWithin(holeEnd + growth, holeEnd, start);
  if (w.checks.length > firstCheck) w.job.doubt = true;
  return growth;
}

export const formatChecked: typeof checkedBy = (reread, ...rest) =>
  checkedBy({ ...reread, compare: difference }, ...rest);

export const formatSearching: typeof searchingBy = (reread, ...rest) =>
  searchingBy({ ...reread, compare: difference }, ...rest);
