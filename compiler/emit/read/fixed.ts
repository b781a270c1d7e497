// Runs of fixed size: their room is checked once, and their parts are read at constant offsets.
import { byteSetOf } from "../../core/facts.ts";
import type { Item, Node } from "../../core/nodes.ts";
import {
  constantNumber,
  descendantsOf,
  isPlainBlock,
  isVerified,
  partsOf,
  type Step,
} from "../../core/traverse.ts";
import { constantCase, filledList, hex, printData, stringLiteral } from "../code.ts";
import { fixedRun } from "../node-facts.ts";
import type { Unit } from "../unit.ts";
import type { Value } from "../values.ts";
import { isBits, type Reading } from "./context.ts";
import { failIf, requireRoom } from "./failing.ts";
import { labelsOf, perNode, sizeLabel } from "./openings.ts";
import { pathsIn, takesApart } from "./paths.ts";
import { repeatedNodes } from "./sinks.ts";

/** Up to so many numbers in a row are read without a loop. */
const UNROLLED = 4;

/** Whether a window holds all its input as one value. */
export function isFilled(body: Node, unit: Unit): boolean {
  return body.kind === "via"
    ? !takesApart(body, unit) && isFilled(body.body, unit)
    : body.kind === "rest" || (body.kind === "space" && body.isRegion);
}

const TOTAL = /^(latin1|nulPadded|zigzag)$/;

/** Whether a node may fail although it has room, other than for a literal. */
export const mayBeWrong = ({ program }: Unit): ((node: Node) => boolean) =>
  program.facts.reaching((node) => {
    if (node.kind === "via")
      return (
        node.bijection.kind !== "packed" &&
        !(node.bijection.kind === "builtin" && TOTAL.test(node.bijection.name))
      );
    if (node.kind === "block")
      return node.label !== undefined || node.items.some(({ focus }) => focus && isVerified(focus));
    return (
      /^(char|choice|match|check|look)$/.test(node.kind) || (node.kind === "focus" && isVerified(node.value))
    );
  }, partsOf);

/** Whether a node has taken all its input by the time that it can be found wrong. */
function isJudgedWhole(node: Node, unit: Unit): boolean {
  if (node.kind === "via" || node.kind === "focus" || node.kind === "window")
    return isJudgedWhole(node.body, unit);
  return node.kind === "char" || node.kind === "bitFields" || !unit.once(mayBeWrong)(node);
}

/**
 * The items of fixed size from `from` on whose room is checked together. One that may be wrong ends
 * the run, so that it is blamed even in input that is too short for what follows.
 */
export function runFrom(items: readonly Item[], from: number, unit: Unit): readonly Item[] {
  const flat = items.slice(from, from + fixedRun(unit, items, from).count);
  const isDoubtful = ({ node, focus }: Item): boolean =>
    (unit.once(mayBeWrong)(node) && unit.program.facts.leastSize(node) + Number(node.kind === "check") > 0) ||
    (!!focus && isVerified(focus));
  const last = flat.findIndex(isDoubtful);
  return last < 0 ? flat : flat.slice(0, isJudgedWhole((flat[last] as Item).node, unit) ? last + 1 : last);
}

/** Whether a node can be read at a constant offset. */
export const isStatic: (node: Node, unit: Unit) => boolean = perNode(false, (node, unit) => {
  const { facts } = unit.program;
  const carrier = facts.carrierOf(node);
  if ((carrier !== "bytes" && !isBits(carrier)) || !facts.isFlat(node)) return false;
  const partsAre = partsOf(node).every((part) => isStatic(part, unit));
  switch (node.kind) {
    case "window":
      return isFilled(node.body, unit);
    case "block":
      return (
        partsAre &&
        isPlainBlock(node) &&
        (carrier === "bytes" || !node.items.some(({ variable }) => variable && unit.measured.has(variable)))
      );
    case "bitFields":
      return partsAre && carrier === "bytes" && facts.leastSize(node.body) % 8 === 0;
    case "repeat":
      return (
        node.item.kind === "number" &&
        !node.state &&
        node.collect === "array" &&
        (constantNumber(node.count) ?? 0) <= UNROLLED
      );
    case "via":
      return partsAre && !takesApart(node, unit);
    default:
      return partsAre && /^(literal|char|number|bits|padding|check|focus|matched)$/.test(node.kind);
  }
});

