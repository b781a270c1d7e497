// A local has no path of its own, so its refusal takes that of the field that it is derived from.
import type { Block, Item, Node } from "../../core/nodes.ts";
import { spacesIn } from "../../core/solving/parts.ts";
import { mirroredBy } from "../../core/solving/uses.ts";
import { freeVariablesOf, namesIn, type Step } from "../../core/traverse.ts";
import type { Variable } from "../../core/values.ts";
import { quote } from "../code.ts";
import type { Unit } from "../unit.ts";
import { stepsOf, type Writing } from "./context.ts";
import type { Part } from "./patterns.ts";
import type { SolvedLocal } from "./solved-local.ts";
import { sitesOf } from "./sources.ts";
import type { Given } from "./values.ts";
import { makesGuesses, opensSpace } from "./windows.ts";

/** A part of a local, with the path of the field that has given it. */
export interface Traced extends Given {
  readonly origin?: { readonly path: readonly string[]; readonly isMeasured: boolean };
}

export const ofLocal = (name: string, context: Writing): Writing => ({
  ...context,
  fail: (call) => context.fail(call && `rt.ofLocal(w, ${quote(name)}, ${call})`),
});

/** The path of the one field that a local is derived from, or else that of its block. */
export function blamedPath(
  block: Block,
  { variable, focus }: Item,
  given: ReadonlyMap<Variable, Part>,
  context: Writing,
): readonly string[] {
  const users = block.items
    .filter(({ node }) => variable && freeVariablesOf(node).has(variable))
    .map((item) => item.variable);
  const [only, ...others] = new Set(
    (focus ? namesIn(focus) : users).flatMap((source) => (source && given.get(source)) || []),
  );
  return only && others.length === 0 ? only.path : context.path;
}

/** Whether the value of a local is a size, a count, an offset or a focus, rather than a part of the caller's. */
export function isWorkedOut(
  block: Block,
  { variable, node }: Item,
  { program: { plan, grammar } }: Unit,
): boolean {
  const isCopied = sitesOf(block, variable as Variable, plan).some((site) => !site.solution.form);
  return !isCopied && !mirroredBy(node) && spacesIn(node.type, grammar.types).length === 0;
}

/** Whether `node` takes its record apart at once, within the code around it. */
function takesApart(node: Node, unit: Unit): boolean {
  if (node.kind === "block") return node.result?.kind === "pattern" && !makesGuesses(node, unit);
  if (node.kind === "window") return !unit.once(opensSpace)(node.body) && takesApart(node.body, unit);
  return (
    (node.kind === "bitFields" || node.kind === "fromEnd" || node.kind === "at") &&
    takesApart(node.body, unit)
  );
}

/** The value of `local`, with the origin of each part, if `node` can use those. */
export function traced(local: SolvedLocal, node: Node, { unit, path }: Writing): Given | undefined {
  if (!takesApart(node, unit) || local.sites.some(({ solution }) => solution.part.steps.length !== 1))
    return undefined;
  return local.blamedValue((value, { way, solution }): Traced => {
    const steps = way.includes(null) ? way.slice(0, way.indexOf(null)) : way;
    return {
      ...value,
      origin: { path: [...path, ...stepsOf(steps as Step[])], isMeasured: !!solution.form },
    };
  });
}
