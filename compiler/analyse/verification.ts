import type { Rule } from "../core/grammar.ts";
import type { Block, Focus, Item, Node } from "../core/nodes.ts";
import { childrenOf, isVerified, namesIn } from "../core/traverse.ts";
import type { Expression, Variable } from "../core/values.ts";

/** When reading verifies each focus: as soon as all that it names has been read. */
export interface Verification {
  /** The item after which an item's focus is verified; or its block, where it needs `it`. */
  readonly after: ReadonlyMap<Item, Item | Block>;
  /** A focus that names later items of a block further out, and the block that verifies it at its end. */
  readonly claims: ReadonlyMap<Item | Focus, Block>;
}

export function planVerification(rules: Iterable<Rule>): Verification {
  const after = new Map<Item, Item | Block>();
  const claims = new Map<Item | Focus, Block>();
  const unread = new Map<Variable, { block: Block; item: Item | undefined; depth: number; index: number }>();

  const waitsFor = (focus: Expression) => {
    const awaited = namesIn(focus).flatMap((variable) => unread.get(variable) ?? []);
    return awaited.sort((a, b) => a.depth - b.depth || b.index - a.index)[0];
  };

  const visit = (node: Node, depth: number): void => {
    if (node.kind !== "block") {
      for (const child of childrenOf(node)) visit(child, depth);
      const awaited = node.kind === "focus" && isVerified(node.value) ? waitsFor(node.value) : undefined;
      if (awaited) claims.set(node as Focus, awaited.block);
      return;
    }
    for (const [index, item] of node.items.entries()) {
      if (item.variable) unread.set(item.variable, { block: node, item, depth, index });
    }
    if (node.whole) unread.set(node.whole, { block: node, item: undefined, depth, index: node.items.length });
    for (const item of node.items) {
      visit(item.node, depth + 1);
      if (item.variable) unread.delete(item.variable);
      if (!item.focus || !isVerified(item.focus)) continue;
      const awaited = waitsFor(item.focus);
      if (awaited && awaited.block !== node) claims.set(item, awaited.block);
      else after.set(item, awaited ? (awaited.item ?? node) : item);
    }
    if (node.whole) unread.delete(node.whole);
  };

  for (const { body } of rules) visit(body, 0);
  return { after, claims };
}
