// How generated code gives up, and what it tells a trace on the way.
import type { Node } from "../../core/nodes.ts";
import type { Type } from "../../core/types.ts";
import { constantCase, filledList, stringLiteral } from "../code.ts";
import { here, type Reading, type Tracing } from "./context.ts";
import { hasPaths } from "./paths.ts";

/** The trace of the present part, as an expression. One for `node` keeps that from adding steps if it must not. */
export function traceOf({ trace, unit }: Reading, node?: Node): string | undefined {
  if (!trace) return undefined;
  const isSealed = trace.isSealed && node && unit.once(hasPaths)(node);
  if (!isSealed && trace.steps.length === 0) return trace.name;
  return `${trace.name}?.${isSealed ? "sealed" : "to"}(${trace.steps.join(", ")})`;
}

/** The same as the last argument of a call. */
export function traceArgument(context: Reading, node?: Node): string {
  const trace = traceOf(context, node);
  return trace ? `, ${trace}` : "";
}

/** What changes in `context` for the part of its value that `steps` lead to. */
export function within({ trace }: Reading, steps: readonly string[]): Partial<Reading> {
  if (!trace || trace.isSealed || steps.length === 0) return {};
  return { trace: { ...trace, steps: [...trace.steps, ...steps] }, hasBegun: false };
}

export const sealed = (context: Reading): Reading => ({
  ...context,
  trace: context.trace && { ...context.trace, isSealed: true },
});

/** A trace that `helper` makes from the present one. */
export function derived(context: Reading, helper: string, args: string): Tracing | undefined {
  const { trace, body } = context;
  if (!trace) return undefined;
  const name = body.constant(
    "trace",
    `${trace.name} && rt.${helper}(${traceOf(context)?.replace("?.", ".")}, ${args})`,
  );
  return { ...trace, name, steps: [] };
}

/** Calls `helper` with the trace, if there is one. */
export function tell({ trace, body }: Reading, helper: string, ...args: string[]): void {
  if (trace) body.add(`if (${trace.name}) rt.${helper}(${[trace.name, ...args].join(", ")});`);
}

/** A longer list of labels becomes a constant. */
const SHORT_LABELS = 32;

export function printLabels({ unit, owner }: Reading, labels: readonly string[]): string {
  const code =
    labels.length === 1 ? stringLiteral(labels[0] as string) : `[${labels.map(stringLiteral).join(", ")}]`;
  if (labels.length === 1 || code.length <= SHORT_LABELS) return code;
  return unit.constant(`EXPECTED_IN_${constantCase(owner)}`, filledList(labels.map(stringLiteral)));
}

function noting({ trace }: Reading, method: string, ...args: string[]): string[] {
  return trace
    ? [`${trace.name}?.${method}(${[...args, ...(method === "allow" ? [] : trace.steps)].join(", ")});`]
    : [];
}

/** Says that one of `labels` must stand here. */
export function expect(context: Reading, labels: readonly string[]): void {
  if (!context.isNoted && labels.length > 0)
    context.body.add(...noting(context, "expect", here(context), printLabels(context, labels)));
}

/** Says that one of `labels` may stand here, in a part that began at `start` if that is given. */
export function allow(context: Reading, labels: readonly string[], start?: string): void {
  const { body, isHushed, hasBegun, unit } = context;
  if (context.isNoted || !context.trace) return;
  if (isHushed || labels.length === 0) {
    // A stream must still learn that the end of the input had a say.
    if (!unit.without.has("streams")) body.add(...noting(context, "allow", "pos"));
    return;
  }
  const printed = printLabels(context, labels);
  if (start && (!hasBegun || !context.trace.isSealed))
    body.add(...noting(context, "after", start, "pos", printed));
  else body.add(...noting(context, hasBegun ? "extend" : "allow", "pos", printed));
}

/** Gives up here, where the trace has heard all that there is to say. */
export function giveUp(context: Reading): string[] {
  const { exit } = context;
  if (typeof exit === "function") return exit();
  return [
    exit === "read" ? `return rt.fail(r, ${here(context)});` : `return rt.retreat(r, ${here(context)}, -1);`,
  ];
}

/** Gives up after a call that has failed. */
export function passOn({ exit }: Reading): string[] {
  return typeof exit === "function" ? exit() : [exit === "read" ? "return rt.FAIL;" : "return -1;"];
}

/** Gives up through one of the runtime's failures, which takes `args` between the reader and the trace. */
export function failWith(context: Reading, helper: string, ...args: string[]): string[] {
  const call = `rt.${helper}(r, ${args.join(", ")}${traceArgument(context)});`;
  return context.exit === "read" ? [`return ${call}`] : [call, ...passOn(context)];
}

export function failIf(context: Reading, test: string, helper: string, ...args: string[]): void {
  context.body.when(test, () => failWith(context, helper, ...args));
}

/** Fails for want of `label` if `test` holds. */
export function expectUnless(
  context: Reading,
  test: string,
  label: string | readonly string[],
  comment?: string,
): void {
  const { body, exit } = context;
  const isSilent = context.isNoted || !context.trace;
  const statements = (): string[] => {
    if (isSilent) return giveUp(context);
    const args = [here(context), printLabels(context, [label].flat())];
    if (typeof exit === "function") return [...noting(context, "expect", ...args), ...exit()];
    return [
      `return rt.${exit === "read" ? "expected" : "missed"}(r, ${args.join(", ")}${traceArgument(context)});`,
    ];
  };
  body.when(test, statements, isSilent ? comment : undefined);
}

/** Fails unless there is room for `size`, which `label` names. */
export function requireRoom(context: Reading, size: string, label: string): void {
  if (context.hasRoom || size === "0") return;
  const test = size === "1" ? `pos >= ${context.limit}` : `${context.limit} - pos < ${size}`;
  if (size === "1") expectUnless(context, test, label);
  else failIf(context, test, "cutShort", "pos", ...(context.trace ? [stringLiteral(label)] : []));
}

/** The test for whether a call has failed. `polish` turns it into one of `typeof`, unless a value may be a symbol too. */
export function hasFailed(code: string, type: Type, { unit }: Reading): string {
  const atoms = unit.program.shapes.atomsOf(type);
  if (atoms.some(({ kind }) => kind === "unknown")) return `rt.FAIL === ${code}`;
  return atoms.some(({ kind }) => kind === "imported")
    ? `${code} === rt.FAIL && rt.FAIL === ${code}`
    : `${code} === rt.FAIL`;
}
