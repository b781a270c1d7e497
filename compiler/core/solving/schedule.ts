import type { Block, Item, Node } from "../nodes.ts";
import { bindingsOf, descendantsOf, isConstant, type Layout } from "../traverse.ts";
import type { Variable } from "../values.ts";
import {
  isKnown,
  isPart,
  isSpaceLength,
  type Knowledge,
  knowing,
  type Lack,
  type Open,
  type Solved,
  type Standing,
} from "./knowledge.ts";
import { Outcome, type WriteStep } from "./outcome.ts";
import { isSpace, LENGTH, patternOf, spacesIn, stepInto, wholeOf } from "./parts.ts";
import { coversIn, lacksOf, type Planner, solutionOf } from "./planner.ts";
import { candidatesIn, mirroredBy } from "./uses.ts";

/** The indices of a block's items as they stand in the output: trailers last, and the first of them at the very end. */
export function outputOrder({ items }: Block): number[] {
  const all = [...items.keys()];
  const isTrailer = (index: number): boolean => !!items[index]?.trailer;
  return [...all.filter((index) => !isTrailer(index)), ...all.filter(isTrailer).reverse()];
}

/** Whether the item only names its window, which needs nothing to be written first. */
export const namesWindow = ({ node }: Item): boolean => node.kind === "space" && !node.isRegion;

/** The node that gives a local from the value alone: `pure(h.x)`, `bytes(n)`, or `manyN(n, p)`, also under `entries`. */
function directSite(node: Node, overBytes: boolean): Node | undefined {
  if (node.kind === "window") return overBytes && node.body.kind === "rest" ? node : undefined;
  if (node.kind === "repeat" || mirroredBy(node)?.steps.length) return node;
  const entries = node.kind === "via" && node.bijection.kind === "builtin" && !node.bijection.inverted;
  return entries &&
    /^(entries|uniqueEntries|anyEntries)$/.test(node.bijection.name) &&
    node.body.kind === "repeat"
    ? node.body
    : undefined;
}

/** Orders the writing of a block so that each item is written once all that it names is known. */
class Scheduler {
  readonly outcome = new Outcome();
  private readonly steps: WriteStep[] = [];
  private readonly block: Block;
  private readonly planner: Planner;
  private readonly outer: Knowledge;
  private readonly order: readonly number[];
  private readonly indexOf = new Map<Variable, number>();
  private readonly open: Map<Variable, Open>;
  private readonly solved: Solved[];
  private readonly unsettled = new Set<Variable>();
  private readonly uncomputed = new Set<number>();
  private readonly unwritten: Set<number>;
  private readonly holes = new Set<number>();
  private readonly candidates: readonly Set<Variable>[];
  private repeatsFrom: number | undefined;
  private placed = 0;

  constructor(block: Block, outer: Knowledge, planner: Planner) {
    this.block = block;
    this.planner = planner;
    this.outer = outer;
    this.order = outputOrder(block);
    this.unwritten = new Set(this.order);
    this.open = new Map(outer.open);
    this.solved = [...outer.solved];
    this.candidates = block.items.map(({ node }) => new Set([...candidatesIn(node)].map(({ root }) => root)));
    const given = new Set(
      block.result?.kind === "pattern" ? bindingsOf(block.result.pattern).map(([variable]) => variable) : [],
    );
    const mirrors = descendantsOf(block).flatMap((node) => mirroredBy(node) ?? []);
    for (const [index, item] of block.items.entries()) {
      const { variable, focus, node } = item;
      if (variable) this.indexOf.set(variable, index);
      if (!variable || node.type.kind === "unit") continue;
      if (focus && !(given.has(variable) && isConstant(focus))) this.uncomputed.add(index);
      if (given.has(variable) || isSpace(node.type, planner.types)) continue;
      const mirrored = mirrors.filter(({ root }) => root === variable).map(patternOf);
      this.open.set(variable, { item, depth: outer.depth, mirrored });
      // A record that holds nothing but spaces has no use to wait for.
      if (spacesIn(node.type, planner.types).length > 0) this.unsettled.add(variable);
    }
  }

