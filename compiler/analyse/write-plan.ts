import type { Facts } from "../core/facts.ts";
import type { Block, Item, Node } from "../core/nodes.ts";
import type { Schedule } from "../core/solving/outcome.ts";
import {
  isLength,
  isSpace,
  leadsTo,
  membersOf,
  type Part,
  partsIn,
  patternOf,
  type Types,
} from "../core/solving/parts.ts";
import { Planner } from "../core/solving/planner.ts";
import { outputOrder } from "../core/solving/schedule.ts";
import { measuredBy, mirroredBy, type Solution } from "../core/solving/uses.ts";
import { descendantsOf, expressionsOf, type Layout, layoutsIn, subexpressionsOf } from "../core/traverse.ts";
import type { Type } from "../core/types.ts";
import type { Expression, Variable } from "../core/values.ts";

export interface WritePlan {
  readonly schedules: ReadonlyMap<Block, Schedule>;
  /** The counts, sizes, offsets and `pure` fields that give a part of a local its value when they are written. */
  readonly solutions: ReadonlyMap<Node, Solution>;
  /** Those that have given it before anything of their block is written. */
  readonly ahead: ReadonlyMap<Node, Solution>;
  /** The nodes that are written before what they name is known. Only a second reading checks those. */
  readonly unchecked: ReadonlySet<Node>;
  /** Other nodes that only a second reading can vouch for, each with the reason. */
  readonly doubts: ReadonlyMap<Node, string>;
  /** The uses of `raw` that hold the focus which names them, other than as an item of the same block. */
  readonly covers: ReadonlySet<Expression>;
  /** Those, and the ones that hold it as such an item. */
  readonly selfCovers: ReadonlySet<Expression>;
}

/** Whether a local may be read as a number or as a bigint, and something but a size could tell which. */
function showsKindOfNumber(block: Block, { locals }: Schedule, types: Types): boolean {
  if (locals.size === 0) return false;
  const isMixed = ({ type }: Expression): boolean =>
    ["number", "bigint"].every((kind) => membersOf(type, types).some((member) => member.kind === kind));
  return descendantsOf(block).some((node) =>
    expressionsOf(node)
      .filter((expression) => expression !== measuredBy(node))
      .flatMap(subexpressionsOf)
      .some((each) => isMixed(each) && partsIn(each).some(({ root }) => locals.has(root))),
  );
}

/** Whether a record of the caller's becomes part of a local, where an expression could see its surplus properties. */
function showsSurplus(block: Block, { locals }: Schedule, types: Types): boolean {
  const nodes = locals.size > 0 ? descendantsOf(block) : [];
  const isCompound = (type: Type): boolean =>
    membersOf(type, types).some(({ kind }) => /^(record|array|tuple|dictionary)$/.test(kind));
  const copied = nodes
    .flatMap((node) => mirroredBy(node) ?? [])
    .filter(({ root, type }) => locals.has(root) && isCompound(type));
  const named = copied.length > 0 ? nodes.flatMap(expressionsOf).flatMap(partsIn) : [];
  const meet = (a: Part, b: Part): boolean =>
    a !== b &&
    a.root === b.root &&
    !isLength(b) &&
    (leadsTo(patternOf(a), b.keys) || leadsTo(patternOf(b), a.keys));
  const whole = nodes
    .filter((node) => !mirroredBy(node))
    .flatMap(expressionsOf)
    .flatMap(partsIn);
  return copied.some((part) => whole.includes(part) || named.some((other) => meet(part, other)));
}

/** Whether an expression names a field that comes from a union of records, where the one that is written may lack it. */
export function spreadsUnion(block: Block, types: Types): boolean {
  const isOfUnion = (part: Part | undefined): boolean =>
    !!part?.holder &&
    (membersOf(part.holder.type, types).filter(({ kind }) => kind === "record").length > 1 ||
      isOfUnion(part.holder));
  const nodes = descendantsOf(block);
  const isOwn = ({ root }: Part): boolean => block.items.some(({ variable }) => variable === root);
  const parts = nodes
    .flatMap((node) => mirroredBy(node) ?? [])
    .filter((part) => isOwn(part) && isOfUnion(part));
  if (parts.length === 0) return false;
  const holders = nodes.flatMap((node) => (node.kind === "block" ? node.items : []));
  const fields = holders.filter(({ node }) =>
    descendantsOf(node).some((each) => parts.includes(mirroredBy(each) as Part)),
  );
  const named = nodes
    .flatMap((node) => (parts.includes(mirroredBy(node) as Part) ? [] : expressionsOf(node)))
    .flatMap(partsIn);
  const isInAll = ({ holder, steps }: Part): boolean =>
    !isOfUnion(holder) &&
    membersOf((holder as Part).type, types).every(
      (member) => member.kind === "record" && member.fields.some(({ name }) => name === steps.at(-1)),
    );
  const stray = parts.filter((part) => !isInAll(part));
  const isStray = (part: Part): boolean =>
    stray.some(
      (each) =>
        each.root === part.root && (leadsTo(part.keys, each.keys) || leadsTo(patternOf(each), part.keys)),
    ) ||
    fields.some(
      ({ variable, node }) =>
        variable === part.root &&
        descendantsOf(node).some((each) => stray.includes(mirroredBy(each) as Part)),
    );
  return named.some(isStray);
}

function ownCoversOf(block: Block): Layout[] {
  const items = outputOrder(block).map((index) => block.items[index] as Item);
  const placeOf = (variable: Variable): number => items.findIndex((item) => item.variable === variable);
  return items.flatMap(({ focus, node }, place) => {
    const value = focus ?? (node.kind === "focus" ? node.value : undefined);
    return (value ? layoutsIn(value) : []).filter(({ measure, first, last }) => {
      const ends = [placeOf(first), placeOf(last)];
      return (
        measure === "raw" && !ends.includes(-1) && Math.min(...ends) <= place && place <= Math.max(...ends)
      );
    });
  });
}

export function planWrites(facts: Facts, types: Types): WritePlan {
  const { schedules, solutions, unchecked, doubted, covers } = new Planner(facts, types).planAll();
  const ahead = new Map<Node, Solution>();
  const doubts = new Map([...doubted].map((node) => [node, "a checksum covers itself"]));
  for (const [block, schedule] of schedules) {
    for (const step of schedule.steps) if (step.kind === "measure") ahead.set(step.site, step.solution);
    if (showsKindOfNumber(block, schedule, types)) doubts.set(block, "a local may be a number or a bigint");
    if (spreadsUnion(block, types))
      doubts.set(block, "an expression names a field that only some alternatives write");
    if (showsSurplus(block, schedule, types))
      doubts.set(block, "an expression looks into a record that a field gives a local");
  }
  for (const node of [...facts.rules.values()].flatMap(({ body }) => descendantsOf(body))) {
    if (node.kind === "space" && facts.carrierOf(node) === "text")
      doubts.set(node, "a space over text is written in bytes, and counted in characters");
    const members = node.kind === "at" && node.space ? membersOf(node.space.type, types) : [];
    if (!members.every((member) => isSpace(member, types))) doubts.set(node, "its target lies in a field");
  }
  return {
    schedules,
    solutions,
    ahead,
    unchecked,
    doubts,
    covers,
    selfCovers: new Set([...covers, ...[...schedules.keys()].flatMap(ownCoversOf)]),
  };
}
