import { isSequential } from "../../core/facts.ts";
import type { Block, Item, Node } from "../../core/nodes.ts";
import type { Schedule, WriteStep } from "../../core/solving/schedule.ts";
import { measuredBy } from "../../core/solving/uses.ts";
import { constantNumber, descendantsOf, freeVariablesOf, namesIn, variablesIn } from "../../core/traverse.ts";
import type { Expression, Variable } from "../../core/values.ts";
import { hasAnyKeys } from "../../optimize/simplify.ts";
import { cast, printData, quote } from "../code.ts";
import { printExpression, printFocus } from "../expressions.ts";
import { leewayOf } from "../leeway.ts";
import { fixedRun } from "../read/block.ts";
import { held, NOTHING, type Value } from "../values.ts";
import { checkpoint, recurs, retriesRecursion } from "./alternatives.ts";
import { expectThat, refusal, reserve, scopeOf, type Writing } from "./context.ts";
import { focusValue, writeDerived, writeLocal } from "./focus.ts";
import { Holes } from "./holes.ts";
import { write } from "./node.ts";
import { type Part, refuseHoles, takeApart } from "./patterns.ts";
import { asEntries, asItems } from "./repeat.ts";
import { describeTypes, shapeTest, tested } from "./shapes.ts";
import { solved } from "./sites.ts";

/** Emits the steps of one block's schedule. */
class BlockWriter {
  private readonly block: Block;
  private readonly schedule: Schedule;
  private readonly context: Writing;
  /** The caller's parts of the value; the other variables are locals. */
  private readonly given: Map<Variable, Part>;
  private readonly locals = new Map<Variable, Value>();
  /** Comparisons that wait until all sizes are final. */
  private readonly last: (() => void)[] = [];
  private withRoom = 0;

  constructor(block: Block, given: Map<Variable, Part>, context: Writing) {
    this.block = block;
    this.schedule = context.unit.program.plan.schedules.get(block) as Schedule;
    this.given = given;
    this.context = context;
  }

  run(): void {
    const holes = new Holes(this.block, this.schedule, this.context);
    holes.run({
      declare: () => this.declareLocals(),
      beforeRepeating: () => this.keepSolved(),
      step: (step) => this.step(step, holes),
      finish: () => {
        for (const compare of this.last) compare();
      },
    });
  }

  private item(index: number): Item {
    return this.block.items[index] as Item;
  }

  private declareLocals(): void {
    const { body, variables } = this.context;
    for (const { variable, node, focus } of this.block.items) {
      if (!variable || this.given.has(variable) || node.type.kind === "unit") continue;
      const isConstant = focus?.kind === "constant" && !this.schedule.open.has(variable);
      const value = isConstant ? focusValue(focus, this.context) : { code: body.variable(variable.name) };
      this.locals.set(variable, value);
      variables.set(variable, isConstant ? held(body, value, variable.name).code : value.code);
    }
  }

  private readonly solvedBefore = new Map<Variable, string>();

  /** What the uses have found must agree with the focus, which is about to replace it. */
  private keepSolved(): void {
    for (const variable of this.schedule.open) this.keepSolvedOf(variable);
  }

  private keepSolvedOf(variable: Variable): string {
    const kept =
      this.solvedBefore.get(variable) ??
      this.context.body.constant("used", this.locals.get(variable)?.code ?? "undefined", "unknown");
    this.solvedBefore.set(variable, kept);
    return kept;
  }

  /** A local has no path of its own, so it takes that of the one field that it is derived from. */
  private blamed({ variable, focus }: Item): Writing {
    const users = this.block.items
      .filter(({ node }) => variable && freeVariablesOf(node).has(variable))
      .map((item) => item.variable);
    const sources = new Set(
      (focus ? namesIn(focus) : users).flatMap((source) => (source && this.given.get(source)) || []),
    );
    const [only] = sources;
    return only && sources.size === 1 ? { ...this.context, path: only.path } : this.context;
  }

