import type { Block, Node } from "../../core/nodes.ts";
import { childrenOf } from "../../core/traverse.ts";
import type { Unit } from "../unit.ts";

/** The word that tells a record from its siblings, as in `type: pure("noteOn")`. */
function tagOf({ items }: Block): string | undefined {
  const types = items.flatMap(({ variable, node }) => (variable ? [node.type] : []));
  const tag = types.find(
    (type) =>
      type.kind === "literal" &&
      /^[a-z][\w-]{1,23}$/i.test(`${type.value}`) &&
      typeof type.value === "string",
  );
  return tag?.kind === "literal" ? `${tag.value}` : undefined;
}

const ROLES: Partial<Record<Node["kind"], string>> = {
  window: "content",
  at: "target",
  fromEnd: "trailer",
  bitFields: "bits",
};

function roleOf(node: Node, part: Node): string | undefined {
  if (node.kind === "block") {
    const item = node.items.find((each) => each.node === part);
    return item?.spread || /^(value|body)$/.test(item?.variable?.name ?? "")
      ? undefined
      : item?.variable?.name;
  }
  if (node.kind === "repeat") return part === node.item ? "item" : part === node.stop ? "stop" : "separator";
  if (node.kind === "chain") return part === node.operand ? "operand" : "operator";
  if (node.kind === "look")
    return node.mistake !== undefined ? "mistake" : node.wanted ? "ahead" : "exclusion";
  if (node.kind === "via") return part === node.body ? "source" : "inner";
  return ROLES[node.kind];
}

/** What to call the function of each node, after the nearest rule and the way from there. */
export function functionNames({ program }: Unit): Map<Node, string> {
  const names = new Map<Node, string>();
  const visit = (node: Node, owner: string, role: string | undefined): void => {
    const isToken = node.kind === "via" && node.bijection.kind === "builtin" && node.body.kind === "matched";
    const own =
      node.inlined ??
      (node.kind === "block" && !role
        ? tagOf(node)
        : isToken && node.bijection.kind === "builtin"
          ? node.bijection.name
          : undefined);
    names.set(node, own ?? `${owner} ${role ?? "part"}`);
    const kept = own || node.kind === "choice" ? undefined : role;
    for (const part of childrenOf(node)) {
      const inner = roleOf(node, part);
      visit(
        part,
        own ??
          (role && (inner === "item" || node.kind === "choice") && !owner.includes(" ")
            ? `${owner} ${role}`
            : owner),
        inner ?? kept,
      );
    }
  };
  for (const { name, body } of program.facts.rules.values())
    visit({ ...body, inlined: name }, name, undefined);
  for (const { name, body } of program.facts.rules.values()) names.set(body, name);
  return names;
}
