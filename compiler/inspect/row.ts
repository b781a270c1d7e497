// The tree of an inspection. A file may have millions of rows, so each is made when it is asked for.
import type { Span } from "../core/span.ts";
import { type Extent, KIND_MASK } from "./rows.ts";

export type Name = string | number;

export interface Rows {
  readonly length: number;
  at(index: number): Row | undefined;
}

export interface RowFacts extends Extent {
  readonly flags: number;
  readonly name: Name;
  readonly value: unknown;
  /** Where the grammar has this field or item, and in which rule. */
  readonly source: Span | undefined;
  readonly rule: string;
}

export class Row implements RowFacts {
  readonly flags: number;
  readonly name: Name;
  readonly value: unknown;
  readonly start: number;
  readonly end: number;
  readonly source: Span | undefined;
  readonly rule: string;
  #inside: Rows | (() => Rows);

  constructor(facts: RowFacts, inside: Rows | (() => Rows) = []) {
    this.flags = facts.flags;
    this.name = facts.name;
    this.value = facts.value;
    this.start = facts.start;
    this.end = facts.end;
    this.source = facts.source;
    this.rule = facts.rule;
    this.#inside = inside;
  }

  get inside(): Rows {
    if (typeof this.#inside === "function") this.#inside = this.#inside();
    return this.#inside;
  }

  get count(): number {
    return this.inside.length;
  }

  child(index: number): Row {
    return this.inside.at(index) as Row;
  }

  with(changes: Partial<RowFacts>, inside: Rows | (() => Rows) = () => this.inside): Row {
    return new Row({ ...this, ...changes }, inside);
  }
}

export const kindOf = ({ flags }: RowFacts): number => flags & KIND_MASK;

/** More than a screen shows, and few enough that a walk through all of a list keeps next to nothing. */
const KEPT = 256;

export function lazyRows(length: number, make: (index: number) => Row): Rows {
  const made = new Map<number, Row>();
  return {
    length,
    at(index) {
      if (index < 0 || index >= length) return undefined;
      let row = made.get(index);
      if (row) return row;
      if (made.size === KEPT) made.clear();
      row = make(index);
      made.set(index, row);
      return row;
    },
  };
}

export function joinRows(lists: readonly Rows[]): Rows {
  const filled = lists.filter(({ length }) => length > 0);
  if (filled.length === 1) return filled[0] as Rows;
  if (filled.every((list) => Array.isArray(list))) return filled.flat() as Row[];
  return {
    length: filled.reduce((sum, { length }) => sum + length, 0),
    at(index) {
      let left = index;
      for (const list of filled) {
        if (left < list.length) return list.at(left);
        left -= list.length;
      }
      return undefined;
    },
  };
}

export const listOf = (rows: Rows): Row[] =>
  Array.from({ length: rows.length }, (_, at) => rows.at(at) as Row);

/** Rows that are no items stand at the ends of a list, where this many are looked at. */
const ENDS = 16;

/** All of a few rows, or those at the two ends of many. */
export function endsOf(rows: Rows, each = ENDS): Row[] {
  if (rows.length <= 2 * each) return listOf(rows);
  return Array.from(
    { length: 2 * each },
    (_, at) => rows.at(at < each ? at : rows.length - 2 * each + at) as Row,
  );
}

export function rowNamed(rows: Rows, name: Name): Row | undefined {
  const from = typeof name === "number" ? name : 0;
  const to = typeof name === "number" ? Math.min(rows.length, from + ENDS) : rows.length;
  for (let at = from; at < to; at++) if (rows.at(at)?.name === name) return rows.at(at);
  return undefined;
}

/** What `rows` span together, if any has a size. */
export function hullOf(rows: readonly Extent[]): Extent | undefined {
  const sized = rows.filter(({ start, end }) => start < end);
  if (sized.length === 0) return undefined;
  return {
    start: Math.min(...sized.map(({ start }) => start)),
    end: Math.max(...sized.map(({ end }) => end)),
  };
}
