// What version 1 modules use for writing.
import type { Chained } from "../chains.ts";
import type { Path } from "../errors.ts";
import { type Fields, isRecord, ownEntry } from "../values.ts";
import { mismatch, type Refusal, refuseBest } from "../write/refusal.ts";
import type { Writer } from "../write/writer.ts";

export * from "../chains.ts";
export * from "../write/checks.ts";
export * from "../write/format.ts";
export { putBigVarint, putBits, putVarint, putVlq } from "../write/numbers.ts";
export * from "../write/recursion.ts";
export * from "../write/refusal.ts";
export * from "../write/search.ts";
export { departure, type Shape } from "../write/shapes.ts";
export { putSlot } from "../write/text.ts";
export * from "../write/writer.ts";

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

/** Where `parts[index]` stands in the tree. */
export function chainPath(parts: Chained, side: "left" | "right", index: number): Path {
  const fromRoot = side === "left" ? parts.length - 1 - index : index;
  const path: Path = new Array(Math.floor(fromRoot / 2)).fill(side);
  if (fromRoot % 2 === 1) path.push("op");
  else if (fromRoot < parts.length - 1) path.push(side === "left" ? "right" : "left");
  return path;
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
