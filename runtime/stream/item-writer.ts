import { FormatError, type Path, reasonOf, show } from "../errors.ts";
import { budgetOf, countEmptyItem } from "../options.ts";
import { isCount } from "../read/reader.ts";
import { type Refusal, toError } from "../write/refusal.ts";
import type { Search } from "../write/search.ts";
import { job, type Writer, writer } from "../write/writer.ts";
import { countOf, isLazy, partAt, withPart } from "./list-value.ts";
import {
  ENDED,
  type ListSlot,
  type ListWriter,
  MAX_ITEM_SIZE,
  type StreamRule,
  tooLarge,
  withLength,
} from "./rule.ts";
import type { FormatStreamOptions } from "./types.ts";

/** Writes a value in segments: its head, each item with the separator before it, and its tail. */
export class ItemWriter {
  w: Writer;
  pos = 0;
  /** That of the next item. */
  index = 0;
  /** The value, with an array in the place of a lazy list. */
  readonly value: unknown;
  /** That array; or the caller's own, once the head is written. */
  standIn: unknown[] = [];
  /** The caller's list. An array is known only once the head is written. */
  list: unknown;
  path: Path = [];
  /** The first item, for a head that needs it. */
  first: readonly unknown[] = [];
  slot!: ListSlot;
  readonly maxSize: number;
  items!: ListWriter;
  private count: number | undefined;
  private readonly rule: StreamRule;

  constructor(rule: StreamRule, value: unknown, options: FormatStreamOptions | undefined) {
    this.rule = rule;
    this.w = writer(rule.carrier, job(budgetOf(options)));
    this.maxSize = options?.maxItemSize ?? MAX_ITEM_SIZE;
    this.count = options?.count;
    this.value = value;
    const path = rule.paths.find((each) => isLazy(partAt(value, each)));
    if (!path) return;
    this.path = path;
    this.list = partAt(value, path);
    this.count ??= countOf(this.list);
    this.value = withPart(value, path, this.standIn);
  }

  /** From here on, choices are made as `search` says. */
  useSearch(search: Search | undefined): void {
    this.w = { ...this.w, job: job(this.w.job.budget, search), checks: [] };
  }

  writeHead(): void {
    const { count, rule } = this;
    if (count !== undefined && !isCount(count))
      throw new FormatError(`${show(count)} is no count`, this.path);
    if (this.list && !Array.isArray(this.list)) {
      if (rule.needsCount) this.requireCount();
      withLength(this.standIn, count ?? 0);
      if (this.first.length > 0) this.standIn[0] = this.first[0];
    }
    let given: unknown;
    const { slot, end } = this.writeFrame(0, false, (list, items) => {
      given = list;
      this.items = items;
    });
    if (this.list && given !== this.standIn)
      throw new FormatError("expected a list: only the last one of a value is streamed", this.path);
    if (!this.list) {
      this.list = this.standIn = given as unknown[];
      this.path = rule.paths.find((path) => partAt(this.value, path) === given) ?? [];
      this.count ??= this.standIn.length;
    }
    if (this.items.needsCount) this.requireCount();
    const wanted = this.items.count?.();
    if (this.items.count && (!isCount(wanted) || wanted !== (this.count ?? wanted)))
      throw this.miscount(`${this.count ?? "its"} items, where the grammar gives ${show(wanted)}`);
    this.count ??= wanted as number | undefined;
    if (end > this.maxSize) throw new FormatError(tooLarge(this.maxSize));
    this.slot = slot;
    this.pos = end;
  }

  writeItem(item: unknown): void {
    const { w, items, index, pos } = this;
    const { budget } = w.job;
    if (index === this.count) throw this.miscount(`more than the ${index} items that were announced`);
    if (this.slot.state === ENDED) throw this.itemError("follows the item that ends the list");
    budget.emptyItems = 0;
    w.job.refused = undefined;
    let end = pos;
    try {
      if (index > 0 && items.separator) end = items.separator(w, end, undefined);
      if (end >= 0) end = items.item(w, end, item);
      if (end === pos && (items.count || items.until)) {
        budget.emptyItems = index;
        countEmptyItem(budget);
      }
    } catch (error) {
      throw this.itemError(reasonOf(error));
    }
    if (end < 0) throw this.refusal([...this.path, index]);
    if (end === pos && !items.count && !items.until && (index > 0 || !items.separator))
      throw this.itemError("writes nothing, and so would not be read back");
    if (end - pos > this.maxSize) throw this.itemError(tooLarge(this.maxSize));
    this.pos = end;
    this.index++;
  }

  /** The frame is written without its tail and with it, and the difference is kept. */
  writeTail(): void {
    const { w, index, count, items } = this;
    if (index !== (count ?? index)) throw this.miscount(`${index} items, where ${count} were announced`);
    if (index < (items.min ?? 0)) throw new FormatError("[] must not be empty", this.path);
    if (items.until && this.slot.state !== ENDED) throw this.miscount("no item that ends the list");
    if (this.standIn !== this.list) withLength(this.standIn, index);
    const { start, checks } = w;
    const { length } = checks;
    const pos = this.attempt(() => items.stop?.(w, this.pos, undefined) ?? this.pos);
    w.start = pos;
    const headEnd = this.writeFrame(pos, false, () => {}).end;
    const { end } = this.writeFrame(pos, true, (_list, _items, at) => {
      w.start = start + at - pos;
    });
    w.buffer.copyWithin(pos, headEnd, end);
    w.start = start;
    checks.length = length;
    this.pos = pos + end - headEnd;
  }

  /** Forgets the first `count` bytes. */
  drop(count: number): void {
    this.w.buffer.copyWithin(0, count, this.pos);
    this.w.start -= count;
    this.pos -= count;
  }

  private writeFrame(
    start: number,
    isClosing: boolean,
    opened: (list: unknown, items: ListWriter, pos: number) => void,
  ): { slot: ListSlot; end: number } {
    const slot: ListSlot = {
      isClosing,
      state: undefined,
      open: (w, pos, list, items) => {
        const first = list === this.standIn && list !== this.list ? this.first : (list as unknown[]);
        if (this.rule.needsFirstItem && first.length > 0) {
          // Writing it tells the head the sizes that it holds. A refusal is reported in the item's turn.
          const [{ state }, { length }] = [slot, w.checks];
          items.item(w, pos, first[0]);
          slot.state = state;
          w.checks.length = length;
        }
        opened(list, items, pos);
      },
    };
    return { slot, end: this.attempt(() => this.rule.write(this.w, start, this.value, slot)) };
  }

  private attempt(write: () => number): number {
    let end: number;
    try {
      end = write();
    } catch (error) {
      throw new FormatError(reasonOf(error));
    }
    if (end < 0) throw this.refusal([]);
    return end;
  }

  private requireCount(): void {
    if (this.count === undefined)
      throw new FormatError(
        "the number of items is written before them: give it in the option count",
        this.path,
      );
  }

  private refusal(path: Path): FormatError {
    const refusal = this.w.job.refusal as Refusal;
    return toError({ ...refusal, path: [...path, ...refusal.path] });
  }

  private itemError(reason: string): FormatError {
    return new FormatError(reason, [...this.path, this.index]);
  }

  private miscount(what: string): FormatError {
    return new FormatError(`has ${what}`, this.path);
  }
}