  private compute(item: Item, again: boolean): void {
    const { body } = this.context;
    const variable = item.variable as Variable;
    const focus = item.focus as Expression;
    const local = this.locals.get(variable);
    const code = (): string => printFocus(focus, scopeOf(this.context));
    const other = local ? again && this.keepSolvedOf(variable) : this.given.get(variable)?.value.code;
    if (local && !local.constant) body.assign(local.code, code());
    if (!other) return;
    const differs = `${local ? `${other} !== undefined && ` : ""}!rt.sameValue(${other}, ${local?.code ?? code()})`;
    const context = local
      ? this.blamed(item)
      : { ...this.context, path: this.given.get(variable)?.path ?? [] };
    this.last.push(() =>
      body.when(differs, () =>
        refusal(context, "refuse", other, quote(`is not what the focus of ${variable.name} gives`)),
      ),
    );
  }

  /** Solves a local from the length of a value, before any of that is written. */
  private measure({ index, solution }: WriteStep & { kind: "measure" }): void {
    const { variable, node } = this.item(index);
    const part = variable && this.given.get(variable);
    const own = { ...this.context, path: part?.path ?? this.context.path };
    const source = part?.value ?? held(own.body, (variable && this.locals.get(variable)) ?? NOTHING, "value");
    let value = held(own.body, source, "value");
    let length = `${cast(value.code, "rt.Bytes")}.length`;
    if (node.kind === "repeat") ({ value, count: length } = asItems(node, value, own));
    else if (node.kind === "via") {
      value = asEntries(value, own, hasAnyKeys(node));
      length = `${value.keys}.length`;
    } else {
      expectThat(
        own,
        value.is === "Uint8Array" ? "true" : `${value.code} instanceof Uint8Array`,
        value,
        "a Uint8Array",
      );
      value = { ...value, is: "Uint8Array" };
    }
    if (variable && part) this.given.set(variable, { ...part, value });
    const expression = measuredBy(node.kind === "via" ? node.body : node) as Expression;
    own.body.assign(
      this.locals.get(solution.variable)?.code as string,
      solved(solution, expression, length, own),
    );
  }

  /** A local that no use gave a value gets that of an empty one. */
  private settle(variable: Variable): void {
    const { plan } = this.context.unit.program;
    const site = descendantsOf(this.block).find((node) => plan.solutions.get(node)?.variable === variable);
    const solution = site && plan.solutions.get(site);
    const zero = { ...(measuredBy(site as Node) as Expression), kind: "constant", value: 0 } as const;
    const isFixed =
      solution &&
      site?.kind !== "at" &&
      [solution.scale, solution.offset].every((part) => constantNumber(part) !== undefined);
    const least = solution
      ? solved(
          isFixed ? solution : { variable, scale: { ...zero, value: 1 }, offset: zero },
          measuredBy(site) as Expression,
          "0",
          this.context,
        )
      : "0";
    this.context.body.assign(this.locals.get(variable)?.code as string, least, "??=");
  }

  private writeItem(index: number, hasRoom: boolean, context = this.context): void {
    const item = this.item(index);
    const part = item.variable && this.given.get(item.variable);
    const local = item.variable && this.locals.get(item.variable);
    if (!local)
      write(item.node, part?.value ?? NOTHING, { ...context, hasRoom, path: part?.path ?? context.path });
    else {
      const isSimple = this.context.unit.program.shapes
        .atomsOf(item.node.type)
        .every(({ kind }) => !/^(array|tuple|record|dictionary)$/.test(kind));
      writeDerived({ ...context, path: this.blamed(item).path, hasRoom }, isSimple, (own) =>
        writeLocal(item.node, local, own),
      );
    }
  }

