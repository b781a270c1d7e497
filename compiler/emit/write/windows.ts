import { partsInWindow } from "../../analyse/round-trip/analyse.ts";
import type { BitFields, Block, Node, Space, Window } from "../../core/nodes.ts";
import { spacesIn } from "../../core/solving/parts.ts";
import { namesWindow } from "../../core/solving/schedule.ts";
import {
  allExpressionsOf,
  bindingsOf,
  constantNumber,
  expressionsOf,
  type Layout,
  layoutsIn,
  subexpressionsOf,
} from "../../core/traverse.ts";
import { printNumber } from "../expressions.ts";
import type { Unit } from "../unit.ts";
import { checkpoint, judging } from "./alternatives.ts";
import { expectKind, protestIf, reserve, scopeOf, type Writing, writeThrough } from "./context.ts";
import { closure } from "./functions.ts";
import { defersChecks, isGuarded } from "./guards.ts";
import { guessedHoles } from "./holes.ts";
import { solvedOutside } from "./locals.ts";
import { leavesMarks, namesOffset } from "./measures.ts";
import { write, writeGuarded } from "./node.ts";
import { agree, printForm, shiftOf } from "./sites.ts";
import type { Given } from "./values.ts";

/** A target with a space of its own has that as its window. */
const partsInSpace = (node: Node): readonly Node[] =>
  node.kind === "at" && node.space ? [] : partsInWindow(node);

/** A target stands at its offset, wherever the `at` does. */
const partsInPlace = (node: Node): readonly Node[] => (node.kind === "at" ? [] : partsInWindow(node));

const countsFromStart = (node: Node): boolean =>
  (node.kind === "padding" && node.aligns) || namesOffset(node);

/** Whether what a node writes depends on where in its window it stands. */
export const dependsOnPlace = ({ program: { facts } }: Unit): ((node: Node) => boolean) =>
  facts.reaching(countsFromStart, partsInPlace);

/** Whether a node must know where its window starts. */
export const isPositional = ({ program: { facts } }: Unit): ((node: Node) => boolean) =>
  facts.reaching((node) => node.kind === "at" || countsFromStart(node), partsInWindow);

/** Whether a window that holds a node must gather targets, or be a space with a name. */
export function opensSpace({ nodes, program: { facts } }: Unit): (node: Node) => boolean {
  const usesWindow = (node: Node): boolean =>
    node.kind === "at" ? node.space?.type.kind !== "space" : node.kind === "space" && !node.isRegion;
  const mayHaveTargets = nodes.some(usesWindow);
  return facts.reaching(
    (node) => usesWindow(node) || (node.kind === "fromEnd" && mayHaveTargets),
    partsInSpace,
  );
}

/** The spans of a block that a focus within them names, by their first item. */
export function coveredSpans(block: Block, { program: { plan } }: Unit): Layout[] {
  if (plan.covers.size === 0) return [];
  const isOwn = (variable: unknown): boolean => block.items.some((item) => item.variable === variable);
  return allExpressionsOf(block)
    .flatMap(layoutsIn)
    .filter((layout) => plan.covers.has(layout) && isOwn(layout.first));
}

/** Whether a block makes guesses that it must see come true. */
export function makesGuesses(block: Block, unit: Unit): boolean {
  const given =
    block.result?.kind === "pattern" ? bindingsOf(block.result.pattern).map(([variable]) => variable) : [];
  const makesSpace = block.items.some(
    (item) =>
      item.variable &&
      !given.includes(item.variable) &&
      !namesWindow(item) &&
      spacesIn(item.node.type, unit.program.grammar.types).length > 0,
  );
  const isPlanned = unit.program.plan.schedules.has(block);
  return isPlanned && (makesSpace || guessedHoles(block, unit).length + coveredSpans(block, unit).length > 0);
}

const leavesGuesses = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching(
    (node) =>
      node.kind === "at" ||
      node.kind === "space" ||
      (node.kind === "fromEnd" && unit.once(opensSpace)(node)) ||
      (node.kind === "block" && makesGuesses(node, unit)) ||
      expressionsOf(node)
        .flatMap(subexpressionsOf)
        .some((each) => each.type.kind === "space" || unit.program.plan.covers.has(each)),
  );

