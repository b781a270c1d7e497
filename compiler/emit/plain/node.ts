import { show } from "../../../runtime/errors.ts";
import { fallbacksOf } from "../../analyse/round-trip/tables.ts";
import type { Call, Choice, Literal, Look, Match, Node } from "../../core/nodes.ts";
import type { Expression } from "../../core/values.ts";
import { isToken } from "../../optimize/tokens.ts";
import { regexOf } from "../char-tests.ts";
import { any, camelCase, capitalized, hex, objectLiteral, printData, quote } from "../code.ts";
import { scalarOf } from "../conversions.ts";
import { printExpression } from "../expressions.ts";
import { getNumber, numberName } from "../numbers.ts";
import { canRemember } from "../read/functions.ts";
import { isBig, textOf } from "../read/primitives.ts";
import { PURE, type Unit } from "../unit.ts";
import { matchPattern } from "../values.ts";
import { describeBlock, describeFocus, tentative } from "./block.ts";
import { combinator, computed, type Describing, lambda, levelOf, scopeOf, wrap } from "./context.ts";
import { describeRepeat } from "./repeat.ts";
import { describeVia, pathless } from "./via.ts";

export const lazily = (code: string): string => `${PURE} rt.plainRule(() =>\n${code})`;

/** The constant that holds the rule `key` as the runtime's plain combinators, which say why input was refused. */
export function plainRule(unit: Unit, key: string): string {
  const { name: hint, parameters, body } = unit.rule(key);
  return unit.request("Rule", key, hint, (name) => {
    const levels = [
      levelOf(
        undefined,
        parameters.map(({ variable }) => variable),
      ),
    ];
    return {
      kind: "constant",
      name,
      type: "rt.Plain",
      code: lazily(describeInPlace(body, { unit, levels })),
    };
  });
}

/** `node` as an `rt.Plain`. A rule that was put in the place of its calls gets its name back here. */
export function describe(node: Node, context: Describing): string {
  const own = context.instead?.(node, context);
  if (own) return own;
  const code = describeInPlace(node, context);
  const hint = node.inlined ?? (isToken(node) ? node.bijection.name : undefined);
  if (!hint || !code.includes("\n")) return code;
  return context.unit.constant(
    `${camelCase(hint).replace(/^\d*$|^\d/, "the$&")}Rule`,
    lazily(code),
    "rt.Plain",
  );
}

function describeInPlace(node: Node, context: Describing): string {
  const code = describeKind(node, context);
  return context.unit.program.wrapPlain?.(node, code) ?? code;
}

/** The label of a literal over text, unless the runtime shows it the same way by itself. */
export function labelOf({ units, label }: Literal): string | undefined {
  return show(textOf(units)) === label ? undefined : quote(label);
}

export const forbidden = (node: Node): string =>
  "label" in node ? `anything but ${node.label}` : "something else";

function describeLiteral(node: Literal, isText: boolean): string {
  if (isText) return combinator("literal", quote(textOf(node.units)), labelOf(node));
  return combinator("literal", `[${node.units.map(hex).join(", ")}]`, quote(node.label));
}

function describeChoice(node: Choice, context: Describing): string {
  const { facts } = context.unit.program;
  const alternatives = node.alternatives.map((alternative) => tentative(alternative, context));
  const keyless = fallbacksOf(node, facts);
  return keyless.length > 0
    ? combinator("tableChoice", wrap("[", alternatives, "]"), printData(keyless))
    : combinator("choice", ...alternatives);
}

function describeMatch({ subject, arms }: Match, context: Describing): string {
  const described = arms.map(({ patterns, body }) => {
    const fits = any(patterns.map((pattern) => matchPattern(pattern, { code: "value" })));
    return wrap("[", [lambda(fits, "value"), describe(body, context)], "]");
  });
  return combinator(
    "match",
    quote(subject.kind === "variable" ? subject.variable.name : "the value"),
    computed(subject, context),
    wrap("[", described, "]"),
  );
}

function describeLook(node: Look, context: Describing): string {
  const { body } = node;
  if (!body)
    return context.unit.program.facts.carrierOf(node) === "table" ? "rt.plainBlock([])" : "rt.plainEnd";
  if (node.mistake !== undefined) return combinator("mistake", tentative(body, context), quote(node.mistake));
  if (node.wanted) return combinator("ahead", pathless(body, context));
  return combinator("not", quote(forbidden(body)), tentative(body, context));
}

function describeCall(node: Call, context: Describing): string {
  const { unit } = context;
  const { facts, nesting, sharedCalls } = unit.program;
  const callee = plainRule(unit, node.rule);
  const { names } = levelOf(
    undefined,
    facts.callee(node).parameters.map(({ variable }) => variable),
  );
  const args = [...names.values()].map(
    (name, index) => [name, printExpression(node.args[index] as Expression, scopeOf(context))] as const,
  );
  const call = args.length > 0 ? combinator("call", callee, lambda(objectLiteral(args))) : callee;
  if (nesting.deepening.has(node)) return combinator("deeper", call, `${canRemember(unit, node)}`);
  return sharedCalls.has(node) && canRemember(unit, node) ? combinator("shared", call) : call;
}

function describeKind(node: Node, context: Describing): string {
  const carrier = context.unit.program.facts.carrierOf(node);
  const number = (expression: Expression): string => computed(expression, context, "number");
  switch (node.kind) {
    case "literal":
      return describeLiteral(node, carrier === "text");
    case "char":
      return combinator("char", quote(node.label), regexOf(node.set, carrier === "text" ? node : undefined));
    case "number":
      return combinator(
        "number",
        quote(numberName(node.format)),
        `${node.format.size}`,
        `(view, pos) => ${getNumber(node.format, "view", "pos")}`,
      );
    case "varint":
      return combinator("varint", quote(node.name), `rt.read${capitalized(node.name)}`);
    case "bits":
      return combinator(
        "bits",
        number(node.width),
        `${carrier === "msb"}`,
        quote(node.encoding),
        isBig(node) ? "true" : undefined,
      );
    case "bitFields":
      return combinator("bitFields", describe(node.body, context));
    case "element": {
      const { label, test } = scalarOf(node);
      return combinator(
        "element",
        quote(label),
        lambda(test("value"), "value"),
        node.key && computed(node.key, context, "string"),
      );
    }
    case "rest":
      return "rt.plainRest";
    case "padding":
      return combinator("padding", number(node.size), `${node.aligns}`);
    case "block":
      return describeBlock(node, context);
    case "choice":
      return describeChoice(node, context);
    case "match":
      return describeMatch(node, context);
    case "repeat":
      return describeRepeat(node, context);
    case "chain":
      return combinator(
        "chain",
        quote(node.side),
        tentative(node.operand, context),
        tentative(node.operator, context),
        `${node.operator.type.kind !== "unit"}`,
      );
    case "window":
      return combinator("sized", number(node.size), describe(node.body, context));
    case "at":
      return combinator("at", number(node.offset), describe(node.body, context));
    case "look":
      return describeLook(node, context);
    case "matched":
      return combinator(
        carrier === "bytes" && node.as === "string" ? "matchedLatin1" : "matched",
        pathless(node.body, context),
      );
    case "focus":
      return describeFocus(node, context);
    case "check":
      return combinator("check", computed(node.condition, context, "boolean"), quote(node.message));
    case "via":
      return describeVia(node, context);
    case "call":
      return describeCall(node, context);
    default:
      return "rt.plainRest";
  }
}
