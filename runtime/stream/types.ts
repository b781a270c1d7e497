import type { Limits, ParseOptions } from "../options.ts";

export interface ParseStreamOptions extends ParseOptions {
  /** The most input that the header or one item may take, in bytes or UTF-16 units. Default: 64 Mi. */
  maxItemSize?: number | undefined;
}

export interface FormatStreamOptions extends Limits {
  /** The number of items, for a grammar that writes it before them. Default: what the list tells. */
  count?: number | undefined;
  /** The most bytes that the header or one item may take. Default: 64 Mi. */
  maxItemSize?: number | undefined;
}

/** The part of a web `ReadableStream` that is needed where it is not async iterable. */
export interface Readable<Chunk> {
  getReader(): {
    read(): Promise<{ done: boolean; value?: Chunk | undefined }>;
    cancel(): Promise<void>;
    releaseLock(): void;
  };
}

/** An array or any other iterable, an async iterable such as a Node stream, or a web stream. */
export type Sequence<Item> = Iterable<Item> | AsyncIterable<Item> | Readable<Item>;

/** Input in chunks, a `Blob` or `File`, or a single chunk. */
export type StreamSource<Chunk> = Sequence<Chunk> | { stream(): Readable<Uint8Array> } | Chunk;

/** The items of a list, as they are read. They can be taken only once. */
export interface ItemStream<Item> extends AsyncIterable<Item> {
  /** The number of items, if the input gives it before them. */
  readonly count: number | undefined;
  /** The same items in arrays of those that are ready, which is quicker. */
  batches(): AsyncIterable<Item[]>;
  /** Releases the source without reading on, as leaving a loop does. */
  cancel(): Promise<void>;
}

/** `ReadableStream<Uint8Array>`, in whichever library declares it. */
type WebStream = typeof globalThis extends { Blob: { prototype: { stream(): infer Stream } } }
  ? Stream
  : unknown;

/** Output, written as it is asked for. It can be taken only once. */
export interface ChunkStream<Chunk> extends AsyncIterable<Chunk> {
  /** The same as a web stream of bytes, with text in UTF-8. */
  toReadableStream(): WebStream;
}

type Below<Path, Key> = Path extends [infer Step, ...infer Rest]
  ? Step extends `${Key & (string | number)}`
    ? Rest
    : never
  : never;

type WithList<Value, Path, Way> = [Path] extends [never]
  ? Value
  : Value extends object
    ? [[], Value] extends [Path, readonly (infer Item)[]]
      ? Way extends "read"
        ? ItemStream<Item>
        : Sequence<Item> | { batches(): AsyncIterable<readonly Item[]> }
      : { [Key in keyof Value]: WithList<Value[Key], Below<Path, Key>, Way> }
    : Value;

/** The methods of a codec whose value ends in a list, which stands at `Path`. */
export interface Streams<Value, Path, Input, Output> {
  /** Reads up to the list, and gives the value with the items still to come. Both throw `ParseError`. */
  parseStream(
    source: StreamSource<Input>,
    options?: ParseStreamOptions,
  ): Promise<WithList<Value, Path, "read">>;
  /** Writes a value whose list may be any sequence. Taking the chunks throws `FormatError`. */
  formatStream(value: WithList<Value, Path, "write">, options?: FormatStreamOptions): ChunkStream<Output>;
}

export type TextStreams<Value, Path> = Streams<
  Value,
  Path,
  string | ArrayBufferLike | ArrayBufferView,
  string
>;

export type ByteStreams<Value, Path> = Streams<
  Value,
  Path,
  ArrayBufferLike | ArrayBufferView,
  Uint8Array<ArrayBuffer>
>;
