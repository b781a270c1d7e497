import { isSubset, overlaps } from "../../core/char-set.ts";
import type { Chain, Choice, Look, Matched, Node, Repeat } from "../../core/nodes.ts";
import { partsOf } from "../../core/traverse.ts";
import {
  ACCEPT,
  Automaton,
  anyOf,
  anythingThen,
  type Closure,
  END,
  END_SYMBOL,
  type Knowledge,
  meet,
  nextSymbols,
  type State,
} from "./automaton.ts";
import type { AddGuard, Guard } from "./guard.ts";
import { spellingOf } from "./spelling.ts";

/**
 * Reading follows the path of writing if every decision falls the same way: no earlier alternative
 * matches, no repetition goes on. Each such decision is tried here against all that can be written
 * from its place on, and gets a guard unless it is impossible.
 */
export class Neighbours {
  private readonly knowledge: Knowledge;
  private readonly add: AddGuard;
  private readonly written: Automaton;
  private readonly matched: Automaton;
  private readonly alone: Automaton;
  private readonly examined: Automaton;
  /** What follows each rule's calls. It is complete only after the walk, so questions wait till then. */
  private readonly follows = new Map<string, State[]>();
  private readonly questions: (() => void)[] = [];
  /** The nodes that can be written. */
  readonly visited = new Set<Node>();
  /** The tables that are written whole. */
  readonly tables: Node[] = [];

  constructor(knowledge: Knowledge, add: AddGuard) {
    this.knowledge = knowledge;
    this.add = add;
    this.written = new Automaton("written", knowledge);
    this.matched = new Automaton("matched", knowledge);
    this.alone = new Automaton("alone", knowledge);
    this.examined = new Automaton("examined", knowledge);
  }

  analyse(roots: readonly string[]): void {
    const { rules } = this.knowledge.facts;
    for (const key of roots) {
      const rule = rules.get(key);
      if (rule) this.follows.set(key, [this.endAfter(rule.body)]);
    }
    for (const [key, follows] of this.follows) {
      const rule = rules.get(key);
      if (rule)
        this.visit(
          rule.body,
          anyOf(() => follows),
        );
    }
    for (const question of this.questions) question();
  }

  private endAfter(whole: Node): State {
    if (this.knowledge.facts.carrierOf(whole) === "table") this.tables.push(whole);
    return this.knowledge.hasTargets(whole) ? anythingThen(END) : END;
  }

  private guardUnless(node: Node, isProved: () => boolean, guard: Guard): void {
    if (this.knowledge.facts.carrierOf(node) === "table") return;
    this.questions.push(() => isProved() || this.add(node, guard));
  }

  private misses(probe: Node, from: State): () => boolean {
    return () => !meet(this.matched.before(probe, ACCEPT), from, (reading) => reading.accepts);
  }

  private endsAt(state: State): boolean {
    return isSubset(nextSymbols(state), END_SYMBOL);
  }

  private sequence(like: Node, parts: readonly Node[]): Node {
    const { span } = like;
    const items = parts.map((node) => ({ span, node }));
    const { facts } = this.knowledge;
    return facts.adopt({ kind: "block", span, type: { kind: "unit" }, items }, facts.carrierOf(like));
  }

  private visit(node: Node, next: State): void {
    this.visited.add(node);
    switch (node.kind) {
      case "block":
        partsOf(node).reduceRight((after, part) => {
          this.visit(part, after);
          return this.written.before(part, after);
        }, next);
        break;
      case "choice":
        this.visitChoice(node, next);
        break;
      case "repeat":
        this.visitRepeat(node, next);
        break;
      case "chain":
        this.visitChain(node, next);
        break;
      case "look":
        this.visitLook(node, next);
        break;
      case "matched":
        this.visitMatched(node, next);
        break;
      case "rest":
        this.guardUnless(node, () => this.endsAt(next), {
          kind: "last",
          reason: "`rest` would take in what follows it",
        });
        break;
      case "window":
        this.visit(node.body, this.endAfter(node.body));
        break;
      case "at":
        this.visit(node.body, anythingThen(END));
        break;
      case "focus": {
        const spelling = spellingOf(node);
        const reason = `what follows may start with ${spelling?.run?.label}, and be read as more of it`;
        if (!spelling) this.visit(node.body, next);
        else if (spelling.run)
          this.guardUnless(node, this.misses(spelling.run, next), {
            kind: "absent",
            probe: spelling.run,
            at: "end",
            reason,
          });
        break;
      }
      case "call":
        if (!this.follows.get(node.rule)?.push(next)) this.follows.set(node.rule, [next]);
        break;
      default:
        for (const part of partsOf(node)) this.visit(part, next);
        if (node.kind === "via" && node.bijection.kind === "codec")
          this.visit(node.bijection.node, this.endAfter(node.bijection.node));
    }
  }

