import diff from "@jest/diff-sequences";
import type { Run } from "../../inspect/page/explorer.ts";

type Content = string | Uint8Array;

/** Comparisons. Beyond them, all that is not yet matched counts as changed. */
const PATIENCE = 20_000_000;
/** A shorter match between two changes in a text is chance. */
const SHORTEST_TEXT = 3;

/** The parts of `after` that `before` lacks, and the places where something was only removed. */
export function changesOf(before: Content, after: Content): Run[] {
  const common: [length: number, old: number, at: number][] = [];
  let left = PATIENCE + 2 * after.length;
  const isCommon = (old: number, at: number): boolean => {
    if (left-- < 0) throw new RangeError();
    return before[old] === after[at];
  };
  try {
    const compare = (diff as { default?: unknown }).default ?? diff;
    (compare as typeof diff.default)(before.length, after.length, isCommon, (...found) => common.push(found));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  const runs: Run[] = [];
  let [from, oldFrom] = [0, 0];
  for (const [length, old, at] of [...common, [0, before.length, after.length] as const]) {
    const isInner = at > 0 && at + length < after.length;
    if (typeof after === "string" && isInner && length < SHORTEST_TEXT) continue;
    if (at > from) runs.push({ from, to: at, classes: "changed" });
    else if (old > oldFrom) runs.push(removal(at, after.length));
    [from, oldFrom] = [at + length, old + length];
  }
  return runs;
}

function removal(at: number, length: number): Run {
  return at < length
    ? { from: at, to: at + 1, classes: "removed" }
    : { from: at - 1, to: at, classes: "removed last" };
}
