import { ALL_BYTES, ALL_CHARS, type CharSet, intersect, MAX_CODE_POINT, unite } from "../../core/char-set.ts";
import { byteSetOf, type Facts, symbolsOf } from "../../core/facts.ts";
import type { Block, Chain, Choice, Node, Repeat } from "../../core/nodes.ts";
import { constantNumber, partsOf } from "../../core/traverse.ts";
import { pieceOf } from "./any-order.ts";
import { elementSymbols } from "./elements.ts";
import { spellingOf } from "./spelling.ts";

/** The symbol that stands at the end of a window. */
export const END_SYMBOL: CharSet = [[MAX_CODE_POINT + 1, MAX_CODE_POINT + 1]];

type Edge = readonly [symbols: CharSet, to: State];

/** A state of a nondeterministic automaton. It is built on demand, as recursion makes it infinite. */
export interface State {
  readonly edges?: readonly Edge[];
  readonly branches?: () => readonly State[];
}

export const ACCEPT: State = {};
export const step = (symbols: CharSet, to: State): State => ({ edges: [[symbols, to]] });
export const anyOf = (states: () => readonly State[]): State => ({ branches: states });

export function anythingThen(next: State): State {
  const loop: State = anyOf(() => [more, next]);
  const more = step(ALL_CHARS, loop);
  return loop;
}

export const END: State = anyOf(() => [atEnd]);
const atEnd = step(END_SYMBOL, END);

export interface Closure {
  readonly edges: readonly Edge[];
  readonly accepts: boolean;
}

const MOST_STATES = 4000;
const closures = new WeakMap<State, Closure>();

export function closureOf(start: State): Closure {
  let closure = closures.get(start);
  if (!closure) {
    const states = new Set([start]);
    for (const state of states)
      if (states.size < MOST_STATES) for (const next of state.branches?.() ?? []) states.add(next);
    const tooMany = states.size >= MOST_STATES;
    const edges = tooMany
      ? [[unite(ALL_CHARS, END_SYMBOL), start] as const]
      : [...states].flatMap((state) => state.edges ?? []);
    closure = { edges, accepts: tooMany || states.has(ACCEPT) };
    closures.set(start, closure);
  }
  return closure;
}

export function nextSymbols(state: State): CharSet {
  return unite(closureOf(state).edges.flatMap(([symbols]) => symbols));
}

const MOST_PAIRS = 1500;

/** Whether `found` holds anywhere as `a` and `b` run on the same symbols. Giving up counts as yes. */
export function meet(a: State, b: State, found: (a: Closure, b: Closure) => boolean): boolean {
  const seen = new Map<State, Set<State>>();
  const pairs: [State, State][] = [[a, b]];
  for (const [left, right] of pairs) {
    const [own, other] = [closureOf(left), closureOf(right)];
    if (found(own, other) || pairs.length > MOST_PAIRS) return true;
    for (const [symbols, to] of own.edges) {
      for (const [otherSymbols, otherTo] of other.edges) {
        if (seen.get(to)?.has(otherTo) || intersect(symbols, otherSymbols).length === 0) continue;
        seen.set(to, (seen.get(to) ?? new Set()).add(otherTo));
        pairs.push([to, otherTo]);
      }
    }
  }
  return false;
}

/**
 * Each covers at least what it is named for: all that can be `written`; all that is `matched`, alone
 * or up to its `end`; and all that reading has `examined`, look-aheads included.
 */
type Mode = "written" | "matched" | "alone" | "examined";

export interface Knowledge {
  readonly facts: Facts;
  readonly heads: ReadonlySet<string>;
  readonly hasTargets: (node: Node) => boolean;
  readonly looksAhead: (node: Node) => boolean;
  readonly writtenAlternatives: (choice: Choice) => readonly Node[];
}

/** Whether `node` may write a new line. */
export const isBreak = (node: Node): boolean => node.kind === "block" && !!node.layout?.endsWith("Break");

const NEW_LINE: CharSet = [[0x0a, 0x0a]];
const INDENTATION: CharSet = unite([[0x09, 0x09]], [[0x20, 0x20]]);

const MOST_UNROLLED = 16;
const MOST_BREADTH = 400;

export class Automaton {
  private readonly states = new Map<Node, Map<State, State>>();
  private readonly breadths = new Map<Node, number>();
  private readonly mode: Mode;
  private readonly knowledge: Knowledge;
  private alone: Automaton | undefined;

