import type { Type } from "../core/types.ts";
import type { Expression, FieldPattern, Pattern, Variable } from "../core/values.ts";
import { childrenOf, type Syntax } from "../syntax/tree.ts";
import { partOf } from "../types/relations.ts";
import { isUndefined, typeOfConstant } from "../types/table.ts";
import { unionOf } from "../types/union.ts";
import type { Lowering } from "./lowering.ts";
import { reportInPlace } from "./misuse.ts";
import { convertTo } from "./numbers.ts";
import { definitionOf, findSlot, quote, spanOf, type Term, unwrap, within } from "./scope.ts";
import { fieldsOf, lowerValue } from "./values.ts";

/** The pattern that matches just this constant, if it is one. */
export function patternOfValue(value: Expression): Pattern | undefined {
  if (value.kind === "constant") return { kind: "constant", value: value.value };
  if (value.kind === "list") {
    const items = value.items.map(patternOfValue);
    return items.every((item) => item !== undefined) ? { kind: "list", items } : undefined;
  }
  if (value.kind !== "record") return undefined;
  const fields = value.fields.map(([name, part]) => ({
    name,
    pattern: patternOfValue(part),
    optional: isUndefined(part.type),
  }));
  return fields.every((field): field is FieldPattern => !!field.pattern)
    ? { kind: "record", fields }
    : undefined;
}

/** Lists and records are taken apart here; `leaf` says what the rest means. */
function lowerPattern(
  cx: Lowering,
  term: Term,
  leaf: (term: Term) => Pattern | undefined,
): Pattern | undefined {
  const { syntax } = term;
  if (syntax.kind === "braces") {
    const written = fieldsOf(cx, within(term, syntax));
    const fields = written?.map(([name, part]) => ({
      name,
      pattern: lowerPattern(cx, part, leaf),
      optional: false,
    }));
    return fields?.every((field): field is FieldPattern => !!field.pattern)
      ? { kind: "record", fields }
      : undefined;
  }
  if (syntax.kind !== "list") return leaf(term);
  const last = syntax.items.at(-1);
  const spread =
    last?.kind === "spread" && last.operand.kind === "name" ? within(term, last.operand) : undefined;
  const items = syntax.items.slice(0, spread && -1).map((item) => lowerPattern(cx, within(term, item), leaf));
  const rest = spread && leaf(spread);
  if (!items.every((item) => item !== undefined)) return undefined;
  if (rest?.kind === "variable") return { kind: "list", items, rest: rest.variable };
  if (spread && rest) {
    cx.report("wrong-kind", spread, "only a variable can follow `...`", {
      hint: "In a `biCase` or a `return`, write `[first, ...rest]`.",
    });
  }
  return spread ? undefined : { kind: "list", items };
}

function lowerConstantPattern(cx: Lowering, term: Term): Pattern | undefined {
  const value = lowerValue(cx, term);
  const pattern = patternOfValue(value);
  if (!pattern && value.type.kind !== "never") {
    cx.report(
      "not-constant",
      term,
      `${quote(unwrap(term))} is not a pattern, since it is known only at run time`,
      {
        hint: "A pattern is made of constants, lists and records. Compare run-time values with `when(a == b, p)` or `check(a == b, …)`.",
      },
    );
  }
  if (!pattern) cx.findings.incomplete = true;
  return pattern;
}

export function lowerArmPattern(cx: Lowering, term: Term): Pattern | undefined {
  return lowerPattern(cx, term, (leaf) =>
    leaf.syntax.kind === "name" && leaf.syntax.name === "_"
      ? { kind: "wildcard" }
      : lowerConstantPattern(cx, leaf),
  );
}

/** The `return` of a block as a pattern of its items `unused`, or undefined if it has to be computed. */
export function lowerResultPattern(cx: Lowering, term: Term, unused: Set<Variable>): Pattern | undefined {
  return lowerPattern(cx, term, (leaf) => {
    const value = lowerValue(cx, leaf);
    if (value.kind === "variable" && unused.delete(value.variable))
      return { kind: "variable", variable: value.variable };
    return patternOfValue(value);
  });
}

