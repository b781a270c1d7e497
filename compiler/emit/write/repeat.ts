import { isSequential } from "../../core/facts.ts";
import type { Node, Repeat } from "../../core/nodes.ts";
import { constantNumber } from "../../core/traverse.ts";
import { as } from "../code.ts";
import { printOperand } from "../expressions.ts";
import { recurs } from "../node-facts.ts";
import type { Unit } from "../unit.ts";
import { listValue, NOTHING } from "../values.ts";
import { asRead } from "./as-read.ts";
import {
  expectKind,
  inside,
  passing,
  passOn,
  protestIf,
  refusal,
  refuseIf,
  reserve,
  scopeOf,
  type Writing,
} from "./context.ts";
import { writeGuards } from "./guards.ts";
import { write } from "./node.ts";
import { writeCount } from "./primitives.ts";
import { writeCharacters, writesOnlyUnits } from "./runs.ts";
import { printFor, spelledType, withRealType } from "./scope.ts";
import { isDictionary } from "./shapes.ts";
import { agree } from "./sites.ts";
import { forgotten, type Given, held } from "./values.ts";

/** A value that a repetition writes, once it is known to be of the right kind. */
export function asItems(node: Repeat, given: Given, context: Writing): { value: Given; count: string } {
  const isText = node.collect === "string";
  const value = expectKind(context, given, isText ? "string" : "array", isText ? "text" : "items");
  const isByPoint = isText && node.count && !writesOnlyUnits(node.item, context.unit);
  return { value, count: isByPoint ? `rt.length(${value.code})` : `${value.code}.length` };
}

/** A dictionary with its keys. With `anyKeys` it may be a `Map`. */
export function asEntries(given: Given, context: Writing, anyKeys: boolean): Given {
  if (given.keys) return given;
  const { body } = context;
  const named = (given.items || given.fields ? forgotten : held)(body, given, "entries");
  const { code } = anyKeys ? named : passing(context, named, "entries", isDictionary, "a plain object");
  const keys = body.constant("keys", anyKeys ? `rt.anyKeys(${code})` : `Object.keys(${code})`);
  if (anyKeys) body.when(`${keys} === rt.FAIL`, () => refusal(context, "rejected", code));
  return { code, keys };
}

/** Reading may take nothing where writing always takes the same way, and that is not empty. */
function writesSomething(unit: Unit, node: Node): boolean {
  const { facts, roundTrip } = unit.program;
  if (facts.leastSize(node) > 0) return true;
  if (node.kind === "block")
    return node.layout !== "ifBroken" && node.items.some((item) => writesSomething(unit, item.node));
  const unitRule =
    node.kind === "call" && node.type.kind === "unit" && !unit.once(recurs)(node) && facts.callee(node).body;
  if (unitRule) return writesSomething(unit, unitRule);
  return (
    node.kind === "choice" && roundTrip.writtenAlternatives(node).every((each) => writesSomething(unit, each))
  );
}

interface Items {
  write(item: Given, context: Writing, index?: string): void;
  /** What is left to do after the last. */
  finish(value: Given, count: string): void;
}

/** Gives the emitter of one item, which also sees to the state, the last item, and items that write nothing. */
function itemWriter(node: Repeat, outer: Writing): Items {
  const { body, unit, variables } = outer;
  const { separator, state, until } = node;
  const next =
    state &&
    body.variable("next", printFor(state.variable, state.initial, outer), spelledType(state.variable, unit));
  const hasEnded = body.variable("hasEnded", "false");
  const written = body.variable("written", "0");
  const mayBeEmpty = ![node.item, separator].some((part) => part && writesSomething(unit, part));
  const writeItem: Items["write"] = (given, context, index = written) => {
    const start = body.constant("start", "pos");
    if (until) protestIf(context, hasEnded, "follows the item that ends the list");
    if (separator)
      body.block(`if (${index} > 0)`, () => write(separator, NOTHING, { ...outer, hasRoom: false }));
    let item = given;
    const seen = [state?.previous, until?.variable].flatMap((variable) => {
      if (!variable || !unit.named.has(variable)) return [];
      const read = asRead(variable, node.item.type, item, context);
      item = read.value;
      return [[variable, read.seen] as const];
    });
    const counter = state?.isIndex && index;
    if (state && next)
      variables.set(
        state.variable,
        withRealType(
          body,
          counter || body.constant(state.variable.name, as(next, spelledType(state.variable, unit))),
        ),
      );
    write(node.item, item, context);
    for (const [variable, code] of seen) variables.set(variable, code);
    if (state && next && !counter) body.assign(next, printFor(state.variable, state.next, context));
    if (until) body.assign(hasEnded, printOperand(until.condition, "boolean", scopeOf(context)));
    if (mayBeEmpty) expectProgress(start, index, context);
    if (index === written) body.assign(written, "1", "+=");
  };
  const expectProgress = (start: string, index: string, context: Writing): void => {
    const isEmpty = `pos === ${start}${separator ? ` && ${index} > 0` : ""}`;
    if (node.count) body.when(`${isEmpty} && rt.hasTooManyEmpty(w)`, () => passOn(context));
    else protestIf(context, isEmpty, "writes nothing, and so would not be read back");
  };
  return {
    write: writeItem,
    finish(value, count) {
      if (until) refuseIf(outer, `!${hasEnded}`, value, "lacks the item that ends the list");
      if (node.stop) write(node.stop, NOTHING, { ...outer, hasRoom: false });
      writeGuards(node, "pos", outer, count);
    },
  };
}