/** What must be set back if `node` is given up, besides the position and the checks. */
export function savedBy(node: Node, context: Writing): string[] {
  const { unit } = context;
  return [
    ...solvedOutside(node, context),
    ...(unit.once(leavesGuesses)(node) ? ["rt.guessesOf(w).made.length"] : []),
    ...(unit.once(leavesMarks)(node) ? ["rt.marksOf(w).length"] : []),
  ];
}

/** A function that writes by `emit`, and can be run again. Each round solves the locals afresh. */
export function roundOf(node: Node, context: Writing, emit: (context: Writing) => void): string {
  const mark = solvedOutside(node, context).length > 0 ? checkpoint(node, context) : undefined;
  return closure(node, context, (own) => {
    mark?.restore();
    emit({ ...own, carrier: context.carrier, instead: context.instead });
  });
}

/** Emits `emit` with the window starting at `start`, if `node` cares. */
export function withOrigin(
  node: Node,
  start: string,
  context: Writing,
  emit: (context: Writing) => void,
): void {
  const { body, unit } = context;
  if (!unit.once(isPositional)(node)) {
    emit(context);
    return;
  }
  const leave = `w.start = ${body.constant("outerStart", "w.start")};`;
  body.add(`w.start = ${start};`);
  emit({ ...context, fail: (call) => [leave, ...context.fail(call)] });
  body.add(leave);
}

/** The sizes that a window can have, as an `rt.Grid`, unless it can have any. A region is padded to the next. */
function sizesOf(node: Window, context: Writing): string | undefined {
  const { plan } = context.unit.program;
  const solution = plan.solutions.get(node);
  if (solution?.form) return shiftOf(solution) === 0 ? undefined : `[${printForm(solution.form, context)}]`;
  return plan.unchecked.has(node) ? undefined : `[1, ${printNumber(node.size, scopeOf(context))}]`;
}

export function writeSpace({ isRegion }: Space, { code }: Given, context: Writing, sizes?: string): void {
  if (isRegion) writeThrough(context, `rt.writeRegion(w, pos, ${code}${sizes ? `, ${sizes}` : ""})`);
  else context.body.add(`rt.sameSpace(w, ${code});`);
}

export function writeSized(node: Window, value: Given, context: Writing): void {
  const { body, unit, carrier } = context;
  const inner = node.body;
  if (
    inner.kind === "rest" &&
    carrier === "bytes" &&
    !value.encoding &&
    !value.constant &&
    !unit.once(isGuarded)(inner)
  ) {
    const { code } = expectKind(context, value, "Uint8Array", "bytes");
    agree(node, node.size, `${code}.length`, "bytes", context);
    if (constantNumber(node.size) !== undefined) body.add(`pos = rt.putBytes(w, pos, ${code});`);
    else writeThrough(context, `rt.writeBytes(w, pos, ${code})`);
    return;
  }
  writeWindow(node, context, (within) =>
    inner.kind === "space"
      ? writeGuarded(inner, within, () => writeSpace(inner, value, within, sizesOf(node, within)))
      : write(inner, value, within),
  );
}

export function writeWindow(node: Window, outer: Writing, emit: (context: Writing) => void): void {
  const { body, unit, carrier } = outer;
  const context = { ...outer, hasRoom: false };
  const start = body.constant("start", "pos");
  const firstCheck = body.constant("firstCheck", "w.checks.length");
  withOrigin(node.body, "pos", context, (within) => {
    if (!unit.once(opensSpace)(node.body)) emit(within);
    else writeThrough(within, `rt.withTargets(${roundOf(node.body, within, emit)})(w, pos, undefined)`);
  });
  if (unit.once(defersChecks)(node.body)) body.add(`rt.runChecks(w, ${firstCheck}, ${start}, pos);`);
  const size = carrier === "text" ? `rt.utf8Length(w.buffer, ${start}, pos)` : `pos - ${start}`;
  agree(node, node.size, size, carrier === "text" ? "characters" : "bytes", judging(node, context));
}

export function writeBitFields(node: BitFields, value: Given, context: Writing): void {
  const { body, unit } = context;
  const { facts } = unit.program;
  if (facts.isFlat(node.body)) reserve(context, `${facts.leastSize(node)}`);
  body.add("pos *= 8;");
  withOrigin(node.body, "pos", { ...context, carrier: node.order, hasRoom: true }, (within) =>
    write(node.body, value, within),
  );
  if (!facts.hasFixedSize(node.body) || facts.leastSize(node.body) % 8 !== 0)
    protestIf(context, "pos % 8 !== 0", "the bit fields do not fill whole bytes");
  body.add("pos /= 8;");
}
