import type { Facts } from "../core/facts.ts";
import type { Node } from "../core/nodes.ts";

/** Whether every number that `node` writes is a whole one, so that a choice can pass over it quickly. */
export function takesOnlyIntegers(node: Node, facts: Facts, depth = 0): boolean {
  const inner = (part: Node | undefined): boolean =>
    !!part && depth < 16 && takesOnlyIntegers(part, facts, depth + 1);
  switch (node.kind) {
    case "number":
      return node.format.encoding !== "float";
    case "varint":
    case "bits":
      return true;
    case "via":
      if (node.bijection.kind !== "builtin" || node.bijection.inverted) return false;
      return node.bijection.name === "between"
        ? inner(node.body)
        : /^(decimal|decimalInt|hex|octal|binary|zigzag)$/.test(node.bijection.name);
    case "block": {
      const pattern = node.result?.kind === "pattern" ? node.result.pattern : undefined;
      return (
        pattern?.kind === "variable" &&
        inner(node.items.find(({ variable }) => variable === pattern.variable)?.node)
      );
    }
    case "choice":
      return node.alternatives.every(inner);
    case "call":
      return inner(facts.callee(node).body);
    default:
      return false;
  }
}
