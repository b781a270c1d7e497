import type { StreamPlan } from "../../analyse/stream/plan.ts";
import type { Rule } from "../../core/grammar.ts";
import type { Block, Node, Repeat } from "../../core/nodes.ts";
import { freeVariablesOf } from "../../core/traverse.ts";
import { Body } from "../body.ts";
import { blockParts } from "../plain/block.ts";
import {
  combinator,
  computed,
  type Describing,
  inLevel,
  levelOf,
  lookUp,
  wrap,
  wrapFields,
} from "../plain/context.ts";
import { describe, lazily } from "../plain/node.ts";
import { stateLevel } from "../plain/repeat.ts";
import { declareFunction, nodeReader, readerType, readWhole } from "../read/functions.ts";
import type { Unit } from "../unit.ts";

/** The specialised reader of a part of the list. It finds the header's variables in the scope of the head. */
function quickReader(node: Node, hint: string, context: Describing): string {
  const { unit } = context;
  const free = [...freeVariablesOf(node)];
  if (free.length === 0) return nodeReader(unit, node, "read", hint);
  return unit.request("read", node, hint, (name) => {
    const body = new Body(["r", "pos", "s"]);
    const variables = new Map(
      free.map((variable) => [variable, body.constant(variable.name, lookUp(context, variable).code)]),
    );
    readWhole(node, "read", { unit, body, variables, places: new Map(), claims: new Map() });
    const parameters = [
      { name: "r", type: readerType(unit.program.facts.carrierOf(node)) },
      { name: "pos", type: "number" },
      { name: "s", type: "rt.Scope" },
    ];
    return declareFunction(name, parameters, "unknown", body, node);
  });
}

function describeList(list: Repeat, name: string, outer: Describing): string {
  const context = list.state ? inLevel(outer, stateLevel(list, list.state)) : outer;
  const part = (role: "item" | "separator" | "stop"): string | undefined => {
    const node = list[role];
    return node && wrap("[", [quickReader(node, `${name} ${role}`, context), describe(node, context)], "]");
  };
  const fields = Object.entries({
    item: part("item"),
    separator: part("separator"),
    stop: part("stop"),
    min: list.min > 0 && "1",
    trailing: list.trailing && "true",
    count: list.count && computed(list.count, outer, "number"),
    state: list.state && `[${computed(list.state.initial, outer)}, ${computed(list.state.next, context)}]`,
  }).flatMap(([key, code]) => (code ? [`${key}: ${code}`] : []));
  return combinator("streamedList", wrapFields(fields));
}

function describeHolder(block: Block, index: number, context: Describing): string {
  const { items, closing, value } = blockParts(block, context);
  const [holder, ...verified] = items[index] as [string];
  const tail = [...verified, ...items.slice(index + 1).flat(), ...closing];
  const head = items.slice(0, index).flat();
  return combinator("streamedBlock", wrap("[", head, "]"), holder, wrap("[", tail, "]"), value);
}

/** The rule as plain combinators that read up to its list, and leave behind how to read the rest. */
export function headReader(unit: Unit, plan: StreamPlan, rule: Rule, hint: string): string {
  const instead = (node: Node, context: Describing): string | undefined => {
    if (!plan.spine.has(node)) return undefined;
    if (node.kind === "repeat") return describeList(node, hint, context);
    if (node.kind === "block") return describeHolder(node, plan.holders.get(node) as number, context);
    return node.kind === "call" ? describe(unit.program.facts.callee(node).body, context) : undefined;
  };
  return unit.request("HeadRule", rule, hint, (name) => ({
    kind: "constant",
    name,
    type: "rt.Plain",
    code: lazily(describe(rule.body, { unit, levels: [levelOf(undefined, [])], instead })),
  }));
}
