import { isSequential } from "../../core/facts.ts";
import type { Item, Node, Via } from "../../core/nodes.ts";
import { bindingsOf, constantNumber, isPlainBlock, partsOf } from "../../core/traverse.ts";
import type { Variable } from "../../core/values.ts";
import { takesAllNumerals } from "../../optimize/numerals.ts";
import type { Unit } from "../unit.ts";
import { isGuarded } from "./guards.ts";

/** Whether `node`, a codec of bytes, only copies its value, so that a string can be encoded in its place. */
export function copiesBytes(node: Node, unit: Unit): boolean {
  if (node.kind === "window") return copiesBytes(node.body, unit);
  if (node.kind !== "block") return node.kind === "rest" || (node.kind === "matched" && node.as === "bytes");
  const pattern =
    node.result?.kind === "pattern" && !node.whole && isPlainBlock(node) ? node.result.pattern : undefined;
  const holder = node.items.find(
    ({ variable }) => pattern?.kind === "variable" && variable === pattern.variable,
  );
  if (!holder?.variable || holder.focus || unit.named.has(holder.variable)) return false;
  const steps = unit.program.plan.schedules.get(node)?.steps ?? [];
  return (
    !steps.some(({ kind, index }) => kind === "measure" && node.items[index] === holder) &&
    copiesBytes(holder.node, unit)
  );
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

/** Whether all that `node` reads is written just so again, so that nothing needs to try that. */
export function hasOneSpelling(node: Node): boolean {
  if (node.kind === "repeat")
    return (
      node.collect !== "nothing" &&
      !node.trailing &&
      !node.count &&
      !node.state &&
      !node.until &&
      partsOf(node).every(hasOneSpelling)
    );
  if (node.kind !== "block") return node.kind === "literal" || node.kind === "char" || node.kind === "rest";
  const kept =
    node.result?.kind === "pattern" ? bindingsOf(node.result.pattern).map(([variable]) => variable) : [];
  const isKept = ({ variable, focus, node: part }: Item): boolean =>
    !focus && (part.type.kind === "unit" || kept.includes(variable as Variable)) && hasOneSpelling(part);
  return isPlainBlock(node) && node.result?.kind !== "computed" && node.items.every(isKept);
}
