import { FAIL } from "../../../runtime/read/reader.ts";
import type { Node } from "../../core/nodes.ts";
import { variablesIn } from "../../core/traverse.ts";
import type { Expression } from "../../core/values.ts";
import { type Drawing, valueFor } from "./context.ts";

/** A condition on a list, such as on its last item, often holds for a start of that list, which then stands for it. */
export function drawCheck(condition: Expression, drawing: Drawing): undefined | typeof FAIL {
  const { values } = drawing;
  if (valueFor(condition, drawing)) return undefined;
  for (const variable of new Set(variablesIn(condition))) {
    const list = values.get(variable);
    if (!Array.isArray(list)) continue;
    for (let length = 1; length < Math.min(list.length, 50); length++) {
      values.set(variable, list.slice(0, length));
      if (valueFor(condition, drawing)) return undefined;
    }
    values.set(variable, list);
  }
  return FAIL;
}

/** The condition of a `check`, or of `checkWritten`. */
export function conditionOf(node: Node): Expression | undefined {
  if (node.kind === "check") return node.condition;
  const bijection = node.kind === "focus" && node.body.kind === "via" ? node.body.bijection : undefined;
  return node.kind === "focus" && bijection?.kind === "builtin" && bijection.name === "required"
    ? node.value
    : undefined;
}

/** Whether `node` is `not(end)`, so that what follows it must not be empty. */
export function asksForMore(node: Node | undefined): boolean {
  return node?.kind === "look" && !node.wanted && node.body?.kind === "look" && !node.body.body;
}
