import type { Program } from "../analyse/program.ts";
import { categoryOf } from "../analyse/shapes.ts";
import type { Facts } from "../core/facts.ts";
import type { Block, Focus, Item, Node } from "../core/nodes.ts";
import type { Span } from "../core/span.ts";
import { bindingsOf, childrenOf, freeVariablesOf, isConstant, subexpressionsOf } from "../core/traverse.ts";
import type { Expression } from "../core/values.ts";
import type { Name } from "./row.ts";
import { Kind } from "./rows.ts";

/** What a description does not tell: which nodes are rows, and under what name. */
export interface Role {
  readonly kind: Kind;
  readonly name: Name;
  readonly source?: Span;
}

export interface Origin {
  readonly node: Node;
  /** The name of the rule that the user wrote it in. */
  readonly rule: string;
  readonly role: Role | undefined;
  /** Its value is no list and no record. */
  readonly isAtom: boolean;
}

export function findOrigins({ facts, shapes }: Program): Map<Node, Origin> {
  const origins = new Map<Node, Origin>();
  const scattered = new Set<Node>();
  const visit = (node: Node, rule: string, role?: Role): void => {
    const isAtom = shapes.atomsOf(node.type).every((atom) => !/^(array|object|any)$/.test(categoryOf(atom)));
    origins.set(node, { node, rule, role, isAtom });
    const roles = new Map<Node, Role | undefined>();
    if (isDerivedFocus(node, facts))
      roles.set(node.body, { kind: derivedKind(node.value), name: focusName(node.value) });
    for (const item of node.kind === "block" ? node.items : []) {
      const own = roleOf(item, node as Block, facts);
      if (item.scattered) scattered.add(item.node);
      roles.set(item.node, own && { ...own, source: item.span });
    }
    // Until its block is finished, the items of a scattered list stand one by one.
    if (node.kind === "repeat" && scattered.has(node)) roles.set(node.item, role);
    for (const child of childrenOf(node)) visit(child, node.inlined ?? rule, roles.get(child));
  };
  for (const { body, name } of facts.rules.values()) visit(body, name);
  return origins;
}

/** Whether `item` only hands on what the hidden local of `spread` has read. */
const follows = (item: Item, spread: Item, facts: Facts): boolean =>
  !!spread.spread &&
  !!spread.variable &&
  freeVariablesOf(item.node).has(spread.variable) &&
  item.node.type.kind !== "unit" &&
  !item.node.inlined &&
  readsNothing(item.node, facts);

const isAt = ({ kind }: Node): boolean => kind === "at";

const readsNothing = (node: Node, facts: Facts): boolean =>
  facts.hasFixedSize(node) && facts.leastSize(node) === 0 && !facts.reaching(isAt)(node);

function roleOf(item: Item, block: Block, facts: Facts): Role | undefined {
  const { variable, focus, node } = item;
  if (item.spread) {
    const field = item.scattered && block.items.find((other) => follows(other, item, facts))?.variable;
    return field ? { kind: Kind.field, name: field.name } : undefined;
  }
  if (block.items.some((other) => follows(item, other, facts)) || (node.kind === "space" && !node.isRegion))
    return { kind: Kind.hidden, name: "" };
  if (!variable) {
    // Punctuation speaks for itself in a text, but a hex view leaves one asking what those bytes are.
    const isBinary = ["bytes", "msb", "lsb"].includes(facts.carrierOf(block));
    return isBinary && !isDerivedFocus(node, facts)
      ? { kind: Kind.unit, name: unitName(node, facts) }
      : undefined;
  }
  const { name } = variable;
  if (node.type.kind === "unit") return { kind: Kind.unit, name };
  const pattern = block.result?.kind === "pattern" ? block.result.pattern : undefined;
  const path = pattern && new Map(bindingsOf(pattern)).get(variable);
  if (!path) return { kind: derivedKind(focus), name };
  const [step] = path;
  if (step === undefined) {
    const isAlone = block.items.every(
      (other) => other === item || (!other.variable && !isDerivedFocus(other.node, facts)),
    );
    return isAlone ? undefined : { kind: Kind.returned, name };
  }
  // The parts of a sequence all have this name.
  return name === "value" && typeof step === "number"
    ? { kind: Kind.item, name: step }
    : { kind: Kind.field, name };
}

/** One that takes no input, as that of `checkWritten`, shows nothing of the file. */
function isDerivedFocus(node: Node, facts: Facts): node is Focus {
  return node.kind === "focus" && !isConstant(node.value) && !readsNothing(node.body, facts);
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
