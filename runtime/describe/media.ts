import { bytes, type Carrier, list, table, text, value } from "../carriers.ts";
import type { Budget } from "../options.ts";
import { FAIL, type Reader, reader } from "../read/reader.ts";
import { type Fields, setEntry } from "../values.ts";
import type { Writer } from "../write/writer.ts";
import type { MediumName } from "./outline.ts";

/** A stretch of output. Bits are a list of 0 and 1; a table is its keys and values in turn. */
export type Chunk = string | Uint8Array | unknown[];

/** How output over one carrier is cut from old input and put together. */
export interface Medium {
  readonly name: MediumName;
  /** The carrier of the writer that generated code needs. */
  readonly carrier: Carrier;
  slice(input: unknown, start: number, end: number): Chunk;
  join(chunks: readonly Chunk[]): Chunk;
  /** What generated code has written, up to `end`. */
  written(w: Writer, end: number): Chunk;
  /** Output as a reader holds it. */
  asInput(chunk: Chunk): unknown;
}

const itself = (chunk: Chunk): Chunk => chunk;

function joinBytes(chunks: readonly Chunk[]): Chunk {
  if (chunks.length === 1) return chunks[0] as Chunk;
  const joined = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let pos = 0;
  for (const chunk of chunks) {
    joined.set(chunk as Uint8Array, pos);
    pos += chunk.length;
  }
  return joined;
}

function joinItems(chunks: readonly Chunk[]): Chunk {
  const joined: unknown[] = [];
  for (const chunk of chunks) for (const item of chunk) joined.push(item);
  return joined;
}

const itemsOver = (name: MediumName, carrier: Carrier): Medium => ({
  name,
  carrier,
  slice: (input, start, end) => (input as unknown[]).slice(start, end),
  join: joinItems,
  written: (w, end) => w.items.slice(0, end),
  asInput: itself,
});

function bitsOver(name: "msb" | "lsb"): Medium {
  const shift = (pos: number): number => (name === "msb" ? 7 - (pos % 8) : pos % 8);
  const slice = (input: unknown, start: number, end: number): Chunk =>
    Array.from({ length: end - start }, (_, index) => {
      const pos = start + index;
      return (((input as Uint8Array)[Math.floor(pos / 8)] as number) >> shift(pos)) & 1;
    });
  return {
    name,
    carrier: bytes,
    slice,
    join: joinItems,
    written: (w, end) => slice(w.buffer, 0, end),
    asInput(bits) {
      const packed = new Uint8Array(Math.ceil(bits.length / 8));
      for (let pos = 0; pos < bits.length; pos++)
        (packed[Math.floor(pos / 8)] as number) |= (bits[pos] as number) << shift(pos);
      return packed;
    },
  };
}

function toTable(chunk: Chunk): Fields {
  const entries: Fields = {};
  for (let pos = 0; pos < chunk.length; pos += 2) setEntry(entries, chunk[pos] as string, chunk[pos + 1]);
  return entries;
}

let media: Record<MediumName, Medium> | undefined;

export function mediumOf(name: MediumName): Medium {
  media ??= {
    text: {
      name: "text",
      carrier: text,
      slice: (input, start, end) => (input as string).slice(start, end),
      // Adding strings copies nothing until the whole is used.
      join: (chunks) => (chunks as string[]).reduce((joined, chunk) => joined + chunk, ""),
      written: (w, end) => text.close(w, 0, end),
      asInput: itself,
    },
    bytes: {
      name: "bytes",
      carrier: bytes,
      slice: (input, start, end) => (input as Uint8Array).subarray(start, end),
      join: joinBytes,
      written: (w, end) => bytes.close(w, 0, end),
      asInput: itself,
    },
    list: itemsOver("list", list),
    value: itemsOver("value", value),
    table: { ...itemsOver("table", table), asInput: toTable },
    msb: bitsOver("msb"),
    lsb: bitsOver("lsb"),
  };
  return media[name];
}

export const isSequence = ({ name }: Medium): boolean => name === "text" || name === "bytes";

/** A reader of output that was just written. */
export function readerOf(medium: Medium, chunk: Chunk, budget: Budget): Reader {
  const input = medium.asInput(chunk);
  const view =
    input instanceof Uint8Array ? new DataView(input.buffer, input.byteOffset, input.length) : undefined;
  return reader(input, medium.name === "table" ? Number.POSITIVE_INFINITY : chunk.length, budget, view);
}

/** The output of a whole input as its carrier's data, or `FAIL`. */
export function dataOf(medium: Medium, chunk: Chunk): unknown {
  if (medium.name === "value") return chunk.length === 1 ? chunk[0] : FAIL;
  return medium.asInput(chunk);
}

export const zerosOf = ({ name }: Medium, length: number): Chunk =>
  name === "bytes"
    ? new Uint8Array(length)
    : name === "text"
      ? "\0".repeat(length)
      : new Array(length).fill(0);
