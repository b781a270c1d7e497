import { hidesItsArm, mayDrop, mayDropIn } from "../../analyse/drops.ts";
import { partsInWindow } from "../../analyse/round-trip/analyse.ts";
import { typeOfPattern, unionOf } from "../../analyse/shapes.ts";
import type { Block, Node } from "../../core/nodes.ts";
import { childrenOf, freeVariablesOf, partsOf } from "../../core/traverse.ts";
import type { Type } from "../../core/types.ts";
import type { Variable } from "../../core/values.ts";
import { all, not, printConstant, quote } from "../code.ts";
import { recurs } from "../node-facts.ts";
import type { Unit } from "../unit.ts";
import { inside, passOn, refusal, type Writing } from "./context.ts";
import { defersChecks, isGuarded } from "./guards.ts";
import { hasLayout } from "./layout.ts";
import { write } from "./node.ts";
import type { Part } from "./patterns.ts";
import { shapeConstant } from "./shape-data.ts";
import { describeTypes, discriminantOf, listed, oneOf } from "./shapes.ts";
import { formOf } from "./sharing.ts";
import { fieldOf, type Given, isRecord } from "./values.ts";
import { savedBy } from "./windows.ts";

/** The types of the ways in which `node` can write a value, in the order that it tries them. */
function waysOf(unit: Unit, node: Node): readonly Type[] {
  if (node.kind === "choice") return unit.program.roundTrip.writtenAlternatives(node).map(({ type }) => type);
  return node.kind === "via" && node.bijection.kind === "cases"
    ? node.bijection.cases.map(({ right }) => typeOfPattern(right))
    : [];
}

function anyOverlap(unit: Unit, types: readonly Type[]): boolean {
  return types.some((type, index) =>
    types.slice(0, index).some((other) => unit.program.shapes.overlap(other, type)),
  );
}

/** Whether a node may have several ways to write one value. */
export const hasOptions = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching((node) => anyOverlap(unit, waysOf(unit, node)));

/** Whether `node` may refuse what its inner part wrote, where that has another way to write the same value. */
function narrowsOptions(unit: Unit, node: Node): boolean {
  if (node.kind === "window") {
    const takesAny = node.size.kind === "variable" && unit.program.plan.solutions.has(node);
    return !takesAny && unit.once(hasOptions)(node.body);
  }
  if (node.kind !== "via" || node.bijection.kind !== "codec" || node.bijection.inverted) return false;
  return node.body.kind !== "element" && unit.once(hasOptions)(node.bijection.node);
}

/** Whether a refusal in a node may be worth a search for other alternatives. */
export const mayRetry = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching((node) => narrowsOptions(unit, node));

/** `context` for the part of `node` that judges what its inner part wrote. */
export function judging(node: Node, context: Writing): Writing {
  if (!narrowsOptions(context.unit, node)) return context;
  return { ...context, fail: (call) => ["w.job.mayRetry = true;", ...context.fail(call)] };
}

/** The nodes that a choice may write as part of a recursive value, give up, and write again. */
export function retried(unit: Unit): Set<Node> {
  const found = new Set<Node>();
  for (const node of unit.nodes) {
    const recursive = node.kind === "choice" ? node.alternatives.filter(unit.once(recurs)) : [];
    if (
      anyOverlap(
        unit,
        recursive.map(({ type }) => type),
      )
    )
      for (const each of recursive) found.add(each);
  }
  for (const node of found)
    for (const part of node.kind === "call" ? [unit.program.facts.callee(node).body] : childrenOf(node))
      found.add(part);
  return found;
}

export const mayHideArm = ({ program }: Unit): ((node: Node) => boolean) =>
  hidesItsArm(program.shapes, program.facts);

/** The nodes whose output a guard may see: those that have one below them, or beside them in a window. */
function nearGuards(unit: Unit): (node: Node) => boolean {
  const { facts, roundTrip } = unit.program;
  const guardsWindow = facts.reaching((node) => roundTrip.guards.has(node), partsInWindow);
  const wholes = unit.nodes.flatMap((node) =>
    node.kind === "window" ? [node.body] : childrenOf(node).slice(partsOf(node).length),
  );
  const near = new Set(
    [...[...facts.rules.values()].map(({ body }) => body), ...wholes].filter(guardsWindow),
  );
  for (const node of unit.nodes) if (narrowsOptions(unit, node)) near.add(node);
  for (const node of near)
    for (const part of node.kind === "call" ? [facts.callee(node).body] : childrenOf(node)) near.add(part);
  return (node) => near.has(node) || unit.once(isGuarded)(node) || unit.once(mayHideArm)(node);
}

