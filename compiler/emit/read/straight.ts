import type { Node } from "../../core/nodes.ts";
import { isPlainBlock } from "../../core/traverse.ts";
import type { Unit } from "../unit.ts";
import { isFilled, isStatic } from "./fixed.ts";

/** Whether the code of `node` itself tries just one way, and tells a trace only what `rt.straightParser` hears. */
function isStraight(node: Node, unit: Unit): boolean {
  const { facts, nesting, sharedCalls } = unit.program;
  switch (node.kind) {
    case "block":
      return isPlainBlock(node);
    case "window":
      return isFilled(node.body, unit);
    case "bitFields":
      return isStatic(node, unit);
    case "repeat":
      return !!node.count && facts.leastSize(node.item) > 0;
    case "call":
      return !nesting.deepening.has(node) && !sharedCalls.has(node);
    case "via": {
      const { bijection } = node;
      if (bijection.kind !== "cases") return bijection.kind === "packed" || bijection.kind === "builtin";
      return bijection.cases.length > 1 && bijection.cases.every(({ left }) => left.kind === "constant");
    }
    default:
      return /^(literal|char|number|varint|bits|rest|padding|match|matched|focus|check)$/.test(node.kind);
  }
}

/** Whether reading a node may go on after a failure, so that an error must be the furthest of several. */
export const mayGoOn = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching((node) => !isStraight(node, unit));
