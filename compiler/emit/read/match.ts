import { categoryOf } from "../../analyse/shapes.ts";
import type { Match } from "../../core/nodes.ts";
import type { Pattern } from "../../core/values.ts";
import { any, not, printConstant, quote } from "../code.ts";
import { printExpression, printOperand, testedTwice } from "../expressions.ts";
import { matchPattern } from "../values.ts";
import { type Reading, scopeOf } from "./context.ts";
import { failWith } from "./failing.ts";
import { type Destination, readInto } from "./node.ts";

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
    !unit.once(testedTwice).has(subject.variable);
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
