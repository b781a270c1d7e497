// Where generated code keeps a local while its uses solve it. A number is one variable, a record one for
// each part, and whatever has indices or may stay absent is an `rt.Parts`.

import { categoryOf } from "../../analyse/shapes.ts";
import type { Block, Item, Node } from "../../core/nodes.ts";
import { isSpaceLength } from "../../core/solving/knowledge.ts";
import { LENGTH, type Part, partOf, spacesIn } from "../../core/solving/parts.ts";
import type { Solution } from "../../core/solving/uses.ts";
import { descendantsOf } from "../../core/traverse.ts";
import type { Type } from "../../core/types.ts";
import type { Expression, Variable } from "../../core/values.ts";
import type { Body } from "../body.ts";
import { printConstant, printData } from "../code.ts";
import { printExpression } from "../expressions.ts";
import { constantValue, NOTHING, recordValue } from "../values.ts";
import { blankOf } from "./blanks.ts";
import { scopeOf, type Writing } from "./context.ts";
import { shiftOf } from "./sites.ts";
import { type Site, sitesOf, timesGiven } from "./sources.ts";
import { countValue, type Given } from "./values.ts";

interface Slot {
  value: Given;
  /** One use gives it, whatever the value, before anything looks at it. */
  readonly isOnce: boolean;
  /** That use is an item of the same block, and declares the variable. */
  readonly isDeclaredThere?: boolean;
}

/** What the code of one function has declared for its blocks. */
interface Declared {
  readonly slots: Map<Variable, Map<string, Slot>>;
  /** The names of `rt.Parts`. */
  readonly built: Map<Variable, string>;
  /** The bytes of each `at` that is measured. */
  readonly targets: Map<Variable, string>;
  /** For a `raw` that holds the focus which names it: where that focus waits. */
  readonly spans: Map<Expression, string>;
}

const declared = new WeakMap<Body, Declared>();

export function declaredIn({ body }: Pick<Writing, "body">): Declared {
  const own = declared.get(body) ?? {
    slots: new Map(),
    built: new Map(),
    targets: new Map(),
    spans: new Map(),
  };
  declared.set(body, own);
  return own;
}

const slotOf = ({ root, keys }: Part, context: Writing): Slot | undefined =>
  declaredIn(context).slots.get(root)?.get(keys.join(""));

/** Whether a part is a bigint and never a number. */
export function isBigPart({ type }: Part, { unit }: Pick<Writing, "unit">): boolean {
  const categories = unit.program.shapes.atomsOf(type).map(categoryOf);
  return categories.includes("bigint") && !categories.includes("number");
}

/** What is known of the value that a count, size or offset gives. */
export function kindOf(solution: Solution, context: Writing): Omit<Given, "code"> {
  if (isBigPart(solution.part, context)) return { is: "bigint" };
  const { range: [least, most] = [0, 0] } = countValue("");
  const shift = shiftOf(solution);
  return shift === undefined ? { is: "number" } : { is: "number", range: [least - shift, most - shift] };
}

/** The code of `expression`, if it is a part that has a variable of its own, or the length of a space. */
export function printPart(expression: Expression, context: Writing): string | undefined {
  const part = expression.kind === "variable" ? undefined : partOf(expression);
  if (!part) return undefined;
  if (expression.kind === "apply" && isSpaceLength(part, context.unit.program.grammar.types))
    return `rt.lengthOf(w, pos, ${printExpression(expression.args[0] as Expression, scopeOf(context))})`;
  return slotOf(part, context)?.value.code;
}

/** The code of a part that may have no value yet. */
export function currentValue(part: Part, context: Writing): string {
  const { root, holder } = part;
  const whole = context.variables.get(root) ?? "undefined";
  const slot = slotOf(part, context);
  return slot ? slot.value.code : holder ? `rt.partSoFar(${whole}, ${printPath(part, context)})` : whole;
}

export const isUnsolved = (part: Part, context: Writing): string =>
  slotOf(part, context)?.isOnce ? "true" : `${currentValue(part, context)} === undefined`;

export const isSolvedOnce = (part: Part, context: Writing): boolean => !!slotOf(part, context)?.isOnce;

