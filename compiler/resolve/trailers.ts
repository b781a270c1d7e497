// `fromEnd` changes the window of the rest of its block, so the block must know which of its items have one.
import type { Block, Item, Node } from "../core/nodes.ts";
import { descendantsOf, isPlainBlock, mapChildren, partsOf } from "../core/traverse.ts";
import type { Variable } from "../core/values.ts";

const leadsOn = ({ kind }: Node): boolean =>
  kind === "choice" || kind === "match" || kind === "via" || kind === "focus";

function takesNothing(node: Node): boolean {
  return (
    node.kind === "check" || ((leadsOn(node) || node.kind === "block") && partsOf(node).every(takesNothing))
  );
}

/** Whether `node` takes input through one `fromEnd`, and in no other way. */
export function isTrailer(node: Node): boolean {
  if (node.kind === "fromEnd") return true;
  if (!leadsOn(node) && !(node.kind === "block" && isPlainBlock(node))) return false;
  const parts = partsOf(node);
  const trailers = parts.filter(isTrailer);
  if (trailers.length === 0 || (node.kind === "block" && trailers.length > 1)) return false;
  return parts.every((part) => trailers.includes(part) || takesNothing(part));
}

export const markTrailer = (item: Item): Item =>
  isTrailer(item.node) ? Object.assign(item, { trailer: true }) : item;

function alone(node: Node): Block {
  const { span, type } = node;
  const variable: Variable | undefined = type.kind === "unit" ? undefined : { name: "value" };
  return {
    kind: "block",
    items: [{ span, node, trailer: true, ...(variable && { variable }) }],
    ...(variable && { result: { kind: "pattern", pattern: { kind: "variable", variable } } }),
    span,
    type,
  };
}

/** A `fromEnd` that is no item of a block leaves no room before it. */
export function closeTrailers(body: Node): Node {
  const inside = (node: Node): Node => {
    const parts = node.kind === "fromEnd" ? [] : partsOf(node);
    return mapChildren(node, (child) => (parts.includes(child) ? inside(child) : close(child)));
  };
  const close = (node: Node): Node => {
    if (node.kind === "fromEnd") return alone(inside(node));
    const marked = node.kind === "block" ? node.items.filter((item) => item.trailer) : [];
    return mapChildren(node, (child) =>
      marked.some((item) => item.node === child) ? inside(child) : close(child),
    );
  };
  return descendantsOf(body).some(({ kind }) => kind === "fromEnd") ? close(body) : body;
}
