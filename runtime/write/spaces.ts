// Windows and regions while they are written. Their targets are kept aside, and placed when they are closed.
import { type Reader, reader, type Skip } from "../read/reader.ts";
import { utf8Length } from "../strings.ts";
import { runChecks } from "./checks.ts";
import { type Guess, guess, guessesOf, settle, stands } from "./guesses.ts";
import { type Grid, layOut, onGrid, type Placed } from "./placing.ts";
import { protest } from "./refusal.ts";
import type { Target } from "./targets.ts";
import { putBytes, putZeros, type Write, type Writer } from "./writer.ts";

export interface OpenSpace {
  /** These lists also hold what alternatives have added and given up: only a guess that stands counts. */
  readonly targets: Target[];
  /** Its length, its raw data and its trailers. */
  readonly guesses: Guess[];
  /** The guess of its length. If a use has solved that, it is `firm`, and only checked. */
  length: (Guess<number> & { firm?: true }) | undefined;
  /** Once it is closed. */
  size: number | undefined;
  /** Of a window: where it starts, or -1. */
  start: number;
  /** The space that it has turned out to be. */
  same: OpenSpace | undefined;
  /** Of a field that serves as a space. */
  readonly bytes: Uint8Array | undefined;
}

const isOverText = (w: Writer): boolean => typeof w.carrier.close(w, 0, 0) === "string";

export function newSpace(bytes?: Uint8Array): OpenSpace {
  return {
    targets: [],
    guesses: [],
    length: undefined,
    size: bytes?.length,
    start: -1,
    same: undefined,
    bytes,
  };
}

/** The last field that served as a space, so that the search for a target starts behind the one before. */
const fields = /* @__PURE__ */ new WeakMap<object, OpenSpace>();

/** The space that an expression gives, or else the window. */
export function spaceOf(w: Writer, given?: unknown): OpenSpace {
  if (ArrayBuffer.isView(given)) {
    if (fields.get(w.space as object)?.bytes !== given)
      fields.set(w.space as object, newSpace(given as Uint8Array));
    return fields.get(w.space as object) as OpenSpace;
  }
  let space = (given ?? w.space) as OpenSpace;
  while (space.same) space = space.same;
  return space;
}

/** A space that was handed down to be written is another one: what has been put in it goes there. */
export function sameSpace(w: Writer, handed: unknown, other?: unknown): void {
  const [from, to] = [handed as OpenSpace, spaceOf(w, other)];
  if (from === to) return;
  for (const target of from.targets) to.targets.push(target);
  to.guesses.push(...from.guesses);
  if (from.length && stands(w, from.length)) to.length ??= from.length;
  from.same = to;
}

/** `length(space)`. The first to ask for that of an open space settles it: as `solved`, or else by a guess. */
export function lengthOf(w: Writer, pos: number, given: unknown, solved?: number): number {
  const space = spaceOf(w, given);
  if (space.size !== undefined) return space.size;
  if (space.length && stands(w, space.length)) return space.length.used;
  const used = space.start < 0 ? 0 : Math.max(pos - space.start, 0);
  const targets = solved === undefined ? space.targets.filter((target) => stands(w, target)) : [];
  space.length = guess(w, "length", layOut(targets, used).size);
  space.guesses.push(space.length);
  if (solved !== undefined) Object.assign(space.length, { used: solved, firm: true });
  return space.length.used;
}

/** The raw data of a space or span, for a focus within it. It is absent in a round that writes zeros for the focus. */
export function guessRaw<Raw = Uint8Array>(w: Writer, given: unknown): Raw | undefined {
  const raw = guess<Raw | undefined>(w, "raw", undefined);
  spaceOf(w, given).guesses.push(raw);
  return raw.used;
}

/** `raw` is what a space or span has come to. */
export function foundRaw({ guesses }: OpenSpace, raw: () => Uint8Array | string): void {
  let copy: Uint8Array | string | undefined;
  for (const each of guesses) {
    if (each.kind !== "raw" || each.used !== undefined) continue;
    copy ??= raw().slice();
    each.found = copy;
  }
}

/** The last `size` bytes must end the window, so its targets go before them. */
export function keepLast(w: Writer, size: number): void {
  const trailer = guess(w, "trailer", size);
  trailer.used = size;
  spaceOf(w).guesses.push(trailer);
}

