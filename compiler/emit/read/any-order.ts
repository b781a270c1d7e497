import type { Block, Item, Node, Repeat } from "../../core/nodes.ts";
import { freeVariablesOf } from "../../core/traverse.ts";
import { all, printData, stringLiteral } from "../code.ts";
import type { Unit } from "../unit.ts";
import { NOTHING, type Value } from "../values.ts";
import { announce, decide, type Option } from "./choice.ts";
import { checkpoint, onward, type Reading } from "./context.ts";
import { failIf, failWith, giveUp, hasFailed, tell, within } from "./failing.ts";
import { readerFor } from "./functions.ts";
import { read } from "./node.ts";
import { labelsOf, mayObject, openingOf } from "./openings.ts";
import { pathsIn, searchedNodes } from "./paths.ts";
import { guarded, itemReader } from "./repeat.ts";
import { BlockScope } from "./scope.ts";
import { sinkFor } from "./sinks.ts";
import { codeAs, typeOfVariable } from "./typing.ts";

const takesNothing = (node: Node, { program: { facts } }: Unit): boolean =>
  facts.leastSize(node) === 0 && facts.hasFixedSize(node);

/** `optional(p)` and its like, as what takes input and what stands in for that. */
function split(node: Node, unit: Unit): { present: Node; absent?: Node } {
  const { facts } = unit.program;
  const [last, ...others] = node.kind === "choice" ? [...node.alternatives].reverse() : [];
  if (
    node.kind !== "choice" ||
    !last ||
    !takesNothing(last, unit) ||
    others.length === 0 ||
    others.some((part) => facts.first(part).open)
  )
    return { present: node };
  const alternatives = node.alternatives.slice(0, -1);
  const present =
    others.length === 1
      ? (others[0] as Node)
      : facts.adopt({ ...node, alternatives, writeOrder: [...alternatives.keys()] }, facts.carrierOf(node));
  return { present, absent: last };
}

/** An item that may stand anywhere in its block. */
interface Member {
  /** What one attempt reads, and the test for whether one has matched. */
  readonly attempt: Node;
  readonly hasStood: string;
  /** `check` runs once the attempt has matched, before anything is kept of it. */
  read(context: Reading, check: () => void): void;
  /** Gives the value, after the last attempt. */
  finish(context: Reading): Value;
}

const nameOf = (item: Item, { unit }: Reading): string =>
  (item.spread ? undefined : item.variable?.name) ?? labelsOf(item.node, unit).join(" or ");

function scatteredMember(item: Item, scope: BlockScope, context: Reading): Member {
  const { body } = context;
  const node = item.node as Repeat;
  const sink = sinkFor(node, context, scope.isNeeded(item), undefined, true);
  const count = body.variable(`${context.hint} count`, "0");
  const readItem = itemReader(node, context, sink);
  if (item.variable) context.variables.set(item.variable, sink.value.code);
  return {
    attempt: node.item,
    hasStood: `${count} > 0`,
    read(inner, check) {
      readItem(inner, count, check);
      body.assign(count, "1", "+=");
    },
    finish(last) {
      if (node.min > 0)
        failIf(
          last,
          `${count} === 0`,
          "invalid",
          "pos",
          "pos",
          stringLiteral(`${nameOf(item, last)} is missing`),
        );
      return sink.value;
    },
  };
}

function singleMember(item: Item, scope: BlockScope, context: Reading, whole: Reading): Member {
  const { body, unit, hint } = context;
  const { present, absent } = split(item.node, unit);
  const isNeeded = scope.isNeeded(item) && item.node.type.kind !== "unit";
  const type = item.variable ? typeOfVariable(item.variable, unit) : item.node.type;
  const code = body.name(hint);
  if (isNeeded) body.declare(code, undefined, `!: ${unit.type(type, hint)}`);
  if (item.variable) context.variables.set(item.variable, code);
  const hasStood = body.variable(`has ${hint}`, "false");
  const keep = (value: Value): void =>
    isNeeded ? body.assign(code, codeAs(value, type, context)) : undefined;
  const name = nameOf(item, context);
  return {
    attempt: present,
    hasStood,
    read(inner, check) {
      const start = body.constant("start", "pos");
      const value = read(present, inner, isNeeded);
      check();
      failIf(whole, hasStood, "invalid", start, "pos", stringLiteral(`${name} stands twice`));
      body.assign(hasStood, "true");
      keep(value);
    },
    finish(last) {
      const missing = (): string[] => failWith(last, "missing", "pos", stringLiteral(name));
      if (!absent && !unit.program.facts.first(item.node).open) body.when(`!${hasStood}`, missing);
      else if (absent)
        body.branches([
          [`!${hasStood}`, () => keep(read(absent, { ...last, trace: context.trace, hint }, isNeeded))],
        ]);
      else {
        body.block(`if (!${hasStood})`, () => {
          const { reader, type: given } = readerFor(item.node, context, "absence");
          const value = body.constant("absent", `rt.inWindow(r, pos, 0, ${reader})`);
          body.when(hasFailed(value, given, last), missing);
          keep({ code: value, type: given });
        });
      }
      return isNeeded ? { code, type } : NOTHING;
    },
  };
}

