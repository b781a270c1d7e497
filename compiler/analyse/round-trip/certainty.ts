import { type CharSet, intersect, NO_CHARS, unite } from "../../core/char-set.ts";
import { byteSetOf, type Facts, isSequential, symbolsOf } from "../../core/facts.ts";
import type { Block, Look, Node, Repeat } from "../../core/nodes.ts";
import { isConstant } from "../../core/traverse.ts";
import { ALL_SYMBOLS, END_SYMBOL, isAmong, without } from "./states.ts";

const MOST_DEPTH = 12;

/** A repetition that goes on for as long as its item matches, and no longer. */
export const isGreedy = (node: Repeat): boolean => !node.count && !node.stop && !node.until && !node.state;

/** The next symbols at which `node` is sure to match, whatever follows them. */
export function surelyMatchesAt(node: Node, facts: Facts, depth = 0): CharSet {
  const carrier = facts.carrierOf(node);
  if (depth > MOST_DEPTH || !isSequential(carrier)) return NO_CHARS;
  const below = (part: Node): CharSet => surelyMatchesAt(part, facts, depth + 1);
  switch (node.kind) {
    case "char":
      return node.set;
    case "literal": {
      const [symbol = 0, ...more] = symbolsOf(node, carrier);
      return more.length === 0 ? [[symbol, symbol]] : NO_CHARS;
    }
    case "via":
      return byteSetOf(node) ?? NO_CHARS;
    case "rest":
      return ALL_SYMBOLS;
    case "look":
      if (!node.body) return END_SYMBOL;
      return node.wanted ? below(node.body) : without(ALL_SYMBOLS, mayMatchAt(node.body, facts));
    case "choice":
      return unite(...node.alternatives.map(below));
    case "repeat":
      if (!isGreedy(node)) return NO_CHARS;
      return node.min === 0 ? ALL_SYMBOLS : facts.leastSize(node.item) > 0 ? below(node.item) : NO_CHARS;
    case "focus":
      return isConstant(node.value) ? below(node.body) : NO_CHARS;
    case "matched":
      return below(node.body);
    case "call":
      return below(facts.callee(node).body);
    case "block":
      return ofBlock(node, below);
    default:
      return NO_CHARS;
  }
}

/** The looks at its start and its first other item see the same symbol. What comes later must always match. */
function ofBlock({ items, anyOrder, result }: Block, below: (part: Node) => CharSet): CharSet {
  if (anyOrder || result?.kind === "computed" || items.some(({ focus, trailer }) => focus || trailer))
    return NO_CHARS;
  let symbols = ALL_SYMBOLS;
  let isAtStart = true;
  for (const { node } of items) {
    const own = below(node);
    if (isAtStart) symbols = intersect(symbols, own);
    else if (!isAmong(ALL_SYMBOLS, own)) return NO_CHARS;
    if (symbols.length === 0) break;
    isAtStart &&= node.kind === "look";
  }
  return symbols;
}

function mayMatchAt(node: Node, facts: Facts): CharSet {
  if (node.kind === "look" && !node.body) return END_SYMBOL;
  const { set, open } = facts.first(node);
  return open ? ALL_SYMBOLS : set;
}

/** The symbols that cannot come next where `look` holds. */
export function ruledOutBy(look: Look, facts: Facts): CharSet {
  if (!look.body || !isSequential(facts.carrierOf(look))) return NO_CHARS;
  return look.wanted ? without(ALL_SYMBOLS, mayMatchAt(look.body, facts)) : surelyMatchesAt(look.body, facts);
}
