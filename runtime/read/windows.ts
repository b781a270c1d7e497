// Reading inside a part of the input, or at another place in it.
import { toBytes } from "../decode.ts";
import { show } from "../errors.ts";
import { bytesOf } from "./bytes.ts";
import { expected, invalid, invalidValue, noRoom } from "./failures.ts";
import { listed } from "./messages.ts";
import {
  FAIL,
  type Failure,
  isCount,
  type Read,
  type Reader,
  reader,
  revisit,
  type Space,
  spend,
} from "./reader.ts";
import { afterPoints } from "./text.ts";
import { type Labels, NOTHING_EXPECTED, startTrace, type Trace } from "./trace.ts";

type Sequence = string | Uint8Array;

/** Tells a trace that the present limit, which is about to go, has cut short what it expects. */
function blameLimit(r: Reader, { findings }: Trace): void {
  const { furthest } = findings;
  if (furthest.offset === r.limit || furthest.offset === r.short)
    findings.furthest = { cutAt: r.limit, ...furthest };
}

/** Whether what was read up to `end`, with the targets of its `at`, fills the window. */
export function fills(r: Reader, end: number, trace?: Trace, size = r.limit - r.start): boolean {
  const used = Math.max(end, r.reached);
  if (used < r.limit) expected(r, used, `the end of its window of ${size}`, trace);
  return used >= r.limit;
}

/** `sized`. */
export function inWindow<Value>(
  r: Reader,
  pos: number,
  size: number,
  read: Read<Value>,
  trace?: Trace,
): Value | Failure {
  const { input, start, limit, reached, far, short, space } = r;
  const end = typeof input === "string" && isCount(size) ? afterPoints(input, pos, limit, size) : pos + size;
  if (!isCount(size) || end > limit) return noRoom(r, pos, size, trace);
  const before = trace?.findings.furthest;
  r.start = pos;
  r.limit = end;
  r.reached = 0;
  if (space) r.space = undefined;
  let value = read(r as Reader<never>, pos, trace);
  if (value !== FAIL && r.pos < end && !fills(r, r.pos, trace, size)) value = FAIL;
  if (value !== FAIL) {
    // Nothing more could have come inside a window that is full.
    r.far = far;
    if (trace && before) trace.findings.furthest = before;
  } else if (trace) blameLimit(r, trace);
  r.start = start;
  r.limit = limit;
  r.reached = space?.reached ? Math.max(reached, space.reached) : reached;
  r.short = short;
  if (r.space !== space) r.space = space;
  r.pos = end;
  return value;
}

/** `window`. */
export function windowOf(r: Reader<Sequence>): Space {
  r.space ??= { input: r.input, start: r.start, length: r.limit - r.start, reader: r, reached: 0 };
  return r.space;
}

/** `region`. */
export const regionOf = (input: Sequence, start: number, end: number): Space => ({
  input,
  start,
  length: end - start,
});

function readTarget<Value>(
  r: Reader<Sequence>,
  pos: number,
  offset: number,
  read: Read<Value>,
  trace?: Trace,
): Value | Failure {
  const { input, far, frontier, memos, inner } = r;
  const start = r.start + offset;
  if (!isCount(offset)) return invalidValue(r, pos, pos, offset, "is no offset", trace);
  const before = trace && { objection: undefined, ...trace.findings };
  // A target may lie before what was read so far, and its failure must not lose to that.
  if (trace) Object.assign(trace.findings, { furthest: NOTHING_EXPECTED, objection: undefined });
  if (start > r.limit) return expected(r, r.limit, `data at offset ${offset}`, trace);
  // What two offsets lead to is read twice: it is paid for twice, and their values share nothing.
  r.far = 0;
  r.frontier = -1;
  r.memos = r.inner = undefined;
  const value = read(r as Reader<never>, start, trace);
  const { reached } = r;
  revisit(r, start, value === FAIL ? Math.max(start, r.far) : r.pos, trace);
  if (value === FAIL) r.reached = reached;
  else {
    r.target = { input, start, length: r.pos - start };
    if (trace) Object.assign(trace.findings, before);
  }
  r.far = far;
  r.frontier = frontier;
  r.memos = memos;
  r.inner = inner;
  return value;
}

