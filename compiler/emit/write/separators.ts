import type { Block, Node } from "../../core/nodes.ts";
import { NOTHING } from "../values.ts";
import { checkpoint } from "./alternatives.ts";
import type { Writing } from "./context.ts";
import { write } from "./node.ts";

/** Puts the separator of `anyOrder` between any two items that write something. */
export class Separators {
  private readonly separator: Node | undefined;
  private readonly context: Writing;
  /** Whether an item has written something: "true", "false" or the variable that tells. */
  private hasBegun = "false";

  constructor({ anyOrder }: Block, context: Writing) {
    this.separator = anyOrder?.separator;
    this.context = { ...context, hasRoom: false };
  }

  /** A hole is taken to hold something. */
  around(item: Node, isHole: boolean, emit: () => void): void {
    const { separator, context } = this;
    const { body, unit } = context;
    const { facts } = unit.program;
    const isNeverEmpty = facts.leastSize(item) > 0;
    if (!separator || (!isNeverEmpty && facts.hasFixedSize(item))) {
      emit();
      return;
    }
    const mark =
      isNeverEmpty || isHole || this.hasBegun === "false" ? undefined : checkpoint(separator, context);
    body.branches([[this.hasBegun, () => write(separator, NOTHING, context)]]);
    const start = body.constant("itemStart", "pos");
    emit();
    if (isNeverEmpty || isHole) this.hasBegun = "true";
    else if (this.hasBegun !== "true")
      this.hasBegun = body.constant(
        "hasBegun",
        `${this.hasBegun === "false" ? "" : `${this.hasBegun} || `}pos > ${start}`,
      );
    if (mark) body.branches([[`pos === ${start}`, mark.restore]]);
  }
}
