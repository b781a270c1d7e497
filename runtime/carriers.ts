import { decodeText, locateInText, toBytes } from "./decode.ts";
import { show } from "./errors.ts";
import { type Budget, budgetOf, type ParseOptions } from "./options.ts";
import { FAIL, type Reader, reader } from "./read/reader.ts";
import { decodeWritten } from "./strings.ts";
import { type Fields, isRecord, setEntry } from "./values.ts";
import { protest } from "./write/refusal.ts";
import type { Writer } from "./write/writer.ts";

/** What a codec reads and writes. */
export interface Carrier<Data = unknown> {
  /** For "expected …". */
  readonly name: string;
  /** Whether its writer holds bytes rather than items. Text is written as UTF-8. */
  readonly buffered?: true;
  /** A table is read in any order, and need not be used up. */
  readonly unordered?: true;
  /** Only on text that must be UTF-8: the same carrier without that demand. */
  readonly lenient?: Carrier<Data>;
  /** As a bijection, it may be given the same data again, and then goes on with the same reader. */
  readonly remembers?: true;
  /** A reader of `data`, if it is of this carrier. */
  open(data: unknown, budget: Budget): Reader | undefined;
  /** The same for a caller's input, where more kinds are taken. */
  accept?(input: unknown, budget: Budget, options?: ParseOptions): Reader | undefined;
  /** The same without a look at its class, for generated readers only, which slice it by `bytesOf`. */
  openAsItIs?(input: unknown, options?: ParseOptions): Reader | undefined;
  /** What was written from `start` to `end`. */
  close(w: Writer, start: number, end: number): Data;
  /** The same without a copy, for a look at it before anything more is written. */
  lend?(w: Writer, start: number, end: number): Data;
  /** The output for a caller, so that `accept` gives `data` back. */
  deliver?(data: Data): Data;
  /** How a message names `offset`; or what stands there, up to `end` or enough to tell it from the `expected`. */
  locate?(
    r: Reader<never>,
    offset: number,
    expected?: string[],
    end?: number,
  ): { place: string; found: string; line?: number; column?: number };
}

const openText = (data: unknown, budget: Budget): Reader | undefined =>
  typeof data === "string" ? reader(data, data.length, budget) : undefined;

const closeText = (w: Writer, start: number, end: number): string =>
  decodeWritten(w.buffer.subarray(start, end));

const locateText = ({ input }: Reader<string>, offset: number, expected?: string[], end = 0) => ({
  // Counting lines takes a while, and whoever asks what was found does not need it.
  ...locateInText(input, expected ? 0 : offset),
  found: show(end > offset ? input.slice(offset, end) : [...input.slice(offset, offset + 2)][0]),
});

/** A byte-order mark is no part of the text, so text that starts with U+FEFF is written behind one. */
export const text: Carrier<string> = {
  name: "a string",
  buffered: true,
  open: openText,
  accept(input, budget, options) {
    const bytes = typeof input !== "string" && toBytes(input);
    const r = openText(bytes ? decodeText(bytes, options?.encoding) : input, budget);
    if (r && (input as string)[0] === "\ufeff") r.start = 1;
    return r;
  },
  close: closeText,
  deliver: (data) => (data[0] === "\ufeff" ? `\ufeff${data}` : data),
  locate: locateText,
};

/** Text for a grammar that reads the byte-order mark itself. */
export const markedText: Carrier<string> = {
  name: "a string",
  buffered: true,
  open: openText,
  accept(input, budget, options) {
    const bytes = toBytes(input);
    return openText(bytes ? decodeText(bytes, options?.encoding, true) : input, budget);
  },
  close: closeText,
  locate: locateText,
};

function openBytes(data: unknown, budget: Budget): Reader | undefined {
  const input = toBytes(data);
  return input && reader(input, input.length, budget);
}

export const bytes: Carrier<Uint8Array> = {
  name: "bytes",
  buffered: true,
  open: openBytes,
  // A new view of a `Buffer` costs more than reading a small message does.
  openAsItIs: (input, options) =>
    input instanceof Uint8Array && input.length > 0
      ? reader(input, input.length, budgetOf(options))
      : undefined,
  close: (w, start, end) => w.buffer.slice(start, end),
  lend: (w, start, end) => w.buffer.subarray(start, end),
  locate: ({ input }: Reader<Uint8Array>, offset) => ({
    place: `offset ${offset}`,
    found: `0x${input[offset]?.toString(16).padStart(2, "0")}`,
  }),
};

export const list: Carrier<unknown[]> = {
  name: "a list",
  open: (data, budget) => (Array.isArray(data) ? reader(data, data.length, budget) : undefined),
  close: (w, start, end) => w.items.slice(start, end),
  locate: ({ input }: Reader<unknown[]>, offset) => ({ place: `item ${offset}`, found: show(input[offset]) }),
};

/** One element of a list or table, read as a list of one. */
export const value: Carrier = {
  name: "a value",
  open: (data, budget) => reader([data], 1, budget),
  close(w, start, end) {
    if (end === start + 1) return w.items[start];
    protest(w, "the rule must write exactly one element here");
    return FAIL;
  },
  locate: ({ input }: Reader<unknown[]>) => ({ place: "", found: show(input[0]) }),
};

/** A table's writer holds keys and values in turn. */
export const table: Carrier<Fields> = {
  name: "a table",
  unordered: true,
  open: (data, budget) => (isRecord(data) ? reader(data, Number.POSITIVE_INFINITY, budget) : undefined),
  close(w, start, end) {
    const entries: Fields = {};
    for (let pos = start; pos < end; pos += 2) setEntry(entries, w.items[pos] as string, w.items[pos + 1]);
    return entries;
  },
};

export function isUsedUp(carrier: Carrier, r: Reader): boolean {
  return carrier.unordered || r.pos === r.limit || r.reached === r.limit;
}