/** Lets a search pass over the way that `node` was just written, from `start` on. */
export function offerVeto(node: Node, start: string, context: Writing): void {
  if (!context.unit.once(nearGuards)(node)) return;
  context.body.when(`rt.isVetoed(w, ${formOf(context.unit, node)}, ${start}, pos)`, () => passOn(context));
}

/** A place to come back to, with the locals that `node` may solve. It gives the statements that go back. */
export function checkpoint(node: Node, context: Writing): { start: string; restore: (part?: Node) => void } {
  const { body, unit } = context;
  const targetsOf = (part: Node): string[] => [
    "pos",
    ...savedBy(part, context),
    ...(unit.once(hasLayout)(part) ? ["w.layout"] : []),
    ...(unit.once(defersChecks)(part) ? [CHECKS] : []),
  ];
  const saved = new Map(
    targetsOf(node).map((target) => [target, body.constant(target === "pos" ? "start" : "saved", target)]),
  );
  const restoring = (target: string): string => {
    const old = saved.get(target);
    if (target === CHECKS) return `rt.dropChecks(w, ${old});`;
    // Setting the length of an array is slow, also where it changes nothing.
    return `${target.endsWith(".length") ? `if (${target} > ${old}) ` : ""}${target} = ${old};`;
  };
  return {
    start: saved.get("pos") as string,
    restore: (part = node) =>
      body.add(
        ...targetsOf(part)
          .filter((target) => saved.has(target))
          .map(restoring),
      ),
  };
}

const CHECKS = "w.checks.length";

/** The test for whether writing `value` as a `type` would drop a part that one of `rivals` names. It records why. */
export function drops(type: Type, rivals: readonly Type[], value: Given, unit: Unit): string {
  const { shapes } = unit.program;
  const others = unionOf(
    rivals.flatMap((rival) => shapes.atomsOf(rival)).filter((atom) => shapes.overlap(atom, type)),
  );
  if (!mayDrop(shapes, type, others)) return "false";
  const matters = (name: string): boolean => mayDropIn(shapes, type, others, name);
  return `rt.drops(w, ${value.code}, ${shapeConstant(unit, type, matters)}, ${shapeConstant(unit, others, matters)})`;
}

export function refuseDropping(type: Type, rivals: readonly Type[], value: Given, context: Writing): void {
  context.body.when(drops(type, rivals, value, context.unit), () => passOn(context));
}

/** Gives up because none of `types` took `value`. With `isTold`, each that was not tried failed by its literal field. */
export function refuseShape(
  types: readonly Type[],
  value: Given,
  context: Writing,
  best?: string,
  isTold = false,
): void {
  const { shapes } = context.unit.program;
  const discriminant = context.quiet && context.path.length === 0 ? undefined : discriminantOf(shapes, types);
  if (discriminant) {
    const { name, values } = discriminant;
    const field = fieldOf(value, name);
    const isUnknown = isTold
      ? best
        ? `!${best}`
        : "true"
      : all([isRecord(value, []), not(oneOf(field, values))]);
    context.body.when(isUnknown, () =>
      refusal(inside(context, quote(name)), "mismatch", field.code, quote(listed(values.map(printConstant)))),
    );
  }
  const expected = quote(describeTypes(shapes, types));
  context.body.add(
    ...refusal(context, best ? "refuseBest" : "mismatch", ...(best ? [best] : []), value.code, expected),
  );
}

/** Tries the small items behind a recursive one first, so that a choice does not write that in vain. */
export function rehearse(block: Block, given: ReadonlyMap<Variable, Part>, context: Writing): void {
  const { unit } = context;
  const firstRecursive = unit.once(retried).has(block)
    ? block.items.findIndex(({ node }) => unit.once(recurs)(node))
    : -1;
  for (const { variable, node } of firstRecursive < 0 ? [] : block.items.slice(firstRecursive)) {
    const part = variable && given.get(variable);
    if (
      !part ||
      unit.once(recurs)(node) ||
      freeVariablesOf(node).size > 0 ||
      unit.program.shapes.literalsOf(node.type)
    )
      continue;
    const mark = checkpoint(node, context);
    write(node, part.value, { ...context, hasRoom: false, path: part.path });
    mark.restore();
  }
}
