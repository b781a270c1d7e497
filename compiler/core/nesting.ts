import type { Rule } from "./grammar.ts";
import type { Call, Node } from "./nodes.ts";
import { bindingsOf, childrenOf, descendantsOf } from "./traverse.ts";

/** Where a grammar recurs. */
export interface Nesting {
  /** The rules that the roots lead to, callees before their callers. */
  readonly order: readonly string[];
  /** The calls that close a cycle. Each counts as one level of nesting. */
  readonly deepening: ReadonlySet<Call>;
  /** The rules that those calls go to. */
  readonly heads: ReadonlySet<string>;
}

export function callsIn(node: Node): Call[] {
  return descendantsOf(node).filter((part) => part.kind === "call");
}

export function findNesting(rules: ReadonlyMap<string, Rule>, roots: readonly string[]): Nesting {
  const order: string[] = [];
  const deepening = new Set<Call>();
  const isActive = new Map<string, boolean>();
  const stack: { key: string; calls: Call[] }[] = [];
  const enter = (key: string): void => {
    if (isActive.has(key)) return;
    isActive.set(key, true);
    stack.push({ key, calls: callsIn((rules.get(key) as Rule).body).reverse() });
  };
  for (const root of roots) {
    enter(root);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const call = top.calls.pop();
      if (!call) {
        isActive.set(top.key, false);
        order.push(top.key);
        stack.pop();
      } else if (isActive.get(call.rule)) deepening.add(call);
      else enter(call.rule);
    }
  }
  return { order, deepening, heads: new Set([...deepening].map((call) => call.rule)) };
}

/** The calls that may be given the very value that `node` is given, rather than a part of it. */
function callsWithSameValue(node: Node): Call[] {
  switch (node.kind) {
    case "call":
      return [node];
    case "look":
    case "matched":
      return [];
    case "repeat":
      return node.collect === "array" || (node.min === 0 && !node.count) ? [] : callsWithSameValue(node.item);
    case "block": {
      const bound = node.result?.kind === "pattern" ? bindingsOf(node.result.pattern) : [];
      const parts = new Set(bound.filter(([, path]) => path.length > 0).map(([variable]) => variable));
      return node.items.flatMap(({ variable, node: item }) =>
        variable && parts.has(variable) ? [] : callsWithSameValue(item),
      );
    }
    case "via": {
      const wraps =
        node.bijection.kind === "cases" &&
        node.bijection.cases.some(({ left, right }) => {
          const depths = new Map(bindingsOf(right).map(([variable, path]) => [variable, path.length]));
          return bindingsOf(left).some(([variable, path]) => path.length > (depths.get(variable) ?? 0));
        });
      return wraps ? callsIn(node) : childrenOf(node).flatMap(callsWithSameValue);
    }
    default:
      return childrenOf(node).flatMap(callsWithSameValue);
  }
}

/** Whether writing the rule `key` can lead back to it with the same value, as through brackets. */
export function comesRound(rules: ReadonlyMap<string, Rule>, key: string): boolean {
  const callees = (caller: string): string[] =>
    callsWithSameValue((rules.get(caller) as Rule).body).map(({ rule }) => rule);
  const reached = new Set(callees(key));
  for (const callee of reached) for (const next of callees(callee)) reached.add(next);
  return reached.has(key);
}
