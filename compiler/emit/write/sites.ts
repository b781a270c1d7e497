import type { Node } from "../../core/nodes.ts";
import type { Linear } from "../../core/solving/linear.ts";
import { partOf } from "../../core/solving/parts.ts";
import type { Solution } from "../../core/solving/uses.ts";
import { constantNumber } from "../../core/traverse.ts";
import type { Expression } from "../../core/values.ts";
import { quote } from "../code.ts";
import { printNumber } from "../expressions.ts";
import { refusal, scopeOf, type Writing } from "./context.ts";
import { give, givingCall, isBigPart, isSolvedOnce } from "./locals.ts";

/** What is added to a local to give the measure, if that is all that is done to it. */
export function shiftOf({ form }: Solution): number | undefined {
  const shift = constantNumber(form?.offset);
  return constantNumber(form?.scale) === 1 && Number.isInteger(shift) ? shift : undefined;
}

export const printForm = ({ scale, offset }: Linear, context: Writing): string =>
  [scale, offset].map((each) => printNumber(each, scopeOf(context))).join(", ");

/** The value of the solution's part for which its count, size or offset is `measured`. */
export function solved(solution: Solution, measured: string, context: Writing): string {
  const shift = shiftOf(solution);
  const number =
    shift === undefined
      ? `rt.solve(${measured}, ${printForm(solution.form as Linear, context)})`
      : `${measured}${shift === 0 ? "" : ` ${shift < 0 ? "+" : "-"} ${Math.abs(shift)}`}`;
  return isBigPart(solution.part, context) ? `rt.toBigInt(${number})` : number;
}

/** Holds the count or size `expression` of `node` to what was measured, solving a local for it first. */
export function agree(
  node: Node,
  expression: Expression,
  given: string,
  units: string,
  context: Writing,
): void {
  const { body, unit } = context;
  const { plan } = unit.program;
  const [solution, ahead] = [plan.solutions.get(node), plan.ahead.get(node)];
  const source = solution ?? ahead;
  const isExact = !!source && shiftOf(source) !== undefined && isSolvedOnce(source.part, context);
  const measured =
    isExact || plan.unchecked.has(node) || /^[\w$.]+$/.test(given) ? given : body.constant("size", given);
  const isPlain = solution && partOf(expression) === solution.part && !isBigPart(solution.part, context);
  const call = isPlain ? givingCall(solution.part, measured, context) : undefined;
  if (solution && !call) give(solution.part, solved(solution, measured, context), context);
  if (isExact || plan.unchecked.has(node)) return;
  const wanted = call ? body.result("stated", call) : printNumber(expression, scopeOf(context));
  context.body.when(`${measured} !== ${wanted}`, () =>
    refusal(context, "misfit", measured, quote(units), wanted),
  );
}
