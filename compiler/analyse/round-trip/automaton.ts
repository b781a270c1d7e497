import { ALL_BYTES, ALL_CHARS, type CharSet, unite } from "../../core/char-set.ts";
import { byteSetOf, type Facts, symbolsOf } from "../../core/facts.ts";
import type { Block, Chain, Choice, Node, Repeat } from "../../core/nodes.ts";
import { constantNumber, partsOf } from "../../core/traverse.ts";
import type { Expression } from "../../core/values.ts";
import { pieceOf } from "./any-order.ts";
import { isGreedy, ruledOutBy, surelyMatchesAt } from "./certainty.ts";
import { type Assumption, armsUnder, truthOf } from "./conditions.ts";
import { elementSymbols } from "./elements.ts";
import { anyVarint, integersBefore, valuesTakenBy } from "./numbers.ts";
import { spellingOf } from "./spelling.ts";
import {
  ALL_SYMBOLS,
  anyOf,
  anythingThen,
  DEAD,
  END_SYMBOL,
  outside,
  type State,
  spelled,
  step,
  unless,
} from "./states.ts";

export { ACCEPT, anyOf, anythingThen, END, meet, type State } from "./states.ts";

/**
 * Each covers at least what it is named for: all that can be `written`; all that is `matched`, alone
 * or up to its `end`; and all that reading has `examined`, look-aheads included.
 *
 * What is written is taken to satisfy its look-aheads. Each of those is proved or guarded in its turn,
 * from what comes after it alone, so that no proof rests on itself.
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
const MOST_EARLIER = 4;
const MOST_BREADTH = 400;

export class Automaton {
  private readonly states = new Map<Node, Map<State, State>>();
  private readonly breadths = new Map<Node, number>();
  private readonly mode: Mode;
  private readonly knowledge: Knowledge;
  /** It holds within the rule at hand, and `free` is for the rules that this calls. */
  private readonly assumed: { readonly assumption: Assumption; readonly free: Automaton } | undefined;
  private alone: Automaton | undefined;

  constructor(mode: Mode, knowledge: Knowledge, assumed?: Automaton["assumed"]) {
    this.assumed = assumed;
    this.mode = mode;
    this.knowledge = knowledge;
  }

  assuming(assumption: Assumption): Automaton {
    return new Automaton(this.mode, this.knowledge, { assumption, free: this });
  }

  /** `next`, where reading gets there only after `failed` have failed. */
  private afterFailing(failed: readonly Node[], next: State): State {
    if (this.mode === "written" || this.mode === "examined") return next;
    return unless(unite(...failed.map((node) => surelyMatchesAt(node, this.knowledge.facts))), next);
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
    const isExhausted = isGreedy(node) && !node.separator && this.knowledge.facts.leastSize(node.item) > 0;
    const last = node.stop
      ? this.before(node.stop, next)
      : this.afterFailing(isExhausted ? [node.item] : [], next);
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
    if (first >= 0) end = outside(end);
    const afters: State[] = [];
    /** Where one of the later items writes something, and where none does. */
    let [some, none]: [State[], State[]] = [[], [end]];
    let start = end;
    for (const [index, { node, trailer, focus }] of [...items.entries()].reverse()) {
      const later = [...some.map((state) => (separator ? this.before(separator, state) : state)), ...none];
      const after = separator ? anyOf(() => later) : start;
      afters[index] = after;
      if (trailer) continue;
      start = this.focused(focus, node, after);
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

  /** The state before `body`. A constant `value` tells what is written, and is not verified when reading. */
  private focused(value: Expression | undefined, body: Node, next: State): State {
    if (this.mode !== "written" || value?.kind !== "constant") return this.before(body, next);
    if (body.kind === "rest" && value.value instanceof Uint8Array) return spelled([...value.value], next);
    const spelling = spellingOf({ value, body });
    if (spelling) return spelled(spelling.symbols, next);
    return integersBefore(body, [value.value], true, next) ?? this.before(body, next);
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
    const assumption = this.assumed?.assumption;
    switch (node.kind) {
      case "literal":
        return spelled(symbolsOf(node, facts.carrierOf(node)), next);
      case "char":
        return step(node.set, next);
      case "bitFields":
        // A look-ahead among bit fields can see beyond them.
        return (this.mode !== "examined" && this.unrolled(node, next)) || this.opaque(node, next);
      case "number":
      case "padding":
        return this.unrolled(node, next) ?? this.opaque(node, next);
      case "varint":
        return anyVarint(next);
      case "element":
        return step(elementSymbols(node, facts) ?? ALL_CHARS, next);
      case "check":
        return assumption && truthOf(node.condition, assumption) === false ? DEAD : next;
      case "at":
        return this.mode === "examined" ? anythingThen(next) : next;
      case "look": {
        if (this.mode === "matched" && !node.body) return step(END_SYMBOL, next);
        if (this.mode !== "examined") return unless(ruledOutBy(node, facts), next);
        const looked = node.body ? this.before(node.body, {}) : step(ALL_SYMBOLS, {});
        return anyOf(() => [next, looked]);
      }
      case "block":
        return this.block(node, next);
      case "space":
        return node.isRegion ? anythingThen(next) : next;
      case "fromEnd":
        return written
          ? this.before(node.body, outside(hasTargets(node.body) ? anythingThen(next) : next))
          : anythingThen(next);
      case "choice": {
        const parts = written ? writtenAlternatives(node) : node.alternatives;
        const states = parts.map((part, index) =>
          this.afterFailing(parts.slice(Math.max(index - MOST_EARLIER, 0), index), this.before(part, next)),
        );
        return anyOf(() => states);
      }
      case "match":
        return anyOf(() => armsUnder(node, assumption).map((arm) => this.before(arm, next)));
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
        const after = outside(hasTargets(node.body) ? anythingThen(next) : next);
        return written ? this.before(node.body, after) : this.aloneBefore(node.body, after);
      }
      case "matched":
        return written ? this.aloneBefore(node.body, next) : this.before(node.body, next);
      case "focus":
        return this.focused(node.value, node.body, next);
      case "via": {
        const set = byteSetOf(node) ?? elementSymbols(node, facts);
        if (set) return step(set, next);
        const values = this.mode === "examined" ? undefined : valuesTakenBy(node);
        return integersBefore(node.body, values, written, next) ?? this.before(node.body, next);
      }
      case "call":
        return (!written && heads.has(node.rule)) || this.breadthOf(node) > MOST_BREADTH
          ? this.opaque(node, next)
          : (this.assumed?.free ?? this).before(facts.callee(node).body, next);
      default:
        return this.opaque(node, next);
    }
  }
}
