import { type Budget, countEmptyItem, overrun } from "../options.ts";
import type { Finder } from "./finder.ts";
import type { Memory } from "./recursion.ts";
import type { Trace } from "./trace.ts";

/** What a read gives in place of a value when it does not match. */
export const FAIL: unique symbol = /* @__PURE__ */ Symbol();
export type Failure = typeof FAIL;

/** Reads at `pos`. It gives a value and leaves the end in `r.pos`, or gives `FAIL`. */
export type Read<Value = unknown> = (r: Reader<never>, pos: number, trace?: Trace) => Value | Failure;

/** Matches at `pos` without building a value. It gives the end, or -1. */
export type Skip = (r: Reader<never>, pos: number, trace?: Trace) => number;

/** A stretch of an input, in which offsets count. */
export interface Space {
  readonly input: string | Uint8Array;
  readonly start: number;
  readonly length: number;
  /** The reader whose window it is, and the end of the furthest target of `at` in it. */
  readonly reader?: Reader;
  reached?: number;
}

export interface Reader<Input = unknown> {
  input: Input;
  /** Over bytes, a view of `input`, once `viewOf` has made it. */
  view: DataView;
  /** The window that is being read. */
  start: number;
  limit: number;
  pos: number;
  /** The furthest position at which anything failed; `limit`, if for want of input. */
  far: number;
  /** The start of the furthest thing that `limit` has cut short. */
  short: number;
  /** The end of the furthest target of `at` in this window. */
  reached: number;
  /** How many entries of a table were found so far. */
  found: number;
  /** The furthest start of a nested rule: only up to here can one be read twice. */
  frontier: number;
  /** The items of inner lists, up to `top`, until each list's length is known. */
  readonly stack: unknown[];
  top: number;
  memos?: Map<unknown, Memory> | undefined;
  /** The readers that were opened on parts of this input, where one may be opened again. */
  inner?: Map<unknown, [carrier: unknown, data: unknown, r: Reader][]> | undefined;
  /** The window as a value, once a rule has named it. */
  space?: Space | undefined;
  /** What the last `at` has read. */
  target?: Space;
  finder: Finder | undefined;
  /** A hint that the next text is a key, and so likely to have stood before. */
  isAtKey: boolean;
  budget: Budget;
}

export function reader<Input>(input: Input, limit: number, budget: Budget, view?: DataView): Reader<Input> {
  return {
    input,
    view: view as DataView,
    start: 0,
    limit,
    pos: 0,
    far: 0,
    short: -1,
    reached: 0,
    found: 0,
    frontier: -1,
    stack: [],
    top: 0,
    finder: undefined,
    isAtKey: false,
    budget,
  };
}

export function fail(r: Reader, pos: number): typeof FAIL {
  if (pos > r.far) r.far = pos;
  return FAIL;
}

/** Notes a failure at `pos`, and gives `start`, from which reading goes on. */
export function retreat(r: Reader, pos: number, start: number): number {
  if (pos > r.far) r.far = pos;
  return start;
}

/** Moves items from the stack into `list`, which was made with their number. */
export function popInto<Item>(list: Item[], { stack, top }: Reader): Item[] {
  for (let index = 0; index < list.length; index++) list[index] = stack[top + index] as Item;
  return list;
}

/** Accounts for input that is read once more, so that a small one cannot be multiplied without end. */
export function spend(r: Reader, pos: number, amount: number, what: string, trace?: Trace): void {
  const { budget } = r;
  budget.longest = Math.max(budget.longest ?? 0, (r.input as string).length ?? 0);
  const limit = budget.options?.maxRevisited ?? 2 * budget.longest + 1e6;
  budget.revisited = (budget.revisited ?? 0) + amount;
  if (budget.revisited <= limit) return;
  r.far = pos;
  budget.part = trace;
  overrun(what, limit, "maxRevisited");
}

/** Accounts for a target of `at`. */
export function revisit(r: Reader, start: number, end: number, trace?: Trace): void {
  if (end > r.reached) r.reached = end;
  spend(r, start, end - start + 1, "the data reached through offsets", trace);
}

/** Counts an item that took no input, so that an error for one too many has its place. */
export function countEmptyAt(r: Reader, pos: number, trace?: Trace): void {
  if (pos > r.far) r.far = pos;
  if (trace) r.budget.part = trace;
  countEmptyItem(r.budget);
}

export { nested, recall } from "./recursion.ts";

export function isCount(value: unknown): boolean {
  return Number.isInteger(value) && (value as number) >= 0;
}
