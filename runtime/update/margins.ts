import type { Chunk } from "../describe/media.ts";
import type { BlockItem, Scope } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import type { Context, Output } from "./context.ts";
import type { Heap } from "./rooms.ts";

/** An item of a block while that is written. */
export interface Slot {
  readonly item: BlockItem;
  readonly old: Span | undefined;
  output: Output;
  /** What it was last written from. */
  inputs: unknown[] | undefined;
  targets: Heap["targets"];
  margin: BlockMargin | undefined;
}

/** The place of the item `index` in its block, from which the white space and comments around it can be found. */
export class BlockMargin {
  /** The old input that a list has written for, if that is more than its own. */
  claim: { readonly start: number; readonly end: number } | undefined = undefined;
  readonly slots: readonly Slot[];
  readonly index: number;
  readonly s: Scope;
  readonly c: Context;

  constructor(slots: readonly Slot[], index: number, s: Scope, c: Context) {
    this.slots = slots;
    this.index = index;
    this.s = s;
    this.c = c;
  }
}

/** The output of each slot, without what a list has written for it. */
export const cutClaimed = (
  slots: readonly Slot[],
  block: Span | undefined,
  c: Context,
): Chunk[] | undefined =>
  block && slots.some(({ margin }) => margin?.claim)
    ? c.revision.layout?.cut(slots, block, c)
    : slots.map(({ output }) => output as Chunk);