  private step(step: WriteStep, holes: Holes): void {
    const { unit, carrier } = this.context;
    const { index } = step;
    if (step.kind === "compute") this.compute(this.item(index), step.again);
    else if (step.kind === "measure") this.measure(step);
    else if (step.kind === "settle") this.settle(this.item(index).variable as Variable);
    else if (step.kind === "fill")
      holes.fill(index, (hasRoom, context) => this.writeItem(index, hasRoom, context));
    else {
      const run =
        this.withRoom === 0 && isSequential(carrier) ? fixedRun(unit, this.block.items, index) : undefined;
      if (run && run.count > 1) {
        reserve(this.context, `${run.size}`);
        this.withRoom = run.count;
      }
      const hasRoom = this.withRoom > 0 || !!this.context.hasRoom;
      this.withRoom = Math.max(this.withRoom - 1, 0);
      holes.place(index, step.kind === "write" ? () => this.writeItem(index, hasRoom) : undefined, hasRoom);
    }
  }
}

/** A focus computes with parts that are not written yet, so their kinds are tested first. */
function expectNamedShapes(block: Block, given: Map<Variable, Part>, whole: Value, context: Writing): void {
  const { shapes } = context.unit.program;
  const focuses = descendantsOf(block).flatMap((node) =>
    node.kind === "focus"
      ? [node.value]
      : node.kind === "block"
        ? node.items.flatMap(({ focus }) => focus ?? [])
        : [],
  );
  const named = new Set(focuses.flatMap(variablesIn));
  if (block.whole && named.has(block.whole))
    expectThat(context, shapeTest(shapes, block.type, [], whole), whole, describeTypes(shapes, [block.type]));
  for (const { variable, node } of block.items) {
    const part = variable && named.has(variable) && given.get(variable);
    if (!part) continue;
    expectThat(
      { ...context, path: part.path },
      shapeTest(shapes, node.type, [], part.value),
      part.value,
      describeTypes(shapes, [node.type]),
    );
    given.set(variable, { ...part, value: tested(shapes, node.type, part.value) });
  }
}

/** Tries the small items behind a recursive one first, so that a choice does not write that in vain. */
function rehearse(block: Block, given: Map<Variable, Part>, context: Writing): void {
  const { unit } = context;
  const firstRecursive = block.items.findIndex(({ node }) => unit.once(recurs)(node));
  for (const { variable, node } of firstRecursive < 0 ? [] : block.items.slice(firstRecursive)) {
    const part = variable && given.get(variable);
    if (
      !part ||
      unit.once(recurs)(node) ||
      freeVariablesOf(node).size > 0 ||
      unit.program.shapes.literalsOf(node.type)
    )
      continue;
    const mark = checkpoint(node, context);
    write(node, part.value, { ...context, hasRoom: false, path: part.path });
    mark.restore();
  }
}

export function writeBlock(node: Block, value: Value, context: Writing): void {
  const { body, unit, variables } = context;
  const { result } = node;
  const whole = node.whole || result?.kind === "computed" ? held(body, value, "it") : value;
  if (node.whole) variables.set(node.whole, whole.code);
  const given =
    result?.kind === "pattern" ? takeApart(result.pattern, whole, context) : new Map<Variable, Part>();
  for (const [variable, part] of given) {
    if (!unit.named.has(variable)) continue;
    given.set(variable, { ...part, value: held(body, part.value, variable.name) });
    variables.set(variable, given.get(variable)?.value.code as string);
  }
  if (result?.kind === "pattern") refuseHoles(result.pattern, node.type, whole, context);
  expectNamedShapes(node, given, whole, context);
  if (unit.once(retriesRecursion)) rehearse(node, given, context);
  new BlockWriter(node, given, context).run();
  if (result?.kind !== "computed" || unit.program.plan.unchecked.has(node)) return;
  const named = leewayOf(unit, node.type);
  const computed = body.constant("computed", printExpression(result.expression, scopeOf(context)), "unknown");
  const differs = `!rt.equal(${whole.code}, ${computed}${named?.length ? `, ${printData({ named })}` : ""})`;
  body.when(differs, () => refusal(context, "misread", whole.code, computed));
}
