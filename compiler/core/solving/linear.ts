import { constantNumber } from "../traverse.ts";
import type { Expression, Variable } from "../values.ts";
import { type Part, partOf, partsIn } from "./parts.ts";

/** An expression as `scale * unknown + offset`, in numbers. */
export interface Linear {
  readonly scale: Expression;
  readonly offset: Expression;
}

type Operator = "+" | "-" | "*" | "/";

function numberAt(like: Expression, value: number): Expression {
  return { kind: "constant", value, span: like.span, type: { kind: "number" } };
}

function asNumber(expression: Expression): Expression {
  if (expression.kind === "constant") return numberAt(expression, Number(expression.value));
  if (expression.type.kind === "number") return expression;
  return {
    kind: "apply",
    callee: "number",
    args: [expression],
    span: expression.span,
    type: { kind: "number" },
  };
}

function combine(operator: Operator, left: Expression, right: Expression): Expression {
  const a = constantNumber(left);
  const b = constantNumber(right);
  if (a !== undefined && b !== undefined) {
    return numberAt(left, { "+": a + b, "-": a - b, "*": a * b, "/": a / b }[operator] + 0);
  }
  const additive = operator === "+" || operator === "-";
  if (b === (additive ? 0 : 1) || (a === 0 && !additive)) return left;
  if ((a === 0 && operator === "+") || (a === 1 && operator === "*")) return right;
  return { kind: "binary", operator, left, right, span: left.span, type: { kind: "number" } };
}

function scaled(form: Linear | undefined, operator: Operator, factor: Expression): Linear | undefined {
  return (
    form && { scale: combine(operator, form.scale, factor), offset: combine(operator, form.offset, factor) }
  );
}

function formOf(expression: Expression, unknown: Variable | Part): Linear | undefined {
  const names = (operand: Expression): boolean =>
    partsIn(operand).some((part) => part === unknown || part.root === unknown);
  const form = (operand: Expression): Linear | undefined => formOf(operand, unknown);
  if (!names(expression)) return { scale: numberAt(expression, 0), offset: asNumber(expression) };
  if (expression.kind === "variable" || partOf(expression) === unknown)
    return { scale: numberAt(expression, 1), offset: numberAt(expression, 0) };
  if (expression.kind === "unary" && expression.operator === "-") {
    return scaled(form(expression.operand), "*", numberAt(expression, -1));
  }
  if (expression.kind === "apply" && (expression.callee === "number" || expression.callee === "bigint")) {
    return expression.args[0] && form(expression.args[0]);
  }
  if (expression.kind !== "binary") return undefined;
  const { operator, left, right } = expression;
  if (operator === "+" || operator === "-") {
    const [a, b] = [form(left), form(right)];
    return (
      a && b && { scale: combine(operator, a.scale, b.scale), offset: combine(operator, a.offset, b.offset) }
    );
  }
  if (operator === "*" && !names(left)) return scaled(form(right), "*", asNumber(left));
  if (names(right)) return undefined;
  if (operator === "*" || operator === "/") return scaled(form(left), operator, asNumber(right));
  if (operator === "<<" && right.kind === "constant") {
    return scaled(form(left), "*", numberAt(right, 2 ** Number(right.value)));
  }
  return undefined;
}

export function linearIn(expression: Expression, unknown: Variable | Part): Linear | undefined {
  const form = formOf(expression, unknown);
  return form && constantNumber(form.scale) !== 0 ? form : undefined;
}
