// Trailers and targets that the writer can check where they stand, so that they need no second reading of the whole.
import type { Facts } from "../core/facts.ts";
import type { Item, Node } from "../core/nodes.ts";
import {
  allExpressionsOf,
  descendantsOf,
  freeVariablesOf,
  layoutsIn,
  subexpressionsOf,
} from "../core/traverse.ts";

/**
 * Of a trailer that is one `fromEnd`, or a choice between that and nothing: those two. If the trailer's reader
 * takes just what was written, it has chosen the same, and found it at the same place.
 */
export function watchedIn({ trailer, node }: Item, facts: Facts): readonly Node[] {
  if (!trailer || facts.carrierOf(node) !== "bytes") return [];
  const ways = node.kind === "choice" ? node.alternatives : [node];
  const [found, ...others] = ways.filter(({ kind }) => kind === "fromEnd");
  const isEmpty = (way: Node): boolean => way.kind === "block" && way.items.length === 0;
  if (!found || others.length > 0 || ways.length > 2 || !ways.every((way) => way === found || isEmpty(way)))
    return [];
  const free = freeVariablesOf(node);
  const expressions = allExpressionsOf(node);
  const needsMore =
    facts.reaching(usesWindow)(node) ||
    expressions.flatMap(subexpressionsOf).some(({ type }) => type.kind === "space") ||
    expressions.flatMap(layoutsIn).some(({ first, measure }) => free.has(first) || measure === "offsetOf");
  return facts.leastSize(found) > 0 && !needsMore ? ways : [];
}

const usesWindow = (node: Node): boolean =>
  node.kind === "at" || node.kind === "space" || (node.kind === "padding" && node.aligns);

/** Whether the writer itself raises a doubt where `node` might be misread. Closing a space looks for overlaps. */
export function findWatched(facts: Facts, doubts: ReadonlyMap<Node, string>): Set<Node> {
  const nodes = [...facts.rules.values()].flatMap(({ body }) => descendantsOf(body));
  return new Set(
    nodes.flatMap((node) => {
      if (node.kind === "block") return node.items.flatMap((item) => watchedIn(item, facts));
      return node.kind === "at" && facts.carrierOf(node) === "bytes" && !doubts.has(node) ? [node] : [];
    }),
  );
}
