import { type Span, spansBelow } from "../../runtime/describe/spans.ts";
import { equal } from "../../runtime/equal.ts";
import { isUnfinished } from "./failure.ts";
import { endsOf, hullOf, listOf, type Name, type Row, type Rows, rowNamed } from "./row.ts";
import { BYTE, type Extent, UNPLACED } from "./rows.ts";

export type Content = string | Uint8Array;

/** A stretch of the file. Its flags may be `UNPLACED`. */
export interface Place extends Extent {
  readonly flags: number;
}

/** Where in the file the data of one reader stands. A codec used as a bijection has its own reader. */
export interface Space {
  place(span: Extent): Place;
  /** Over a list or table: the row that the first element of `span` was read as. */
  rowAt?(span: Span): Row | undefined;
}

export function linearSpace(origin: number, step: number): Space {
  return {
    place: ({ start, end }) => ({ start: origin + start * step, end: origin + end * step, flags: 0 }),
  };
}

export function unplacedSpace({ start, end }: Extent): Space {
  return { place: () => ({ start, end, flags: UNPLACED }) };
}

export function bitSpace(bytes: Space): Space {
  return {
    place({ start: from, end: to }) {
      const [first, last] = [Math.floor(from / BYTE), Math.ceil(to / BYTE)];
      const whole = bytes.place({ start: first, end: last });
      if (whole.flags || whole.end - whole.start !== (last - first) * BYTE) return whole;
      return { start: whole.start + from - first * BYTE, end: whole.start + to - first * BYTE, flags: 0 };
    },
  };
}

/** The space of a string or of bytes that were made from the part `source` of the file, if they stand in it. */
export function findData(file: Content, source: Place, data: Content): Space | undefined {
  if (typeof data !== "string" && typeof file !== "string" && data.buffer === file.buffer)
    return linearSpace((data.byteOffset - file.byteOffset) * BYTE, BYTE);
  if (source.flags) return undefined;
  // From the end, since what stands before data, such as its size, is likelier to look like it.
  if (typeof file === "string") {
    const found = typeof data === "string" ? file.slice(source.start, source.end).lastIndexOf(data) : -1;
    return found < 0 ? undefined : linearSpace(source.start + found, 1);
  }
  const first = Math.floor(source.start / BYTE);
  const stretch = file.subarray(first, Math.ceil(source.end / BYTE));
  for (const [bytes, spaceAt] of spellingsOf(data)) {
    const found = lastIndexIn(stretch, bytes);
    if (found >= 0) return spaceAt((first + found) * BYTE);
  }
  return undefined;
}

function lastIndexIn(stretch: Uint8Array, bytes: Uint8Array): number {
  for (let at = stretch.length - bytes.length; at >= 0; at--)
    if (bytes.every((byte, index) => byte === stretch[at + index])) return at;
  return -1;
}

function* spellingsOf(data: Content): Generator<[Uint8Array, (origin: number) => Space]> {
  const steps = (size: number) => (origin: number) => linearSpace(origin, size * BYTE);
  if (typeof data !== "string") return yield [data, steps(1)];
  const utf8 = new TextEncoder().encode(data);
  yield [utf8, utf8.length === data.length ? steps(1) : (origin) => utf8Space(origin, data)];
  const units = (size: number, high: number): Uint8Array =>
    Uint8Array.from(
      { length: size * data.length },
      (_, at) => data.charCodeAt(Math.floor(at / size)) >> (at % size === high ? 8 : 0),
    );
  if (!/[\u0100-\uffff]/.test(data)) yield [units(1, -1), steps(1)];
  yield [units(2, 1), steps(2)];
  yield [units(2, 0), steps(2)];
}

function utf8Space(origin: number, text: string): Space {
  const positions = new Uint32Array(text.length + 1).fill(origin);
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const size = code < 0x80 ? 1 : code < 0x800 || (code & 0xf800) === 0xd800 ? 2 : 3;
    positions[at + 1] = (positions[at] as number) + size * BYTE;
  }
  const position = (at: number) => positions[Math.min(at, text.length)] as number;
  return { place: ({ start, end }) => ({ start: position(start), end: position(end), flags: 0 }) };
}

/** The keys that `span` has asked its table for. */
function keysOf(span: Span, keys: Name[] = []): Name[] {
  const { node, scope, source } = span;
  if (node.kind === "atom" && node.key) keys.push(node.key(scope) as string);
  for (const part of spansBelow(span)) if (part.source === source) keysOf(part, keys);
  return keys;
}

/** The space of a list or table, if some of its elements are the values of `rows`. `nameOf` gives an element's row. */
export function findElements(
  source: Place,
  data: object,
  rows: Rows,
  nameOf = (step: Name): Name => step,
): Space | undefined {
  const elements = data as Record<Name, unknown>;
  let named: Map<Name, Row> | undefined;
  const rowOf = (step: Name): Row | undefined => {
    const name = nameOf(step);
    if (typeof name === "string") named ??= new Map(listOf(rows).map((row) => [row.name, row]));
    const row = typeof name === "string" ? named?.get(name) : rowNamed(rows, name);
    return row && equal(row.value, elements[step]) ? row : undefined;
  };
  const isKnown = (row: Row): boolean => equal(elements[row.name], row.value);
  if (!endsOf(rows).some(isKnown) && !Object.keys(elements).slice(0, 16).some(rowOf)) return undefined;
  const stepsOf = (span: Span): Name[] =>
    Array.isArray(data) ? [span.start, Math.max(span.start, span.end - 1)] : keysOf(span);
  return {
    rowAt: (span) => rowOf(stepsOf(span)[0] ?? ""),
    place(span: Span) {
      const own = stepsOf(span).flatMap((step) => rowOf(step) ?? []);
      const [first] = own;
      if (!first) return { start: source.start, end: source.end, flags: UNPLACED };
      const { start, end } = hullOf(own) ?? first;
      if (span.start === span.end && !isUnfinished(span)) return { start, end: start, flags: UNPLACED };
      return { start, end, flags: own.some((row) => row.flags & UNPLACED) ? UNPLACED : 0 };
    },
  };
}
