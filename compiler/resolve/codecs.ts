import type { Carrier, Node } from "../core/nodes.ts";
import type { Expression } from "../core/values.ts";
import type { Syntax } from "../syntax/tree.ts";
import { BYTES, typeOfConstant, UNKNOWN } from "../types/table.ts";
import { lowerVia } from "./bijections.ts";
import { lowerBlock, lowerFocus } from "./blocks.ts";
import { lowerNumberVariant } from "./builtins/binary.ts";
import { lowerClass } from "./builtins/characters.ts";
import { codecBuiltin } from "./builtins/index.ts";
import { lowerRuleUse } from "./calls.ts";
import { ANY, BITS, type CarrierSet, MIXED, preferredCarrier, STREAMS, VALUE } from "./carrier-set.ts";
import type { Lowering } from "./lowering.ts";
import { lowerCondition, lowerMatch } from "./match.ts";
import { hasArguments, reportUnresolved, reportWrongKind, serves } from "./misuse.ts";
import { isRule } from "./modules.ts";
import { choiceNode, literalNode, sequenceNode } from "./nodes.ts";
import { quote, sortOf, spanOf, type Term, unwrap, useOf, within } from "./scope.ts";
import { lowerValue } from "./values.ts";

/** The core of `term` as a codec over `carrier`. */
export function lowerCodec(cx: Lowering, written: Term, carrier: Carrier): Node {
  const term = unwrap(written);
  const node = cx.descend(term, () =>
    carrier === "value" ? lowerElement(cx, term) : lowerForm(cx, term, carrier),
  );
  if (node && term.scope.site && !cx.findings.sites.has(node.span))
    cx.findings.sites.set(node.span, term.scope.site);
  return node ?? cx.invalidNode(term);
}

/** `bytes` without a size. */
function isBytesScalar(term: Term): boolean {
  const use = term.syntax.kind === "name" && useOf(term);
  return !!use && use.definition.module.isPrelude && use.definition.name.text === "bytes";
}

/** A codec that reads one whole element: a scalar, or a rule over the carrier that the element is. */
function lowerElement(cx: Lowering, term: Term): Node {
  if (isBytesScalar(term)) return { kind: "element", scalar: "bytes", span: spanOf(term), type: BYTES };
  let head = term;
  while (head.syntax.kind === "via") head = unwrap(within(head, head.syntax.body));
  const carriers = isBytesScalar(head) ? VALUE : cx.carriers.of(term);
  const isScalar = carriers & (VALUE | MIXED);
  const carrier = isScalar ? "value" : usualCarrier(cx, term, carriers);
  if ((carriers & ANY) === BITS && !serves(cx, term, BITS, "value")) return cx.invalidNode(term);
  return isScalar
    ? lowerForm(cx, term, carrier)
    : elementVia(lowerCodec(cx, term, carrier), carrier, term, undefined);
}

/** The carrier of a codec where nothing else decides: text, unless it checks only over bytes, as `rest via utf8` does. */
export function usualCarrier(cx: Lowering, term: Term, carriers: CarrierSet): Carrier {
  const checksOver = (carrier: Carrier) => cx.attempt(() => lowerCodec(cx, term, carrier)).clean;
  return (carriers & ANY) === STREAMS && !checksOver("text") && checksOver("bytes")
    ? "bytes"
    : preferredCarrier(carriers);
}

export function elementVia(node: Node, carrier: Carrier, term: Term, key: Expression | undefined): Node {
  const span = spanOf(term);
  const body: Node = { kind: "element", scalar: "unknown", ...(key && { key }), span, type: UNKNOWN };
  return {
    kind: "via",
    body,
    bijection: { kind: "codec", node, carrier, inverted: false },
    span,
    type: node.type,
  };
}

function lowerForm(cx: Lowering, term: Term, carrier: Carrier): Node {
  const { syntax } = term;
  const span = spanOf(term);
  const lower = (part: Syntax) => lowerCodec(cx, within(term, part), carrier);
  switch (syntax.kind) {
    case "class":
      return lowerClass(cx, within(term, syntax), carrier);
    case "sequence":
      if (carrier === "value") requireOneReader(cx, term, syntax.parts);
      return sequenceNode(cx, syntax.parts.map(lower), span);
    case "choice": {
      const choice = choiceNode(cx, syntax.alternatives.map(lower), span);
      if (!term.scope.anchor && !term.scope.site) cx.findings.choices.push(choice);
      return choice;
    }
    case "braces":
      if (carrier === "value")
        requireOneReader(
          cx,
          term,
          syntax.items.flatMap((item) => (item.kind === "return" ? [] : [item.body])),
        );
      return lowerBlock(cx, within(term, syntax), carrier);
    case "via":
      return lowerVia(cx, lower(syntax.body), within(term, syntax));
    case "focus":
      return lowerFocus(cx, within(term, syntax.value), lower(syntax.body), span);
    case "match":
      return lowerMatch(cx, within(term, syntax), carrier);
    case "conditional":
      return lowerCondition(
        cx,
        term,
        within(term, syntax.condition),
        () => lower(syntax.whenTrue),
        () => lower(syntax.whenFalse),
      );
    case "lambda":
      reportUnresolved(cx, term, "codec");
      return cx.invalidNode(term);
    case "biCase":
      reportWrongKind(cx, term, "bijection", "codec");
      return cx.invalidNode(term);
    case "name":
    case "call":
    case "member":
      return lowerUse(cx, term, carrier);
    default:
      return syntax.kind === "constant" && syntax.value === null
        ? lowerNull(cx, term, carrier)
        : lowerLiteral(cx, term, carrier);
  }
}

