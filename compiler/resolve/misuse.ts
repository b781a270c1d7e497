import type { Carrier, Node } from "../core/nodes.ts";
import type { Type } from "../core/types.ts";
import type { Expression } from "../core/values.ts";
import { problem } from "../diagnostics/problem.ts";
import type { Sort, Syntax } from "../syntax/tree.ts";
import { holds } from "../types/relations.ts";
import { UNDEFINED, UNIT } from "../types/table.ts";
import {
  ANY,
  BITS,
  BYTES,
  type CarrierSet,
  describeCarriers,
  MIXED,
  STREAMS,
  setOf,
  VALUE,
} from "./carrier-set.ts";
import type { Lowering, Place } from "./lowering.ts";
import { preludeModule, spanIn } from "./modules.ts";
import { unknownName } from "./names.ts";
import { type BlockNames, findSlot, quote, spanOf, type Term, type Use, unwrap, within } from "./scope.ts";

/** Whether `carrier` is one of `carriers`. Reports it if not. */
export function serves(cx: Lowering, term: Term, carriers: CarrierSet, carrier: Carrier): boolean {
  const wanted = setOf(carrier);
  if (carriers & wanted || (carriers & MIXED && carrier === "value")) return true;
  const [needs, here] = [describeCarriers(carriers & ANY), describeCarriers(wanted)];
  const subject = term.scope.anchor ? "this" : quote(term);
  cx.report("carrier-mismatch", term, `${subject} reads ${needs}, but the carrier here is ${here}`, {
    label: `reads ${needs}`,
    hint: carrierHint(carriers, carrier),
  });
  return false;
}

function carrierHint(carriers: CarrierSet, carrier: Carrier): string | undefined {
  if (carrier === "list") return "Read the next element with `item(p)`.";
  if (carrier === "table") return 'Read an entry with `key("name", p)`.';
  if (setOf(carrier) & BITS)
    return "Among bit fields write `bits(n)`, `signedBits(n)`, `bit` and `padding(n)`; a constant is `exactly(5, bits(3))`.";
  if (carriers === BITS) return "Put bit fields inside `msbFirst(…)` or `lsbFirst(…)`.";
  if (carriers === VALUE)
    return "It stands inside `item(…)` or `key(…)`. In text, write `int`, `float` or `many(noneOf(…))`.";
  if (carrier === "text" && carriers & BYTES)
    return "Make the whole rule one over bytes, and decode its text parts with `via utf8`.";
  if (carrier === "bytes" && carriers & STREAMS) return "Decode the bytes first: `bytes(n) via utf8 via p`.";
  return undefined;
}

/** Whether the use has an argument for each parameter. Reports it if not. */
export function hasArguments(cx: Lowering, { definition, args, term }: Use): boolean {
  const { declaration, name } = definition;
  let parameters: readonly string[] = [];
  if (declaration.kind === "builtin") parameters = declaration.parameters;
  else if (declaration.kind === "rule") parameters = declaration.parameters.map(({ text }) => text);
  else if (declaration.kind === "extern" && declaration.signature.kind === "function") {
    parameters = declaration.signature.parameters.map((_, i) => `value${i + 1}`);
  }
  const given = args?.length ?? 0;
  const least = parameters.filter((parameter) => !parameter.endsWith("?")).length;
  const most = parameters.some((parameter) => parameter.startsWith("..."))
    ? Number.POSITIVE_INFINITY
    : parameters.length;
  if (least <= given && given <= most) return true;

  const count =
    least === most
      ? `${least || "no"}`
      : most > parameters.length
        ? `at least ${least}`
        : `${least} or ${most}`;
  const takes = `${count} argument${/\b1$/.test(count) ? "" : "s"}`;
  const spaced = "To start a group after it, put a space before the bracket.";
  const unspaced = args ? "" : ", with no space before the bracket";
  const usage =
    most === 0
      ? `Write \`${name.text}\` alone. ${spaced}`
      : `Write \`${name.text}(${parameters.join(", ")})\`${unspaced}.`;
  const hidesBuiltin = !definition.module.isPrelude && preludeModule().definitions.has(name.text);
  cx.report("wrong-arguments", term, `\`${name.text}\` takes ${takes}, but is given ${given || "none"}`, {
    related: definition.module.isPrelude
      ? []
      : [{ span: spanIn(definition.module, name), message: "declared here" }],
    hint: hidesBuiltin
      ? `Your \`${name.text}\` hides the built-in of that name. To use the built-in, rename yours.`
      : usage,
  });
  return false;
}

const HINTS: Readonly<Record<string, string>> = {
  "value as codec":
    'To read it, write it as text (`"1"`) or as `exactly(1, u8)`. `pure(V)` gives a value without reading.',
  "bijection as codec":
    "Put a codec before it: `p via B`. Since `via` takes all of the sequence after it, go on with brackets: `(p via B) q`.",
  "codec as value":
    "Read it into a field or local first, `name <- p`, and use that name. For a count or size, `counted(n, p)` and `prefixed(n, p)` do that.",
  "bijection as value": "A bijection stands only after `via`: `(V via B)`.",
  "value as bijection": "After `via` stands a `biCase`, an `iso`, an extern bijection, or a codec.",
};

