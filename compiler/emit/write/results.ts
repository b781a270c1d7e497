import { categoryOf } from "../../analyse/shapes.ts";
import type { Block } from "../../core/nodes.ts";
import { isSpace } from "../../core/solving/parts.ts";
import type { Expression } from "../../core/values.ts";
import { all, any, not } from "../code.ts";
import { printExpression } from "../expressions.ts";
import { leewayCode } from "../leeway.ts";
import { refusal, scopeOf, type Writing } from "./context.ts";
import { give, givingCall } from "./locals.ts";
import { fieldOf, type Given } from "./values.ts";

/** Holds `value` to what a block computes, after giving it to the part of a local that the block stands for. */
export function expectResult(node: Block, result: Expression, value: Given, context: Writing): void {
  const { body, unit } = context;
  const { plan, grammar } = unit.program;
  const part = plan.solutions.get(node)?.part;
  const call = part && givingCall(part, value.code, context);
  if (part && !call) give(part, value.code, context);
  if ((part && !call) || plan.ahead.has(node) || plan.unchecked.has(node)) return;
  const code = call || printExpression(result, scopeOf(context));
  const isPrimitive = unit.program.shapes
    .atomsOf(node.type)
    .every((atom) => /^(string|number|bigint|boolean|null|undefined)$/.test(categoryOf(atom)));
  const computed = body.constant("computed", code, isPrimitive ? undefined : "unknown");
  if (isSpace(node.type, grammar.types)) {
    body.add(`rt.sameSpace(w, ${value.code}, ${computed});`);
    return;
  }
  const leeway = leewayCode(unit, node);
  const isEqual = `rt.equal(${value.code}, ${computed}${leeway ? `, ${leeway}` : ""})`;
  // Most values are the very same, also field by field in a record that is only built here.
  const fields =
    result.kind === "record" && value.fields?.size === result.fields.length ? result.fields : undefined;
  const isSame = fields?.every(([name]) => value.fields?.has(name))
    ? all(
        fields.map(
          ([name, field]) =>
            `Object.is(${fieldOf(value, name).code}, ${printExpression(field, scopeOf(context))})`,
        ),
      )
    : `Object.is(${value.code}, ${computed})`;
  const test =
    isPrimitive && !leeway
      ? isSame
      : value.items || (value.fields && !fields)
        ? isEqual
        : any([isSame, isEqual]);
  body.when(not(test), () => refusal(context, "misread", value.code, computed));
}
