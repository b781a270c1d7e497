import type { Block, Carrier, Focus, Item, Node } from "../core/nodes.ts";
import { linearIn } from "../core/solving/linear.ts";
import type { Span } from "../core/span.ts";
import { allExpressionsOf, bindingsOf, constantNumber, variablesIn } from "../core/traverse.ts";
import type { Type } from "../core/types.ts";
import type { Expression, Pattern } from "../core/values.ts";
import type { Syntax, SyntaxOf } from "../syntax/tree.ts";
import { blockType } from "../types/narrow.ts";
import { markOptional } from "../types/patterns.ts";
import { overlap } from "../types/relations.ts";
import { NEVER, UNIT, valued } from "../types/table.ts";
import { type AnyOrder, BlockItems, type Mutable } from "./block-items.ts";
import type { Lowering } from "./lowering.ts";
import { isRule } from "./modules.ts";
import { convertTo } from "./numbers.ts";
import { lowerResultPattern } from "./patterns.ts";
import { mayFail, resultNode } from "./results.ts";
import { type BlockNames, bodyOf, spanOf, type Term, unwrap, useOf, within } from "./scope.ts";
import { lowerSpread, type Spread, typeWithSpreads } from "./spreads.ts";
import { constant, lowerValue } from "./values.ts";

/** The braces that `written` is, or that the rule which it names is. */
export function blockNamedBy(written: Term, depth = 0): Term<SyntaxOf<"braces">> | undefined {
  const term = unwrap(written);
  if (term.syntax.kind === "braces") return within(term, term.syntax);
  const { definition, args = [] } = useOf(term) ?? {};
  if (!definition || !isRule(definition) || definition.module.isPrelude || depth > 16) return undefined;
  if (args.length !== definition.declaration.parameters.length) return undefined;
  return blockNamedBy(bodyOf(definition, args, args.length > 0 ? term : undefined), depth + 1);
}

export function lowerBlock(
  cx: Lowering,
  term: Term<SyntaxOf<"braces">>,
  carrier: Carrier,
  anyOrder?: AnyOrder,
): Node {
  const parts = new BlockItems(cx, term, carrier, anyOrder);
  const { names, items, fields, written } = parts;
  const spreads: Spread[] = [];
  for (const [index, syntax] of written.entries()) {
    if (syntax.kind === "spread") spreads.push(...lowerSpread(parts, syntax, index));
    else parts.lower(syntax, index);
  }

  const returns = term.syntax.items.filter((item) => item.kind === "return");
  const [returned] = returns;
  if (returned && (returns.length > 1 || returned !== term.syntax.items.at(-1))) {
    cx.report(
      "syntax-error",
      { syntax: returned, scope: term.scope },
      "`return` must be the last item of its block",
      {
        hint: "Move it to the end. A block has one `return` at most.",
      },
    );
  }
  const block: Mutable<Block> = { kind: "block", items, span: spanOf(term), type: UNIT };
  if (anyOrder) block.anyOrder = anyOrder.separator ? { separator: anyOrder.separator() } : {};
  const setPattern = (pattern: Pattern, type: Type) => {
    const types = new Map(items.map((item) => [item.variable, item.node.type]));
    block.result = {
      kind: "pattern",
      pattern: markOptional(cx.table, pattern, (variable) => types.get(variable) ?? NEVER),
    };
    block.type = type;
  };
  if (!returned) {
    const pattern = { kind: "record", fields: [...fields.values()] } as const;
    setPattern(pattern, typeWithSpreads(cx, items, pattern, spreads));
  } else if (!returnsNothing(returned.body, names)) {
    const result = parts.termAt(written.length, returned.body);
    const pattern = lowerResultPattern(cx, result, new Set(items.flatMap(({ variable }) => variable ?? [])));
    const expression = pattern ? undefined : lowerValue(cx, result);
    if (pattern) setPattern(pattern, blockType(cx, items, pattern));
    else if (expression && mayFail(cx, expression)) {
      const [variable, span] = [{ name: "result" }, spanOf(result)];
      items.push({ span, variable, node: resultNode(cx, expression, span) });
      setPattern({ kind: "variable", variable }, expression.type);
    } else if (expression) {
      block.result = { kind: "computed", expression };
      block.type = expression.type;
    }
  }
  for (const item of items) {
    const least = leastIfOnlySkips(block, item);
    if (least !== undefined) item.focus = convertTo(cx, constant(least, item.span), item.node.type);
  }
  const { type } = block;
  names.whole = () => {
    block.whole ??= { name: "it" };
    return { variable: block.whole, type: valued(type) };
  };
  return block;
}

/** `return undefined`, or the name of a unit, makes the block a unit. */
function returnsNothing(result: Syntax, { slots }: BlockNames): boolean {
  if (result.kind === "constant") return result.value === undefined;
  return result.kind === "name" && slots.get(result.name)?.type.kind === "unit";
}

/** The count of repeated units, or the size of a padding. */
function skippedBy(node: Node): Expression | undefined {
  if (node.kind === "padding") return node.aligns ? undefined : node.size;
  return node.kind === "repeat" && node.collect === "nothing" ? node.count : undefined;
}

/** Units are written the fewest times allowed, so a local that only says how much to skip gets the value for none. */
function leastIfOnlySkips({ items, result }: Block, { variable, focus }: Item): number | undefined {
  if (!variable || focus || result?.kind === "computed") return undefined;
  const usesIn = (expressions: readonly Expression[]) =>
    expressions.filter((each) => variablesIn(each).includes(variable));
  const skips = usesIn(items.flatMap(({ node }) => skippedBy(node) ?? []));
  const isReturned = result && bindingsOf(result.pattern).some(([each]) => each === variable);
  const others = items.flatMap((item) => [
    ...allExpressionsOf(item.node),
    ...(item.focus ? [item.focus] : []),
  ]);
  if (skips.length === 0 || isReturned || usesIn(others).length > skips.length) return undefined;
  const least = Math.max(
    ...skips.map((size) => {
      const form = linearIn(size, variable);
      return -(constantNumber(form?.offset) ?? Number.NaN) / (constantNumber(form?.scale) ?? Number.NaN);
    }),
  );
  return Number.isFinite(least) ? Math.max(0, Math.ceil(least)) : undefined;
}

/** `V =|= p`. The value is lowered last, when all that it may name has a type. */
export function lowerFocus(cx: Lowering, value: Term, body: Node, span: Span): Node {
  const placeholder: Expression = { kind: "constant", value: undefined, span, type: NEVER };
  const focus: Mutable<Focus> = { kind: "focus", value: placeholder, body, span, type: UNIT };
  cx.findings.deferred.push(() => {
    focus.value = suit(cx, value, body.type, body.span);
  });
  return focus;
}

function suit(cx: Lowering, term: Term, wanted: Type, codec: Span): Expression {
  const value = convertTo(cx, lowerValue(cx, term), wanted);
  if (overlap(cx.table, value.type, wanted)) return value;
  cx.report(
    "type-mismatch",
    term,
    `the focus is ${cx.describe(value.type)}, but its codec writes ${cx.describe(wanted)}`,
    {
      label: `gives ${cx.describe(value.type)}`,
      related: [{ span: codec, message: `writes ${cx.describe(wanted)}` }],
      hint:
        wanted.kind === "unit"
          ? "A unit is written in one fixed way, and needs no focus."
          : "Give the focus a value that the codec can write.",
    },
  );
  return cx.invalidValue(term);
}