  private visitChoice(node: Choice, next: State): void {
    for (const alternative of this.knowledge.writtenAlternatives(node)) {
      this.visit(alternative, next);
      const from = this.written.before(alternative, next);
      const isEmpty =
        this.knowledge.facts.hasFixedSize(alternative) && this.knowledge.facts.leastSize(alternative) === 0;
      for (const [index, probe] of node.alternatives
        .slice(0, node.alternatives.indexOf(alternative))
        .entries()) {
        const reason = isEmpty
          ? "where nothing is written here, what follows may be read in its place"
          : `alternative ${index + 1} may read what this one writes`;
        this.guardUnless(alternative, this.misses(probe, from), { kind: "unshadowed", probe, reason });
      }
    }
  }

  private visitRepeat(node: Repeat, next: State): void {
    const { item, separator, stop } = node;
    const { more } = this.written.afterItem(node, next);
    const writesItems = node.collect !== "nothing" || node.count !== undefined || node.min > 0;
    if (writesItems) this.visit(item, more);
    if (writesItems && separator) this.visit(separator, this.written.before(item, more));
    if (stop) {
      this.visit(stop, next);
      const guard: Guard = {
        kind: "absent",
        probe: stop,
        at: "start",
        reason: "the terminator may stand inside the data",
      };
      if (writesItems) this.guardUnless(item, this.misses(stop, this.written.before(item, more)), guard);
    }
    if (stop || node.count) return;
    // A repetition stops at an item that takes no input, and at the end of a window none can take any.
    const stops =
      (probe: Node): (() => boolean) =>
      () =>
        this.endsAt(next) || this.misses(probe, next)();
    const reason = "what follows may be read as one more item";
    if (!separator) {
      this.guardUnless(node, stops(item), { kind: "absent", probe: item, at: "end", reason });
      return;
    }
    const probe = node.trailing ? separator : this.sequence(node, [separator, item]);
    this.guardUnless(node, stops(probe), { kind: "absent", probe, at: "end", only: "filled", reason });
    if (node.min > 0) return;
    const emptyReason = "an empty list may be read as a list of one item";
    this.guardUnless(node, this.misses(item, next), {
      kind: "absent",
      probe: item,
      at: "end",
      only: "empty",
      reason: emptyReason,
    });
  }

  private visitChain(node: Chain, next: State): void {
    const more: State = anyOf(() => [next, this.written.before(node.operator, operand)]);
    const operand = this.written.before(node.operand, more);
    this.visit(node.operand, more);
    this.visit(node.operator, operand);
    const probe = this.sequence(node, [node.operator, node.operand]);
    const reason = "what follows may be read as one more operator and operand";
    this.guardUnless(node, this.misses(probe, next), { kind: "absent", probe, at: "end", reason });
  }

  private visitLook(node: Look, next: State): void {
    const { body: probe } = node;
    if (!probe) {
      this.guardUnless(node, () => this.endsAt(next), {
        kind: "last",
        reason: "something may be written after `end`",
      });
    } else if (node.wanted) {
      const unit = probe.kind === "literal" && probe.units.length === 1 ? probe.units[0] : undefined;
      const set = probe.kind === "char" ? probe.set : unit === undefined ? [] : [[unit, unit] as const];
      const reason = "what follows may not be what `ahead` asks for";
      const isProved = (): boolean =>
        isSubset(nextSymbols(next), set) && !overlaps(nextSymbols(next), END_SYMBOL);
      this.guardUnless(node, isProved, { kind: "present", probe, reason });
    } else {
      this.guardUnless(node, this.misses(probe, next), {
        kind: "absent",
        probe,
        at: "end",
        reason: "what follows may be what `not` forbids",
      });
    }
  }

  /** The text is matched on its own when it is written, so it is enough that what follows changes nothing. */
  private visitMatched(node: Matched, next: State): void {
    const isProved = (): boolean => {
      const following = nextSymbols(next);
      const looksOn = ({ edges }: Closure): boolean =>
        edges.some(([symbols]) => overlaps(symbols, following));
      if (this.knowledge.looksAhead(node.body)) return false;
      const [alone, examined] = [
        this.alone.before(node.body, ACCEPT),
        this.examined.before(node.body, ACCEPT),
      ];
      return (
        this.endsAt(next) || !meet(alone, examined, (whole, reading) => whole.accepts && looksOn(reading))
      );
    };
    this.guardUnless(node, isProved, {
      kind: "extent",
      probe: node.body,
      reason: "it may run together with what follows",
    });
  }
}
