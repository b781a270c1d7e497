import type { Facts } from "../core/facts.ts";
import type { Block, Node } from "../core/nodes.ts";
import { constantNumber, freeVariablesOf } from "../core/traverse.ts";
import type { Expression, Variable } from "../core/values.ts";

export type Range = readonly [min: number, max: number];

/** Of a codec that also takes -0. */
export const ANY_INTEGER: Range = [-Infinity, Infinity];

export const rangeOfBits = (bits: number, signed: boolean): Range =>
  signed && bits > 0 ? [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1] : [0, 2 ** bits - 1];

/** Of `{ local <- C + it =|= p, return local - C }`: `p` and `C`. For whole numbers that is all that the block does. */
export function shiftOf({
  result,
  items: [item, other],
  whole,
}: Block): { node: Node; shift: number } | undefined {
  const { focus, variable } = item ?? {};
  const back =
    result?.kind === "computed" && result.expression.kind === "binary" ? result.expression : undefined;
  const shift = constantNumber(back?.right);
  const isNamed = (side: Expression, wanted?: Variable): boolean =>
    side.kind === "variable" && side.variable === wanted;
  if (
    !item ||
    other ||
    !Number.isSafeInteger(shift) ||
    back?.operator !== "-" ||
    !isNamed(back.left, variable)
  )
    return undefined;
  const sides = focus?.kind === "binary" && focus.operator === "+" ? [focus.left, focus.right] : [];
  const isShifted = sides.some((side) => isNamed(side, whole)) && sides.map(constantNumber).includes(shift);
  const isAlone = ![whole, variable].some((each) => each && freeVariablesOf(item.node).has(each));
  return isShifted && isAlone ? { node: item.node, shift: shift as number } : undefined;
}

function rangeOfBlock(block: Block, inner: (node: Node) => Range | undefined): Range | undefined {
  const pattern = block.result?.kind === "pattern" ? block.result.pattern : undefined;
  const passed = block.items.find(
    ({ variable }) => pattern?.kind === "variable" && variable === pattern.variable,
  );
  if (passed) return inner(passed.node);
  const shifted = shiftOf(block);
  const range = shifted && inner(shifted.node);
  return range && range !== ANY_INTEGER ? [range[0] - shifted.shift, range[1] - shifted.shift] : undefined;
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