/** Both sides of a case of a `biCase`. A name is a variable, unless it is a parameter or a constant on one side only. */
export function lowerCase(cx: Lowering, left: Term, right: Term): [Pattern, Pattern] | undefined {
  const leaves = [left, right].map((side) => {
    const found: Term[] = [];
    const collect = (leaf: Term): Pattern => {
      found.push(leaf);
      return { kind: "wildcard" };
    };
    cx.attempt(() => lowerPattern(cx, side, collect));
    return found;
  });
  const sides = leaves.map((side) =>
    side.flatMap(({ syntax }) => (syntax.kind === "name" ? [syntax.name] : [])),
  );
  const isVariable = (leaf: Term, name: string) =>
    sides.flat().includes(name) && !namesConstant(cx, leaf, name);
  const computes = (leaf: Term, syntax: Syntax): boolean =>
    childrenOf(syntax).some((part) =>
      part.kind === "name" ? isVariable(within(leaf, part), part.name) : computes(leaf, part),
    );
  const computed = leaves.flat().find((leaf) => leaf.syntax.kind !== "spread" && computes(leaf, leaf.syntax));
  if (computed) {
    reportInPlace(
      cx,
      "not-constant",
      spanOf(computed),
      `${quote(computed)} is not a pattern: a case cannot compute`,
      {
        label: "computed from a variable",
        hint: "Give both directions in a block: `{ n <- it - 1980 =|= p; return n + 1980 }`.",
      },
    );
    return undefined;
  }
  const variables = new Map<string, Variable>();
  const [first, second] = [left, right].map((side, index) => {
    const seen = new Set<string>();
    return lowerPattern(cx, side, (leaf) => {
      if (leaf.syntax.kind !== "name") return lowerConstantPattern(cx, leaf);
      const { name } = leaf.syntax;
      const paired = name !== "_" && sides[1 - index]?.includes(name);
      if (!paired && namesConstant(cx, leaf, name)) return lowerConstantPattern(cx, leaf);
      if (!paired || seen.has(name)) {
        const message = paired
          ? `\`${name}\` stands twice on one side of the case`
          : `\`${name}\` stands on only one side of the case`;
        const other = spanOf(index === 0 ? right : left);
        const details = paired
          ? { label: "a second time" }
          : { related: [{ span: other, message: `has no \`${name}\`` }] };
        reportInPlace(cx, "one-sided-variable", spanOf(leaf), message, details);
        return undefined;
      }
      seen.add(name);
      const variable = variables.get(name) ?? { name };
      variables.set(name, variable);
      return { kind: "variable", variable };
    });
  });
  return first && second && [first, second];
}

function namesConstant(cx: Lowering, term: Term, name: string): boolean {
  if (findSlot(term.scope, name, false)) return false;
  return (
    term.scope.parameters.has(name) || (!!definitionOf(term) && cx.attempt(() => lowerValue(cx, term)).clean)
  );
}

/** `pattern` with its numbers made bigints where `type` has those, so that `1 =>` matches a `u64le`. */
export function suitPattern(cx: Lowering, pattern: Pattern, type: Type): Pattern {
  const part = (inner: Pattern, key: string | number) => {
    const types = cx.table.members(type).flatMap((member) => partOf(cx.table, member, key) ?? []);
    return suitPattern(cx, inner, unionOf(cx.table, types));
  };
  if (pattern.kind === "list") return { ...pattern, items: pattern.items.map(part) };
  if (pattern.kind === "record") {
    return {
      ...pattern,
      fields: pattern.fields.map((field) => ({ ...field, pattern: part(field.pattern, field.name) })),
    };
  }
  if (pattern.kind !== "constant" || typeof pattern.value !== "number") return pattern;
  const span = { file: "", start: 0, end: 0 };
  return (
    patternOfValue(convertTo(cx, { ...pattern, span, type: typeOfConstant(pattern.value) }, type)) ?? pattern
  );
}
