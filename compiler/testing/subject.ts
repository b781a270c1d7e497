import type { Codec } from "../../runtime/codec.ts";
import { FAIL } from "../../runtime/read/reader.ts";
import { Shapes } from "../analyse/shapes.ts";
import { type CharSet, unite } from "../core/char-set.ts";
import type { Extern } from "../core/externs.ts";
import { Facts, symbolsOf } from "../core/facts.ts";
import type { Grammar } from "../core/grammar.ts";
import type { Node } from "../core/nodes.ts";
import { bindingsOf, childrenOf, descendantsOf, freeVariablesOf } from "../core/traverse.ts";
import type { Variable } from "../core/values.ts";
import { instantiate } from "../load.ts";

/** What `convert` gives, or `FAIL` if it throws. */
export function orFail(convert: () => unknown): unknown {
  try {
    return convert();
  } catch {
    return FAIL;
  }
}

/** A grammar that values are drawn from, with what is worked out once for it. */
export class Subject {
  readonly grammar: Grammar;
  readonly externs: ReadonlyMap<Extern, unknown>;
  readonly facts: Facts;
  readonly shapes: Shapes;
  /** Its literals and their characters: what data is most likely to collide with. */
  readonly words: readonly string[];
  readonly marks: CharSet;
  private readonly heights = new Map<string, number>();
  private readonly memos = new Map<unknown, Map<unknown, unknown>>();

  constructor(grammar: Grammar, externs: ReadonlyMap<Extern, unknown>) {
    this.grammar = grammar;
    this.externs = externs;
    this.facts = new Facts(grammar.rules);
    this.shapes = new Shapes(grammar.types);
    const literals = [...grammar.rules.values()]
      .flatMap(({ body }) => descendantsOf(body))
      .flatMap((node) => (node.kind === "literal" ? [symbolsOf(node, this.facts.carrierOf(node))] : []));
    this.marks = unite(literals.flat().map((symbol) => [symbol, symbol]));
    this.words = [...new Set(literals.map((symbols) => String.fromCodePoint(...symbols.slice(0, 40))))];
    for (let changed = true; changed; ) {
      changed = false;
      for (const [key, { body }] of grammar.rules) {
        const height = this.heightOf(body);
        changed ||= height < (this.heights.get(key) ?? Number.POSITIVE_INFINITY);
        this.heights.set(key, height);
      }
    }
  }

  /** The least depth of calls that a value of `node` needs. */
  heightOf(node: Node): number {
    if (node.kind === "call") return 1 + (this.heights.get(node.rule) ?? Number.POSITIVE_INFINITY);
    if (node.kind === "look" || (node.kind === "repeat" && node.min === 0 && !node.count)) return 0;
    const heights = childrenOf(node).map((child) => this.heightOf(child));
    return node.kind === "choice" || node.kind === "match" ? Math.min(...heights) : Math.max(0, ...heights);
  }

  /** `compute(key, this)`, worked out once. */
  once<K, T>(compute: (key: K, subject: Subject) => T, key: K): T {
    const results = this.memos.get(compute) ?? new Map<unknown, unknown>();
    this.memos.set(compute, results);
    if (!results.has(key)) results.set(key, compute(key, this));
    return results.get(key) as T;
  }

  /** Whether `variable` is no part of its block's value, so that writing works it out. */
  isLocal(variable: Variable): boolean {
    return this.once(localsOf, this.grammar).has(variable);
  }

  /** The codec of `node` alone, if it names no variable from outside. */
  codecOf(node: Node): Codec | undefined {
    return this.once(compileAlone, node);
  }
}

function compileAlone(body: Node, { grammar, facts, externs }: Subject): Codec | undefined {
  if (freeVariablesOf(body).size > 0) return undefined;
  const rule = { name: "part", span: body.span, carrier: facts.carrierOf(body), parameters: [], body };
  return instantiate({ ...grammar, rules: new Map([...grammar.rules, ["", rule]]) }, "", externs);
}

function localsOf({ rules }: Grammar): Set<Variable | undefined> {
  const blocks = [...rules.values()]
    .flatMap(({ body }) => descendantsOf(body))
    .filter((node) => node.kind === "block");
  const locals = new Set(blocks.flatMap(({ items }) => items.map(({ variable }) => variable)));
  for (const { result } of blocks)
    for (const [variable] of result?.kind === "pattern" ? bindingsOf(result.pattern) : [])
      locals.delete(variable);
  return locals;
}
