import { categoryOf } from "../../analyse/shapes.ts";
import type { Node } from "../../core/nodes.ts";
import type { Solution } from "../../core/solving/uses.ts";
import { constantNumber, subexpressionsOf } from "../../core/traverse.ts";
import type { Expression } from "../../core/values.ts";
import { quote } from "../code.ts";
import { printNumber } from "../expressions.ts";
import { refusal, scopeOf, type Writing } from "./context.ts";

/** The value of the solution's variable for which `expression` gives `measured`. */
export function solved(
  { variable, scale, offset }: Solution,
  expression: Expression,
  measured: string,
  context: Writing,
): string {
  const scope = scopeOf(context);
  const shift = constantNumber(offset);
  const shifted =
    shift === 0 ? measured : `${measured} ${(shift ?? 0) < 0 ? "+" : "-"} ${Math.abs(shift ?? 0)}`;
  const isShift = constantNumber(scale) === 1 && Number.isInteger(shift);
  const number = isShift
    ? shifted
    : `rt.solve(${measured}, ${printNumber(scale, scope)}, ${printNumber(offset, scope)})`;
  const use = subexpressionsOf(expression).find(
    (part) => part.kind === "variable" && part.variable === variable,
  );
  const isBig =
    use && context.unit.program.shapes.atomsOf(use.type).some((atom) => categoryOf(atom) === "bigint");
  return isBig ? `rt.toBigInt(${number})` : number;
}

/** Holds the count or size `expression` of `node` to what was measured, solving a local for it first. */
export function agree(
  node: Node,
  expression: Expression,
  measured: string,
  units: string,
  context: Writing,
): void {
  const { plan } = context.unit.program;
  if (plan.unchecked.has(node)) return;
  const solution = plan.solutions.get(node);
  const name = solution && context.variables.get(solution.variable);
  if (solution && name) context.body.add(`${name} ??= ${solved(solution, expression, measured, context)};`);
  const wanted = printNumber(expression, scopeOf(context));
  context.body.when(`${measured} !== ${wanted}`, () =>
    refusal(context, "misfit", measured, quote(units), wanted),
  );
}
