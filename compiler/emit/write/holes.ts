import { isSequential } from "../../core/facts.ts";
import type { Block, Item, Node } from "../../core/nodes.ts";
import type { Schedule } from "../../core/solving/outcome.ts";
import { outputOrder } from "../../core/solving/schedule.ts";
import { layoutsIn } from "../../core/traverse.ts";
import { type Range, rangeOfBits } from "../../optimize/integers.ts";
import { quote } from "../code.ts";
import { numberName, setNumber } from "../numbers.ts";
import type { Unit } from "../unit.ts";
import { refusal, type Writing } from "./context.ts";
import { isGuarded } from "./guards.ts";
import { declaredIn } from "./locals.ts";
import { leavesMarks } from "./measures.ts";
import { expectWhole } from "./primitives.ts";
import type { Given } from "./values.ts";
import { dependsOnPlace, withOrigin } from "./windows.ts";

/** A pointer takes no room, but its target is written where the writer stands, so that must be the end. */
function isUneven(node: Node, { program: { facts } }: Unit): boolean {
  const isEmpty = facts.hasFixedSize(node) && facts.leastSize(node) === 0;
  return facts.carrierOf(node) !== "table" && !facts.isFlat(node) && !isEmpty;
}

/** The holes whose width is needed before they are filled: for a size, or as what follows cannot be moved. */
export function guessedHoles(block: Block, unit: Unit): number[] {
  const { plan, facts } = unit.program;
  const { steps, repeatsFrom } = plan.schedules.get(block) as Schedule;
  const nodeAt = (index: number): Node => (block.items[index] as Item).node;
  return steps.flatMap(({ kind, index }, at) => {
    if (kind !== "fill" || !isUneven(nodeAt(index), unit)) return [];
    const meanwhile = steps.slice(
      steps.findIndex((step) => step.kind === "hole" && step.index === index),
      at,
    );
    const isNeeded =
      at >= (repeatsFrom ?? steps.length) ||
      !isSequential(facts.carrierOf(block)) ||
      meanwhile.some(
        (step) => /^(write|fill)$/.test(step.kind) && unit.once(dependsOnPlace)(nodeAt(step.index)),
      );
    return isNeeded ? [index] : [];
  });
}

/**
 * The places of a block's items. An item that cannot be written in its turn leaves a hole. A flat one
 * is filled in place. Any other is written at the end and moved in, which moves all that follows.
 */
export class Holes {
  private readonly items: readonly Item[];
  private readonly context: Writing;
  private readonly order: readonly number[];
  private readonly starts: readonly string[];
  private readonly ends: readonly string[];
  /** For each uneven hole, the bounds that filling it moves and that are still needed then. */
  private readonly moved = new Map<number, string[]>();
  private readonly guessed: readonly number[];
  private readonly widths = new Map<number, string>();
  private readonly isSeparated: boolean;

  constructor(block: Block, schedule: Schedule, context: Writing) {
    const { unit, carrier, body, places } = context;
    this.items = block.items;
    this.context = context;
    this.order = outputOrder(block);
    this.isSeparated = !!block.anyOrder?.separator;
    this.guessed = guessedHoles(block, unit);
    const names = (bound: string): string[] =>
      block.items.map(({ variable, spread }) =>
        body.name(`${variable && !spread ? variable.name : "item"} ${bound}`),
      );
    [this.starts, this.ends] = [names("start"), names("end")];
    this.findMoved(schedule);
    if (block.items.length > 0) this.bound(this.starts[this.order[0] as number] as string);
    if (!block.items.some(({ variable }) => variable && unit.measured.has(variable))) return;
    // A codec that serves as a bijection has a writer of its own.
    const isSeenFromInside = block.items.some(({ node }) => unit.once(changesWriter)(node));
    const input = isSeenFromInside ? body.constant("writer", "w") : "w";
    const offset = body.constant("origin", "w.start");
    for (const [index, { variable }] of block.items.entries()) {
      const [start, end] = [this.starts[index], this.ends[index]] as [string, string];
      if (variable) places.set(variable, { start, end, offset, input, carrier });
    }
  }

  private findMoved({ steps }: Schedule): void {
    const { unit } = this.context;
    const waiting = new Set<number>();
    let placed = 0;
    for (const { kind, index } of steps) {
      if (kind === "hole" || kind === "write") placed++;
      if (kind === "hole") waiting.add(index);
      if (kind !== "fill" || !waiting.delete(index) || !isUneven(this.node(index), unit)) continue;
      const isNeeded = (other: number): boolean => {
        const { variable, trailer } = this.items[other] as Item;
        return waiting.has(other) || !!trailer || (!!variable && unit.measured.has(variable));
      };
      const bounds = this.order.flatMap((other) =>
        [this.starts[other], this.ends[other]].map((name) => isNeeded(other) && name),
      );
      const behind = bounds
        .slice(2 * this.order.indexOf(index) + 1, 2 * placed + 1)
        .filter((name) => typeof name === "string");
      // The next item's start is declared before it is known whether that will leave a hole.
      const next = this.starts[this.order[placed] ?? -1];
      const leavesHole = steps.some((step) => step.kind === "hole" && step.index === this.order[placed]);
      this.moved.set(index, [...new Set([...behind, ...(next && leavesHole ? [next] : [])])]);
    }
  }

  private node(index: number): Node {
    return (this.items[index] as Item).node;
  }

  private bound(name: string): void {
    const moves = this.isSeparated || [...this.moved.values()].some((names) => names.includes(name));
    if (moves) this.context.body.declare(name, "pos");
    else this.context.body.define(name, "pos");
  }

  /** Where the trailers start, if the block has any. */
  get trailersStart(): string | undefined {
    return this.starts[this.order.find((index) => this.items[index]?.trailer) ?? -1];
  }

