import { markedEncoding } from "../../runtime/decode.ts";
import { mediumOf } from "../../runtime/describe/media.ts";
import { outlineOf, type Scope } from "../../runtime/describe/outline.ts";
import { type Span, sourceOf } from "../../runtime/describe/spans.ts";
import { opened, traceParts, traceWhole } from "../../runtime/describe/trace.ts";
import { itemSpan } from "../../runtime/describe/trace-lists.ts";
import { ParseError, reasonOf } from "../../runtime/errors.ts";
import { budgetOf, type ParseOptions } from "../../runtime/options.ts";
import { openInput } from "../../runtime/read/parse.ts";
import type { Reader } from "../../runtime/read/reader.ts";
import { furthestAttempt, isUnfinished } from "./failure.ts";
import { joinRows, Row, type RowFacts } from "./row.ts";
import { BYTE, type Extent, Kind, lastUpTo, UNFINISHED } from "./rows.ts";
import { type Content, linearSpace, type Space, unplacedSpace } from "./spaces.ts";
import { type Described, describeRule, originOf, type Subject } from "./subject.ts";
import { Tree } from "./tree.ts";

export type { Row, Subject };

/** What was read from a file, and where. The failure's row is the last of all. */
export interface Inspection {
  readonly content: Content;
  readonly root: Row;
  readonly failure?: {
    readonly error: ParseError;
    readonly place: Extent;
    /** With a larger call stack, the tree would go deeper. */
    readonly isOutOfStack: boolean;
  };
}

/** A failure that spans more than this many bytes or characters is marked at its start. */
const LONGEST_MARK = 64;
/** How a message starts. A row has columns for that. */
const PLACE = /^(offset \d+|line \d+, column \d+): /;
/** A larger input is taken apart without being parsed first. */
const SMALL = 1 << 20;

/** A rule over a list or table reads the value of a JSON text, in which it has no places. */
interface Json {
  readonly text: string;
  readonly value: unknown;
}

export type Inspector = (bytes: Uint8Array, options?: ParseOptions, json?: Json) => Inspection;

interface Opened {
  readonly content: Content;
  readonly r: Reader;
  /** The reader has only the text before this. */
  readonly undecodable?: ParseError;
}

function open(
  { parser: { carrier } }: Described,
  bytes: Uint8Array,
  options: ParseOptions,
  json?: Json,
): Opened {
  try {
    const r = openInput(carrier, json ? json.value : bytes, options);
    return { r, content: json?.text ?? (r.input as Content) };
  } catch (error) {
    if (!(error instanceof ParseError) || error.line === undefined) throw error;
    const content = new TextDecoder(markedEncoding(bytes) ?? options.encoding).decode(bytes);
    const r = carrier.open(content.slice(0, error.offset), budgetOf(options)) as Reader;
    return { r, content, undecodable: error };
  }
}

/** The end of the smallest part with a value that starts at `offset`, among those that were read. */
function endOfPartAt(span: Span, offset: number): number | undefined {
  const { items, parts = [], source } = opened(span);
  const inside = items?.values.length ? [itemSpan(span, lastUpTo(items.starts, offset))] : parts;
  const part = inside.find(
    (each) => each.source.r.input === source.r.input && each.start <= offset && offset < each.end,
  );
  const isWhole = originOf(span.node)?.isAtom && span.start === offset && !isUnfinished(span);
  return isWhole ? span.end : part && endOfPartAt(part, offset);
}

function failed(
  described: Described,
  { content, r }: Opened,
  root: RowFacts,
  space: Space,
  error: ParseError,
): Inspection {
  const step = typeof content === "string" ? 1 : BYTE;
  const { offset, message } = error;
  const source = sourceOf(mediumOf(described.carrier), r);
  const read = (): Span | undefined => traceParts(outlineOf(described.outline), source, r.start, {} as Scope);
  const { span: attempt, isOutOfStack = false } = furthestAttempt(
    read,
    r.input,
    offset,
    /\(option \w+\)|call stack/.test(message),
  );
  const rowAt = (span: Span | undefined, own: Space): Row => {
    const isPlaced = !span || (own === space && r.input === content);
    const end = (span && isPlaced && span.end > offset && endOfPartAt(span, offset)) || offset;
    const place = span && !isPlaced ? own.place(span) : { start: offset * step, end: end * step };
    const isShort = place.end > place.start && place.end - place.start <= LONGEST_MARK * step;
    const start = Math.min(place.start, root.end);
    const origin = span && originOf(span.node);
    return new Row({
      ...{ start, end: Math.min(isShort ? place.end : start + step, root.end) },
      ...{ flags: Kind.failure, name: "", value: message.replace(PLACE, "") },
      ...{ source: origin?.node.span ?? root.source, rule: origin?.rule ?? root.rule },
    });
  };
  const tree = new Tree(content, rowAt);
  const rows = attempt ? tree.rowsOf(attempt, space) : [];
  const failure = tree.failure ?? rowAt(undefined, space);
  return {
    content,
    root: new Row(
      { ...root, flags: root.flags | UNFINISHED },
      tree.failure ? rows : joinRows([rows, [failure]]),
    ),
    failure: {
      error,
      place: { start: failure.start, end: failure.end },
      isOutOfStack: isOutOfStack || message.includes("call stack"),
    },
  };
}

export function inspectorOf(subject: Subject): Inspector {
  const { grammar, entry, loaded } = subject;
  const described = describeRule(subject);
  return (bytes, options = {}, json) => {
    const input = open(described, bytes, options, json);
    const { content, r } = input;
    const step = typeof content === "string" ? 1 : BYTE;
    const whole = { start: 0, end: content.length * step };
    const space = json ? unplacedSpace(whole) : linearSpace(0, step);
    const source = grammar.rules.get(entry.rule)?.span;
    const root = {
      ...whole,
      flags: Kind.field,
      name: entry.name,
      value: undefined,
      source,
      rule: entry.name,
    };
    const errorOf = (): ParseError | undefined => {
      const result = loaded.codec(entry.rule).safeParse(json ? json.value : bytes, options);
      return result.ok ? undefined : result.error;
    };
    const isParsedFirst = described.parsesFirst || bytes.length < SMALL || options.maxDepth !== undefined;
    let error = input.undecodable ?? (isParsedFirst ? errorOf() : undefined);
    let reason = "the input reads differently each time";
    try {
      const span =
        !error && traceWhole(outlineOf(described.outline), mediumOf(described.carrier), r, {} as Scope);
      if (span)
        return {
          content,
          root: new Row({ ...root, value: span.value }, () => new Tree(content).rowsOf(span, space)),
        };
    } catch (thrown) {
      reason = reasonOf(thrown);
    }
    error ??= errorOf() ?? new ParseError(reason);
    return failed(described, open(described, bytes, options, json), root, space, error);
  };
}
