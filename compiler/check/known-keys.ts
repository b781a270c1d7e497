import type { Element, Node } from "../core/nodes.ts";
import { descendantsOf, partsOf } from "../core/traverse.ts";
import type { Type } from "../core/types.ts";
import { type Problem, problem } from "../diagnostics/problem.ts";
import { spell, suggestion } from "../diagnostics/wording.ts";
import { carrierType } from "../resolve/carrier-set.ts";
import type { LoweredProgram } from "../resolve/program.ts";
import { isKnownStructure, knownPart, SCALAR_TYPES } from "../types/known.ts";
import { overlap } from "../types/relations.ts";

/** The `key`s and `item`s after a `via` that no value of the record or list before it can satisfy. */
export function impossibleKeys({ cx, instances }: LoweredProgram): Problem[] {
  const { table } = cx;
  const problems: Problem[] = [];
  const bodyOf = (rule: string): Node | undefined => cx.instances.get(rule)?.body;

  /** Whether a codec over one element can read one of this type. */
  const canRead = (node: Node, type: Type, depth = 0): boolean => {
    const parts = node.kind === "call" ? [bodyOf(node.rule)] : partsOf(node);
    const can = (part: Node | undefined): boolean => !part || depth > 16 || canRead(part, type, depth + 1);
    if (node.kind === "element") return overlap(table, type, SCALAR_TYPES[node.scalar]);
    if (node.kind === "via" && node.body.kind === "element" && node.bijection.kind === "codec") {
      const { carrier, inverted, node: inner } = node.bijection;
      if (!inverted)
        return (
          can(node.body) && (carrier === "value" ? can(inner) : overlap(table, type, carrierType(carrier)))
        );
    }
    if (node.kind === "look") return true;
    return node.kind === "choice" || node.kind === "match"
      ? parts.length === 0 || parts.some(can)
      : parts.every(can);
  };

  const visitElement = (whole: Node, { key }: Element, known: Type): void => {
    const name = key?.kind === "constant" ? String(key.value) : undefined;
    const part = key && name === undefined ? undefined : knownPart(table, known, name);
    if (!part) return;
    if (part.kind === "never" && name !== undefined) {
      const names = table.members(known).flatMap((each) => (each.kind === "record" ? each.fields : []));
      const hint = suggestion(
        name,
        names.map((field) => field.name),
      );
      problems.push(
        problem("impossible-key", whole.span, `${cx.describe(known)} has no ${spell(name)}`, { hint }),
      );
    } else if (!canRead(whole, part)) {
      const subject = name === undefined ? "each element" : spell(name);
      problems.push(
        problem("impossible-key", whole.span, `${subject} is ${cx.describe(part)}, which this cannot read`, {
          hint: "Read it with the scalar of its type, or with `unknown`.",
        }),
      );
    } else enter(whole, part);
  };

  const seen = new Map<Node, Set<Type>>();
  const visit = (node: Node, known: Type): void => {
    const types = seen.get(node) ?? new Set();
    if (types.has(known) || types.size > 8 || node.kind === "look") return;
    seen.set(node, types.add(known));
    const element = node.kind === "via" ? node.body : node;
    if (element.kind === "element") visitElement(node, element, known);
    else
      for (const part of node.kind === "call" ? [bodyOf(node.rule)] : partsOf(node))
        if (part) visit(part, known);
  };

  const enter = (node: Node, known: Type): void => {
    if (node.kind !== "via" || node.bijection.kind !== "codec" || node.bijection.inverted) return;
    const { carrier, node: inner } = node.bijection;
    if ((carrier === "table" || carrier === "list") && isKnownStructure(table, known)) visit(inner, known);
  };

  for (const { body } of instances)
    for (const node of body ? descendantsOf(body) : []) if (node.kind === "via") enter(node, node.body.type);
  return problems;
}