function printPath({ steps }: Part, context: Writing): string {
  const printed = steps.map((step) =>
    step === LENGTH
      ? "null"
      : typeof step === "object"
        ? printExpression(step, scopeOf(context))
        : printConstant(step),
  );
  return `[${printed.join(", ")}]`;
}

/** The call that gives a part the value `code` unless it has one, if it is kept at run time. It gives the one that stands. */
export function givingCall(part: Part, code: string, context: Writing): string | undefined {
  if (part.holder && isSpaceLength(part, context.unit.program.grammar.types))
    return `rt.lengthOf(w, pos, ${currentValue(part.holder, context)}, ${code})`;
  const built = declaredIn(context).built.get(part.root);
  return built && `${built}.give(${printPath(part, context)}, ${code})`;
}

/** Gives a part the value `code`, unless it has one. */
export function give(part: Part, code: string, context: Writing): void {
  const call = givingCall(part, code, context);
  const slot = slotOf(part, context);
  if (call) context.body.add(`${call};`);
  else if (slot?.isDeclaredThere) context.body.define(slot.value.code, code);
  else context.body.assign(slot?.value.code ?? currentValue(part, context), code, slot?.isOnce ? "=" : "??=");
}

/** What writing `node` may change of the locals around it, as things that can be read and assigned. */
export function solvedOutside(node: Node, context: Writing): string[] {
  const { plan, grammar } = context.unit.program;
  const nodes = descendantsOf(node);
  const own = new Set(
    nodes.flatMap((each) => (each.kind === "block" ? each.items.map((item) => item.variable) : [])),
  );
  const parts = nodes
    .flatMap((each) => plan.solutions.get(each) ?? [])
    .flatMap(({ part, base }) => (base ? [part, base.part] : [part]))
    .filter(
      (part) => !own.has(part.root) && !isSpaceLength(part, grammar.types) && !isSolvedOnce(part, context),
    );
  const { built } = declaredIn(context);
  return [
    ...new Set(
      parts.map((part) =>
        built.has(part.root) ? `${built.get(part.root)}.progress` : currentValue(part, context),
      ),
    ),
  ];
}

type Blame = (value: Given, site: Site) => Given;

/** A local that its uses solve. */
export class SolvedLocal {
  readonly sites: readonly Site[];
  private readonly variable: Variable;
  private readonly type: Type;
  private readonly context: Writing;
  private readonly slots = new Map<string, Slot>();
  private readonly built: string | undefined;

  constructor(
    block: Block,
    { variable, node, focus, spread }: Item & { variable: Variable },
    context: Writing,
  ) {
    const { body, unit } = context;
    const { plan, grammar } = unit.program;
    this.variable = variable;
    this.type = node.type;
    this.context = context;
    this.sites = sitesOf(block, variable, plan);
    const isOnce = ({ solution }: Site): boolean =>
      !focus && timesGiven(block, solution.part, this.sites) === 1;
    // The code of another local may stand in a block of its own.
    const isWrittenPlainly = (item: Item): boolean =>
      item.node.type.kind === "space" || !plan.schedules.get(block)?.locals.has(item.variable as Variable);
    const hasVariable = (site: Site): boolean =>
      this.isField(site.solution.part) && (!!site.solution.form || isOnce(site));
    const hintOf = (steps: readonly unknown[]): string =>
      [...(spread ? [] : [variable.name]), ...steps].join(" ");
    const { slots, built } = declaredIn(context);
    this.built = this.sites.every(hasVariable)
      ? undefined
      : body.constant(hintOf([]) || "parts", "new rt.Parts()");
    if (this.built) built.set(variable, this.built);
    else slots.set(variable, this.slots);

    for (const steps of spacesIn(node.type, grammar.types)) {
      if (this.built) body.add(`${this.built}.give(${printData(steps)}, rt.newSpace());`);
      else {
        const value = { code: body.constant(hintOf(steps), "rt.newSpace()") };
        this.slots.set(steps.map((step) => `.${step}`).join(""), { value, isOnce: true });
      }
    }
    for (const site of this.built ? [] : this.sites) {
      const { part } = site.solution;
      const uses = this.sites.filter(({ solution }) => solution.part === part);
      if (this.slots.has(part.keys.join(""))) continue;
      const hint = hintOf(part.steps);
      const kind =
        !focus && uses.every(({ solution }) => solution.form)
          ? isBigPart(part, context)
            ? "bigint"
            : "number"
          : undefined;
      const once = isOnce(site);
      const isDeclaredThere =
        once &&
        !!kind &&
        !context.instead &&
        block.items.some((item) => item.node === site.node && isWrittenPlainly(item));
      const declare = (): string =>
        isDeclaredThere ? body.name(hint) : body.variable(hint, kind === "number" ? "0" : "0n");
      const value: Given = plan.ahead.has(site.node)
        ? NOTHING
        : once && kind
          ? {
              ...(uses.length > 1 ? { is: kind } : kindOf(site.solution, context)),
              code: declare(),
            }
          : { code: body.variable(hint, undefined, kind ? `${kind} | undefined` : "unknown") };
      this.slots.set(part.keys.join(""), { value, isOnce: once, isDeclaredThere });
    }
    this.publish();
  }

