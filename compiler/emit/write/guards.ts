import { partsInWindow } from "../../analyse/round-trip/analyse.ts";
import type { Guard } from "../../analyse/round-trip/guard.ts";
import { ALL_BYTES, type CharSet, intersect, isSubset, unite } from "../../core/char-set.ts";
import { isSequential } from "../../core/facts.ts";
import type { Node } from "../../core/nodes.ts";
import { ASCII, charTest } from "../char-tests.ts";
import { any } from "../code.ts";
import { nodeReader } from "../read/functions.ts";
import type { Unit } from "../unit.ts";
import { hasOptions } from "./alternatives.ts";
import type { Writing } from "./context.ts";

/** Whether `node` matches at any place, so that trying it there would tell nothing. */
function alwaysMatches(node: Node): boolean {
  if (node.kind === "block") return node.items.every((item) => !item.focus && alwaysMatches(item.node));
  if (node.kind === "choice") return node.alternatives.some(alwaysMatches);
  return node.kind === "repeat" ? node.min === 0 && !node.count && !node.stop : node.kind === "rest";
}

const hasNoOptions = (unit: Unit): boolean => !unit.nodes.some(unit.once(hasOptions));

/** A check that is sure to fail is only of use to a search, which learns the place from it. */
export function guardsOf(unit: Unit, node: Node): readonly Guard[] {
  return (unit.program.roundTrip.guards.get(node) ?? []).map((guard) =>
    guard.kind === "absent" && alwaysMatches(guard.probe) && unit.once(hasNoOptions)
      ? { ...guard, kind: "whole" }
      : guard,
  );
}

/** Whether a node leaves checks for the end of its window. */
export const defersChecks = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching(
    (node) => guardsOf(unit, node).some(({ kind }) => kind !== "whole" && kind !== "watched"),
    partsInWindow,
  );

/** Whether a node may leave a doubt. */
export const isGuarded = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching((node) => guardsOf(unit, node).length > 0);

/** Whether `probe` could match the output from `start` on, as far as its first byte tells. */
export function mayMatchAt(probe: Node, start: string, context: Writing): string {
  const { set, open } = context.unit.program.facts.first(probe);
  if (open || !isSequential(context.carrier)) return "true";
  const bytes: CharSet =
    context.carrier === "bytes" || isSubset(set, ASCII) ? set : unite(intersect(set, ASCII), [[0x80, 0xff]]);
  const first = context.body.constant("first", `rt.byteAt(w, ${start})`);
  return any([`pos === ${start}`, charTest(context.unit, first, bytes, ALL_BYTES)]);
}

function statementsOf(guard: Guard, start: string, context: Writing): [test: string, statement: string] {
  if (guard.kind === "watched") return ["false", ""];
  if (guard.kind === "whole") return ["true", "w.job.doubt = true;"];
  if (guard.kind === "last") return ["true", "rt.defer(w, pos, rt.PRESENT, rt.atEnd);"];
  const probe = nodeReader(context.unit, guard.probe, "skip", "probe");
  if (guard.kind === "extent") return ["true", `rt.defer(w, ${start}, pos, ${probe});`];
  if (guard.kind === "present") return ["true", `rt.defer(w, pos, rt.PRESENT, ${probe});`];
  if (guard.kind === "absent" && guard.at === "end")
    return ["true", `rt.defer(w, pos, rt.ABSENT, ${probe});`];
  return [
    mayMatchAt(guard.probe, start, context),
    `rt.defer(w, ${start}, rt.${guard.kind === "absent" ? "ABSENT" : "UNSHADOWED"}, ${probe});`,
  ];
}

/** The guards of `node`, which was written from `start` on. With `count`, those that depend on it. */
export function writeGuards(node: Node, start: string, context: Writing, count?: string): void {
  const emitted = new Set<string>();
  for (const guard of guardsOf(context.unit, node)) {
    if ((guard.only === undefined) !== (count === undefined)) continue;
    const [test, statement] = statementsOf(guard, start, context);
    const counted = /^\d+$/.test(count ?? "")
      ? `${(Number(count) === 0) === (guard.only === "empty")}`
      : `${count} ${guard.only === "empty" ? "===" : ">"} 0`;
    if (!emitted.has(`${guard.only} ${statement}`))
      context.body.when(guard.only && statement ? counted : test, () => [statement]);
    emitted.add(`${guard.only} ${statement}`);
  }
}
