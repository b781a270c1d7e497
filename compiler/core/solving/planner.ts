import type { Facts } from "../facts.ts";
import type { Node, Repeat, Via } from "../nodes.ts";
import { allExpressionsOf, descendantsOf, expressionsOf, freeVariablesOf, type Layout } from "../traverse.ts";
import type { Expression } from "../values.ts";
import {
  isKnown,
  isPart,
  isSpaceLength,
  type Knowledge,
  knowing,
  type Lack,
  type Solved,
} from "./knowledge.ts";
import { linearIn } from "./linear.ts";
import { Outcome } from "./outcome.ts";
import {
  EVERY,
  isLength,
  isSpace,
  leadsTo,
  measuresIn,
  type Part,
  partOf,
  partsIn,
  patternOf,
  stepInto,
  type Types,
} from "./parts.ts";
import { planBlock } from "./schedule.ts";
import { canGoWithout, measuredBy, mirroredBy, type Solution, writtenParts } from "./uses.ts";

const layoutsOf = (expressions: readonly Expression[]): Layout[] =>
  expressions.flatMap(measuresIn).filter((each) => each.kind === "layout");

export function lacksOf(expressions: readonly Expression[], known: Knowledge): Lack[] {
  return [
    ...new Set(expressions.flatMap(partsIn).filter((part) => !isKnown(part, known))),
    ...layoutsOf(expressions).filter((layout) => known.standing(layout) === "unknown"),
  ];
}

/** The raw data in `expressions` that holds the focus which asks for it. That of a space may always. */
export function coversIn(expressions: readonly Expression[], known: Knowledge): Expression[] {
  return expressions
    .flatMap(measuresIn)
    .filter((each) => each.kind !== "layout" || known.standing(each) === "covers");
}

function maySolve(node: Node, part: Part, known: Knowledge): boolean {
  const open = known.open.get(part.root);
  if (!open) return false;
  // A size may stand in for its focus, which is compared later. An offset with a focus is told, not chosen.
  if (open.item.focus) return part.steps.length === 0 && node.kind !== "at" && node.kind !== "block";
  const pattern = patternOf(part);
  return !open.mirrored.some((outer) => outer.length < pattern.length && leadsTo(outer, pattern));
}

/** How `node` gives a part that is not known yet, if it does. */
export function solutionOf(node: Node, known: Knowledge): Solution | undefined {
  const mirrored = mirroredBy(node);
  const measure = measuredBy(node);
  const lacks = lacksOf(mirrored ? expressionsOf(node) : measure ? [measure] : [], known);
  if (!lacks.every(isPart)) return undefined;
  // The length of a space is guessed where anything else is to be found.
  const lengths = lacks.filter((part) => isSpaceLength(part, known.types));
  const locals = lacks.filter((part) => !lengths.includes(part));
  if (!locals.every((part) => maySolve(node, part, known))) return undefined;
  const depthOf = ({ root }: Part): number => known.open.get(root)?.depth ?? 0;
  const [part, outer, ...others] =
    locals.length > 0 || node.kind === "at" ? locals.sort((a, b) => depthOf(b) - depthOf(a)) : lengths;
  if (!part || others.length > 0) return undefined;
  if (!measure) return part === mirrored && !outer ? { variable: part.root, part } : undefined;
  const form = linearIn(measure, part);
  if (!form) return undefined;
  const skipsZero = node.kind === "at" && known.tested.includes(part);
  const solution: Solution = { variable: part.root, part, form, ...(skipsZero && { skipsZero }) };
  if (!outer) return solution;
  const isBase = node.kind === "at" && depthOf(outer) < depthOf(part) && !partsIn(form.scale).includes(outer);
  const baseForm = isBase && linearIn(form.offset, outer);
  return baseForm ? { ...solution, base: { variable: outer.root, part: outer, form: baseForm } } : undefined;
}

/** What a repetition over the whole of a list gives for each of its items. */
function forEveryItem({ count, state }: Repeat, sure: readonly Solved[]): Solved[] {
  const length = count && partOf(count);
  if (!count || !state?.isIndex || !length?.holder || !isLength(length)) return [];
  const index: Expression = {
    kind: "variable",
    variable: state.variable,
    span: count.span,
    type: count.type,
  };
  const { root, keys } = stepInto(length.holder, index, { kind: "unknown" });
  return sure
    .filter((part) => part.root === root && leadsTo(keys, part.keys))
    .map((part) => ({ root, keys: part.keys.with(keys.length - 1, EVERY) }));
}

/** Works out in which order each block is written, and which use gives each part of a local. */
export class Planner {
  readonly facts: Facts;
  readonly types: Types;
  /** A block tries its items with each knowledge that it gains, and they try theirs, so results are kept. */
  private readonly tried = new Map<Node, { outside: Lack[]; outcomes: Map<string, Outcome> }>();

  /** The blocks whose bytes are those of a string. They are written without being made first, so have no length ahead. */
  readonly encoded: ReadonlySet<Node>;

  constructor(facts: Facts, types: Types) {
    this.facts = facts;
    this.types = types;
    const nodes = [...facts.rules.values()].flatMap(({ body }) => descendantsOf(body));
    const encodes = ({ bijection }: Via): boolean =>
      bijection.kind === "builtin" && !bijection.inverted && /^(utf8|ascii|latin1)$/.test(bijection.name);
    this.encoded = new Set(nodes.flatMap((node) => (node.kind === "via" && encodes(node) ? node.body : [])));
  }