  /** It gives what the block lacks from outside, if it cannot be written without that. */
  run(): Lack[] {
    const { block, outcome } = this;
    const locals = new Set([...this.indexOf.keys()].filter((variable) => this.open.has(variable)));
    this.advance();
    if (locals.size > 0) this.measureAhead();
    for (const index of this.order) {
      // The sooner a hole is filled, the less there is behind it to move.
      for (this.advance(); this.fill(() => false); ) this.advance();
      const trial = this.trial(index, false);
      const isReady =
        this.isReady(index, trial) && ![...trial.wants].some((lack) => this.mayCome(lack, index));
      this.placed++;
      if (isReady) this.write("write", index, trial);
      else {
        this.holes.add(index);
        this.steps.push({ kind: "hole", index });
      }
    }
    for (this.advance(); this.fillOne(); ) this.advance();

    const stuck = [...new Set([...this.holes, ...this.uncomputed])].map((index) => {
      const { focus } = this.item(index);
      const trial = this.trial(index, true);
      const lacks = focus && this.uncomputed.has(index) ? lacksOf([focus], this.knowledge(index, true)) : [];
      if (this.holes.has(index)) outcome.include(trial, this.isOutside);
      return { item: this.item(index), waitsFor: [...lacks, ...trial.needs] };
    });
    outcome.schedules.set(block, { steps: this.steps, locals, repeatsFrom: this.repeatsFrom, stuck });
    outcome.sure = this.solved.slice(this.outer.solved.length).filter(({ root }) => !this.indexOf.has(root));
    const lacks = stuck.flatMap(({ waitsFor }) => waitsFor).filter(this.isOutside);
    if (lacks.length > 0 || stuck.length === 0) return lacks;
    return [...outcome.wants].filter((lack) => !isPart(lack) || !isKnown(lack, this.knowledge(-1, false)));
  }

  private item(index: number): Item {
    return this.block.items[index] as Item;
  }

  private readonly isOutside = (lack: Lack): boolean =>
    !this.indexOf.has(isPart(lack) ? lack.root : lack.first);

  /** As the item `asker` has it. With `estimate`, a hole of unknown width counts at a guessed one. */
  private knowledge(asker: number, estimate: boolean, inFocus = false): Knowledge {
    const { outer } = this;
    const isOwnFocus = inFocus || this.block.items[asker]?.node.kind === "focus";
    const standing = (layout: Layout): Standing =>
      this.isOutside(layout) ? outer.standing(layout) : this.standing(layout, asker, estimate, isOwnFocus);
    return { ...outer, depth: outer.depth + 1, open: this.open, solved: [...this.solved], standing };
  }

  private standing(layout: Layout, asker: number, estimate: boolean, isOwnFocus: boolean): Standing {
    const { measure, first, last, ofTarget } = layout;
    const [from, to] = [this.indexOf.get(first), this.indexOf.get(last)] as [number, number];
    const { hasFixedSize } = this.planner.facts;
    const ends = [this.order.indexOf(from), this.order.indexOf(to)];
    const [low, high] =
      measure === "offsetOf" ? [0, ends[0] as number] : [Math.min(...ends), Math.max(...ends) + 1];
    const spanned = this.order.slice(low, high);
    const holdsAsker = measure === "raw" && spanned.includes(asker);
    if (holdsAsker && (ofTarget || !isOwnFocus)) return "covers";
    if (ofTarget) return this.unwritten.has(from) ? "unknown" : "known";
    const isFinal = (index: number): boolean => {
      if (!this.unwritten.has(index)) return true;
      const isFixed = hasFixedSize(this.item(index).node);
      return measure === "raw" ? index === asker && isFixed : estimate || isFixed;
    };
    return this.placed >= high && spanned.every(isFinal) ? "known" : "unknown";
  }

  private trial(index: number, estimate: boolean): Outcome {
    return this.planner.plan(this.item(index).node, this.knowledge(index, estimate));
  }

  private others(index: number): number[] {
    return [...this.unwritten].filter((other) => other !== index);
  }

  /** Whether waiting within this block may bring what the item `index` would like to know. */
  private mayCome(lack: Lack, index: number): boolean {
    if (!isPart(lack)) return !this.isOutside(lack);
    if (isSpaceLength(lack, this.planner.types)) return this.others(index).length > 0;
    if (this.uncomputed.has(this.indexOf.get(lack.root) ?? -1)) return true;
    return this.others(index).some((other) => this.candidates[other]?.has(lack.root));
  }

  private isReady(index: number, trial: Outcome): boolean {
    const item = this.item(index);
    const { variable, node } = item;
    if (trial.needs.size > 0 || (variable && this.open.has(variable))) return false;
    if (!variable || namesWindow(item) || spacesIn(node.type, this.planner.types).length === 0) return true;
    // A region is written once all its targets are.
    return !this.others(index).some((other) => this.trial(other, false).spaces.has(variable));
  }

  private write(kind: "write" | "fill", index: number, trial: Outcome): void {
    const item = this.item(index);
    this.steps.push({ kind, index });
    this.unwritten.delete(index);
    this.holes.delete(index);
    this.outcome.include(trial, this.isOutside);
    for (const variable of trial.gives) if (this.indexOf.has(variable)) this.unsettled.add(variable);
    for (const part of trial.sure) this.learn(part);
    if (item.variable && !namesWindow(item) && isSpace(item.node.type, this.planner.types))
      this.learn(stepInto(wholeOf(item.variable, item.node.type), LENGTH, { kind: "number" }));
  }

  private learn(part: Solved): void {
    const index = this.indexOf.get(part.root);
    if (index !== undefined && this.uncomputed.has(index)) return;
    if (index !== undefined && part.keys.length === 0) this.open.delete(part.root);
    else this.solved.push(part);
  }

