import { charsOf, hasChar, isSubset } from "../../core/char-set.ts";
import { byteSetOf } from "../../core/facts.ts";
import type { Bijection, Node, Via } from "../../core/nodes.ts";
import type { Variable } from "../../core/values.ts";
import { isEntries, isPair } from "../../optimize/simplify.ts";
import { cast, not } from "../code.ts";
import { carrierCode, conversionOf } from "../conversions.ts";
import { constantRange } from "../node-facts.ts";
import type { Unit } from "../unit.ts";
import { buildPattern, held, matchPattern, NOTHING, type Value } from "../values.ts";
import { invertedCodec } from "../write/functions.ts";
import { failIf, type Reading, scopeOf } from "./context.ts";
import { localReader } from "./functions.ts";
import { read } from "./node.ts";
import { sliceOf } from "./primitives.ts";
import { readRepeat } from "./repeat.ts";
import { anyEntriesSink, entriesSink } from "./sinks.ts";

export { constantRange };

function readCases({ cases }: Bijection & { kind: "cases" }, input: Value, context: Reading): Value {
  const { body } = context;
  const isWhole = cases.every(({ left }) => left.kind === "variable");
  const left = input.items || input.fields || isWhole ? input : held(body, input, "read");
  const options = cases.map(({ left: pattern, right }) => {
    const bound = new Map<Variable, Value>();
    return {
      test: matchPattern(pattern, left, bound),
      build: () => buildPattern(right, (variable) => bound.get(variable) ?? NOTHING, body),
    };
  });
  const [only] = options;
  if (only && options.length === 1) {
    failIf(context, not(only.test));
    return only.build();
  }
  const value = body.variable(context.hint);
  body.branches([
    ...options.map(({ test, build }) => [test, () => body.assign(value, build().code)] as const),
    ["true", () => body.add(...context.fail())],
  ]);
  return { code: value };
}

const NUMERAL_CHARS = charsOf("0123456789+-.eE");

const readsOtherThanNumerals = ({ program: { facts } }: Unit): ((node: Node) => boolean) =>
  facts.reaching((node) => {
    if (node.kind === "char") return !isSubset(node.set, NUMERAL_CHARS);
    return node.kind === "literal"
      ? node.units.some((unit) => !hasChar(NUMERAL_CHARS, unit))
      : node.kind === "rest" || node.kind === "via";
  });

/** A conversion that works on the input in place, without the slice being made. */
function convertInPlace(
  { bijection, body }: Via,
  { slice, code }: Value,
  general: string,
  context: Reading,
): string | undefined {
  if (!slice || bijection.kind !== "builtin" || bijection.inverted) return undefined;
  const stretch = `${context.input}, ${slice.start}, ${slice.end}`;
  const { name } = bijection;
  if (name === "utf8") return `rt.decodeUtf8(${stretch}) ?? rt.FAIL`;
  if (name === "latin1") return `rt.fromUnits(${stretch})`;
  if (name === "ascii") return `rt.decodeAscii(${stretch}) ?? rt.FAIL`;
  if (name !== "decimal" && name !== "decimalInt" && name !== "decimalFloat") return undefined;
  const short = context.body.constant(
    "short",
    `rt.${name === "decimalFloat" ? "shortFloat" : "shortInteger"}(${stretch})`,
  );
  // Text of nothing but these characters is a float exactly if JavaScript takes it for one.
  const { facts } = context.unit.program;
  const isNumeral =
    name === "decimalFloat" &&
    body.kind === "matched" &&
    facts.leastSize(body) > 0 &&
    !context.unit.once(readsOtherThanNumerals)(body);
  // `decimal` has no sign, which also rules out -0.
  if (name === "decimal") return `${short} > 0 || Object.is(${short}, 0) ? ${short} : ${general}`;
  return `Number.isNaN(${short}) ? ${isNumeral ? `rt.fromNumeral(${code})` : general} : ${short}`;
}

export function readVia(node: Via, context: Reading): Value {
  const { body, next } = context;
  const { bijection } = node;
  if (isEntries(node) && node.body.kind === "repeat" && isPair(node.body.item)) {
    const { name } = node.bijection;
    const sink =
      name === "anyEntries" ? anyEntriesSink(context) : entriesSink(context, name === "uniqueEntries");
    return readRepeat(node.body, context, true, sink);
  }
  const range = constantRange(node);
  const input = read(node.body, range ? context : { ...context, hint: "raw" }, true);
  if (bijection.kind === "cases") return readCases(bijection, input, context);
  if (range) {
    const value = held(body, input, context.hint);
    const number = cast(value.code, "number");
    const isKnown = next && !next.mayEnd && isSubset(next.set, byteSetOf(node) ?? []);
    if (!isKnown) failIf(context, `!(${number} >= ${range[0]} && ${number} <= ${range[1]})`);
    return value;
  }
  if (input.slice && bijection.kind === "builtin" && bijection.name === "nulPadded" && !bijection.inverted) {
    const { start, end } = input.slice;
    return sliceOf(context, start, body.constant("end", `rt.beforeNul(${context.input}, ${start}, ${end})`));
  }
  let call: string;
  if (bijection.kind !== "codec") {
    const general = conversionOf(node, scopeOf(context)).reading(input.code);
    call = convertInPlace(node, input, general, context) ?? general;
  } else if (bijection.inverted)
    call = `rt.spell(${invertedCodec(bijection, context)}, ${input.code}, r.budget)`;
  else
    call = `rt.readAll(${carrierCode(bijection.carrier)}, ${localReader(bijection.node, "read", context.hint, context)}, ${input.code}, r.budget)`;
  const code = body.constant(context.hint, call, "unknown");
  failIf(context, `${code} === rt.FAIL`);
  return { code };
}
