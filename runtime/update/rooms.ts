// Windows and regions while they are updated.
import type { Chunk } from "../describe/media.ts";
import type { Span } from "../describe/spans.ts";
import type { Grid } from "../write/placing.ts";

export interface Target {
  readonly room: Room;
  /** How many targets of its room come before it. */
  readonly number: number;
  offset: number;
  /** Absent where the grammar gives the offset. */
  readonly grid: Grid | undefined;
  readonly old: Span | undefined;
  output: Chunk;
  /** How far it and the old targets before it have pushed those that follow. */
  shift: number;
  /** Where it has come to lie, or -1. */
  place: number;
}

/** The targets met so far, of all rooms that are open, and the window. */
export interface Heap {
  readonly targets: Target[];
  readonly room: Room | undefined;
}

/** What formulas get for a space. */
export class Room {
  /** The offsets that the previous round found, by old span or else by number. */
  planned: Map<Span | number, number> = new Map();
  /** Counts the rounds in which they were not those that had been used. */
  plans = 0;
  /** The room that it has turned out to be. */
  same: Room | undefined;
  /** Of a window: where its old data ends, without targets and trailers; and the size of each block's trailers. */
  oldEnd = 0;
  readonly trailers: Map<unknown, number> = new Map();
  /** Old targets within the other data, which no longer has them. */
  readonly lost: Set<Span | undefined> = new Set();
  /** Of a region, once it has been met. */
  region: { readonly old: Span | undefined; output: Chunk } | undefined;
  /** Of a field that serves as a space. */
  bytes: Uint8Array | undefined;
  size = 0;
  isMeasured = false;
  $isZeroed = false;
  $isAsked = false;
  $zeroed: unknown;

  /** No target of the heap before this one is its own. */
  readonly first: number;

  constructor(first = 0) {
    this.first = first;
  }

  get length(): number {
    const room = this.resolved();
    room.isMeasured = true;
    return room.size;
  }

  set length(size: number) {
    this.resolved().size = size;
  }

  /** Changes whenever what uses it must be written again. */
  get state(): string {
    const { plans, isMeasured, size, $isZeroed, lost } = this.resolved();
    return `${plans} ${isMeasured && size} ${$isZeroed} ${lost.size}`;
  }

  resolved(): Room {
    return this.same?.resolved() ?? this;
  }
}

/** For the value that a space had in the old input. */
export const roomsByOldValue: WeakMap<object, Room> = /* @__PURE__ */ new WeakMap();

export const offsetOf = ({ start, source }: Span): number => start - source.r.start;
