import type { Scope } from "../describe/outline.ts";
import { type Context, type Model, type Output, tentatively } from "./context.ts";
import { isBlank } from "./gaps.ts";
import { BlockMargin, cutClaimed, type Slot } from "./margins.ts";
import { type Chunk, isSequence } from "./media.ts";
import type { BlockItem, Outlined } from "./outline.ts";
import { same } from "./same.ts";
import type { Span } from "./spans.ts";
import { indentAt } from "./tokens.ts";
import { opened } from "./trace.ts";
import { kept, rewrite, write } from "./write.ts";

type Block = Outlined<"block">;

/** Widths only grow, and a 64-bit number has at most twenty digits. */
const MOST_ROUNDS = 32;

/** The list that is all of a block's value, as between brackets. */
function onlyList({ parts = [] }: Span): Span | undefined {
  const [only, ...others] = parts.filter(({ node }) => !node.unit);
  let span = others.length === 0 && parts.length > 1 ? only : undefined;
  while (span?.node.kind === "convert") span = opened(span).parts?.[0];
  return span?.node.kind === "repeat" ? opened(span) : undefined;
}

function modelFor(node: Block, models: Model | undefined): Span | undefined {
  for (let model = models; model; model = model.outer) if (model.span.node === node) return model.span;
  return undefined;
}

/** Tells the scope where each item stands in the output so far. */
function measure(slots: readonly Slot[], s: Scope, c: Context): void {
  const chunks = slots.map(
    ({ output, old }) => output ?? (old && !c.imitating ? kept(old) : c.medium.join([])),
  );
  Object.assign(s, { $input: c.medium.asInput(c.medium.join(chunks)), $start: -c.pos });
  let pos = 0;
  for (const [index, { item }] of slots.entries()) {
    const end = pos + (chunks[index] as Chunk).length / (c.medium.name === "table" ? 2 : 1);
    if (item.name) Object.assign(s, { [`${item.name}$start`]: pos, [`${item.name}$end`]: end });
    pos = end;
  }
}

function computeFocus({ item, old }: Slot, s: Scope, round: number, c: Context): void {
  const { name, local, focus, trusted, late } = item;
  if (!name || !local || !focus || (late && round === 0) || (trusted === "constant" && round > 0)) return;
  const value = tentatively(() => focus(s));
  // What reading does not verify stays as it was, right or wrong, while its focus gives the same.
  const stays =
    old &&
    trusted &&
    same(
      value,
      tentatively(() => focus(old.scope)),
    );
  // Of a neighbour's, only white space is layout.
  s[name] =
    stays && (!c.imitating || (typeof old.value === "string" && isBlank(old.value))) ? old.value : value;
}

/** A local that no use gives a value gets 0. It says whether there was one. */
function settle(slots: readonly Slot[], s: Scope, c: Context): boolean {
  const unsolved = slots.filter(
    ({ item }) => item.local && !item.focus && s[item.name as string] === undefined,
  );
  for (const { item } of unsolved)
    s[item.name as string] = write(item.node, 0, undefined, { ...c, scope: s }) === undefined ? 0n : 0;
  return unsolved.length > 0;
}

/**
 * Locals start with their old values. Items are written again until no value, size or place that one
 * of them depends on has changed, so a local that comes out as it was keeps its spelling.
 */
function writeItems(node: Block, slots: Slot[], s: Scope, c: Context, withMargins: boolean): boolean {
  const isDerived = node.measured || node.items.some(({ local }) => local);
  const targets = c.heap?.targets ?? [];
  const firstTarget = targets.length;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    if (node.measured) measure(slots, s, c);
    targets.length = firstTarget;
    let { pos } = c;
    let changed = false;
    for (const [index, slot] of slots.entries()) {
      const { node: part, name, local } = slot.item;
      computeFocus(slot, s, round, c);
      const value = name ? s[name] : undefined;
      const inputs = isDerived ? [value, part.placed && pos, tentatively(() => part.inputs?.(s))] : [];
      if (slot.inputs && same(inputs, slot.inputs)) for (const target of slot.targets) targets.push(target);
      else {
        const count = targets.length;
        slot.margin = withMargins && !part.unit ? new BlockMargin(slots, index, s, c) : undefined;
        slot.output = rewrite(part, value, slot.old, { ...c, scope: s, pos, margin: slot.margin });
        if (slot.output === undefined && !(isDerived && (local || part.inputs))) return false;
        slot.inputs = inputs;
        slot.targets = targets.slice(count);
        changed = true;
      }
      pos += slot.output?.length ?? 0;
    }
    if (!isDerived || (!changed && !settle(slots, s, c)))
      return slots.every(({ output }) => output !== undefined);
  }
  return false;
}

/** With `spaced`, units that were left out are written, as new neighbours may run together. */
export function writeBlock(
  node: Block,
  value: unknown,
  given: Span | undefined,
  outer: Context,
  spaced = false,
): Output {
  const variables = node.split ? node.split(value) : {};
  if (!variables) return undefined;
  const isLaidOut = !outer.plain && isSequence(outer.medium);
  const list = given && isLaidOut ? onlyList(given) : undefined;
  const isEmpty = list?.items?.values.length === 0;
  // An empty list shows no layout, unless it is the one that is being changed and has some inside.
  const isBare = !given || (isEmpty && (outer.imitating || given.end - given.start <= 2));
  const model = isBare && isLaidOut ? modelFor(node, outer.models) : undefined;
  let c = outer;
  if (model) {
    const indent = given && !outer.imitating ? () => indentAt(given.source, given.start) : outer.indent;
    c = { ...outer, imitating: true, margin: undefined, continued: false, indent };
  } else if (given && list?.items?.values.length)
    c = { ...outer, models: { span: given, outer: outer.models } };
  const old = model ?? (isBare && outer.imitating ? undefined : given);

  const attempt = (withMargins: boolean): Output | false => {
    const s: Scope = { ...variables, $: c.scope };
    if (node.whole) s[node.whole] = value;
    const slots = node.items.map((item: BlockItem, index): Slot => {
      const part = old?.parts?.[index];
      if (item.local && item.name && !c.imitating) s[item.name] = part?.value;
      const isLeftOut = spaced && part?.start === part?.end && !item.node.targets;
      return {
        item,
        old: isLeftOut ? undefined : part,
        output: undefined,
        inputs: undefined,
        targets: [],
        margin: undefined,
      };
    });
    if (!writeItems(node, slots, s, c, withMargins)) return undefined;
    const chunks = cutClaimed(slots, old, c);
    return chunks ? c.medium.join(chunks) : false;
  };
  const output = attempt(!!old && isLaidOut && !node.measured && !node.targets);
  return output === false ? (attempt(false) as Output) : output;
}
