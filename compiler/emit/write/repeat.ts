import { isSequential } from "../../core/facts.ts";
import type { Repeat } from "../../core/nodes.ts";
import { constantNumber } from "../../core/traverse.ts";
import { as, cast, quote } from "../code.ts";
import { printExpression } from "../expressions.ts";
import { held, isList, listValue, NOTHING, type Value } from "../values.ts";
import {
  expectThat,
  expectType,
  inside,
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
import { agree } from "./sites.ts";

/** A value that a repetition writes, once it is known to be of the right kind. */
export function asItems(node: Repeat, given: Value, context: Writing): { value: Value; count: string } {
  const value = held(context.body, given, node.collect === "string" ? "text" : "items");
  if (node.collect === "string") {
    expectType(context, value, "string");
    const units = `${cast(value.code, "string")}.length`;
    const isByUnit = !node.count || writesOnlyUnits(node.item, context.unit);
    return { value: { ...value, is: "string" }, count: isByUnit ? units : `rt.length(${value.code})` };
  }
  expectThat(context, isList(value, 0, true), value, "a list");
  return { value: { code: value.code, is: "array" }, count: `${cast(value.code, "unknown[]")}.length` };
}

/** A dictionary with its keys. With `anyKeys` it may be a `Map`. */
export function asEntries(given: Value, context: Writing, anyKeys: boolean): Value {
  if (given.keys) return given;
  const { body } = context;
  const value = held(body, given, "entries");
  if (anyKeys) {
    const keys = body.constant("keys", `rt.anyKeys(${value.code})`);
    body.when(`${keys} === rt.FAIL`, () => refusal(context, "rejected", value.code));
    return { code: value.code, keys };
  }
  expectThat(context, value.isPlain ? "true" : `rt.isPlainObject(${value.code})`, value, "a plain object");
  return {
    code: value.code,
    keys: context.body.constant("keys", `Object.keys(${as(value.code, "object")})`),
  };
}

/** Gives the emitter of one item, which also sees to the state and to items that write nothing. */
function itemWriter(node: Repeat, outer: Writing): (item: Value, context: Writing, index: string) => void {
  const { body, unit, variables } = outer;
  const { facts } = unit.program;
  const state =
    node.state && body.variable("state", printExpression(node.state.initial, scopeOf(outer)), "unknown");
  const mayBeEmpty =
    facts.leastSize(node.item) + (node.separator ? facts.leastSize(node.separator) : 0) === 0;
  return (given, context, index) => {
    const start = body.constant("start", "pos");
    const { separator } = node;
    if (separator)
      body.block(`if (${index} > 0)`, () => write(separator, NOTHING, { ...outer, hasRoom: false }));
    const item = state ? held(body, given, "item") : given;
    if (node.state && state)
      variables.set(node.state.variable, body.constant(node.state.variable.name, state, "unknown"));
    write(node.item, item, context);
    if (node.state && state) {
      variables.set(node.state.previous, item.code);
      body.assign(state, printExpression(node.state.next, scopeOf(context)));
    }
    if (!mayBeEmpty) return;
    if (node.count) body.when(`pos === ${start} && rt.hasTooManyEmpty(w)`, () => passOn(context));
    else
      protestIf(
        context,
        `pos === ${start}${separator ? ` && ${index} > 0` : ""}`,
        "writes nothing, and so would not be read back",
      );
  };
}

function writeEach(
  node: Repeat,
  count: string,
  context: Writing,
  itemAt: (index: string, context: Writing) => [Value, Writing],
): void {
  const { body, unit, carrier } = context;
  const { facts } = unit.program;
  const hasRoom =
    isSequential(carrier) && !node.separator && facts.isFlat(node.item) && node.collect !== "nothing";
  if (hasRoom) reserve(context, `${count} * ${facts.leastSize(node.item)}`);
  const writeItem = itemWriter(node, context);
  const index = body.name("index");
  body.block(`for (let ${index} = 0; ${index} < ${count}; ${index}++)`, () =>
    writeItem(...itemAt(index, { ...context, hasRoom }), index),
  );
}

function finish(node: Repeat, count: string, context: Writing): void {
  if (node.stop) write(node.stop, NOTHING, { ...context, hasRoom: false });
  writeGuards(node, "pos", context, count);
}

function checkCount(node: Repeat, value: Value, length: string, context: Writing): string {
  const count = context.body.constant("count", length, "number");
  if (node.count) agree(node, node.count, count, node.collect === "string" ? "characters" : "items", context);
  else if (node.min > 0) refuseIf(context, `${count} === 0`, value, "must not be empty");
  return count;
}

/** `entries` on a repetition of pairs, which are never built. */
export function writeEntries(node: Repeat, given: Value, context: Writing, anyKeys: boolean): void {
  const { body } = context;
  const value = asEntries(given, context, anyKeys);
  const count = checkCount(node, value, `${value.keys}.length`, context);
  const map = anyKeys && body.constant("map", `${value.code} instanceof Map ? ${value.code} : undefined`);
  writeEach(node, count, context, (index, loop) => {
    if (map) {
      const key = body.constant("key", `${value.keys}[${index}]`);
      const field = `${cast(value.code, "rt.Fields")}[${as(key, "string")}]`;
      const entry = body.constant("entry", `${map} ? ${map}.get(${key}) : ${field}`, "unknown");
      const pair = listValue([{ code: key }, { code: entry }]);
      return [{ ...pair, isEntry: true }, inside(loop, `rt.keyStep(${key})`)];
    }
    const key = body.constant("key", as(`${value.keys}[${index}]`, "string"));
    const entry = body.constant("entry", `${cast(value.code, "rt.Fields")}[${key}]`);
    return [
      { ...listValue([{ code: key, is: "string" }, { code: entry }]), isEntry: true },
      inside(loop, key),
    ];
  });
  finish(node, count, context);
}

export function writeRepeat(node: Repeat, given: Value, context: Writing): void {
  const { body, unit } = context;
  if (node.collect === "nothing") {
    const count = node.count ? writeCount(node.count, context, "count") : `${node.min}`;
    if (count === "1" && !node.state && !node.count && unit.program.facts.leastSize(node.item) > 0)
      write(node.item, NOTHING, { ...context, hasRoom: false });
    else if (count !== "0") writeEach(node, count, context, (_, loop) => [NOTHING, loop]);
    finish(node, count, context);
    return;
  }
  const { value, count: length } = asItems(node, given, context);
  const count = checkCount(node, value, length, context);
  const hasRoom = !!context.hasRoom && constantNumber(node.count) !== undefined;
  if (node.collect === "string") {
    const loop = { ...context, hasRoom: false };
    writeCharacters(node, value, loop, itemWriter(node, loop));
  } else {
    const items = cast(value.code, "unknown[]");
    writeEach(node, count, { ...context, hasRoom }, (index, loop) => {
      const own = inside(loop, index);
      const item = body.constant("item", `${items}[${index}]`);
      if (unit.program.shapes.admitsUndefined(node.item.type)) {
        body.when(`${cast(item, "unknown")} === undefined && !(${index} in ${items})`, () =>
          refusal(own, "protest", quote("is a hole in the list")),
        );
      }
      return [{ code: item }, own];
    });
  }
  finish(node, count, context);
}
