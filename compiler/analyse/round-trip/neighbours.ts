import type { Block, Chain, Choice, Look, Matched, Node, Repeat } from "../../core/nodes.ts";
import { descendantsOf, partsOf } from "../../core/traverse.ts";
import { takersOf, visitAnyOrder } from "./any-order.ts";
import { Automaton, isBreak, type Knowledge } from "./automaton.ts";
import { surelyMatchesAt } from "./certainty.ts";
import { casesFor } from "./conditions.ts";
import type { AddGuard, Guard } from "./guard.ts";
import { keepsExtent } from "./matched.ts";
import { sequenceLike } from "./probes.ts";
import { spellingOf } from "./spelling.ts";
import {
  ACCEPT,
  anyOf,
  anythingThen,
  END,
  END_SYMBOL,
  isAmong,
  mayMatch,
  nextSymbols,
  type State,
} from "./states.ts";
import { visitFromEnd, visitTrailed } from "./trailers.ts";

/**
 * Reading follows the path of writing if every decision falls the same way: no earlier alternative
 * matches, no repetition goes on. Each such decision is tried here against all that can be written
 * from its place on, and gets a guard unless it is impossible.
 */
export class Neighbours {
  readonly knowledge: Knowledge;
  readonly add: AddGuard;
  readonly written: Automaton;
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

  endAfter(whole: Node): State {
    if (this.knowledge.facts.carrierOf(whole) === "table") this.tables.push(whole);
    return this.knowledge.hasTargets(whole) ? anythingThen(END) : END;
  }

  guardUnless(node: Node, isProved: () => boolean, guard: Guard): void {
    if (this.knowledge.facts.carrierOf(node) === "table") return;
    this.questions.push(() => isProved() || this.add(node, guard));
  }

  misses(probe: Node, from: State): () => boolean {
    return () => !mayMatch(this.matched.before(probe, ACCEPT), from);
  }

  /** Two alternatives see the same variables, so that their conditions may exclude each other. */
  private missesInEachCase(probe: Node, alternative: Node, next: State): boolean {
    return casesFor(alternative, probe).some((cases) =>
      cases.every((assumed) => {
        const from = this.written.assuming(assumed).before(alternative, next);
        return !mayMatch(this.matched.assuming(assumed).before(probe, ACCEPT), from);
      }),
    );
  }

  endsAt(state: State): boolean {
    return isAmong(nextSymbols(state), END_SYMBOL);
  }

  sequence(like: Node, parts: readonly Node[]): Node {
    return sequenceLike(like, parts, this.knowledge.facts);
  }

  visit(node: Node, next: State): void {
    this.visited.add(node);
    switch (node.kind) {
      case "block":
        if (node.anyOrder) visitAnyOrder(this, node, next);
        else if (isBreak(node) || node.layout === "ifBroken") this.visitLayout(node, next);
        else if (node.items.some(({ trailer }) => trailer)) visitTrailed(this, node, next);
        else this.visitBlock(node, next);
        break;
      case "fromEnd":
        visitFromEnd(this, node);
        break;
      case "space":
        if (node.isRegion)
          this.guardUnless(node, () => this.endsAt(next), {
            kind: "last",
            reason: "`region` would take in what follows it",
          });
        break;
      case "choice":
        this.visitChoice(node, () => next);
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

  private visitBlock(node: Block, next: State): void {
    const { afters } = this.written.afterItems(node, next);
    for (const [index, item] of node.items.entries()) this.visit(item.node, afters[index] as State);
  }

  /** These are written as one, so the guard stands on the whole. A break writes only what its item reads. */
  private visitLayout(node: Block, next: State): void {
    const { facts } = this.knowledge;
    const [run] = takersOf(node, facts);
    const choice = descendantsOf(node).find((part) => part.kind === "choice");
    const probe = isBreak(node) ? run?.kind === "repeat" && run.item : choice?.alternatives[0];
    if (!probe) {
      this.add(node, { kind: "whole", reason: "what follows may be read as a part of it" });
      return;
    }
    if (!isBreak(node)) this.visit(probe, next);
    const reason = isBreak(node)
      ? "what follows may start with white space"
      : "what follows may be read in its place";
    this.guardUnless(node, this.misses(probe, next), { kind: "absent", probe, at: "end", reason });
  }

  visitChoice(node: Choice, nextOf: (alternative: Node) => State): void {
    this.visited.add(node);
    for (const alternative of this.knowledge.writtenAlternatives(node)) {
      const next = nextOf(alternative);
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
        const isProved = (): boolean =>
          this.misses(probe, from)() || this.missesInEachCase(probe, alternative, next);
        this.guardUnless(alternative, isProved, { kind: "unshadowed", probe, reason });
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
    if (stop || node.count || node.until) return;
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
    const { more, onward } = this.written.withinChain(node, next);
    this.visit(node.operand, more);
    this.visit(node.operator, onward);
    if (node.link) this.visit(node.link, END);
    const probe = node.postfix ? node.operator : this.sequence(node, [node.operator, node.operand]);
    const reason = `what follows may be read as one more ${node.postfix ? "suffix" : "operator and operand"}`;
    this.guardUnless(node, this.misses(probe, next), { kind: "absent", probe, at: "end", reason });
  }

  private visitLook(node: Look, next: State): void {
    const { body: probe } = node;
    if (!probe) {
      this.guardUnless(node, () => this.endsAt(next), {
        kind: "last",
        reason: "something may be written after `end`",
      });
    } else if (node.peeks) {
      this.add(node, { kind: "whole", reason: "what follows may not be what `peek` is given" });
    } else if (node.wanted) {
      const reason = "what follows may not be what `ahead` asks for";
      const isProved = (): boolean =>
        isAmong(nextSymbols(next), surelyMatchesAt(probe, this.knowledge.facts));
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

  private visitMatched(node: Matched, next: State): void {
    const { knowledge, matched, alone, examined } = this;
    this.guardUnless(node, () => keepsExtent(node, next, knowledge, { matched, alone, examined }), {
      kind: "extent",
      probe: node.body,
      reason: "it may run together with what follows",
    });
  }
}
