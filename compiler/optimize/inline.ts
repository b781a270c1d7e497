import type { Facts } from "../core/facts.ts";
import type { Rule } from "../core/grammar.ts";
import type { Nesting } from "../core/nesting.ts";
import type { Node } from "../core/nodes.ts";
import { descendantsOf, mapChildren } from "../core/traverse.ts";
import { simplify } from "./simplify.ts";

const SMALL = 16;
/** A record of fixed size is worth more: in its caller's loop it needs no bounds checks of its own. */
const SMALL_AND_FIXED = 80;

const copyOf = (node: Node): Node => mapChildren(node, copyOf);

/** Puts small rules in the place of their calls, which also lets the analysis see each call's neighbours. */
export function inlineSmallRules(
  facts: Facts,
  { order, heads }: Nesting,
  enabled: boolean,
): Map<string, Rule> {
  const rules = new Map<string, Rule>();
  const small = new Set<string>();
  const bodyOf = (node: Node): Node | undefined => {
    const callee =
      node.kind === "call" && node.args.length === 0 && !heads.has(node.rule) && rules.get(node.rule);
    return callee ? { ...copyOf(callee.body), inlined: callee.name } : undefined;
  };
  const rewrite = (node: Node): Node =>
    (node.kind === "call" && small.has(node.rule) && bodyOf(node)) ||
    simplify(mapChildren(node, rewrite), bodyOf);
  for (const key of order) {
    const rule = facts.rules.get(key) as Rule;
    const body = rewrite(rule.body);
    rules.set(key, { ...rule, body });
    const nodes = descendantsOf(body);
    const limit = rule.carrier !== "text" && facts.hasFixedSize(rule.body) ? SMALL_AND_FIXED : SMALL;
    const isAlias = body.kind === "call" || body.kind === "char";
    if (isAlias || (enabled && nodes.length <= limit && !nodes.some((node) => node.kind === "call")))
      small.add(key);
  }
  return rules;
}
