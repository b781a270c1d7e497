import type { Facts } from "../../core/facts.ts";
import type { Block, Item, Node } from "../../core/nodes.ts";
import { allExpressionsOf, freeVariablesOf, layoutsIn, partsOf } from "../../core/traverse.ts";
import type { Variable } from "../../core/values.ts";
import type { Neighbours } from "./neighbours.ts";
import { anyOf, END, type State } from "./states.ts";

/** What one attempt at an item of `anyOrder` reads. */
export const pieceOf = ({ node, scattered }: Item): Node =>
  scattered && node.kind === "repeat" ? node.item : node;

function takesNothing(node: Node, facts: Facts): boolean {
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
function flawOf(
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

/** An item that is not there is read from no input, whatever stands at its place. */
function visitPiece(walk: Neighbours, piece: Node, after: State): void {
  const { facts } = walk.knowledge;
  const isSolid = (node: Node): boolean => facts.leastSize(node) > 0;
  const last = piece.kind === "choice" ? piece.alternatives.at(-1) : undefined;
  if (
    piece.kind === "choice" &&
    last &&
    takesNothing(last, facts) &&
    piece.alternatives.slice(0, -1).every(isSolid)
  )
    walk.visitChoice(piece, (alternative) => (alternative === last ? END : after));
  else walk.visit(piece, isSolid(piece) ? after : anyOf(() => [after, END]));
}

/** Each piece is first tried as each earlier item, and what follows the block as every item. */
export function visitAnyOrder(walk: Neighbours, node: Block, next: State): void {
  const { facts, looksAhead } = walk.knowledge;
  const separator = node.anyOrder?.separator;
  const { afters } = walk.written.afterItems(node, next);
  const earlier: Node[] = [];
  const starts: State[] = [];
  for (const [index, item] of node.items.entries()) {
    const piece = pieceOf(item);
    let after = afters[index] as State;
    if (item.node.kind === "repeat" && piece !== item.node) {
      walk.visited.add(item.node);
      after = walk.written.afterItem(item.node, after).more;
      if (item.node.separator) walk.visit(item.node.separator, walk.written.before(piece, after));
    }
    const takers = takersOf(piece, facts);
    const from = anyOf(() => takers.map((taker) => walk.written.before(taker, after)));
    starts.push(from);
    visitPiece(walk, piece, after);
    const flaw =
      facts.carrierOf(node) === "table" ? "it is in a table" : flawOf(node, item, facts, looksAhead);
    if (flaw) walk.add(node, { kind: "whole", reason: flaw });
    const reason = "it may be read as an earlier field";
    for (const probe of takers.length > 0 ? earlier : [])
      walk.guardUnless(piece, walk.misses(probe, from), { kind: "absent", probe, at: "start", reason });
    earlier.push(...takers);
  }
  if (separator)
    walk.visit(
      separator,
      anyOf(() => starts),
    );
  const probes = [
    ...(separator && facts.leastSize(node) > 0 ? [] : earlier),
    ...(separator ? earlier.map((taker) => walk.sequence(node, [separator, taker])) : []),
  ];
  const reason = "what follows may be read as one more field";
  for (const probe of probes) {
    const isProved = (): boolean => walk.endsAt(next) || walk.misses(probe, next)();
    walk.guardUnless(node, isProved, { kind: "absent", probe, at: "end", reason });
  }
}
