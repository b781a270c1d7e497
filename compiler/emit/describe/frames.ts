// The frames of a rule that streams: its reader and its writer, with the list's items left to the runtime.
import type { StreamPlan } from "../../analyse/stream/plan.ts";
import type { Rule } from "../../core/grammar.ts";
import type { Node, Repeat } from "../../core/nodes.ts";
import type { Expression, Variable } from "../../core/values.ts";
import { Body } from "../body.ts";
import { typed } from "../code.ts";
import { declareFunction } from "../declarations.ts";
import { printExpression, printOperand } from "../expressions.ts";
import { leewayCode } from "../leeway.ts";
import { onward, type Reading } from "../read/context.ts";
import { callOfNode, readerType, readThrough, readWhole, traceParameter } from "../read/functions.ts";
import { read } from "../read/node.ts";
import type { Unit } from "../unit.ts";
import { NOTHING, type Value } from "../values.ts";
import { asRead } from "../write/as-read.ts";
import { scopeOf, type Writing } from "../write/context.ts";
import { closure, PARAMETERS, writingIn } from "../write/functions.ts";
import { write, writeGuarded } from "../write/node.ts";
import { polish } from "../write/polish.ts";
import { asItems } from "../write/repeat.ts";
import { agree } from "../write/sites.ts";
import { printFields } from "./print.ts";

/** In place of the items, this hands `slot` the functions that write them, which see the header. */
function openList(list: Repeat, given: Value, context: Writing, plan: StreamPlan, isReread: boolean): void {
  const { body, unit, variables } = context;
  const { state, until, separator, stop } = list;
  const { value, count } = asItems(list, given, context);
  if (list.count && unit.program.plan.solutions.has(list)) agree(list, list.count, count, "items", context);
  if (state) body.add(`slot.state = ${printExpression(state.initial, scopeOf(context))};`);
  const item = closure(list.item, context, (inner, part) => {
    let given = part;
    const seen = [state?.previous, until?.variable].flatMap((variable) => {
      if (!variable || !unit.named.has(variable)) return [];
      const read = asRead(variable, list.item.type, given, inner);
      given = read.value;
      return [[variable, read.seen] as const];
    });
    if (state) variables.set(state.variable, body.constant(state.variable.name, "slot.state", "unknown"));
    write(list.item, given, inner);
    for (const [variable, code] of seen) variables.set(variable, code);
    const ends = until && body.constant("isLast", printOperand(until.condition, "boolean", scopeOf(inner)));
    if (state) body.add(`slot.state = ${printExpression(state.next, scopeOf(inner))};`);
    if (ends) body.add(`if (${ends}) slot.state = rt.ENDED;`);
  });
  const unitWriter = (node: Node | undefined): string | undefined =>
    node && closure(node, context, (inner) => write(node, NOTHING, inner));
  const fields = printFields({
    item,
    separator: unitWriter(separator),
    stop: unitWriter(stop),
    min: list.min > 0 && "1",
    count: list.count && `() => ${printExpression(list.count, scopeOf(context))}`,
    needsCount: plan.counted.has(list),
    until: !!until,
    leeway: isReread && leewayCode(unit, list.item),
  });
  body.add(`slot.open(w, pos, ${value.code}, ${fields});`);
}

/** The function that writes all of a rule but its items: the head and, once `slot` is closing, the tail. */
export function frameWriter(
  unit: Unit,
  plan: StreamPlan,
  rule: Rule,
  hint: string,
  isReread: boolean,
): string {
  const tail = new Set(
    [...plan.holders].flatMap(([block, index]) => block.items.slice(index + 1).map(({ node }) => node)),
  );
  const instead = (node: Node, value: Value, context: Writing): boolean => {
    const { body } = context;
    if (tail.has(node))
      body.block("if (slot.isClosing)", () => write(node, value, { ...context, instead: undefined }));
    else if (node.kind === "repeat" && plan.lists.has(node)) openList(node, value, context, plan, isReread);
    else if (node.kind === "call" && plan.spine.has(node))
      writeGuarded(node, context, () => write(unit.program.facts.callee(node).body, value, context));
    else return false;
    return true;
  };
  return unit.request("write", plan, `${hint} frame`, (name) => {
    const parameters = [...PARAMETERS, { name: "slot", type: "rt.ListSlot" }];
    const body = new Body(
      parameters.map((parameter) => parameter.name),
      polish,
    );
    const context = writingIn({ unit, body, variables: new Map(), places: new Map() }, rule.body);
    write(rule.body, { code: "value" }, { ...context, instead });
    body.add("return pos;");
    return declareFunction(name, parameters, "number", body, rule);
  });
}

const INDEX: Variable = { name: "index" };
const STATE: Variable = { name: "state" };

/** The part of `list` that starts at the item `resume.index`. */
function resumed(list: Repeat, { unit, carrier }: Reading): Repeat {
  const { span, count, state } = list;
  const named = (variable: Variable, type: Expression["type"]): Expression => ({
    kind: "variable",
    variable,
    type,
    span,
  });
  const left =
    count &&
    ({
      kind: "binary",
      operator: "-",
      left: count,
      right: named(INDEX, count.type),
      type: count.type,
      span,
    } as const);
  const later = state && {
    variable: state.variable,
    previous: state.previous,
    next: state.next,
    initial: named(STATE, state.initial.type),
  };
  return unit.program.facts.adopt(
    { ...list, ...(left && { count: left }), ...(later && { state: later }) },
    carrier,
  );
}

/** The function that reads a rule's head, jumps to an item of its list as `resume` says, and reads on. */
export function frameReader(unit: Unit, plan: StreamPlan, rule: Rule, hint: string): string {
  const own = new Set<Node>();
  const items = new Set([...plan.lists].map(({ item }) => item));
  const instead = (node: Node, context: Reading): Value | undefined => {
    const { body, variables } = context;
    if (items.has(node)) return readThrough(context, callOfNode(node, context, true, `${hint} item`));
    if (node.kind === "call" && plan.spine.has(node))
      return read(unit.program.facts.callee(node).body, context, true);
    // What is off the way to the list is read as the rule's own reader does it, by the same functions.
    if (!plan.spine.has(node) && !own.has(node)) return read(node, { ...context, instead: undefined }, true);
    if (node.kind !== "repeat" || !plan.lists.has(node)) return undefined;
    variables.set(INDEX, "resume.index").set(STATE, `${typed("rt.known<never>(")}resume.state${typed(")")}`);
    body.add("pos = resume.jump(r, pos);");
    const rest = resumed(node, context);
    own.add(rest);
    body.block("if (!resume.isOver)", () => read(rest, onward(context), false));
    return { code: "resume.list", type: { kind: "unknown" } };
  };
  return unit.request("read", plan, `${hint} frame`, (name) => {
    const given = [
      { name: "r", type: readerType(rule.carrier) },
      { name: "pos", type: "number" },
      { name: "resume", type: "rt.Resumption" },
      traceParameter,
    ];
    const body = new Body(given.map((parameter) => parameter.name));
    const around = { unit, body, variables: new Map(), places: new Map(), claims: new Map(), instead };
    readWhole(rule.body, "read", around, { name: hint });
    return declareFunction(name, given, "unknown", body, rule);
  });
}
