import type { Block, Choice, Item, Node, Via } from "../core/nodes.ts";
import { allExpressionsOf, isPlainBlock, namesIn } from "../core/traverse.ts";

/** The body of the rule that a node calls, where it can stand in its place. */
type BodyOf = (node: Node) => Node | undefined;

export function isEntries(node: Node): node is Via & { bijection: { kind: "builtin" } } {
  if (node.kind !== "via" || node.bijection.kind !== "builtin" || node.bijection.inverted) return false;
  return /^(entries|uniqueEntries|anyEntries)$/.test(node.bijection.name);
}

/** Whether the value of `node` may be a `Map` as well as an object. */
export const hasAnyKeys = (node: Node): boolean => isEntries(node) && node.bijection.name === "anyEntries";

/** A block whose value is `(key, value)`. */
export function isPair(node: Node): node is Block {
  const pattern =
    node.kind === "block" && isPlainBlock(node) && node.result?.kind === "pattern"
      ? node.result.pattern
      : undefined;
  return (
    pattern?.kind === "list" &&
    !pattern.rest &&
    pattern.items.length === 2 &&
    pattern.items.every(({ kind }) => kind === "variable")
  );
}

function simplifyBlock(block: Block): Node {
  if (!isPlainBlock(block)) return block;
  const isPlainUnits = (node: Node): node is Block =>
    node.kind === "block" &&
    isPlainBlock(node) &&
    !node.result &&
    !node.whole &&
    node.items.every(({ variable }) => !variable);
  const items = block.items.flatMap((item) =>
    !item.variable && isPlainUnits(item.node) ? item.node.items : [item],
  );
  const [only, ...others] = items;
  if (only && others.length === 0 && !only.focus && !block.whole) {
    const pattern = block.result?.kind === "pattern" ? block.result.pattern : undefined;
    const passesOn = block.result
      ? pattern?.kind === "variable" && only.node.type.kind !== "unit"
      : !only.variable;
    const isNamed = only.variable && allExpressionsOf(only.node).flatMap(namesIn).includes(only.variable);
    if (passesOn && !isNamed) return only.node;
  }
  return { ...block, items };
}

/** Merges inner choices of literals and classes, so that a run of them is scanned in one loop. */
function simplifyChoice(choice: Choice): Node {
  const isMergeable = (node: Node): node is Choice =>
    node.kind === "choice" &&
    (node.type.kind === "unit") === (choice.type.kind === "unit") &&
    node.alternatives.every((part) => part.kind === "literal" || part.kind === "char");
  const expand = (node: Node, writing: boolean): readonly Node[] =>
    isMergeable(node)
      ? writing
        ? node.writeOrder.map((index) => node.alternatives[index] as Node)
        : node.alternatives
      : [node];
  const alternatives = choice.alternatives.flatMap((node) => expand(node, false));
  const written = choice.writeOrder.flatMap((index) => expand(choice.alternatives[index] as Node, true));
  if (alternatives.length === 1) return alternatives[0] as Node;
  return { ...choice, alternatives, writeOrder: written.map((node) => alternatives.indexOf(node)) };
}

/** The item whose value a block passes on, and does nothing else with. */
function soleHolder(block: Block): Item | undefined {
  const pattern = block.result?.kind === "pattern" && !block.whole ? block.result.pattern : undefined;
  if (pattern?.kind !== "variable" || allExpressionsOf(block).flatMap(namesIn).includes(pattern.variable))
    return undefined;
  return block.items.find(({ variable, focus }) => variable === pattern.variable && !focus);
}

/** `node` as one block of a key and a value, with the units around them, such as the terminator of `endBy`. */
function asPair(given: Node, bodyOf: BodyOf): Block | undefined {
  const node = bodyOf(given) ?? given;
  if (node.kind !== "block" || !isPlainBlock(node)) return undefined;
  if (isPair(node)) return node;
  const outer: Block = node;
  const holder = soleHolder(outer);
  const pair = holder && asPair(holder.node, bodyOf);
  if (!pair || pair.whole || outer.items.some((item) => item !== holder && item.variable)) return undefined;
  const { inlined: _, ...inner } = pair;
  return {
    ...inner,
    span: outer.span,
    items: outer.items.flatMap((item) => (item === holder ? pair.items : [item])),
  };
}

/** Moves `entries` down to the repetition of pairs, which can then fill the object directly. */
function sinkEntries(via: Via, bodyOf: BodyOf): Node | undefined {
  const body = bodyOf(via.body) ?? via.body;
  if (body.kind === "repeat" && !body.until) {
    const item = asPair(body.item, bodyOf);
    return item && { ...via, body: { ...body, item } };
  }
  // `uniqueEntries` stays above a choice: what it refuses must not be read by the next alternative.
  if (body.kind === "choice" && isEntries(via) && via.bijection.name === "entries") {
    const alternatives = body.alternatives.map((alternative) =>
      sinkEntries({ ...via, body: alternative }, bodyOf),
    );
    return alternatives.every((node) => node !== undefined)
      ? { ...body, type: via.type, alternatives }
      : undefined;
  }
  const holder = body.kind === "block" && !body.anyOrder ? soleHolder(body) : undefined;
  if (!holder || body.kind !== "block") return undefined;
  const node = sinkEntries({ ...via, body: holder.node }, bodyOf);
  return (
    node && {
      ...body,
      type: via.type,
      items: body.items.map((item) => (item === holder ? { ...item, node } : item)),
    }
  );
}

/** Tidies a node whose children are tidy. Errors read the same before and after. */
export function simplify(node: Node, bodyOf: BodyOf): Node {
  if (node.kind === "block") return simplifyBlock(node);
  if (node.kind === "choice") return simplifyChoice(node);
  return (isEntries(node) && sinkEntries(node, bodyOf)) || node;
}
