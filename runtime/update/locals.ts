// The items of a block that has locals, measures, trailers or spaces.
import { type Chunk, zerosOf } from "../describe/media.ts";
import type { BlockItem, Scope } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import { defineBounds } from "../describe/trace.ts";
import { equal } from "../equal.ts";
import { type Block, writeSlot } from "./block.ts";
import { type Context, type Output, tentatively } from "./context.ts";
import type { Slot } from "./margins.ts";
import { same } from "./same.ts";
import type { Rooms } from "./spaces.ts";
import { kept, write } from "./write.ts";

/** Widths only grow, and a 64-bit number has at most twenty digits. */
const MOST_ROUNDS = 32;

/** Trailers come last, and the first of them at the very end. */
export function inOutputOrder<T>(things: readonly T[], { items }: Block): readonly T[] {
  if (!items.some(({ trailer }) => trailer)) return things;
  const isTrailer = (_: T, index: number): boolean => !!items[index]?.trailer;
  return [
    ...things.filter((thing, index) => !isTrailer(thing, index)),
    ...things.filter(isTrailer).reverse(),
  ];
}

const outputSoFar = ({ output, old }: Slot, c: Context): Chunk =>
  output ?? (old && !c.imitating ? kept(old) : c.medium.join([]));

/** Tells the scope where each item stands in the output so far. */
function measure({ measured }: Block, slots: readonly Slot[], s: Scope, c: Context): void {
  const chunks = slots.map((slot) => outputSoFar(slot, c));
  Object.assign(s, { $input: c.medium.asInput(c.medium.join(chunks)), $start: -c.pos });
  let pos = 0;
  for (const [index, { item, targets, old }] of slots.entries()) {
    const end = pos + (chunks[index] as Chunk).length / (c.medium.name === "table" ? 2 : 1);
    if (item.name) defineBounds(measured, item.name, pos, end, s);
    const input = item.ofTarget && targets[0]?.output;
    const key = `${item.name}$target`;
    if (item.ofTarget)
      s[key] = input === undefined ? old?.scope[key] : { input, start: 0, end: input.length };
    pos = end;
  }
}

function computeFocus({ item, old }: Slot, s: Scope, round: number, c: Context): void {
  const { name, local, focus, trusted, late, covers } = item;
  if (!name || !local || !focus || (late && round === 0 && !covers) || (trusted === "constant" && round > 0))
    return;
  const value = tentatively(() => focus(s));
  // What reading does not verify stays as it was, right or wrong, while its focus gives the same.
  const stays =
    old &&
    trusted &&
    !covers &&
    same(
      value,
      tentatively(() => focus(old.scope)),
    );
  // Of a neighbour's, only white space is layout.
  s[name] =
    stays && (!c.imitating || (typeof old.value === "string" && !old.value.trim())) ? old.value : value;
}

/** A local that no use gives a value gets 0. It says whether there was one. */
function settle(slots: readonly Slot[], s: Scope, c: Context): boolean {
  const unsolved = slots.filter(
    ({ item }) => item.local && !item.focus && !item.complete && s[item.name as string] === undefined,
  );
  for (const { item } of unsolved)
    s[item.name as string] = write(item.node, 0, undefined, { ...c, scope: s }) === undefined ? 0n : 0;
  return unsolved.length > 0;
}

/** Ends the changes that an item has made to the parts of locals. */
function completeLocals({ items }: Block, s: Scope): void {
  for (const { name, complete } of items) complete?.(s, name as string);
  s.$own = undefined;
}

/** A focus that covers itself has waited for all else to be final, with zeros in its place. */
function uncover(s: Scope): boolean {
  if (!s.$isAsked || s.$isZeroed) return false;
  Object.assign(s, { $zeroed: { ...s }, $isZeroed: true });
  return true;
}

function inputsOf(
  { node, spaces }: BlockItem,
  value: unknown,
  pos: number,
  s: Scope,
  rooms?: Rooms,
): unknown[] {
  const inputs = [value, node.placed && pos, node.inputs && tentatively(() => node.inputs?.(s))];
  return rooms && node.targets ? [...inputs, rooms.plans, spaces && rooms.outputs] : inputs;
}

