import { byteSetOf } from "../../core/facts.ts";
import type { Bijection, Via } from "../../core/nodes.ts";
import type { Variable } from "../../core/values.ts";
import { spell } from "../../diagnostics/wording.ts";
import { filledList, not, printConstant, stringLiteral, typed } from "../code.ts";
import { PURE } from "../unit.ts";
import { matchPattern, NOTHING, type Value } from "../values.ts";
import type { Reading } from "./context.ts";
import { failWith, giveUp } from "./failing.ts";
import { build } from "./records.ts";
import { codeAs, conforms, NUMBER, STRING, UNKNOWN } from "./typing.ts";

type Cases = Bijection & { kind: "cases" };

/** Where the value that is converted was read. */
export interface Bounds {
  readonly start: string;
  readonly end: string;
}

/** How `cases` refuses `value`. */
function refusalOf({ cases }: Cases, value: string, { start, end }: Bounds, context: Reading): string[] {
  const constants = cases.flatMap(({ left }) => (left.kind === "constant" ? [spell(left.value)] : []));
  const [only] = cases;
  if (
    cases.length === 1 &&
    constants[0] &&
    only?.right.kind === "constant" &&
    (only.right.value ?? null) === null
  )
    return failWith(context, "unexpected", start, end, stringLiteral(constants[0]), value);
  const shown =
    constants.length > 12 ? [...constants.slice(0, 11), `one of ${constants.length - 11} more`] : constants;
  const listed = shown.length > 1 ? `${shown.slice(0, -1).join(", ")} or ${shown.at(-1)}` : shown[0];
  return failWith(
    context,
    "invalidValue",
    start,
    end,
    value,
    stringLiteral(constants.length === cases.length ? `is not ${listed}` : "fits no case"),
  );
}

export function convertCases(
  node: Via,
  bijection: Cases,
  input: Value,
  bounds: Bounds,
  context: Reading,
): Value {
  const { body, unit, hint } = context;
  const { cases } = bijection;
  const isAsItIs =
    input.items || input.fields || input.constant || cases.every(({ left }) => left.kind === "variable");
  const constants = cases.map(({ left }) => (left.kind === "constant" ? left.value : undefined));
  const category = [NUMBER, STRING].find(
    (type) =>
      conforms(input, type, unit) &&
      constants.every(
        (value) =>
          typeof value === type.kind &&
          !Number.isNaN(value) &&
          (value !== 0 || (input.isCount && Object.is(value, 0))),
      ),
  );
  const isPlain = !isAsItIs && category && new Set(constants).size === cases.length;
  // Under a name of its own, which TypeScript narrows as these tests say and no further.
  const left: Value = isAsItIs
    ? input
    : { code: body.constant("found", input.code, isPlain ? category.kind : "unknown") };
  const options = cases.map(({ left: pattern, right }, index) => {
    const bound = new Map<Variable, Value>();
    const test = isPlain
      ? `${left.code} === ${printConstant(constants[index])}`
      : matchPattern(pattern, left, bound);
    return {
      test,
      value: () =>
        build(
          right,
          (variable) => bound.get(variable) ?? NOTHING,
          cases.length === 1 ? node.type : UNKNOWN,
          context,
        ),
    };
  });
  const refuse = (): string[] =>
    context.isNoted && byteSetOf(node) ? giveUp(context) : refusalOf(bijection, left.code, bounds, context);
  const [only] = options;
  if (only && options.length === 1) {
    body.when(not(only.test), refuse);
    return only.value();
  }
  const { type } = node;
  if (isPlain && cases.length > 3 && cases.every(({ right }) => right.kind === "constant")) {
    const pairs = options.map(
      ({ value }, index) => `[${printConstant(constants[index])}, ${codeAs(value(), type, context)}]`,
    );
    if (!pairs.some((pair) => /undefined|Uint8Array/.test(pair)))
      return lookUp(node, pairs, category.kind, left.code, refuse, context);
  }
  const code = body.variable(hint, undefined, unit.type(type, hint));
  body.branches([
    ...options.map(
      ({ test, value }) => [test, () => body.assign(code, codeAs(value(), type, context))] as const,
    ),
    ["true", () => body.add(...refuse())],
  ]);
  return { code, type };
}

/** Many constants are looked up in a map. */
function lookUp(
  { type }: Via,
  pairs: string[],
  keys: string,
  key: string,
  refuse: () => string[],
  { unit, body, hint }: Reading,
): Value {
  const list = filledList(pairs);
  const map = unit.constant(
    "CASES",
    `${PURE} new Map${typed(`<${keys}, ${unit.type(type, hint)}>`)}(${list})`,
  );
  const code = body.constant(hint, `${map}.get(${key})`);
  body.when(`${code} === undefined`, refuse);
  return { code, type };
}
