import { byteSetOf } from "../../core/facts.ts";
import type { Bijection, Node, Via } from "../../core/nodes.ts";
import { childrenOf } from "../../core/traverse.ts";
import type { Variable } from "../../core/values.ts";
import { spell } from "../../diagnostics/wording.ts";
import { hasAnyKeys, isEntries, isPair } from "../../optimize/simplify.ts";
import { Body } from "../body.ts";
import { printData, quote } from "../code.ts";
import { carrierCode, conversionOf } from "../conversions.ts";
import { constantRange } from "../read/via.ts";
import { buildPattern, matchPattern, NOTHING, type Value } from "../values.ts";
import { keepsPaths, movesOf } from "../write/cases.ts";
import { invertedCodec } from "../write/functions.ts";
import { listed } from "../write/shapes.ts";
import { combinator, type Describing, lambda, lookUp, mentions, scopeOf } from "./context.ts";
import { describe } from "./node.ts";
import { describeRepeat } from "./repeat.ts";

function addsToPath(node: Node): boolean {
  if (node.kind === "block")
    return (
      node.result?.kind === "pattern" &&
      node.result.pattern.kind !== "variable" &&
      node.items.some(({ variable }) => variable)
    );
  return node.kind === "call" || (node.kind === "repeat" && node.collect === "array");
}

const hasPaths = (node: Node): boolean =>
  node.kind !== "matched" && (addsToPath(node) || childrenOf(node).some(hasPaths));

/** `node`, whose value the caller never sees, so that paths into it would mean nothing. */
export function pathless(node: Node, context: Describing): string {
  const code = describe(node, context);
  return hasPaths(node) ? combinator("repathed", code, "() => []") : code;
}

/** An expression that converts `value`, as reading does. */
export function casesConversion({ cases }: Bijection & { kind: "cases" }): string {
  const constants = cases.flatMap(({ left }) => (left.kind === "constant" ? [spell(left.value)] : []));
  const refusal = `rt.reject(${quote(constants.length === cases.length ? `is not ${listed(constants)}` : "fits no case")})`;
  return cases.reduceRight((otherwise, { left, right }) => {
    const bound = new Map<Variable, Value>();
    const test = matchPattern(left, { code: "value" }, bound);
    const value = buildPattern(right, (variable) => bound.get(variable) ?? NOTHING).code;
    return test === "true" ? value : `${test} ? ${value} : ${otherwise}`;
  }, refusal);
}

function describeCases(node: Via, bijection: Bijection & { kind: "cases" }, context: Describing): string {
  const [only, ...others] = bijection.cases;
  const isNullish = only?.right.kind === "constant" && (only.right.value ?? null) === null;
  if (isNullish && others.length === 0 && only.left.kind === "constant") {
    const test = lambda(matchPattern(only.left, { code: "value" }), "value");
    const result = buildPattern(only.right, () => NOTHING).code;
    return combinator("exactly", pathless(node.body, context), test, quote(spell(only.left.value)), result);
  }
  const moves = bijection.cases.flatMap(movesOf);
  const body = describe(node.body, context);
  return combinator(
    "via",
    keepsPaths(moves)
      ? body
      : combinator("repathed", body, `(path) => rt.movePath(path, ${printData(moves)})`),
    lambda(casesConversion(bijection), "value"),
  );
}

function describeInverted(node: Via, bijection: Bijection & { kind: "codec" }, context: Describing): string {
  const body = new Body(["value", "s", "r"]);
  const inScope = context.levels.flatMap(({ names }) => [...names.keys()]);
  const variables = new Map(
    inScope.map((variable) => [variable, body.constant(variable.name, lookUp(context, variable).code)]),
  );
  body.add(
    `return rt.spell(${invertedCodec(bijection, { unit: context.unit, body, variables, places: new Map() })}, value, r.budget);`,
  );
  const { statements, uses } = body.finish();
  return combinator(
    "via",
    pathless(node.body, context),
    `(value, ${uses.has("s") ? "s" : "_s"}, r) => {\n${statements.map((line) => `  ${line}\n`).join("")}}`,
  );
}

export function describeVia(node: Via, context: Describing): string {
  const { bijection, body } = node;
  if (bijection.kind === "cases") return describeCases(node, bijection, context);
  if (bijection.kind === "codec") {
    if (bijection.inverted) return describeInverted(node, bijection, context);
    const after = (code: string): string =>
      combinator("viaCodec", code, carrierCode(bijection.carrier), describe(bijection.node, context));
    const isPlaced = bijection.carrier !== "text" && bijection.carrier !== "bytes" && hasPaths(body);
    return isPlaced
      ? combinator("placed", describe(body, context), `(body) => ${after("body")}`)
      : after(pathless(body, context));
  }
  const range = byteSetOf(node) && constantRange(node);
  if (range) return combinator("byteIn", ...range.map(String), describe(body, context));
  const code = conversionOf(node, scopeOf(context)).reading("value");
  if (bijection.kind === "extern") {
    const hasParts = !bijection.inverted && /^(array|tuple|record|named|imported)$/.test(body.type.kind);
    return combinator(
      "viaExtern",
      describe(body, context),
      lambda(code, "value"),
      hasParts ? context.unit.extern(bijection.extern) : undefined,
    );
  }
  const isFused = isEntries(node) && body.kind === "repeat" && isPair(body.item);
  if (isFused && node.bijection.name === "uniqueEntries")
    return combinator("viaUniqueEntries", describeRepeat(body, context, "uniqueKey"));
  const input = isFused
    ? describeRepeat(body, context, hasAnyKeys(node) ? "anyKey" : "stringKey")
    : pathless(body, context);
  return combinator("via", input, `(value${mentions(code, "s") ? ", s" : ""}) => ${code}`);
}
