import type { Facts } from "../core/facts.ts";
import type { Block, Node } from "../core/nodes.ts";
import { constantNumber } from "../core/traverse.ts";

export type Range = readonly [min: number, max: number];

/** Of a codec that also takes -0. */
export const ANY_INTEGER: Range = [-Infinity, Infinity];

export const rangeOfBits = (bits: number, signed: boolean): Range =>
  signed && bits > 0 ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1] : [0, 2 ** bits - 1];

/** A block takes what the item does that it passes its value to, as it is or plus a constant. */
function rangeOfBlock(
  { result, items, whole }: Block,
  inner: (node: Node) => Range | undefined,
): Range | undefined {
  const pattern = result?.kind === "pattern" ? result.pattern : undefined;
  for (const { variable, focus, node } of items) {
    if (pattern?.kind === "variable" && variable === pattern.variable) return inner(node);
    const sides = focus?.kind === "binary" && focus.operator === "+" ? [focus.left, focus.right] : [];
    const shift = sides.map(constantNumber).find(Number.isInteger);
    const range = sides.some((side) => side.kind === "variable" && side.variable === whole) && inner(node);
    // What is read back is the local less the constant: a whole number, and never -0.
    const back = result?.kind === "computed" && result.expression;
    const isUndone =
      back && back.kind === "binary" && back.operator === "-" && constantNumber(back.right) === shift;
    if (
      range &&
      shift !== undefined &&
      isUndone &&
      back.left.kind === "variable" &&
      back.left.variable === variable &&
      range !== ANY_INTEGER
    )
      return [range[0] - shift, range[1] - shift];
  }
  return undefined;
}

/** If `node` writes no numbers but whole ones, a range that holds them all. So a choice can pass over it quickly. */
export function integerRange(node: Node, facts: Facts, depth = 0): Range | undefined {
  const inner = (part: Node): Range | undefined =>
    depth < 16 ? integerRange(part, facts, depth + 1) : undefined;
  switch (node.kind) {
    case "number": {
      const { size, encoding } = node.format;
      return encoding === "float" || size === 8 ? undefined : rangeOfBits(8 * size, encoding === "signed");
    }
    case "varint":
      return rangeOfBits(53, false);
    case "bits": {
      const width = constantNumber(node.width);
      return width === undefined || width > 53 ? ANY_INTEGER : rangeOfBits(width, node.encoding === "signed");
    }
    case "via": {
      if (node.bijection.kind !== "builtin" || node.bijection.inverted) return undefined;
      const { name, args } = node.bijection;
      if (name !== "between")
        return /^(decimal|decimalInt|hex|octal|binary|zigzag)$/.test(name) ? ANY_INTEGER : undefined;
      const [range, [min = -Infinity, max = Infinity]] = [inner(node.body), args.map(constantNumber)];
      if (!range || range === ANY_INTEGER) return range;
      return [Math.max(range[0], Math.ceil(min)) + 0, Math.min(range[1], Math.floor(max))];
    }
    case "block":
      return rangeOfBlock(node, inner);
    case "choice": {
      const ranges = node.alternatives.map(inner);
      if (!ranges.every((range) => range !== undefined)) return undefined;
      if (ranges.includes(ANY_INTEGER) || ranges.length === 0) return ANY_INTEGER;
      return [Math.min(...ranges.map(([min]) => min)), Math.max(...ranges.map(([, max]) => max))];
    }
    case "call":
      return inner(facts.callee(node).body);
    default:
      return undefined;
  }
}
