// Reading a value that was read before, through a codec or an extern, and placing its failures in the input.
import { applyExtern, type Extern, lastRejection, lastRejectionPath } from "../bijections/rejection.ts";
import { type Carrier, table } from "../carriers.ts";
import { equal } from "../equal.ts";
import { type Path, show } from "../errors.ts";
import { fromUnits } from "../strings.ts";
import { failBefore, invalid, objectToValue, unexpected } from "./failures.ts";
import { type Explanation, failureOf } from "./messages.ts";
import { readFrom } from "./parse.ts";
import { FAIL, type Failure, fail, type Read, type Reader } from "./reader.ts";
import { pathOf, startTrace, Trace } from "./trace.ts";

/** `carrier`, where alternatives may open the same data again: that reader is kept, with all that it remembers. */
export function remembering(carrier: Carrier): Carrier {
  return { ...carrier, remembers: true };
}

function reopen(outer: Reader, start: number, carrier: Carrier, data: unknown): Reader | undefined {
  outer.inner ??= new Map();
  // In a table, a position says nothing of the entry.
  const key = outer.limit === Number.POSITIVE_INFINITY && typeof data === "object" ? data : start;
  const known = outer.inner.get(key) ?? [];
  const same = known.find(
    ([name, earlier]) => name === carrier.name && (earlier === data || equal(earlier, data)),
  );
  const r = same?.[2] ?? carrier.open(data, outer.budget);
  if (r && !same) outer.inner.set(key, [...known, [carrier.name, data, r]]);
  if (r) r.reached = 0;
  return r;
}

/** A codec as a bijection: it reads all of `data`, which was read from `start` to `end`. */
export function readInner<Value>(
  r: Reader,
  start: number,
  end: number,
  carrier: Carrier,
  read: Read<Value>,
  data: unknown,
  trace?: Trace,
): Value | Failure {
  const opened = carrier.remembers ? reopen(r, start, carrier, data) : carrier.open(data, r.budget);
  if (!opened) return unexpected(r, start, end, carrier.name, data, trace);
  const inner = trace && startTrace(opened, trace);
  const value = readFrom(carrier, read, opened, true, inner);
  if (value !== FAIL) return value;
  if (trace && inner) report(start, end, carrier, data, inner, trace);
  return failBefore(r, end, trace);
}

/** Reads all of the text `cell` with the reader of its row, which is quicker than making one. */
export function readCell<Value>(r: Reader, read: Read<Value>, cell: unknown): Value | Failure {
  if (typeof cell !== "string") return FAIL;
  const { input, start, limit, far, short } = r;
  r.input = cell;
  r.start = 0;
  r.limit = cell.length;
  const value = read(r as Reader<never>, 0);
  r.input = input;
  r.start = start;
  r.limit = limit;
  r.far = far;
  r.short = short;
  return r.pos === cell.length ? value : FAIL;
}

const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

/** Where the unit `offset` of `data` stands in `input`, if `data` is a part of that from `start` to `end`. */
function placeIn(
  input: unknown,
  start: number,
  end: number,
  data: unknown,
  offset: number,
): number | undefined {
  if (input instanceof Uint8Array && data instanceof Uint8Array)
    return data.buffer === input.buffer ? data.byteOffset - input.byteOffset + offset : undefined;
  const isBytes = input instanceof Uint8Array;
  if (typeof data !== "string" || !(isBytes || typeof input === "string")) return undefined;
  const around = isBytes ? fromUnits(input, start, end) : input.slice(start, end);
  const plain = around.indexOf(data);
  if (plain >= 0 || !isBytes) return plain < 0 ? undefined : start + plain + offset;
  const bytes = utf8(data);
  const encoded = around.indexOf(fromUnits(bytes, 0, bytes.length));
  return encoded < 0 ? undefined : start + encoded + utf8(data.slice(0, offset)).length;
}

function report(
  start: number,
  end: number,
  carrier: Carrier,
  data: unknown,
  inner: Trace,
  trace: Trace,
): void {
  const { r: opened, furthest, objection } = inner.findings;
  // A failure that comes from memory was reported when it first happened.
  if (furthest.offset < 0 && !objection && trace.findings.objection) return;
  const failure = failureOf(inner, carrier, opened);
  const { path, expected, offset, found } = failure;
  const part = trace.to(...path);
  const place = carrier.locate?.(opened as Reader<never>, offset).place;
  if (!carrier.buffered) {
    const inside = [stepTo(failure, inner, !!place) ?? [], failure.inside ?? []].flat();
    const word = (where: string): string =>
      failure.word(where).replace(/(?<=^expected |, found )end of input( \(cut short\))?/, "end of list");
    if (found === undefined) part.object(start, end, word, { expected, inside });
    else objectToValue(start, end, expected, found, part, inside);
  } else if (typeof data === "string" && offset === 0 && failure.reach === undefined) {
    // Of a text that is wrong from its start, all is shown in place of its first character.
    objectToValue(start, end, expected, show(data), part);
  } else {
    const { input } = trace.findings.r;
    const inInput = placeIn(input, start, end, data, offset);
    const isPlain = inInput !== undefined && typeof input === typeof data;
    const word = (where: string): string => {
      const words = failure.word(where);
      return isPlain || / \(at [^()]* of .*\)$/.test(words)
        ? words
        : `${words} (at ${place} of ${show(data)})`;
    };
    part.object(inInput ?? start, end, word, { expected });
  }
}

