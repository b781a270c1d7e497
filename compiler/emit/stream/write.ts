import type { StreamPlan } from "../../analyse/stream/plan.ts";
import type { Rule } from "../../core/grammar.ts";
import type { Node, Repeat } from "../../core/nodes.ts";
import { Body } from "../body.ts";
import { objectLiteral } from "../code.ts";
import { printExpression } from "../expressions.ts";
import { declareFunction } from "../read/functions.ts";
import type { Unit } from "../unit.ts";
import { NOTHING, type Value } from "../values.ts";
import { scopeOf, type Writing } from "../write/context.ts";
import { closure, PARAMETERS, writingIn } from "../write/functions.ts";
import { write, writeGuarded } from "../write/node.ts";
import { asItems } from "../write/repeat.ts";
import { agree } from "../write/sites.ts";

/** In place of the items, this hands `slot` the functions that write them, which see the header. */
function openList(list: Repeat, given: Value, context: Writing, plan: StreamPlan): void {
  const { body, unit, variables } = context;
  const { state, separator, stop } = list;
  const { value, count } = asItems(list, given, context);
  if (list.count && unit.program.plan.solutions.has(list)) agree(list, list.count, count, "items", context);
  if (state) body.add(`slot.state = ${printExpression(state.initial, scopeOf(context))};`);
  const item = closure(list.item, context, (inner, part) => {
    if (state) variables.set(state.variable, body.constant(state.variable.name, "slot.state", "unknown"));
    write(list.item, part, inner);
    if (!state) return;
    variables.set(state.previous, part.code);
    body.add(`slot.state = ${printExpression(state.next, scopeOf(inner))};`);
  });
  const unitWriter = (node: Node | undefined): string | undefined =>
    node && closure(node, context, (inner) => write(node, NOTHING, inner));
  const fields = Object.entries({
    item,
    separator: unitWriter(separator),
    stop: unitWriter(stop),
    min: list.min > 0 && "1",
    count: list.count && `() => ${printExpression(list.count, scopeOf(context))}`,
    needsCount: plan.counted.has(list) && "true",
  }).filter((field): field is [string, string] => !!field[1]);
  body.add(`slot.open(w, pos, ${value.code}, ${objectLiteral(fields)});`);
}

/** The function that writes all of a rule but its items: the head and, once `slot` is closing, the tail. */
export function frameWriter(unit: Unit, plan: StreamPlan, rule: Rule, hint: string): string {
  const tail = new Set(
    [...plan.holders].flatMap(([block, index]) => block.items.slice(index + 1).map(({ node }) => node)),
  );
  const instead = (node: Node, value: Value, context: Writing): boolean => {
    const { body } = context;
    if (tail.has(node))
      body.block("if (slot.isClosing)", () => write(node, value, { ...context, instead: undefined }));
    else if (node.kind === "repeat" && plan.lists.has(node)) openList(node, value, context, plan);
    else if (node.kind === "call" && plan.spine.has(node))
      writeGuarded(node, context, () => write(unit.program.facts.callee(node).body, value, context));
    else return false;
    return true;
  };
  return unit.request("write", plan, `${hint} frame`, (name) => {
    const parameters = [...PARAMETERS, { name: "slot", type: "rt.ListSlot" }];
    const body = new Body(parameters.map((parameter) => parameter.name));
    const context = writingIn({ unit, body, variables: new Map(), places: new Map() }, rule.body);
    write(rule.body, { code: "value" }, { ...context, instead });
    body.add("return pos;");
    return declareFunction(name, parameters, "number", body, rule);
  });
}
