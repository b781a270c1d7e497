import type { Match, Node } from "../nodes.ts";
import { childrenOf, variablesIn } from "../traverse.ts";
import type { Expression, Variable } from "../values.ts";
import { type Linear, linearIn } from "./linear.ts";
import { isLength, type Part, partOf, partsIn } from "./parts.ts";

/** The count, size or offset of `node`, if writing can measure it instead of being told. */
export function measuredBy(node: Node): Expression | undefined {
  if (node.kind === "window") return node.size;
  if (node.kind === "at") return node.offset;
  return node.kind === "repeat" && node.collect !== "nothing" ? node.count : undefined;
}

/** The part that `node` has as its value and does nothing else with: `pure(table[i].name)`. */
export function mirroredBy(node: Node): Part | undefined {
  if (node.kind !== "block" || node.items.length > 0 || node.result?.kind !== "computed") return undefined;
  const part = partOf(node.result.expression);
  return part && !isLength(part) ? part : undefined;
}

/** A `when`: the value tells which arm is meant, should the condition not be known yet. */
export function isWhen(node: Match): boolean {
  const [present, absent, ...others] = node.arms;
  return others.length === 0 && present?.body.type.kind !== "unit" && absent?.body.type.kind === "unit";
}

/** Writing can go on without the node's expressions, and leave them to a second reading. */
export function canGoWithout(node: Node): boolean {
  if (node.kind === "via") return node.bijection.kind === "builtin" && node.bijection.name === "nulPadded";
  if (node.kind === "match") return isWhen(node);
  return node.kind === "check" || node.kind === "window" || (node.kind === "repeat" && !!measuredBy(node));
}

/** The children that writing goes into. */
export const writtenParts = (node: Node): readonly Node[] =>
  node.kind === "look" || node.kind === "matched" ? [] : childrenOf(node);

/** The parts that a node or one below it could give a value, if all else were known. */
export function candidatesIn(node: Node, found = new Set<Part>()): Set<Part> {
  const [mirrored, measure] = [mirroredBy(node), measuredBy(node)];
  if (mirrored) found.add(mirrored);
  if (measure) for (const part of partsIn(measure)) if (linearIn(measure, part)) found.add(part);
  for (const child of writtenParts(node)) candidatesIn(child, found);
  return found;
}

/** How a node gives a part of a local its value. */
export interface Solution {
  readonly variable: Variable;
  readonly part: Part;
  /** How its count, size or offset depends on the part. Absent where the node's value is the part. */
  readonly form?: Linear;
  /** In `at(table + n, p)` the first target gives `table`, where its own `n` is 0. */
  readonly base?: Solution;
  /** A condition around the `at` tests its offset, to which 0 is likely to mean "none". */
  readonly skipsZero?: true;
}

/** The one variable that the measure of `node` gives, where all else in it is known. */
export function solutionAt(
  node: Node,
  isKnown: (variable: Variable) => boolean,
  isOpen: (variable: Variable, at: Node) => boolean,
): (Linear & { readonly variable: Variable }) | undefined {
  const expression = measuredBy(node);
  if (!expression) return undefined;
  const [variable, ...others] = new Set(variablesIn(expression).filter((named) => !isKnown(named)));
  if (!variable || others.length > 0 || !isOpen(variable, node)) return undefined;
  const form = linearIn(expression, variable);
  return form && { variable, ...form };
}
