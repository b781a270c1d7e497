import type { Block, Item, Node } from "../nodes.ts";
import { bindingsOf, isConstant, type Layout, layoutsIn, variablesIn } from "../traverse.ts";
import type { Variable } from "../values.ts";
import { type Solution, solutionAt, type Uses, usesOf } from "./uses.ts";

/** One step of writing a block. `index` is that of an item. */
export type WriteStep =
  /** Write the item in its turn; leave a hole for it; or fill that hole. */
  | { readonly kind: "write" | "hole" | "fill"; readonly index: number }
  /** Work out the item's focus. With `again`, its variable may have a value, which must agree. */
  | { readonly kind: "compute"; readonly index: number; readonly again: boolean }
  /** Solve a local ahead, from the length of the item's value. */
  | { readonly kind: "measure"; readonly index: number; readonly solution: Solution }
  /** All uses of the item's local are past: if none gave it a value, it gets its least. */
  | { readonly kind: "settle"; readonly index: number };

export interface Schedule {
  readonly steps: readonly WriteStep[];
  /** The variables that the block's value does not give. */
  readonly locals: ReadonlySet<Variable>;
  /** Locals that their uses may solve. */
  readonly open: ReadonlySet<Variable>;
  /** The first step to use a size or offset that depends on a hole; it and all later ones repeat. */
  readonly repeatsFrom: number | undefined;
  /** Items whose value cannot be had. */
  readonly stuck: readonly { readonly item: Item; readonly waitsFor: readonly Variable[] }[];
}

/** The body whose length is that of the value: `manyN(n, p)`, also under `entries`, or `bytes(n)`. */
function directMeasure(node: Node, overBytes: boolean): Node | undefined {
  if (node.kind === "window") return overBytes && node.body.kind === "rest" ? node : undefined;
  if (node.kind === "repeat") return node;
  const entries = node.kind === "via" && node.bijection.kind === "builtin" && !node.bijection.inverted;
  return entries &&
    /^(entries|uniqueEntries|anyEntries)$/.test(node.bijection.name) &&
    node.body.kind === "repeat"
    ? node.body
    : undefined;
}

/** Orders the writing of a block so that each item is written once all that it names is known. */
class Scheduler {
  readonly steps: WriteStep[] = [];
  readonly open = new Set<Variable>();
  readonly unknown = new Set<Variable>();
  readonly holes = new Set<number>();
  repeatsFrom: number | undefined;
  private readonly items: readonly Item[];
  private readonly indexOf = new Map<Variable, number>();
  private readonly uncomputed = new Set<number>();
  private readonly written = new Set<number>();
  private readonly solved = new Set<Variable>();
  private readonly hasFixedSize: (node: Node) => boolean;
  private readonly isOpenOutside: (variable: Variable) => boolean;
  private placed = 0;

  constructor(block: Block, hasFixedSize: (node: Node) => boolean, isOpenOutside: (v: Variable) => boolean) {
    this.items = block.items;
    this.hasFixedSize = hasFixedSize;
    this.isOpenOutside = isOpenOutside;
    const given = new Set(
      block.result?.kind === "pattern" ? bindingsOf(block.result.pattern).map(([v]) => v) : [],
    );
    for (const [index, { variable, focus, node }] of block.items.entries()) {
      if (!variable) continue;
      this.indexOf.set(variable, index);
      if (node.type.kind === "unit") continue;
      if (!given.has(variable)) this.unknown.add(variable);
      if (focus && !(given.has(variable) && isConstant(focus))) this.uncomputed.add(index);
    }
  }

  run(overBytes: boolean): void {
    this.advance();
    if (this.unknown.size > 0) this.measureAhead(overBytes);
    for (const index of this.items.keys()) {
      this.advance();
      const uses = this.usesAt(index);
      this.placed++;
      if (this.isReady(index, uses, "wanted", false)) this.write("write", index, uses);
      else {
        this.holes.add(index);
        this.steps.push({ kind: "hole", index });
      }
    }
    for (this.advance(); this.fillOne(); ) this.advance();
  }

  waitsFor(index: number): Variable[] {
    const focus = this.items[index]?.focus;
    const named = focus ? [...variablesIn(focus), ...layoutsIn(focus).map(({ first }) => first)] : [];
    return [...named, ...this.usesAt(index).lacks.keys()];
  }

  private readonly isKnown = (variable: Variable): boolean => !this.unknown.has(variable);

  /** An offset with a focus is told, not chosen. */
  private readonly isOpen = (variable: Variable, at: Node): boolean =>
    at.kind !== "at" || !this.items[this.indexOf.get(variable) ?? -1]?.focus;

  private usesAt(index: number): Uses {
    return usesOf((this.items[index] as Item).node, this.isKnown, this.isOpen);
  }

