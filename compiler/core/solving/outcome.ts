import type { Block, Item, Node } from "../nodes.ts";
import type { Expression, Variable } from "../values.ts";
import type { Lack, Solved } from "./knowledge.ts";
import type { Solution } from "./uses.ts";

/** One step of writing a block. `index` is that of an item. */
export type WriteStep =
  /** Write the item in its turn; leave a hole for it; or fill that hole. */
  | { readonly kind: "write" | "hole" | "fill"; readonly index: number }
  /** Work out the item's focus. With `again`, its variable may have a value, which must agree. */
  | { readonly kind: "compute"; readonly index: number; readonly again: boolean }
  /** Solve a local ahead, from the item's value or its length. `site` is the node that names it. */
  | { readonly kind: "measure"; readonly index: number; readonly solution: Solution; readonly site: Node }
  /** All uses of the item's local are past: what none of them gave gets its least value. */
  | { readonly kind: "settle"; readonly index: number };

export interface Schedule {
  readonly steps: readonly WriteStep[];
  /** The variables that the block's value does not give. */
  readonly locals: ReadonlySet<Variable>;
  /** The first step to use a size or offset that depends on the width of a hole, which is then guessed. */
  readonly repeatsFrom: number | undefined;
  /** Items whose value cannot be had. */
  readonly stuck: readonly { readonly item: Item; readonly waitsFor: readonly Lack[] }[];
}

/** What comes of writing a node with some knowledge: what it asks of the blocks around it, and what it finds out. */
export class Outcome {
  /** It cannot be written without these. */
  readonly needs: Set<Lack> = new Set();
  /** It does without these, by a guess or by leaving them to a second reading. */
  readonly wants: Set<Lack> = new Set();
  /** The locals of which it may give a part. */
  readonly gives = new Set<Variable>();
  /** The parts that it gives for every value. */
  sure: Solved[] = [];
  /** The variables whose spaces it may put targets in. */
  readonly spaces = new Set<Variable>();
  /** Raw data that holds the focus which names it, though not as an item of its own. */
  readonly covers = new Set<Expression>();
  readonly schedules = new Map<Block, Schedule>();
  readonly solutions = new Map<Node, Solution>();
  /** Nodes that are written without what they name. */
  readonly unchecked = new Set<Node>();
  /** Nodes that check all that they can, and still need a second reading. */
  readonly doubted = new Set<Node>();

  /** Takes over the plan of a part. Its lacks count as far as `isOutside` lets them through. */
  include(part: Outcome, isOutside: (lack: Lack) => boolean = () => true): void {
    for (const lack of part.needs) if (isOutside(lack)) this.needs.add(lack);
    for (const lack of part.wants) if (isOutside(lack)) this.wants.add(lack);
    for (const variable of part.gives) this.gives.add(variable);
    for (const variable of part.spaces) this.spaces.add(variable);
    for (const cover of part.covers) this.covers.add(cover);
    for (const [block, schedule] of part.schedules) this.schedules.set(block, schedule);
    for (const [node, solution] of part.solutions) this.solutions.set(node, solution);
    for (const node of part.unchecked) this.unchecked.add(node);
    for (const node of part.doubted) this.doubted.add(node);
  }
}
