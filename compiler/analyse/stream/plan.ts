import { isSequential } from "../../core/facts.ts";
import type { Rule } from "../../core/grammar.ts";
import type { Block, Choice, Item, Node, Repeat, Via } from "../../core/nodes.ts";
import type { Solution } from "../../core/solving/uses.ts";
import {
  bindingsOf,
  childrenOf,
  descendantsOf,
  expressionsOf,
  freeVariablesOf,
  layoutsIn,
  partsOf,
  type Step,
} from "../../core/traverse.ts";
import type { Pattern, Variable } from "../../core/values.ts";
import type { Program } from "../program.ts";
import { ACCEPT, Automaton, anyOf, anythingThen, END, meet, type State } from "../round-trip/automaton.ts";
import { isPrefix, NoStream, needsAhead } from "./uses.ts";

/** A repetition that a rule can end in, and the way to it in the rule's value. */
interface Route {
  readonly list: Repeat;
  readonly path: readonly Step[];
}

/** A rule as a head, a list and a tail. Its spine leads from its body to the list, or to one of several. */
export interface StreamPlan {
  readonly paths: readonly (readonly Step[])[];
  readonly spine: ReadonlySet<Node>;
  readonly lists: ReadonlySet<Repeat>;
  /** For each block of the spine, the index of its item that is on the spine. The tail follows that. */
  readonly holders: ReadonlyMap<Block, number>;
  /** The lists whose head cannot be written without their length. */
  readonly counted: ReadonlySet<Repeat>;
  /** The head holds a size or a value that writing finds out from the first item. */
  readonly needsFirstItem: boolean;
}

const isFail = (node: Node): boolean => node.kind === "choice" && node.alternatives.length === 0;

class Planner {
  readonly spine = new Set<Node>();
  readonly lists = new Set<Repeat>();
  readonly holders = new Map<Block, number>();
  readonly counted = new Set<Repeat>();
  needsFirstItem = false;
  private readonly program: Program;
  private readonly active = new Set<string>();

  constructor(program: Program) {
    this.program = program;
  }

  routesOf(node: Node): Route[] {
    if (isFail(node)) return [];
    this.spine.add(node);
    switch (node.kind) {
      case "repeat":
        return [this.routeToList(node)];
      case "block":
        return this.routesInBlock(node);
      case "match":
        return partsOf(node).flatMap((arm) => this.routesOf(arm));
      case "choice": {
        const routes = node.alternatives.flatMap((alternative) => this.routesOf(alternative));
        this.requireDistinctHeads(node);
        return routes;
      }
      case "via":
        return this.routesThrough(node);
      case "call": {
        if (node.args.length > 0 || this.active.has(node.rule)) throw new NoStream("it ends in itself");
        this.active.add(node.rule);
        const routes = this.routesOf(this.program.facts.callee(node).body);
        this.active.delete(node.rule);
        return routes;
      }
      case "window":
        this.routesOf(node.body);
        throw new NoStream("its list is in a window, whose size stands before it");
      default:
        throw new NoStream("it does not end in a repetition");
    }
  }

  private routeToList(list: Repeat): Route {
    if (list.collect !== "array") throw new NoStream("the repetition that it ends in gives no list");
    if (this.program.plan.solutions.has(list)) this.counted.add(list);
    const solved = this.solutionsOutside(list.item);
    if (solved.some(({ form, part }) => !form || part.steps.some((step) => typeof step === "object")))
      throw new NoStream("its header holds something of each item");
    this.needsFirstItem ||= solved.length > 0;
    this.lists.add(list);
    return { list, path: [] };
  }

  private solutionsOutside(node: Node): Solution[] {
    const free = freeVariablesOf(node);
    return descendantsOf(node)
      .flatMap((part) => this.program.plan.solutions.get(part) ?? [])
      .filter(({ variable }) => free.has(variable));
  }

  private routesInBlock(block: Block): Route[] {
    if (block.result?.kind === "computed") throw new NoStream("its `return` is not a pattern");
    if (block.anyOrder)
      throw new NoStream("`anyOrder` lets its other fields stand between the items of its list");
    if (block.label !== undefined) throw new NoStream("its list stands under a `label`");
    const bound = new Map(block.result && bindingsOf(block.result.pattern));
    const index = block.items.findLastIndex(({ variable }) => variable && bound.has(variable));
    const holder = block.items[index];
    if (!holder?.variable) throw new NoStream("it does not end in a repetition");
    if (holder.focus) throw new NoStream("its list has a focus");
    const inner = this.routesOf(holder.node);
    const prefix = bound.get(holder.variable) ?? [];
    const routes = inner.map(({ list, path }) => ({ list, path: [...prefix, ...path] }));
    if (block.result && isSpread(block.result.pattern, holder.variable))
      throw new NoStream("its list is spread into another");
    const steps = this.program.plan.schedules.get(block)?.steps ?? [];
    const isLate = ({ node }: Item, at: number): boolean =>
      steps.some((step) => step.kind === "hole" && step.index === at) &&
      (at === index || this.program.facts.leastSize(node) > 0);
    if (block.items.some((item, at) => at >= index && isLate(item, at)))
      throw new NoStream("its list, or what follows it, cannot be written in its turn");
    if (block.items.slice(index + 1).some(({ node }) => this.solutionsOutside(node).length > 0))
      throw new NoStream("a size is known only after its list");
    const paths = (found: Route[]): (readonly Step[])[] => found.map(({ path }) => path);
    const isMeasured = steps.some((step) => step.kind === "measure" && step.index === index);
    const needs = needsAhead(block, index, paths(inner), paths(routes));
    if (needs.length || isMeasured) for (const { list } of routes) this.counted.add(list);
    this.needsFirstItem ||= needs.firstItem;
    this.holders.set(block, index);
    return routes;
  }

