// Reads a stream with generated code. Its frame is the rule, made to take its list up again at any item,
// so that a tail is checked, and a failure explained, just as `parse` does it.
import { mediumOf } from "../describe/media.ts";
import {
  type Description,
  type Outline,
  outlineOf,
  type Scope,
  type ScopedRead,
} from "../describe/outline.ts";
import { sourceOf } from "../describe/spans.ts";
import type { ParseError, Path } from "../errors.ts";
import { failureOf, inPath } from "../read/messages.ts";
import { readFrom } from "../read/parse.ts";
import { FAIL, isCount, type Read, type Reader } from "../read/reader.ts";
import { startTrace, type Trace } from "../read/trace.ts";
import { afresh, type Cursor, firstCursor, type List, OVER, type ReadPart, wasCut } from "./cursor.ts";
import { errorIn, type Stretch } from "./explain.ts";
import { type Head, headOf } from "./head.ts";
import { partAt } from "./list-value.ts";
import { placeIn } from "./place.ts";
import { type Data, join, type Reading, type StreamFacts, type Stuck, withLength } from "./rule.ts";

/** Where a frame goes on once it has read the head. */
export interface Resumption {
  /** Gives the position of the item `index`, which sees `state`. */
  jump(r: Reader, pos: number): number;
  readonly index: number;
  readonly state: unknown;
  /** The jump leads behind the list. */
  readonly isOver: boolean;
  /** As long as the whole list, and empty. */
  readonly list: unknown[];
}

export interface Framed extends StreamFacts, Pick<Description, "outline"> {
  readonly read: (r: never, pos: number, resume: Resumption, trace?: Trace) => unknown;
}

interface FramedList extends List {
  /** The input that the head was read from, and where the head starts in that. */
  readonly head: { readonly data: Data; readonly start: number; readonly wasCut: boolean };
}

/** Thrown by a jump to stop a frame at its list. */
const AT_LIST: unique symbol = /* @__PURE__ */ Symbol();

const frameOf =
  ({ read }: Framed, resume: Resumption): Read =>
  (r, pos, trace) =>
    read(r as never, pos, resume, trace);

function headIn(rule: Framed, r: Reader, standIn: unknown): Head {
  const medium = mediumOf(typeof r.input === "string" ? "text" : "bytes");
  return headOf(outlineOf(rule.outline), sourceOf(medium, afresh(r)), 0, {} as Scope, standIn) as Head;
}

/** A reader of the head followed by the input of `r` from `from` on, and the jump from the one to the other. */
function spliced({ carrier }: Framed, { head }: FramedList, r: Reader, from: number) {
  // A head that has seen the end of the input was read from this very input.
  const shift = head.wasCut ? 0 : head.data.length - from;
  const data = head.wasCut ? r.input : join(head.data, (r.input as Data).slice(from, r.limit));
  const whole = afresh(carrier.open(data, r.budget) as Reader);
  whole.start = head.start;
  const jump = (): number => {
    whole.start = r.start + shift;
    whole.far = -1;
    return from + shift;
  };
  return { whole, shift, jump };
}

function readExactly(rule: Framed, cursor: Cursor, r: Reader<never>, pos: number, isFinal: boolean): unknown {
  const list = cursor.list as FramedList;
  const trace = startTrace(r) as never;
  const traced = (read: ScopedRead | undefined): ReadPart | undefined =>
    read && ((_, at, s) => read(r, at, s, trace));
  const parts = {
    item: traced(list.item) as ReadPart,
    separator: traced(list.separator),
    stop: traced(list.stop),
  };
  const value = cursor.step(r, pos, parts);
  if (value !== OVER || (wasCut(r) && !isFinal)) return value;
  const { whole, shift, jump } = spliced(rule, list, r, r.pos);
  const { index, state } = cursor;
  const frame = frameOf(rule, { jump, index, state, isOver: true, list: withLength([], index) });
  const isRead = frame(whole, 0, startTrace(whole)) !== FAIL && whole.pos === whole.limit;
  r.far = isRead ? r.limit : Math.max(r.far, whole.far - shift);
  return isRead ? OVER : FAIL;
}