  constructor(mode: Mode, knowledge: Knowledge) {
    this.mode = mode;
    this.knowledge = knowledge;
  }

  /** The state before `node`, where `next` is the state after it. */
  before(node: Node, next: State): State {
    const known = this.states.get(node) ?? new Map<State, State>();
    this.states.set(node, known);
    let built: State | undefined;
    const state =
      known.get(next) ??
      anyOf(() => {
        built ??= this.build(node, next);
        return [built];
      });
    known.set(next, state);
    return state;
  }

  /** The state after an item of `node`, and after the last one. */
  afterItem(node: Repeat, next: State): { more: State; done: State } {
    const written = this.mode === "written";
    const last = node.stop ? this.before(node.stop, next) : next;
    const done = node.trailing && node.separator && !written ? anyOf(() => [last, trailing]) : last;
    const trailing = node.separator ? this.before(node.separator, last) : last;
    if (written && node.collect === "nothing" && !node.count) return { more: done, done };
    const more: State = anyOf(() => [done, again]);
    const item = this.before(node.item, more);
    const again = node.separator ? this.before(node.separator, item) : item;
    return { more, done };
  }

  /** The state before a block as it is written, and after each of its items. */
  afterItems({ items, anyOrder }: Block, next: State): { start: State; afters: State[] } {
    const { facts, hasTargets } = this.knowledge;
    const separator = anyOrder?.separator;
    // Trailers stand behind the other items, the first one last, and each makes a window of what is between.
    const first = items.findIndex(({ trailer }) => trailer);
    let end = next;
    for (const { node, trailer } of items) if (trailer) end = this.before(node, end);
    if (first >= 0 && items.some(({ node }) => hasTargets(node))) end = anythingThen(end);
    const afters: State[] = [];
    /** Where one of the later items writes something, and where none does. */
    let [some, none]: [State[], State[]] = [[], [end]];
    let start = end;
    for (const [index, { node, trailer }] of [...items.entries()].reverse()) {
      const later = [...some.map((state) => (separator ? this.before(separator, state) : state)), ...none];
      const after = separator ? anyOf(() => later) : start;
      afters[index] = after;
      if (trailer) continue;
      start = this.before(node, after);
      [some, none] = facts.leastSize(node) > 0 ? [[start], []] : [[start, ...some], none];
    }
    return { start: separator ? anyOf(() => [...some, ...none]) : start, afters };
  }

  private block(node: Block, next: State): State {
    const { items, anyOrder } = node;
    if (this.mode === "written") {
      const { start } = this.afterItems(node, next);
      if (!isBreak(node)) return start;
      const indented: State = anyOf(() => [next, more]);
      const more = step(INDENTATION, indented);
      const broken = step(NEW_LINE, indented);
      return node.layout === "hardBreak" ? broken : anyOf(() => [start, broken]);
    }
    if (anyOrder) {
      const piece: State = anyOf(() => items.map((item) => this.before(pieceOf(item), more)));
      const more: State = anyOf(() => [
        next,
        anyOrder.separator ? this.before(anyOrder.separator, piece) : piece,
      ]);
      return this.knowledge.facts.leastSize(node) > 0 ? piece : anyOf(() => [piece, next]);
    }
    return items.reduceRight(
      (state, item) => (item.trailer ? anythingThen(next) : this.before(item.node, state)),
      next,
    );
  }

  /** The states before an operator of `node`, or its end, and before what follows an operator. */
  withinChain(node: Chain, next: State): { more: State; onward: State } {
    const more: State = anyOf(() => [next, this.before(node.operator, onward)]);
    const onward = node.postfix ? more : this.before(node.operand, more);
    return { more, onward };
  }

  /** How many nodes can stand at the start of `node`. Precedence levels multiply it. */
  private breadthOf(node: Node): number {
    const { facts } = this.knowledge;
    let breadth = this.breadths.get(node);
    if (breadth !== undefined) return breadth;
    breadth = 1;
    this.breadths.set(node, breadth);
    for (const part of node.kind === "call" ? [facts.callee(node).body] : partsOf(node)) {
      breadth += this.breadthOf(part);
      if ((node.kind === "block" || node.kind === "chain") && facts.leastSize(part) > 0) break;
    }
    this.breadths.set(node, breadth);
    return breadth;
  }