  /** Whether the way to a part is through records that are always there. */
  private isField({ steps }: Part): boolean {
    let type: Type | undefined = this.type;
    for (const step of steps) type = type && this.fieldsOf(type)?.find(({ name }) => name === step)?.type;
    return type !== undefined;
  }

  /** Those of a record. A union of records that only fields give has all of theirs, some of which are `undefined`. */
  private fieldsOf(type: Type): readonly { name: string; type: Type }[] | undefined {
    const atoms = this.context.unit.program.shapes.atomsOf(type);
    const records = atoms.filter((atom) => atom.kind === "record");
    if (records.length === 0 || records.length < atoms.length) return undefined;
    const fields = [
      ...new Map(records.flatMap((record) => record.fields.map((field) => [field.name, field]))).values(),
    ];
    const isMirrored = ({ name }: { name: string }): boolean =>
      this.sites.some(
        ({ solution: { part, form } }) => !form && part.steps.length === 1 && part.steps[0] === name,
      );
    return records.length === 1 || (type === this.type && fields.every(isMirrored)) ? fields : undefined;
  }

  private valueAt(key: string, type: Type, blame?: Blame): Given {
    const slot = this.slots.get(key);
    const site = this.sites.find(({ solution }) => solution.part.keys.join("") === key);
    if (slot) return blame && site ? blame(slot.value, site) : slot.value;
    const fields = this.fieldsOf(type);
    if (fields)
      return recordValue(
        fields.map((field) => [field.name, this.valueAt(`${key}.${field.name}`, field.type, blame)]),
      );
    return constantValue(this.context.unit.program.shapes.literalsOf(type)?.[0]);
  }

  get value(): Given {
    return this.built ? { code: `${this.built}.value` } : this.valueAt("", this.type);
  }

  /** The same, unless it is built at run time, with each part passed through `blame`. */
  blamedValue(blame: Blame): Given | undefined {
    return this.built ? undefined : this.valueAt("", this.type, blame);
  }

  private publish(): void {
    this.context.variables.set(this.variable, this.value.code);
  }

  /** Gives a part its value before anything is written. */
  giveAhead(part: Part, value: Given): void {
    const { body } = this.context;
    const slot = this.slots.get(part.keys.join(""));
    if (!slot) give(part, value.code, this.context);
    else {
      const isNamed = /^[\w$]+$/.test(value.code) || value.constant;
      const hint = part.steps.length > 0 ? String(part.steps.at(-1)) : this.variable.name;
      slot.value = isNamed ? value : { ...value, code: body.constant(hint, value.code) };
    }
    this.publish();
  }

  /** What no use has given gets `least`, the value for an empty one. */
  settle(least: (site: Site) => string): void {
    const { body, unit } = this.context;
    if (this.built) {
      const blank = unit.constant("BLANK", blankOf(this.type, unit), "rt.Blank");
      body.add(`${this.built}.complete(${blank});`);
    }
    for (const [key, { value, isOnce }] of this.slots) {
      const site = this.sites.find(({ solution }) => solution.part.keys.join("") === key);
      if (site && !isOnce) body.assign(value.code, least(site), "??=");
    }
  }
}
