import type { At } from "../../core/nodes.ts";
import type { Linear } from "../../core/solving/linear.ts";
import { type Part, partsIn, patternOf } from "../../core/solving/parts.ts";
import type { Solution } from "../../core/solving/uses.ts";
import { constantNumber } from "../../core/traverse.ts";
import { printExpression, printNumber } from "../expressions.ts";
import type { Unit } from "../unit.ts";
import { scopeOf, type Writing, writeThrough } from "./context.ts";
import { currentValue, give, isSolvedOnce, isUnsolved } from "./locals.ts";
import { write } from "./node.ts";
import { writeCount } from "./primitives.ts";
import { shiftOf, solved } from "./sites.ts";
import type { Given } from "./values.ts";

const isAlike = (a: Part, b: Part): boolean => a.root === b.root && `${patternOf(a)}` === `${patternOf(b)}`;

const pointersOf = ({ nodes }: Unit): At[] => nodes.filter((node) => node.kind === "at");

/** The argument that ties the targets whose offsets come from one solved local, where there may be several. */
function tieOf(node: At, context: Writing): string {
  const { unit } = context;
  const { solutions } = unit.program.plan;
  const pointers = unit.once(pointersOf);
  const chosen = pointers.flatMap((pointer) => solutions.get(pointer)?.part ?? []);
  const part =
    solutions.get(node)?.part ??
    partsIn(node.offset).find((each) => chosen.some((other) => isAlike(each, other)));
  if (!part) return "";
  const users = pointers.filter(({ offset }) => partsIn(offset).some((each) => isAlike(each, part)));
  const isOwn = isSolvedOnce(part, context) || part.steps.some((step) => typeof step === "object");
  if (isOwn && users.length === 1) return "";
  return `, "${chosen.findIndex((other) => isAlike(other, part))} " + ${currentValue(part, context)}`;
}

/** The offsets that a solution can give, as an `rt.Grid`. */
function gridOf({ form, skipsZero }: Solution, context: Writing): string {
  const { scale, offset } = form as Linear;
  const [step, base] = [scale, offset].map((each) => printNumber(each, scopeOf(context)));
  const [fixedStep, fixedBase] = [constantNumber(scale), constantNumber(offset)];
  if (fixedStep === undefined || fixedBase === undefined)
    return `[${step}, ${base}${skipsZero ? ` + ${step}` : ""}]`;
  return context.unit.constant("OFFSETS", `[${step}, ${fixedBase + (skipsZero ? fixedStep : 0)}]`, "rt.Grid");
}

export function writeAt(node: At, value: Given, outer: Writing): void {
  const { body, unit } = outer;
  const context = { ...outer, hasRoom: false };
  const solution = unit.program.plan.solutions.get(node);
  const solutions = [solution?.base, solution].filter((each) => each !== undefined);
  // An offset that an earlier use has fixed is told, not chosen.
  const grid = solutions.reduceRight((otherwise, each) => {
    const test = isUnsolved(each.part, context);
    return test === "true" ? gridOf(each, context) : `${test} ? ${gridOf(each, context)} : ${otherwise}`;
  }, "undefined");
  const space = node.space ? printExpression(node.space, scopeOf(context)) : "undefined";
  const target = body.result("target", `rt.aim(w, pos, ${space}, ${grid})`);
  for (const each of solutions) give(each.part, solved(each, `${target}.offset`, context), context);
  const isChosen = solution && isSolvedOnce(solution.part, context) && shiftOf(solution) !== undefined;
  const offset = isChosen ? `${target}.offset` : writeCount(node.offset, context, "offset");
  body.add(`rt.enter(w, ${target}, ${offset}${tieOf(node, context)});`);
  write(node.body, value, {
    ...context,
    fail: (call) => [`rt.abandon(w, ${target});`, ...context.fail(call)],
  });
  const leave = `rt.leave(w, ${target}, pos)`;
  if (node.space && node.space.type.kind !== "space") writeThrough(context, leave);
  else body.add(`pos = ${leave};`);
}
