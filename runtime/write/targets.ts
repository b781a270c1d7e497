// The target of an `at` is written where the writer stands, as if it stood at its offset, and then taken aside.
import { type Guess, guessesOf, learnt } from "./guesses.ts";
import { forgetMarks } from "./marks.ts";
import { findOnGrid, type Grid, onGrid, type Placed } from "./placing.ts";
import { protest } from "./refusal.ts";
import { type OpenSpace, spaceOf } from "./spaces.ts";
import type { Writer } from "./writer.ts";

export interface Target extends Guess<number>, Placed {
  offset: number;
  tie: string | undefined;
  output: Uint8Array;
  /** The checks within it, which wait until it has its place. */
  checks: Writer["checks"] | undefined;
  readonly space: OpenSpace;
  /** The writer as it was. */
  readonly pos: number;
  readonly outerStart: number;
  readonly outerSpace: OpenSpace | undefined;
  readonly firstCheck: number;
}

export const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array();

/**
 * Begins a target in the space `given`, or in the window. With a `grid`, its offset is chosen: at first the
 * least that it can have, which in a region is right. In a window it is never 0, which often means "none".
 */
export function aim(w: Writer, pos: number, given: unknown, grid: Grid | undefined): Target {
  const guesses = guessesOf(w);
  const { made } = guesses;
  const space = spaceOf(w, given);
  const { targets } = space;
  let last = targets.at(-1);
  for (; last && made[last.index] !== last; last = targets.at(-1)) targets.pop();
  const first = space.start < 0 ? 0 : space === w.space ? Math.max(pos - w.start, 1) : 1;
  const least = last ? (last.found ?? last.offset) + last.output.length : first;
  const offset = grid ? onGrid(learnt<number>(guesses, "offset") ?? least, grid) : 0;
  const target: Target = {
    kind: "offset",
    index: made.length,
    used: offset,
    found: undefined,
    offset,
    grid,
    tie: undefined,
    output: NO_BYTES,
    space,
    pos,
    outerStart: w.start,
    outerSpace: w.space,
    firstCheck: w.checks.length,
    checks: undefined,
  };
  made.push(target);
  targets.push(target);
  return target;
}

export const lastTarget = (w: Writer): Uint8Array => guessesOf(w).target ?? NO_BYTES;

export function enter(w: Writer, target: Target, offset: number, tie?: string): void {
  target.used = target.offset = offset;
  target.tie = tie;
  w.start = target.pos - offset;
  w.space = target.space;
}

/** Goes back from a target that is given up. */
export function abandon(w: Writer, target: Target): void {
  w.start = target.outerStart;
  w.space = target.outerSpace;
  forgetMarks(w, target.pos);
}

/** Takes aside a target that ends at `end`, and gives the position before it. */
export function leave(w: Writer, target: Target, end: number): number {
  const { pos, grid, space } = target;
  abandon(w, target);
  guessesOf(w).target = target.output = w.buffer.slice(pos, end);
  if (w.checks.length > target.firstCheck) target.checks = w.checks.splice(target.firstCheck);
  if (target.checks && space.bytes) w.job.doubt = true;
  if (!space.bytes || !grid) return pos;
  const found = findOnGrid(space.bytes, target.output, grid, target.offset);
  if (found < 0) return protest(w, "is nowhere in the bytes that its offset counts in");
  target.found = found;
  return pos;
}