  /** The start of the block, and the bounds of the item `index`, as arguments. */
  boundsOf(index: number): string {
    return [this.starts[this.order[0] as number], this.starts[index], this.ends[index]].join(", ");
  }

  /** Writes the item `index` in its turn, or without `emit` leaves its hole. */
  place(index: number, emit: (() => void) | undefined, hasRoom: boolean): void {
    const start = this.starts[index] as string;
    if (this.isSeparated) this.context.body.assign(start, "pos");
    if (emit) emit();
    else this.leave(index, hasRoom);
    this.bound(this.ends[index] as string);
    const next = this.starts[this.order[this.order.indexOf(index) + 1] ?? -1];
    if (next) this.bound(next);
    if (emit) this.keepTarget(index);
  }

  private keepTarget(index: number): void {
    const { variable, node } = this.items[index] as Item;
    const { body, unit } = this.context;
    if (!variable || !unit.measured.has(variable) || !unit.once(pointsAway)(node)) return;
    declaredIn(this.context).targets.set(
      variable,
      body.constant(`${variable.name} target`, "rt.lastTarget(w)"),
    );
  }

  private leave(index: number, hasRoom: boolean): void {
    const { body, unit, carrier } = this.context;
    const { node, focus } = this.items[index] as Item;
    let width = `${unit.program.facts.leastSize(node)}`;
    if (this.guessed.includes(index)) {
      const guess = body.result(
        "width",
        `rt.${carrier === "text" ? "guessText" : "guessWidth"}(w, ${width})`,
      );
      this.widths.set(index, guess);
      width = `${guess}.used`;
    }
    if (width === "0" || carrier === "table") return;
    // A checksum counts its own hole as zeros, and sizes over text count the bytes that begin a character.
    const value = focus ?? (node.kind === "focus" ? node.value : undefined);
    const isSeen = carrier === "text" || (value && layoutsIn(value).some(({ measure }) => measure === "raw"));
    if (carrier === "text" && this.widths.has(index)) body.add(`pos = rt.putBytes(w, pos, ${width});`);
    else if (isSeen && isSequential(carrier)) body.add(`pos = rt.putZeros(w, pos, ${width});`);
    else
      body.add(
        isSequential(carrier) && !hasRoom ? `pos = rt.leaveHole(w, pos, ${width});` : `pos += ${width};`,
      );
  }

  /** Fills the hole of a plain integer or varint that no guard looks at. It says whether that is what it has. */
  fillDirectly(index: number, value: Given, context: Writing): boolean {
    const { body, unit } = context;
    const [node, start] = [this.node(index), this.starts[index] as string];
    const expect = (range: Range, name: string): string =>
      expectWhole(value, range, context, "unfit", quote(name)).code;
    if (unit.program.roundTrip.guards.has(node) || this.widths.has(index) || node.type.kind !== "number")
      return false;
    if (node.kind === "varint" && node.name === "varint" && this.moved.get(index)?.length === 0)
      body.add(`pos = rt.fillVarint(w, ${start}, pos, ${expect(rangeOfBits(53, false), node.name)});`);
    else if (node.kind === "number" && node.format.encoding !== "float") {
      const { format } = node;
      const code = expect(rangeOfBits(8 * format.size, format.encoding === "signed"), numberName(format));
      body.add(
        format.size === 1 ? `w.buffer[${start}] = ${code};` : `${setNumber(format, "w.view", start, code)};`,
      );
    } else return false;
    return true;
  }

  fill(index: number, emit: (context: Writing) => void): void {
    const { context } = this;
    const { body, carrier, unit } = context;
    const { facts } = unit.program;
    const [start, end] = [this.starts[index], this.ends[index]] as [string, string];
    const node = this.node(index);
    const width = this.widths.get(index);
    const isFlat = facts.isFlat(node);
    const hasNoGuards = !unit.once(isGuarded)(node);
    const isAnywhere = !isUneven(node, unit) && (!isFlat || (facts.leastSize(node) === 0 && hasNoGuards));
    if (carrier === "table" || isAnywhere) emit({ ...context, hasRoom: false });
    else if (isFlat || !isSequential(carrier)) {
      const back = body.constant("back", "pos");
      body.add(`pos = ${start};`);
      emit({ ...context, hasRoom: isFlat });
      if (width) {
        body.add(`${width}.found = pos - ${start};`);
        body.when(`pos !== ${end}`, () => refusal(context, "protest", quote("the sizes do not settle")));
      }
      body.add(`pos = ${back};`);
    } else {
      const back = body.constant("back", "pos");
      withOrigin(node, `w.start + pos - ${start}`, { ...context, hasRoom: false }, emit);
      if (width)
        body.add(
          carrier === "text" ? `rt.foundText(w, ${width}, ${back}, pos);` : `${width}.found = pos - ${back};`,
        );
      const least = facts.leastSize(node);
      body.add(
        `pos = rt.fillHole(w, ${start}, ${width ? end : least > 0 ? `${start} + ${least}` : start}, ${back}, pos);`,
      );
      if (unit.nodes.some(unit.once(leavesMarks))) body.add(`rt.forgetMarks(w, ${start});`);
      for (const bound of this.moved.get(index) ?? []) body.assign(bound, `pos - ${back}`, "+=");
    }
    this.keepTarget(index);
  }
}

const changesWriter = ({ program: { facts } }: Unit): ((node: Node) => boolean) =>
  facts.reaching((node) => node.kind === "via" && node.bijection.kind === "codec");

const pointsAway = ({ program: { facts } }: Unit): ((node: Node) => boolean) =>
  facts.reaching((node) => node.kind === "at");
