// Where generated code keeps a local while its uses solve it. A number is one variable, a record one for
// each part, and whatever has indices or may stay absent is an `rt.Parts`.

import { categoryOf } from "../../analyse/shapes.ts";
import type { Node } from "../../core/nodes.ts";
import { isSpaceLength } from "../../core/solving/knowledge.ts";
import { LENGTH, type Part, partOf } from "../../core/solving/parts.ts";
import type { Solution } from "../../core/solving/uses.ts";
import { descendantsOf } from "../../core/traverse.ts";
import type { Expression, Variable } from "../../core/values.ts";
import type { Body } from "../body.ts";
import { printConstant } from "../code.ts";
import { printExpression } from "../expressions.ts";
import { scopeOf, type Writing } from "./context.ts";
import { shiftOf } from "./sites.ts";
import { countValue, type Given } from "./values.ts";

export interface Slot {
  value: Given;
  /** One use gives it, whatever the value, before anything looks at it. */
  readonly isOnce: boolean;
  /** That use is an item of the same block, and declares the variable. */
  readonly isDeclaredThere?: boolean;
}

/** What the code of one function has declared for its blocks. */
interface Declared {
  readonly slots: Map<Variable, Map<string, Slot>>;
  /** The names of `rt.Parts`. */
  readonly built: Map<Variable, string>;
  /** The bytes of each `at` that is measured. */
  readonly targets: Map<Variable, string>;
  /** For a `raw` that holds the focus which names it: where that focus waits. */
  readonly spans: Map<Expression, string>;
}

const declared = new WeakMap<Body, Declared>();

export function declaredIn({ body }: Pick<Writing, "body">): Declared {
  const own = declared.get(body) ?? {
    slots: new Map(),
    built: new Map(),
    targets: new Map(),
    spans: new Map(),
  };
  declared.set(body, own);
  return own;
}

const slotOf = ({ root, keys }: Part, context: Writing): Slot | undefined =>
  declaredIn(context).slots.get(root)?.get(keys.join(""));

/** Whether a part is a bigint and never a number. */
export function isBigPart({ type }: Part, { unit }: Pick<Writing, "unit">): boolean {
  const categories = unit.program.shapes.atomsOf(type).map(categoryOf);
  return categories.includes("bigint") && !categories.includes("number");
}

/** What is known of the value that a count, size or offset gives. */
export function kindOf(solution: Solution, context: Writing): Omit<Given, "code"> {
  if (isBigPart(solution.part, context)) return { is: "bigint" };
  const { range: [least, most] = [0, 0] } = countValue("");
  const shift = shiftOf(solution);
  return shift === undefined ? { is: "number" } : { is: "number", range: [least - shift, most - shift] };
}

/** The code of `expression`, if it is a part that has a variable of its own, or the length of a space. */
export function printPart(expression: Expression, context: Writing): string | undefined {
  const part = expression.kind === "variable" ? undefined : partOf(expression);
  if (!part) return undefined;
  if (expression.kind === "apply" && isSpaceLength(part, context.unit.program.grammar.types))
    return `rt.lengthOf(w, pos, ${printExpression(expression.args[0] as Expression, scopeOf(context))})`;
  return slotOf(part, context)?.value.code;
}

/** The code of a part that may have no value yet. */
export function currentValue(part: Part, context: Writing): string {
  const { root, holder } = part;
  const whole = context.variables.get(root) ?? "undefined";
  const slot = slotOf(part, context);
  return slot ? slot.value.code : holder ? `rt.partSoFar(${whole}, ${printPath(part, context)})` : whole;
}

export const isUnsolved = (part: Part, context: Writing): string =>
  slotOf(part, context)?.isOnce ? "true" : `${currentValue(part, context)} === undefined`;

export const isSolvedOnce = (part: Part, context: Writing): boolean => !!slotOf(part, context)?.isOnce;

function printPath({ steps }: Part, context: Writing): string {
  const printed = steps.map((step) =>
    step === LENGTH
      ? "null"
      : typeof step === "object"
        ? printExpression(step, scopeOf(context))
        : printConstant(step),
  );
  return `[${printed.join(", ")}]`;
}

/** The call that gives a part the value `code` unless it has one, if it is kept at run time. It gives the one that stands. */
export function givingCall(part: Part, code: string, context: Writing): string | undefined {
  if (part.holder && isSpaceLength(part, context.unit.program.grammar.types))
    return `rt.lengthOf(w, pos, ${currentValue(part.holder, context)}, ${code})`;
  const built = declaredIn(context).built.get(part.root);
  return built && `${built}.give(${printPath(part, context)}, ${code})`;
}

/** Gives a part the value `code`, unless it has one. */
export function give(part: Part, code: string, context: Writing): void {
  const call = givingCall(part, code, context);
  const slot = slotOf(part, context);
  if (call) context.body.add(`${call};`);
  else if (slot?.isDeclaredThere) context.body.define(slot.value.code, code);
  else context.body.assign(slot?.value.code ?? currentValue(part, context), code, slot?.isOnce ? "=" : "??=");
}

/** What writing `node` may change of the locals around it, as things that can be read and assigned. */
export function solvedOutside(node: Node, context: Writing): string[] {
  const { plan, grammar } = context.unit.program;
  const nodes = descendantsOf(node);
  const own = new Set(
    nodes.flatMap((each) => (each.kind === "block" ? each.items.map((item) => item.variable) : [])),
  );
  const parts = nodes
    .flatMap((each) => plan.solutions.get(each) ?? [])
    .flatMap(({ part, base }) => (base ? [part, base.part] : [part]))
    .filter(
      (part) => !own.has(part.root) && !isSpaceLength(part, grammar.types) && !isSolvedOnce(part, context),
    );
  const { built } = declaredIn(context);
  return [
    ...new Set(
      parts.map((part) =>
        built.has(part.root) ? `${built.get(part.root)}.progress` : currentValue(part, context),
      ),
    ),
  ];
}
