import { type Chunk, isSequence, type Medium } from "../describe/media.ts";
import type { Outline, Scope } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import type { Leeway } from "../equal.ts";
import type { Budget } from "../options.ts";
import type { joinAnyOrder } from "./any-order.ts";
import type { writeChain } from "./chain.ts";
import type { DerivedUpdater } from "./derived.ts";
import type { TextLayout } from "./layout.ts";
import type { brokenLines } from "./lines.ts";
import type { BlockMargin } from "./margins.ts";
import type { Heap } from "./rooms.ts";
import type { Differences } from "./same.ts";
import type { SpaceUpdater } from "./spaces.ts";

/** What a node writes, or `undefined` if it refuses the value. Only `format` says why. */
export type Output = Chunk | undefined;

/** The parts of the engine that only some grammars need. */
export interface Engine {
  readonly derived?: DerivedUpdater | undefined;
  readonly lines?: typeof brokenLines | undefined;
  readonly anyOrder?: typeof joinAnyOrder | undefined;
  readonly chains?: typeof writeChain | undefined;
  readonly spaces?: SpaceUpdater | undefined;
}

/** One attempt at an update. */
export interface Revision extends Engine {
  readonly budget: Budget;
  readonly differences: Differences;
  readonly leeway: Leeway;
  readonly layout: TextLayout | undefined;
  /** Nothing that may hold comments is written afresh. */
  readonly strict: boolean;
  /** How many more times a part that does not read back may be written in a plainer way. */
  retries: number;
  /** The rules that are being written afresh, with their values in turn. */
  readonly active: unknown[];
  /** What was written for a list item or by a rule, so that no second attempt repeats the work. */
  readonly done: Map<Span | Outline, Map<unknown, Output>>;
  /** The same for the rules that lie too deep for one call stack. */
  readonly postponed: Map<Span, { value: unknown; output: Output }[]>;
}

/** Where in the old input new text is being written, and the nearest spans that were found from there. */
export interface Place {
  readonly root: Span;
  readonly pos: number;
  readonly found: Map<unknown, Span | undefined>;
}

export const placeIn = (root: Span | undefined): Place | undefined =>
  root && isSequence(root.source.medium) ? { root, pos: root.start, found: new Map() } : undefined;

export const placeAt = ({ place }: Context, pos: number): Place | undefined =>
  place && { root: place.root, pos, found: new Map() };

export interface Context {
  readonly revision: Revision;
  readonly medium: Medium;
  readonly scope: Scope;
  /** From the start of the window. */
  readonly pos: number;
  readonly heap: Heap | undefined;
  readonly lineEnd: string;
  /** The old span is a neighbour's: only its layout is wanted. */
  readonly imitating: boolean;
  /** Lists keep each item as it is, and do not sort out whose the comments between them are. */
  readonly plain: boolean;
  /** What ended the input no longer does, so a line end that was left out is needed. */
  readonly continued: boolean;
  /** Items that have moved are indented as those in their new place. */
  readonly reindents?: boolean;
  /** Absent where new text is written as `format` writes it. */
  readonly place?: Place | undefined;
  readonly margin: BlockMargin | undefined;
  /** The parts of an old alternative that are left for the one that is written in its place. */
  readonly donors: Span[] | undefined;
  /** How many rules are on the call stack. */
  readonly depth: number;
  /** That of the line that is being written. */
  readonly indent: () => string;
  /** What stands on that line so far, behind its indentation. */
  readonly line: () => string;
}

/** The result of `compute`, the first time that it is asked for `subject` and `value`. */
export function remembered(
  { revision }: Context,
  subject: Span | Outline,
  value: unknown,
  compute: () => Output,
): Output {
  const known = revision.done.get(subject) ?? new Map<unknown, Output>();
  revision.done.set(subject, known);
  if (!known.has(value)) known.set(value, compute());
  return known.get(value);
}

/** Gives a function that undoes what an attempt has left in the context. */
export function checkpoint({ heap, margin }: Context): () => void {
  const count = heap?.targets.length ?? 0;
  return () => {
    if (heap) heap.targets.length = count;
    if (margin) margin.claim = undefined;
  };
}

/** A formula may meet a value that is invalid, or not known yet. */
export function tentatively<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch {
    return undefined;
  }
}
