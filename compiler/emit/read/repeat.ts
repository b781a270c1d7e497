import { isSubset } from "../../core/char-set.ts";
import { isSequential } from "../../core/facts.ts";
import type { Node, Repeat } from "../../core/nodes.ts";
import { constantNumber } from "../../core/traverse.ts";
import { unitsOf } from "../char-tests.ts";
import { all, as, not, quote } from "../code.ts";
import { printExpression, printOperand } from "../expressions.ts";
import { recurs } from "../node-facts.ts";
import { listValue, type Value } from "../values.ts";
import { readBlock } from "./block.ts";
import { announce, narrowed, peek, testNext } from "./choice.ts";
import { checkpoint, onward, type Reading, scopeOf } from "./context.ts";
import { allow, expectUnless, failIf, giveUp, tell, traceArgument, within } from "./failing.ts";
import { fieldTable, mayBeWrong, viewFor } from "./fixed.ts";
import { read } from "./node.ts";
import { labelsOf, neverFails, openingOf } from "./openings.ts";
import { searchedNodes } from "./paths.ts";
import { countOf } from "./primitives.ts";
import { type Run, runOf, scan } from "./runs.ts";
import { type Sink, sinkFor } from "./sinks.ts";
import { codeAs, held, STRING, soleMember, typeOfVariable } from "./typing.ts";

type ItemReader = (context: Reading, index: string, onRead?: () => void) => Value;

const inItem = (node: Repeat, context: Reading, sink: Sink, index: string): Reading => ({
  ...context,
  ...within(context, node.collect === "array" && !sink.entry ? [index] : []),
});

/** Declares the state that items see, and gives the emitter of one item. */
export function itemReader(node: Repeat, outer: Reading, sink: Sink, item: Node = node.item): ItemReader {
  const { body, variables, unit } = outer;
  const { state } = node;
  const stateType = state && typeOfVariable(state.variable, unit);
  const stateFrom = (expression: NonNullable<Repeat["count"]>, context: Reading): string =>
    codeAs(
      { code: printExpression(expression, scopeOf(context)), type: expression.type },
      stateType ?? expression.type,
      context,
    );
  const current =
    state &&
    stateType &&
    !state.isIndex &&
    body.variable("state", stateFrom(state.initial, outer), unit.type(stateType, state.variable.name));
  return (around, index, onRead) => {
    const context = { ...inItem(node, around, sink, index), hint: "item" };
    if (state && stateType) {
      const isUnion = soleMember(stateType, unit) === undefined;
      // TypeScript would take a union to be no more than the first state.
      const given = current
        ? isUnion
          ? as(current, unit.type(stateType, state.variable.name))
          : current
        : index;
      variables.set(
        state.variable,
        body.constant(state.variable.name, given, unit.type(stateType, state.variable.name)),
      );
    }
    if (context.trace && context.trace !== around.trace && unit.once(searchedNodes).has(node))
      tell(context, "begin", "pos", ...context.trace.steps);
    const start = body.constant("start", "pos");
    const isWanted = sink.keepsItems || !!current || !!node.until;
    let value =
      sink.entry && item.kind === "block"
        ? readBlock(item, context, true, sink.entry)
        : read(item, context, isWanted);
    onRead?.();
    for (const seen of [current && state.previous, node.until?.variable]) {
      if (!seen || !unit.named.has(seen)) continue;
      value = held(value, typeOfVariable(seen, unit), context);
      variables.set(seen, value.code);
    }
    if (current) body.assign(current, stateFrom(state.next, context));
    sink.add(value, index, start);
    return value;
  };
}

/** So many items get their room ahead on the word of a count alone. */
const PRESIZED = 256;

