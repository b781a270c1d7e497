import { isSequential } from "../../core/facts.ts";
import type { Chain, Repeat } from "../../core/nodes.ts";
import { not } from "../code.ts";
import { printExpression } from "../expressions.ts";
import { recurs } from "../node-facts.ts";
import { held, type Value } from "../values.ts";
import { narrowed, peek, startsOf, testNext } from "./choice.ts";
import { checkpoint, failIf, onward, type Reading, requireRoom, scopeOf } from "./context.ts";
import { read } from "./node.ts";
import { readCount } from "./primitives.ts";
import { type Run, runOf, scan } from "./runs.ts";
import { type Sink, sinkFor } from "./sinks.ts";

/** Declares the state that items see, and gives the emitter of one item. */
function itemReader(
  node: Repeat,
  outer: Reading,
  sink: Sink,
): (context: Reading, index: string, onRead?: () => void) => void {
  const { body, variables } = outer;
  const state =
    node.state && body.variable("state", printExpression(node.state.initial, scopeOf(outer)), "unknown");
  return (context, index, onRead) => {
    if (node.state && state)
      variables.set(node.state.variable, body.constant(node.state.variable.name, state, "unknown"));
    let item = read(node.item, { ...context, hint: "item" }, sink.keepsItems || !!state);
    onRead?.();
    if (node.state && state) {
      item = held(body, item, "item");
      variables.set(node.state.previous, item.code);
      body.assign(state, printExpression(node.state.next, scopeOf(context)));
    }
    sink.add(item, index);
  };
}

/** So many items get their room ahead on the word of a count alone. */
const PRESIZED = 256;

function readCounted(node: Repeat, context: Reading, makeSink: (length?: string) => Sink): Sink {
  const { body, unit } = context;
  const { facts } = unit.program;
  const count = readCount(node.count as NonNullable<Repeat["count"]>, context, "count");
  const least = facts.leastSize(node.item);
  const isFlat = facts.isFlat(node.item) && least > 0;
  if (least > 0) requireRoom(context, least === 1 ? count : `${count} * ${least}`);
  // Only flat items are sure to be there. Others may claim the same input again at each level.
  const sink = makeSink(
    isFlat || (least >= 8 && !unit.once(recurs)(node.item)) ? count : `Math.min(${count}, ${PRESIZED})`,
  );
  const readItem = itemReader(node, context, sink);
  const index = body.name("index");
  body.block(`for (let ${index} = 0; ${index} < ${count}; ${index}++)`, () => {
    const start = body.constant("start", "pos");
    readItem(onward(context, { hasRoom: isFlat }), index);
    if (least === 0) body.add(`if (pos === ${start}) rt.countEmptyAt(r, pos);`);
  });
  return sink;
}

function textOfRun({ carrier, input }: Reading, start: string, end: string): string {
  return carrier === "text" ? `${input}.slice(${start}, ${end})` : `rt.fromUnits(${input}, ${start}, ${end})`;
}

function scanInto(run: Run, context: Reading, sink: Sink): void {
  const from = context.body.constant("from", "pos");
  scan(run, context);
  sink.add({ code: textOfRun(context, from, "pos") }, "");
}

function readUntil(node: Repeat, context: Reading, sink: Sink, run: Run | undefined): void {
  const { body, unit } = context;
  const readItem = itemReader(node, context, sink);
  const loop = (exit: () => string): void => {
    if (run) scanInto(run, context, sink);
    const mark = checkpoint(context, node);
    body.labelled("stop", (giveUp) => {
      if (node.stop) read(node.stop, onward(context, { fail: () => [giveUp()] }), false);
      body.add(exit());
    });
    mark.restore();
    readItem(
      onward(context),
      "",
      () => unit.program.facts.leastSize(node.item) === 0 && failIf(context, `pos === ${mark.start}`),
    );
  };
  body.labelled("loop", loop, "for (;;)");
}

