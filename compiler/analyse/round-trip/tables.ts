import type { Fallback } from "../../../runtime/describe/outline.ts";
import { type CharSet, overlaps } from "../../core/char-set.ts";
import type { Facts } from "../../core/facts.ts";
import type { Choice, Node } from "../../core/nodes.ts";
import { partsOf } from "../../core/traverse.ts";
import { elementSymbols } from "./elements.ts";
import type { AddGuard } from "./guard.ts";

/** Stands for a key that is known only at run time. */
const ANY_KEY = Symbol();

type Key = string | typeof ANY_KEY;

/** The keys that `node` may name; with `always`, those without which it fails. */
export function keysOf(node: Node, facts: Facts, always = false, calls: readonly string[] = []): Key[] {
  const below = (part: Node): Key[] => keysOf(part, facts, always, calls);
  switch (node.kind) {
    case "element":
      return node.key?.kind === "constant" ? [String(node.key.value)] : always ? [] : [ANY_KEY];
    case "call":
      if (calls.includes(node.rule)) return always ? [] : [ANY_KEY];
      return keysOf(facts.callee(node).body, facts, always, [...calls, node.rule]);
    case "choice":
    case "match": {
      const [first = [], ...others] = partsOf(node).map(below);
      return always
        ? first.filter((key) => others.every((keys) => keys.includes(key)))
        : [first, ...others].flat();
    }
    case "look":
      return always && !node.wanted ? [] : partsOf(node).flatMap(below);
    case "repeat":
    case "chain":
      return always ? [] : [ANY_KEY];
    default:
      return partsOf(node).flatMap(below);
  }
}

/** The entries that `node` always reads and writes, each with what it can be. */
function fixedEntriesOf(node: Node, facts: Facts, depth = 0): [Key | undefined, CharSet][] {
  const symbols = elementSymbols(node, facts);
  if (symbols) return [[keysOf(node, facts, true)[0], symbols]];
  if (depth > 16 || !/^(block|via|focus|call)$/.test(node.kind)) return [];
  const parts = node.kind === "call" ? [facts.callee(node).body] : partsOf(node);
  return parts.flatMap((part) => fixedEntriesOf(part, facts, depth + 1));
}

/** Whether `written` always gives some key a value that `reading` does not take there, as with a tag. */
function contradicts(written: Node, reading: Node, facts: Facts): boolean {
  const entries = fixedEntriesOf(written, facts);
  return fixedEntriesOf(reading, facts).some(([key, taken]) =>
    entries.some(([own, symbols]) => key !== undefined && own === key && !overlaps(symbols, taken)),
  );
}

/** An alternative that names no key, such as that of `optional`, is not taken if an earlier one's key is there. */
export function fallbacksOf(node: Choice, facts: Facts): Fallback[] {
  if (facts.carrierOf(node) !== "table") return [];
  const keys = node.alternatives.map((alternative) => keysOf(alternative, facts));
  const before = (index: number): string[] =>
    [...new Set(keys.slice(0, index).flat())].filter((key) => key !== ANY_KEY);
  return keys.flatMap((own, index) =>
    index > 0 && own.length === 0 ? [{ index, keys: before(index) }] : [],
  );
}

/** A table reads back if no key is written twice, and each alternative that was passed over fails on a key. */
export function analyseTable(table: Node, facts: Facts, add: AddGuard): void {
  const visit = (node: Node, others: readonly Key[], calls: readonly string[]): void => {
    const whole = (at: Node, reason: string): void => add(at, { kind: "whole", reason });
    const mayBeWritten = (key: Key, by: readonly Key[]): boolean =>
      by.includes(ANY_KEY) || (key === ANY_KEY ? by.length > 0 : by.includes(key));
    if (node.kind === "element") {
      if (keysOf(node, facts).some((key) => mayBeWritten(key, others)))
        whole(node, "its key may be written twice");
    } else if (node.kind === "look" || node.kind === "repeat" || node.kind === "chain") {
      whole(node, "it depends on the other entries of the table");
    } else if (node.kind === "call") {
      if (!calls.includes(node.rule)) visit(facts.callee(node).body, others, [...calls, node.rule]);
      else whole(node, "it recurs within one table");
    } else if (node.kind === "block") {
      const keys = partsOf(node).map((part) => keysOf(part, facts));
      for (const [index, part] of partsOf(node).entries())
        visit(part, [...others, ...keys.toSpliced(index, 1).flat()], calls);
    } else for (const part of partsOf(node)) visit(part, others, calls);
    if (node.kind !== "choice") return;
    for (const [index, alternative] of node.alternatives.entries()) {
      const own = keysOf(alternative, facts);
      const isPassedOver = (earlier: Node): boolean =>
        contradicts(alternative, earlier, facts) ||
        (keysOf(earlier, facts, true).some((key) => !mayBeWritten(key, [...own, ...others])) &&
          (own.length > 0 || !keysOf(earlier, facts).some((key) => mayBeWritten(key, others))));
      for (const [place, probe] of node.alternatives.slice(0, index).entries()) {
        if (isPassedOver(probe)) continue;
        const reason = `alternative ${place + 1} may read the keys that are written`;
        // An alternative without keys is given up as soon as an earlier one finds a key, even if that fails.
        add(alternative, own.length > 0 ? { kind: "unshadowed", probe, reason } : { kind: "whole", reason });
      }
    }
  };
  visit(table, [], []);
}
