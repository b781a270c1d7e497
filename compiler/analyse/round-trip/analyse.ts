import { type Facts, isSequential } from "../../core/facts.ts";
import type { Block, Choice, Node } from "../../core/nodes.ts";
import { descendantsOf, expressionsOf, freeVariablesOf, layoutsIn, partsOf } from "../../core/traverse.ts";
import { findWatched } from "../watched.ts";
import type { WritePlan } from "../write-plan.ts";
import { analyseFloats } from "./floats.ts";
import type { AddGuard, Guard } from "./guard.ts";
import { Neighbours } from "./neighbours.ts";
import { Probes } from "./probes.ts";
import { isInfallible } from "./spelling.ts";
import { analyseTable } from "./tables.ts";

const SHARED = "its offset may be that of another target";
const OVERLAPPING = "its target may overlap other data";

export interface RoundTrip {
  readonly guards: ReadonlyMap<Node, readonly Guard[]>;
  /** In the order that they are tried. A unit that is always written one way has only that one. */
  readonly writtenAlternatives: (choice: Choice) => readonly Node[];
  /** Whether a node may put targets of `at` in the window around it, or names that window for others to do so. */
  readonly hasTargets: (node: Node) => boolean;
  /** Whether a node depends on its place or on what follows it, so that it cannot be matched on its own. */
  readonly looksAhead: (node: Node) => boolean;
}

/** The parts that are written in the window of `node`. */
export function partsInWindow(node: Node): readonly Node[] {
  const isApart = /^(window|look|matched)$/.test(node.kind) || (node.kind === "at" && !!node.space);
  return isApart ? [] : partsOf(node);
}

function namesOffset(node: Node): boolean {
  return expressionsOf(node)
    .flatMap(layoutsIn)
    .some(({ measure }) => measure === "offsetOf");
}

const dependsOnOffset = (node: Node): boolean =>
  namesOffset(node) || (node.kind === "padding" && node.aligns);

/** Can what is written be misread? Where that is not ruled out, this gives the check to make. */
export function analyseRoundTrip(
  facts: Facts,
  roots: readonly string[],
  heads: ReadonlySet<string>,
  plan: WritePlan,
): RoundTrip {
  const nodes = [...facts.rules.values()].flatMap(({ body }) => descendantsOf(body));
  const namesSpaces = nodes.some((node) => node.kind === "at" && node.space?.type.kind === "space");
  const hasTargets = facts.reaching(
    (node) => (node.kind === "at" ? !node.space : node.kind === "space" && !node.isRegion && namesSpaces),
    partsInWindow,
  );
  // What a `not` forbids may match only because nothing follows, if it has an `end`.
  const hasEnd = facts.reaching((node) => node.kind === "look" && !node.body);
  const looksAhead = facts.reaching(
    (node) =>
      /^(at|space|fromEnd)$/.test(node.kind) ||
      dependsOnOffset(node) ||
      (node.kind === "look" && !!node.body && (node.wanted || hasEnd(node.body))),
    partsOf,
  );
  const besideTrailers = inRoomsAndTrailers(nodes, facts);
  const watched = findWatched(facts, plan.doubts);
  const probes = new Probes(facts, nodes);
  const shared = targetsThatShareOffsets(facts, plan);
  const needsAll = new Set(nodes.flatMap(optionalPartOf));
  const writtenAlternatives = (choice: Choice): readonly Node[] => {
    const all = choice.writeOrder.map((index) => choice.alternatives[index] as Node);
    return choice.type.kind === "unit" && !needsAll.has(choice) && isInfallible(choice, facts)
      ? all.slice(0, 1)
      : all;
  };

  const recurs = facts.reaching((node) => node.kind === "call" && heads.has(node.rule));
  /** Bits are no window of their own, and a recursive probe would read nested elements once for each level. */
  const canBeProbed = (node: Node, guard: Guard): boolean => {
    const carrier = facts.carrierOf(node);
    if (carrier === "msb" || carrier === "lsb") return false;
    return isSequential(carrier) || !("probe" in guard && recurs(guard.probe));
  };

  for (;;) {
    const guards = new Map<Node, Guard[]>();
    // A probe needs a place in finished output, and no variables.
    const add: AddGuard = (node, guard) => {
      const local = canBeProbed(node, guard) && !besideTrailers.has(node) && probes.closed(guard);
      const { reason, only } = guard;
      // Of an `at`, only overlaps are looked for, which no probe tells.
      const isWatched =
        watched.has(node) && (node.kind !== "at" || reason === SHARED || reason === OVERLAPPING);
      guards.set(node, [
        ...(guards.get(node) ?? []),
        (!isWatched && local) || { kind: isWatched ? "watched" : "whole", reason, ...(only && { only }) },
      ]);
    };
    const neighbours = new Neighbours({ facts, heads, hasTargets, looksAhead, writtenAlternatives }, add);
    neighbours.analyse(roots);
    const { visited, tables } = neighbours;
    for (const table of tables)
      analyseTable(table, facts, (node, guard) => visited.has(node) && add(node, guard));
    analyseFloats(visited, facts, add);
    for (const node of visited) {
      const reason = shared.has(node) ? SHARED : reasonToReread(node, facts, plan);
      if (reason) add(node, { kind: "whole", reason });
    }
    const misread = [...visited].filter(
      (node): node is Choice =>
        node.kind === "choice" &&
        writtenAlternatives(node).length < node.alternatives.length &&
        writtenAlternatives(node).some((only) => guards.has(only)),
    );
    if (misread.length === 0) return { guards, writtenAlternatives, hasTargets, looksAhead };
    for (const choice of misread) needsAll.add(choice);
  }
}

