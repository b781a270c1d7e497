import type { Block, Item, Node, Repeat, Via } from "../../core/nodes.ts";
import { isPlainBlock } from "../../core/traverse.ts";
import type { Pattern } from "../../core/values.ts";
import { isClosed } from "./classify.ts";
import { describe } from "./node.ts";
import type { Describing } from "./scopes.ts";

const isPair = (pattern: Pattern | undefined, first: unknown, second: unknown, isRest: boolean): boolean =>
  pattern?.kind === "list" &&
  `${pattern.items.map((item) => item.kind === "variable" && [first, second].indexOf(item.variable))}` ===
    (isRest ? "0" : "0,1") &&
  pattern.rest === (isRest ? second : undefined);

/** The block of `node`, if its value is that of one item followed by the list of a later one. */
function consBlock(node: Block | Via, values: (block: Block) => Item[]): Block | undefined {
  const block = node.kind === "block" ? node : node.body;
  if (block.kind !== "block" || block.result?.kind !== "pattern" || values(block).length !== 2)
    return undefined;
  const [head, tail] = values(block).map(({ variable }) => variable);
  if (node.kind === "block") return isPair(block.result.pattern, head, tail, true) ? block : undefined;
  const [only, ...others] = node.bijection.kind === "cases" ? node.bijection.cases : [];
  if (only?.right.kind !== "list" || others.length > 0 || only.right.items[0]?.kind !== "variable")
    return undefined;
  const [first, rest] = [only.right.items[0].variable, only.right.rest];
  return isPair(block.result.pattern, head, tail, false) &&
    isPair(only.left, first, rest, false) &&
    isPair(only.right, first, rest, true)
    ? block
    : undefined;
}

/**
 * `p u many(s p u)` with the value `[head, ...tail]` is `sepBy1(p u, s)` written out. As that, its first
 * item can move like any other. The new nodes are for the outline only: no writer can be made of them.
 */
export function asSeparatedList(node: Node, context: Describing): Block | undefined {
  if (node.kind !== "block" && node.kind !== "via") return undefined;
  const values = (block: Block): Item[] => block.items.filter((item) => item.node.type.kind !== "unit");
  const block = consBlock(node, values);
  if (
    !block ||
    block.whole ||
    !isPlainBlock(block) ||
    !block.items.every((item) => !item.focus && isClosed(item.node))
  )
    return undefined;
  const [head, tail] = values(block) as [Item, Item];
  const list = tail.node;
  if (
    list.kind !== "repeat" ||
    list.collect !== "array" ||
    list.min > 0 ||
    list.count ||
    list.separator ||
    list.stop ||
    list.state ||
    list.until
  )
    return undefined;
  const { facts } = context.unit.program;
  const link = list.item.kind === "call" ? facts.callee(list.item).body : list.item;
  if (
    link.kind !== "block" ||
    link.whole ||
    !isPlainBlock(link) ||
    link.result?.kind !== "pattern" ||
    link.result.pattern.kind !== "variable"
  )
    return undefined;
  const [from, to] = [block.items.indexOf(head), block.items.indexOf(tail)];
  const cut = link.items.length - (to - from);
  const isAlike = (item: Item, index: number): boolean =>
    describe(item.node, context) === describe((block.items[from + index] as Item).node, context);
  if (cut < 1 || values(link).length !== 1 || !link.items.every((item) => !item.focus && isClosed(item.node)))
    return undefined;
  if (!link.items.slice(cut).every(isAlike) || !tail.variable) return undefined;
  const separator: Block = {
    kind: "block",
    span: link.span,
    type: { kind: "unit" },
    items: link.items.slice(0, cut),
  };
  const whole: Repeat = { ...list, min: 1, separator, item: { ...link, items: link.items.slice(cut) } };
  const items = block.items.toSpliced(from, to - from + 1, { ...tail, node: whole });
  const result = { kind: "pattern", pattern: { kind: "variable", variable: tail.variable } } as const;
  return facts.adopt({ ...block, type: node.type, items, result }, facts.carrierOf(node));
}
