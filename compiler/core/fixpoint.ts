import type { Grammar } from "./grammar.ts";
import type { Node } from "./nodes.ts";

/** A property of every rule, grown from `bottom` until it holds. `compute` must be monotone. */
export function leastFixpoint<T extends boolean | number>(
  grammar: Grammar,
  bottom: T,
  compute: (body: Node, ofRule: (key: string) => T) => T,
): (key: string) => T {
  const values = new Map<string, T>();
  const readers = new Map<string, Set<string>>();
  const valueOfRule = (key: string) => values.get(key) ?? bottom;
  // A set also visits what is added to it during the loop.
  const pending = new Set([...grammar.rules.keys()].reverse());
  for (const key of pending) {
    pending.delete(key);
    const rule = grammar.rules.get(key);
    if (!rule) continue;
    const value = compute(rule.body, (callee) => {
      readers.set(callee, (readers.get(callee) ?? new Set()).add(key));
      return valueOfRule(callee);
    });
    if (value === valueOfRule(key)) continue;
    values.set(key, value);
    for (const reader of readers.get(key) ?? []) pending.add(reader);
  }
  return valueOfRule;
}
