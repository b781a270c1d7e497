import { accepts, evaluate, UNDECIDED } from "../core/evaluate.ts";
import type { Carrier, Node } from "../core/nodes.ts";
import type { Pattern } from "../core/values.ts";
import type { Syntax, SyntaxOf } from "../syntax/tree.ts";
import { matchType, subsumes } from "../types/patterns.ts";
import { widen } from "../types/union.ts";
import { lowerCodec } from "./codecs.ts";
import type { Lowering } from "./lowering.ts";
import { reportInPlace } from "./misuse.ts";
import { typeOfBranches } from "./nodes.ts";
import { kindsOf } from "./numbers.ts";
import { lowerBoolean } from "./operators.ts";
import { lowerArmPattern, suitPattern } from "./patterns.ts";
import { quote, spanOf, type Term, within } from "./scope.ts";
import { lowerValue } from "./values.ts";

/** Beyond this, the `|` in a pattern is left as it stands, and reported. */
const MAX_ALTERNATIVES = 256;

function combinations(parts: readonly Syntax[]): Syntax[][] {
  const choices = parts.map(alternativesOf);
  if (choices.reduce((count, { length }) => count * length, 1) > MAX_ALTERNATIVES) return [[...parts]];
  return choices.reduce<Syntax[][]>(
    (heads, next) => heads.flatMap((head) => next.map((last) => [...head, last])),
    [[]],
  );
}

/** The patterns without `|` that one stands for: `(1 | 2, _)` is `(1, _)` and `(2, _)`. */
function alternativesOf(pattern: Syntax): Syntax[] {
  if (pattern.kind === "choice") return pattern.alternatives.flatMap(alternativesOf);
  if (pattern.kind === "list") return combinations(pattern.items).map((items) => ({ ...pattern, items }));
  if (pattern.kind !== "braces") return [pattern];
  return combinations(pattern.items.map(({ body }) => body)).map((bodies) => ({
    ...pattern,
    items: pattern.items.map((item, index) => ({ ...item, body: bodies[index] as Syntax })),
  }));
}

/** `1n` for `1`, and the reverse, unless an arm names that itself. */
function otherKindOf(pattern: Pattern, all: readonly Pattern[]): Pattern[] {
  const value = pattern.kind === "constant" ? pattern.value : undefined;
  if (!Number.isSafeInteger(typeof value === "bigint" ? Number(value) : value)) return [];
  const twin: Pattern = {
    kind: "constant",
    value: typeof value === "bigint" ? Number(value) : BigInt(value as number),
  };
  return all.some((other) => other.kind === "constant" && subsumes(other, twin)) ? [] : [twin];
}

export function lowerMatch(cx: Lowering, term: Term<SyntaxOf<"match">>, carrier: Carrier): Node {
  const subject = lowerValue(cx, within(term, term.syntax.subject));
  const known = evaluate(subject);
  // A rule with parameters may have arms for values that this call does not pass.
  const type = term.scope.site || known !== UNDECIDED ? widen(cx.table, subject.type) : subject.type;
  const earlier: Pattern[] = [];
  const arms = term.syntax.arms.map((arm) => {
    const patterns = arm.patterns.flatMap(alternativesOf).flatMap((syntax) => {
      const written = within(term, syntax);
      const lowered = lowerArmPattern(cx, written);
      if (!lowered) return [];
      const pattern = suitPattern(cx, lowered, type);
      if (known === UNDECIDED && !matchType(cx.table, pattern, type, new Map())) {
        cx.report(
          "pattern-mismatch",
          written,
          `the pattern ${quote(written)} cannot match ${cx.describe(type)}`,
          {
            related: [{ span: subject.span, message: `this is ${cx.describe(type)}` }],
          },
        );
      } else if (earlier.some((other) => subsumes(other, pattern))) {
        reportInPlace(
          cx,
          "unreachable-case",
          spanOf(written),
          "an earlier arm takes every value that this one would",
        );
      }
      earlier.push(pattern);
      return [pattern];
    });
    return { patterns, body: within(term, arm.body) };
  });

  const kinds = kindsOf(cx, type);
  if (kinds.has("number") && kinds.has("bigint"))
    for (const { patterns } of arms)
      patterns.push(...patterns.flatMap((pattern) => otherKindOf(pattern, earlier)));

  // Only the arm that a constant takes is lowered, so that a rule with parameters has exact types.
  const taken =
    known === UNDECIDED
      ? undefined
      : arms.find((arm) => arm.patterns.some((pattern) => accepts(pattern, known)));
  if (taken) return lowerCodec(cx, taken.body, carrier);
  const lowered = cx.with({ guarded: true }, () =>
    arms.map((arm) => ({ ...arm, body: lowerCodec(cx, arm.body, carrier) })),
  );
  const bodies = lowered.map((arm) => arm.body);
  return { kind: "match", subject, arms: lowered, span: spanOf(term), type: typeOfBranches(cx, bodies) };
}

/** `when(C, p)` and `C ? p : q`. */
export function lowerCondition(
  cx: Lowering,
  term: Term,
  condition: Term,
  whenTrue: () => Node,
  whenFalse: () => Node,
): Node {
  const subject = lowerBoolean(cx, condition);
  if (subject.kind === "constant") return subject.value ? whenTrue() : whenFalse();
  const bodies = cx.with({ guarded: true }, () => [whenTrue(), whenFalse()]);
  const arms = bodies.map((body, index) => ({
    patterns: [{ kind: "constant", value: index === 0 } as const],
    body,
  }));
  return { kind: "match", subject, arms, span: spanOf(term), type: typeOfBranches(cx, bodies) };
}
