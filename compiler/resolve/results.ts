// The value of `pure` and `return`. Where computing it can fail, reading refuses, so that no type lies.
import type { Block, Item, Node } from "../core/nodes.ts";
import type { Span } from "../core/span.ts";
import { constantNumber, operandsOf } from "../core/traverse.ts";
import type { Expression, Pattern } from "../core/values.ts";
import { markOptional } from "../types/patterns.ts";
import { isOpaque, NEVER } from "../types/table.ts";
import type { Lowering } from "./lowering.ts";
import { pureNode } from "./nodes.ts";

/** Whether `value` may be `undefined` or NaN in the place of its type, in whole or in part. */
export function mayFail(cx: Lowering, value: Expression): boolean {
  const { table } = cx;
  const fails = (part: Expression): boolean => mayFail(cx, part);
  if (value.kind === "list" || value.kind === "record") return operandsOf(value).some(fails);
  if (value.kind === "conditional") return fails(value.whenTrue) || fails(value.whenFalse);
  if (table.isOptional(value.type) || table.some(value.type, isOpaque)) return false;
  const isBig = value.type.kind === "bigint";
  switch (value.kind) {
    case "variable":
      return cx.mayFail.has(value.variable);
    case "member": {
      const { object, key } = value;
      const index = constantNumber(key) ?? -1;
      const isThere = table
        .members(object.type)
        .every((each) => each.kind === "record" || (each.kind === "tuple" && !!each.items[index]));
      return !isThere || fails(object);
    }
    case "unary":
      return isBig && fails(value.operand);
    case "binary": {
      const { operator, right } = value;
      const divides = /^([/%]|<<|>>)$/.test(operator) && (right.kind !== "constant" || right.value === 0n);
      return (
        isBig && (divides || operandsOf(value).some((part) => fails(part) || table.isOptional(part.type)))
      );
    }
    case "apply":
      if (
        value.callee === "zeros" ||
        value.callee === "defined" ||
        (isBig && /^(mod|bitOr|bitXor)$/.test(`${value.callee}`))
      )
        return true;
      return (isBig || value.callee === "slice" || value.callee === "unverified") && value.args.some(fails);
    default:
      return value.kind === "convert";
  }
}

/** A codec that reads nothing and has `value`. */
export function resultNode(cx: Lowering, value: Expression, span: Span): Node {
  const { type } = value;
  if (!mayFail(cx, value)) return pureNode(value, span);
  if (value.kind === "conditional") {
    const arms = [value.whenTrue, value.whenFalse].map((branch, index) => ({
      patterns: [{ kind: "constant", value: index === 0 } as const],
      body: resultNode(cx, branch, span),
    }));
    return { kind: "match", subject: value.condition, arms, span, type };
  }
  if (value.kind !== "list" && value.kind !== "record") {
    const bijection = { kind: "builtin", name: "computed", args: [], inverted: false } as const;
    return { kind: "via", body: pureNode(value, span), bijection, span, type };
  }
  return compoundNode(cx, value, span);
}

/** A list or record, with an item for each of its parts. */
export function compoundNode(cx: Lowering, value: Expression, span: Span): Node {
  const { type } = value;
  const names = value.kind === "record" ? value.fields.map(([name]) => name) : [];
  const items = operandsOf(value).map((part, index) => ({
    span,
    variable: { name: names[index] ?? "part" },
    node: resultNode(cx, part, span),
  })) satisfies Item[];
  const parts = items.map(({ variable }): Pattern => ({ kind: "variable", variable }));
  const whole: Pattern =
    value.kind === "list"
      ? { kind: "list", items: parts }
      : {
          kind: "record",
          fields: parts.map((pattern, index) => ({ name: names[index] ?? "", pattern, optional: false })),
        };
  const pattern = markOptional(
    cx.table,
    whole,
    (each) => items.find(({ variable }) => variable === each)?.node.type ?? NEVER,
  );
  return { kind: "block", items, result: { kind: "pattern", pattern }, span, type } satisfies Block;
}
