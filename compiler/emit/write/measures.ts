// `sizeOf`, `offsetOf` and `raw` while writing.
import type { Node } from "../../core/nodes.ts";
import { expressionsOf, type Layout, layoutsIn } from "../../core/traverse.ts";
import type { Place } from "../places.ts";
import type { Unit } from "../unit.ts";
import type { Writing } from "./context.ts";
import { declaredIn } from "./locals.ts";

export function printLayout({ measure, first, last, ofTarget }: Layout, context: Writing): string {
  const { start, offset, input: writer, carrier } = context.places.get(first) as Place;
  const { end } = context.places.get(last) as Place;
  const target = ofTarget && declaredIn(context).targets.get(first);
  if (target && carrier === "text")
    return measure === "raw"
      ? `rt.decodeWritten(${target})`
      : `rt.utf8Length(${target}, 0, ${target}.length)`;
  if (target) return measure === "raw" ? target : `${target}.length`;
  if (measure === "raw")
    return carrier === "bytes"
      ? `${writer}.buffer.subarray(${start}, ${end})`
      : `${writer}.carrier.close(${writer}, ${start}, ${end})`;
  const [from, to] = measure === "sizeOf" ? [start, end] : [offset, start];
  if (carrier !== "text") return `(${to} - ${from})`;
  return measure === "sizeOf"
    ? `rt.utf8Length(${writer}.buffer, ${from}, ${to})`
    : `rt.unitsBetween(${writer}, ${from}, ${to})`;
}

export const namesOffset = (node: Node): boolean =>
  expressionsOf(node)
    .flatMap(layoutsIn)
    .some(({ measure }) => measure === "offsetOf");

/** Whether writing a node may count the characters before some place. */
export const leavesMarks = ({ program: { facts } }: Unit): ((node: Node) => boolean) =>
  facts.reaching((node) => facts.carrierOf(node) === "text" && namesOffset(node));
