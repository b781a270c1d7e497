import { fallbacksOf } from "../../analyse/round-trip/tables.ts";
import type { At, Call, Choice, Match, Node } from "../../core/nodes.ts";
import type { Expression } from "../../core/values.ts";
import { any, camelCase, hex, objectLiteral, printData, quote } from "../code.ts";
import { printExpression, printNumber } from "../expressions.ts";
import { type Describing, lambda, levelOf, scopeOf } from "../plain/context.ts";
import { textOf } from "../read/primitives.ts";
import type { Unit } from "../unit.ts";
import { matchPattern } from "../values.ts";
import { commentsIn, isAtom, isClosed, isFarSighted, isFiller, isOpaque } from "./classify.ts";
import { type Fields, formula, inputsOf, isPlaced, measureOf, printFields, printList } from "./fields.ts";
import { claimsOutside, hintOf, scopedReader, scopedWriter } from "./functions.ts";
import { asSeparatedList } from "./head-and-tail.ts";
import { blockFields, convertFields, repeatFields, trustOf } from "./structures.ts";

const parametersOf = (unit: Unit, key: string) =>
  levelOf(
    undefined,
    unit.rule(key).parameters.map(({ variable }) => variable),
  );

/** The function that gives the rule `key` as an `rt.Outline`, which only `update` uses. */
export function ruleOutline(unit: Unit, key: string): string {
  const { name: hint, body, span } = unit.rule(key);
  return unit.request("Outline", key, hint, (name) => {
    const code = outline(body, { unit, levels: [parametersOf(unit, key)] });
    return {
      kind: "function",
      name,
      parameters: [],
      returns: "rt.Outline",
      statements: `return ${code};`.split("\n"),
      span,
    };
  });
}

function choiceFields(node: Choice, context: Describing): Fields {
  const { facts } = context.unit.program;
  const indices = [...node.alternatives.keys()];
  const keyless = fallbacksOf(node, facts);
  return {
    alternatives: printList(node.alternatives.map((alternative) => outline(alternative, context))),
    writeOrder: `${node.writeOrder}` !== `${indices}` && printData(node.writeOrder),
    keyless: keyless.length > 0 && printData(keyless),
  };
}

function matchFields(node: Match, context: Describing): Fields {
  const arms = node.arms.map(({ patterns, body }) => {
    const fits = any(patterns.map((pattern) => matchPattern(pattern, { code: "value" })));
    return printList([lambda(fits, "value"), outline(body, context)]);
  });
  return {
    subject: formula(node.subject, context),
    arms: printList(arms),
    byValue: context.unit.program.plan.unchecked.has(node),
  };
}

function atFields(node: At, context: Describing): Fields {
  const solution = context.unit.program.plan.solutions.get(node);
  const grid =
    solution && [solution.scale, solution.offset].map((part) => printNumber(part, scopeOf(context)));
  return {
    offset: measureOf(node, node.offset, context),
    grid: grid && lambda(`[${grid.join(", ")}]`),
    body: outline(node.body, context),
  };
}

function callFields(node: Call, context: Describing): Fields {
  const { unit } = context;
  const names = [...parametersOf(unit, node.rule).names.values()];
  const args = names.map(
    (name, index) => [name, printExpression(node.args[index] as Expression, scopeOf(context))] as const,
  );
  const rule = ruleOutline(unit, node.rule);
  if (args.length > 0) return { rule, args: lambda(objectLiteral(args)) };
  return { rule, read: scopedReader(node, context), write: scopedWriter(node, context) };
}

function leafFields(node: Node, context: Describing): [kind: string, fields: Fields] | undefined {
  const { unit } = context;
  if (isAtom(node, unit)) {
    const key = node.kind === "element" && node.key ? formula(node.key, context) : undefined;
    return [
      "atom",
      {
        read: scopedReader(node, context),
        write: scopedWriter(node, context),
        key,
        inputs: inputsOf(node, context),
      },
    ];
  }
  if (!isFiller(node, unit)) return undefined;
  if (node.kind === "look") return ["filler", { read: scopedReader(node, context) }];
  const opaque = isOpaque(node, unit);
  const comments = new Set(
    opaque ? [] : commentsIn(node, unit).map((comment) => scopedReader(comment, context, "comment")),
  );
  const [read, write] = [scopedReader(node, context), scopedWriter(node, context)];
  return ["filler", { read, write, comments: comments.size > 0 && printList([...comments]), opaque }];
}

