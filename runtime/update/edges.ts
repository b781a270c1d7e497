// The white space and comments at the two ends of a span, however deep the units that read them lie.

import type { Chunk } from "../describe/media.ts";
import type { Outline } from "../describe/outline.ts";
import type { Items, Span } from "../describe/spans.ts";
import { opened } from "../describe/trace.ts";
import { itemSpan, separatorSpan } from "../describe/trace-lists.ts";
import type { Context } from "./context.ts";
import { retrace } from "./reread.ts";
import { asText, type Token, tokensOf } from "./tokens.ts";

export interface Edges {
  readonly lead: Token[];
  readonly trail: Token[];
}

/** The spans that stand side by side in `span`, from one end; `undefined` if it is all content. */
function partsInTurn(span: Span, backward: boolean): Span[] | undefined {
  const { node } = span;
  if (node.kind === "check" || node.kind === "at") return [];
  if (/^(atom|padding|window|bitFields|focus)$/.test(node.kind)) return undefined;
  const { parts = [], items } = opened(span);
  const own = parts.filter(({ source }) => source === span.source);
  if (!items) return backward ? own.reverse() : own;
  const { length } = (items as Items).values;
  if (length === 0) return own;
  if (!backward) return [itemSpan(span, 0)];
  return [
    ...own,
    ...(node.kind === "repeat" ? [separatorSpan(span, length) ?? []].flat() : []),
    itemSpan(span, length - 1),
  ];
}

/** Adds tokens from one end inwards, up to the first content. It says whether there was none. */
export function gatherEdge(span: Span, backward: boolean, tokens: Token[]): boolean {
  const { node } = span;
  if (node.kind === "literal" || node.kind === "filler") {
    if (node.kind === "filler" && node.opaque) return span.start === span.end;
    const own = backward ? tokensOf(span).reverse() : tokensOf(span);
    const stop = own.findIndex(({ kind }) => kind === "mark");
    for (const token of stop < 0 ? own : own.slice(0, stop)) tokens.push(token);
    return stop < 0;
  }
  const isEmpty = partsInTurn(span, backward)?.every((part) => gatherEdge(part, backward, tokens)) ?? false;
  return isEmpty && (span.items?.values.length ?? 0) === 0;
}

/** A spare mark counts as content at the start, and as part of the gap at the end. */
export function edgesOf(span: Span): Edges {
  const [lead, trail]: [Token[], Token[]] = [[], []];
  gatherEdge(span, true, trail);
  gatherEdge(span, false, lead);
  const contentEnd = trail.at(-1)?.start ?? span.end;
  const stop = lead.findIndex(({ kind, start }) => kind === "spare" || start >= contentEnd);
  return { lead: stop < 0 ? lead : lead.slice(0, stop), trail: trail.reverse() };
}

/**
 * The edges of what `node` has just written in the place of `old`, if it reads that. Lines of comments that a
 * list has left at its end are part of them, although it is what follows that will read those.
 */
export function edgesOfOutput(
  node: Outline,
  output: Chunk,
  old: Span | undefined,
  c: Context,
): Edges | undefined {
  const span = retrace(node, output, old, c.scope, c.medium, c);
  const rest = span ? asText(output.slice(span.end)) : "";
  if (!span || !/^$|[\r\n]$/.test(rest)) return undefined;
  const edges = edgesOf(span);
  for (const text of rest.match(/\r?\n|\r|[ \t]+|.+/g) ?? [])
    edges.trail.push({
      kind: /\S/.test(text) ? "comment" : /[\r\n]/.test(text) ? "break" : "space",
      text,
      start: span.end,
    });
  return edges;
}

/** All tokens of a separator. */
export function separatorTokens(span: Span | undefined): Token[] {
  if (!span || span.start === span.end) return [];
  if (span.node.kind === "literal" || span.node.kind === "filler") return tokensOf(span);
  const parts = opened(span).items ? undefined : partsInTurn(span, false);
  return parts ? parts.flatMap(separatorTokens) : tokensOf(span);
}