function readCounted(node: Repeat, outer: Reading, makeSink: (length?: string) => Sink): Sink {
  const { body, unit, limit } = outer;
  const { facts } = unit.program;
  const { count, isNone } = countOf(node.count as NonNullable<Repeat["count"]>, outer, "count");
  failIf(outer, isNone, "invalidValue", "pos", "pos", count, quote("is no count"));
  const least = facts.leastSize(node.item);
  const isFlat =
    outer.hasRoom ||
    (facts.isFlat(node.item) &&
      least > 0 &&
      outer.carrier === "bytes" &&
      !unit.once(mayBeWrong)(node.item) &&
      !outer.instead);
  if (isFlat && !outer.hasRoom) {
    const isNumbered = node.collect === "array" && !outer.trace?.isSealed;
    const fields = `[[${count}, ${fieldTable([[node.item, []]], outer)}]]`;
    failIf(
      isNumbered ? outer : unnumbered(outer),
      `${limit} - pos < ${least === 1 ? count : `${count} * ${least}`}`,
      "cutAmong",
      "pos",
      fields,
    );
  }
  // Only flat items are sure to be there. Others may claim the same input again at each level.
  const most =
    least >= 8 && !unit.once(recurs)(node.item) && outer.carrier !== "table" ? `${limit} - pos` : PRESIZED;
  const sink = makeSink(isFlat || Number(count) <= PRESIZED ? count : `Math.min(${count}, ${most})`);
  const context = {
    ...outer,
    view: isFlat && !(Number(count) <= 8) ? viewFor([node.item], outer, true) : outer.view,
  };
  const readItem = itemReader(node, context, sink);
  const index = body.name("index");
  body.block(`for (let ${index} = 0; ${index} < ${count}; ${index}++)`, () => {
    const start = body.constant("start", "pos");
    readItem(onward(context, { hasRoom: isFlat }), index);
    if (least === 0)
      body.add(
        `if (pos === ${start}) rt.countEmptyAt(r, pos${traceArgument(inItem(node, context, sink, index))});`,
      );
  });
  return sink;
}

function unnumbered(context: Reading): Reading {
  const { trace } = context;
  return {
    ...context,
    trace: trace && { name: `${trace.name}?.sealed(${trace.steps.join(", ")})`, steps: [] },
  };
}

function textOfRun({ carrier, input }: Reading, start: string, end: string): Value {
  return {
    code:
      carrier === "text" ? `${input}.slice(${start}, ${end})` : `rt.fromUnits(${input}, ${start}, ${end})`,
    type: STRING,
  };
}

function scanInto(run: Run, context: Reading, sink: Sink): void {
  const from = context.body.constant("from", "pos");
  scan(run, onward(context));
  sink.add(textOfRun(context, from, "pos"), "", from);
}

/** `manyTill` and `manyThrough`, whose items are required. */
function readUntil(node: Repeat, context: Reading, sink: Sink, run: Run | undefined): void {
  const { body, unit } = context;
  const readItem = itemReader(node, context, sink);
  const count = body.variable("count", "0");
  const mayStall = unit.program.facts.leastSize(node.item) === 0;
  const loop = (exit: () => string): void => {
    if (run) scanInto(run, context, sink);
    const mark = checkpoint(context, node);
    const { stop, until } = node;
    const isOffered = !!stop && !unit.program.facts.first(node.item).open && isSequential(context.carrier);
    if (stop) {
      const inside = announce(isOffered ? [stop, node.item] : [stop], onward(context), !isOffered);
      body.labelled("stop", (skip) => {
        read(stop, guarded(stop, { ...inside, exit: () => [skip()] }), false);
        body.add(exit());
      });
      mark.restore();
    }
    readItem(
      onward(context, { isNoted: isOffered }),
      count,
      () => stop && mayStall && body.when(`pos === ${mark.start}`, () => giveUp(onward(context))),
    );
    body.assign(count, "1", "+=");
    if (!until) return;
    body.when(printOperand(until.condition, "boolean", scopeOf(context)), () => [exit()]);
    if (mayStall) body.add(`if (pos === ${mark.start}) rt.countEmptyAt(r, pos${traceArgument(context)});`);
  };
  body.labelled("loop", loop, "for (;;)");
}

/** `context` behind a test of the next unit, so that the usual end of a loop costs one comparison. */
export function guarded(node: Node, context: Reading): Reading {
  const { starts, mayRefuseAnywhere } = openingOf(node, context.unit, !!context.trace);
  if (!starts || node.kind === "literal" || node.kind === "char") return context;
  if (isSubset(unitsOf(context.carrier), starts)) return context;
  const next = peek(context);
  context.body.when(
    all([not(testNext(context, next, starts)), mayRefuseAnywhere ? `!${context.trace?.name}` : "true"]),
    () => giveUp(context),
  );
  return { ...context, next: mayRefuseAnywhere ? next : narrowed(next, starts) };
}