/** `context` behind a test of the next unit, so that the usual end of a loop costs one comparison. */
function guarded(node: Repeat["item"], context: Reading): Reading {
  const starts = startsOf(node, context);
  if (!starts || (node.kind !== "call" && node.kind !== "choice" && node.kind !== "via")) return context;
  const next = peek(context);
  failIf(context, not(testNext(context, next, starts)));
  return { ...context, next: narrowed(next, starts) };
}

function readWhileMatching(node: Repeat, context: Reading, sink: Sink, run: Run | undefined): void {
  const { body, unit } = context;
  const { separator } = node;
  const mayStall =
    unit.program.facts.leastSize(node.item) + (separator ? unit.program.facts.leastSize(separator) : 0) === 0;
  const start = body.constant("start", "pos");
  const count = body.variable("count", "0");
  const mark = checkpoint(context, node, "mark");
  const lastEnd = body.variable("lastEnd", "pos");
  const readItem = itemReader(run?.others ? { ...node, item: run.others } : node, context, sink);
  const loop = (exit: () => string): void => {
    const inside = onward(context, { fail: () => [exit()] });
    if (run) {
      scanInto(run, context, sink);
      mark.advance();
    }
    const stalled = separator ? `pos === ${lastEnd} && ${count} > 0` : `pos === ${mark.start}`;
    readItem(guarded(run?.others ?? node.item, inside), count, () => mayStall && failIf(inside, stalled));
    body.assign(count, "1", "+=");
    mark.advance();
    if (!separator) return;
    body.assign(lastEnd, "pos");
    read(separator, inside, false);
    if (node.trailing) mark.advance();
  };
  body.labelled("loop", loop, "for (;;)");
  mark.restore();
  if (node.min > 0) failIf(context, separator ? `${count} === 0` : `pos === ${start}`);
}

export function readRepeat(node: Repeat, context: Reading, wanted: boolean, given?: Sink): Value {
  const { body, unit } = context;
  const makeSink = (length?: string): Sink => given ?? sinkFor(node, context, wanted, length);
  const run = isSequential(context.carrier) && !given ? runOf(node, wanted, unit.program.facts) : undefined;
  if (run && !run.others && !node.stop) {
    const start = body.constant("start", "pos");
    scan(run, context);
    if (node.min > 0) failIf(context, `pos === ${start}`);
    const end = body.constant("end", "pos");
    return {
      code: textOfRun(context, start, end),
      ...(context.carrier === "text" && { slice: { start, end } }),
    };
  }
  const sink = node.count ? readCounted(node, context, makeSink) : makeSink();
  if (!node.count) (node.stop ? readUntil : readWhileMatching)(node, context, sink, run);
  sink.close?.();
  return sink.value;
}

export function readChain(node: Chain, context: Reading, wanted: boolean): Value {
  const { body, unit } = context;
  const hasOp = node.operator.type.kind !== "unit";
  const mayStall =
    unit.program.facts.leastSize(node.operand) + unit.program.facts.leastSize(node.operator) === 0;
  const isLeft = node.side === "left";
  const tree = body.variable(context.hint);
  const parts = wanted && !isLeft ? body.constant("parts", "[]", "unknown[]") : undefined;
  const op = body.variable("op");
  const count = body.variable("count", "0");
  const mark = checkpoint(context, node, "mark");
  const loop = (exit: () => string): void => {
    const inside = onward(context, { fail: () => [exit()], hint: "operand" });
    const { code } = held(body, read(node.operand, inside, wanted), "operand");
    if (mayStall) failIf(inside, `pos === ${mark.start} && ${count} > 0`);
    if (parts) body.add(`if (${count} > 0) ${parts}.push(${op});`, `${parts}.push(${code});`);
    else
      body.assign(
        tree,
        `${count} === 0 ? ${code} : { left: ${tree}, ${hasOp ? `op: ${op}, ` : ""}right: ${code} }`,
      );
    body.assign(count, "1", "+=");
    mark.advance();
    body.assign(op, read(node.operator, { ...inside, hint: "operator" }, wanted).code);
  };
  body.labelled("loop", loop, "for (;;)");
  mark.restore();
  failIf(context, `${count} === 0`);
  return { code: parts ? body.constant(context.hint, `rt.foldChain(${parts}, "right", ${hasOp})`) : tree };
}
