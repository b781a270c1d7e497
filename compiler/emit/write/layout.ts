import type { Block, Node } from "../../core/nodes.ts";
import { descendantsOf, partsOf } from "../../core/traverse.ts";
import type { Unit } from "../unit.ts";
import { NOTHING } from "../values.ts";
import { writeBlock } from "./block.ts";
import type { Writing } from "./context.ts";
import { write } from "./node.ts";
import type { Given } from "./values.ts";

const writtenWith = (node: Node): readonly Node[] =>
  node.kind === "look" || node.kind === "matched" ? [] : partsOf(node);

/** Whether a node has groups, breaks or indentation in its own output. */
export const hasLayout = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching((node) => node.kind === "block" && !!node.layout, writtenWith);

export function writeLaidOut(node: Block, value: Given, outer: Writing): void {
  const { body } = outer;
  const context = { ...outer, hasRoom: false };
  const layout: string | undefined = node.layout;
  if (layout?.endsWith("Break")) body.add(`pos = rt.${layout}(w, pos);`);
  else if (layout === "ifBroken") {
    const [start, before] = [body.constant("start", "pos"), body.constant("before", "rt.layoutOf(w)")];
    // Writing prefers nothing, so the unit is what it would try next.
    const choice = descendantsOf(node).find((part) => part.kind === "choice");
    const unit = choice?.alternatives[choice.writeOrder[1] as number];
    if (unit) write(unit, NOTHING, context);
    body.add(`pos = rt.ifBroken(w, ${start}, pos, ${before});`);
  } else {
    const opening =
      layout === "indented" ? "indent(w)" : `openGroup(w, pos${layout === "group" ? "" : ", true"})`;
    const outside = body.constant("outside", `rt.${opening}`);
    writeBlock(node, value, context);
    body.add(layout === "indented" ? `rt.dedent(w, ${outside});` : `rt.closeGroup(w, pos, ${outside});`);
  }
}
