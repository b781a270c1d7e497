import { categoryOf, groupsOf } from "../../analyse/shapes.ts";
import type { Choice, Match, Node } from "../../core/nodes.ts";
import { freeVariablesOf } from "../../core/traverse.ts";
import { takesOnlyIntegers } from "../../optimize/integers.ts";
import { all, any, as, not, quote } from "../code.ts";
import { printExpression } from "../expressions.ts";
import { nodeReader } from "../read/functions.ts";
import { held, isConstant, matchPattern, NOTHING, type Value } from "../values.ts";
import { checkpoint, offerVeto, recurs, refuseDropping, refuseShape } from "./alternatives.ts";
import { refusal, refuseIf, scopeOf, type Writing } from "./context.ts";
import { guardsOf, mayMatchAt } from "./guards.ts";
import { write } from "./node.ts";
import { shapeTest, tested } from "./shapes.ts";

/** Moves on at once from an alternative whose output, on its own, an earlier one would read. */
function refuseCapture(alternative: Node, start: string, value: Value, context: Writing): void {
  const { unit, body } = context;
  // A table's keys do not stand alone, and nested data would be read here once for each level.
  if (context.carrier === "table" || unit.once(recurs)(alternative)) return;
  for (const guard of guardsOf(unit, alternative)) {
    if (
      guard.kind !== "unshadowed" ||
      unit.once(recurs)(guard.probe) ||
      freeVariablesOf(guard.probe).size > 0
    )
      continue;
    const captures = `rt.isCaptured(w, ${start}, pos, ${nodeReader(unit, guard.probe, "read", "probe")}, ${value.code})`;
    body.when(all([mayMatchAt(guard.probe, start, context), captures]), () =>
      refusal(context, "refuse", value.code, quote("would be read by an earlier alternative")),
    );
  }
}

/** Tries alternatives that may take the same value, until one does. */
function writeFirstThatCan(
  node: Choice,
  group: readonly Node[],
  test: (alternative: Node) => string,
  value: Value,
  context: Writing,
): void {
  const { body, unit } = context;
  const { shapes, facts } = unit.program;
  const isInteger = body.constant("isInteger", `Number.isInteger(${as(value.code, "unknown")})`);
  const mark = checkpoint(node, context);
  const best = body.variable("best", undefined, "rt.Refusal | undefined");
  const isCovered = (alternative: Node, later: readonly Node[]): boolean =>
    shapes
      .atomsOf(alternative.type)
      .every((atom) =>
        later.some((other) =>
          shapes
            .atomsOf(other.type)
            .some(
              (wider) =>
                wider.kind === atom.kind &&
                /^(number|bigint|string|array|instance|dictionary)$/.test(wider.kind) &&
                categoryOf(wider) === categoryOf(atom),
            ),
        ),
      );
  body.labelled("choice", (exit) => {
    for (const [index, alternative] of group.entries()) {
      const later = group.slice(index + 1).filter((other) => shapes.overlap(other.type, alternative.type));
      // Brackets take any value, and have nothing to say about one.
      const quiet = isCovered(
        alternative,
        later.filter((other) => !unit.once(recurs)(other)),
      );
      const emit = (): void => {
        let records = false;
        const mayFail = body.labelled("alternative", (giveUp) => {
          const own: Writing = {
            ...context,
            path: [],
            quiet,
            fail(call) {
              records ||= call !== undefined;
              return [...(call ? [`${call};`] : []), giveUp()];
            },
          };
          const rivals = group.filter((other) => other !== alternative).map(({ type }) => type);
          refuseDropping(alternative.type, rivals, value, own);
          write(alternative, tested(shapes, alternative.type, value), own);
          if (later.length > 0) {
            refuseCapture(alternative, mark.start, value, own);
            offerVeto(alternative, mark.start, own);
          }
          body.add(exit());
        });
        if (!mayFail) return;
        // What takes any value knows less about it than an alternative that was made for its kind.
        const takesAny =
          index > 0 && shapes.atomsOf(alternative.type).every((atom) => categoryOf(atom) === "any");
        const keepBetter = (): void => body.assign(best, `rt.deepest(w, ${best})`);
        if (records)
          body.branches([[takesAny ? `!${best} || ${best}.form === "expected"` : "true", keepBetter]]);
        mark.restore();
      };
      const isWhole = quiet && alternative.type.kind === "number" && takesOnlyIntegers(alternative, facts);
      body.branches([[isWhole ? isInteger : test(alternative), emit]]);
    }
    refuseShape(
      node.alternatives.map(({ type }) => type),
      value,
      context,
      best,
    );
  });
}

export function writeChoice(node: Choice, given: Value, context: Writing): void {
  const { body, unit } = context;
  const { shapes, roundTrip } = unit.program;
  const alternatives = roundTrip.writtenAlternatives(node);
  const [only] = alternatives;
  if (only && alternatives.length === 1) {
    write(only, given, context);
    return;
  }
  const value = given.constant?.value === undefined && given.constant ? given : held(body, given, "value");
  const test = (alternative: Node, known = value): string =>
    shapeTest(
      shapes,
      alternative.type,
      alternatives.filter((other) => other !== alternative).map(({ type }) => type),
      known,
    );
  const branches = groupsOf(alternatives, (a, b) => shapes.overlap(a.type, b.type)).map((group) => {
    const [first] = group as [Node];
    const groupTest = any(group.map((alternative) => test(alternative)));
    const narrowed = tested(shapes, { kind: "union", members: group.map(({ type }) => type) }, value);
    const ownTest = (alternative: Node): string =>
      test(alternative) === groupTest ? "true" : test(alternative, narrowed);
    const emit = (): void =>
      group.length === 1
        ? write(first, narrowed, context)
        : writeFirstThatCan(node, group, ownTest, narrowed, context);
    return [groupTest, emit] as const;
  });
  body.branches([
    ...branches,
    [
      "true",
      () =>
        refuseShape(
          alternatives.map(({ type }) => type),
          value,
          context,
        ),
    ],
  ]);
}

export function writeMatch(node: Match, given: Value, context: Writing): void {
  const { body, unit } = context;
  const value = given.constant ? given : held(body, given, "value");
  const [present, absent] = node.arms;
  if (unit.program.plan.unchecked.has(node) && present && absent) {
    // The condition is not known yet, so the value decides, and a second reading tests that.
    body.branches([
      [isConstant(value, undefined), () => write(absent.body, value, context)],
      ["true", () => write(present.body, value, context)],
    ]);
    return;
  }
  const subject = held(body, { code: printExpression(node.subject, scopeOf(context)) }, "subject");
  const writeArm = (arm: Node): void => {
    if (arm.type.kind === "unit" && value.is !== "undefined") {
      const reason = node.subject.type.kind === "boolean" ? "condition does not hold" : "case has no value";
      refuseIf(context, not(isConstant(value, undefined)), value, `must be absent, as its ${reason}`);
    }
    write(arm, arm.type.kind === "unit" ? NOTHING : value, context);
  };
  const arms = node.arms.map(
    ({ patterns, body: arm }) =>
      [any(patterns.map((pattern) => matchPattern(pattern, subject))), () => writeArm(arm)] as const,
  );
  body.branches([
    ...arms,
    [
      "true",
      () =>
        body.add(
          ...refusal(
            context,
            "refuse",
            subject.code,
            quote(
              `is no ${node.subject.kind === "variable" ? node.subject.variable.name : "value"} that has a case`,
            ),
          ),
        ),
    ],
  ]);
}
