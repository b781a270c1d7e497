import { ParseError, reasonOf } from "../errors.ts";
import { type Budget, budgetOf } from "../options.ts";
import { FAIL, type Reader } from "../read/reader.ts";
import { afresh, type Cursor, OVER, wasCut } from "./cursor.ts";
import { errorIn, type Stretch } from "./explain.ts";
import type { Input } from "./input.ts";
import { join, MAX_ITEM_SIZE, SMALL, type StreamRule, type Stuck, tooLarge } from "./rule.ts";
import type { ParseStreamOptions } from "./types.ts";

/** Why reading stopped. When `unsure`, a thorough attempt might get further without more input. */
export type Pause = "starved" | "unsure" | "done";

const LONGEST_QUOTE = 64;

/** Reads from `input` whatever no further input can change. */
export class ItemReader {
  /** No more will be added to the input. */
  isEnded = false;
  /** Absent until the head is read. */
  cursor: Cursor | undefined;
  value: unknown;
  private pos = 0;
  /** The head, and the item before the present one: an error may name what either expected. */
  private head: Stretch | undefined;
  private previous: Stuck["previous"];
  /** How much was read exactly of the present item since it is no longer small. */
  private tried = 0;
  /** How much had arrived of the present item when it was first seen to fail. */
  private failedWith: number | undefined;
  private readonly rule: StreamRule;
  private readonly input: Input;
  private readonly budget: Budget;
  private readonly maxSize: number;

  constructor(rule: StreamRule, input: Input, options: ParseStreamOptions | undefined) {
    this.rule = rule;
    this.input = input;
    this.budget = budgetOf(options);
    this.maxSize = options?.maxItemSize ?? MAX_ITEM_SIZE;
  }

  /** How much has arrived of the next item. */
  get pending(): number {
    return this.input.length - this.pos;
  }

  /** Whether that is so much that it must be an item by now, or an error. */
  get isOverfull(): boolean {
    return this.pending > this.maxSize + this.rule.lookAhead;
  }

  /** Once `done`, there is a cursor, and a value that holds `list`. */
  readHead(list: unknown, isIdle: boolean): Pause {
    const r = this.exactReader();
    const cursor = this.guarded(r, () => this.rule.reading.open(r));
    if (this.isUncertain(r)) return "starved";
    if (!cursor) return this.fail(isIdle);
    if (r.pos > this.maxSize) throw this.tooLarge();
    this.value = this.rule.reading.valueOf(this.exactReader(), list);
    this.cursor = cursor;
    this.pos = r.pos;
    this.head = { data: this.input.data.slice(0, r.pos), place: this.input.place };
    return "done";
  }

  /** Adds to `items`, also before it throws. */
  readItems(items: unknown[], isThorough: boolean, isIdle: boolean): Pause {
    const cursor = this.cursor as Cursor;
    for (;;) {
      const isPromising = this.readBulk(cursor, items);
      const { pending } = this;
      // Reading exactly is slow, so that is done to a large item only a few times as it grows.
      if (pending > SMALL && !this.isEnded && !this.isOverfull) {
        if (isPromising && this.goesOn(cursor)) return this.pause("starved");
        if (!isThorough && !(isPromising && this.tried <= pending)) return this.pause("unsure");
        this.tried += pending;
      }
      const r = this.exactReader();
      const value = this.guarded(r, () => cursor.readExactly(r, this.pos, this.isEnded));
      if (this.isUncertain(r)) return this.pause("starved");
      if (value === FAIL) return this.fail(isIdle);
      if (r.pos - this.pos > this.maxSize) throw this.tooLarge();
      if (value === OVER) return "done";
      this.previous = { pos: this.pos, state: cursor.state };
      this.pos = r.pos;
      this.tried = 0;
      this.guarded(r, () => cursor.advance(value), true);
      items.push(value);
    }
  }

  /** Takes the items that end well before the input does. It tells whether the next may be whole too. */
  private readBulk(cursor: Cursor, items: unknown[]): boolean {
    const r = this.input.open(this.budget);
    const { maxSize } = this;
    const { lookAhead } = this.rule;
    const clear = this.isEnded ? Number.POSITIVE_INFINITY : r.limit - lookAhead;
    let { pos } = this;
    let last = -1;
    let state: unknown;
    try {
      for (;;) {
        const value = cursor.readQuickly(r, pos);
        if (r.far - pos > maxSize + lookAhead) throw this.tooLarge(pos);
        if (value === FAIL || value === OVER) return r.far < clear;
        if (r.far >= clear || r.far - pos > maxSize) return true;
        const before = cursor.state;
        cursor.advance(value);
        items.push(value);
        last = pos;
        state = before;
        pos = r.pos;
      }
    } catch (error) {
      if (error instanceof ParseError) throw error;
      // Reading exactly will meet it again, and know whether it is final.
      return true;
    } finally {
      if (last >= 0) {
        this.previous = { pos: last, state };
        this.pos = pos;
        this.tried = 0;
      }
    }
  }

  /** A quick proof that the next item is not certain: its end would move if the last unit came once more. */
  private goesOn(cursor: Cursor): boolean {
    const { input, pos } = this;
    const r = input.open(this.budget);
    const longer = input.open(this.budget, join(input.data, input.data.slice(-1)));
    const endIn = (reader: Reader<never>): number =>
      cursor.readQuickly(reader, pos) === FAIL ? -1 : reader.pos;
    try {
      return endIn(r) !== endIn(longer);
    } catch {
      return false;
    }
  }

  private pause(pause: Pause): Pause {
    if (!this.previous) return pause;
    const { pos, state } = this.previous;
    this.input.drop(pos);
    this.previous = { pos: 0, state };
    this.pos -= pos;
    return pause;
  }

  /** It sees no more than an item may take, so that the outcome does not depend on the chunks. */
  private exactReader(): Reader<never> {
    const r = afresh(this.input.open(this.budget));
    if (this.isOverfull) r.limit = this.pos + this.maxSize + this.rule.lookAhead;
    return r;
  }

  private isUncertain(r: Reader): boolean {
    if (wasCut(r) && this.isOverfull) throw this.tooLarge();
    return wasCut(r) && !this.isEnded;
  }

  /** A limit that is overrun, or an extern that throws, counts only if more input could not prevent it. */
  private guarded<T>(r: Reader, read: () => T, isFinal = false): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!isFinal && this.isUncertain(r)) return undefined;
      throw errorIn(this.input, Math.max(r.far, this.pos), reasonOf(error));
    }
  }

  private tooLarge(pos = this.pos): ParseError {
    return errorIn(this.input, pos, tooLarge(this.maxSize), { path: this.cursor?.path ?? [] });
  }

  /** A message quotes what it has found, so a little more is awaited unless the source is idle. */
  private fail(isIdle: boolean): Pause {
    const { input, head, cursor, previous, pos, isEnded, pending } = this;
    this.failedWith ??= pending;
    if (!isEnded && !isIdle && pending < this.failedWith + LONGEST_QUOTE) return "unsure";
    const budget = budgetOf(this.budget.options);
    throw this.rule.reading.explain({ input, head, cursor, previous, pos, isEnded, budget });
  }
}
