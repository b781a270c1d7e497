import type { Facts } from "../core/facts.ts";
import type { Block, Focus, Item, Node } from "../core/nodes.ts";
import { bindingsOf, descendantsOf, isConstant, subexpressionsOf } from "../core/traverse.ts";
import type { Expression } from "../core/values.ts";
import { Kind } from "./rows.ts";
import type { Name } from "./tape.ts";

/** What the combinators cannot tell by themselves: which nodes are rows, and under what name. */
export interface Role {
  readonly kind: Kind;
  readonly name: Name;
}

export function findRoles(facts: Facts): Map<Node, Role> {
  const roles = new Map<Node, Role>();
  for (const node of [...facts.rules.values()].flatMap(({ body }) => descendantsOf(body))) {
    if (isDerivedFocus(node))
      roles.set(node.body, { kind: derivedKind(node.value), name: focusName(node.value) });
    if (node.kind !== "block") continue;
    for (const item of node.items) {
      const role = roleOf(item, node, facts);
      if (role) roles.set(item.node, role);
    }
  }
  return roles;
}

function roleOf(item: Item, block: Block, facts: Facts): Role | undefined {
  const { variable, focus, node } = item;
  if (!variable) {
    // Punctuation speaks for itself in a text, but a hex view leaves one asking what those bytes are.
    const isBinary = ["bytes", "msb", "lsb"].includes(facts.carrierOf(block));
    return isBinary && !isDerivedFocus(node) ? { kind: Kind.unit, name: unitName(node, facts) } : undefined;
  }
  const { name } = variable;
  if (node.type.kind === "unit") return { kind: Kind.unit, name };
  const pattern = block.result?.kind === "pattern" ? block.result.pattern : undefined;
  const path = pattern && new Map(bindingsOf(pattern)).get(variable);
  if (!path) return { kind: derivedKind(focus), name };
  const [step] = path;
  if (step === undefined) {
    const isAlone = block.items.every(
      (other) => other === item || (!other.variable && !isDerivedFocus(other.node)),
    );
    return isAlone ? undefined : { kind: Kind.returned, name };
  }
  // The parts of a sequence all have this name.
  return name === "value" && typeof step === "number"
    ? { kind: Kind.item, name: step }
    : { kind: Kind.field, name };
}

function isDerivedFocus(node: Node): node is Focus {
  return node.kind === "focus" && !isConstant(node.value);
}

function derivedKind(focus: Expression | undefined): Kind {
  const parts = focus ? subexpressionsOf(focus) : [];
  return parts.some((part) => part.kind === "layout" && part.measure === "raw")
    ? Kind.checksum
    : Kind.derived;
}

/** `length` for `length(items) =|= u8`. */
function focusName(focus: Expression): string {
  for (const part of subexpressionsOf(focus)) {
    if (part.kind === "layout") return part.measure;
    if (part.kind !== "apply") continue;
    if (typeof part.callee !== "string") return part.callee.name;
    if (!["number", "bigint", "unverified"].includes(part.callee)) return part.callee;
  }
  return "derived";
}

function unitName(node: Node, facts: Facts): string {
  if (node.kind === "call") return facts.callee(node).name;
  if (node.inlined || node.kind === "padding") return node.inlined ?? "padding";
  return node.kind === "focus" || node.kind === "repeat" ? "skipped" : "constant";
}