export function readAnyOrder(node: Block, outer: Reading, wanted: boolean): Value {
  const { body, unit } = outer;
  const scope = new BlockScope(node, outer, wanted);
  const context = onward(scope.context);
  const paths = pathsIn(node);
  const inItem = (item: Item, around: Reading): Reading => ({
    ...around,
    hint: scope.hintOf(item),
    ...within(around, (paths.get(item.variable) ?? []).map(printData)),
  });
  const members = new Map<Item, Member>();
  const bounds = new Map<Item, readonly [start: string, end: string]>();
  for (const item of node.items) {
    const place = scope.placeOf(item);
    const [start, end] = place ? [place.start, place.end] : [body.name("start"), body.name("end")];
    for (const name of [start, end]) body.declare(name, "pos");
    bounds.set(item, [start, end]);
    const waitsForEnd = [...freeVariablesOf(item.node)].some((variable) =>
      node.items.some((other) => other.variable === variable && !members.has(other)),
    );
    if (takesNothing(item.node, unit) || waitsForEnd) continue;
    members.set(
      item,
      item.scattered
        ? scatteredMember(item, scope, inItem(item, context))
        : singleMember(item, scope, inItem(item, context), context),
    );
  }

  const first = body.constant("first", "pos");
  const mark = checkpoint(context, node, "mark");
  const loop = (exit: () => string, label: string): void => {
    const inside = { ...context, exit: () => [exit()] };
    const separator = node.anyOrder?.separator;
    if (separator)
      body.block(`if (pos > ${first})`, () =>
        read(separator, guarded(separator, announce([separator], inside, true)), false),
      );
    const from = body.constant("from", "pos");
    const options = [...members].map(([item, { attempt, read: readOne }], index): Option => {
      const free = freeVariablesOf(item.node);
      const awaited = [...members].filter(([{ variable }]) => variable && free.has(variable));
      const mayStall = unit.program.facts.leastSize(attempt) === 0;
      const opening = openingOf(attempt, unit, !!context.trace);
      return {
        node: attempt,
        ...opening,
        isUnsure: mayStall,
        ...(awaited.length > 0 && { condition: all(awaited.map(([, { hasStood }]) => hasStood)) }),
        take(around) {
          const inner = inItem(item, around);
          if (inner.trace && inner.trace !== around.trace && unit.once(searchedNodes).has(node))
            tell(inner, "begin", "pos", ...inner.trace.steps);
          readOne(inner, () => mayStall && body.when(`pos === ${from}`, () => giveUp(onward(around))));
          if (
            [...members.values()]
              .slice(0, index)
              .some((earlier) => unit.once(mayObject)(earlier.attempt) && !opening.starts)
          )
            tell(context, "overrule", "pos");
          const [start = "", end = ""] = bounds.get(item) ?? [];
          body.assign(start, from);
          body.assign(end, "pos");
          mark.advance();
          body.add(`continue ${label};`);
        },
      };
    });
    decide(
      options,
      announce(
        options.map((option) => option.node),
        inside,
        true,
      ),
      { node, leaves: true, otherwise: () => body.add(exit()) },
    );
  };
  body.labelled("fields", loop, "for (;;)");
  mark.restore();

  for (const item of node.items) {
    const [start = "", end = ""] = bounds.get(item) ?? [];
    const place = scope.placeOf(item);
    if (place) body.define(place.offset, `${start} - r.start`);
    const given =
      members.get(item)?.finish(context) ?? read(item.node, inItem(item, context), scope.isNeeded(item));
    scope.found.set(item, { value: scope.bind(item.variable, given), start, end });
  }
  for (const item of node.items) scope.verifyAfter(item, context);
  return scope.finish(context);
}
