import type { Block, Carrier, Focus, Item, Node } from "../core/nodes.ts";
import { linearIn } from "../core/solving/linear.ts";
import type { Span } from "../core/span.ts";
import { allExpressionsOf, bindingsOf, constantNumber, variablesIn } from "../core/traverse.ts";
import type { Type } from "../core/types.ts";
import type { Expression, FieldPattern, Pattern, Variable } from "../core/values.ts";
import type { ItemSyntax, Syntax, SyntaxOf } from "../syntax/tree.ts";
import { blockType } from "../types/narrow.ts";
import { markOptional } from "../types/patterns.ts";
import { overlap } from "../types/relations.ts";
import { NEVER, UNIT, valued } from "../types/table.ts";
import { lowerCodec } from "./codecs.ts";
import type { Lowering } from "./lowering.ts";
import { requireUnit } from "./misuse.ts";
import { convertTo } from "./numbers.ts";
import { lowerResultPattern } from "./patterns.ts";
import { type BlockNames, type Slot, spanOf, type Term } from "./scope.ts";
import { constant, lowerValue } from "./values.ts";

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

export function lowerBlock(cx: Lowering, term: Term<SyntaxOf<"braces">>, carrier: Carrier): Node {
  const { scope } = term;
  const written = term.syntax.items.filter((item) => item.kind !== "return");
  const slots = written.map(({ name }, index): Slot | undefined => {
    return (
      name && { variable: { name: name.text }, index, span: spanOf({ syntax: name, scope }), type: NEVER }
    );
  });
  const names: BlockNames = {
    carrier,
    slots: new Map(slots.flatMap((slot) => (slot ? [[slot.variable.name, slot]] : []))),
  };
  const termAt = (position: number, { body }: ItemSyntax): Term => {
    return { syntax: body, scope: { ...scope, frame: { block: names, position, outer: scope.frame } } };
  };

  const fields = new Map<string, FieldPattern>();
  const items = written.map((syntax, index) => {
    const slot = slots[index];
    const item = lowerItem(cx, syntax, termAt(index, syntax), carrier, slot?.variable);
    if (!slot) return item;
    const { variable } = slot;
    slot.type = item.node.type;
    slot.node = item.node;
    if (!scope.anchor) cx.findings.slots.set(slot, []);
    if (syntax.doc !== undefined) cx.docs.set(variable, syntax.doc);
    if (fields.has(variable.name)) cx.findings.incomplete = true;
    if (syntax.kind === "field" && slot.type.kind !== "unit") {
      fields.set(variable.name, {
        name: variable.name,
        pattern: { kind: "variable", variable },
        optional: false,
      });
    }
    return item;
  });

  const returns = term.syntax.items.filter((item) => item.kind === "return");
  const [returned] = returns;
  if (returned && (returns.length > 1 || returned !== term.syntax.items.at(-1))) {
    cx.report("syntax-error", { syntax: returned, scope }, "`return` must be the last item of its block", {
      hint: "Move it to the end. A block has one `return` at most.",
    });
  }
  const block: Mutable<Block> = { kind: "block", items, span: spanOf(term), type: UNIT };
  const setPattern = (pattern: Pattern) => {
    const types = new Map(items.map((item) => [item.variable, item.node.type]));
    block.result = {
      kind: "pattern",
      pattern: markOptional(cx.table, pattern, (variable) => types.get(variable) ?? NEVER),
    };
    block.type = blockType(cx, items, pattern);
  };
  if (!returned) setPattern({ kind: "record", fields: [...fields.values()] });
  else if (!returnsNothing(returned.body, names)) {
    const result = termAt(written.length, returned);
    const pattern = lowerResultPattern(cx, result, new Set(slots.flatMap((slot) => slot?.variable ?? [])));
    if (pattern) setPattern(pattern);
    else {
      const expression = lowerValue(cx, result);
      block.result = { kind: "computed", expression };
      block.type = expression.type;
    }
  }
  block.items = items.map((item) => {
    const least = leastIfOnlySkips(block, item);
    return least === undefined
      ? item
      : { ...item, focus: convertTo(cx, constant(least, item.span), item.node.type) };
  });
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

function lowerItem(
  cx: Lowering,
  syntax: ItemSyntax,
  term: Term,
  carrier: Carrier,
  variable: Variable | undefined,
): Item {
  const span = spanOf({ syntax, scope: term.scope });
  if (term.scope.site) cx.findings.sites.set(span, term.scope.site);
  const node = lowerCodec(cx, term, carrier);
  if (variable && syntax.kind === "local" && node.kind === "focus") {
    const item: Mutable<Item> = { span, variable, focus: node.value, node: node.body };
    cx.findings.deferred.push(() => {
      item.focus = node.value;
    });
    return item;
  }
  if (variable) return { span, variable, node };
  const hint = "Keep the value with `name: p`, or say what to write for it with `V =|= p`.";
  return { span, node: requireUnit(cx, term, node, "a bare item", hint) };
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
