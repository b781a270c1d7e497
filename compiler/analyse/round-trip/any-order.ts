import type { Facts } from "../../core/facts.ts";
import type { Block, Item, Node } from "../../core/nodes.ts";
import { allExpressionsOf, freeVariablesOf, layoutsIn, partsOf } from "../../core/traverse.ts";
import type { Variable } from "../../core/values.ts";

/** What one attempt at an item of `anyOrder` reads. */
export const pieceOf = ({ node, scattered }: Item): Node =>
  scattered && node.kind === "repeat" ? node.item : node;

export function takesNothing(node: Node, facts: Facts): boolean {
  return facts.hasFixedSize(node) && facts.leastSize(node) === 0;
}

/** Nodes of which one matches wherever `node` matches and takes input. */
export function takersOf(node: Node, facts: Facts): Node[] {
  if (takesNothing(node, facts)) return [];
  if (facts.leastSize(node) > 0) return [node];
  const parts = (node.kind === "call" ? [facts.callee(node).body] : partsOf(node)).filter(
    (part) => !takesNothing(part, facts),
  );
  const isWrapper = /^(block|via|focus|call)$/.test(node.kind) && parts.length === 1;
  return node.kind === "choice" || isWrapper ? parts.flatMap((part) => takersOf(part, facts)) : [node];
}

const isLook = ({ kind }: Node): boolean => kind === "look";

/** Why an item may be read in another way than a block would read it, whatever the other items look like. */
export function flawOf(
  { items }: Block,
  item: Item,
  facts: Facts,
  looksAhead: (node: Node) => boolean,
): string | undefined {
  const piece = pieceOf(item);
  const looksAround = looksAhead(piece) || facts.reaching(isLook, partsOf)(piece);
  if (facts.leastSize(piece) === 0 && (item.scattered || looksAround))
    return "an item that takes no input is not read at its place";
  const spans = [...(item.focus ? [item.focus] : []), ...allExpressionsOf(item.node)].flatMap(layoutsIn);
  const isOwn = (name: Variable): boolean => items.some(({ variable }) => variable === name);
  if (spans.some(({ measure, first, last }) => isOwn(first) && (measure === "offsetOf" || first !== last)))
    return "it measures items that may stand elsewhere, or nowhere";
  const named = freeVariablesOf(item.node);
  const waitsInVain = items.some(
    ({ variable, node }) => variable && named.has(variable) && facts.leastSize(node) === 0,
  );
  return waitsInVain && !takesNothing(piece, facts) ? "it names an item that may not be there" : undefined;
}
