import { overlaps } from "../core/char-set.ts";
import type { Facts } from "../core/facts.ts";
import { callsIn, type Nesting } from "../core/nesting.ts";
import type { Call, Node } from "../core/nodes.ts";
import { descendantsOf, partsOf } from "../core/traverse.ts";

/** Below this many levels of calls, reading a rule again is cheaper than remembering it. */
const COSTLY_DEPTH = 3;

function canBothStart(facts: Facts, a: Node, b: Node): boolean {
  const [left, right] = [facts.first(a), facts.first(b)];
  return left.open || right.open || overlaps(left.set, right.set);
}

/** Whether something recursive may be read, given up, and read again by what comes next. */
export function mayReadTwice(nodes: readonly Node[], facts: Facts, { deepening }: Nesting): boolean {
  const recurs = facts.reaching((node) => node.kind === "call" && deepening.has(node));
  const mayGiveUp = facts.reaching(
    (node) => /^(choice|repeat|chain|look|fromEnd)$/.test(node.kind) && recurs(node),
    partsOf,
  );
  return nodes.some((node) => {
    const parts = partsOf(node).filter(recurs);
    if (node.kind === "choice" || (node.kind === "block" && node.anyOrder))
      return parts.some((part, index) =>
        parts.slice(index + 1).some((later) => canBothStart(facts, part, later)),
      );
    if (node.kind === "repeat") return parts.length > 1;
    return node.kind === "block" && parts.slice(0, -1).some(mayGiveUp);
  });
}

/**
 * The calls that are worth remembering: those that two attempts at one position both make, as in
 * `product "+" sum | product`. Left alone, each such level would double the time.
 */
export function findSharedCalls(facts: Facts, { order, deepening }: Nesting): Set<Call> {
  const depths = new Map<string, number>();
  for (const key of order) {
    const calls = callsIn(facts.rules.get(key)?.body as Node);
    depths.set(
      key,
      Math.max(
        0,
        ...calls.map((call) => (deepening.has(call) ? COSTLY_DEPTH : 1 + (depths.get(call.rule) ?? 0))),
      ),
    );
  }
  const isCostly = (call: Call): boolean => (depths.get(call.rule) ?? 0) >= COSTLY_DEPTH;

  const leading = (parts: readonly Node[]): Call[] => {
    const solid = parts.findIndex((part) => facts.leastSize(part) > 0);
    return parts.slice(0, solid < 0 ? undefined : solid + 1).flatMap(leftCalls);
  };
  const leftCalls = (node: Node): Call[] => {
    if (node.kind === "call") return isCostly(node) ? [node] : [];
    return node.kind === "block" || node.kind === "chain"
      ? leading(partsOf(node))
      : partsOf(node).flatMap(leftCalls);
  };
  /** `calls`, and those that their rules begin with, down to the rules in `stopAt`. */
  const closure = (calls: readonly Call[], stopAt: ReadonlySet<string>): Call[] => {
    const found = new Set(calls);
    for (const call of found)
      if (!stopAt.has(call.rule)) for (const inner of leftCalls(facts.callee(call).body)) found.add(inner);
    return [...found];
  };

  const shared = new Set<Call>();
  const share = (first: readonly Call[], second: readonly Call[]): void => {
    if (first.length === 0 || second.length === 0) return;
    const [a, b] = [first, second].map((calls) => new Set(closure(calls, new Set()).map(({ rule }) => rule)));
    const common = new Set([...(a ?? [])].filter((rule) => b?.has(rule)));
    for (const call of closure([...first, ...second], common)) if (common.has(call.rule)) shared.add(call);
  };

  for (const node of [...facts.rules.values()].flatMap(({ body }) => descendantsOf(body))) {
    const parts = partsOf(node);
    if (node.kind === "choice") {
      const calls = parts.map((part) => callsIn(part).filter(isCostly));
      for (const [index, part] of parts.entries()) {
        if (calls[index]?.length === 0) continue;
        share(
          calls[index] ?? [],
          parts.flatMap((later, other) =>
            other > index && canBothStart(facts, part, later) ? (calls[other] ?? []) : [],
          ),
        );
      }
    } else if (node.kind === "block") {
      for (const [index, part] of parts.entries()) {
        const mayGiveUp = part.kind === "repeat" || facts.leastSize(part) === 0;
        if (mayGiveUp) share(leftCalls(part), leading(parts.slice(index + 1)));
      }
    }
  }
  return shared;
}
