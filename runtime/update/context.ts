import type { Leeway } from "../equal.ts";
import type { Budget } from "../options.ts";
import type { Scope } from "../plain/trace.ts";
import type { Chunk, Medium } from "./media.ts";
import type { Place } from "./nearest.ts";
import type { Outline } from "./outline.ts";
import type { Differences } from "./same.ts";
import type { Span } from "./spans.ts";
import type { Heap } from "./targets.ts";
import type { Token } from "./tokens.ts";

/** What a node writes, or `undefined` if it refuses the value. Only `format` says why. */
export type Output = Chunk | undefined;

/** One attempt at an update. */
export interface Revision {
  readonly budget: Budget;
  readonly differences: Differences;
  readonly leeway: Leeway;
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

/** The white space and comments around a list, which stand in the blocks that hold it. */
export interface Margin {
  before(): Token[];
  after(): Token[];
  /** Units of the list's own block stand on both sides, as brackets do. */
  readonly bracketed: boolean;
  /** The old input that the list has written for, if that is more than its own. */
  claim: { readonly start: number; readonly end: number } | undefined;
}

/** The old blocks around the place of writing that hold a list, innermost first. */
export interface Model {
  readonly span: Span;
  readonly outer: Model | undefined;
}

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
  readonly margin: Margin | undefined;
  readonly models: Model | undefined;
  /** The parts of an old alternative that are left for the one that is written in its place. */
  readonly donors: Span[] | undefined;
  /** How many rules are on the call stack. */
  readonly depth: number;
  /** That of the line that is being written. */
  readonly indent: () => string;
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
