import type { Block } from "../../core/nodes.ts";
import { allExpressionsOf, layoutsIn, namesIn, operandsOf, type Step } from "../../core/traverse.ts";
import type { Expression, Variable } from "../../core/values.ts";

type Path = readonly Step[];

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
function namesLength(expression: Expression, lists: ReadonlyMap<Variable | undefined, Path[]>): boolean {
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

/**
 * Whether the head of `block` names the length of the list in its item `index`, which stands at `inItem`
 * in that item's value and at `inWhole` in the block's. It throws if anything else of the list is named.
 */
export function needsLengthAhead(block: Block, index: number, inItem: Path[], inWhole: Path[]): boolean {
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
  const counting = byItem.map((expressions) =>
    expressions.map((expression) => namesLength(expression, lists)).includes(true),
  );
  const namesTail = byItem
    .slice(0, index)
    .flat()
    .flatMap(namesIn)
    .some((variable) => variables.indexOf(variable) > index);
  return counting.slice(0, index).includes(true) || (namesTail && counting.includes(true));
}