function open(rule: Framed, r: Reader<never>): Cursor | undefined {
  const jump = (): never => {
    throw AT_LIST;
  };
  try {
    frameOf(rule, { jump, index: 0, state: undefined, isOver: true, list: [] })(r, 0, startTrace(r));
    return undefined;
  } catch (thrown) {
    if (thrown !== AT_LIST) throw thrown;
  }
  // The caller may fill its buffer again, or change the value, and the items must not see that.
  const data = (r.input as Data).slice(0, r.limit);
  const own = Object.assign(rule.carrier.open(data, r.budget) as Reader, { start: r.start });
  const standIn: unknown[] = [];
  const { list, scope, end, value } = headIn(rule, own, standIn);
  const count = list.count?.of(scope) as number | undefined;
  r.pos = end;
  if (list.count && !isCount(count)) return undefined;
  const readerOf = (part: Outline | undefined): ReadPart | undefined => part?.read;
  const framed: FramedList = {
    item: readerOf(list.item) as ReadPart,
    separator: readerOf(list.separator),
    stop: readerOf(list.stop),
    ...{ scope, count, min: list.min, trailing: list.trailing, state: list.state, until: list.until },
    path: rule.paths.find((path) => partAt(value, path) === standIn) ?? [],
    head: { data, start: r.start, wasCut: wasCut(r) },
    readExactly: (...args) => readExactly(rule, ...args),
  };
  return firstCursor(framed);
}

/** The frame numbers its items from 0, wherever it starts. */
function renumbered(path: Path, list: Path, first: number): Path {
  const isInList = list.every((step, at) => step === path[at]) && typeof path[list.length] === "number";
  return path.map((step, at) => (isInList && at === list.length ? (step as number) + first : step));
}

/** Reads again from the item before the failure, as an error may name what that expected. */
function explain(rule: Framed, { input, head, cursor, previous, budget }: Stuck): ParseError {
  const r = afresh(input.open(budget));
  const list = cursor?.list as FramedList;
  const index = previous && cursor ? cursor.index - 1 : 0;
  const isSeparated =
    previous && index > 0 && list.separator?.(r, previous.pos, list.scope) !== FAIL && list.separator;
  const { whole, shift, jump } = previous
    ? spliced(rule, list, r, isSeparated ? r.pos : previous.pos)
    : { whole: r, shift: 0, jump: (_: Reader, pos: number) => pos };
  const state = previous ? previous.state : cursor?.state;
  const resume = { jump, index, state, isOver: false, list: withLength([], cursor?.index ?? 0) };
  const inStream = (offset: number): [Stretch, number] =>
    head && previous && offset < list.head.data.length && !list.head.wasCut
      ? [{ data: list.head.data, place: head.place }, offset]
      : [input, offset - shift];
  const trace = startTrace(whole);
  trace.findings.placeOf = (offset) => {
    const [{ data, place }, pos] = inStream(offset);
    const { line, column } = placeIn(data, pos, place);
    return `line ${line}, column ${column}`;
  };
  const frame = frameOf(rule, resume);
  readFrom(rule.carrier, (reader, _, own) => frame(reader, 0, own), whole, true, trace);
  const failure = failureOf(trace, rule.carrier, whole);
  const path = renumbered(failure.path, list?.path ?? [], index);
  return errorIn(...inStream(failure.offset), failure.word(inPath(path)), {
    expected: failure.expected,
    path,
  });
}

export const readingOf = (rule: Framed): Reading => ({
  open: (r) => open(rule, r),
  valueOf: (r, standIn) => headIn(rule, r, standIn).value,
  explain: (stuck) => explain(rule, stuck),
});
