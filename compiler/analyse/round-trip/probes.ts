import { type Facts, isSequential } from "../../core/facts.ts";
import type { Block, Item, Node } from "../../core/nodes.ts";
import { descendantsOf, freeVariablesOf, isConstant, partsOf } from "../../core/traverse.ts";
import type { Expression, Variable } from "../../core/values.ts";
import type { Guard } from "./guard.ts";

const UNIT = { kind: "unit" } as const;

/** `parts` one after another, where `like` stands. */
export function sequenceLike(like: Node, parts: readonly Node[], facts: Facts): Node {
  const { span } = like;
  const items = parts.map((node) => ({ span, node }));
  return facts.adopt({ kind: "block", span, type: UNIT, items }, facts.carrierOf(like));
}

/** A probe is run when the variables around it are gone. These make guards whose probes need none. */
export class Probes {
  private readonly facts: Facts;
  /** The locals that are always written as one constant. */
  private readonly constants = new Map<Variable, Expression>();

  constructor(facts: Facts, nodes: readonly Node[]) {
    this.facts = facts;
    for (const { variable, focus } of nodes.flatMap((node) => (node.kind === "block" ? node.items : [])))
      if (variable && focus?.kind === "constant" && typeof focus.value === "string")
        this.constants.set(variable, focus);
  }

  /** A guard that fails wherever `guard` does, and names no variable. */
  closed(guard: Guard): Guard | undefined {
    if (!("probe" in guard) || freeVariablesOf(guard.probe).size === 0) return guard;
    if (!isSequential(this.facts.carrierOf(guard.probe))) return undefined;
    const exact = this.withConstants(guard.probe);
    const isAbsence = guard.kind === "absent" || guard.kind === "unshadowed";
    const probe = isAbsence ? this.weakened(exact, guard.probe) : freeVariablesOf(exact).size === 0 && exact;
    if (!probe) return undefined;
    this.facts.adopt(probe, this.facts.carrierOf(guard.probe));
    // The start of an alternative has no value to compare.
    return guard.kind === "unshadowed"
      ? { ...guard, kind: "absent", at: "start", probe }
      : { ...guard, probe };
  }

  /** What is left of a probe must not match at the end of a window, if the whole of it cannot. */
  private weakened(probe: Node, original: Node): Node | undefined {
    const { facts } = this;
    const start = this.startOf(probe, new Set());
    if (facts.leastSize(original) === 0) return start;
    if (start && facts.leastSize(facts.adopt(start, facts.carrierOf(original))) > 0) return start;
    const { span } = probe;
    const end: Node = { kind: "look", span, type: UNIT, wanted: true };
    const more: Node = { kind: "look", span, type: UNIT, wanted: false, body: end };
    return sequenceLike(original, start ? [more, dropped(start)] : [more], facts);
  }

  private withConstants(probe: Node): Node {
    const free = freeVariablesOf(probe);
    // What verifies a focus is planned for the very nodes of the grammar, and not for copies.
    const verifies = descendantsOf(probe).some((node) =>
      node.kind === "block"
        ? node.items.some(({ focus }) => focus && !isConstant(focus))
        : node.kind === "focus" && [...freeVariablesOf(node)].some((each) => !this.constants.has(each)),
    );
    const change = (part: unknown): unknown => {
      if (typeof part !== "object" || part === null || ArrayBuffer.isView(part)) return part;
      const { kind, variable } = part as Expression & { kind: "variable" };
      if (kind === "variable") return (free.has(variable) && this.constants.get(variable)) || part;
      const entries = Object.entries(part);
      const changed = entries.map(([key, inner]) =>
        /^(span|type|extern|callee|set)$/.test(key) ? inner : change(inner),
      );
      if (entries.every(([, inner], index) => Object.is(inner, changed[index]))) return part;
      return Array.isArray(part)
        ? changed
        : Object.fromEntries(entries.map(([key], index) => [key, changed[index]]));
    };
    return verifies ? probe : (change(probe) as Node);
  }

  /** A node that matches wherever `node` does, and names only `bound`; unless that would match anywhere. */
  private startOf(node: Node, bound: ReadonlySet<Variable>): Node | undefined {
    if (isWithin(node, bound)) return node;
    const { span } = node;
    switch (node.kind) {
      case "block":
        return node.anyOrder ? undefined : this.startOfBlock(node, bound);
      case "choice":
      case "match": {
        const starts = partsOf(node).map((part) => this.startOf(part, bound));
        if (!starts.every((start) => start !== undefined)) return undefined;
        return {
          kind: "choice",
          span,
          type: UNIT,
          alternatives: starts.map(dropped),
          writeOrder: [...starts.keys()],
        };
      }
      case "look":
        return node.wanted && node.body ? this.startOf(node.body, bound) : undefined;
      case "repeat":
        return node.min > 0 && !node.count && !node.stop ? this.startOf(node.item, bound) : undefined;
      case "via":
      case "focus":
      case "matched":
        return this.startOf(node.body, bound);
      default:
        return undefined;
    }
  }

  private startOfBlock({ span, items }: Block, outer: ReadonlySet<Variable>): Node | undefined {
    const bound = new Set(outer);
    const kept: Item[] = [];
    for (const { variable, node, trailer } of items) {
      if (trailer) break;
      if (isWithin(node, bound)) {
        kept.push({ span, node, ...(variable && { variable }) });
        if (variable) bound.add(variable);
        continue;
      }
      const body = this.startOf(node, bound);
      // What takes no input only ever makes a match fail, so the items after it still have their places.
      const staysPut =
        node.kind === "look" || node.kind === "check" || (node.kind === "block" && node.items.length === 0);
      if (body)
        kept.push({
          span,
          node: staysPut ? { kind: "look", span, type: UNIT, wanted: true, body } : dropped(body),
        });
      if (!staysPut) break;
    }
    return kept.length > 0 ? { kind: "block", span, type: UNIT, items: kept } : undefined;
  }
}

const isWithin = (node: Node, bound: ReadonlySet<Variable>): boolean =>
  [...freeVariablesOf(node)].every((variable) => bound.has(variable));

/** `node` as a unit. */
function dropped(node: Node): Node {
  const { span } = node;
  if (node.type.kind === "unit") return node;
  return { kind: "block", span, type: UNIT, items: [{ span, node, variable: { name: "unused" } }] };
}
