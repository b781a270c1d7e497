import { spellingOf } from "../../analyse/round-trip/spelling.ts";
import { categoryOf } from "../../analyse/shapes.ts";
import type { Focus, Node } from "../../core/nodes.ts";
import { constantNumber } from "../../core/traverse.ts";
import type { Expression } from "../../core/values.ts";
import { printExpression, printFocus } from "../expressions.ts";
import { constantValue, expressionValue, type Value } from "../values.ts";
import { attempt, passOn, scopeOf, type Writing } from "./context.ts";
import { write } from "./node.ts";
import { writeSymbols } from "./text.ts";

/** So many zeros are still worth a constant. */
const SOME_ZEROS = 1 << 16;

export function focusValue(focus: Expression, context: Writing): Value {
  return expressionValue(focus, (part) => {
    const zeros = part.kind === "apply" && part.callee === "zeros" ? constantNumber(part.args[0]) : undefined;
    if (zeros !== undefined && Number.isInteger(zeros) && zeros >= 0 && zeros <= SOME_ZEROS)
      return constantValue(new Uint8Array(zeros));
    return { code: context.body.constant("focus", printFocus(part, scopeOf(context)), "unknown") };
  });
}

/** Emits the writing of a value that is not the caller's: what is wrong with it is wrong with the whole. */
export function writeDerived(context: Writing, isSimple: boolean, emit: (context: Writing) => void): void {
  if (isSimple) emit(context);
  else attempt(context, emit, () => context.body.add("rt.relocated(w, () => []);", ...passOn(context)));
}

/** Where a codec has numbers and bigints, as a size of several widths does, a local is a number if that will do. */
export function writeLocal(node: Node, value: Value, context: Writing): void {
  const { body, unit } = context;
  const kinds = unit.program.shapes.atomsOf(node.type).map(categoryOf);
  if (!kinds.includes("number") || !kinds.includes("bigint")) {
    write(node, value, context);
    return;
  }
  const start = body.constant("start", "pos");
  const converted = (name: string): Value => ({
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

export function writeFocus(node: Focus, context: Writing): void {
  const spelling = spellingOf(node);
  if (spelling) writeSymbols(spelling.symbols, printExpression(node.value, scopeOf(context)), context);
  else {
    const value = focusValue(node.value, context);
    writeDerived(context, !value.items && !value.fields, (derived) => write(node.body, value, derived));
  }
}