function structureFields(node: Node, context: Describing): [kind: string, fields: Fields] {
  const { facts, verification } = context.unit.program;
  const below = (part: Node): string => outline(part, context);
  switch (node.kind) {
    case "literal":
      return [
        node.kind,
        {
          text:
            facts.carrierOf(node) === "text"
              ? quote(textOf(node.units))
              : `[${node.units.map(hex).join(", ")}]`,
        },
      ];
    case "padding":
      return [node.kind, { size: formula(node.size, context), aligns: node.aligns }];
    case "check":
      return [node.kind, { holds: formula(node.condition, context) }];
    case "block":
      return [node.kind, blockFields(node, context)];
    case "choice":
      return [node.kind, choiceFields(node, context)];
    case "match":
      return [node.kind, matchFields(node, context)];
    case "repeat":
      return [node.kind, repeatFields(node, context)];
    case "chain":
      return [
        node.kind,
        {
          side: quote(node.side),
          operand: outlineItem(node.operand, context, "operand"),
          operator: outlineItem(node.operator, context, "operator"),
        },
      ];
    case "window":
      return [node.kind, { size: measureOf(node, node.size, context), body: below(node.body) }];
    case "at":
      return [node.kind, atFields(node, context)];
    case "bitFields":
      return [node.kind, { order: quote(node.order), body: below(node.body) }];
    case "focus":
      return [
        node.kind,
        {
          value: formula(node.value, context),
          trusted: trustOf(node.value, verification.claims.has(node)),
          body: below(node.body),
        },
      ];
    case "via":
      if (node.bijection.kind !== "codec" || node.bijection.inverted)
        return ["convert", convertFields(node, context)];
      return [
        "codec",
        { body: below(node.body), carrier: quote(node.bijection.carrier), inner: below(node.bijection.node) },
      ];
    default:
      return ["call", callFields(node as Call, context)];
  }
}

/** `node` as an `rt.Outline`. Leaves and inlined rules that name no variable are shared. */
export function outline(node: Node, context: Describing, extra: Fields = {}): string {
  const { unit } = context;
  const leaf = leafFields(node, context);
  const [kind, fields] = leaf ?? structureFields(asSeparatedList(node, context) ?? node, context);
  const code = printFields({
    kind: quote(kind),
    unit: node.type.kind === "unit",
    placed: unit.once(isPlaced)(node),
    targets: !leaf && unit.program.roundTrip.hasTargets(node),
    farSighted: !leaf && (node.kind === "call" || !!extra.read) && unit.once(isFarSighted)(node),
    ...extra,
    ...fields,
  });
  const isShared =
    (leaf || node.inlined || (node.kind === "call" && node.args.length === 0)) && isClosed(node);
  return isShared
    ? unit.constant(`${camelCase(hintOf(node, unit)).replace(/^\d*$|^\d/, "the$&")}Part`, code, "rt.Outline")
    : code;
}

/** A part that may be copied on its own. */
export const outlinePart = (node: Node, context: Describing): string =>
  outline(node, context, { inputs: inputsOf(node, context) });

/** One of many, which is read by code of its own. */
export function outlineItem(node: Node, context: Describing, hint: string): string {
  const { unit } = context;
  const isSkipped =
    node.kind !== "literal" &&
    unit.program.facts.carrierOf(node) !== "table" &&
    !unit.program.roundTrip.hasTargets(node) &&
    !claimsOutside(node, unit);
  const hasReader = isAtom(node, unit) || isFiller(node, unit);
  return outline(node, context, {
    inputs: inputsOf(node, context),
    read: isSkipped && !hasReader && scopedReader(node, context, hint),
  });
}
