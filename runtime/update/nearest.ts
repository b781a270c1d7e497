// New text is laid out as the nearest old text that the same part of the grammar has read.

import type { Outline } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import { opened } from "../describe/trace.ts";
import { itemSpan } from "../describe/trace-lists.ts";
import type { Context } from "./context.ts";
import { traitsOf } from "./traits.ts";

/** How many spans one search looks at. */
const MOST_VISITS = 200;

/** The indices below `count` by their distance from `index`, the earlier first. */
export function* outward(index: number, count: number): Generator<number> {
  for (let distance = 0; distance < count; distance++) {
    if (distance > 0 && index + distance < count) yield index + distance;
    if (index - distance >= 0) yield index - distance;
  }
}

/** The list that is all of a block's value, as between brackets. */
function onlyList(span: Span): Span | undefined {
  if (span.node.kind === "repeat") return opened(span);
  const valued = /^(block|convert)$/.test(span.node.kind)
    ? opened(span).parts?.filter(({ node }) => !node.unit)
    : [];
  return valued?.length === 1 ? onlyList(valued[0] as Span) : undefined;
}

/** The number of items of a list, also of one between brackets. */
export const countOf = (span: Span): number | undefined => (onlyList(span) ?? span).items?.values.length;

const areAlike = (a: Outline, b: Outline): boolean =>
  a === b ||
  (a.kind === "repeat" &&
    b.kind === "repeat" &&
    a.item === b.item &&
    a.separator === b.separator &&
    a.stop === b.stop);

/** The nearest span of `node`. A list must have `least` items, or else it shows no layout. */
export function nearest({ place, medium }: Context, node: Outline, least = 1): Span | undefined {
  if (place?.root.source.medium !== medium) return undefined;
  const { root, pos, found } = place;
  const sought = node.kind === "repeat" ? node.item : node;
  let visits = 0;
  const search = (span: Span): Span | undefined => {
    if (span.source.medium !== medium || !traitsOf(span.node).reached.has(sought) || visits++ > MOST_VISITS)
      return undefined;
    const { parts = [], items } = opened(span);
    const starts = items?.starts ?? parts.map(({ start }) => start);
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((starts[middle] as number) <= pos) low = middle;
      else high = middle;
    }
    const own = areAlike(span.node, node) && (countOf(span) ?? least) >= least ? span : undefined;
    if (own && (pos < span.start || pos >= span.end)) return own;
    for (const index of outward(low, starts.length)) {
      const result = search(items ? itemSpan(span, index) : (parts[index] as Span)) ?? own;
      if (result || visits > MOST_VISITS) return result;
    }
    return own;
  };
  const key = least > 1 && node.kind === "repeat" ? node.separator : node;
  if (!found.has(key)) found.set(key, search(root));
  return found.get(key);
}