/** Tells the trace what an item starts with, where the next unit decides whether it is tried. */
function offer(node: Node, context: Reading, start?: string): Reading {
  if (!isSequential(context.carrier)) return context;
  allow(context, labelsOf(node, context.unit), start);
  return { ...context, isNoted: true };
}

function readWhileMatching(node: Repeat, context: Reading, sink: Sink, run: Run | undefined): void {
  const { body, unit } = context;
  const { facts } = unit.program;
  const { separator } = node;
  const item = run?.others ?? node.item;
  const mayStall = facts.leastSize(node.item) + (separator ? facts.leastSize(separator) : 0) === 0;
  const first =
    node.min > 0 && isSequential(context.carrier) && !facts.first(node.item).open
      ? announce([node.item], context, false)
      : undefined;
  const start = body.constant("start", "pos");
  const count = body.variable("count", "0");
  const mark = checkpoint(context, node, "mark");
  const lastEnd = body.variable("lastEnd", "pos");
  const readItem = itemReader(node, context, sink, item);
  const loop = (exit: () => string): void => {
    const inside = onward(context, { exit: () => [exit()] });
    if (run) {
      scanInto(run, context, sink);
      mark.advance();
    }
    // After a separator an item is due, and has its place in the path.
    const isDue = !!separator && !node.trailing;
    const offered = neverFails(item, unit)
      ? inside
      : offer(node.item, isDue ? inItem(node, { ...inside, hasBegun: false }, sink, count) : inside, start);
    const stalled = separator ? `pos === ${lastEnd} && ${count} > 0` : `pos === ${mark.start}`;
    readItem(
      guarded(item, { ...inside, isNoted: !!offered.isNoted }),
      count,
      () => mayStall && body.when(stalled, () => [exit()]),
    );
    body.assign(count, "1", "+=");
    mark.advance();
    if (!separator) return;
    body.assign(lastEnd, "pos");
    read(separator, guarded(separator, offer(separator, { ...inside, hasBegun: false })), false);
    if (node.trailing) mark.advance();
  };
  body.labelled("loop", loop, "for (;;)");
  mark.restore();
  if (node.min > 0)
    body.when(separator ? `${count} === 0` : `pos === ${start}`, () => giveUp(onward(first ?? context)));
}

function readRun(node: Repeat, run: Run, context: Reading): Value {
  const { body, unit, next } = context;
  const labels = labelsOf(node.item, unit);
  const start = body.constant("start", "pos");
  scan(run, context);
  const isBegun = next && !next.mayEnd && isSubset(next.set, run.set);
  if (node.min > 0 && !isBegun) expectUnless(context, `pos === ${start}`, labels);
  allow(onward(context, node.min > 0 ? { hasBegun: true } : {}), labels, node.min > 0 ? undefined : start);
  const end = body.constant("end", "pos");
  return { ...textOfRun(context, start, end), ...(context.carrier === "text" && { slice: { start, end } }) };
}

export function readRepeat(node: Repeat, context: Reading, wanted: boolean, given?: Sink): Value {
  const { unit, offset } = context;
  const { facts } = unit.program;
  if (offset !== undefined) {
    const at = (index: number): Reading => ({
      ...onward(context, { hasRoom: true, offset: offset + index * facts.leastSize(node.item) }),
    });
    return listValue(
      Array.from({ length: constantNumber(node.count) ?? 0 }, (_, index) => read(node.item, at(index), true)),
    );
  }
  const makeSink = (length?: string): Sink => given ?? sinkFor(node, context, wanted, length);
  const run = isSequential(context.carrier) && !given && !node.until ? runOf(node, wanted, facts) : undefined;
  if (run && !run.others && !node.stop) return readRun(node, run, context);
  const sink = node.count ? readCounted(node, context, makeSink) : makeSink();
  if (!node.count) (node.stop || node.until ? readUntil : readWhileMatching)(node, context, sink, run);
  sink.close?.(onward(context));
  return sink.value;
}