/** Raises a doubt unless `trailer`, in the room from `from` to `end`, takes just what was written from `start` on. */
export function watchTrailer(w: Writer, trailer: Skip, from: number, start: number, end: number): void {
  w.job.doubt ||=
    trailer(reader(w.buffer, end, w.job.budget, w.view) as Reader<never>, from) !== from + end - start;
}

/** How many bytes more than UTF-16 units a stretch of text has. Offsets count the units. */
const surplusOf = (bytes: Uint8Array, start = 0, end = bytes.length): number =>
  end - start - utf8Length(bytes, start, end, 2);

/** Puts the targets behind the data from `start` to `end`. It gives the new end, and whether any was written over other data. */
function putTargets(
  w: Writer,
  targets: readonly Target[],
  start: number,
  end: number,
  sizes?: Grid,
): [number, boolean] {
  const isText = isOverText(w);
  let surplus = isText ? surplusOf(w.buffer, start, end) : 0;
  const counted = (target: Target): Placed => ({
    ...target,
    output: { length: target.output.length - surplusOf(target.output) },
  });
  const { offsets, size } = layOut(isText ? targets.map(counted) : targets, end - start - surplus);
  for (let index = 0; index < targets.length; index++) (targets[index] as Target).found = offsets[index];
  let [pos, overlaps] = [end, false];
  for (const { found, output, checks, pos: written } of isText
    ? targets.toSorted((a, b) => (a.found as number) - (b.found as number))
    : targets) {
    const at = start + (found as number) + surplus;
    if (at > pos) pos = putZeros(w, pos, at - pos);
    overlaps ||= at < pos;
    if (isText && at === pos) surplus += surplusOf(output);
    // Their positions move along, but an outcome below 0 is none.
    for (const each of checks ?? [])
      w.checks.push(typeof each === "number" && each >= 0 ? each + at - written : each);
    pos = Math.max(pos, putBytes(w, at, output));
  }
  return [
    putZeros(w, pos, Math.max(0, start + (sizes ? onGrid(size, sizes) : size) + surplus - pos)),
    overlaps,
  ];
}

/** Finishes a space that has its other data from `start` to `end`, at the least size that `sizes` has. */
function close(w: Writer, space: OpenSpace, start: number, end: number, sizes?: Grid): number {
  const { made } = guessesOf(w);
  const targets = space.targets.filter((target) => made[target.index] === target);
  const guesses = space.guesses.filter((each) => made[each.index] === each);
  const kept = guesses.reduce((sum, { kind, used }) => sum + (kind === "trailer" ? (used as number) : 0), 0);
  const trailers = kept > 0 && targets.length > 0 ? w.buffer.slice(end - kept, end) : undefined;
  const firstCheck = w.checks.length;
  const [filled, overlaps] = putTargets(w, targets, start, end - (trailers?.length ?? 0), sizes);
  const pos = trailers ? putBytes(w, filled, trailers) : filled;
  // What is written over, or stands before a trailer that has been looked for already, may be misread.
  if (overlaps || (targets.length > 0 && guesses.some(({ kind }) => kind === "trailer"))) w.job.doubt = true;
  runChecks(w, firstCheck, start, pos);

  space.size = isOverText(w) ? utf8Length(w.buffer, start, pos, 2) : pos - start;
  if (guesses.length === 0) return pos;
  foundRaw(space, () => w.carrier.close(w, start, pos) as Uint8Array | string);
  for (const length of guesses.filter(({ kind }) => kind === "length") as NonNullable<
    OpenSpace["length"]
  >[]) {
    if (!length.firm) length.found = space.size;
    else if (length.used !== space.size)
      return protest(w, `its space has the length ${space.size}, where the sizes in it give ${length.used}`);
  }
  return pos;
}

/** Writes a region, which has all its targets by now. `sizes` are those that its window can have. */
export const writeRegion = (w: Writer, pos: number, region: unknown, sizes?: Grid): number =>
  close(w, region as OpenSpace, pos, pos, sizes);

/** `write` for a whole window, with its targets. */
export function withTargets(write: Write): Write {
  const round: Write = (w, pos, value) => {
    const [outer, space] = [w.space, newSpace()];
    space.start = pos;
    w.space = space;
    const end = write(w, pos, value);
    w.space = outer;
    return end < 0 ? -1 : close(w, space, pos, end);
  };
  return (w, pos, value) => settle(w, pos, round, value);
}
