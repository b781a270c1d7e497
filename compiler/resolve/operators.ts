import type { Type } from "../core/types.ts";
import type { BinaryOperator, Expression } from "../core/values.ts";
import type { SyntaxOf } from "../syntax/tree.ts";
import { narrowedBy } from "../types/conditions.ts";
import { overlap } from "../types/relations.ts";
import { BOOLEAN, STRING } from "../types/table.ts";
import { unionOf, widen } from "../types/union.ts";
import type { Lowering } from "./lowering.ts";
import { convertTo, kindsOf, requireKinds, unify } from "./numbers.ts";
import { spanOf, type Term, within } from "./scope.ts";
import { constant, fold, lowerValue } from "./values.ts";

function binary(
  operator: BinaryOperator,
  left: Expression,
  right: Expression,
  span: Expression["span"],
  type: Type,
): Expression {
  return fold({ kind: "binary", operator, left, right, span, type });
}

/** A condition. As in JavaScript, a number holds unless it is zero, so that `flags & 4` is one. */
export function lowerBoolean(cx: Lowering, term: Term): Expression {
  const value = lowerValue(cx, term);
  const { span } = value;
  const kinds = [...kindsOf(cx, value.type)];
  if (
    kinds.length === 1 &&
    (kinds[0] === "number" || kinds[0] === "bigint") &&
    !cx.table.isOptional(value.type)
  ) {
    return binary("!=", value, constant(kinds[0] === "number" ? 0 : 0n, span), span, BOOLEAN);
  }
  if (
    !cx.with({ guarded: true }, () => requireKinds(cx, term, value, ["boolean"], "a condition", "a boolean"))
  )
    return cx.invalidValue(term);
  const isPlain = !cx.table.isOptional(value.type) && !kinds.includes("unknown");
  return isPlain ? value : binary("==", value, constant(true, span), span, BOOLEAN);
}

export function lowerOperation(
  cx: Lowering,
  term: Term<SyntaxOf<"unary" | "binary" | "conditional">>,
): Expression | undefined {
  const { syntax } = term;
  const span = spanOf(term);
  if (syntax.kind === "binary") return lowerBinary(cx, within(term, syntax));
  if (syntax.kind === "conditional") {
    const condition = lowerBoolean(cx, within(term, syntax.condition));
    if (condition.kind === "constant")
      return lowerValue(cx, within(term, condition.value ? syntax.whenTrue : syntax.whenFalse));
    const branch = (part: typeof syntax.whenTrue, holds: boolean) =>
      narrowedBy(
        cx.table,
        condition,
        holds,
        cx.with({ guarded: true }, () => lowerValue(cx, within(term, part))),
      );
    const [whenTrue, whenFalse] = [branch(syntax.whenTrue, true), branch(syntax.whenFalse, false)];
    return {
      kind: "conditional",
      condition,
      whenTrue,
      whenFalse,
      span,
      type: unionOf(cx.table, [whenTrue.type, whenFalse.type]),
    };
  }
  const written = within(term, syntax.operand);
  if (syntax.operator === "!")
    return fold({ kind: "unary", operator: "!", operand: lowerBoolean(cx, written), span, type: BOOLEAN });
  const value = lowerValue(cx, written);
  if (!requireKinds(cx, written, value, ["number", "bigint"], "the operand of `-`", "a number"))
    return undefined;
  const {
    values: [operand = value],
    type,
  } = unify(cx, [value]);
  return fold({ kind: "unary", operator: "-", operand, span, type });
}

function lowerBinary(cx: Lowering, term: Term<SyntaxOf<"binary">>): Expression | undefined {
  const { operator } = term.syntax;
  const span = spanOf(term);
  const [first, second] = [within(term, term.syntax.left), within(term, term.syntax.right)];
  if (operator === "&&" || operator === "||") {
    return binary(
      operator,
      lowerBoolean(cx, first),
      cx.with({ guarded: true }, () => lowerBoolean(cx, second)),
      span,
      BOOLEAN,
    );
  }
  const [left, right] = [lowerValue(cx, first), lowerValue(cx, second)];
  if (left.type.kind === "never" || right.type.kind === "never") return undefined;
  if (operator === "==" || operator === "!=") return lowerEquality(cx, term, operator, left, right);

  const compares = /^[<>]=?$/.test(operator);
  const role = `an operand of \`${operator}\``;
  const kinds = [left, right].map(({ type }) => kindsOf(cx, type));
  const areNumbers = cx.guarded && kinds.every((each) => each.has("number") || each.has("bigint"));
  if ((compares || operator === "+") && !areNumbers && kinds.some((each) => each.has("string"))) {
    const strings =
      requireKinds(cx, first, left, ["string"], `${role} with a string`, "a string") &&
      requireKinds(cx, second, right, ["string"], `${role} with a string`, "a string");
    return strings ? binary(operator, left, right, span, compares ? BOOLEAN : STRING) : undefined;
  }
  const isNumber = (side: Term, value: Expression) =>
    requireKinds(cx, side, value, ["number", "bigint"], role, "a number");
  if (![isNumber(first, left), isNumber(second, right)].every(Boolean)) return undefined;
  const {
    values: [a = left, b = right],
    type,
  } = unify(cx, [left, right]);
  return binary(operator, a, b, span, compares ? BOOLEAN : type);
}

function lowerEquality(
  cx: Lowering,
  term: Term,
  operator: "==" | "!=",
  first: Expression,
  second: Expression,
): Expression | undefined {
  const [left, right] = cx.with({ guarded: true }, () => {
    // A constant takes the kind of the other side, which may be optional; else the number becomes a bigint.
    const convertsFirst =
      first.kind === "constant" || (second.kind !== "constant" && kindsOf(cx, second.type).has("bigint"));
    return convertsFirst
      ? [convertTo(cx, first, second.type), second]
      : [first, convertTo(cx, second, first.type)];
  });
  const result = binary(operator, left, right, spanOf(term), BOOLEAN);
  // A rule with parameters may test for values that this call does not pass.
  const typeOf = ({ type }: Expression) => (term.scope.site ? widen(cx.table, type) : type);
  const testsAbsence = [left, right].some((side) => side.kind === "constant" && side.value === undefined);
  if (result.kind === "constant" || testsAbsence || overlap(cx.table, typeOf(left), typeOf(right)))
    return result;
  cx.report(
    "type-mismatch",
    term,
    `${cx.describe(left.type)} and ${cx.describe(right.type)} are never equal`,
    {
      label: `always ${operator === "!="}`,
      hint: "Compare values of the same type.",
    },
  );
  return undefined;
}
