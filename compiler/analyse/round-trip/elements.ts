import { ALL_CHARS, type CharSet, intersect, unite } from "../../core/char-set.ts";
import type { Facts } from "../../core/facts.ts";
import type { Bijection, Element, Node } from "../../core/nodes.ts";
import { partsOf } from "../../core/traverse.ts";
import type { Pattern } from "../../core/values.ts";

// The elements of lists and tables are sorted into symbols, so that they can be told apart as characters are.
// Two constants may share a symbol, which costs a proof and never makes a wrong one.

const SPAN = 0x10000;
const one = (symbol: number): CharSet => [[symbol, symbol]];
const [FALSE, TRUE, LISTS, TABLES, BYTES] = [0, 1, 2, 3, 4].map(one) as [
  CharSet,
  CharSet,
  CharSet,
  CharSet,
  CharSet,
];
const STRINGS: CharSet = [[SPAN, 2 * SPAN - 1]];
const NUMBERS: CharSet = [[2 * SPAN, 3 * SPAN - 1]];
const SCALARS: Record<Element["scalar"], CharSet> = {
  string: STRINGS,
  number: NUMBERS,
  integer: NUMBERS,
  boolean: unite(FALSE, TRUE),
  bigint: ALL_CHARS,
  bytes: BYTES,
  unknown: ALL_CHARS,
};

const MOST_DEPTH = 16;
const MOST_TEXTS = 256;

function symbolsOfConstant(value: unknown): CharSet {
  if (typeof value === "boolean") return value ? TRUE : FALSE;
  if (typeof value !== "string" && typeof value !== "number") return ALL_CHARS;
  const hash = [...`${value}`].reduce((sum, char) => (sum * 31 + (char.codePointAt(0) ?? 0)) % SPAN, 0);
  return one((typeof value === "string" ? SPAN : 2 * SPAN) + hash);
}

const symbolsOfPattern = (pattern: Pattern): CharSet =>
  pattern.kind === "constant" ? symbolsOfConstant(pattern.value) : ALL_CHARS;

/** Every text that `node` can read, if they are few. */
function textsOf(node: Node, facts: Facts, depth: number): string[] | undefined {
  if (node.kind === "literal") return [node.units.map((unit) => String.fromCharCode(unit)).join("")];
  if (node.kind === "block" && node.anyOrder) return undefined;
  if (depth > MOST_DEPTH || !/^(block|choice|via|focus|matched|call)$/.test(node.kind)) return undefined;
  let texts = node.kind === "choice" ? [] : [""];
  for (const part of node.kind === "call" ? [facts.callee(node).body] : partsOf(node)) {
    const own = textsOf(part, facts, depth + 1);
    if (!own) return undefined;
    texts =
      node.kind === "choice" ? [...texts, ...own] : texts.flatMap((text) => own.map((more) => text + more));
    if (texts.length > MOST_TEXTS) return undefined;
  }
  return texts;
}

function symbolsTakenBy(bijection: Bijection, facts: Facts, depth: number): CharSet {
  if (bijection.kind === "cases") return unite(...bijection.cases.map(({ left }) => symbolsOfPattern(left)));
  if (bijection.kind !== "codec" || bijection.inverted) return ALL_CHARS;
  const { carrier, node } = bijection;
  if (carrier === "value") return elementSymbols(node, facts, depth + 1) ?? ALL_CHARS;
  if (carrier !== "text") return carrier === "list" ? LISTS : carrier === "table" ? TABLES : BYTES;
  const texts = textsOf(node, facts, 0);
  return texts ? unite(...texts.map(symbolsOfConstant)) : STRINGS;
}

/** What the element can be, for a node that always takes exactly one. */
export function elementSymbols(node: Node, facts: Facts, depth = 0): CharSet | undefined {
  if (node.kind === "element") return SCALARS[node.scalar];
  if (depth > MOST_DEPTH) return undefined;
  if (node.kind === "call") return elementSymbols(facts.callee(node).body, facts, depth + 1);
  if (node.kind === "choice" && facts.carrierOf(node) === "value") {
    const sets = node.alternatives.map((alternative) => elementSymbols(alternative, facts, depth + 1));
    return sets.every((set) => set !== undefined) ? unite(...sets) : undefined;
  }
  if (node.kind !== "via") return undefined;
  const set = elementSymbols(node.body, facts, depth + 1);
  return set && node.body.kind === "element"
    ? intersect(set, symbolsTakenBy(node.bijection, facts, depth))
    : set;
}
