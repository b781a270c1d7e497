import { watchedIn } from "../../analyse/watched.ts";
import { isSequential } from "../../core/facts.ts";
import type { Block, Item } from "../../core/nodes.ts";
import type { Schedule, WriteStep } from "../../core/solving/outcome.ts";
import { isSpace } from "../../core/solving/parts.ts";
import { namesWindow, outputOrder } from "../../core/solving/schedule.ts";
import { constantNumber } from "../../core/traverse.ts";
import type { Expression, Variable } from "../../core/values.ts";
import { hasAnyKeys } from "../../optimize/simplify.ts";
import { quote } from "../code.ts";
import { fixedRun } from "../node-facts.ts";
import { localReader } from "../read/functions.ts";
import { NOTHING } from "../values.ts";
import { rehearse } from "./alternatives.ts";
import { blamedPath, isWorkedOut, ofLocal, type Traced, traced } from "./blame.ts";
import { attempt, expectKind, passOn, refusal, reserve, type Writing, writeThrough } from "./context.ts";
import { type Focused, focused, unlessCovered, writeDerived, writeLocal } from "./focus.ts";
import { Holes } from "./holes.ts";
import { declaredIn, isBigPart, kindOf } from "./locals.ts";
import { printLayout } from "./measures.ts";
import { write } from "./node.ts";
import { type Part, refuseHoles, takeApart } from "./patterns.ts";
import { asEntries, asItems } from "./repeat.ts";
import { expectResult } from "./results.ts";
import { withRealType } from "./scope.ts";
import { rounding, show, withoutStrayFields } from "./seen.ts";
import { Separators } from "./separators.ts";
import { solved } from "./sites.ts";
import { SolvedLocal } from "./solved-local.ts";
import { printSources, type Site, sitesOf } from "./sources.ts";
import { type Given, held } from "./values.ts";
import { coveredSpans, makesGuesses, opensSpace, roundOf } from "./windows.ts";

type Named = Item & { readonly variable: Variable };

/** Emits the steps of one block's schedule. */
class BlockWriter {
  private readonly block: Block;
  private readonly schedule: Schedule;
  private readonly context: Writing;
  /** The caller's parts of the value; the other variables are locals. */
  private readonly given: Map<Variable, Part>;
  private readonly solved = new Map<Variable, SolvedLocal>();
  /** Spaces, and the locals whose focus has been worked out. */
  private readonly known = new Map<Variable, Focused>();
  private readonly holes: Holes;
  private readonly separators: Separators;
  /** Comparisons that wait until all sizes are final. */
  private readonly last: (() => void)[] = [];
  private readonly ordered: readonly Item[];
  /** How many more items the buffer is known to hold. */
  private withRoom = 0;

  constructor(block: Block, given: Map<Variable, Part>, context: Writing) {
    this.block = block;
    this.schedule = context.unit.program.plan.schedules.get(block) as Schedule;
    this.ordered = outputOrder(block).map((index) => this.item(index));
    this.given = given;
    this.context = context;
    this.holes = new Holes(block, this.schedule, context);
    this.separators = new Separators(block, context);
  }

  run(): void {
    const { block, context } = this;
    const { body, unit } = context;
    const spans = coveredSpans(block, unit).map((span) => {
      const waiting = body.constant("span", "rt.newSpace()");
      declaredIn(context).spans.set(span, waiting);
      return () => body.add(`rt.foundRaw(${waiting}, () => ${printLayout(span, context)});`);
    });
    for (const item of block.items) if (item.variable) this.declare(item as Named);
    // A check must not see a size that rests on a guess which is about to prove wrong.
    const { steps, repeatsFrom } = this.schedule;
    const waits = ({ kind, index }: WriteStep): boolean =>
      repeatsFrom !== undefined && kind === "fill" && this.item(index).node.kind === "check";
    for (const step of [...steps.filter((each) => !waits(each)), ...steps.filter(waits)]) this.step(step);
    for (const finish of [...spans, ...this.last]) finish();
    this.finishTrailers();
  }

  private finishTrailers(): void {
    const { block, context } = this;
    const { body, unit } = context;
    for (const [index, item] of block.items.entries()) {
      if (!watchedIn(item, unit.program.facts).some((way) => unit.program.roundTrip.guards.has(way)))
        continue;
      const probe = localReader(item.node, "skip", "trailer", { ...context, claims: new Map() });
      body.add(`rt.watchTrailer(w, ${probe}, ${this.holes.boundsOf(index)});`);
    }
    const trailers = this.holes.trailersStart;
    if (trailers && unit.once(opensSpace)(block)) body.add(`rt.keepLast(w, pos - ${trailers});`);
  }