/** A failure in another input than that of `r` has no place of its own there. */
function reportElsewhere(inner: Trace, pos: number, trace: Trace): void {
  const { furthest, objection, r } = inner.findings;
  const [part = inner] = furthest.parts;
  const labels = listed(furthest.labels.flat());
  const own = objection && objection.reach >= furthest.offset ? objection : undefined;
  const word = own?.word ?? ((where: string) => `expected ${labels}${where}`);
  const place = `offset ${(own ?? furthest).offset - r.start} of ${show(r.input)}`;
  Object.assign(trace.findings, { furthest: NOTHING_EXPECTED, objection: undefined });
  trace.object(pos, pos, (where) => `${word(where)} (at ${place})`, { part: own?.part ?? part });
}

/** `at`, which takes no input. */
export function atOffset<Value>(
  r: Reader<Sequence>,
  pos: number,
  offset: number,
  read: Read<Value>,
  trace?: Trace,
): Value | Failure {
  const value = readTarget(r, pos, offset, read, trace);
  r.pos = pos;
  return value;
}

/** `at` with a space, or with bytes that serve as one. */
export function atOffsetIn<Value>(
  outer: Reader,
  pos: number,
  given: Space | Uint8Array,
  offset: number,
  read: Read<Value>,
  trace?: Trace,
): Value | Failure {
  const space: Space = ArrayBuffer.isView(given)
    ? { input: toBytes(given) as Uint8Array, start: 0, length: given.length }
    : given;
  if (!isCount(offset)) return invalidValue(outer, pos, pos, offset, "is no offset", trace);
  const isHere = space.input === outer.input;
  const r = (isHere ? outer : reader(space.input, 0, outer.budget)) as Reader<Sequence>;
  const { start, limit, reached, short, space: window } = r;
  r.start = space.start;
  r.limit = space.start + space.length;
  r.reached = space.reached ?? 0;
  r.space = space;
  const inner = trace && (isHere ? trace : startTrace(r, trace));
  const value = readTarget(r, pos, offset, read, inner);
  if (value !== FAIL) {
    space.reached = r.reached;
    outer.target = r.target as Space;
  } else if (trace && inner) {
    if (isHere) blameLimit(r, trace);
    else reportElsewhere(inner, pos, trace);
  }
  r.start = start;
  r.limit = limit;
  r.reached = Math.max(reached, window?.reached ?? 0);
  r.short = short;
  r.space = window;
  const owner = space.reader;
  if (owner?.space === space) owner.reached = Math.max(owner.reached, space.reached ?? 0);
  // Before a trailer the window is another, with the same start.
  else if (value !== FAIL && owner?.start === space.start && r.target && r.target.start < owner.limit)
    owner.reached = Math.max(owner.reached, Math.min(r.target.start + r.target.length, owner.limit));
  outer.pos = pos;
  return value;
}

/** The bytes or the text of a stretch. */
export function contentOf<Input extends Sequence>({ input, start, length }: Space): Input {
  return (
    typeof input === "string" ? input.slice(start, start + length) : bytesOf(input, start, start + length)
  ) as Input;
}

/** The bytes from `start` to `end`, in which those of a checksum, from `from` to `to`, count as zeros. */
export function bytesAround(
  input: Sequence,
  start: number,
  end: number,
  own: unknown,
  from: number,
  to: number,
): Uint8Array {
  const bytes = bytesOf(input as Uint8Array, start, end);
  if (own !== input || to <= start || from >= end) return bytes;
  return new Uint8Array(bytes).fill(0, Math.max(from - start, 0), to - start);
}

/** What a trailer is known to be: its least and greatest size, its first unit if that is fixed, and its labels. */
export type Trailer = readonly [least: number, most: number, first: number, labels: Labels];

