import type { Type } from "../core/types.ts";
import type { Expression } from "../core/values.ts";
import { spell } from "../diagnostics/wording.ts";
import { partOf } from "../types/relations.ts";
import { BIGINT, isOpaque, isUndefined, NUMBER } from "../types/table.ts";
import { unionOf, widen } from "../types/union.ts";
import type { Lowering } from "./lowering.ts";
import { quote, type Term, unwrap } from "./scope.ts";
import { fold, listValue, lowerValue, recordValue } from "./values.ts";

type Numeric = "number" | "bigint";

/** The kinds of value that `type` has. Under a condition, an optional value is taken to be there. */
export function kindsOf(cx: Lowering, type: Type): Set<Type["kind"]> {
  const members = cx.table.members(type);
  const present =
    cx.guarded && !members.every(isUndefined) ? members.filter((member) => !isUndefined(member)) : members;
  return new Set(
    present.map((member) =>
      isOpaque(member)
        ? "unknown"
        : member.kind === "literal" || member.kind === "char"
          ? widen(cx.table, member).kind
          : member.kind,
    ),
  );
}

/** Whether `value` has only these kinds. Reports it if not. */
export function requireKinds(
  cx: Lowering,
  term: Term,
  value: Expression,
  allowed: readonly Type["kind"][],
  role: string,
  wanted: string,
): boolean {
  const kinds = [...kindsOf(cx, value.type)];
  const suits = (kind: Type["kind"]) => kind === "unknown" || allowed.includes(kind);
  // A condition may have ruled out the other members of a union. If not, the result is one that no check accepts.
  if (kinds.every(suits) || (cx.guarded && kinds.some(suits))) return true;
  const shown = term.scope.anchor && value.span !== term.scope.anchor ? unwrap(term) : term;
  const isOptional = cx.table.isOptional(value.type);
  const subject = shown.scope.anchor || value.kind === "constant" ? "this" : quote(shown);
  cx.report(
    "type-mismatch",
    shown,
    `${role} must be ${wanted}, but ${subject} is ${cx.describe(value.type)}`,
    {
      label: `not ${wanted}`,
      hint: isOptional
        ? "Use it under a condition that it is there: `when(x != undefined, …)`."
        : HINTS[wanted],
    },
  );
  return false;
}

const HINTS: Readonly<Record<string, string>> = {
  "a number": "Read it with a codec that gives a number, such as `int` or `u8`, or take its `length(…)`.",
  "a boolean": 'Compare it with something: `x == "a"`.',
};

export function convert(cx: Lowering, value: Expression, to: Numeric): Expression {
  if (!kindsOf(cx, value.type).has(to === "number" ? "bigint" : "number")) return value;
  return fold({
    kind: "apply",
    callee: to,
    args: [value],
    span: value.span,
    type: to === "number" ? NUMBER : BIGINT,
  });
}

/** The operands as all numbers or all bigints. */
export function unify(cx: Lowering, values: readonly Expression[]): { values: Expression[]; type: Type } {
  const hasBigint = values.some((value) => kindsOf(cx, value.type).has("bigint"));
  const hasFraction = values.some(
    (each) => each.kind === "constant" && typeof each.value === "number" && !Number.isInteger(each.value),
  );
  const to = hasBigint && !hasFraction ? "bigint" : "number";
  return { values: values.map((value) => convert(cx, value, to)), type: to === "number" ? NUMBER : BIGINT };
}

export function asNumber(cx: Lowering, term: Term, value: Expression, role: string): Expression {
  return requireKinds(cx, term, value, ["number", "bigint"], role, "a number")
    ? convert(cx, value, "number")
    : cx.invalidValue(term);
}

/** A count, size, offset or width. */
export function lowerCount(
  cx: Lowering,
  term: Term,
  role: string,
  least = 0,
  most = Number.MAX_SAFE_INTEGER,
): Expression {
  const count = asNumber(cx, term, lowerValue(cx, term), role);
  if (count.kind !== "constant" || typeof count.value !== "number") return count;
  if (Number.isInteger(count.value) && least <= count.value && count.value <= most) return count;
  const range = most < Number.MAX_SAFE_INTEGER ? `from ${least} to ${most}` : `of at least ${least}`;
  cx.report("invalid-value", unwrap(term), `${role} cannot be ${spell(count.value)}`, {
    hint: `Write a whole number ${range}.`,
  });
  return cx.invalidValue(term);
}

/** `value` with its numbers made bigints, or the other way, where `wanted` has only the other kind. */
export function convertTo(cx: Lowering, value: Expression, wanted: Type): Expression {
  const { table } = cx;
  const part = (inner: Expression, key: string | number) =>
    convertTo(
      cx,
      inner,
      unionOf(
        table,
        table.members(wanted).flatMap((member) => partOf(table, member, key) ?? []),
      ),
    );
  if (value.kind === "list") return listValue(value.items.map(part), value.span);
  if (value.kind === "record")
    return recordValue(
      cx,
      value.fields.map(([name, inner]) => [name, part(inner, name)]),
      value.span,
    );
  const [has, wants] = [kindsOf(cx, value.type), kindsOf(cx, wanted)];
  if (
    wants.has("number") === wants.has("bigint") ||
    [...has].some((kind) => kind !== "number" && kind !== "bigint")
  )
    return value;
  if (value.kind === "constant" && typeof value.value === "number" && !Number.isInteger(value.value))
    return value;
  return convert(cx, value, wants.has("number") ? "number" : "bigint");
}