  planAll(): Outcome {
    const all = new Outcome();
    const { types } = this;
    const start: Knowledge = {
      types,
      depth: 0,
      open: new Map(),
      solved: [],
      tested: [],
      standing: () => "known",
    };
    for (const { body } of this.facts.rules.values()) all.include(this.plan(body, start));
    return all;
  }

  plan(node: Node, known: Knowledge): Outcome {
    const { outside, outcomes } = this.tried.get(node) ?? {
      outside: namedOutside(node),
      outcomes: new Map(),
    };
    this.tried.set(node, { outside, outcomes });
    const key = `${outside.map((each) => (isPart(each) ? isKnown(each, known) : known.standing(each)))}`;
    if (!outcomes.has(key)) {
      const outcome = new Outcome();
      outcome.sure = this.visit(node, known, outcome).solved.slice(known.solved.length);
      outcomes.set(key, outcome);
    }
    return outcomes.get(key) as Outcome;
  }

  /** Notes what `expressions` do with spaces and with raw data that holds them. */
  note(expressions: readonly Expression[], known: Knowledge, outcome: Outcome): void {
    for (const part of expressions.flatMap(partsIn))
      if (isSpace(part.type, this.types)) outcome.spaces.add(part.root);
    for (const cover of coversIn(expressions, known)) outcome.covers.add(cover);
  }

  /** The node's own expressions. It gives what is known after them. */
  private judge(node: Node, before: Knowledge, outcome: Outcome): Knowledge {
    const solution = solutionOf(node, before);
    const solved = solution ? [solution, ...(solution.base ? [solution.base] : [])] : [];
    const known = knowing(
      before,
      solved.map(({ part }) => part),
    );
    if (solution) outcome.solutions.set(node, solution);
    for (const { variable } of solved) outcome.gives.add(variable);
    // Another use knows better, if there is one: in a choice, `pure(n)` would take any value.
    if (solution?.base) outcome.wants.add(solution.base.part);
    else if (solution && !solution.form && solution.part.steps.length === 0) outcome.wants.add(solution.part);

    const free = node.kind === "matched" ? freeVariablesOf(node) : undefined;
    const expressions = free ? allExpressionsOf(node) : expressionsOf(node);
    this.note(expressions, known, outcome);
    for (const cover of coversIn(expressions, known)) {
      const canBeZeros = node.kind === "focus" && this.facts.hasFixedSize(node);
      if (!canBeZeros && cover.kind === "layout") outcome.needs.add(cover);
      outcome.doubted.add(node);
    }
    // What a repetition computes its state from cannot be done without, as its count can.
    const spare = node.kind === "repeat" ? lacksOf(node.count ? [node.count] : [], known) : undefined;
    for (const lack of lacksOf(expressions, known)) {
      if (free && !free.has(isPart(lack) ? lack.root : lack.first)) continue;
      const isGuess = isPart(lack) && isSpaceLength(lack, this.types);
      const isSpare = !!free || (canGoWithout(node) && (spare?.includes(lack) ?? true));
      (isGuess || isSpare ? outcome.wants : outcome.needs).add(lack);
      if (isSpare && !solution) outcome.unchecked.add(node);
    }
    return known;
  }

  private visit(node: Node, before: Knowledge, outcome: Outcome): Knowledge {
    if (node.kind === "block" && node.items.length > 0) {
      const own = planBlock(node, before, this);
      outcome.include(own);
      if (node.anyOrder?.separator) this.visit(node.anyOrder.separator, before, outcome);
      const after = knowing(before, own.sure);
      if (node.result?.kind !== "computed") return after;
      for (const lack of lacksOf([node.result.expression], after)) {
        outcome.wants.add(lack);
        outcome.unchecked.add(node);
      }
      return after;
    }
    if (node.kind === "block")
      outcome.schedules.set(node, { steps: [], locals: new Set(), repeatsFrom: undefined, stuck: [] });
    // A window is measured after its body is written.
    let known = node.kind === "window" ? before : this.judge(node, before, outcome);
    const isTest = node.kind === "match" && outcome.unchecked.has(node);
    const tested = isTest ? [...known.tested, ...partsIn(node.subject)] : known.tested;
    const arms: Solved[][] = [];
    for (const child of writtenParts(node)) {
      const after = this.visit(child, { ...known, tested }, outcome);
      const gained = after.solved.slice(known.solved.length);
      if (node.kind === "repeat") known = knowing(known, forEveryItem(node, gained));
      else if (node.kind !== "choice" && node.kind !== "match") known = node.kind === "chain" ? known : after;
      else if (child.type.kind !== "never") arms.push(gained);
    }
    const isInAll = (part: Solved): boolean =>
      arms.every((arm) => arm.some(({ root, keys }) => root === part.root && leadsTo(keys, part.keys)));
    known = knowing(known, arms.flat().filter(isInAll));
    return node.kind === "window" ? this.judge(node, known, outcome) : known;
  }
}

function namedOutside(node: Node): Lack[] {
  const free = freeVariablesOf(node);
  const expressions = free.size > 0 ? allExpressionsOf(node) : [];
  return [
    ...new Set(expressions.flatMap(partsIn).filter(({ root }) => free.has(root))),
    ...layoutsOf(expressions).filter(({ first }) => free.has(first)),
  ];
}
