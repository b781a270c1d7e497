// A block whose items stand in any order keeps the order that was found.
import { type Chunk, isSequence } from "../describe/media.ts";
import type { Outline, Outlined, Scope } from "../describe/outline.ts";
import { type Span, spanOf } from "../describe/spans.ts";
import { trace } from "../describe/trace.ts";
import { FAIL } from "../read/reader.ts";
import type { Context, Output } from "./context.ts";
import type { Repeat } from "./list.ts";
import type { Slot } from "./margins.ts";
import { match } from "./matching.ts";
import { same } from "./same.ts";
import { traitsOf } from "./traits.ts";
import { kept, rewrite, write } from "./write.ts";

/** The old piece whose place it takes, or behind which it comes if it is new; its output; and the piece that it is, or -1. */
type Placed = [place: number, output: Output, origin: number];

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
    const output = rewrite(node.item, value, span ?? spans[0], { ...c, scope, imitating: !span });
    return [place, output, places[origins[index] as number] ?? -1];
  });
}

/** The old pieces as a list, whose items are their own output. */
function asList({ items, anyOrder }: Outlined<"block">, old: Span, c: Context): Span {
  const parts = items.map(({ node, scattered }) => (scattered ? (node as Repeat).item : node));
  const item: Outline = {
    kind: "atom",
    spell: (output) => output as Chunk,
    take(source, pos, s) {
      for (const part of parts) {
        const span = trace(part, source, pos, s);
        if (span && span.end > pos) return span;
      }
      return undefined;
    },
  };
  const spans = (old.pieces ?? []).map(({ span }) => span);
  const list: Repeat = { kind: "repeat", item, ...anyOrder };
  return Object.assign(
    spanOf(list, old.source, old.parts?.[0]?.scope ?? c.scope, old.start, old.end, [], []),
    {
      items: {
        values: spans.map(kept),
        starts: spans.map(({ start }) => start),
        ends: spans.map(({ end }) => end),
        spans: new Map(spans.entries()),
        scopes: [],
      },
    },
  );
}

/** Pieces that come, go or move take their comments along, as the items of a list do. */
function joinAsList(node: Outlined<"block">, placed: readonly Placed[], old: Span, c: Context): Output {
  const { layout } = c.revision;
  if (!layout || !isSequence(c.medium) || !traitsOf(node).hasSpace || node.placed || node.targets)
    return undefined;
  const list = asList(node, old, c);
  const { scope } = c;
  const outputs = placed.map(([, output]) => output as Chunk);
  const runs = placed.map(([, output, origin], index) => ({
    origin,
    index,
    count: 1,
    scope,
    chunks: [output as Chunk],
  }));
  const changed = runs.filter(
    ({ origin, index }) => origin >= 0 && !same(outputs[index], list.items?.values[origin]),
  );
  const rewritten = new Map(
    changed.map(({ origin, index }) => [origin, { output: outputs[index] as Chunk, scope }]),
  );
  const output = layout.join(list.node as Repeat, outputs, runs, rewritten, list, c);
  return output === FAIL ? undefined : output;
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
    return slot.output?.length === 0 ? [] : [[places[0] ?? own.length, slot.output, places[0] ?? -1]];
  });
  const separator = node.anyOrder?.separator;
  placed.sort(([a], [b]) => a - b);
  if (placed.some(([, output]) => output === undefined)) return undefined;
  const isInPlace = placed.length === own.length && placed.every(([, , origin], index) => origin === index);
  const joined = old && !isInPlace && !c.plain && joinAsList(node, placed, old, { ...outer, scope: s });
  if (joined || joined === "") return joined;
  const chunks = placed.flatMap(([place, output], index): Output[] => {
    if (!separator || index === 0) return [output];
    const before = placed[index - 1]?.[0] === place ? undefined : own[place]?.separator;
    const model = before ?? (pieces[place]?.separator ? pieces[place] : pieces.at(-1))?.separator;
    return [write(separator, undefined, model, { ...c, imitating: !before }), output];
  });
  return chunks.includes(undefined) ? undefined : c.medium.join(chunks as Chunk[]);
}
