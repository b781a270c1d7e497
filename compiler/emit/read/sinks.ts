import type { Node, Repeat, Via } from "../../core/nodes.ts";
import { childrenOf } from "../../core/traverse.ts";
import type { Type } from "../../core/types.ts";
import { as, cast, isIdentifier, typed } from "../code.ts";
import type { Unit } from "../unit.ts";
import { NOTHING, type Value } from "../values.ts";
import type { EntryKind } from "./block.ts";
import type { Reading } from "./context.ts";
import { failIf } from "./failing.ts";
import { codeAs, held, STRING, soleMember, typeOfItems, UNKNOWN } from "./typing.ts";

/** Where the items of a repetition go. */
export interface Sink {
  readonly value: Value;
  readonly keepsItems: boolean;
  /** Its items are pairs, which it takes apart. */
  readonly entry?: EntryKind;
  add(item: Value, index: string, start: string): void;
  /** Runs after the last item. */
  close?(context: Reading): void;
}

/** The nodes that are read many times over: those within a repetition or a recursion. */
export function repeatedNodes({ nodes, program: { facts, nesting } }: Unit): Set<Node> {
  const repeated = new Set(
    nodes.flatMap((node) => (node.kind === "repeat" || node.kind === "chain" ? childrenOf(node) : [])),
  );
  for (const call of nesting.deepening) repeated.add(call);
  for (const node of repeated)
    for (const part of node.kind === "call" ? [facts.callee(node).body] : childrenOf(node))
      repeated.add(part);
  return repeated;
}

/** A list that grows has room for 16 more, and the collector pays for that. So inner lists are made at their size. */
function stackSink({ body }: Reading, name: string, type: Type, spelled: string): Sink {
  const base = body.constant("base", "r.top");
  const items = body.name(name);
  return {
    value: { code: items, type },
    keepsItems: true,
    add: ({ code }) => body.add(`r.stack[r.top++] = ${code};`),
    close() {
      const length = body.constant("length", `r.top - ${base}`);
      body.add(`r.top = ${base};`);
      // Without `new`, V8 does not learn to put these lists in old space, where dead ones keep their strings alive.
      body.define(items, `rt.popInto(Array${typed(`<${spelled}>`)}(${length}), r)`);
    },
  };
}

/** `length` is the room to make ahead. With `isAlone`, other lists may grow between the items. */
export function sinkFor(
  node: Repeat,
  context: Reading,
  wanted: boolean,
  length?: string,
  isAlone = false,
): Sink {
  const { body, hint, unit } = context;
  if (!wanted) return { value: NOTHING, keepsItems: false, add: () => {} };
  if (node.collect === "string") {
    const code = body.variable(hint === "value" ? "text" : hint, '""');
    return {
      value: { code, type: STRING },
      keepsItems: true,
      add: (item) => body.assign(code, codeAs(item, STRING, context), "+="),
    };
  }
  const name = hint === "value" ? "items" : hint;
  const item = typeOfItems(node, unit);
  const type: Type = { kind: "array", item };
  const spelled = unit.type(item, `${name} item`);
  if (length === undefined && !isAlone && !node.stop && !node.until && unit.once(repeatedNodes).has(node))
    return stackSink(context, name, type, spelled);
  const code = length
    ? body.constant(name, `new Array${typed(`<${spelled}>`)}(${length})`)
    : body.constant(name, "[]", /^[\w.]+$/.test(spelled) ? `${spelled}[]` : `(${spelled})[]`);
  return {
    value: { code, type },
    keepsItems: true,
    add(value, index) {
      const given = codeAs(value, item, { unit, hint: `${name} item` });
      body.add(length ? `${code}[${index}] = ${given};` : `${code}.push(${given});`);
    },
  };
}

/** Fills an object straight from the pairs. */
export function entriesSink(node: Via, context: Reading, unique: boolean): Sink {
  const { body, unit } = context;
  const whole = soleMember(node.type, unit);
  const type: Type & { kind: "dictionary" } =
    whole?.kind === "dictionary" ? whole : { kind: "dictionary", value: UNKNOWN };
  const entries = body.constant("entries", "{}", unit.type(type, context.hint));
  const twice = unique ? body.variable("twice", undefined, "[number, string] | undefined") : undefined;
  return {
    value: { code: entries, type },
    keepsItems: true,
    entry: "stringKey",
    add({ items: [given = NOTHING, value = NOTHING] = [] }, _, start) {
      const key =
        isIdentifier(given.code) && soleMember(given.type ?? UNKNOWN, unit)?.kind === "string"
          ? given.code
          : body.constant("key", codeAs(given, STRING, context), "string");
      const isCheap = isIdentifier(value.code) || value.constant;
      const code = isCheap
        ? codeAs(value, type.value, context)
        : held(value, type.value, context, "value").code;
      if (twice) body.add(`if (Object.hasOwn(${entries}, ${key})) ${twice} ??= [${start}, ${key}];`);
      body.add(
        `if (${key} === "__proto__") rt.setEntry(${entries}, ${key}, ${code});`,
        `else ${entries}[${key}] = ${code};`,
      );
    },
    close: (last) => twice && failIf(last, twice, "repeatedKey", twice, "pos"),
  };
}

/** As `entriesSink`, up to the first key that an object cannot hold, or might move to its front. */
export function anyEntriesSink(context: Reading): Sink {
  const { body } = context;
  const entries = body.variable("entries", "{}", "unknown");
  const others = body.variable("others", undefined, "unknown[] | undefined");
  return {
    value: { code: entries },
    keepsItems: true,
    entry: "anyKey",
    add({ items: [given = NOTHING, value = NOTHING] = [] }) {
      const key = body.constant("key", given.code, "unknown");
      const code = isIdentifier(value.code) ? value.code : body.constant("value", value.code);
      body.add(
        `if (!${others} && rt.isOrderedKey(${key})) ${cast(entries, "rt.Fields")}[${key}] = ${code};`,
        `else (${others} ??= Object.entries(${as(entries, "object")})).push([${key}, ${code}]);`,
      );
    },
    close: () => body.add(`if (${others}) ${entries} = rt.fromAnyEntries(${others});`),
  };
}
