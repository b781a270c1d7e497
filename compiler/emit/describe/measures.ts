// What the output of a node depends on, and what writing it finds out.
import { partsInWindow } from "../../analyse/round-trip/analyse.ts";
import { categoryOf } from "../../analyse/shapes.ts";
import type { Node } from "../../core/nodes.ts";
import { measuredBy, type Solution } from "../../core/solving/uses.ts";
import {
  constantNumber,
  descendantsOf,
  expressionsOf,
  freeVariablesOf,
  isConstant,
  layoutsIn,
  subexpressionsOf,
  variablesIn,
} from "../../core/traverse.ts";
import type { Expression, Variable } from "../../core/values.ts";
import { quote } from "../code.ts";
import { printExpression, printNumber } from "../expressions.ts";
import type { Unit } from "../unit.ts";
import { construct, lambda, printFields } from "./print.ts";
import { computed, type Describing, formula, lookUp, scopeOf } from "./scopes.ts";

const computedLocals = (unit: Unit): Set<Variable | undefined> =>
  new Set(
    unit.nodes.flatMap((node) =>
      node.kind === "block"
        ? node.items.filter(({ focus }) => focus && !isConstant(focus)).map(({ variable }) => variable)
        : [],
    ),
  );

/** Each count, size or offset that gives a local its value, also where `format` measures the value ahead. */
export function solutionsOf({ program: { plan } }: Unit): Map<Node, Solution> {
  const solutions = new Map(plan.solutions);
  for (const [{ items }, { steps }] of plan.schedules) {
    for (const step of steps) {
      const node = items[step.index]?.node as Node;
      if (step.kind === "measure") solutions.set(node.kind === "via" ? node.body : node, step.solution);
    }
  }
  return solutions;
}

/** The count, size or offset of `node`, as an `rt.Amount`. */
export function amountOf(node: Node, expression: Expression, context: Describing): string {
  const { unit } = context;
  const { plan, shapes } = unit.program;
  const solution = unit.once(solutionsOf).get(node);
  const of = formula(expression, context);
  if (solution ? unit.once(computedLocals).has(solution.variable) : plan.unchecked.has(node))
    return printFields({ of, unchecked: true }) as string;
  if (!solution?.form || solution.part.holder)
    return constantNumber(expression) === undefined ? of : computed(expression, context);
  const { variable } = solution;
  const { scale, offset } = solution.form;
  const { code } = lookUp(context, variable);
  if (expression.kind === "variable") return construct("solving", quote(code.slice("s.".length)));
  const use = subexpressionsOf(expression).find(
    (part) => part.kind === "variable" && part.variable === variable,
  );
  const isBig = use && shapes.atomsOf(use.type).some((atom) => categoryOf(atom) === "bigint");
  const factors = [scale, offset].map((part) => printNumber(part, scopeOf(context))).join(", ");
  const number = factors === "1, 0" ? "measured" : `rt.solve(measured, ${factors})`;
  const solve = `(s, measured) => (${code} = ${isBig ? `rt.toBigInt(${number})` : number})`;
  return printFields({ of, solve }) as string;
}

/** The values and places outside `node` that its output depends on. What it only measures is not among them. */
export function inputsOf(node: Node, context: Describing): string | undefined {
  const { plan } = context.unit.program;
  const free = freeVariablesOf(node);
  if (free.size === 0 || context.isInLeaf) return undefined;
  const inputs = descendantsOf(node).flatMap((part) =>
    expressionsOf(part).flatMap((expression) => {
      const isMeasure = expression === measuredBy(part);
      if (isMeasure && plan.unchecked.has(part)) return [];
      const solved = isMeasure ? context.unit.once(solutionsOf).get(part)?.variable : undefined;
      return [
        ...variablesIn(expression)
          .filter((variable) => free.has(variable) && variable !== solved)
          .map((variable) => lookUp(context, variable).code),
        ...layoutsIn(expression)
          .filter(({ first }) => free.has(first))
          .map((layout) => printExpression(layout, scopeOf(context))),
      ];
    }),
  );
  return inputs.length > 0 ? lambda(`[${[...new Set(inputs)].join(", ")}]`) : undefined;
}

/** Whether the output of a node depends on where in its window it starts. */
export const isPlaced = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching(
    (node) =>
      (node.kind === "padding" && node.aligns) ||
      expressionsOf(node)
        .flatMap(layoutsIn)
        .some(({ measure }) => measure === "offsetOf"),
    partsInWindow,
  );