  private item(index: number): Item {
    return this.block.items[index] as Item;
  }

  private know(variable: Variable, value: Focused): void {
    const { body, variables } = this.context;
    this.known.set(variable, value);
    variables.set(variable, held(body, value, variable.name).code);
  }

  private declare(item: Named): void {
    const { body, unit } = this.context;
    const { variable, node, focus } = item;
    if (this.given.has(variable) || node.type.kind === "unit") return;
    if (isSpace(node.type, unit.program.grammar.types))
      this.know(variable, {
        code: body.constant(variable.name, namesWindow(item) ? "w.space" : "rt.newSpace()"),
      });
    else if (!focus || sitesOf(this.block, variable, unit.program.plan).length > 0)
      this.solved.set(variable, new SolvedLocal(this.block, item, this.context));
  }

  private compute(item: Named, again: boolean): void {
    const { body } = this.context;
    const { variable } = item;
    const field = this.given.get(variable);
    const value = focused(item.focus as Expression, this.context, variable.name);
    const used = this.solved.get(variable)?.value.code;
    this.solved.delete(variable);
    declaredIn(this.context).slots.delete(variable);
    if (!field) this.know(variable, value);
    const rounded =
      !field &&
      this.context.unit.named.has(variable) &&
      rounding(this.block, item.node, value.code, this.context.unit);
    if (rounded)
      this.context.variables.set(variable, body.constant(`${variable.name} rounded`, rounded, "unknown"));
    if (value.is === "number" && !value.constant && item.node.type.kind === "number" && !item.node.type.only)
      withRealType(body, value.code);
    // What the value or the uses say must agree with the focus.
    const other = field?.value.code ?? (again && used);
    if (!other) return;
    const differs = `${field ? "" : `${other} !== undefined && `}!rt.sameValue(${other}, ${value.code})`;
    const context = {
      ...this.context,
      path: field?.path ?? blamedPath(this.block, item, this.given, this.context),
    };
    const refuse = (): string[] =>
      refusal(context, "refuse", other, quote(`is not what the focus of ${variable.name} gives`));
    this.last.push(() => body.when(value.covered ? `${value.covered} && ${differs}` : differs, refuse));
  }

  /** Solves a local from a value or its length, before any of that is written. */
  private measure({ index, solution }: WriteStep & { kind: "measure" }): void {
    const { variable, node } = this.item(index) as Named;
    const part = this.given.get(variable);
    const own = { ...this.context, path: part?.path ?? this.context.path };
    const local = this.solved.get(solution.variable) as SolvedLocal;
    let value = part?.value ?? this.valueOf(variable) ?? NOTHING;
    if (!solution.form) {
      local.giveAhead(solution.part, value);
      return;
    }
    let length: string;
    if (node.kind === "repeat") ({ value, count: length } = asItems(node, value, own));
    else if (node.kind === "via") {
      value = asEntries(value, own, hasAnyKeys(node));
      length = `${value.keys}.length`;
    } else {
      value = expectKind(own, value, "Uint8Array", "bytes");
      length = `${value.code}.length`;
    }
    if (part) this.given.set(variable, { ...part, value });
    local.giveAhead(solution.part, { ...kindOf(solution, own), code: solved(solution, length, own) });
  }

  /** What a use gives for an empty value, where that is a constant; and else 0. */
  private readonly least = ({ node, solution }: Site): string => {
    const { form, part } = solution;
    const isFixed =
      form &&
      node.kind !== "at" &&
      [form.scale, form.offset].every((each) => constantNumber(each) !== undefined);
    return isFixed ? solved(solution, "0", this.context) : isBigPart(part, this.context) ? "0n" : "0";
  };

  private valueOf(variable: Variable): Focused | undefined {
    return this.known.get(variable) ?? this.solved.get(variable)?.value;
  }

  private contextOf(item: Named, context: Writing): Writing {
    const isNamed = !this.valueOf(item.variable)?.constant && isWorkedOut(this.block, item, context.unit);
    const path = blamedPath(this.block, item, this.given, context);
    return { ...(isNamed ? ofLocal(item.variable.name, context) : context), path };
  }

