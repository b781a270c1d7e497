import type { Carrier } from "../carriers.ts";
import type { Path } from "../errors.ts";
import type { Budget } from "../options.ts";
import type { Parser } from "../read/parse.ts";
import type { Reader, Skip } from "../read/reader.ts";
import type { Guesses } from "./guesses.ts";
import type { Layout } from "./layout.ts";
import type { Refusal } from "./refusal.ts";
import type { Search } from "./search.ts";
import type { OpenSpace } from "./spaces.ts";

/** Writes `value` at `pos`. It gives the end, or -1 and leaves the reason in the job. */
export type Write = (w: Writer, pos: number, value: unknown) => number;

/** One attempt to write a value, across all carriers. */
export interface Job {
  readonly budget: Budget;
  refusal: Refusal | undefined;
  /** Something was written that only a second reading of the whole can vouch for. */
  doubt: boolean;
  /** Something was misread, or refused for what an alternative made of it, so another one may do. */
  mayRetry?: true;
  /** Finds the part of the value at the first check that failed. */
  culprit?: ((parser: Parser, output: unknown, known: Path) => Path) | undefined;
  /** The recursive rules that are being written, with their values in turn. */
  active?: unknown[];
  /** What recursive rules have refused, so that no other alternative asks again. */
  refused?: Map<Write, Map<unknown, Refusal>> | undefined;
  /** What was thrown within a recursive rule. It is kept only under `recursive`, which sets this to `false`. */
  thrown: { readonly error: unknown } | false | undefined;
  /** A reader for trying a string against a codec. */
  scratch?: Reader;
  search: Search | undefined;
  /** This writing only finds out how lines must be broken; and so did some within it. */
  isSketch?: boolean;
  hasSketches?: boolean;
  guesses?: Guesses | undefined;
}

interface DataBuffer {
  buffer: Uint8Array;
  view: DataView;
}

export interface Writer extends DataBuffer {
  /** The buffer that it started with, and the larger one that it has now. */
  readonly own: DataBuffer;
  grown: DataBuffer | undefined;
  readonly carrier: Carrier;
  readonly job: Job;
  capacity: number;
  /** The output of a list or a table. */
  readonly items: unknown[];
  /** Where the window that is being written starts. */
  start: number;
  /** Checks that wait for what follows, as position, outcome and probe in turn. */
  readonly checks: (number | Skip)[];
  /** The size of all windows whose checks were run. */
  rechecked: number;
  layout: Layout | undefined;
  /** All that was written, if it is text that the last checks had to decode. */
  text?: unknown;
  space?: OpenSpace | undefined;
  marks?: number[] | undefined;
}

export function job(budget: Budget, search?: Search): Job {
  return { budget, refusal: undefined, doubt: false, thrown: undefined, search };
}

// Buffers are used again, as making one costs more than filling it. The collector may take a large one.
const SMALL = 1 << 14;
/** V8 throws away the code that it has optimised before any buffer grew, so the first ones grow early. */
const FIRST = 256;
const spares: DataBuffer[] = [];
let large: WeakRef<DataBuffer> | undefined;

function dataBuffer(size: number): DataBuffer {
  const buffer = new Uint8Array(size);
  return { buffer, view: new DataView(buffer.buffer) };
}

export function writer(carrier: Carrier, job: Job): Writer {
  const own = spares.pop() ?? dataBuffer(FIRST);
  const { buffer, view } = own;
  return {
    buffer,
    view,
    own,
    grown: undefined,
    carrier,
    job,
    capacity: buffer.length,
    items: [],
    start: 0,
    checks: [],
    rechecked: 0,
    layout: undefined,
  };
}

export function release({ own, grown }: Writer): void {
  if (spares.length < 16) spares.push(own);
  if (grown) large = new WeakRef(grown);
}

export const MOST_OUTPUT = 2e9;
export const TOO_MUCH_OUTPUT = "the output is over 2 GB";

/** Makes room up to `end`. The new room may hold anything. */
export function grow(w: Writer, end: number): void {
  if (end > MOST_OUTPUT) throw new Error(TOO_MUCH_OUTPUT);
  const size = Math.max(end, 2 * w.capacity);
  let next = size > SMALL ? large?.deref() : undefined;
  if (next) large = undefined;
  if (!next || next.buffer.length < end) next = dataBuffer(size);
  next.buffer.set(w.buffer);
  Object.assign(w, next, { [size > SMALL ? "grown" : "own"]: next, capacity: next.buffer.length });
}

export function reserve(w: Writer, end: number): void {
  if (end > w.capacity) grow(w, end);
}

export function putByte(w: Writer, pos: number, byte: number): number {
  if (pos >= w.capacity) grow(w, pos + 1);
  w.buffer[pos] = byte;
  return pos + 1;
}

export const byteAt = (w: Writer, pos: number): number => w.buffer[pos] as number;

export function putBytes(w: Writer, pos: number, bytes: Uint8Array): number {
  const end = pos + bytes.length;
  if (end > w.capacity) grow(w, end);
  const { buffer } = w;
  if (bytes.length > 16) buffer.set(bytes, pos);
  else for (let index = 0; index < bytes.length; index++) buffer[pos + index] = bytes[index] as number;
  return end;
}

/** For text that is known to be ASCII. */
export function putAscii(w: Writer, pos: number, text: string): number {
  const end = pos + text.length;
  if (end > w.capacity) grow(w, end);
  const { buffer } = w;
  for (let index = 0; index < text.length; index++) buffer[pos + index] = text.charCodeAt(index);
  return end;
}

export function putZeros(w: Writer, pos: number, size: number): number {
  if (pos + size > w.capacity) grow(w, pos + size);
  w.buffer.fill(0, pos, pos + size);
  return pos + size;
}