/** `null` as a scalar, so that `string | null` reads as it does in TypeScript. */
function lowerNull(cx: Lowering, term: Term, carrier: Carrier): Node {
  if (carrier !== "value") {
    cx.report("carrier-mismatch", term, "`null` reads one element of a list or table", {
      hint: 'It stands inside `item(…)` or `key(…)`. Elsewhere give its spelling: `"null" pure(null)`.',
    });
    return cx.invalidNode(term);
  }
  const span = spanOf(term);
  const pattern = { kind: "constant", value: null } as const;
  return {
    kind: "via",
    body: { kind: "element", scalar: "unknown", span, type: UNKNOWN },
    bijection: { kind: "cases", cases: [{ left: pattern, right: pattern }] },
    span,
    type: typeOfConstant(null),
  };
}

function lowerUse(cx: Lowering, term: Term, carrier: Carrier): Node {
  const use = useOf(term);
  if (!use) {
    const { syntax } = term;
    if (syntax.kind === "member")
      return lowerNumberVariant(cx, within(term, syntax), carrier) ?? lowerLiteral(cx, term, carrier);
    reportUnresolved(cx, term, "codec");
    return cx.invalidNode(term);
  }
  const { definition, args = [] } = use;
  const sort = sortOf(definition);
  if (definition.declaration.kind === "broken") return cx.invalidNode(term);
  if (definition.declaration.kind === "import") {
    cx.report("wrong-kind", term, `${quote(term)} is an imported grammar, but a codec is needed here`, {
      hint: `Name one of its exports: \`${definition.name.text}.rule\`.`,
    });
    return cx.invalidNode(term);
  }
  if (sort === "value") return lowerLiteral(cx, term, carrier);
  if (sort === "bijection") reportWrongKind(cx, term, sort, "codec");
  else if (hasArguments(cx, use)) {
    if (isRule(definition)) return lowerRuleUse(cx, definition, args, term, carrier);
    const builtin = codecBuiltin(definition.name.text);
    if (builtin && serves(cx, term, builtin.carriers, carrier)) {
      const arg = (index: number) => args.at(index) ?? term;
      const codec = (index: number) => lowerCodec(cx, arg(index), carrier);
      return (
        builtin.lower({ cx, term, args, arg, codec, carrier, span: spanOf(term) }) ?? cx.invalidNode(term)
      );
    }
  }
  return cx.invalidNode(term);
}

/** A value in the place of a codec is a literal, if it is a constant string or bytes. */
function lowerLiteral(cx: Lowering, term: Term, carrier: Carrier): Node {
  const { result, clean } = cx.attempt(() => lowerValue(cx, term));
  if (
    result.kind === "constant" &&
    (typeof result.value === "string" || result.value instanceof Uint8Array)
  ) {
    return literalNode(cx, term, result.value, carrier);
  }
  const isText = cx.table.some(result.type, ({ kind }) => kind === "string" || kind === "char");
  if (clean && isText) {
    cx.report(
      "not-constant",
      term,
      `a literal must be a constant, but ${quote(term)} is known only at run time`,
    );
  } else if (clean || /^(unary|binary|list)$/.test(term.syntax.kind))
    reportWrongKind(cx, term, "value", "codec");
  else lowerValue(cx, term);
  return cx.invalidNode(term);
}

/** An element is read whole, so a second reader would find nothing left. */
function requireOneReader(cx: Lowering, term: Term, parts: readonly Syntax[]): void {
  const [, second] = parts
    .map((part) => within(term, part))
    .filter(
      (part) =>
        (cx.carriers.of(part) & ANY) !== ANY &&
        !/^(not|ahead|peek|end)$/.test(useOf(part)?.definition.name.text ?? ""),
    );
  if (!second) return;
  cx.report(
    "carrier-mismatch",
    second,
    `${quote(second)} has nothing left to read, since a scalar reads the whole element`,
    {
      label: "after the element",
      hint: "Read a list with `item(a) item(b)`. In text, write `int`, `float` or `many(noneOf(…))` for the scalars.",
    },
  );
}
