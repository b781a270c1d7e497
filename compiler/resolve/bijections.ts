import type { Bijection, Node } from "../core/nodes.ts";
import type { Span } from "../core/span.ts";
import type { Type } from "../core/types.ts";
import type { Pattern, Variable } from "../core/values.ts";
import type { SyntaxOf } from "../syntax/tree.ts";
import { isKnownStructure } from "../types/known.ts";
import {
  boundTypes,
  droppedField,
  markOptional,
  matchType,
  patternType,
  subsumes,
} from "../types/patterns.ts";
import { fits, overlap } from "../types/relations.ts";
import { NEVER, valued } from "../types/table.ts";
import { filterType, unionOf, widen } from "../types/union.ts";
import { applyBuiltinBijection } from "./builtins/bijections.ts";
import { ANY, BITS, carriersIn, carrierType, describeCarriers, MIXED, setOf, VALUE } from "./carrier-set.ts";
import { lowerCodec, usualCarrier } from "./codecs.ts";
import { externOf } from "./externs.ts";
import type { Lowering } from "./lowering.ts";
import { hasArguments, isNoSpace, reportInPlace, reportWrongKind, serves } from "./misuse.ts";
import { isRule } from "./modules.ts";
import { lowerCase, suitPattern } from "./patterns.ts";
import { bodyOf, quote, sortOf, spanOf, type Term, unwrap, useOf, within } from "./scope.ts";

/** One bijection about to be put after the codec `body`. */
export interface Step {
  readonly cx: Lowering;
  readonly body: Node;
  readonly term: Term;
  readonly inverted: boolean;
  /** The span of the whole `p via B`. */
  readonly span: Span;
  readonly isOfValue?: boolean;
}

export function lowerVia(cx: Lowering, body: Node, term: Term<SyntaxOf<"via">>): Node {
  return applyBijection({
    cx,
    body,
    term: within(term, term.syntax.bijection),
    inverted: false,
    span: spanOf(term),
  });
}

export function applyBijection(written: Step): Node {
  const step = { ...written, term: unwrap(written.term) };
  if (
    step.body.type.kind === "space" &&
    !isNoSpace(step.cx, step.term, step.body.type, "what a bijection is given")
  )
    return step.cx.invalidNode(step.term);
  return step.cx.descend(step.term, () => applyForm(step)) ?? step.cx.invalidNode(step.term);
}

export function viaNode({ body, span }: Step, bijection: Bijection, type: Type): Node {
  return { kind: "via", body, bijection, span, type };
}

/** Whether the bijection takes what the codec gives. Reports it if not. */
export function takes(step: Step, wanted: Type): boolean {
  return fits(step.cx.table, step.body.type, wanted) || reportInput(step, step.cx.describe(wanted));
}

export function reportInput({ cx, body, term, inverted }: Step, wanted: string, hint?: string): false {
  const [name, given] = [`${inverted ? "the inverse of " : ""}${quote(term)}`, cx.describe(body.type)];
  cx.report("type-mismatch", term, `${name} takes ${wanted}, but is given ${given}`, {
    label: `takes ${wanted}`,
    related: [{ span: body.span, message: `gives ${given}` }],
    hint: hint ?? inputHint(cx, body.type, wanted),
  });
  return false;
}

function inputHint(cx: Lowering, given: Type, wanted: string): string {
  if (given.kind === "unit") return "A unit has no value to convert. `matched(p)` gives its text.";
  if (cx.table.isOptional(given)) return "Convert the value where it is there: `optional(p via B)`.";
  if (/string|text/.test(wanted) && cx.table.some(given, ({ kind }) => kind === "instance"))
    return "Decode the bytes first: `via utf8`.";
  if (/string|text/.test(wanted)) return "`matched(p)` gives the text that `p` reads.";
  return /Uint8Array/.test(wanted)
    ? "Read bytes with `bytes(n)`, `rest` or `matchedBytes(p)`."
    : "Put a bijection between the two, or turn this one round with `inverse(B)`.";
}

function applyForm(step: Step): Node | undefined {
  const { cx, term, inverted } = step;
  const { syntax } = term;
  if (syntax.kind === "biCase") return applyCases(step, within(term, syntax));
  if (syntax.kind === "via") {
    const order = inverted ? [syntax.bijection, syntax.body] : [syntax.body, syntax.bijection];
    return order.reduce(
      (body, part) => applyBijection({ ...step, body, term: within(term, part) }),
      step.body,
    );
  }
  const use = useOf(term);
  if (!use) return applyCodec(step);
  const { definition, args = [] } = use;
  const sort = sortOf(definition);
  if (sort === "value") return void reportWrongKind(cx, term, sort, "bijection");
  const expands =
    isRule(definition) &&
    args.length > 0 &&
    !definition.module.isPrelude &&
    !cx.recursion.has(definition) &&
    !definition.declaration.over;
  if (sort === "codec" && !expands) return applyCodec(step);
  if (!hasArguments(cx, use)) return undefined;
  if (isRule(definition)) return applyBijection({ ...step, term: bodyOf(definition, args, term) });
  if (definition.declaration.kind === "builtin")
    return applyBuiltinBijection(step, definition.name.text, args);
  const extern = externOf(cx, definition);
  if (extern.kind !== "bijection") return undefined;
  const [input, output] = inverted ? [extern.right, extern.left] : [extern.left, extern.right];
  takes(step, input);
  return viaNode(step, { kind: "extern", extern, inverted }, output);
}

