// An item that leaves one list and turns up in another takes its comments along.
import type { Span } from "../describe/spans.ts";
import { itemSpan } from "../describe/trace-lists.ts";
import { separatorTokens } from "./edges.ts";
import { fingerprint, isContainer } from "./likeness.ts";
import type { Repeat } from "./list.ts";
import type { OldList } from "./old-list.ts";
import { same } from "./same.ts";
import { cut, oldText, textOf } from "./tokens.ts";

interface Stray {
  readonly list: OldList;
  readonly index: number;
  /** The new item that it is. */
  heir?: unknown;
}

/** What a new item gets of the old one that it is, with each line indented for the new place. */
export interface Legacy {
  readonly above: string;
  readonly note: string;
  /** All of its text, if it has not changed. */
  readonly content: string | undefined;
}

/** The last part of an item's key, as `b` is of the TOML table `[a.b]`. */
function nameOf({ keys: [key] = [] }: Repeat, item: unknown): unknown {
  return key !== undefined && isContainer(item) ? [item[key]].flat().at(-1) : undefined;
}

/** A number or a flag says too little to be known again elsewhere. */
function marksOf(node: Repeat, item: unknown): unknown[] {
  const name = nameOf(node, item);
  if (typeof item === "string") return [item];
  return isContainer(item) ? [fingerprint(item), ...(name === undefined ? [] : [name])] : [];
}

/** The comment at the end of an item's first line, if it has more lines. */
function firstNote(span: Span): string | undefined {
  const tokens = separatorTokens(span);
  const start = tokens.findIndex(({ kind }) => kind === "mark");
  const end = tokens.findIndex(({ kind }, index) => index > start && kind === "break");
  const line = tokens.slice(start, end);
  return end < 0 ? undefined : textOf(line.slice(line.findLastIndex(({ kind }) => kind === "mark") + 1));
}

export class Strays {
  private readonly lists = new Set<string>();
  /** They are marked only once a new item asks. */
  private readonly unmarked: Stray[] = [];
  private readonly byMark = new Map<unknown, Stray[]>();
  private readonly asked = new Set<unknown>();
  /** An item has gone that was asked for earlier. */
  private hasCome = false;

  /** Notes the items of `list` that are gone. */
  add(list: OldList, stays: Uint8Array): void {
    const place = `${list.span.start} ${list.span.end}`;
    if (this.lists.has(place)) return;
    this.lists.add(place);
    for (let index = 0; index < list.count; index++) if (!stays[index]) this.unmarked.push({ list, index });
  }

  private mark(): void {
    for (const stray of this.unmarked.splice(0)) {
      const { node, items } = stray.list.span;
      for (const mark of marksOf(node as Repeat, items?.values[stray.index])) {
        if (!this.byMark.get(mark)?.push(stray)) this.byMark.set(mark, [stray]);
        this.hasCome ||= this.asked.has(mark);
      }
    }
  }

  /** Whether all must be written again, as an item was written before the list that it has left. */
  isLate(): boolean {
    if (this.asked.size > 0) this.mark();
    if (this.hasCome)
      for (const strays of this.byMark.values()) for (const stray of strays) stray.heir = undefined;
    return this.hasCome;
  }

  /** A new item is an old one that equals it, or that has its name in another form. `heir` tells new items apart. */
  legacyOf(node: Repeat, item: unknown, heir: unknown, into: Span, indent: string): Legacy | undefined {
    this.mark();
    const marks = marksOf(node, item);
    const spanOf = ({ list, index }: Stray): Span => itemSpan(list.span, index);
    const free = marks
      .flatMap((mark) => this.byMark.get(mark)?.slice(0, 64) ?? [])
      .filter((stray) => (stray.heir ?? heir) === heir && stray.list.span.source === into.source);
    const hasOtherForm = ({ value }: Span): boolean =>
      isContainer(item) &&
      isContainer(value) &&
      !Object.keys(value).every((key) => key in item) &&
      !Object.keys(item).every((key) => key in value);
    const equal = free.find((stray) => same(item, spanOf(stray).value));
    const stray = equal ?? free.find((each) => each.list.span.node !== node && hasOtherForm(spanOf(each)));
    if (!stray) {
      for (const mark of marks) this.asked.add(mark);
      return undefined;
    }
    stray.heir = heir;
    const { list, index } = stray;
    const span = spanOf(stray);
    const lines = new RegExp(`^${list.indentOf(index)}(?=.)`, "gm");
    const content = cut(oldText(span), list.edgesAt(index, true)) as string;
    return {
      above: list.gapAt(index, true).above.replace(lines, indent),
      note: (equal ? undefined : firstNote(span)) ?? list.gapAt(index + 1, true).note,
      content: equal && content.replace(/[\r\n][\s\S]*/, (rest) => rest.replace(lines, indent)),
    };
  }
}
