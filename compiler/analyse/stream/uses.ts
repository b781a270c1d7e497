import type { Block } from "../../core/nodes.ts";
import {
  allExpressionsOf,
  constantNumber,
  isVerified,
  layoutsIn,
  namesIn,
  operandsOf,
  type Step,
} from "../../core/traverse.ts";
import type { Expression, Variable } from "../../core/values.ts";

type Path = readonly Step[];

type Lists = ReadonlyMap<Variable | undefined, Path[]>;

/** Its message says why a rule cannot stream. */
export class NoStream extends Error {}

export const isPrefix = (start: Path, path: Path): boolean =>
  start.every((step, index) => step === path[index]);

/** `expression` as a variable and the constant steps into it, if it is no more than that. */
function accessOf(expression: Expression): { variable: Variable; steps: Path } | undefined {
  if (expression.kind === "variable") return { variable: expression.variable, steps: [] };
  if (expression.kind !== "member" || expression.key.kind !== "constant") return undefined;
  const outer = accessOf(expression.object);
  return outer && { ...outer, steps: [...outer.steps, expression.key.value as Step] };
}

/** Whether `expression` names the length of a list. It may not name the list in any other way. */
function namesLength(expression: Expression, lists: Lists): boolean {
  const isLength = expression.kind === "apply" && expression.callee === "length";
  const access = accessOf((isLength && expression.args[0]) || expression);
  if (!access)
    return operandsOf(expression)
      .map((operand) => namesLength(operand, lists))
      .includes(true);
  const { variable, steps } = access;
  const touched = (lists.get(variable) ?? []).filter(
    (path) => isPrefix(steps, path) || isPrefix(path, steps),
  );
  if (touched.some((path) => !isLength || path.length !== steps.length))
    throw new NoStream("a value is computed from the items of its list, and only their number is kept");
  return touched.length > 0;
}

/** What is left of `expression` without its uses of just a list's first item: `list[0]`, `length(list) > 0`. */
function beyondFirstItem(expression: Expression, lists: Lists): readonly Expression[] {
  const isList = (part: Expression | undefined): boolean => {
    const access = part && accessOf(part);
    const paths = lists.get(access?.variable);
    return (
      !!access && !!paths?.some((path) => path.length === access.steps.length && isPrefix(path, access.steps))
    );
  };
  if (expression.kind === "member" && constantNumber(expression.key) === 0 && isList(expression.object))
    return [];
  if (
    expression.kind === "binary" &&
    /^(>|==|!=)$/.test(expression.operator) &&
    constantNumber(expression.right) === 0
  ) {
    const { left } = expression;
    if (left.kind === "apply" && left.callee === "length" && isList(left.args[0])) return [];
  }
  const operands = operandsOf(expression);
  const others = operands.flatMap((operand) => beyondFirstItem(operand, lists));
  return others.length === operands.length && others.every((other, at) => other === operands[at])
    ? [expression]
    : others;
}

/**
 * Whether the head of `block` names the length or the first item of the list in its item `index`, which stands at `inItem`
 * in that item's value and at `inWhole` in the block's. It throws if anything else of the list is named.
 */
export function needsAhead(
  block: Block,
  index: number,
  inItem: Path[],
  inWhole: Path[],
): { length: boolean; firstItem: boolean } {
  const byItem = block.items.map(({ focus, node }) => [...(focus ? [focus] : []), ...allExpressionsOf(node)]);
  const variables = block.items.map(({ variable }) => variable);
  const late = new Set([block.whole, ...variables.slice(index)]);
  const inside = byItem[index] ?? [];
  if (inside.flatMap(namesIn).some((variable) => late.has(variable)))
    throw new NoStream("its items name the list itself, or what follows it");
  if (inside.flatMap(layoutsIn).some(({ first }) => variables.includes(first)))
    throw new NoStream("its items name the size or place of the header");
  if (
    byItem
      .flat()
      .flatMap(layoutsIn)
      .some(({ last }) => late.has(last))
  )
    throw new NoStream("it holds the size, place or checksum of its list, or of what follows that");
  const lists = new Map([
    [variables[index], inItem],
    [block.whole, inWhole],
  ]);
  let firstItem = false;
  const counting = byItem.map((expressions, at) =>
    expressions
      .flatMap((expression) => {
        // Reading keeps no item, so only a focus that it does not verify may name one.
        if (at >= index || expression !== block.items[at]?.focus || isVerified(expression)) return expression;
        const others = beyondFirstItem(expression, lists);
        firstItem ||= others[0] !== expression;
        return others;
      })
      .map((expression) => namesLength(expression, lists))
      .includes(true),
  );
  const namesTail = byItem
    .slice(0, index)
    .flat()
    .flatMap(namesIn)
    .some((variable) => variables.indexOf(variable) > index);
  return {
    length: counting.slice(0, index).includes(true) || (namesTail && counting.includes(true)),
    firstItem,
  };
}
