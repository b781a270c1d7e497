import { hasChar } from "../core/char-set.ts";
import type { Facts } from "../core/facts.ts";
import type { BuiltinBijection, Node } from "../core/nodes.ts";
import { partsOf } from "../core/traverse.ts";

/** A deterministic automaton: for each state, its moves, and whether it may end there. */
type Spellings = Record<string, { readonly moves: Record<string, string>; readonly ends?: true }>;

const DIGITS = "0123456789";

function spellings(signed: boolean, fractional: boolean): Spellings {
  const first = { 0: "zero", [DIGITS.slice(1)]: "whole" };
  const tail = fractional ? { ".": "point", e: "e" } : {};
  return {
    start: { moves: signed ? { ...first, "-": "minus" } : first },
    minus: { moves: first },
    zero: { moves: tail, ends: true },
    whole: { moves: { ...tail, [DIGITS]: "whole" }, ends: true },
    point: { moves: { [DIGITS]: "fraction" } },
    fraction: { moves: { [DIGITS]: "fraction", e: "e" }, ends: true },
    e: { moves: { "+-": "sign" } },
    sign: { moves: { [DIGITS.slice(1)]: "exponent" } },
    exponent: { moves: { [DIGITS]: "exponent" }, ends: true },
  };
}

/** All that JavaScript may write for the numbers of a bijection. */
const SPELLINGS: Partial<Record<BuiltinBijection, Spellings>> = {
  decimal: spellings(false, false),
  decimalInt: spellings(true, false),
  decimalBigInt: spellings(true, false),
  decimalFloat: spellings(true, true),
};

/** What is left to match: nodes, the units of a literal, and repetitions that have had their first item. */
type Pending = readonly (Node | number | { readonly again: Node })[];

/**
 * What is left after `code`, or after the end of the text without it; `undefined` if that is not sure
 * to match. Each decision must fall by the next character alone, so nothing is ever tried twice.
 */
function advance(pending: Pending, code: number | undefined, facts: Facts): Pending | undefined {
  const [head, ...rest] = pending;
  if (head === undefined) return code === undefined ? [] : undefined;
  if (typeof head === "number") return head === code ? rest : undefined;
  const starts = (node: Node): boolean => code !== undefined && hasChar(facts.first(node).set, code);
  const then = (...parts: Pending): Pending | undefined => advance([...parts, ...rest], code, facts);
  if ("again" in head) return starts(head.again) ? then(head.again, head) : then();
  switch (head.kind) {
    case "literal":
      return then(...head.units);
    case "char":
      return starts(head) ? rest : undefined;
    case "block":
      return head.items.some(({ focus }) => focus) ? undefined : then(...partsOf(head));
    case "choice": {
      const taken = head.alternatives.find(
        (alternative) => facts.first(alternative).open || starts(alternative),
      );
      return taken && then(taken);
    }
    case "repeat":
      if (head.count || head.separator || head.stop || facts.first(head.item).open) return undefined;
      return head.min > 0 ? then(head.item, { again: head.item }) : then({ again: head.item });
    case "matched":
      return then(head.body);
    case "call":
      return head.args.length > 0 || pending.length > 64 ? undefined : then(facts.callee(head).body);
    default:
      return undefined;
  }
}

const MOST_STATES = 200;

/** Whether `node` takes every text that the bijection `name` writes, so that none needs testing. */
export function takesAllNumerals(node: Node, name: BuiltinBijection, facts: Facts): boolean {
  const states = SPELLINGS[name];
  const isText =
    node.kind === "matched"
      ? node.as === "string"
      : node.kind === "repeat" && node.item.kind === "char" && node.collect === "string";
  if (!states || !isText) return false;
  const ids = new Map<unknown, number>();
  const idOf = (part: Pending[number]): string => {
    const subject = typeof part === "object" && "again" in part ? part.again : part;
    if (!ids.has(subject)) ids.set(subject, ids.size);
    return `${ids.get(subject)}${subject === part ? "" : "*"}`;
  };
  const open = new Map<string, [string, Pending]>([["", ["start", [node]]]]);
  for (const [state, pending] of open.values()) {
    const { moves, ends } = states[state] as Spellings[string];
    if (open.size > MOST_STATES || (ends && !advance(pending, undefined, facts))) return false;
    for (const [chars, to] of Object.entries(moves)) {
      for (const char of chars) {
        const left = advance(pending, char.charCodeAt(0), facts);
        if (!left) return false;
        const key = `${to} ${left.map(idOf).join(" ")}`;
        if (!open.has(key)) open.set(key, [to, left]);
      }
    }
  }
  return true;
}
