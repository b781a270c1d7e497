import type { Facts } from "../core/facts.ts";
import type { Node, Via } from "../core/nodes.ts";
import { descendantsOf, freeVariablesOf } from "../core/traverse.ts";

/** Text with a meaning, such as `int`, that needs nothing from around it. */
export function isToken(node: Node): node is Via & { bijection: { kind: "builtin" } } {
  if (node.kind !== "via" || node.bijection.kind !== "builtin" || node.body.kind !== "matched") return false;
  const parts = descendantsOf(node.body);
  return (
    parts.every(({ kind }) => /^(matched|block|choice|repeat|char|literal)$/.test(kind)) &&
    freeVariablesOf(node).size === 0
  );
}

function structureOf(node: Node): string {
  return JSON.stringify(node, (key, value) =>
    /^(span|inlined)$/.test(key) ? undefined : typeof value === "bigint" ? `${value}n` : value,
  );
}

/**
 * The prelude's rules are expanded at each use, which the analysis needs. Reading needs no copies, so
 * this leads from each token that stands more than once to the first of its kind.
 */
export function findRepeatedTokens(nodes: readonly Node[], facts: Facts): Map<Node, Via> {
  const kinds = new Map<string, Via[]>();
  for (const token of nodes.filter(isToken)) {
    const key = facts.carrierOf(token) + structureOf(token);
    if (!kinds.get(key)?.push(token)) kinds.set(key, [token]);
  }
  const repeated = [...kinds.values()].filter((tokens) => tokens.length > 1);
  return new Map(repeated.flatMap((tokens) => tokens.map((token) => [token, tokens[0] as Via] as const)));
}
