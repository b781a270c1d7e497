// Version 1 reads the head and the tail of a stream, and explains its failures, with the plain combinators.
import type { ParseError } from "../errors.ts";
import { inPath } from "../read/messages.ts";
import { FAIL } from "../read/reader.ts";
import { afresh, type Cursor, firstCursor, type List, OVER } from "../stream/cursor.ts";
import { errorIn } from "../stream/explain.ts";
import { withMethods } from "../stream/index.ts";
import { join, type StreamFacts, type Stuck, withLength } from "../stream/rule.ts";
import { end } from "./plain/primitives.ts";
import {
  compute,
  type Plain,
  pathOf,
  type Reader,
  type Scope,
  startTrace,
  traceAll,
  traceOf,
} from "./plain/trace.ts";
import type { HeadReader, Opened } from "./stream-head.ts";

interface Rule extends StreamFacts {
  readonly lookAhead: number;
  readonly head: Plain;
}

interface PlainList extends List {
  readonly opened: Opened;
  /** Stands for the list in the header's scope. */
  readonly tally: unknown[];
}

/** Runs `read` with a trace, and tells in `r.far` whether the end of the input had a say. */
function exactly<T>(r: Reader<never>, read: () => T): T {
  r.cut = false;
  startTrace(r);
  try {
    return read();
  } finally {
    r.far = r.cut ? r.limit : Math.min(r.far, r.limit - 1);
  }
}

const readHead = ({ head }: Rule, r: Reader<never>, list: unknown): unknown =>
  head(Object.assign(r, { list }), 0, {} as Scope);

function readPlainly(cursor: Cursor, r: Reader<never>, start: number): unknown {
  const { opened, tally } = cursor.list as PlainList;
  const { rule, frame, tails, scope } = opened;
  const trace = traceOf(r);
  trace.frame = frame;
  const item: Plain = (_, pos, s) => {
    trace.frame = { steps: [cursor.index], outer: frame };
    const read = rule.item[1](r, pos, s);
    trace.frame = frame;
    return read;
  };
  const value = cursor.step(r, start, { item, separator: rule.separator?.[1], stop: rule.stop?.[1] });
  if (value !== OVER) return value;
  let { pos } = r;
  tally.length = 0;
  withLength(tally, cursor.index);
  for (const tail of tails) tail.reset();
  for (const tail of tails) if (pos >= 0) pos = tail.read(r, pos);
  trace.frame = undefined;
  return pos < 0 || end(r, pos, scope) === FAIL ? FAIL : OVER;
}

function open(stream: Rule, r: Reader<never>): Cursor | undefined {
  const tally: unknown[] = [];
  if (readHead(stream, r, tally) === FAIL) return undefined;
  const opened = (r as HeadReader).opened as Opened;
  const { rule, scope, count, frame } = opened;
  const { item, separator, stop, min, trailing, state } = rule;
  const list: PlainList = {
    ...{
      item: item[0],
      separator: separator?.[0],
      stop: stop?.[0],
      min,
      trailing,
      scope,
      count,
      opened,
      tally,
    },
    state: state && [(s) => compute(state[0], s), (s) => compute(state[1], s)],
    path: pathOf(frame),
    readExactly: (cursor, reader, pos) => exactly(reader, () => readPlainly(cursor, reader, pos)),
  };
  return firstCursor(list);
}

/** The input is put behind the head, where the positions lie that the header's scope holds. */
function explain(
  rule: Rule,
  { input, head: given, cursor, previous, pos, isEnded, budget }: Stuck,
): ParseError {
  const { carrier, data } = input;
  const head = previous && given;
  const shift = head?.data.length ?? 0;
  const r = carrier.open(head ? join(head.data, data) : data, budget) as Reader;
  const { limit } = r;
  r.start = input.open(budget).start + shift;
  // The wording takes the limit that it finds first for the end of the input.
  if (!isEnded) r.limit = -1;
  const node: Plain = (inner) => {
    inner.limit = limit;
    const first = previous ? cursor?.at(cursor.index - 1, previous.state) : open(rule, inner);
    if (first) readPlainly(first, inner, previous ? previous.pos + shift : inner.pos);
    if (previous && cursor) readPlainly(cursor, inner, pos + shift);
    return FAIL;
  };
  const failure = traceAll(carrier, node, r, {} as Scope, true);
  if ("value" in failure) return errorIn(input, 0, "the input reads differently each time");
  const { offset, expected, path, word } = failure;
  const [stretch, at] = head && offset < shift ? [head, offset] : [input, offset - shift];
  return errorIn(stretch, at, word(inPath(path)), { expected, path });
}

export const withStreams = <Streaming>(codec: object, rule: Rule): Streaming =>
  withMethods(codec, {
    ...rule,
    reading: {
      open: (r) => exactly(r, () => open(rule, r)),
      valueOf(given, list) {
        const r = afresh(given);
        return exactly(r, () => readHead(rule, r, list));
      },
      explain: (stuck) => explain(rule, stuck),
    },
  });
