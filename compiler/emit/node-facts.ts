import type { Bits, Item, Node, Via } from "../core/nodes.ts";
import { constantNumber } from "../core/traverse.ts";
import type { Unit } from "./unit.ts";

export const isBig = ({ width }: Bits): boolean => (constantNumber(width) ?? 0) > 53;

/** The size of the items of fixed size from `from` on, and how many they are. */
export function fixedRun(unit: Unit, items: readonly Item[], from: number): { size: number; count: number } {
  const { facts } = unit.program;
  const run = { size: 0, count: 0 };
  for (const { node } of items.slice(from)) {
    if (!facts.isFlat(node) || node.kind === "call" || node.kind === "look") break;
    run.size += facts.leastSize(node);
    run.count++;
  }
  return run;
}

/** The bounds of `between`, where they are constant and the body gives nothing but numbers. */
export function constantRange({ body, bijection }: Via): [number, number] | undefined {
  if (bijection.kind !== "builtin" || bijection.name !== "between" || body.type.kind !== "number")
    return undefined;
  const [min, max] = bijection.args.map(constantNumber);
  return min === undefined || max === undefined ? undefined : [min, max];
}

export const recurs = ({ program: { facts, nesting } }: Unit): ((node: Node) => boolean) =>
  facts.reaching((node) => node.kind === "call" && nesting.deepening.has(node));