/** Whether `node` is such a run by itself, whose start nobody has seen to yet. */
export function startsRun(node: Node, context: Reading): boolean {
  const { unit, offset, carrier, filling, next } = context;
  if (offset !== undefined || filling || carrier !== "bytes" || !isStatic(node, unit)) return false;
  if (node.kind === "block")
    return (
      !next &&
      node.items.length > 1 &&
      runFrom(node.items, 0, unit).length === node.items.length &&
      unit.program.facts.leastSize(node) > 0
    );
  return node.kind === "bitFields" || node.kind === "repeat";
}

/** A node of fixed size, and the way to its value. */
export type Field = readonly [node: Node, steps: readonly Step[]];

/** The entries of an `rt.FixedFields`. */
function entriesOf([node, steps]: Field, unit: Unit, isSealed: boolean): string[] {
  const { facts } = unit.program;
  const size = facts.leastSize(node) / (isBits(facts.carrierOf(node)) ? 8 : 1);
  const entry = (...parts: string[]): string[] => [`[${[...parts, ...steps.map(printData)].join(", ")}]`];
  if (size === 0) return [];
  if (node.kind === "block" && node.label === undefined) {
    const paths = isSealed ? undefined : pathsIn(node);
    return node.items.flatMap((item) =>
      entriesOf([item.node, [...steps, ...(paths?.get(item.variable) ?? [])]], unit, isSealed),
    );
  }
  if (node.kind === "call") return entriesOf([facts.callee(node).body, steps], unit, isSealed);
  if (node.kind === "bitFields") return entriesOf([node.body, steps], unit, isSealed);
  if ((node.kind === "via" && !byteSetOf(node)) || node.kind === "focus" || node.kind === "matched")
    return entriesOf([node.body, steps], unit, true);
  if (node.kind === "repeat" && node.collect === "array" && !isSealed)
    return entry(`${constantNumber(node.count)}`, `[${entriesOf([node.item, []], unit, false).join(", ")}]`);
  if (node.kind === "literal") return entry(`[${node.units.map(hex).join(", ")}]`, stringLiteral(node.label));
  const [label = sizeLabel(size), ...others] = labelsOf(node, unit);
  return entry(
    `${size}`,
    stringLiteral(others.length > 0 || node.kind === "repeat" ? sizeLabel(size) : label),
  );
}

/** The table that says which of `fields` was cut short. */
export function fieldTable(fields: readonly Field[], { unit, owner, trace }: Reading): string {
  const entries = trace ? fields.flatMap((field) => entriesOf(field, unit, !!trace.isSealed)) : [];
  const line = `[${entries.join(", ")}]`;
  if (line.length < 32) return line;
  return unit.constant(`FIELDS_OF_${constantCase(owner)}`, filledList(entries), "rt.FixedFields");
}

/** From so many numbers of several bytes on, a `DataView` is quicker where they are read again and again. */
const WORTH_A_VIEW = 3;

export function viewFor(nodes: readonly Node[], context: Reading, isLoop = false): string | undefined {
  const numbers = nodes
    .flatMap((node) => descendantsOf(node))
    .filter((node) => node.kind === "number" && node.format.size > 1);
  const isWorth =
    isLoop || (numbers.length >= WORTH_A_VIEW && context.unit.once(repeatedNodes).has(numbers[0] as Node));
  return (
    context.view ??
    (isWorth && context.carrier === "bytes" ? context.body.constant("view", "rt.viewOf(r)") : undefined)
  );
}

const isIntricate = ({ program }: Unit): ((node: Node) => boolean) =>
  program.facts.reaching(({ kind }) => kind === "literal" || kind === "repeat", partsOf);

/** Fails unless there is room for all of `fields`. */
export function requireFields(fields: readonly Field[], context: Reading): void {
  const { unit, limit, next } = context;
  const size = fields.reduce((sum, [node]) => sum + unit.program.facts.leastSize(node), 0);
  if (context.hasRoom || size === 0 || (size === 1 && next && !next.mayEnd)) return;
  const [[only, steps] = [], ...others] = fields;
  if (only?.kind === "number" && others.length === 0 && steps?.length === 0)
    requireRoom(context, `${size}`, labelsOf(only, unit).join());
  else
    failIf(
      context,
      `${limit} - pos < ${size}`,
      fields.some(([node]) => unit.once(isIntricate)(node)) ? "cutAmong" : "cutNumbers",
      "pos",
      fieldTable(fields, context),
    );
}

export function readAtOffsets(
  node: Node,
  context: Reading,
  emit: (context: Reading) => Value | undefined,
): Value | undefined {
  requireFields([[node, []]], context);
  const value = emit({ ...context, hasRoom: true, offset: 0, view: viewFor([node], context) });
  context.body.add(`pos += ${context.unit.program.facts.leastSize(node)};`);
  return value;
}
