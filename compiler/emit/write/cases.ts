import { typeOfPattern } from "../../analyse/shapes.ts";
import type { Bijection, Via } from "../../core/nodes.ts";
import { bindingsOf, type Step } from "../../core/traverse.ts";
import type { Pattern, Variable } from "../../core/values.ts";
import { all, any, printData, quote } from "../code.ts";
import { buildPattern, held, matchPattern, NOTHING, type Value } from "../values.ts";
import { checkpoint, offerVeto, refuseDropping, refuseShape } from "./alternatives.ts";
import { attempt, passOn, refusal, type Writing } from "./context.ts";
import { write } from "./node.ts";
import { expectRests, refuseHoles, takeApart } from "./patterns.ts";

type Cases = Bijection & { kind: "cases" };
type Case = Cases["cases"][number];
type Move = readonly [from: readonly Step[], to: readonly Step[]];

/** Where each variable of a case stands on the left, and where on the right; the longest first. */
export function movesOf({ left, right }: { left: Pattern; right: Pattern }): Move[] {
  const places = new Map(bindingsOf(right));
  return bindingsOf(left)
    .map(([variable, from]): Move => [from, places.get(variable) ?? []])
    .sort(([a], [b]) => b.length - a.length);
}

export const keepsPaths = (moves: readonly Move[]): boolean =>
  moves.every(([from, to]) => printData(from) === printData(to));

const relocation = (moves: string): string => `rt.relocated(w, (path) => rt.movePath(path, ${moves}));`;

function writeOnlyCase(node: Via, only: Case, value: Value, context: Writing): void {
  const bound = takeApart(only.right, value, context);
  const partFor = (variable: Variable): Value => bound.get(variable)?.value ?? NOTHING;
  refuseHoles(only.right, node.type, value, context);
  expectRests(only, partFor, context);
  const left = buildPattern(only.left, partFor, context.body);
  const moves = movesOf(only);
  if (keepsPaths(moves)) write(node.body, left, context);
  else
    attempt(
      context,
      (own) => write(node.body, left, own),
      () => context.body.add(relocation(printData(moves)), ...passOn(context)),
    );
}

export function writeCases(node: Via, { cases }: Cases, given: Value, context: Writing): void {
  const { body, unit } = context;
  const { shapes } = unit.program;
  const [only] = cases;
  if (only && cases.length === 1) {
    writeOnlyCase(node, only, given, context);
    return;
  }
  const value = held(body, given, "value");
  const rights = cases.map(({ right }) => typeOfPattern(right));
  const lefts = cases.map(({ left }) => typeOfPattern(left));
  const mayRetry = rights.some((type, index) =>
    rights.slice(0, index).some((other) => shapes.overlap(other, type)),
  );
  const moves = cases.map(movesOf);
  const left = body.variable("left");
  const chosen = body.variable("chosen", "0", "number");

  /** Sets `left` by the case `index`, and refuses it if reading would take an earlier case for it. */
  const choose = (
    { left: pattern, right }: Case,
    index: number,
    own: Writing,
  ): readonly [string, () => void] => {
    const bound = new Map<Variable, Value>();
    const test = all([mayRetry ? `${chosen} === ${index}` : "true", matchPattern(right, value, bound)]);
    const emit = (): void => {
      const type = rights[index] ?? node.type;
      refuseDropping(
        type,
        rights.filter((other) => other !== type),
        value,
        own,
      );
      const partFor = (variable: Variable): Value => bound.get(variable) ?? NOTHING;
      refuseHoles(right, node.type, value, own);
      expectRests({ left: pattern, right }, partFor, own);
      const built = buildPattern(pattern, partFor, body);
      body.assign(left, built.code);
      if (!mayRetry) body.assign(chosen, `${index}`);
      const earlier = cases
        .slice(0, index)
        .filter((_, other) => shapes.overlap(lefts[other] ?? node.type, lefts[index] ?? node.type));
      const isCaptured = any(
        earlier.map((other) => matchPattern(other.left, built.constant ? built : { code: left })),
      );
      body.when(isCaptured, () =>
        refusal(own, "refuse", value.code, quote("would be read by an earlier case")),
      );
    };
    return [test, emit];
  };
  const emitBody = (own: Writing): void => {
    const emit = (inner: Writing): void => write(node.body, { code: left }, inner);
    if (moves.every(keepsPaths)) emit(own);
    else
      attempt(own, emit, () =>
        body.add(
          relocation(
            `${unit.constant("MOVES", printData(moves), "(readonly [rt.Path, rt.Path])[][]")}[${chosen}] ?? []`,
          ),
          ...passOn(own),
        ),
      );
  };

  if (!mayRetry) {
    body.branches([
      ...cases.map((item, index) => choose(item, index, context)),
      ["true", () => refuseShape(rights, value, context)],
    ]);
    emitBody(context);
    return;
  }
  const mark = checkpoint(node, context);
  const best = body.variable("best", undefined, "rt.Refusal | undefined");
  body.labelled("cases", (exit) => {
    body.block(`for (; ${chosen} < ${cases.length}; ${chosen}++)`, () => {
      body.labelled("refused", (giveUp) => {
        const own: Writing = {
          ...context,
          path: [],
          quiet: false,
          fail: (call) => [...(call ? [`${call};`] : []), giveUp()],
        };
        body.branches([
          ...cases.map((item, index) => choose(item, index, own)),
          ["true", () => body.add("continue;")],
        ]);
        emitBody(own);
        offerVeto(node, mark.start, own);
        body.add(exit());
      });
      body.assign(best, `rt.deepest(w, ${best})`);
      mark.restore();
    });
    refuseShape(rights, value, context, best);
  });
}