/** For an operator that means something else in other notations. */
function operatorHint(syntax: Syntax, wanted: Sort): string | undefined {
  if (wanted === "value" && syntax.kind === "choice")
    return "`|` is the choice between codecs. Join bits with `bitOr(a, b)`, and conditions with `||`.";
  if (wanted !== "codec") return undefined;
  if (syntax.kind === "unary" && syntax.operator === "!") return "To look ahead, write `not(p)`.";
  if (syntax.kind !== "binary") return undefined;
  if (syntax.operator === "/" || syntax.operator === "||") return "A choice is `a | b`.";
  if (syntax.operator === "&") return "To look ahead, write `ahead(p)`.";
  return /^[*+]$/.test(syntax.operator)
    ? "Codecs have no `*` or `+`: write `many(p)` or `many1(p)`, and `a b` for a sequence."
    : undefined;
}

export function reportWrongKind(cx: Lowering, term: Term, found: Sort, wanted: Sort): void {
  cx.report("wrong-kind", term, `${quote(term)} is a ${found}, but a ${wanted} is needed here`, {
    label: `a ${found}`,
    hint: operatorHint(term.syntax, wanted) ?? HINTS[`${found} as ${wanted}`],
  });
}

/** For a name or call that names no declaration. */
export function reportUnresolved(cx: Lowering, written: Term, wanted: Sort): void {
  const term = unwrap(written.syntax.kind === "call" ? within(written, written.syntax.callee) : written);
  const { syntax, scope } = term;
  if (syntax.kind === "lambda") {
    const [count, given] = [
      syntax.parameters.length,
      written.syntax.kind === "call" ? written.syntax.args.length : 0,
    ];
    const message =
      count === given
        ? "this rule calls itself without end"
        : `this rule takes ${count} argument${count > 1 ? "s" : ""}, but is given ${given || "none"}`;
    cx.report("wrong-arguments", term, message, {
      hint: "`x => BODY` stands where a rule with as many parameters is called: the item of `many`, or the test of `manyThrough`.",
    });
    return;
  }
  if (syntax.kind !== "name") {
    cx.report("wrong-arguments", term, `${quote(term)} is called, but is not a rule with parameters`, {
      hint: "Pass the name of a rule with parameters. To start a group, put a space before the bracket.",
    });
    return;
  }
  const isCall = written.syntax.kind === "call";
  const slot = wanted !== "value" && !isCall ? findSlot(scope, syntax.name, false)?.slot : undefined;
  if (slot) {
    const isText = cx.table.some(slot.type, ({ kind }) => kind === "string" || kind === "char");
    const reason = isText ? "only a constant string serves as a literal" : `a ${wanted} is needed here`;
    cx.report(
      isText ? "not-constant" : "wrong-kind",
      term,
      `\`${syntax.name}\` is a field or local, but ${reason}`,
      {
        label: "a value",
        hint: `To require that value again, write \`${syntax.name} =|= p\`. To use it without reading, write \`pure(${syntax.name})\`.`,
      },
    );
    return;
  }
  const blocks: BlockNames[] = [];
  for (let frame = scope.frame; frame; frame = frame.outer) blocks.push(frame.block);
  if (cx.findings.failed && blocks.some(({ lacksNames }) => lacksNames)) return;
  const locals = [...scope.parameters.keys(), ...blocks.flatMap(({ slots }) => [...slots.keys()])];
  cx.findings.problems.push(unknownName(syntax.name, spanOf(term), scope.module, locals));
}

/** `node`, which must be a unit, since nothing keeps its value. */
export function requireUnit(cx: Lowering, term: Term, node: Node, role: string, hint?: string): Node {
  if (node.type.kind === "unit") return node;
  const { span } = node;
  const [only, ...others] = cx.table.members(node.type);
  // What never matches has no value to lose, and neither has a block without fields.
  if (!only || (only.kind === "record" && only.fields.length === 0 && others.length === 0)) {
    const value: Expression = only
      ? { kind: "record", fields: [], span, type: only }
      : { kind: "constant", value: undefined, span, type: UNDEFINED };
    return { kind: "focus", value, body: node, span, type: UNIT };
  }
  const shown = unwrap(term);
  if (!isNoSpace(cx, shown, node.type, role)) return cx.invalidNode(term);
  cx.report("dropped-value", shown, `${role} must be a unit, but ${quote(shown)} has a value`, {
    label: `gives ${cx.describe(node.type)}`,
    hint: hint ?? 'Say what to write for it with a focus, such as `"," =|= oneOf(",;")`.',
  });
  return cx.invalidNode(term);
}

/** For a mistake that is the same in every use of its rule. */
export function reportInPlace(
  cx: Lowering,
  ...[code, span, message, details]: Parameters<typeof problem>
): void {
  cx.findings.problems.push(problem(code, span, message, details));
}

/** Whether `type` is free of spaces. Reports it if not. */
export function isNoSpace(cx: Lowering, place: Place, type: Type, role: string): boolean {
  if (holds(type, "space")) cx.report("misplaced-space", place, `${role} cannot hold a space`);
  return !holds(type, "space");
}
