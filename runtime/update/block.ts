import { isSequence } from "../describe/media.ts";
import type { BlockItem, Outlined, Scope } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import type { Context, Output } from "./context.ts";
import { BlockMargin, cutClaimed, type Slot } from "./margins.ts";
import { lastLine } from "./tokens.ts";
import { rewrite } from "./write.ts";

export type Block = Outlined<"block">;

/** What stands on the line behind `slots`. A list's output has the units that it has claimed. */
function lineAfter(slots: readonly Slot[], c: Context): string {
  const isClaimed = ({ old, item }: Slot): boolean =>
    !!item.node.unit &&
    slots.some(
      ({ margin }) => old && margin?.claim && old.start >= margin.claim.start && old.end <= margin.claim.end,
    );
  return lastLine(
    c.line() + slots.map((slot) => (isClaimed(slot) ? "" : (slot.output ?? ""))).join(""),
  ).trimStart();
}

export function writeSlot(
  slot: Slot,
  slots: readonly Slot[],
  s: Scope,
  pos: number,
  c: Context,
  withMargins: boolean,
): Output {
  const { node, name } = slot.item;
  const index = slots.indexOf(slot);
  const line = (): string => lineAfter(slots.slice(0, index), c);
  slot.margin = withMargins && !node.unit ? new BlockMargin(slots, index, s, c) : undefined;
  slot.output = rewrite(node, name && s[name], slot.old, { ...c, scope: s, pos, margin: slot.margin, line });
  return slot.output;
}

/** With `spaced`, units that were left out are written, as new neighbours may run together. */
export function writeBlock(
  node: Block,
  value: unknown,
  old: Span | undefined,
  c: Context,
  spaced = false,
): Output {
  const { derived } = c.revision;
  if (derived && node.items.length === 0 && node.build && !node.split) return derived.pure(node, value, c);
  const variables = node.split ? node.split(value) : {};
  if (!variables) return undefined;

  const attempt = (withMargins: boolean): Output | false => {
    const s: Scope = { ...variables, $: c.scope };
    if (node.whole) s[node.whole] = value;
    const slots = node.items.map((item: BlockItem, index): Slot => {
      const part = old?.parts?.[index];
      if (item.local && item.name && !c.imitating) s[item.name] = part?.value;
      const isLeftOut = spaced && part?.start === part?.end && !item.node.targets;
      return {
        item,
        // The span of a scattered list covers other items too.
        old: isLeftOut || item.scattered ? undefined : part,
        output: undefined,
        inputs: undefined,
        targets: [],
        margin: undefined,
      };
    });
    const isWritten = derived
      ? derived.items(node, slots, s, old, c, withMargins)
      : slots.every((slot) => writeSlot(slot, slots, s, 0, c, withMargins) !== undefined);
    if (!isWritten) return undefined;
    if (node.anyOrder) return c.revision.anyOrder?.(node, slots, old, s, c);
    const chunks = cutClaimed(slots, old, c);
    return chunks ? c.medium.join(derived?.inOutputOrder(chunks, node) ?? chunks) : false;
  };
  const isLaidOut = !!old && !c.plain && isSequence(c.medium) && !node.take;
  const output = attempt(isLaidOut && !node.measured && !node.targets);
  return output === false ? (attempt(false) as Output) : output;
}
