import type { Match, Node } from "../nodes.ts";
import { childrenOf, expressionsOf, type Layout, layoutsIn, variablesIn } from "../traverse.ts";
import type { Expression, Variable } from "../values.ts";
import { type Linear, linearIn } from "./linear.ts";

/** The count, size or offset of `node`, if writing can measure it instead of being told. */
export function measuredBy(node: Node): Expression | undefined {
  if (node.kind === "window") return node.size;
  if (node.kind === "at") return node.offset;
  return node.kind === "repeat" && node.collect !== "nothing" ? node.count : undefined;
}

/** A `when`: the value tells which arm is meant, should the condition not be known yet. */
export function isWhen(node: Match): boolean {
  const [present, absent, ...others] = node.arms;
  return others.length === 0 && present?.body.type.kind !== "unit" && absent?.body.type.kind === "unit";
}

/** Writing can go on without the node's expressions, and leave them to a second reading. */
export function canGoWithout(node: Node): boolean {
  if (node.kind === "via") return node.bijection.kind === "builtin" && node.bijection.name === "nulPadded";
  return node.kind === "check" || measuredBy(node) !== undefined || (node.kind === "match" && isWhen(node));
}

export interface Solution extends Linear {
  readonly variable: Variable;
}

/** The one open variable that the measure of `node` gives, where all else in it is known. */
export function solutionAt(
  node: Node,
  isKnown: (variable: Variable) => boolean,
  isOpen: (variable: Variable, at: Node) => boolean,
): Solution | undefined {
  const expression = measuredBy(node);
  if (!expression) return undefined;
  const [variable, ...others] = new Set(variablesIn(expression).filter((named) => !isKnown(named)));
  if (!variable || others.length > 0 || !isOpen(variable, node)) return undefined;
  const form = linearIn(expression, variable);
  return form && { variable, ...form };
}

/** What writing an item asks of the block around it, and what it finds out. */
export interface Uses {
  /** Variables that are not known yet, each with whether writing can go on without it. */
  readonly lacks: Map<Variable, "needed" | "wanted">;
  readonly layouts: { readonly layout: Layout; readonly needed: boolean }[];
  /** Variables that it solves, each with whether it does so for every value. */
  readonly solves: Map<Variable, boolean>;
}

function isUnconditional(parent: Node): boolean {
  return parent.kind !== "choice" && parent.kind !== "match" && parent.kind !== "repeat";
}

export function usesOf(
  root: Node,
  isKnown: (variable: Variable) => boolean,
  isOpen: (variable: Variable, at: Node) => boolean,
): Uses {
  const uses: Uses = { lacks: new Map(), layouts: [], solves: new Map() };
  const visit = (node: Node, bound: Set<Variable>, written: boolean): void => {
    const known = (variable: Variable): boolean => isKnown(variable) || bound.has(variable);
    const own = (): void => {
      const expressions = expressionsOf(node);
      const solution = written ? solutionAt(node, known, isOpen) : undefined;
      if (solution) {
        bound.add(solution.variable);
        uses.solves.set(solution.variable, false);
      }
      const needed = written && !canGoWithout(node);
      for (const variable of expressions.flatMap(variablesIn)) {
        if (known(variable) || uses.lacks.get(variable) === "needed") continue;
        uses.lacks.set(variable, needed ? "needed" : "wanted");
      }
      for (const layout of expressions.flatMap(layoutsIn)) uses.layouts.push({ layout, needed });
    };
    // A window is measured after its body is written, and a block's expressions follow its items.
    const last = node.kind === "window" || node.kind === "block";
    if (!last) own();
    // A look-ahead is never written, so it waits for nothing.
    for (const child of node.kind === "look" ? [] : childrenOf(node)) {
      visit(child, isUnconditional(node) ? bound : new Set(bound), written && node.kind !== "matched");
    }
    if (last) own();
  };
  const bound = new Set<Variable>();
  visit(root, bound, true);
  for (const variable of bound) uses.solves.set(variable, true);
  return uses;
}
