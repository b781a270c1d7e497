import { type Shapes, typeAt, typeOfPattern } from "../../analyse/shapes.ts";
import type { Bijection, Via } from "../../core/nodes.ts";
import { bindingsOf, type Step } from "../../core/traverse.ts";
import type { Type } from "../../core/types.ts";
import type { Pattern, Variable } from "../../core/values.ts";
import { all, any, printConstant, printData, quote } from "../code.ts";
import { PURE } from "../unit.ts";
import { constantValue, NOTHING } from "../values.ts";
import { checkpoint, offerVeto, refuseDropping, refuseShape } from "./alternatives.ts";
import { attempt, refusal, trial, type Writing } from "./context.ts";
import { write } from "./node.ts";
import { expectReadable, refuseHoles, takeApart } from "./patterns.ts";
import { buildPattern, type Given, held, isConstant, matchPattern } from "./values.ts";

type Cases = Bijection & { kind: "cases" };
type Case = Cases["cases"][number];
type Move = readonly [from: readonly Step[], to: readonly Step[]];

/** Where each variable of a case stands on the left, and where on the right; the longest first. */
function movesOf({ left, right }: { left: Pattern; right: Pattern }): Move[] {
  const places = new Map(bindingsOf(right));
  return bindingsOf(left)
    .map(([variable, from]): Move => [from, places.get(variable) ?? []])
    .sort(([a], [b]) => b.length - a.length);
}

const keepsPaths = (moves: readonly Move[]): boolean =>
  moves.every(([from, to]) => printData(from) === printData(to));

/** The type of each variable of `pattern`, which takes apart values of `type`. */
function typesIn(shapes: Shapes, pattern: Pattern, type: Type): Map<Variable, Type> {
  const fitting = (part: Pattern, whole: Type): [Variable, Type][] => {
    if (part.kind === "variable") return [[part.variable, whole]];
    const atoms = shapes.atomsOf(whole).filter((atom) => shapes.overlap(atom, typeOfPattern(part)));
    if (part.kind === "record")
      return part.fields.flatMap((field) => fitting(field.pattern, typeAt(atoms, field.name)));
    return part.kind === "list"
      ? part.items.flatMap((item, index) => fitting(item, typeAt(atoms, index)))
      : [];
  };
  return new Map(fitting(pattern, type));
}

/** The value that the body is to write by one case, whose variables are `parts`. */
function leftOf(node: Via, one: Case, parts: Map<Variable, Given>, value: Given, context: Writing): Given {
  refuseHoles(one.right, node.type, value, context);
  expectReadable(one, parts, typesIn(context.unit.program.shapes, one.left, node.body.type), context);
  return buildPattern(one.left, (variable) => parts.get(variable) ?? NOTHING);
}

/** Writes the body. `moves` is the code of the moves that give its refusals their paths, unless they have them. */
function writeBody(node: Via, left: Given, moves: string | undefined, context: Writing): void {
  const recover = (): void => context.body.add(...refusal(context, "moved", moves as string));
  if (moves) attempt(context, (own) => write(node.body, left, own), recover);
  else write(node.body, left, context);
}

const MANY_CASES = 6;

/** Cases that only rename primitives of one kind, each once. It tells whether they do. */
function writeRenaming(node: Via, cases: readonly Case[], value: Given, context: Writing): boolean {
  const { body, unit } = context;
  const [lefts = [], rights = []] = (["left", "right"] as const).map((side) => [
    ...new Set(
      cases.flatMap(({ [side]: pattern }) =>
        pattern.kind === "constant" && !(pattern.value instanceof Uint8Array) ? [pattern.value] : [],
      ),
    ),
  ]);
  const is = typeof lefts[0];
  const isUniform = /^(number|string)$/.test(is) && lefts.every((left) => typeof left === is);
  const isExact = cases.every(({ left, right }) =>
    [left, right].every((side) => side.kind === "constant" && !Object.is(side.value, -0)),
  );
  if (!isUniform || !isExact || lefts.length < cases.length || rights.length < cases.length) return false;
  const tests = rights.map((right) => isConstant(value, right));
  if (tests.includes("true")) write(node.body, constantValue(lefts[tests.indexOf("true")]), context);
  if (tests.includes("true") || tests.every((test) => test === "false")) return tests.includes("true");
  // A `Map` would take -0 for 0.
  const table =
    cases.length >= MANY_CASES && !rights.includes(0)
      ? unit.constant("CASES", `${PURE} rt.caseTable(${printData(rights)}, ${printData(lefts)})`)
      : undefined;
  const chain = tests
    .map((test, index) => (test === "false" ? "" : `${test} ? ${printConstant(lefts[index])} : `))
    .join("");
  const code = body.constant(
    "code",
    table ? `${table}.get(${value.code})` : `${chain}undefined`,
    table ? undefined : `${is} | undefined`,
  );
  body.block(`if (${code} === undefined)`, () =>
    refuseShape(
      cases.map(({ right }) => typeOfPattern(right)),
      value,
      context,
    ),
  );
  const numbers = lefts.every(Number.isInteger) ? (lefts as number[]) : undefined;
  write(node.body, { code, is, range: numbers && [Math.min(...numbers), Math.max(...numbers)] }, context);
  return true;
}

