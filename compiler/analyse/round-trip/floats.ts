import type { Facts } from "../../core/facts.ts";
import type { Node, Via } from "../../core/nodes.ts";
import { descendantsOf, expressionsOf, isConstant, operandsOf } from "../../core/traverse.ts";
import type { Expression, Pattern, Variable } from "../../core/values.ts";
import type { AddGuard } from "./guard.ts";

/** The size in bytes of the float that `node` rounds its value to, if that is narrower than a double. */
function narrowFloatSize(node: Node): number | undefined {
  const packed = node.kind === "via" && node.bijection.kind === "packed" ? node.bijection.format : undefined;
  const format = node.kind === "number" ? node.format : packed?.size === 2 ? packed : undefined;
  return format?.encoding === "float" && format.size < 8 ? format.size : undefined;
}

const isPath = (value: Expression): boolean =>
  value.kind === "variable" || (value.kind === "member" && isConstant(value.key) && isPath(value.object));

/** A list's length does not change when its floats are rounded. */
function valuesIn(expression: Expression): Variable[] {
  if (expression.kind === "variable") return [expression.variable];
  const isLength = expression.kind === "apply" && expression.callee === "length";
  return isLength && expression.args.every(isPath) ? [] : operandsOf(expression).flatMap(valuesIn);
}

function holdsNumber(pattern: Pattern): boolean {
  if (pattern.kind === "constant") return typeof pattern.value === "number";
  if (pattern.kind === "list") return pattern.items.some(holdsNumber);
  return pattern.kind === "record" && pattern.fields.some((field) => holdsNumber(field.pattern));
}

/** The variable that `fround(v) == v` is about. */
function pinnedBy(condition: Expression): Variable | undefined {
  if (condition.kind !== "binary" || condition.operator !== "==") return undefined;
  const sides = [condition.left, condition.right];
  const plain = sides.find((side) => side.kind === "variable")?.variable;
  const [rounded] = sides.flatMap((side) =>
    side.kind === "apply" && side.callee === "fround" ? side.args : [],
  );
  return rounded?.kind === "variable" && rounded.variable === plain ? plain : undefined;
}

/** The 32-bit floats of a block that one of its checks keeps from being rounded. */
function exactFloatsOf(node: Node): Node[] {
  const items = node.kind === "block" ? node.items : [];
  const pinned = items.flatMap((item) => (item.node.kind === "check" && pinnedBy(item.node.condition)) || []);
  return items.flatMap(({ variable, node: item }) =>
    variable && pinned.includes(variable) && narrowFloatSize(item) === 4 ? [item] : [],
  );
}

/** Each of `nodes` that may round its value, with the size of its float. */
export function roundedFloats(nodes: readonly Node[]): Map<Node, number> {
  const exact = new Set(nodes.flatMap(exactFloatsOf));
  return new Map(
    nodes.flatMap((node) => {
      const size = narrowFloatSize(node);
      return size && !exact.has(node) ? [[node, size] as const] : [];
    }),
  );
}

/** These put the parts of a value elsewhere, and do not look at any that is a number. */
const REARRANGING: readonly string[] = ["entries", "uniqueEntries", "present", "flatEntries", "computed"];

function looksAtNumbers({ bijection }: Via): boolean {
  if (bijection.kind === "cases") return bijection.cases.some(({ left }) => holdsNumber(left));
  return bijection.kind !== "builtin" || !REARRANGING.includes(bijection.name);
}

/** The value that `node` only passes on, as `pure(head.x)` does. */
function passedOn(node: Node): Expression | undefined {
  const result = node.kind === "block" && node.items.length === 0 ? node.result : undefined;
  return result?.kind === "computed" && isPath(result.expression) ? result.expression : undefined;
}

/** A test for whether the value of a node may hold a rounded float, its own or one that it passes on. */
function holdingRounded(nodes: readonly Node[], facts: Facts): (node: Node) => boolean {
  const sources = new Set(roundedFloats(nodes).keys());
  const items = nodes.flatMap((node) => (node.kind === "block" ? node.items : []));
  for (;;) {
    const rounds = facts.reaching((node) => sources.has(node));
    const tainted = new Set(items.flatMap(({ variable, node }) => (rounds(node) && variable) || []));
    const { size } = sources;
    for (const node of nodes) {
      const path = passedOn(node);
      if (path && valuesIn(path).some((variable) => tainted.has(variable))) sources.add(node);
    }
    if (sources.size === size) return rounds;
  }
}

/** Writing computes with the value that it is given, and reading with the rounded one. */
export function analyseFloats(nodes: Iterable<Node>, facts: Facts, add: AddGuard): void {
  const all = [...nodes];
  const rounds = holdingRounded(all, facts);
  const computesWithRounded = (node: Node): boolean => {
    if (node.kind === "focus") return !isConstant(node.value);
    if (node.kind === "via") return rounds(node.body) && looksAtNumbers(node);
    if (node.kind === "chain")
      return (
        !!node.link && descendantsOf(node.link).some((step) => step.kind === "via" && looksAtNumbers(step))
      );
    if (node.kind === "repeat") {
      const { state, until } = node;
      return (
        (!!until && valuesIn(until.condition).includes(until.variable)) ||
        (!!state && valuesIn(state.next).includes(state.previous))
      );
    }
    if (node.kind !== "block") return false;
    const computing = descendantsOf(node).filter((part) => !passedOn(part));
    const used = new Set(computing.flatMap(expressionsOf).flatMap(valuesIn));
    if (node.whole && used.has(node.whole)) return true;
    return node.items.some(
      ({ variable, focus, node: item }) =>
        rounds(item) && ((variable && used.has(variable)) || (focus && !isConstant(focus))),
    );
  };
  for (const node of all) {
    if (rounds(node) && computesWithRounded(node))
      add(node, { kind: "whole", reason: "a float that is computed with may be rounded when it is written" });
  }
}