  /** With `estimate`, a hole of unknown width counts at the width that it has so far. */
  private knowsLayout({ measure, first, last }: Layout, estimate: boolean): boolean {
    const from = this.indexOf.get(first);
    const to = this.indexOf.get(last);
    if (from === undefined || to === undefined) return true;
    if (this.placed < (measure === "offsetOf" ? from : to + 1)) return false;
    const [low, high] = measure === "offsetOf" ? [0, from - 1] : [from, to];
    return this.items.every(
      ({ node }, index) =>
        index < low ||
        index > high ||
        this.written.has(index) ||
        (measure !== "raw" && (estimate || this.hasFixedSize(node))),
    );
  }

  private isReady(index: number, uses: Uses, waitFor: "needed" | "wanted", estimate: boolean): boolean {
    const { variable } = this.items[index] as Item;
    const counts = (needed: boolean): boolean => needed || waitFor === "wanted";
    const spansItself = (layout: Layout): boolean =>
      !this.holes.has(index) &&
      layout.measure !== "offsetOf" &&
      (this.indexOf.get(layout.last) ?? -1) >= index;
    return (
      (!variable || this.isKnown(variable)) &&
      ![...uses.lacks.values()].some((lack) => counts(lack === "needed")) &&
      uses.layouts.every(
        ({ layout, needed }) =>
          !counts(needed) || (this.knowsLayout(layout, estimate) && !spansItself(layout)),
      )
    );
  }

  private write(kind: "write" | "fill", index: number, uses: Uses): void {
    this.steps.push({ kind, index });
    this.written.add(index);
    this.holes.delete(index);
    for (const [variable, always] of uses.solves) {
      this.open.add(variable);
      this.solved.add(variable);
      const hasFocus = this.uncomputed.has(this.indexOf.get(variable) ?? -1);
      if (always && !hasFocus) this.unknown.delete(variable);
    }
  }

  private measureAhead(overBytes: boolean): void {
    for (const [index, { variable, node }] of this.items.entries()) {
      const measured = variable && this.isKnown(variable) && directMeasure(node, overBytes);
      const solution = measured && solutionAt(measured, this.isKnown, this.isOpen);
      if (!solution || this.uncomputed.has(this.indexOf.get(solution.variable) ?? -1)) continue;
      const parts = [solution.scale, solution.offset];
      if (parts.some((part) => layoutsIn(part).length > 0 || variablesIn(part).some(this.isOpenOutside)))
        continue;
      this.steps.push({ kind: "measure", index, solution });
      this.unknown.delete(solution.variable);
    }
  }

  private compute(index: number, estimate: boolean): boolean {
    const { focus, variable } = this.items[index] as Item;
    if (!focus || !variable || !variablesIn(focus).every(this.isKnown)) return false;
    if (!layoutsIn(focus).every((layout) => this.knowsLayout(layout, estimate))) return false;
    this.steps.push({ kind: "compute", index, again: this.isKnown(variable) || this.solved.has(variable) });
    this.uncomputed.delete(index);
    this.unknown.delete(variable);
    return true;
  }

  private settle(variable: Variable): boolean {
    const index = this.indexOf.get(variable);
    if (index === undefined || this.isKnown(variable) || this.uncomputed.has(index)) return false;
    const pending = [...this.items.keys()].filter((other) => !this.written.has(other));
    if (pending.some((other) => this.usesAt(other).solves.has(variable))) return false;
    this.steps.push({ kind: "settle", index });
    this.unknown.delete(variable);
    return true;
  }

  /** Works out every value that can be known by now. */
  private advance(): void {
    while (
      [...this.uncomputed].some((index) => this.compute(index, false)) ||
      [...this.solved].some((variable) => this.settle(variable))
    );
  }

  /** Breaks a cycle only where it must: first by reading again later, then by estimating sizes. */
  private fillOne(): boolean {
    const fill = (waitFor: "needed" | "wanted", estimate: boolean, checks: boolean): boolean =>
      [...this.holes].some((index) => {
        const { node } = this.items[index] as Item;
        const uses = this.usesAt(index);
        if ((!checks && node.kind === "check") || !this.isReady(index, uses, waitFor, estimate)) return false;
        this.write("fill", index, uses);
        return true;
      });
    if (fill("wanted", false, true) || fill("needed", false, false)) return true;
    const from = this.steps.length;
    const estimated =
      [...this.uncomputed].some((index) => this.compute(index, true)) || fill("needed", true, false);
    if (estimated) this.repeatsFrom ??= from;
    return estimated;
  }
}

export function schedule(
  block: Block,
  overBytes: boolean,
  hasFixedSize: (node: Node) => boolean,
  isOpenOutside: (variable: Variable) => boolean = () => false,
): Schedule {
  const scheduler = new Scheduler(block, hasFixedSize, isOpenOutside);
  const locals = new Set(scheduler.unknown);
  scheduler.run(overBytes);
  const { steps, open, repeatsFrom, holes } = scheduler;
  const stuck = [...holes].map((index) => ({
    item: block.items[index] as Item,
    waitsFor: scheduler.waitsFor(index),
  }));
  return { steps, locals, open, repeatsFrom, stuck };
}