/** Every codec is a bijection from its carrier. */
function applyCodec(step: Step): Node | undefined {
  const { cx, term, body, inverted } = step;
  const set = cx.carriers.of(term);
  if ((set & ANY) === BITS && !serves(cx, term, BITS, "bytes")) return undefined;
  const served = set & MIXED ? VALUE : set & ~BITS;
  const carriers = carriersIn(served);
  const suits = (each: (typeof carriers)[number]) => {
    // A record or tuple holds a table or list of any values, which the codec checks when it runs.
    return cx.table.isNever(body.type) || overlap(cx.table, body.type, carrierType(each));
  };
  const suitable = inverted ? served : setOf(...carriers.filter(suits));
  const found = suitable === 0 ? undefined : usualCarrier(cx, term, suitable);
  const carrier = found ?? carriers[0] ?? "text";
  const lower = (known: Type | undefined) => cx.with({ known }, () => lowerCodec(cx, term, carrier));
  // What is known only sharpens types: a codec that checks without it keeps its meaning.
  const isKnown =
    !inverted && isKnownStructure(cx.table, body.type) && cx.attempt(() => lower(body.type)).clean;
  const node = lower(isKnown ? body.type : undefined);
  if (!found && !cx.table.isNever(node.type)) reportInput(step, describeCarriers(served));
  if (inverted && !overlap(cx.table, body.type, node.type)) reportInput(step, cx.describe(valued(node.type)));
  return viaNode(
    step,
    { kind: "codec", node, carrier, inverted },
    inverted ? carrierType(carrier) : node.type,
  );
}

function applyCases(step: Step, term: Term<SyntaxOf<"biCase">>): Node | undefined {
  const { cx, body, inverted } = step;
  const { table } = cx;
  const input = valued(body.type);
  const cases: { left: Pattern; right: Pattern }[] = [];
  const outputs: Type[] = [];
  for (const written of term.syntax.cases) {
    const sides = lowerCase(cx, within(term, written.left), within(term, written.right));
    if (!sides) cx.findings.incomplete = true;
    if (!sides) continue;
    const side = within(term, inverted ? written.right : written.left);
    const left = suitPattern(cx, sides[inverted ? 1 : 0], input);
    const right = sides[inverted ? 0 : 1];
    const bound = new Map<Variable, Type[]>();
    // A converted value is only read, so a last case is not given what the earlier ones have taken.
    const isTaken = (member: Type): boolean =>
      member.kind === "literal" &&
      cases.some((other) => other.left.kind === "constant" && other.left.value === member.value);
    const offered =
      step.isOfValue && left.kind === "variable"
        ? filterType(table, input, (member) => !isTaken(member))
        : input;
    if (!matchType(table, left, table.isNever(offered) ? input : offered, bound)) {
      // An `iso` may have cases for values that this codec does not give.
      const isSpare =
        term.scope.site &&
        table.members(input).some((member) => matchType(table, left, widen(table, member), new Map()));
      if (isSpare) continue;
      cx.report(
        "pattern-mismatch",
        side,
        `the pattern ${quote(unwrap(side))} cannot match ${cx.describe(input)}`,
        {
          related: [{ span: body.span, message: `gives ${cx.describe(input)}` }],
        },
      );
      continue;
    }
    // A case that is never read still offers a way to write, when its `iso` is turned round.
    const isShadowed = cases.some(
      (other) => subsumes(other.left, left) && (!term.scope.site || subsumes(other.right, right)),
    );
    if (isShadowed && body.type.kind !== "unknown") {
      reportInPlace(
        cx,
        "unreachable-case",
        spanOf({ syntax: written, scope: term.scope }),
        "an earlier case takes every value that this one would",
      );
    }
    const dropped = cases.some((other) => subsumes(other.right, right))
      ? undefined
      : droppedField(table, left, input);
    if (dropped !== undefined) {
      cx.report(
        "dropped-value",
        side,
        `the pattern ${quote(side)} leaves out the field \`${dropped}\`, so it cannot be written`,
        {
          label: `has no \`${dropped}\``,
          related: [{ span: body.span, message: `gives ${cx.describe(input)}` }],
          hint: "Name every field, with a variable or a constant. To drop one, give it a focus in its block: `V =|= p`.",
        },
      );
    }
    const typeOf = boundTypes(table, bound);
    const marked = markOptional(table, right, typeOf);
    const built = term.scope.module.isPrelude ? tellingSides(marked) : marked;
    cases.push({ left: markOptional(table, left, typeOf), right: built });
    outputs.push(patternType(table, built, typeOf));
  }
  if (cases.length === 0 && !cx.findings.incomplete && cx.findings.problems.length === 0) {
    cx.report("pattern-mismatch", term, `no case can match ${cx.describe(input)}`, {
      hint: "Write a case for that type: `biCase { LEFT <-> RIGHT }`.",
    });
  }
  return viaNode(step, { kind: "cases", cases }, table.isNever(input) ? NEVER : unionOf(table, outputs));
}

/** The records of `either` keep their one field whatever it holds, or the side would be lost. */
function tellingSides(pattern: Pattern): Pattern {
  if (pattern.kind !== "record") return pattern;
  const fields = pattern.fields.map((field) =>
    field.optional ? { ...field, optional: false, tellsSide: true as const } : field,
  );
  return { kind: "record", fields };
}

/** `term` applied to a value of `type` that no codec reads: `via` steps around one element. */
export function applyToValue(cx: Lowering, term: Term, type: Type, span: Span, isOfValue = false): Node {
  const body: Node = { kind: "element", scalar: "unknown", span, type };
  return applyBijection({ cx, body, term, inverted: false, span, isOfValue });
}
