// A block whose items are read in any order.
import type { BlockItem, Outline, Outlined, Scope } from "./outline.ts";
import { type Part, partOf } from "./parts.ts";
import { type Items, narrowed, type Piece, type Source, type Span, spanOf } from "./spans.ts";
import { closeBlock, define, scopeOfBlock, trace } from "./trace.ts";

type Block = Outlined<"block">;
type Repeat = Outlined<"repeat">;

/** The span of a scattered repetition, which reaches from its first item to its last. */
function gathered(node: Repeat, spans: readonly Span[], s: Scope): Span {
  const [first, last] = [spans[0], spans.at(-1)] as [Span, Span];
  const items: Items = {
    values: spans.map(({ value }) => value),
    starts: spans.map(({ start }) => start),
    ends: spans.map(({ end }) => end),
    spans: new Map(spans.entries()),
    scopes: node.state ? spans.map(({ scope }) => scope) : [],
  };
  const value = node.collect === "string" ? items.values.join("") : node.collect ? undefined : items.values;
  return Object.assign(spanOf(node, first.source, s, first.start, last.end, value, []), { items });
}

function traceAnyOrder(source: Source, start: number, outer: Scope, node: Block): Span | undefined {
  const { items, anyOrder } = node;
  const s = scopeOfBlock(source, outer);
  const stood = items.map((): Span[] => []);
  const pieces: Piece[] = [];
  const attempt = (
    { node: part, scattered, needs }: BlockItem,
    index: number,
    pos: number,
  ): Span | undefined => {
    if (needs?.some((earlier) => stood[earlier]?.length === 0)) return undefined;
    const { item, state } = part as Repeat;
    const scope = scattered && state ? { $: s, state: stood[index]?.length } : s;
    const span = trace(scattered ? item : part, source, pos, scope);
    return span && span.end > pos ? span : undefined;
  };
  let pos = start;
  for (let isFound = true; isFound; ) {
    const wanted = pieces.length > 0 ? anyOrder?.separator : undefined;
    const separator = wanted && trace(wanted, source, pos, s);
    if (wanted && !separator) break;
    isFound = false;
    for (const [index, item] of items.entries()) {
      const span = attempt(item, index, separator?.end ?? pos);
      if (!span) continue;
      if ((stood[index] as Span[]).push(span) > 1 && !item.scattered) return undefined;
      if (!item.scattered) define(node, item, span, s);
      pieces.push({ index, span, separator });
      [pos, isFound] = [span.end, true];
      break;
    }
  }
  const parts: Span[] = [];
  for (const [index, item] of items.entries()) {
    const spans = stood[index] as Span[];
    const nothing = item.node.targets ? source : narrowed(source, source.r.start, pos);
    const part =
      item.scattered && spans.length > 0
        ? gathered(item.node as Repeat, spans, s)
        : (spans[0] ?? trace(item.node, nothing, pos, s));
    if (!part) return undefined;
    define(node, item, part, s);
    parts.push(part);
  }
  const span = closeBlock(node, source, s, start, pos, parts);
  return span && Object.assign(span, { pieces });
}

export const anyOrder = (block: Outline, separator?: Part): Outline =>
  ({ ...block, anyOrder: separator ? { separator: partOf(separator) } : {}, take: traceAnyOrder }) as Outline;
