import { FAIL, type Reader, reader } from "../read/reader.ts";
import type { Chunk, Medium } from "./media.ts";
import type { Outline, Scope, ScopedRead } from "./outline.ts";

/** One window of old input. Its reader is used by all spans in it. */
export interface Source {
  readonly medium: Medium;
  readonly r: Reader;
  /** The large rules that were taken apart, by position, so that alternatives share that work. */
  readonly traced: Map<Outline, Map<number, Span | undefined>>;
}

/** What one node has read. */
export interface Span {
  readonly node: Outline;
  readonly source: Source;
  /** The variables around it. */
  readonly scope: Scope;
  readonly start: number;
  readonly end: number;
  readonly value: unknown;
  /** Absent until the span is opened. */
  parts: readonly Span[] | undefined;
  /** Of a choice or match: which part it took. */
  taken: number;
  items: Items | undefined;
  /** Of `anyOrder`, in the order of the input. */
  pieces?: readonly Piece[] | undefined;
}

/** One item of a block, or one item of a scattered repetition, with the separator before it. */
export interface Piece {
  readonly index: number;
  readonly span: Span;
  readonly separator: Span | undefined;
}

/** The items of a repetition or the links of a chain. Lists are long, so spans are made on demand. */
export interface Items {
  readonly values: unknown[];
  readonly starts: number[];
  readonly ends: number[];
  readonly spans: Map<number, Span>;
  /** Where the repetition has a state. */
  readonly scopes: Scope[];
}

export const sourceOf = (medium: Medium, r: Reader): Source => ({ medium, r, traced: new Map() });

/** A window of the same input, with a reader of its own. */
export function narrowed(outer: Source, start: number, limit: number, medium = outer.medium): Source {
  const r = reader(outer.r.input, limit, outer.r.budget, outer.r.view);
  r.start = start;
  return sourceOf(medium, r);
}

export function spanOf(
  node: Outline,
  source: Source,
  scope: Scope,
  start: number,
  end: number,
  value: unknown,
  parts?: readonly Span[],
): Span {
  return { node, source, scope, start, end, value, parts, taken: 0, items: undefined };
}

/** Runs generated code as if nothing had been read before. */
export function readAfresh(r: Reader, read: ScopedRead, pos: number, s: Scope): unknown {
  r.frontier = -1;
  // A reader that got fields which others lack would slow the generated code down.
  if (r.memos) r.memos = undefined;
  if (r.inner) r.inner = undefined;
  r.budget.depth = r.budget.emptyItems = r.budget.revisited = 0;
  return read(r as Reader<never>, pos, s);
}

/** What `peek` gives for something that may be larger than this. */
export const LARGE: unique symbol = /* @__PURE__ */ Symbol();
export const SMALL = 1 << 11;
/** How far a node that is not `farSighted` may look without moving on, as a literal that fails does. */
export const SIGHT = 1 << 8;

/**
 * Reads something small. A large thing is better taken apart at once: else each level above a change
 * would read it again.
 */
export function peek(r: Reader, node: Outline, pos: number, s: Scope): unknown {
  const { limit } = r;
  const read = node.read as ScopedRead;
  if (limit - pos <= SMALL) return readAfresh(r, read, pos, s);
  if (node.farSighted) return LARGE;
  r.limit = pos + SMALL;
  r.far = 0;
  const value = readAfresh(r, read, pos, s);
  const reach = Math.max(r.far, value === FAIL ? 0 : r.pos);
  r.limit = limit;
  return reach < pos + SMALL - SIGHT ? value : LARGE;
}

export const oldOutput = ({ medium, r }: Source, start: number, end: number): Chunk =>
  medium.slice(r.input, start, end);

/** The spans below one that is open. */
export const spansBelow = ({ parts = [], items }: Span): Span[] => [
  ...(items?.spans.values() ?? []),
  ...parts,
];