export function writeCases(node: Via, { cases }: Cases, given: Given, context: Writing): void {
  const { body, unit } = context;
  const { shapes } = unit.program;
  const [only] = cases;
  const moves = cases.map(movesOf);
  if (only && cases.length === 1) {
    const whole = held(body, given, "value");
    const parts = new Map(
      [...takeApart(only.right, whole, context)].map(([variable, { value }]) => [variable, value]),
    );
    const left = leftOf(node, only, parts, whole, context);
    writeBody(node, left, moves.every(keepsPaths) ? undefined : printData(moves[0]), context);
    return;
  }
  const rights = cases.map(({ left, right }) => typeOfPattern(right, typesIn(shapes, left, node.body.type)));
  const [lefts = [], patterns = []] = (["left", "right"] as const).map((side) =>
    cases.map((each) => typeOfPattern(each[side])),
  );
  // A constant that a later case cannot hold is never that case's.
  const mayRetry = cases.some((_, later) =>
    cases.slice(0, later).some(({ right }, index) => {
      const types = right.kind === "constant" ? rights : patterns;
      return shapes.overlap(types[index] as Type, types[later] as Type);
    }),
  );
  const value = held(body, given, "value");
  if (writeRenaming(node, cases, value, context)) return;
  const left = body.variable("left");
  const chosen = body.variable("chosen", "0");
  const allMoves = moves.every(keepsPaths)
    ? undefined
    : `${unit.constant("MOVES", printData(moves), "rt.Moves[]")}[${chosen}]`;

  /** Sets `left` by the case `index`, and refuses it if reading would take an earlier case for it. */
  const choose = (one: Case, index: number, own: Writing): readonly [string, () => void] => {
    const parts = new Map<Variable, Given>();
    const test = all([mayRetry ? `${chosen} === ${index}` : "true", matchPattern(one.right, value, parts)]);
    const emit = (): void => {
      refuseDropping(
        rights[index] as Type,
        rights.filter(
          (_, other) => other !== index && shapes.overlap(patterns[other] as Type, patterns[index] as Type),
        ),
        value,
        own,
      );
      const built = leftOf(node, one, parts, value, own);
      body.assign(left, built.code);
      if (!mayRetry && index > 0) body.assign(chosen, `${index}`);
      const earlier = cases
        .slice(0, index)
        .filter((_, other) => shapes.overlap(lefts[other] as Type, lefts[index] as Type));
      const isCaptured = any(
        earlier.map((other) => matchPattern(other.left, built.constant ? built : { code: left })),
      );
      body.when(isCaptured, () =>
        refusal(own, "refuse", value.code, quote("would be read by an earlier case")),
      );
    };
    return [test, emit];
  };

  if (!mayRetry) {
    body.branches([
      ...cases.map((one, index) => choose(one, index, context)),
      ["true", () => refuseShape(patterns, value, context)],
    ]);
    writeBody(node, { code: left }, allMoves, context);
    return;
  }
  const mark = checkpoint(node, context);
  const best = body.variable("best", undefined, "rt.Refusal | undefined");
  body.labelled("cases", (exit) => {
    body.block(`for (; ${chosen} < ${cases.length}; ${chosen}++)`, () => {
      body.labelled("refused", (giveUp) => {
        const own = trial(context, giveUp);
        body.branches([
          ...cases.map((one, index) => choose(one, index, own)),
          ["true", () => body.add("continue;")],
        ]);
        writeBody(node, { code: left }, allMoves, own);
        offerVeto(node, mark.start, own);
        body.add(exit());
      });
      body.assign(best, `rt.deepest(w, ${best})`);
      mark.restore();
    });
    refuseShape(patterns, value, context, best);
  });
}
