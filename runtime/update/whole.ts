import { dataOf, isSequence, type Medium } from "../describe/media.ts";
import type { Outline } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import { FAIL } from "../read/reader.ts";
import type { Context, Output } from "./context.ts";
import { revisedTable } from "./tables.ts";
import { lineEndOf } from "./tokens.ts";
import { traitsOf } from "./traits.ts";
import { write } from "./write.ts";

/** Writes all of a window or input. */
export function writeWindow(node: Outline, value: unknown, old: Span | undefined, outer: Context): Output {
  const c = { ...outer, pos: 0, heap: node.targets && outer.heap, margin: undefined, continued: false };
  return node.targets ? c.revision.spaces?.window(node, value, old, c) : write(node, value, old, c);
}

/** Writes all of an input, and gives it as its carrier's data, or `FAIL`. */
export function writeData(
  node: Outline,
  medium: Medium,
  value: unknown,
  old: Span | undefined,
  outer: Context,
): unknown {
  const own = outer.imitating ? undefined : old;
  const isLaidOut = isSequence(medium);
  const lineEnd =
    (own && (medium.name === "text" || (isLaidOut && traitsOf(node).hasSpace)) && lineEndOf(own.source)) ||
    "\n";
  const c = {
    ...outer,
    medium,
    lineEnd,
    plain: false,
    donors: undefined,
    indent: () => "",
    line: () => "",
  };
  const output = writeWindow(node, value, isLaidOut ? old : own, c);
  if (output === undefined) return FAIL;
  return own && medium.name === "table" ? revisedTable(own, output) : dataOf(medium, output);
}
