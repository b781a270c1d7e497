import type { Bijection, Block, Item, Repeat, Via } from "../../core/nodes.ts";
import { bindingsOf, freeVariablesOf, isConstant, isVerified, layoutsIn } from "../../core/traverse.ts";
import type { Expression, Pattern, Variable } from "../../core/values.ts";
import { isEntries } from "../../optimize/simplify.ts";
import { Body } from "../body.ts";
import { as, objectLiteral, printData, quote } from "../code.ts";
import { conversionOf } from "../conversions.ts";
import { type Describing, inLevel, lambda, levelOf, lookUp, mentions, scopeOf } from "../plain/context.ts";
import { buildPattern, matchPattern, NOTHING, type Value } from "../values.ts";
import { invertedCodec } from "../write/functions.ts";
import { fieldsOf } from "./classify.ts";
import { type Fields, formula, measureOf, printFields, printList } from "./fields.ts";
import { outline, outlineItem, outlinePart } from "./node.ts";

export function trustOf(focus: Expression, isClaim: boolean): string | false {
  return isConstant(focus) ? '"constant"' : (isClaim || !isVerified(focus)) && '"unverified"';
}

export function blockFields(node: Block, outer: Describing): Fields {
  const { unit } = outer;
  const { result } = node;
  const level = levelOf(node, [...node.items.map(({ variable }) => variable), node.whole]);
  const context = inLevel(outer, level);
  const nameOf = (variable: Variable): string => level.names.get(variable) as string;
  const given = new Set(
    result?.kind === "pattern" ? bindingsOf(result.pattern).map(([variable]) => variable) : [],
  );
  const describeItem = (item: Item): string => {
    const { variable, focus } = item;
    return printFields({
      name: variable && quote(nameOf(variable)),
      local: variable && !given.has(variable) && item.node.type.kind !== "unit",
      focus: focus && formula(focus, context),
      trusted: focus && trustOf(focus, unit.program.verification.claims.has(item)),
      late: focus && layoutsIn(focus).length > 0,
      node: outlinePart(item.node, context),
    });
  };
  const fields = {
    items: printList(node.items.map(describeItem)),
    whole: node.whole && quote(nameOf(node.whole)),
    measured: node.items.some(({ variable }) => variable && unit.measured.has(variable)),
  };
  if (result?.kind !== "pattern") return { ...fields, build: result && formula(result.expression, context) };
  const bound = new Map<Variable, Value>();
  const test = matchPattern(result.pattern, { code: "value" }, bound, false);
  const parts = objectLiteral([...bound].map(([variable, { code }]) => [nameOf(variable), code]));
  return {
    ...fields,
    build: lambda(
      buildPattern(result.pattern, (variable) => ({ code: lookUp(context, variable).code })).code,
    ),
    split: lambda(test === "true" ? parts : `${test} ? ${parts} : undefined`, "value"),
  };
}

export function repeatFields(node: Repeat, context: Describing): Fields {
  const { state } = node;
  const names =
    state &&
    new Map([
      [state.variable, "state"],
      [state.previous, "previous"],
    ]);
  const inner = names ? inLevel(context, { owner: node, names }) : context;
  const { tags, keys } = fieldsOf(node, context.unit);
  return {
    item: outlineItem(node.item, inner, "item"),
    collect: node.collect !== "array" && quote(node.collect),
    min: node.min > 0 && "1",
    count: node.count && measureOf(node, node.count, context),
    separator: node.separator && outlinePart(node.separator, context),
    trailing: node.trailing,
    stop: node.stop && outlinePart(node.stop, context),
    state: state && printList([formula(state.initial, context), formula(state.next, inner)]),
    tags: tags.length > 0 && printData(tags),
    keys: keys.length > 0 && printData(keys),
  };
}

/** `value` as `to` builds it from the parts of `from`, or else `otherwise`. */
function reshaped(from: Pattern, to: Pattern, otherwise: string, strict: boolean): string {
  const bound = new Map<Variable, Value>();
  const test = matchPattern(from, { code: "value" }, bound, strict);
  const { code } = buildPattern(to, (variable) => bound.get(variable) ?? NOTHING);
  return test === "true" ? code : `${test} ? ${code} : ${otherwise}`;
}

const conversion = (code: string): string =>
  mentions(code, "s") ? `(value, s) => ${code}` : lambda(code, "value");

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

export function convertFields(node: Via, context: Describing): Fields {
  const { bijection } = node;
  const body = outline(node.body, context);
  if (bijection.kind === "cases") {
    const { cases } = bijection;
    return {
      body,
      to: conversion(
        cases.reduceRight((otherwise, { left, right }) => reshaped(left, right, otherwise, true), "rt.FAIL"),
      ),
      from: printList(
        cases.map(({ left, right }) => conversion(reshaped(right, left, "rt.FAIL", cases.length > 1))),
      ),
    };
  }
  if (bijection.kind === "codec")
    return {
      body,
      to: inverted("spell", bijection, context),
      from: printList([inverted("unspell", bijection, context)]),
    };
  const { reading, writing } = conversionOf(node, scopeOf(context));
  const from =
    bijection.kind === "extern" && !bijection.inverted
      ? `(value, _s, _budget, previous) => ${context.unit.extern(bijection.extern)}.from(${as("value", "never")}, ${as("previous", "never")})`
      : conversion(writing("value"));
  const isPresent = bijection.kind === "builtin" && bijection.name === "present" && !bijection.inverted;
  return {
    body,
    to: conversion(reading("value")),
    from: printList([from]),
    like: isPresent ? '"present"' : isEntries(node) && '"entries"',
  };
}
