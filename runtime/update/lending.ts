// The comments of a list's first and last item are often read by units beside the list. A block lends it those.
import type { Chunk } from "../describe/media.ts";
import { oldOutput, type Span } from "../describe/spans.ts";
import type { Context, Output } from "./context.ts";
import { gatherEdge, separatorTokens } from "./edges.ts";
import type { BlockMargin, Slot } from "./margins.ts";
import { same } from "./same.ts";
import { asChunk, asText, type Token } from "./tokens.ts";

const isUnit = ({ item }: Slot): boolean => item.node.unit === true;
const isMark = ({ old }: Slot): boolean => separatorTokens(old).some(({ kind }) => kind === "mark");

/** Whether units of the list's own block stand on both sides, as brackets do. */
export function isBracketed(margin: BlockMargin | undefined): boolean {
  if (!margin) return false;
  const sides = [margin.slots.slice(0, margin.index), margin.slots.slice(margin.index + 1)];
  return (
    sides.flat().every(isUnit) && (sides.every((side) => side.some(isMark)) || isBracketed(margin.c.margin))
  );
}

const isChanged = (slot: Slot, { s, c }: BlockMargin): boolean =>
  !isUnit(slot) &&
  !c.imitating &&
  !same(s[slot.item.name as string], slot.old?.value, c.revision.differences);

export function tokensBefore(margin: BlockMargin | undefined): Token[] {
  if (!margin) return [];
  const tokens: Token[] = [];
  const earlier = margin.slots.slice(0, margin.index);
  const claimed = Math.max(0, ...earlier.map((slot) => slot.margin?.claim?.end ?? 0));
  const isOpen = earlier.reverse().every((slot) => {
    if (!slot.old || slot.margin?.claim) return false;
    const own: Token[] = [];
    const isWhole = gatherEdge(slot.old, true, own);
    // Of a part that has changed, only an end that has stayed can be lent.
    const size = slot.old.end - (own.at(-1)?.start ?? slot.old.end);
    if (isChanged(slot, margin) && (isWhole || !endsAsBefore(slot, size))) return false;
    for (const token of own) tokens.push(token);
    return isWhole;
  });
  return [...(isOpen ? tokensBefore(margin.c.margin) : []), ...tokens.reverse()].filter(
    ({ start }) => start >= claimed,
  );
}

export function tokensAfter(margin: BlockMargin | undefined): Token[] {
  if (!margin) return [];
  const tokens: Token[] = [];
  const later = margin.slots.slice(margin.index + 1);
  const isOpen = later.every(
    (slot) => slot.old && !isChanged(slot, margin) && gatherEdge(slot.old, false, tokens),
  );
  return isOpen ? tokens.concat(tokensAfter(margin.c.margin)) : tokens;
}

function endsAsBefore({ output, old }: Slot, size: number): boolean {
  const { source, end } = old as Span;
  return output !== undefined && same(output.slice(output.length - size), oldOutput(source, end - size, end));
}

/** The output of a slot without its first `head` and last `tail` old units, if it still has those. */
function trimmed(slot: Slot, head: number, tail: number, c: Context): Output {
  const output = slot.output as Chunk;
  const { source, start, end } = slot.old as Span;
  if (c.imitating) {
    if (head + tail >= end - start) return c.medium.join([]);
    const text = head > 0 ? asText(output).trimStart() : asText(output);
    return asChunk(c.medium, tail > 0 ? text.trimEnd() : text);
  }
  const isIntact =
    same(output.slice(0, head), oldOutput(source, start, start + head)) && endsAsBefore(slot, tail);
  return isIntact ? output.slice(head, output.length - tail) : undefined;
}

/** The output of each slot, without what a list has written for it. Claims beyond the block are passed on. */
export function cutSlots(slots: readonly Slot[], block: Span, c: Context): Chunk[] | undefined {
  const claims = slots.flatMap(({ margin }, index) => (margin?.claim ? [{ ...margin.claim, index }] : []));
  const chunks = slots.map((slot, index): Output => {
    const { start, end } = slot.old as Span;
    const within = (size: number): number => Math.max(0, Math.min(size, end - start));
    const head = within((claims.findLast((claim) => claim.index < index)?.end ?? start) - start);
    const tail = within(end - (claims.find((claim) => claim.index > index)?.start ?? end));
    return head + tail === 0 ? slot.output : trimmed(slot, head, tail, c);
  });
  if (chunks.includes(undefined)) return undefined;
  const start = Math.min(block.start, ...claims.map((claim) => claim.start));
  const end = Math.max(block.end, ...claims.map((claim) => claim.end));
  if (c.margin && (start < block.start || end > block.end)) c.margin.claim = { start, end };
  return chunks as Chunk[];
}
