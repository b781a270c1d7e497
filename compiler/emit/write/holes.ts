import { isSequential } from "../../core/facts.ts";
import type { Block, Item } from "../../core/nodes.ts";
import type { Schedule, WriteStep } from "../../core/solving/schedule.ts";
import { checkpoint } from "./alternatives.ts";
import { protestIf, reserve, type Writing } from "./context.ts";
import { isPositional, withOrigin } from "./windows.ts";

interface Steps {
  declare(): void;
  beforeRepeating(): void;
  step(step: WriteStep): void;
  finish(): void;
}

/** Widths only grow, and a 64-bit number has at most twenty digits. */
const MOST_ROUNDS = 24;

/**
 * The places of a block's items. An item that cannot be written in its turn leaves a hole. A flat one
 * is filled in place. Any other is written at the end and moved in, which moves all that follows;
 * where that would be wrong, the block starts again with a hole of the right width.
 */
export class Holes {
  private readonly items: readonly Item[];
  private readonly schedule: Schedule;
  private readonly context: Writing;
  private readonly block: Block;
  /** The position before each item, and after the last. */
  private readonly bounds: string[];
  private readonly uneven: number[];
  private readonly widths = new Map<number, string>();
  /** Over text, what each hole held in the last round: its width in bytes does not tell its length. */
  private readonly fillers = new Map<number, string>();
  private readonly restarts: boolean;
  private again: () => string[] = () => [];
  private changed: string | undefined;
  private firstCheck = "0";

  constructor(block: Block, schedule: Schedule, context: Writing) {
    const { unit, carrier, body } = context;
    this.block = block;
    this.items = block.items;
    this.schedule = schedule;
    this.context = context;
    const late = schedule.steps.filter(({ kind }) => kind === "hole").map(({ index }) => index);
    this.uneven =
      carrier === "table" ? [] : late.filter((index) => !unit.program.facts.isFlat(this.node(index)));
    this.restarts =
      this.uneven.length > 0 &&
      (!isSequential(carrier) || block.items.some(({ node }) => unit.once(isPositional)(node)));
    const needsBounds =
      late.length > 0 || block.items.some(({ variable }) => variable && unit.measured.has(variable));
    this.bounds = needsBounds
      ? [...block.items, undefined].map((item) =>
          body.name(item?.variable ? `${item.variable.name} start` : "bound"),
        )
      : [];
  }

  private node(index: number): Item["node"] {
    return (this.items[index] as Item).node;
  }

  run(steps: Steps): void {
    const { body, unit, places, carrier } = this.context;
    if (this.bounds.length > 0) {
      const [input, offset] = [body.constant("writer", "w"), body.constant("origin", "w.start")];
      this.firstCheck = body.constant("firstCheck", "w.checks.length");
      for (const [index, { variable }] of this.items.entries()) {
        if (variable)
          places.set(variable, {
            start: this.bounds[index] as string,
            end: this.bounds[index + 1] as string,
            offset,
            input,
            carrier,
          });
      }
    }
    if (!this.restarts) {
      this.runOnce(steps, this.schedule.repeatsFrom);
      return;
    }
    for (const index of this.uneven)
      this.widths.set(index, body.variable("width", `${unit.program.facts.leastSize(this.node(index))}`));
    for (const index of carrier === "text" ? this.uneven : [])
      this.fillers.set(index, body.variable("filler", undefined, "rt.Bytes | undefined"));
    const mark = checkpoint(this.block, this.context);
    this.rounds((label) => {
      this.again = () => [`continue ${label};`];
      mark.restore();
      this.runOnce(steps, undefined);
    });
  }

  private rounds(emit: (label: string) => void): void {
    const { body } = this.context;
    const round = body.name("round");
    const inside = (exit: () => string, label: string): void => {
      protestIf(this.context, `${round} > ${MOST_ROUNDS}`, "the sizes do not settle");
      emit(label);
      body.add(exit());
    };
    body.labelled("settle", inside, `for (let ${round} = 0; ; ${round}++)`);
  }

  private runOnce(steps: Steps, repeatsFrom: number | undefined): void {
    const { body } = this.context;
    steps.declare();
    if (this.bounds[0]) body.declare(this.bounds[0], "pos");
    const all = this.schedule.steps;
    const repeats = repeatsFrom !== undefined && this.uneven.length > 0;
    // A check must see final sizes, so it waits behind all that may still change them.
    const waits = ({ kind, index }: WriteStep): boolean =>
      kind === "fill" && this.node(index).kind === "check";
    const settling = all.filter((step) => !waits(step));
    const from = repeats ? all.slice(0, repeatsFrom).filter((step) => !waits(step)).length : settling.length;
    for (const step of settling.slice(0, from)) steps.step(step);
    if (repeats) {
      steps.beforeRepeating();
      this.rounds((label) => {
        this.changed = body.variable("changed", "false");
        for (const step of settling.slice(from)) steps.step(step);
        body.when(this.changed, () => [`continue ${label};`]);
      });
    }
    for (const step of all.filter(waits)) steps.step(step);
    steps.finish();
  }

  /** Writes the item `index` in its turn, or without `emit` leaves its hole. */
  place(index: number, emit: (() => void) | undefined, hasRoom: boolean): void {
    const { body, unit, carrier } = this.context;
    const width = this.widths.get(index) ?? `${unit.program.facts.leastSize(this.node(index))}`;
    if (emit) emit();
    else if (width !== "0" && carrier !== "table") {
      if (isSequential(carrier)) reserve({ ...this.context, hasRoom }, width);
      // Sizes over text count the bytes that begin a character, so the hole must hold such bytes.
      const filler = this.fillers.get(index);
      const refill = filler ? `${filler} ? rt.putBytes(w, pos, ${filler}) : ` : "";
      body.add(carrier === "text" ? `pos = ${refill}rt.putZeros(w, pos, ${width});` : `pos += ${width};`);
    }
    const bound = this.bounds[index + 1];
    if (bound) body.declare(bound, "pos");
  }

  fill(index: number, emit: (hasRoom: boolean, context: Writing) => void): void {
    const { context } = this;
    const { body, carrier, unit } = context;
    const [start, end] = this.bounds.slice(index) as [string, string];
    const node = this.node(index);
    const isFlat = !this.uneven.includes(index);
    if (
      carrier === "table" ||
      (isFlat && unit.program.facts.leastSize(node) === 0 && unit.program.roundTrip.guards.size === 0)
    ) {
      emit(false, context);
      return;
    }
    const back = body.constant("back", "pos");
    const width = this.widths.get(index);
    if (isFlat || !isSequential(carrier)) {
      body.add(`pos = ${start};`);
      emit(isFlat, context);
      if (width) body.when(`pos !== ${end}`, () => [`${width} = pos - ${start};`, ...this.again()]);
      body.add(`pos = ${back};`);
      return;
    }
    withOrigin(node, `w.start + pos - ${start}`, context, (shifted) => emit(false, shifted));
    const filler = this.fillers.get(index);
    if (filler) body.add(`${filler} = w.buffer.slice(${back}, pos);`);
    const growth = body.result("growth", `rt.splice(w, ${start}, ${end}, ${back}, pos, ${this.firstCheck})`);
    body.add(`pos = ${back} + ${growth};`);
    if (width) body.when(`${growth} !== 0`, () => [`${width} += ${growth};`, ...this.again()]);
    else for (const bound of this.bounds.slice(index + 1)) body.assign(bound, growth, "+=");
    if (this.changed) body.assign(this.changed, `${growth} !== 0`, "||=");
  }
}