/** The key or index of the element at which reading a table or list failed. One value alone has neither. */
function stepTo(
  { offset, path }: Explanation,
  { findings }: Trace,
  isList: boolean,
): string | number | undefined {
  if (!isList) return findings.keys?.[offset];
  // A `dictionary` is read as the list of its keys and values in turn.
  const before = (findings.r.input as unknown[])[offset - 1];
  return typeof before === "string" && before === path[0] ? before : offset;
}

/** A part of the value starts at `pos`. Only readers say so whose value an extern or a codec takes apart. */
export function begin(trace: Trace, pos: number, ...steps: Path): void {
  trace.findings.search?.see(pos, trace.to(...steps));
}

/** Reads again, to see where the part of the value at `path` starts, or the nearest part around that. */
function startOf(path: Path, read: Read, outer: Reader, pos: number): number {
  const r = {
    ...outer,
    budget: { ...outer.budget, revisited: 0, emptyItems: 0 },
    frontier: -1,
    memos: undefined,
    inner: undefined,
  };
  const trace = startTrace(r);
  let start = pos;
  let depth = 0;
  const { findings } = trace;
  const elsewhere = new Trace(findings, undefined, () => [Number.NaN]);
  /** How many steps of `path` lead to each part on the way, where no bijection moves it. */
  const depths = new WeakMap([[trace, 0]]);
  findings.furthest = { ...findings.furthest, offset: Number.POSITIVE_INFINITY };
  findings.search = {
    path,
    elsewhere,
    part(around, steps) {
      const taken = around === elsewhere ? Number.NaN : depths.get(around);
      if (
        taken !== undefined &&
        (around === elsewhere || steps.some((step, index) => step !== path[taken + index]))
      )
        return elsewhere;
      const part = new Trace(findings, around, steps);
      if (taken !== undefined) depths.set(part, taken + steps.length);
      return part;
    },
    see(partStart, part) {
      if (part === elsewhere) return;
      const here = pathOf(part);
      if (here.length < depth || here.some((step, index) => step !== path[index])) return;
      if (here.length > pathOf(part.outer).length) [start, depth] = [partStart, here.length];
    },
    found(partStart) {
      [start, depth] = [partStart, Number.POSITIVE_INFINITY];
    },
  };
  read(r as Reader<never>, pos, trace);
  return start;
}

/** A table that was a row, whose errors name the header of their cell. */
export const row: Carrier = /* @__PURE__ */ Object.create(table);

/** `body via` a codec over a list or table. Its failure is placed at the element at fault. */
export function readPlaced<Value>(
  r: Reader,
  pos: number,
  body: Read,
  carrier: Carrier,
  read: Read<Value>,
  trace?: Trace,
): Value | Failure {
  const data = body(r as Reader<never>, pos, trace?.sealed());
  if (data === FAIL) return FAIL;
  const earlier = trace?.findings.objection;
  const value = readInner(r, pos, r.pos, carrier, read, data, trace);
  const objection = trace?.findings.objection;
  if (
    value !== FAIL ||
    objection === earlier ||
    !objection?.inside?.length ||
    !trace ||
    trace.findings.search
  )
    return value;
  const { inside, word } = objection;
  trace.findings.objection = {
    ...objection,
    inside: [],
    offset: startOf(inside, body, r, pos),
    word: carrier === row ? (where) => word(`${where} under the header ${show(inside[0])}`) : word,
  };
  return FAIL;
}

/** Lets a search for a part of a bijection's result go on in what `body` has given it. */
function searchThrough(trace: Trace, r: Reader, pos: number, body: Read, locate: (path: Path) => Path): void {
  const { search } = trace.findings;
  if (!search || trace === search.elsewhere) return;
  const here = pathOf(trace);
  if (here.some((step, index) => step !== search.path[index])) return;
  try {
    search.found(startOf(locate(search.path.slice(here.length)), body, r, pos));
  } catch {
    // The error that is being placed matters more than its place.
  }
}

/** `body via extern`. A refusal is placed at the part that the `path` of the extern's error names. */
export function readExtern<A, B>(
  r: Reader,
  pos: number,
  body: Read,
  extern: Extern<A, B>,
  trace?: Trace,
): B | Failure {
  const value = body(r as Reader<never>, pos, trace?.findings.search ? undefined : trace?.sealed());
  if (value === FAIL) return FAIL;
  const end = r.pos;
  if (trace) {
    r.budget.part = trace;
    if (extern.locate) searchThrough(trace, r, pos, body, (path) => extern.locate?.(value as A, path) ?? []);
  }
  const converted = applyExtern(extern, "to", value, r.budget) as B | Failure;
  return converted === FAIL ? refusedPart(r, pos, end, body, value, trace) : converted;
}

/** The same for a built-in bijection over the cells of a row. */
export function readCells<Value>(
  r: Reader,
  pos: number,
  body: Read,
  convert: (cells: unknown) => unknown,
  locate: ((path: Path) => Path) | undefined,
  trace?: Trace,
): Value | Failure {
  if (trace && locate) searchThrough(trace, r, pos, body, locate);
  const cells = body(r as Reader<never>, pos, trace?.findings.search ? undefined : trace?.sealed());
  if (cells === FAIL) return FAIL;
  const converted = convert(cells) as Value | Failure;
  return converted === FAIL ? refusedPart(r, pos, r.pos, body, cells, trace) : converted;
}

function refusedPart(
  r: Reader,
  pos: number,
  end: number,
  body: Read,
  value: unknown,
  trace?: Trace,
): Failure {
  if (!trace) return fail(r, end);
  const [reason, path] = [lastRejection(value), lastRejectionPath()];
  const isSought = path.length > 0 && !trace.findings.search;
  return invalid(r, isSought ? startOf(path, body, r, pos) : pos, end, reason, trace);
}