/** `fromEnd`. It moves on by the trailer's size, which its block then takes off the limit. */
export function readTrailer<Value>(
  r: Reader<Sequence>,
  pos: number,
  [least, most, first, labels]: Trailer,
  read: Read<Value>,
  trace?: Trace,
): Value | Failure {
  const { input, limit, reached, short } = r;
  if (least === most && !(isCount(least) && least <= limit - pos)) return noRoom(r, pos, least, trace);
  let best = -1;
  let progress = 0;
  for (let start = limit - least; start >= Math.max(pos, limit - most); start--) {
    const unit = typeof input === "string" ? input.charCodeAt(start) : input[start];
    if (first >= 0 && unit !== first) continue;
    if (typeof input === "string" && start > pos && (input.codePointAt(start - 1) as number) > 0xffff)
      continue;
    r.far = start;
    r.short = -1;
    const value = read(r as Reader<never>, start);
    const end = r.pos;
    const looked = Math.max(r.short >= 0 ? r.short : r.far, value === FAIL ? start : end) - start;
    r.far = limit;
    r.short = short;
    if (value !== FAIL && end === limit) {
      r.pos = pos + limit - start;
      return value;
    }
    r.reached = reached;
    if (looked > progress || least === most) [best, progress] = [start, looked];
    if (looked > 1 && least < most)
      spend(r, start, looked, "the input that is searched for a trailer", trace);
  }
  if (best < 0 || !trace) return expected(r, limit, labels, trace);
  return read(r as Reader<never>, best, trace) === FAIL ? FAIL : expected(r, r.pos, "end of input", trace);
}

/** Makes what lies before a trailer the window, and gives the function that undoes that. */
export function narrowTo(r: Reader, end: number): (trace?: Trace) => void {
  const { limit, space } = r;
  r.limit = end;
  r.space = undefined;
  return (trace) => {
    if (trace) blameLimit(r, trace);
    r.limit = limit;
    r.space = space;
    r.reached = Math.max(r.reached, space?.reached ?? 0);
  };
}

/** `msbFirst` and `lsbFirst`, inside which positions count bits. */
export function inBits<Value>(r: Reader, pos: number, read: Read<Value>, trace?: Trace): Value | Failure {
  const { start, limit, far, short, frontier, memos } = r;
  r.start = pos * 8;
  r.limit = limit * 8;
  r.far = 0;
  r.short = r.frontier = -1;
  if (memos) r.memos = undefined;
  const inner = trace && startTrace(r, trace);
  const value = read(r as Reader<never>, pos * 8, inner);
  const isCut = r.short >= 0 && r.short === inner?.findings.furthest.offset;
  const end = r.pos / 8;
  r.far = Math.max(far, Math.ceil(r.far / 8));
  r.short = isCut ? Math.floor(r.short / 8) : short;
  r.start = start;
  r.limit = limit;
  r.frontier = frontier;
  if (r.memos !== memos) r.memos = memos;
  r.pos = end;
  if (value !== FAIL)
    return Number.isInteger(end)
      ? value
      : invalid(r, pos, Math.ceil(end), "the bit fields do not fill whole bytes", trace);
  if (trace && inner) reportInBytes(inner, trace);
  return FAIL;
}

function reportInBytes(inner: Trace, trace: Trace): void {
  const { objection, furthest } = inner.findings;
  const offset = Math.floor(furthest.offset / 8);
  if (objection && objection.reach >= furthest.offset) {
    const place = { offset: Math.floor(objection.offset / 8), reach: Math.ceil(objection.reach / 8) };
    trace.object(place.offset, place.reach, objection.word, { ...objection, ...place });
  } else if (offset > trace.findings.furthest.offset) trace.findings.furthest = { ...furthest, offset };
  else if (offset >= 0) trace.expect(offset, furthest.labels.flat());
}

/** `ahead` and `peek`: what their body has let pass is not what the input lacks. */
export function lookAhead<Value>(r: Reader, pos: number, read: Read<Value>, trace?: Trace): Value | Failure {
  const before = trace?.findings.furthest;
  const value = read(r as Reader<never>, pos, trace);
  if (value === FAIL) return FAIL;
  if (trace && before) trace.findings.furthest = before;
  if (r.pos > r.far) r.far = r.pos;
  r.pos = pos;
  return value;
}
