// A block whose items stand in any order keeps the order that was found.
import type { Chunk } from "../describe/media.ts";
import type { Outlined, Scope } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import type { Context, Output } from "./context.ts";
import type { Slot } from "./margins.ts";
import { match } from "./matching.ts";
import { rewrite, write } from "./write.ts";

/** The old piece whose place it takes, or behind which it comes if it is new; and its output. */
type Placed = [place: number, output: Output];

/** The items of a repetition that stands between others. They stay in their places as far as their order allows. */
function scatter({ item }: Slot, spans: Span[], places: number[], last: number, c: Context): Placed[] {
  const node = item.node as Outlined<"repeat">;
  const values = [...((c.scope[item.name as string] ?? []) as unknown[])];
  const old = spans.map(({ value }) => value);
  const { origins } = match(old, values, { keys: node.keys, differences: c.revision.differences });
  const taken = [...origins].filter((origin) => origin >= 0).sort((a, b) => b - a);
  let place = places[0] ?? last;
  return values.map((value, index) => {
    const span = spans[origins[index] as number];
    if (span) place = places[taken.pop() as number] as number;
    const scope = node.state ? { $: c.scope, state: index } : c.scope;
    return [place, rewrite(node.item, value, span ?? spans[0], { ...c, scope, imitating: !span })];
  });
}

/** A field that was not there comes last. */
export function joinAnyOrder(
  node: Outlined<"block">,
  slots: readonly Slot[],
  old: Span | undefined,
  s: Scope,
  outer: Context,
): Output {
  const c = { ...outer, scope: s, margin: undefined, donors: undefined };
  const pieces = old?.pieces ?? [];
  const own = c.imitating ? [] : pieces;
  const placed = slots.flatMap((slot, index): Placed[] => {
    const places = [...own.keys()].filter((place) => own[place]?.index === index);
    const spans = places.map((place) => own[place]?.span as Span);
    if (slot.item.scattered && slot.item.name) return scatter(slot, spans, places, own.length, c);
    return slot.output?.length === 0 ? [] : [[places[0] ?? own.length, slot.output]];
  });
  const separator = node.anyOrder?.separator;
  const chunks = placed
    .sort(([a], [b]) => a - b)
    .flatMap(([place, output], index): Output[] => {
      if (!separator || index === 0) return [output];
      const before = placed[index - 1]?.[0] === place ? undefined : own[place]?.separator;
      const model = before ?? (pieces[place]?.separator ? pieces[place] : pieces.at(-1))?.separator;
      return [write(separator, undefined, model, { ...c, imitating: !before }), output];
    });
  return chunks.includes(undefined) ? undefined : c.medium.join(chunks as Chunk[]);
}