  /** A `biCase` that only moves the list. */
  private routesThrough({ body, bijection }: Via): Route[] {
    const routes = this.routesOf(body);
    const converted = new NoStream("a bijection needs the whole of its list");
    if (bijection.kind !== "cases") throw converted;
    return routes.flatMap(({ list, path }) =>
      bijection.cases.map(({ left, right }) => {
        const [variable, from] = bindingsOf(left).find(([, steps]) => isPrefix(steps, path)) ?? [];
        const to = variable && new Map(bindingsOf(right)).get(variable);
        if (!variable || !from || !to || isSpread(left, variable) || isSpread(right, variable))
          throw converted;
        return { list, path: [...to, ...path.slice(from.length)] };
      }),
    );
  }

  /** A stream cannot go back, so an alternative whose head matches must be the only one that can. */
  private requireDistinctHeads({ alternatives }: Choice): void {
    const { facts, nesting, roundTrip } = this.program;
    const matched = new Automaton("matched", { facts, heads: nesting.heads, ...roundTrip });
    const headOf = (node: Node): State => {
      if (node.kind === "repeat") return ACCEPT;
      if (node.kind === "call") return headOf(facts.callee(node).body);
      if (node.kind !== "block") return anyOf(() => partsOf(node).map(headOf));
      const parts = partsOf(node).slice(0, (this.holders.get(node) as number) + 1);
      return parts
        .slice(0, -1)
        .reduceRight((next, part) => matched.before(part, next), headOf(parts.at(-1) as Node));
    };
    const overlap = (earlier: Node, later: Node): boolean =>
      meet(headOf(earlier), matched.before(later, anythingThen(END)), (head) => head.accepts);
    if (alternatives.some((one, index) => alternatives.slice(index + 1).some((other) => overlap(one, other))))
      throw new NoStream("its alternatives do not differ in a literal before their lists");
  }
}

function isSpread(pattern: Pattern, variable: Variable): boolean {
  if (pattern.kind === "record") return pattern.fields.some((field) => isSpread(field.pattern, variable));
  return (
    pattern.kind === "list" &&
    (pattern.rest === variable || pattern.items.some((item) => isSpread(item, variable)))
  );
}

/** Inside a window, offsets count from its start, and all of it is at hand. */
const outsideWindows = (node: Node): readonly Node[] => (node.kind === "window" ? [] : partsOf(node));

const isAt = ({ kind }: Node): boolean => kind === "at";

const isAtInSpace = (node: Node): boolean => node.kind === "at" && !!node.space;

/** What rules a stream out wherever it stands. */
const OBSTACLES: readonly (readonly [
  (node: Node) => boolean,
  (node: Node) => readonly Node[],
  reason: string,
])[] = [
  [({ kind }) => kind === "fromEnd", outsideWindows, "`fromEnd` needs the end of its input first"],
  [({ kind }) => kind === "space", outsideWindows, "a `window` or `region` needs all of its input at once"],
  [(node) => node.kind === "block" && !!node.layout, childrenOf, "its layout is decided for the whole text"],
];

const asksOffset = (node: Node): boolean =>
  expressionsOf(node)
    .flatMap(layoutsIn)
    .some(({ measure }) => measure === "offsetOf");

/** How the rule `key` streams, or why it cannot. */
export function planStream(program: Program, key: string): StreamPlan | { readonly reason: string } {
  const { facts } = program;
  const { body, carrier } = facts.rules.get(key) as Rule;
  if (!isSequential(carrier)) return { reason: "it reads neither text nor bytes" };
  const obstacle = OBSTACLES.find(([test, below]) => facts.reaching(test, below)(body));
  if (obstacle) return { reason: obstacle[2] };
  const planner = new Planner(program);
  let routes: Route[];
  try {
    routes = planner.routesOf(body);
  } catch (error) {
    if (error instanceof NoStream) return { reason: error.message };
    throw error;
  }
  if (routes.length === 0) return { reason: "it does not end in a repetition" };
  if ([...planner.lists].some((list) => freeVariablesOf(list).size > 0 && facts.reaching(isAtInSpace)(list)))
    return { reason: "its items may point into a space outside them" };
  if (facts.reaching(isAt, outsideWindows)(body)) return { reason: "`at` may point anywhere in its input" };
  if (carrier === "text" && [...planner.lists].some(facts.reaching(asksOffset, outsideWindows)))
    return { reason: "its items name their offsets in the text" };
  const { spine, lists, holders, counted, needsFirstItem } = planner;
  const paths = [...new Map(routes.map(({ path }) => [JSON.stringify(path), path])).values()];
  return { paths, spine, lists, holders, counted, needsFirstItem };
}
