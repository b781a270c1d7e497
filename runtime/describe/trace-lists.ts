import { countEmptyItem } from "../options.ts";
import { FAIL, isCount } from "../read/reader.ts";
import { mediumOf } from "./media.ts";
import type { Outline, Outlined, Scope, ScopedRead } from "./outline.ts";
import { type Items, LARGE, peek, readAfresh, type Source, type Span, spanOf } from "./spans.ts";
import { canSkip, isWatched, mayOpen, trace, traceData, traceLarge } from "./trace.ts";

/** After so many large items, each is a small part of its list, and may as well be read twice. */
const FEW = 2;

/** Collects the items of one list. */
class Collector {
  readonly items: Items = { values: [], starts: [], ends: [], spans: new Map(), scopes: [] };
  private readonly source: Source;
  private peeks: number;

  constructor(source: Source) {
    this.source = source;
    this.peeks = mayOpen(source) ? FEW : 0;
  }

  /** Reads one more item, and gives its end or -1. */
  add(node: Outline, pos: number, s: Scope): number {
    const { source, items } = this;
    let value: unknown = LARGE;
    if (canSkip(node, source)) {
      const read = node.read as ScopedRead;
      value =
        this.peeks > 0 && node.kind !== "atom" && node.kind !== "filler"
          ? peek(source.r, node, pos, s)
          : readAfresh(source.r, read, pos, s);
      if (value === LARGE) this.peeks--;
    } else if (node.scan && !isWatched() && source.medium.name !== "table") value = node.scan(source, pos, s);
    let end = source.r.pos;
    if (value === LARGE) {
      const span = traceLarge(node, source, pos, s);
      if (!span) return -1;
      items.spans.set(items.values.length, span);
      ({ value, end } = span);
    } else if (value === FAIL) return -1;
    items.values.push(value);
    items.starts.push(pos);
    items.ends.push(end);
    return end;
  }

  takeBack(): void {
    const { values, starts, ends, spans } = this.items;
    values.pop();
    starts.pop();
    ends.pop();
    spans.delete(values.length);
  }
}

/** The end of a unit, or -1. */
function skip(node: Outline, source: Source, pos: number, s: Scope): number {
  const { r } = source;
  if (node.kind === "literal" && node.text.length === 1)
    return pos < r.limit && (r.input as string)[pos] === node.text[0] ? pos + 1 : -1;
  if (canSkip(node, source)) return readAfresh(r, node.read as ScopedRead, pos, s) === FAIL ? -1 : r.pos;
  return trace(node, source, pos, s)?.end ?? -1;
}

/** The scope of a repetition's `until` and next state, once an item was read in `s`. */
export const afterItem = (
  { state }: Pick<Outlined<"repeat">, "state">,
  s: Scope,
  previous: unknown,
): Scope => (state ? { ...s, previous } : { $: s, previous });

/** The span's only part is its stop, if it has one. */
export function traceRepeat(
  node: Outlined<"repeat">,
  source: Source,
  start: number,
  outer: Scope,
): Span | undefined {
  const { item, separator, stop, state, until } = node;
  const count = node.count ? (node.count.of(outer) as number) : Number.POSITIVE_INFINITY;
  if (node.count && !isCount(count)) return undefined;
  const collector = new Collector(source);
  const { values, scopes } = collector.items;
  const budget = { ...source.r.budget, emptyItems: 0 };
  const parts: Span[] = [];
  let s = state ? { $: outer, state: state[0](outer) } : outer;
  let pos = start;
  while (values.length < count) {
    const stopped = stop && trace(stop, source, pos, outer);
    if (stopped) {
      parts.push(stopped);
      pos = stopped.end;
      break;
    }
    const itemStart = separator && values.length > 0 ? skip(separator, source, pos, outer) : pos;
    if (itemStart < 0) break;
    let end = collector.add(item, itemStart, s);
    if (end === pos && (node.count || until)) countEmptyItem(budget);
    else if (end === pos && (values.length > 1 || !separator)) {
      collector.takeBack();
      end = -1;
    }
    if (end < 0) {
      if (node.count || stop || until) return undefined;
      if (node.trailing) pos = itemStart;
      break;
    }
    pos = end;
    if (!state && !until) continue;
    const after = afterItem(node, s, values.at(-1));
    if (state) scopes.push(s);
    if (until?.(after)) break;
    if (state) s = { $: outer, state: state[1](after) };
  }
  if (values.length < (node.min ?? 0)) return undefined;
  const value = node.collect === "string" ? values.join("") : node.collect ? undefined : values;
  return Object.assign(spanOf(node, source, outer, start, pos, value, parts), { items: collector.items });
}

/** The items are operands and operators in turn, or one operand and its suffixes. */
export function traceChain(
  node: Outlined<"chain">,
  source: Source,
  start: number,
  s: Scope,
): Span | undefined {
  const collector = new Collector(source);
  let pos = collector.add(node.operand, start, s);
  if (pos < 0) return undefined;
  for (;;) {
    const middle = collector.add(node.operator, pos, s);
    if (middle < 0) break;
    const end = node.postfix ? middle : collector.add(node.operand, middle, s);
    if (end === pos && !node.postfix) collector.takeBack();
    if (end <= pos) {
      collector.takeBack();
      break;
    }
    pos = end;
  }
  const { items } = collector;
  const { side, operator, postfix, link } = node;
  const values = side === "left" ? items.values : [...items.values].reverse();
  const links: Span[] = [];
  let [tree] = values;
  for (let index = 1; index < values.length; index += postfix ? 1 : 2) {
    const [left, right] = side === "left" ? [tree, values[index + 1]] : [values[index + 1], tree];
    if (postfix) tree = operator.unit ? { operand: tree } : { operand: tree, suffix: values[index] };
    else tree = operator.unit ? { left, right } : { left, op: values[index], right };
    if (!link) continue;
    const linked = traceData(link, mediumOf("value"), tree, s, source.r.budget);
    if (!linked) return undefined;
    links.push(linked);
    tree = linked.value;
  }
  return Object.assign(spanOf(node, source, s, start, pos, tree, links), { items });
}

/** One item of an open repetition or chain. */
export function itemSpan({ node, source, scope, items }: Span, index: number): Span {
  const { values, starts, ends, spans, scopes } = items as Items;
  let span = spans.get(index);
  if (!span) {
    const own =
      node.kind === "chain"
        ? node[(node.postfix ? index : index % 2) ? "operator" : "operand"]
        : (node as Outlined<"repeat">).item;
    span = spanOf(
      own,
      source,
      scopes[index] ?? scope,
      starts[index] as number,
      ends[index] as number,
      values[index],
    );
    spans.set(index, span);
  }
  return span;
}

/** The separator before the item `index`; for the index after the last, the one that trails. */
export function separatorSpan({ node, source, scope, items, end }: Span, index: number): Span | undefined {
  const { separator, trailing } = node as Outlined<"repeat">;
  const { starts, ends } = items as Items;
  const start = ends[index - 1];
  if (!separator || start === undefined || (index === ends.length && (!trailing || start === end)))
    return undefined;
  return spanOf(separator, source, scope, start, starts[index] ?? end, undefined);
}