  private spelled(symbols: readonly number[], next: State): State {
    return symbols.reduceRight((state, symbol) => step([[symbol, symbol]], state), next);
  }

  private aloneBefore(node: Node, next: State): State {
    this.alone ??= this.mode === "alone" ? this : new Automaton("alone", this.knowledge);
    return this.alone.before(node, next);
  }

  /** Any bytes, as many as `node` takes, if that is always the same few. */
  private unrolled(node: Node, next: State): State | undefined {
    const { facts } = this.knowledge;
    const length = facts.leastSize(node);
    if (facts.carrierOf(node) !== "bytes" || !facts.hasFixedSize(node) || length > MOST_UNROLLED)
      return undefined;
    return Array.from({ length }).reduce<State>((state) => step(ALL_BYTES, state), next);
  }

  /** Anything that starts as `node` can. */
  private opaque(node: Node, next: State): State {
    const { set, open } = this.knowledge.facts.first(node);
    const consumes = !open && this.knowledge.facts.leastSize(node) > 0;
    return consumes ? step(set, anythingThen(next)) : anythingThen(next);
  }

  private build(node: Node, next: State): State {
    const { facts, heads, hasTargets, writtenAlternatives } = this.knowledge;
    const written = this.mode === "written";
    switch (node.kind) {
      case "literal":
        return this.spelled(symbolsOf(node, facts.carrierOf(node)), next);
      case "char":
        return step(node.set, next);
      case "bitFields":
        // A look-ahead among bit fields can see beyond them.
        return (this.mode !== "examined" && this.unrolled(node, next)) || this.opaque(node, next);
      case "number":
      case "padding":
        return this.unrolled(node, next) ?? this.opaque(node, next);
      case "varint": {
        const group: State = anyOf(() => groups);
        const groups = [step([[0x80, 0xff]], group), step([[0, 0x7f]], next)];
        return group;
      }
      case "element":
        return step(elementSymbols(node, facts) ?? ALL_CHARS, next);
      case "check":
        return next;
      case "at":
        return this.mode === "examined" ? anythingThen(next) : next;
      case "look": {
        if (this.mode === "matched" && !node.body) return step(END_SYMBOL, next);
        if (this.mode !== "examined") return next;
        const looked = node.body ? this.before(node.body, {}) : step(unite(ALL_CHARS, END_SYMBOL), {});
        return anyOf(() => [next, looked]);
      }
      case "block":
        return this.block(node, next);
      case "space":
        return node.isRegion ? anythingThen(next) : next;
      case "fromEnd":
        return written
          ? this.before(node.body, hasTargets(node.body) ? anythingThen(next) : next)
          : anythingThen(next);
      case "choice":
      case "match": {
        const parts = written && node.kind === "choice" ? writtenAlternatives(node) : partsOf(node);
        return anyOf(() => parts.map((part) => this.before(part, next)));
      }
      case "repeat": {
        const count = constantNumber(node.count);
        if (count !== undefined && count <= MOST_UNROLLED) {
          return Array.from({ length: count }).reduce<State>((state) => this.before(node.item, state), next);
        }
        const { more, done } = this.afterItem(node, next);
        const item = this.before(node.item, more);
        if (node.count ? count !== undefined : node.min > 0) return item;
        return written && node.collect === "nothing" && !node.count ? done : anyOf(() => [item, done]);
      }
      case "chain":
        return this.before(node.operand, this.withinChain(node, next).more);
      case "window": {
        const plain = facts.isFlat(node) ? this.unrolled(node, next) : undefined;
        if (plain || this.mode === "examined") return plain ?? this.opaque(node, next);
        const after = hasTargets(node.body) ? anythingThen(next) : next;
        return written ? this.before(node.body, after) : this.aloneBefore(node.body, after);
      }
      case "matched":
        return written ? this.aloneBefore(node.body, next) : this.before(node.body, next);
      case "focus": {
        const spelling = written ? spellingOf(node) : undefined;
        return spelling ? this.spelled(spelling.symbols, next) : this.before(node.body, next);
      }
      case "via": {
        const set = byteSetOf(node) ?? elementSymbols(node, facts);
        return set ? step(set, next) : this.before(node.body, next);
      }
      case "call":
        return (!written && heads.has(node.rule)) || this.breadthOf(node) > MOST_BREADTH
          ? this.opaque(node, next)
          : this.before(facts.callee(node).body, next);
      default:
        return this.opaque(node, next);
    }
  }
}
