import type { Scope } from "../describe/outline.ts";
import type { Path } from "../errors.ts";
import { type Budget, countEmptyItem } from "../options.ts";
import { FAIL, type Reader, reader } from "../read/reader.ts";
import { ENDED } from "./rule.ts";

/** What a read gives in place of an item when the list has no more. */
export const OVER: unique symbol = /* @__PURE__ */ Symbol();

/** Limits hold for each item, as a stream may have no end. */
function renew(budget: Budget): void {
  budget.depth = 0;
  budget.emptyItems = 0;
  budget.revisited = 0;
}

/** A copy of `r` for a reading that must tell whether the end of the input had a say. */
export function afresh(r: Reader): Reader<never> {
  renew(r.budget);
  // Made as any reader is: one of another shape would slow the generated code down for good.
  const copy = reader(r.input as never, r.limit, r.budget, r.view);
  copy.start = r.start;
  copy.far = -1;
  return copy;
}

/** Whether more input could change what was just read from `afresh`. */
export const wasCut = (r: Reader): boolean => r.far >= r.limit;

export type ReadPart = (r: Reader<never>, pos: number, s: Scope) => unknown;

export interface Parts {
  readonly item: ReadPart;
  readonly separator?: ReadPart | undefined;
  readonly stop?: ReadPart | undefined;
}

/** What reading a head leaves behind. */
export interface List extends Parts {
  readonly scope: Scope;
  readonly count: number | undefined;
  readonly path: Path;
  readonly min?: 1 | undefined;
  readonly trailing?: true | undefined;
  readonly state?: readonly [initial: (s: Scope) => unknown, next: (s: Scope) => unknown] | undefined;
  readonly until?: ((s: Scope) => unknown) | undefined;
  /** One `step` with a reader from `afresh`. It gives `OVER` only once the tail has taken all that is left. */
  readExactly(cursor: Cursor, r: Reader<never>, pos: number, isFinal: boolean): unknown;
}

/** A place between two items of a list. */
export class Cursor {
  index = 0;
  /** That of `manyAfter` for the next item, or `ENDED`. */
  state: unknown;
  readonly list: List;
  private scope: Scope;

  constructor(list: List, state: unknown) {
    this.list = list;
    this.state = state;
    this.scope = list.state ? { $: list.scope, state } : list.scope;
  }

  /** That of the next item. */
  get path(): Path {
    return [...this.list.path, this.index];
  }

  /** A cursor before the item `index`, which sees `state`. */
  at(index: number, state: unknown): Cursor {
    const cursor = new Cursor(this.list, state);
    cursor.index = index;
    return cursor;
  }

  advance(previous: unknown): void {
    const { state, until, scope } = this.list;
    this.index++;
    if (!state && !until) return;
    const after = { $: scope, state: this.state, previous };
    this.state = until?.(after) ? ENDED : state?.[1](after);
    if (state) this.scope = { $: scope, state: this.state };
  }

  /** The next item, `OVER` or `FAIL`. It leaves in `r.far` how far that has looked, or a little more. */
  readQuickly(r: Reader<never>, pos: number): unknown {
    r.far = pos;
    renew(r.budget);
    const value = this.step(r, pos, this.list);
    if (value !== FAIL && r.pos > r.far) r.far = r.pos;
    return value;
  }

  /** With `isFinal`, no more input will come. */
  readExactly(r: Reader<never>, pos: number, isFinal: boolean): unknown {
    return this.list.readExactly(this, r, pos, isFinal);
  }

  step(r: Reader<never>, pos: number, { item, separator, stop }: Parts): unknown {
    const { index, scope, list } = this;
    const { count } = list;
    if (count !== undefined || list.until) {
      r.pos = pos;
      const value = index === count || this.state === ENDED ? OVER : item(r, pos, scope);
      if (value !== FAIL && value !== OVER && r.pos === pos) {
        r.budget.emptyItems = index;
        countEmptyItem(r.budget);
      }
      return value;
    }
    if (stop) {
      if (stop(r, pos, list.scope) !== FAIL) return OVER;
      const value = item(r, pos, scope);
      return r.pos === pos ? FAIL : value;
    }
    let start = pos;
    if (index > 0 && separator) {
      const isSeparated = separator(r, pos, list.scope) !== FAIL;
      start = isSeparated ? r.pos : pos;
      r.pos = start;
      if (!isSeparated) return OVER;
    }
    const value = item(r, start, scope);
    // Only the first of a separated list may be empty: any other would repeat for ever.
    if (value !== FAIL && (r.pos !== pos || (index === 0 && separator))) return value;
    r.pos = list.trailing ? start : pos;
    return index < (list.min ?? 0) ? FAIL : OVER;
  }
}

export const firstCursor = (list: List): Cursor => new Cursor(list, list.state?.[0](list.scope));
