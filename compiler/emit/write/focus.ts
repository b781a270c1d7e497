import { spellingOf } from "../../analyse/round-trip/spelling.ts";
import { categoryOf } from "../../analyse/shapes.ts";
import { isSequential } from "../../core/facts.ts";
import type { Focus, Node } from "../../core/nodes.ts";
import { constantNumber, type Layout, layoutsIn, subexpressionsOf } from "../../core/traverse.ts";
import type { Expression } from "../../core/values.ts";
import { not, typed } from "../code.ts";
import { printExpression, printFocus, printOperand } from "../expressions.ts";
import { constantValue, expressionValue } from "../values.ts";
import { attempt, protestIf, refusal, scopeOf, type Writing } from "./context.ts";
import { declaredIn } from "./locals.ts";
import { write } from "./node.ts";
import { writeSymbols } from "./text.ts";
import type { Given } from "./values.ts";

/** So many zeros are still worth a constant. */
const SOME_ZEROS = 1 << 16;

/** The value of a focus. */
export interface Focused extends Given {
  /** Where it names raw data that holds itself: the test for whether this round has that data. */
  readonly covered?: string | undefined;
}

/** With a `name` it is kept for later, when a hole may have been filled and the bytes of a `raw` have moved. */
export function focused(focus: Expression, context: Writing, name?: string): Focused {
  const { body, unit, carrier } = context;
  const scope = scopeOf(context);
  const hint = name ?? "focus";
  const covers = subexpressionsOf(focus).filter((each) => unit.program.plan.covers.has(each));
  const raws = covers.map((each) => {
    const owner =
      each.kind === "apply"
        ? printExpression(each.args[0] as Expression, scope)
        : declaredIn(context).spans.get(each);
    return body.result("raw", `rt.guessRaw${carrier === "text" ? typed("<string>") : ""}(w, ${owner})`);
  });
  const part = (each: Expression): string | undefined =>
    covers.includes(each)
      ? `(${raws[covers.indexOf(each)]} ?? ${carrier === "text" ? '""' : "rt.NO_BYTES"})`
      : scope.part?.(each);
  const value = expressionValue(focus, (each) => {
    const zeros = each.kind === "apply" && each.callee === "zeros" ? constantNumber(each.args[0]) : undefined;
    if (zeros !== undefined && Number.isInteger(zeros) && zeros >= 0 && zeros <= SOME_ZEROS)
      return constantValue(new Uint8Array(zeros));
    const mayHoldRaw =
      name !== undefined && carrier === "bytes" && !/^(number|bigint|boolean)$/.test(each.type.kind);
    const layout = (one: Layout): string =>
      `${scope.layout(one)}${mayHoldRaw && one.measure === "raw" ? ".slice()" : ""}`;
    const code = printFocus(each, { ...scope, part, layout });
    const isWorkedOut =
      /^(binary|layout|apply)$/.test(each.kind) &&
      !(
        each.kind === "apply" &&
        !/^(length|floor|round|min|max|sum|crc.*|adler32|internetChecksum|mod)$/.test(`${each.callee}`)
      );
    return isWorkedOut && each.type.kind === "number"
      ? { code: body.constant(hint, code), is: "number" }
      : { code: body.constant(hint, code, "unknown") };
  });
  return { ...value, covered: raws.map((raw) => `${raw} !== undefined`).join(" && ") || undefined };
}

/** A focus that covers itself is zeros until the data around it is final. */
export function unlessCovered(node: Node, { covered }: Focused, context: Writing, emit: () => void): void {
  const size = context.unit.program.facts.leastSize(node);
  const zeros = isSequential(context.carrier)
    ? [`pos = rt.putZeros(w, pos, ${size});`]
    : [`rt.putBits(w, pos, ${size}, ${context.carrier === "msb"}, 0);`, `pos += ${size};`];
  context.body.branches([
    [covered ?? "true", emit],
    ["true", () => context.body.add(...zeros)],
  ]);
}

/** Emits the writing of a value that is not the caller's: what is wrong with it is wrong with the whole. */
export function writeDerived(context: Writing, isSimple: boolean, emit: (context: Writing) => void): void {
  if (isSimple) emit(context);
  else attempt(context, emit, () => context.body.add(...refusal(context, "wholly")));
}

/** Where a codec has numbers and bigints, as a size of several widths does, a local is a number if that will do. */
export function writeLocal(node: Node, value: Given, context: Writing): void {
  const { body, unit } = context;
  const kinds = unit.program.shapes.atomsOf(node.type).map(categoryOf);
  if (!kinds.includes("number") || !kinds.includes("bigint")) {
    write(node, value, context);
    return;
  }
  const start = body.constant("start", "pos");
  const converted = (name: string): Given => ({
    code: body.constant("whole", `rt.${name}(${value.code})`, "unknown"),
  });
  attempt(
    context,
    (own) => write(node, converted("toSafeNumber"), own),
    () => {
      body.add(`pos = ${start};`);
      write(node, converted("toBigInt"), context);
    },
  );
}

/** The message of `checkWritten`, whose focus is a condition that must give `true`. */
function requirementOf({ body, value }: Focus): string | undefined {
  if (body.kind !== "via" || body.bijection.kind !== "builtin" || body.bijection.name !== "required")
    return undefined;
  const [message] = body.bijection.args;
  const isCondition =
    value.type.kind === "boolean" && !layoutsIn(value).some(({ measure }) => measure === "raw");
  return isCondition && message?.kind === "constant" ? `${message.value}` : undefined;
}

export function writeFocus(node: Focus, context: Writing): void {
  const spelling = spellingOf(node);
  const message = requirementOf(node);
  if (message !== undefined)
    protestIf(context, not(printOperand(node.value, "boolean", scopeOf(context))), message);
  else if (spelling) writeSymbols(spelling.symbols, printExpression(node.value, scopeOf(context)), context);
  else {
    const value = focused(node.value, context);
    writeDerived(context, !value.items && !value.fields, (derived) =>
      unlessCovered(node, value, derived, () => write(node.body, value, derived)),
    );
  }
}
