// The uses that solve a local, and the parts of the value that they stand for.
import type { WritePlan } from "../../analyse/write-plan.ts";
import type { Block, Node } from "../../core/nodes.ts";
import { LENGTH, type Part } from "../../core/solving/parts.ts";
import { type Solution, writtenParts } from "../../core/solving/uses.ts";
import { bindingsOf } from "../../core/traverse.ts";
import type { Variable } from "../../core/values.ts";
import { printData } from "../code.ts";

/** `null` stands for an index. */
type Way = readonly (string | number | null)[];

export interface Site {
  readonly node: Node;
  readonly solution: Solution;
  /** From the block's value to the node's, as far as that can be told. */
  readonly way: Way;
}

export function sitesOf(block: Block, variable: Variable, plan: WritePlan): Site[] {
  const sites: Site[] = [];
  const visit = (node: Node, way: Way, isLost: boolean): void => {
    const own = plan.solutions.get(node) ?? plan.ahead.get(node);
    for (const solution of [own, own?.base])
      if (solution?.variable === variable) sites.push({ node, solution, way });
    if (node.kind === "block") {
      const steps = new Map(node.result?.kind === "pattern" ? bindingsOf(node.result.pattern) : []);
      for (const item of node.items) {
        const further = isLost || !item.variable ? undefined : steps.get(item.variable);
        visit(item.node, [...way, ...(further ?? [])], !further);
      }
      return;
    }
    const isList = node.kind === "repeat" && node.collect === "array" && !isLost;
    const isComputed =
      node.kind === "via" && node.bijection.kind === "builtin" && node.bijection.name === "computed";
    const keepsValue = isList || isComputed || !/^(via|repeat|chain|focus)$/.test(node.kind);
    for (const part of writtenParts(node)) visit(part, isList ? [...way, null] : way, isLost || !keepsValue);
  };
  visit(block, [], false);
  return sites;
}

/** How often `part` is given while `node` is written, if that is the same for every value; and else NaN. */
export function timesGiven(node: Node, part: Part, sites: readonly Site[]): number {
  const own = sites.filter((site) => site.node === node && site.solution.part === part).length;
  const counts = writtenParts(node)
    .filter(({ type }) => type.kind !== "never" || (node.kind !== "choice" && node.kind !== "match"))
    .map((child) => timesGiven(child, part, sites));
  const [first = 0] = counts;
  if (node.kind === "choice" || node.kind === "match")
    return counts.every((count) => count === first) ? first : Number.NaN;
  const below = counts.reduce((sum, count) => sum + count, 0);
  return below !== 0 && (node.kind === "repeat" || node.kind === "chain") ? Number.NaN : own + below;
}

/** The `rt.PartSource` of each site, the longest first. */
export function printSources(sites: readonly Site[], name: string): string {
  const sources = sites.map(({ solution: { part, form }, way }) => {
    const steps = part.steps.flatMap((step) =>
      step === LENGTH ? [] : typeof step === "object" ? null : step,
    );
    const field = steps.findLast((step) => typeof step === "string") ?? name;
    return [steps, way, ...(form ? [field] : [])] as const;
  });
  return printData(sources.sort(([a], [b]) => b.length - a.length));
}
