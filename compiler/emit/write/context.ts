import { categoryOf } from "../../analyse/shapes.ts";
import type { Carrier, Node } from "../../core/nodes.ts";
import type { Step } from "../../core/traverse.ts";
import type { Variable } from "../../core/values.ts";
import type { Body } from "../body.ts";
import { not, printConstant, quote } from "../code.ts";
import type { Place } from "../places.ts";
import type { Unit } from "../unit.ts";
import { forgotten, type Given, held, isKind } from "./values.ts";

/** What a node's code needs to know of the code around it. The writer is `w`, the position `pos`. */
export interface Writing {
  readonly unit: Unit;
  readonly body: Body;
  readonly carrier: Carrier;
  /** The way to the node's value from that of the enclosing function or attempt, as code. */
  readonly path: readonly string[];
  /** The statements that give up. `refusal` is a call that records why; empty where that is done; absent if quiet. */
  readonly fail: (refusal?: string) => string[];
  readonly variables: Map<Variable, string>;
  /** Here `input` names the writer, and `offset` the start of its window. */
  readonly places: Map<Variable, Place>;
  /** The node is flat, and the buffer is known to hold it. */
  readonly hasRoom?: boolean;
  /** A later alternative will say what is wrong with the value itself, so this one need not. */
  readonly quiet?: boolean;
  /** Giving up takes several lines here, so that a large node is shorter as a function of its own. */
  readonly isTrial?: boolean;
  /** The rule that is being written, after which its parts are named. */
  readonly owner?: string | undefined;
  /** Lets a stream emit a node in its own way. It tells whether it did. */
  readonly instead?: ((node: Node, value: Given, context: Writing) => boolean) | undefined;
}

export const inside = (context: Writing, ...steps: string[]): Writing => ({
  ...context,
  path: [...context.path, ...steps],
});

export const stepsOf = (steps: readonly Step[]): string[] => steps.map(printConstant);

export { scopeOf } from "./scope.ts";

/** The statements that give up with the runtime's function `kind`, which takes the path last. */
export function refusal(context: Writing, kind: string, ...args: string[]): string[] {
  const { path, quiet } = context;
  if (path.length === 0 && kind === "within") return context.fail("");
  if (path.length === 0 && quiet) return context.fail();
  return context.fail(
    `rt.${kind}(${["w", ...args, ...(path.length > 0 ? [`[${path.join(", ")}]`] : [])].join(", ")})`,
  );
}

/** The statements that pass on a refusal that is recorded already. */
export const passOn = (context: Writing): string[] => refusal(context, "within");

/** `value` is of the wrong kind unless `test` holds. */
export function expectThat(context: Writing, test: string, value: Given, expected: string): void {
  context.body.when(not(test), () => refusal(context, "mismatch", value.code, quote(expected)));
}

export function refuseIf(context: Writing, test: string, value: Given, predicate: string): void {
  context.body.when(test, () => refusal(context, "refuse", value.code, quote(predicate)));
}

export function protestIf(context: Writing, test: string, message: string): void {
  context.body.when(test, () => refusal(context, "protest", quote(message)));
}

const KINDS = {
  string: "a string",
  number: "a number",
  bigint: "a bigint",
  boolean: "a boolean",
  array: "a list",
  Uint8Array: "a Uint8Array",
};

/** `given` under a name, once it has passed `test`. */
export function passing(
  context: Writing,
  given: Given,
  hint: string,
  test: (value: Given) => string,
  expected: string,
): Given {
  const value = (test(given) === "false" ? forgotten : held)(context.body, given, hint);
  expectThat(context, test(value), value, expected);
  return value;
}

/** `given` under a name, and known to be of that kind. */
export function expectKind(context: Writing, given: Given, kind: keyof typeof KINDS, hint = "value"): Given {
  const value = passing(context, given, hint, (each) => isKind(each, kind), KINDS[kind]);
  if (value.items) return { code: context.body.constant(hint, value.code, "unknown[]"), is: kind };
  return { ...value, is: kind, atoms: value.atoms?.filter((atom) => categoryOf(atom) === kind) };
}

export function reserve({ body, hasRoom }: Writing, size: string): void {
  if (!hasRoom && size !== "0") body.add(`rt.reserve(w, pos + ${size});`);
}

/** Moves on past `call`, which works as an `rt.Write` does. */
export function writeThrough(context: Writing, call: string): void {
  context.body.add(`pos = ${call};`);
  context.body.when("pos < 0", () => passOn(context));
}

/** A context with a path of its own, which gives up by `giveUp`. */
export const trial = (context: Writing, giveUp: (isRecorded: boolean) => string): Writing => ({
  ...context,
  path: [],
  quiet: false,
  isTrial: true,
  fail: (call) => [...(call ? [`${call};`] : []), giveUp(call !== undefined)],
});

/** Emits `emit` with a path of its own. If that gives up, `recover` runs, and must leave. */
export function attempt(context: Writing, emit: (context: Writing) => void, recover: () => void): void {
  const { body } = context;
  body.labelled("written", (done) => {
    const mayFail = body.labelled("refused", (giveUp) => {
      emit(trial(context, giveUp));
      body.add(done());
    });
    if (mayFail) recover();
  });
}