/**
 * Locals start with their old values. Items are written again until no value, size or place that one
 * of them depends on has changed, so a local that comes out as it was keeps its spelling.
 */
function writeItems(
  node: Block,
  slots: Slot[],
  s: Scope,
  c: Context,
  withMargins: boolean,
  rooms?: Rooms,
): boolean {
  const isDerived = node.measured || node.solves || node.items.some(({ local }) => local);
  const ordered = inOutputOrder(slots, node);
  const targets = c.heap?.targets ?? [];
  const firstTarget = targets.length;
  if (node.items.some(({ complete }) => complete)) completeLocals(node, s);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    if (node.measured) measure(node, ordered, s, c);
    targets.length = firstTarget;
    let { pos } = c;
    let [changed, hasNewTargets] = [round === 0, round === 0];
    for (const slot of ordered) {
      const { node: part, name, local, covers } = slot.item;
      computeFocus(slot, s, round, c);
      const value = name ? s[name] : undefined;
      // Most items depend on nothing but a value that has not changed.
      const isPlain = !part.inputs && !part.placed && !part.targets && !c.imitating && !c.continued;
      if (isPlain && slot.old && !slot.inputs && Object.is(value, slot.old.value)) {
        slot.output ??= kept(slot.old);
        pos += slot.output.length;
        continue;
      }
      const inputs = isDerived ? inputsOf(slot.item, value, pos, s, rooms) : [];
      if (slot.inputs && same(inputs, slot.inputs)) for (const target of slot.targets) targets.push(target);
      else {
        const count = targets.length;
        if (covers && value === undefined) slot.output = zerosOf(c.medium, covers);
        else writeSlot(slot, ordered, s, pos, c, withMargins);
        if (slot.output === undefined && !(isDerived && (local || part.inputs))) return false;
        if (s.$own) completeLocals(node, s);
        slot.inputs = inputs;
        changed = true;
        if (targets.length > count || slot.targets.length > 0) {
          slot.targets = targets.slice(count);
          hasNewTargets = true;
        }
      }
      pos += slot.output?.length ?? 0;
    }
    if (hasNewTargets) rooms?.place();
    if (!isDerived || (!changed && !settle(slots, s, c) && !uncover(s)))
      return slots.every(({ output }) => output !== undefined);
  }
  return false;
}

/** A `pure` gives its value to a part of a local, or else must have the value that it computes. */
export function writePure({ solve, part, build }: Block, value: unknown, c: Context): Output {
  const s = { $: c.scope };
  tentatively(() => solve?.(part?.(s), value));
  const built = build?.length ? tentatively(() => build(s)) : value;
  return same(value, built) || equal(value, built) ? c.medium.join([]) : undefined;
}

/** Tells the window what must stay behind its targets. */
function keepTrailersLast(node: Block, slots: readonly Slot[], { heap, imitating }: Context): void {
  const trailers = slots.filter(({ item }) => item.trailer);
  if (!heap?.room || trailers.length === 0) return;
  heap.room.trailers.set(
    node,
    trailers.reduce((size, { output }) => size + (output?.length ?? 0), 0),
  );
  const last = slots.findLast(({ item }) => !item.trailer)?.old;
  if (last && !imitating) heap.room.oldEnd = Math.min(heap.room.oldEnd, last.end);
}

/** Gives each slot its output, and says whether all have one. */
export function solveItems(
  node: Block,
  slots: Slot[],
  s: Scope,
  old: Span | undefined,
  outer: Context,
  withMargins: boolean,
): boolean {
  const hasSpaces = node.items.some(({ spaces }) => spaces);
  const c = hasSpaces && !outer.heap ? { ...outer, heap: { targets: [], room: undefined } } : outer;
  if (node.measured) s.$isZeroed = false;
  const rooms = hasSpaces && c.revision.spaces ? new c.revision.spaces.Rooms(node, s, old, c) : undefined;
  if (!writeItems(node, slots, s, c, withMargins, rooms)) return false;
  rooms?.close();
  keepTrailersLast(node, slots, c);
  return true;
}
