import { categoryOf } from "../../analyse/shapes.ts";
import type { Match } from "../../core/nodes.ts";
import { expressionsOf, subexpressionsOf, variablesIn } from "../../core/traverse.ts";
import type { Pattern, Variable } from "../../core/values.ts";
import { any, not, printConstant, quote } from "../code.ts";
import { printExpression, printOperand } from "../expressions.ts";
import type { Unit } from "../unit.ts";
import { matchPattern } from "../values.ts";
import { type Reading, scopeOf } from "./context.ts";
import { failWith } from "./failing.ts";
import { type Destination, readInto } from "./node.ts";

/** The variables that TypeScript may have narrowed by the time that a `match` tests them. */
function testedOften({ nodes }: Unit): Set<Variable> {
  const tests = nodes.flatMap((node) =>
    expressionsOf(node).flatMap((expression) =>
      node.kind === "match" || node.kind === "check"
        ? [expression]
        : subexpressionsOf(expression).filter(({ type }) => type.kind === "boolean"),
    ),
  );
  const seen = new Set<Variable>();
  return new Set(tests.flatMap(variablesIn).filter((variable) => seen.has(variable) || !seen.add(variable)));
}

const isPlainConstant = (pattern: Pattern, category: string | undefined): boolean =>
  pattern.kind === "constant" && typeof pattern.value === category && !Number.isNaN(pattern.value);

export function readMatch(node: Match, context: Reading, destination: Destination): void {
  const { body, unit } = context;
  const { subject, arms } = node;
  const atoms = unit.program.shapes.atomsOf(subject.type);
  const [category, ...mixed] = new Set(atoms.map(categoryOf));
  const patterns = arms.flatMap((arm) => arm.patterns).filter(({ kind }) => kind !== "wildcard");
  const isPlain = mixed.length === 0 && patterns.every((pattern) => isPlainConstant(pattern, category));
  const isCondition = isPlain && category === "boolean" && arms.length === 2;
  const code = isCondition
    ? printOperand(subject, "boolean", scopeOf(context))
    : printExpression(subject, scopeOf(context));
  const isDistinct =
    new Set(patterns.map((pattern) => pattern.kind === "constant" && pattern.value)).size === patterns.length;
  const isTyped = isPlain && isDistinct && category !== "boolean";
  const isAsItIs =
    isTyped &&
    subject.kind === "variable" &&
    /^[\w$]+$/.test(code) &&
    atoms.every((atom) => atom.kind !== "literal" && !("only" in atom)) &&
    !unit.once(testedOften).has(subject.variable);
  const name = isAsItIs ? code : body.constant("subject", code, isTyped ? category : "unknown");
  const isCount = subject.kind === "variable" && context.counts.has(subject.variable);
  const testOf = (pattern: Pattern): string => {
    if (pattern.kind !== "constant" || !isPlain) return matchPattern(pattern, { code: name });
    if (isCondition) return pattern.value ? not(not(code)) : not(code);
    return isTyped && (pattern.value !== 0 || (isCount && Object.is(pattern.value, 0)))
      ? `${name} === ${printConstant(pattern.value)}`
      : matchPattern(pattern, { code: name });
  };
  const isExhaustive = isCondition && isDistinct && patterns.length === 2;
  body.branches([
    ...arms.map(
      (arm, index) =>
        [
          isExhaustive && index === 1 ? "true" : any(arm.patterns.map(testOf)),
          () => readInto(arm.body, context, destination),
        ] as const,
    ),
    [
      "true",
      () =>
        body.add(
          ...failWith(
            context,
            "noCase",
            "pos",
            quote(subject.kind === "variable" ? subject.variable.name : "the value"),
            name,
          ),
        ),
    ],
  ]);
}