  private writeItem(index: number, context: Writing): void {
    const { unit, body } = context;
    const item = this.item(index) as Named;
    const { variable, node, focus } = item;
    const part = this.given.get(variable);
    const value = this.valueOf(variable);
    if (!value) {
      const isMeasured = (part?.value as Traced | undefined)?.origin?.isMeasured;
      const own = isMeasured ? ofLocal(variable.name, context) : context;
      write(node, part?.value ?? NOTHING, { ...own, path: part?.path ?? context.path });
    }
    if (!value || namesWindow(item)) return;
    const emit = (own: Writing): void => unlessCovered(node, value, own, () => writeLocal(node, value, own));
    const isSimple = unit.program.shapes
      .atomsOf(node.type)
      .every(({ kind }) => !/^(array|tuple|record|dictionary)$/.test(kind));
    const sites = focus || isSimple ? [] : sitesOf(this.block, variable, unit.program.plan);
    const parts = sites.length > 0 && traced(this.solved.get(variable) as SolvedLocal, node, context);
    if (parts) write(node, parts, context);
    else if (sites.length === 0) writeDerived(this.contextOf(item, context), isSimple, emit);
    else {
      const sources = unit.constant("SOURCES", printSources(sites, variable.name), "rt.PartSource[]");
      attempt(context, emit, () => body.add(`rt.blameSource(w, ${sources});`, ...passOn(context)));
    }
  }

  private fill(index: number): void {
    const item = this.item(index) as Named;
    const value = this.valueOf(item.variable);
    if (!this.context.unit.program.facts.isFlat(item.node)) this.withRoom = 0;
    if (value && !value.covered && this.holes.fillDirectly(index, value, this.contextOf(item, this.context)))
      return;
    this.holes.fill(index, (own) => this.writeItem(index, own));
  }

  private step(step: WriteStep): void {
    const { context } = this;
    const { index } = step;
    const item = this.item(index) as Named;
    if (step.kind === "compute") this.compute(item, step.again);
    else if (step.kind === "measure") this.measure(step);
    else if (step.kind === "settle") this.solved.get(item.variable)?.settle(this.least);
    else if (step.kind === "fill") this.fill(index);
    else {
      const mayRun = this.withRoom === 0 && isSequential(context.carrier) && !this.block.anyOrder?.separator;
      const run = mayRun ? fixedRun(context.unit, this.ordered, this.ordered.indexOf(item)) : undefined;
      if (run && run.count > 1) {
        reserve(context, `${run.size}`);
        this.withRoom = run.count;
      }
      const hasRoom = this.withRoom > 0 || !!context.hasRoom;
      this.withRoom = Math.max(this.withRoom - 1, 0);
      const emit = step.kind === "write" ? () => this.writeItem(index, { ...context, hasRoom }) : undefined;
      this.separators.around(item.node, !emit, () => this.holes.place(index, emit, hasRoom));
    }
  }
}

function writeItems(node: Block, value: Given, context: Writing): void {
  const { body, unit } = context;
  const { result } = node;
  let whole =
    result?.kind === "computed" ? held(body, value, "it") : withoutStrayFields(node, value, context);
  if (node.whole) whole = show(node, node.whole, node, { value: whole, path: context.path }, context).value;
  const given =
    result?.kind === "pattern" ? takeApart(result.pattern, whole, context) : new Map<Variable, Part>();
  for (const [variable, part] of given) {
    const { origin } = part.value as Traced;
    if (origin) given.set(variable, { ...part, path: origin.path });
  }
  for (const { variable, node: item } of node.items) {
    const part = variable && unit.named.has(variable) && given.get(variable);
    if (part) given.set(variable, show(node, variable, item, part, context));
  }
  if (result?.kind === "pattern") refuseHoles(result.pattern, node.type, whole, context);
  rehearse(node, given, context);
  new BlockWriter(node, given, context).run();
  if (result?.kind === "computed") expectResult(node, result.expression, whole, context);
}

export function writeBlock(node: Block, value: Given, context: Writing): void {
  if (!makesGuesses(node, context.unit)) writeItems(node, value, context);
  else
    writeThrough(
      context,
      `rt.settle(w, pos, ${roundOf(node, context, (own) => writeItems(node, value, own))})`,
    );
}
