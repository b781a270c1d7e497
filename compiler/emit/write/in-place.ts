import { isSequential } from "../../core/facts.ts";
import type { Node, Via } from "../../core/nodes.ts";
import { constantNumber } from "../../core/traverse.ts";
import { takesAllNumerals } from "../../optimize/numerals.ts";
import type { Unit } from "../unit.ts";
import type { Value } from "../values.ts";
import type { Writing } from "./context.ts";
import { isGuarded } from "./guards.ts";
import { writeGuarded } from "./node.ts";
import { type Encoding, writeMatched, writeString } from "./text.ts";
import { writeWindow } from "./windows.ts";

/** Writes a string by `node`, a codec of plain bytes, without making the bytes first. It says whether it could. */
export function encodeInPlace(node: Node, value: Value, encoding: Encoding, context: Writing): boolean {
  if (node.kind === "rest") writeGuarded(node, context, () => writeString(value, encoding, context));
  else if (node.kind === "matched" && node.as === "bytes")
    writeGuarded(node, context, () => writeMatched(node, value, context, encoding));
  else if (node.kind !== "window" || node.body.kind !== "rest") return false;
  else
    writeGuarded(node, context, () =>
      writeWindow(node, context, (within) => encodeInPlace(node.body, value, encoding, within)),
    );
  return true;
}

/** The size of `node`, if it is a window of constant size that is padded with NULs. */
export function slotSize(node: Node, unit: Unit): number | undefined {
  if (
    node.kind !== "via" ||
    node.bijection.kind !== "builtin" ||
    node.bijection.name !== "nulPadded" ||
    node.bijection.inverted
  )
    return undefined;
  const size = constantNumber(node.bijection.args[0]);
  const isBytes =
    node.body.kind === "window" && node.body.body.kind === "rest" && constantNumber(node.body.size) === size;
  return isBytes && Number.isSafeInteger(size) && !unit.once(isGuarded)(node) ? size : undefined;
}

/** Whether `node` writes a number just as its bijection spells it, with nothing to test. */
export function isPlainNumeral(node: Node, { program: { facts } }: Unit): node is Via {
  if (node.kind !== "via" || node.bijection.kind !== "builtin" || !isSequential(facts.carrierOf(node)))
    return false;
  const { name, args, inverted } = node.bijection;
  return !inverted && args.length === 0 && takesAllNumerals(node.body, name, facts);
}
