import type { Facts } from "../core/facts.ts";
import type { Block, Item, Node } from "../core/nodes.ts";
import { type Schedule, schedule } from "../core/solving/schedule.ts";
import { type Solution, solutionAt } from "../core/solving/uses.ts";
import { childrenOf, expressionsOf, freeVariablesOf, layoutsIn, variablesIn } from "../core/traverse.ts";
import type { Variable } from "../core/values.ts";

export interface WritePlan {
  readonly schedules: ReadonlyMap<Block, Schedule>;
  /** The counts, sizes and offsets that give a local its value. */
  readonly solutions: ReadonlyMap<Node, Solution>;
  /** The nodes that are written before what they name is known. Only a second reading checks those. */
  readonly unchecked: ReadonlySet<Node>;
}

export function planWrites(facts: Facts): WritePlan {
  const schedules = new Map<Block, Schedule>();
  const solutions = new Map<Node, Solution>();
  const unchecked = new Set<Node>();
  const open = new Map<Variable, Item>();
  let unknown = new Set<Variable>();
  /** Items whose place and size are not final yet. */
  const unplaced = new Set<Variable>();

  const isKnown = (variable: Variable): boolean => !unknown.has(variable);
  const isOpen = (variable: Variable, at: Node): boolean =>
    open.has(variable) && (at.kind !== "at" || !open.get(variable)?.focus);

  const judge = (node: Node): void => {
    const solution = solutionAt(node, isKnown, isOpen);
    const expressions = expressionsOf(node);
    const early = expressions
      .flatMap(layoutsIn)
      .some(({ first, last }) => unplaced.has(first) || unplaced.has(last));
    const named = node.kind === "matched" ? [...freeVariablesOf(node)] : expressions.flatMap(variablesIn);
    if (solution && !early) {
      solutions.set(node, solution);
      unknown.delete(solution.variable);
    } else if (!named.every(isKnown) || (early && node.kind !== "focus" && node.kind !== "block"))
      unchecked.add(node);
  };

  const visitBlock = (block: Block): void => {
    const planned = schedule(
      block,
      facts.carrierOf(block) === "bytes",
      facts.hasFixedSize,
      (variable) => !isKnown(variable),
    );
    schedules.set(block, planned);
    for (const item of block.items) {
      if (!item.variable) continue;
      unplaced.add(item.variable);
      if (planned.open.has(item.variable)) open.set(item.variable, item);
      if (planned.locals.has(item.variable)) unknown.add(item.variable);
    }
    for (const step of planned.steps) {
      const { variable, node } = block.items[step.index] as Item;
      if (step.kind === "write" || step.kind === "fill") visit(node);
      if (step.kind === "measure") unknown.delete(step.solution.variable);
      if (!variable || step.kind === "measure") continue;
      if (step.kind === "compute" || step.kind === "settle") unknown.delete(variable);
      else if (step.kind !== "hole" || facts.hasFixedSize(node)) unplaced.delete(variable);
    }
    if (planned.stuck.length > 0 || !expressionsOf(block).flatMap(variablesIn).every(isKnown))
      unchecked.add(block);
  };

  const visit = (node: Node): void => {
    if (node.kind === "block") {
      visitBlock(node);
      return;
    }
    if (node.kind !== "window") judge(node);
    const conditional = node.kind === "choice" || node.kind === "match" || node.kind === "repeat";
    for (const child of node.kind === "look" || node.kind === "matched" ? [] : childrenOf(node)) {
      const before = unknown;
      if (conditional) unknown = new Set(before);
      visit(child);
      unknown = before;
    }
    if (node.kind === "window") judge(node);
  };

  for (const { body } of facts.rules.values()) visit(body);
  return { schedules, solutions, unchecked };
}
