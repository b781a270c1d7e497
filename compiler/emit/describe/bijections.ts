import type { Bijection, Via } from "../../core/nodes.ts";
import { bindingsOf, freeVariablesOf } from "../../core/traverse.ts";
import type { Variable } from "../../core/values.ts";
import { isEntries } from "../../optimize/simplify.ts";
import { Body } from "../body.ts";
import { quote } from "../code.ts";
import { conversionOf } from "../conversions.ts";
import { invertedCodec } from "../write/functions.ts";
import { fitting } from "./headers.ts";
import { describe, describeWhole } from "./node.ts";
import { construct, lambda, mentions, printList, printPattern, withFacts } from "./print.ts";
import { type Describing, levelOf, lookUp, scopeOf } from "./scopes.ts";

/** One direction of a codec that serves as a bijection the other way round. */
function inverted(
  helper: "spell" | "unspell",
  bijection: Bijection & { kind: "codec" },
  context: Describing,
): string {
  const body = new Body(["value", "s", "budget"]);
  const variables = new Map(
    [...freeVariablesOf(bijection.node)].map((variable) => [
      variable,
      body.constant(variable.name, lookUp(context, variable).code),
    ]),
  );
  const codec = invertedCodec(bijection, { unit: context.unit, body, variables, places: new Map() });
  body.add(`return rt.${helper}(${codec}, value, budget);`);
  const { statements, uses } = body.finish();
  return `(value, ${uses.has("s") ? "s" : "_s"}, budget) => {\n${statements.map((line) => `  ${line}\n`).join("")}}`;
}

function describeCases({ cases }: Bijection & { kind: "cases" }): string[] {
  return cases.map(({ left, right }) => {
    const { names } = levelOf(
      undefined,
      bindingsOf(left).map(([variable]) => variable),
    );
    const nameOf = (variable: Variable): string => names.get(variable) as string;
    return printList([printPattern(left, nameOf), printPattern(right, nameOf)]);
  });
}

const PARAMETERS = ["value", "s", "budget", "previous"];

function describeFunctions(node: Via, body: string, context: Describing): string {
  const scope = { ...scopeOf(context), budget: "budget" };
  const { reading, writing, takesPrevious, locate } = conversionOf(node, scope);
  const codes = [reading("value"), fitting(node, context, writing("value", takesPrevious && "previous"))];
  const isPlain = !codes.some((code) => PARAMETERS.slice(1).some((name) => mentions(code, name)));
  const functions = codes.map(
    (code) => (isPlain && /^(rt\.\w+)\(value\)$/.exec(code)?.[1]) || lambda(code, PARAMETERS),
  );
  return withFacts(
    { like: likenessOf(node), locate: locate && lambda(locate("path"), ["path", "s"]) },
    construct(isPlain ? "via" : "convert", body, ...functions),
  );
}

function likenessOf(node: Via): string | false {
  const { bijection } = node;
  if (isEntries(node)) return '"entries"';
  return (
    bijection.kind === "builtin" &&
    !bijection.inverted &&
    /^(present|flatEntries|row)$/.test(bijection.name) &&
    quote(bijection.name)
  );
}

function describeConversion(node: Via, context: Describing): string {
  const { bijection } = node;
  const body = describe(node.body, context);
  if (bijection.kind === "cases") return construct("cases", body, ...describeCases(bijection));
  if (bijection.kind === "extern" && !bijection.inverted)
    return construct("viaExtern", body, context.unit.extern(bijection.extern));
  if (bijection.kind !== "codec") return describeFunctions(node, body, context);
  return bijection.inverted
    ? construct(
        "convert",
        body,
        inverted("spell", bijection, context),
        inverted("unspell", bijection, context),
      )
    : construct("viaCodec", body, quote(bijection.carrier), describeWhole(bijection.node, context));
}

export function describeVia(node: Via, context: Describing): string {
  const { bijection } = node;
  const isToldByCodec =
    bijection.kind === "codec" && !bijection.inverted && bijection.node.type.kind === "unit";
  return withFacts({ unit: node.type.kind === "unit" && !isToldByCodec }, describeConversion(node, context));
}
