// Where the content of a span stands, without the white space and comments around it.
import type { Span } from "./spans.ts";
import { generated } from "./spell.ts";
import { opened } from "./trace.ts";
import { itemSpan } from "./trace-lists.ts";

export interface Extent {
  readonly start: number;
  readonly end: number;
}

const isBlank = (unit: unknown): boolean =>
  /\s/.test(typeof unit === "number" ? String.fromCharCode(unit) : `${unit}`);

/** The edge of a unit's marks. What is written as white space has none, whatever comments it holds. */
function edgeOfUnit({ node, source, scope, start, end }: Span, isStart: boolean): number | undefined {
  const { medium, r } = source;
  const isLayout = node.kind === "filler" ? !node.opaque : medium.name === "text";
  if (!isLayout) return isStart ? start : end;
  const usual = generated(node, undefined, { medium, scope, pos: 0, revision: r });
  if (usual !== undefined && [...usual].every(isBlank)) return undefined;
  for (let index = 0; index < end - start; index++) {
    const pos = isStart ? start + index : end - 1 - index;
    if (!isBlank((r.input as string)[pos])) return isStart ? pos : pos + 1;
  }
  return undefined;
}

export function edgeOf(span: Span, isStart: boolean): number | undefined {
  const { node, start, end } = span;
  if (start === end) return undefined;
  if (node.kind === "filler" || node.kind === "literal") return edgeOfUnit(span, isStart);
  const own = isStart ? start : end;
  if (!/^(block|choice|match|call|convert|codec|repeat|chain)$/.test(node.kind)) return own;
  const { parts = [], items, pieces } = opened(span);
  const count = items?.values.length ?? 0;
  const inside = [
    ...(count > 0 ? [itemSpan(span, isStart ? 0 : count - 1)] : []),
    ...(pieces?.map((piece) => piece.span) ??
      parts.filter((part) => part.source.r.input === span.source.r.input)),
  ].sort((a, b) => (isStart ? a.start - b.start : b.end - a.end));
  for (const part of node.kind === "codec" ? parts.slice(0, 1) : inside) {
    const edge = edgeOf(part, isStart);
    if (edge !== undefined) return edge;
  }
  return count > 0 ? own : undefined;
}

/** From the content of `first` to that of `last`. */
export function extentOf(first: Span, last = first): Extent {
  const start = edgeOf(first, true) ?? first.start;
  return { start, end: Math.max(start, edgeOf(last, false) ?? last.end) };
}