function writeEach(
  node: Repeat,
  value: Given,
  count: string,
  context: Writing,
  itemAt: (index: string, context: Writing) => [Given, Writing],
): void {
  const { body, unit, carrier } = context;
  const { facts } = unit.program;
  const hasRoom =
    isSequential(carrier) && !node.separator && facts.isFlat(node.item) && node.collect !== "nothing";
  if (hasRoom) reserve(context, `${count} * ${facts.leastSize(node.item)}`);
  const items = itemWriter(node, context);
  const index = body.name("index");
  body.block(`for (let ${index} = 0; ${index} < ${count}; ${index}++)`, () =>
    items.write(...itemAt(index, { ...context, hasRoom }), index),
  );
  items.finish(value, count);
}

function checkCount(node: Repeat, value: Given, count: string, context: Writing): void {
  if (node.count) agree(node, node.count, count, node.collect === "string" ? "characters" : "items", context);
  else if (node.min > 0) refuseIf(context, `${count} < 1`, value, "must not be empty");
}

/** `entries` on a repetition of pairs, which are never built. */
export function writeEntries(node: Repeat, given: Given, context: Writing, anyKeys: boolean): void {
  const { body } = context;
  const value = asEntries(given, context, anyKeys);
  const count = `${value.keys}.length`;
  checkCount(node, value, count, context);
  const values = body.constant("values", `rt.valuesAt(${value.code}, ${value.keys})`);
  writeEach(node, value, count, context, (index, loop) => {
    const key = body.constant(
      "key",
      anyKeys ? `${value.keys}[${index}]` : as(`${value.keys}[${index}]`, "string"),
    );
    const entry = body.constant("entry", `${values}[${index}]`);
    const pair = listValue([{ code: key, is: anyKeys ? undefined : "string" }, { code: entry }]);
    return [{ ...pair, isEntry: true }, inside(loop, anyKeys ? `rt.keyStep(${key})` : key)];
  });
}

export function writeRepeat(node: Repeat, given: Given, context: Writing): void {
  const { body, unit } = context;
  if (node.collect === "nothing") {
    const count = node.count ? writeCount(node.count, context, "count") : `${node.min}`;
    const isOne =
      count === "1" &&
      !node.state &&
      !node.until &&
      !node.count &&
      unit.program.facts.leastSize(node.item) > 0;
    if (isOne) write(node.item, NOTHING, { ...context, hasRoom: false });
    if (isOne || count === "0") itemWriter(node, context).finish(given, count);
    else writeEach(node, given, count, context, (_, loop) => [NOTHING, loop]);
    return;
  }
  // The runtime tests a string itself, so that only one whose length matters is tested here.
  const isCounted =
    node.collect === "array" ||
    node.count ||
    node.min > 0 ||
    unit.program.roundTrip.guards.get(node)?.some(({ only }) => only);
  const { value, count } = isCounted ? asItems(node, given, context) : { value: given, count: "" };
  checkCount(node, value, count, context);
  if (node.collect === "string") {
    const items = itemWriter(node, context);
    writeCharacters(node, value, context, items.write);
    items.finish(value, count);
    return;
  }
  const hasRoom = !!context.hasRoom && constantNumber(node.count) !== undefined;
  writeEach(node, value, count, { ...context, hasRoom }, (index, loop) => {
    const own = inside(loop, index);
    const item = body.constant("item", `${value.code}[${index}]`);
    if (unit.program.shapes.admitsUndefined(node.item.type))
      protestIf(own, `${item} === undefined && rt.isHole(${value.code}, ${index})`, "is a hole in the list");
    return [{ code: item }, own];
  });
}
