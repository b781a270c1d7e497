import type { Block, Carrier, Choice, Item, Node } from "../core/nodes.ts";
import type { Span } from "../core/span.ts";
import { partsOf } from "../core/traverse.ts";
import type { Type } from "../core/types.ts";
import type { Expression, Pattern } from "../core/values.ts";
import { spell } from "../diagnostics/wording.ts";
import { patternType } from "../types/patterns.ts";
import { NEVER, UNIT } from "../types/table.ts";
import { unionOf } from "../types/union.ts";
import { BYTES, STREAMS } from "./carrier-set.ts";
import type { Lowering } from "./lowering.ts";
import { serves } from "./misuse.ts";
import { patternOfValue } from "./patterns.ts";
import { spanOf, type Term } from "./scope.ts";
import { isTrailer, markTrailer } from "./trailers.ts";

export function unitNode(span: Span): Block {
  return { kind: "block", items: [], span, type: UNIT };
}

export function pureNode(value: Expression, span: Span): Block {
  const pattern = patternOfValue(value);
  const result: Block["result"] = pattern
    ? { kind: "pattern", pattern }
    : { kind: "computed", expression: value };
  return { kind: "block", items: [], result, span, type: value.type };
}

export function literalNode(cx: Lowering, term: Term, value: string | Uint8Array, carrier: Carrier): Node {
  const span = spanOf(term);
  if (!serves(cx, term, typeof value === "string" ? STREAMS : BYTES, carrier)) return cx.invalidNode(term);
  if (value.length === 0) return unitNode(span);
  if (typeof value === "string" && carrier === "bytes" && /\p{Surrogate}/u.test(value)) {
    cx.report("invalid-value", term, "half of a surrogate pair cannot be written as UTF-8", {
      hint: 'Write the bytes themselves: `x"ED A0 80"`.',
    });
    return cx.invalidNode(term);
  }
  const units =
    typeof value !== "string"
      ? [...value]
      : carrier === "bytes"
        ? [...new TextEncoder().encode(value)]
        : value.split("").map((unit) => unit.charCodeAt(0));
  return { kind: "literal", units, label: spell(value), span, type: UNIT };
}

/** Units add nothing to the value: it is none, the one value, or a flat tuple. */
export function sequenceNode(cx: Lowering, parts: readonly Node[], span: Span): Block {
  const items = parts.map(
    (node): Item => ({
      span: node.span,
      node,
      ...(node.type.kind !== "unit" && { variable: { name: "value" } }),
    }),
  );
  // With nothing else that takes input, as in `flag`, a trailer is one of the block around.
  if (!isTrailer({ kind: "block", items, span, type: UNIT })) items.forEach(markTrailer);
  const types = new Map(items.map((item) => [item.variable, item.node.type]));
  const values = items.flatMap(({ variable }): Pattern[] =>
    variable ? [{ kind: "variable", variable }] : [],
  );
  const [first] = values;
  if (!first) return { kind: "block", items, span, type: UNIT };
  const pattern: Pattern = values.length === 1 ? first : { kind: "list", items: values };
  const type = patternType(cx.table, pattern, (variable) => types.get(variable) ?? NEVER);
  return { kind: "block", items, result: { kind: "pattern", pattern }, span, type };
}

export function choiceNode(cx: Lowering, alternatives: readonly Node[], span: Span): Choice {
  const isPreferred = (node: Node): boolean => {
    if (cx.preferred.has(node)) return true;
    return (
      (node.kind === "block" || node.kind === "via" || node.kind === "focus") &&
      partsOf(node).some(isPreferred)
    );
  };
  const preferred = alternatives.map(isPreferred);
  const writeOrder = [...alternatives.keys()].sort((a, b) => Number(preferred[b]) - Number(preferred[a]));
  return { kind: "choice", alternatives, writeOrder, span, type: typeOfBranches(cx, alternatives) };
}

/** A unit if all branches are. One that never matches does not count. */
export function typeOfBranches(cx: Lowering, branches: readonly Node[]): Type {
  const types = branches.map((branch) => branch.type);
  const isUnit = (type: Type) => type.kind === "unit";
  if (types.some(isUnit) && types.every((type) => isUnit(type) || cx.table.isNever(type))) return UNIT;
  return unionOf(cx.table, types);
}
