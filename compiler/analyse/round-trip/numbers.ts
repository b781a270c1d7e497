import type { CharSet } from "../../core/char-set.ts";
import type { BinaryNumber, Node, Varint, Via } from "../../core/nodes.ts";
import { constantNumber } from "../../core/traverse.ts";
import { anyOf, type State, spelled, step } from "./states.ts";

// Binary numbers that can have only a few values, such as tags, byte by byte.

const MOST_VALUES = 64;
const MORE: CharSet = [[0x80, 0xff]];

export function anyVarint(next: State): State {
  const group: State = anyOf(() => groups);
  const groups = [step(MORE, group), step([[0, 0x7f]], next)];
  return group;
}

function zerosThen(next: State): State {
  const group: State = anyOf(() => groups);
  const groups = [spelled([0x80], group), spelled([0], next)];
  return group;
}

/** All that `bijection` lets through from its body, if that is a few constants. */
export function valuesTakenBy({ bijection }: Via): unknown[] | undefined {
  if (bijection.kind === "cases") {
    const values = bijection.cases.flatMap(({ left }) => (left.kind === "constant" ? [left.value] : []));
    return values.length === bijection.cases.length ? values : undefined;
  }
  if (bijection.kind !== "builtin" || bijection.name !== "between") return undefined;
  const [low = Number.NaN, high = Number.NaN] = bijection.args.map(constantNumber);
  const isFew = Number.isInteger(low) && high - low < MOST_VALUES;
  return isFew ? Array.from({ length: high - low + 1 }, (_, index) => low + index) : undefined;
}

/** The digits of `value` in base `2 ** bits`, the lowest first: `count` of them, or as many as it has. */
function digitsOf(value: bigint, bits: number, count = Math.ceil(value.toString(2).length / bits)): number[] {
  return Array.from({ length: count }, (_, index) =>
    Number(BigInt.asUintN(bits, value >> BigInt(bits * index))),
  );
}

function numberBefore(node: BinaryNumber | Varint, value: bigint, isWritten: boolean, next: State): State {
  if (node.kind === "number") {
    const bytes = digitsOf(value, 8, node.format.size);
    return spelled(node.format.littleEndian ? bytes : bytes.reverse(), next);
  }
  const isBigEndian = node.name === "vlq";
  const groups = isBigEndian ? digitsOf(value, 7).reverse() : digitsOf(value, 7);
  const continued = groups.map((group) => group | 0x80);
  const shortest = spelled([...continued.slice(0, -1), ...groups.slice(-1)], next);
  if (isWritten) return shortest;
  // Reading also takes groups of zeros at the high end.
  const either: State = anyOf(() => [shortest, longer]);
  const longer = isBigEndian ? spelled([0x80], either) : spelled(continued, zerosThen(next));
  return either;
}

/** The state before `node`, if that is a binary integer and has one of `values`. */
export function integersBefore(
  node: Node,
  values: readonly unknown[] | undefined,
  isWritten: boolean,
  next: State,
): State | undefined {
  if (node.kind === "match") {
    const arms = node.arms.map(({ body }) => integersBefore(body, values, isWritten, next));
    return arms.every((arm) => arm !== undefined) ? anyOf(() => arms) : undefined;
  }
  if (node.kind !== "varint" && (node.kind !== "number" || node.format.encoding === "float"))
    return undefined;
  const isInteger = (value: unknown): value is number | bigint =>
    typeof value === "bigint" || Number.isSafeInteger(value);
  if (!values?.every(isInteger) || values.length > MOST_VALUES) return undefined;
  const states = values.map((value) => numberBefore(node, BigInt(value), isWritten, next));
  return anyOf(() => states);
}