  private measureAhead(): void {
    const overBytes =
      this.planner.facts.carrierOf(this.block) === "bytes" && !this.planner.encoded.has(this.block);
    for (const [index, { variable, node }] of this.block.items.entries()) {
      const site = variable && !this.open.has(variable) && directSite(node, overBytes);
      const known = this.knowledge(index, false);
      // Nothing has a place yet.
      const solution = site && solutionOf(site, { ...known, standing: () => "unknown" });
      const owner = solution ? this.indexOf.get(solution.variable) : undefined;
      if (!site || !solution || owner === undefined || this.uncomputed.has(owner)) continue;
      if (isSpaceLength(solution.part, known.types)) continue;
      if (lacksOf(solution.form ? [solution.form.scale, solution.form.offset] : [], known).length > 0)
        continue;
      this.steps.push({ kind: "measure", index, solution, site });
      this.unsettled.add(solution.variable);
      this.learn(solution.part);
    }
  }

  /** With `guess`, it does without the length of a space. */
  private compute(index: number, estimate: boolean, guess: boolean): boolean {
    const { focus, variable, node } = this.item(index);
    if (!focus || !variable) return false;
    const known = this.knowledge(index, estimate, true);
    const lacks = lacksOf([focus], known);
    if (!lacks.every((lack) => guess && isPart(lack) && isSpaceLength(lack, known.types))) return false;
    const covers = coversIn([focus], known).length > 0;
    if (covers && !this.planner.facts.hasFixedSize(node)) return false;
    for (const lack of lacks) if (this.isOutside(lack)) this.outcome.wants.add(lack);
    this.planner.note([focus], known, this.outcome);
    if (covers) this.outcome.doubted.add(this.block);
    this.steps.push({
      kind: "compute",
      index,
      again: !this.open.has(variable) || this.unsettled.has(variable),
    });
    this.uncomputed.delete(index);
    this.open.delete(variable);
    return true;
  }

  private settle(variable: Variable): boolean {
    const index = this.indexOf.get(variable) as number;
    if (!this.open.has(variable) || this.uncomputed.has(index)) return false;
    const mayGive = (other: number): boolean => {
      if (!this.candidates[other]?.has(variable)) return false;
      // Of one number, a use that lacks something else is left to agree. A part has no other use to come from.
      const trial = this.trial(other, false);
      const lacks = [...trial.needs, ...trial.wants];
      const lacksPart = lacks.some((lack) => isPart(lack) && lack.root === variable && lack.steps.length > 0);
      return lacksPart || trial.gives.has(variable);
    };
    if (this.others(index).some(mayGive)) return false;
    this.steps.push({ kind: "settle", index });
    this.open.delete(variable);
    return true;
  }

  /** Works out every value that can be known by now. */
  private advance(): void {
    while (
      [...this.uncomputed].some((index) => this.compute(index, false, false)) ||
      [...this.unsettled].some((variable) => this.settle(variable))
    );
  }

  private readonly fill = (mayLack: (lack: Lack, index: number) => boolean, estimate = false): boolean =>
    [...this.holes].some((index) => {
      const trial = this.trial(index, estimate);
      if (!this.isReady(index, trial) || ![...trial.wants].every((lack) => mayLack(lack, index)))
        return false;
      this.write("fill", index, trial);
      return true;
    });

  /** Breaks a cycle only where it must: first by reading again later, then by guessing widths and lengths. */
  private fillOne(): boolean {
    const isLength = (lack: Lack): boolean => isPart(lack) && isSpaceLength(lack, this.planner.types);
    const { fill } = this;
    const isCheck = (index: number): boolean => this.item(index).node.kind === "check";
    const isSpare = (lack: Lack, index: number): boolean => !isCheck(index) && !isLength(lack);
    const compute = (estimate: boolean, guess: boolean): boolean =>
      [...this.uncomputed].some((index) => this.compute(index, estimate, guess));
    if (fill(() => false) || fill(isSpare) || compute(false, true) || fill((_, index) => !isCheck(index)))
      return true;
    const from = this.steps.length;
    if (!compute(true, true) && !fill((_, index) => !isCheck(index), true)) return fill(() => true);
    this.repeatsFrom ??= from;
    return true;
  }
}

/** A block that is stuck for want of something outside is planned as if it had that, and asks for it. */
export function planBlock(block: Block, known: Knowledge, planner: Planner): Outcome {
  const scheduler = new Scheduler(block, known, planner);
  const lacks = scheduler
    .run()
    .filter((lack) => (isPart(lack) ? !isKnown(lack, known) : known.standing(lack) !== "known"));
  if (lacks.length === 0) return scheduler.outcome;
  const standing = (layout: Layout): Standing => (lacks.includes(layout) ? "known" : known.standing(layout));
  const outcome = planBlock(block, { ...knowing(known, lacks.filter(isPart)), standing }, planner);
  for (const lack of lacks) outcome.needs.add(lack);
  return outcome;
}
