// How the formulas of a description find their variables.
import type { Node } from "../../core/nodes.ts";
import { operandsOf } from "../../core/traverse.ts";
import type { Expression, Variable } from "../../core/values.ts";
import { camelCase, printConstant } from "../code.ts";
import { printExpression, printFocus, type Scope } from "../expressions.ts";
import { measureInput } from "../places.ts";
import type { Unit } from "../unit.ts";
import { lambda } from "./print.ts";

/** One `rt.Scope`: that of a block, of a repetition with a state, or of a rule's parameters. */
export interface Level {
  readonly owner: Node | undefined;
  readonly names: ReadonlyMap<Variable, string>;
}

/** The scopes around a node that is being described, outermost first. */
export interface Describing {
  readonly unit: Unit;
  readonly levels: readonly Level[];
  /** It is a part of a leaf, and so is never kept, copied or skipped on its own. */
  readonly isInLeaf?: boolean;
}

/** Variables keep their names where those are safe as properties. */
export function levelOf(owner: Node | undefined, variables: readonly (Variable | undefined)[]): Level {
  const names = new Map<Variable, string>();
  const taken = new Set(Object.getOwnPropertyNames(Object.prototype));
  for (const variable of variables) {
    if (!variable) continue;
    const word = /^[A-Za-z_]\w*$/.test(variable.name) ? variable.name : `_${camelCase(variable.name)}`;
    let name = word;
    for (let count = 2; taken.has(name); count++) name = `${word}${count}`;
    taken.add(name);
    names.set(variable, name);
  }
  return { owner, names };
}

export const inLevel = (context: Describing, level: Level): Describing => ({
  ...context,
  levels: [...context.levels, level],
});

const holderAt = ({ levels }: Describing, index: number): string =>
  `s${".$".repeat(levels.length - 1 - index)}`;

export function lookUp(
  context: Describing,
  variable: Variable,
): { code: string; holder: string; owner: Node | undefined } {
  const index = context.levels.findLastIndex(({ names }) => names.has(variable));
  const [holder, level] = [holderAt(context, index), context.levels[index]];
  return { code: `${holder}.${level?.names.get(variable)}`, holder, owner: level?.owner };
}

/** A formula that finds the scope of `block`. */
export function scopeFinder(context: Describing, block: Node): string {
  const index = context.levels.findLastIndex(({ owner }) => owner === block);
  return lambda(holderAt(context, index));
}

/** The scope or the space that a `raw` measures. */
export const ownerOfRaw = (raw: Expression, context: Describing): string =>
  raw.kind === "layout"
    ? lookUp(context, raw.first).holder
    : printExpression(operandsOf(raw)[0] as Expression, scopeOf(context));

export function scopeOf(context: Describing): Scope {
  const { facts, plan } = context.unit.program;
  return {
    unit: context.unit,
    typed: true,
    variable: (variable) => lookUp(context, variable).code,
    part: (each) =>
      each.kind === "apply" && each.callee === "raw" ? `rt.zeroed(${ownerOfRaw(each, context)})` : undefined,
    layout(layout) {
      const { measure, first, last, ofTarget } = layout;
      const { holder, owner } = lookUp(context, first);
      const scope = plan.selfCovers.has(layout) ? `rt.zeroed(${holder})` : holder;
      const named = (variable: Variable): string =>
        `${scope}${lookUp(context, variable).code.slice(holder.length)}`;
      const carrier = facts.carrierOf(owner as Node);
      const target = `${named(first)}$target`;
      if (ofTarget)
        return measureInput(measure, carrier, `${target}.input`, `${target}.start`, `${target}.end`, "0");
      const [start, end] = [`${named(first)}$start`, `${named(last)}$end`];
      return measureInput(measure, carrier, `${scope}.$input`, start, end, `(${start} - ${scope}.$start)`);
    },
  };
}

export const formula = (expression: Expression, context: Describing): string =>
  lambda(printFocus(expression, scopeOf(context)));

/** For a value that is kept, and so must be the reader's to the sign of a zero. */
export const exactFormula = (expression: Expression, context: Describing): string =>
  lambda(printExpression(expression, scopeOf(context)));

/** An `rt.Computed`. */
export const computed = (expression: Expression, context: Describing): string =>
  expression.kind === "constant" ? printConstant(expression.value) : formula(expression, context);
