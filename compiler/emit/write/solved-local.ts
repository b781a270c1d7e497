import type { Block, Item } from "../../core/nodes.ts";
import { type Part, spacesIn } from "../../core/solving/parts.ts";
import type { Type } from "../../core/types.ts";
import type { Variable } from "../../core/values.ts";
import { printData } from "../code.ts";
import { constantValue, NOTHING, recordValue } from "../values.ts";
import { blankOf } from "./blanks.ts";
import type { Writing } from "./context.ts";
import { declaredIn, give, isBigPart, kindOf, type Slot } from "./locals.ts";
import { type Site, sitesOf, timesGiven } from "./sources.ts";
import type { Given } from "./values.ts";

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