/** The nodes for which a trailer ends the window, so that no probe of the whole window sees what they see. */
function inRoomsAndTrailers(nodes: readonly Node[], facts: Facts): Set<Node> {
  const found = new Set(
    nodes.flatMap((node) => {
      const first = node.kind === "block" ? node.items.findIndex(({ trailer }) => trailer) : -1;
      return first < 0 ? [] : partsOf(node).slice(first);
    }),
  );
  for (const node of found)
    for (const part of node.kind === "call" ? [facts.callee(node).body] : partsInWindow(node))
      found.add(part);
  return found;
}

/** The choice of `ifBroken`, whose alternatives are both written. */
function optionalPartOf(node: Node): Choice[] {
  const parts = node.kind === "block" && node.layout === "ifBroken" ? descendantsOf(node) : [];
  return parts.filter((part) => part.kind === "choice");
}

/** Each `at` that solves a local which may have its value already: from another use, or from an earlier item. */
function targetsThatShareOffsets(facts: Facts, { solutions }: WritePlan): Set<Node> {
  const shared = new Set<Node>();
  const solved = [...solutions.values()].map(({ variable }) => variable);
  const loops = [...facts.rules.values()]
    .flatMap(({ body }) => descendantsOf(body))
    .filter(({ kind }) => kind === "repeat" || kind === "chain");
  for (const [node, { variable }] of solutions) {
    if (node.kind !== "at") continue;
    const repeats = (loop: Node): boolean =>
      descendantsOf(loop).includes(node) && freeVariablesOf(loop).has(variable);
    if (solved.indexOf(variable) !== solved.lastIndexOf(variable) || loops.some(repeats)) shared.add(node);
  }
  return shared;
}

/** Text is written in bytes, and a hole's width in bytes does not tell how many characters it will have. */
function miscountsCharacters(block: Block, facts: Facts, { schedules }: WritePlan): boolean {
  const schedule = schedules.get(block);
  const holes = schedule?.steps.flatMap(
    ({ kind, index }) => (kind === "hole" && block.items[index]?.node) || [],
  );
  const uneven = holes?.filter((hole) => !facts.isFlat(hole)) ?? [];
  if (uneven.length === 0) return false;
  const hasOffsets = facts.reaching(namesOffset);
  const isWide = facts.reaching(
    (node) => /^(literal|char|rest)$/.test(node.kind) && !facts.hasFixedSize(node),
  );
  return uneven.some(
    (hole) =>
      hasOffsets(hole) || (isWide(hole) && (hasOffsets(block) || schedule?.repeatsFrom !== undefined)),
  );
}

function reasonToReread(node: Node, facts: Facts, plan: WritePlan): string | undefined {
  if (plan.doubts.has(node)) return plan.doubts.get(node);
  if (plan.unchecked.has(node)) return "it names a value that is known only after it is written";
  if (node.kind === "at" && (!plan.solutions.has(node) || facts.carrierOf(node) === "text"))
    return OVERLAPPING;
  if (node.kind === "block" && facts.carrierOf(node) === "text" && miscountsCharacters(node, facts, plan))
    return "characters are counted before all of them are written";
  if (node.kind !== "block" || isSequential(facts.carrierOf(node)) || facts.carrierOf(node) === "table")
    return undefined;
  const late = plan.schedules.get(node)?.steps.filter(({ kind }) => kind === "fill") ?? [];
  return late.every(({ index }) => facts.isFlat(node.items[index]?.node as Node))
    ? undefined
    : "an item of varying size is filled in afterwards";
}
