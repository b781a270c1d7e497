import type { Carrier } from "../carriers.ts";
import type { Leeway } from "../equal.ts";
import type { ParseError, Path } from "../errors.ts";
import type { Budget } from "../options.ts";
import type { Reader } from "../read/reader.ts";
import type { Reread } from "../write/format.ts";
import type { Write, Writer } from "../write/writer.ts";
import type { Cursor } from "./cursor.ts";
import type { Stretch } from "./explain.ts";
import type { Input } from "./input.ts";

export type Data = string | Uint8Array;

/** What generated code tells of a rule that streams: a head, a list, and a tail without a value. */
export interface StreamFacts {
  readonly carrier: Carrier;
  /** Where the list may stand in the value. */
  readonly paths: readonly Path[];
  readonly write: (w: Writer, pos: number, value: unknown, slot: ListSlot) => number;
  readonly needsCount?: true;
  readonly needsFirstItem?: true;
  /** Absent if the output is proved to read back. */
  readonly reread?: Reread;
}

export interface StreamRule extends StreamFacts {
  /** How far a reader may look beyond the furthest position that it reports. */
  readonly lookAhead: number;
  readonly reading: Reading;
}

export interface Reading {
  /** Reads the head with a reader from `afresh`. The cursor shares nothing with a value that a caller may change. */
  open(r: Reader<never>): Cursor | undefined;
  /** The value of a head that opens, in which `standIn` takes the place of the list. */
  valueOf(r: Reader<never>, standIn: unknown): unknown;
  explain(stuck: Stuck): ParseError;
}

/** A reading that has failed for good at `pos`, or in its head. */
export interface Stuck {
  readonly input: Input;
  readonly head: Stretch | undefined;
  readonly cursor: Cursor | undefined;
  /** The start of the last good item, and the state that it saw. */
  readonly previous: { readonly pos: number; readonly state: unknown } | undefined;
  readonly pos: number;
  readonly isEnded: boolean;
  readonly budget: Budget;
}

/** The state of `manyThrough` after its last item. */
export const ENDED: unique symbol = /* @__PURE__ */ Symbol();

/** How the items of a list are written, given the header. */
export interface ListWriter {
  readonly item: Write;
  readonly separator?: Write;
  readonly stop?: Write;
  readonly min?: 1;
  readonly count?: () => unknown;
  /** The list is a `manyThrough`. */
  readonly until?: true;
  /** For an item that is read back. */
  readonly leeway?: Leeway;
  readonly needsCount?: true;
}

/** Takes the place of the items while the rest of a value is written. */
export interface ListSlot {
  /** Whether the tail is wanted too. */
  readonly isClosing: boolean;
  /** That of `manyAfter` for the next item, or `ENDED`. */
  state: unknown;
  open(w: Writer, pos: number, list: unknown, writer: ListWriter): void;
}

/** Streams are read and written in pieces of about this size, which bounds a batch. */
export const PIECE = 1 << 16;

/** An item up to this size is cheap enough to try in full after every chunk. */
export const SMALL = 1 << 10;

export const MAX_ITEM_SIZE = 1 << 26;

export const tooLarge = (limit: number): string =>
  `the size of one item goes beyond the limit of ${limit} (option maxItemSize)`;

export function joinBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

export const join = (first: Data, second: Data): Data =>
  typeof first === "string" ? first + second : joinBytes(first, second as Uint8Array);

/** Gives `list` a length without any memory for items, for expressions that ask no more of it. */
export function withLength(list: unknown[], length: number): unknown[] {
  if (length > list.length) list[length - 1] = undefined;
  return list;
}
