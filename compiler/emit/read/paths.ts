import type { Block, Node, Via } from "../../core/nodes.ts";
import { bindingsOf, childrenOf, partsOf, type Step } from "../../core/traverse.ts";
import type { Variable } from "../../core/values.ts";
import type { Unit } from "../unit.ts";

/** Where each variable of a block stands in its value. */
export const pathsIn = ({ result }: Block): Map<Variable | undefined, readonly Step[]> =>
  new Map(result?.kind === "pattern" ? bindingsOf(result.pattern) : []);

function addsToPath(node: Node): boolean {
  if (node.kind === "block") return [...pathsIn(node).values()].some((steps) => steps.length > 0);
  return node.kind === "repeat" && node.collect === "array";
}

/** Whether failures within a node have paths of their own. */
export const hasPaths = ({ program }: Unit): ((node: Node) => boolean) =>
  program.facts.reaching(addsToPath, (node) => (node.kind === "matched" ? [] : childrenOf(node)));

/** Whether the bijection of `node` may refuse one part of its body's value, which must then be found in the input. */
export function takesApart({ bijection, body }: Via, unit: Unit): boolean {
  if (bijection.kind === "builtin") return /^(row|header)$/.test(bijection.name) && unit.once(hasPaths)(body);
  if (bijection.kind !== "extern" && bijection.kind !== "codec") return false;
  if (bijection.inverted || !unit.once(hasPaths)(body)) return false;
  if (bijection.kind === "codec") return bijection.carrier !== "text" && bijection.carrier !== "bytes";
  return /^(array|tuple|record|named|imported)$/.test(body.type.kind);
}

/** The nodes whose parts may be looked for in that way. */
export function searchedNodes(unit: Unit): Set<Node> {
  const found = new Set(
    unit.nodes.flatMap((node) => (node.kind === "via" && takesApart(node, unit) ? [node.body] : [])),
  );
  for (const node of found) {
    if (node.kind === "matched" || node.kind === "look") continue;
    for (const part of node.kind === "call" ? [unit.program.facts.callee(node).body] : partsOf(node))
      found.add(part);
  }
  return found;
}
