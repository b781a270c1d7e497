import { evaluate, UNDECIDED } from "../core/evaluate.ts";
import type { Node } from "../core/nodes.ts";
import type { Span } from "../core/span.ts";
import type { Primitive } from "../core/types.ts";
import type { Expression } from "../core/values.ts";
import { suggestion } from "../diagnostics/wording.ts";
import type { SyntaxOf } from "../syntax/tree.ts";
import { fits, partOf } from "../types/relations.ts";
import { isUndefined, STRING, typeOfConstant, UNDEFINED } from "../types/table.ts";
import { filterType, unionOf } from "../types/union.ts";
import { applyToValue } from "./bijections.ts";
import { applyExtern, applyFunction } from "./builtins/functions.ts";
import type { Lowering } from "./lowering.ts";
import { hasArguments, reportUnresolved, reportWrongKind } from "./misuse.ts";
import { isRule } from "./modules.ts";
import { asNumber } from "./numbers.ts";
import { lowerOperation } from "./operators.ts";
import {
  bodyOf,
  definitionOf,
  findSlot,
  quote,
  sortOf,
  spanOf,
  type Term,
  unwrap,
  useOf,
  valueOfSlot,
  within,
} from "./scope.ts";

export function constant(value: Primitive | Uint8Array, span: Span): Expression {
  return { kind: "constant", value, span, type: typeOfConstant(value) };
}

/** The constant that `expression` is, if it can be computed now. */
export function fold(expression: Expression): Expression {
  const value = evaluate(expression);
  const isPlain =
    value !== UNDECIDED && (typeof value !== "object" || value === null || value instanceof Uint8Array);
  return isPlain ? constant(value as Primitive | Uint8Array, expression.span) : expression;
}

export function listValue(items: readonly Expression[], span: Span): Expression {
  return { kind: "list", items, span, type: { kind: "tuple", items: items.map((item) => item.type) } };
}

export function recordValue(
  cx: Lowering,
  fields: readonly (readonly [string, Expression])[],
  span: Span,
): Expression {
  const types = fields.map(([name, { type }]) => ({ name, type, optional: cx.table.isOptional(type) }));
  return { kind: "record", fields, span, type: { kind: "record", fields: types } };
}

/** Plain data as a constant. */
export function dataValue(cx: Lowering, data: unknown, span: Span): Expression {
  if (Array.isArray(data))
    return listValue(
      data.map((item) => dataValue(cx, item, span)),
      span,
    );
  if (typeof data !== "object" || data === null) return constant(data as Primitive, span);
  return recordValue(
    cx,
    Object.entries(data).map(([name, part]) => [name, dataValue(cx, part, span)]),
    span,
  );
}

/** The core of `term` as a value. */
export function lowerValue(cx: Lowering, term: Term): Expression {
  return cx.descend(term, () => lowerForm(cx, term)) ?? cx.invalidValue(term);
}

function lowerForm(cx: Lowering, term: Term): Expression | undefined {
  const { syntax } = term;
  const span = spanOf(term);
  switch (syntax.kind) {
    case "lowered":
      return syntax.value;
    case "constant":
      return constant(syntax.value, span);
    case "bytes":
      return constant(
        Uint8Array.from(syntax.hex.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16)),
        span,
      );
    case "list":
      return listValue(
        syntax.items.map((item) => lowerValue(cx, within(term, item))),
        span,
      );
    case "braces": {
      const fields = fieldsOf(cx, within(term, syntax));
      return (
        fields &&
        recordValue(
          cx,
          fields.map(([name, part]) => [name, lowerValue(cx, part)]),
          span,
        )
      );
    }
    case "name":
      return lowerName(cx, term, syntax.name);
    case "call": {
      const reduced = unwrap(term);
      return reduced === term ? lowerUse(cx, term) : lowerValue(cx, reduced);
    }
    case "lambda":
      return void reportUnresolved(cx, term, "value");
    case "via":
      return lowerConversion(cx, within(term, syntax));
    case "member": {
      const isField = syntax.object.kind === "name" && findSlot(term.scope, syntax.object.name, cx.inFocus);
      if (!isField && definitionOf(term)) return lowerUse(cx, term);
      return lowerMember(
        cx,
        term,
        lowerValue(cx, within(term, syntax.object)),
        constant(syntax.name.text, span),
      );
    }
    case "index": {
      const index = within(term, syntax.index);
      const key = lowerValue(cx, index);
      const object = lowerValue(cx, within(term, syntax.object));
      return lowerMember(
        cx,
        term,
        object,
        fits(cx.table, key.type, STRING) ? key : asNumber(cx, index, key, "an index"),
      );
    }
    case "unary":
    case "binary":
    case "conditional":
      return lowerOperation(cx, within(term, syntax));
    case "spread":
      cx.report("wrong-kind", term, "`...` stands only at the end of a list pattern", {
        hint: "In a `biCase` or a `return`, write `[first, ...rest]` with a variable after the dots.",
      });
      return undefined;
    default:
      reportWrongKind(cx, term, syntax.kind === "biCase" ? "bijection" : "codec", "value");
      return undefined;
  }
}

/** `(V via B)`. */
function lowerConversion(cx: Lowering, term: Term<SyntaxOf<"via">>): Expression | undefined {
  const { body, bijection } = term.syntax;
  if (!cx.attempt(() => lowerValue(cx, within(term, body))).clean && body.kind !== "name")
    return void reportWrongKind(cx, term, "codec", "value");
  const value = lowerValue(cx, within(term, body));
  const given = cx.guarded ? filterType(cx.table, value.type, (member) => !isUndefined(member)) : value.type;
  const span = spanOf(term);
  const convert = (via: Node): Expression | undefined => {
    if (via.kind === "element") return { ...value, type: via.type };
    if (via.kind !== "via") return undefined;
    if (via.bijection.kind === "codec") {
      cx.report("wrong-kind", within(term, bijection), "a value cannot be converted by a codec", {
        hint: "Use a built-in bijection, a `biCase` or an extern here. To read the value, write the item `name: pure(V) via p`.",
      });
      return undefined;
    }
    const operand = convert(via.body);
    return operand && { kind: "convert", operand, via, span, type: via.type };
  };
  return convert(applyToValue(cx, within(term, bijection), given, span, true));
}

/** The fields of a record, or undefined if the braces hold a block. */
export function fieldsOf(cx: Lowering, term: Term<SyntaxOf<"braces">>): [string, Term][] | undefined {
  const fields = new Map<string, Term>();
  for (const { kind, name, body } of term.syntax.items) {
    if (kind === "field") fields.set(name.text, within(term, body));
    else if (kind === "bare" && body.kind === "name") fields.set(body.name, within(term, body));
    else {
      cx.report("wrong-kind", within(term, body), "a record holds only `name: value` and `name`", {
        hint: "Separate the fields with commas: `{ a: 1, b }`.",
      });
      return undefined;
    }
  }
  return [...fields];
}

function lowerName(cx: Lowering, term: Term, name: string): Expression | undefined {
  const { scope } = term;
  const span = spanOf(term);
  const slot = findSlot(scope, name, cx.inFocus)?.slot;
  if (slot) {
    cx.findings.slots.get(slot)?.push(span);
    if (slot.type.kind === "unit") return constant(undefined, span);
    return valueOfSlot(slot, span);
  }
  const argument = scope.parameters.get(name);
  if (argument) return lowerValue(cx, argument);
  const block = scope.frame?.block;
  if (name === "it" && cx.inFocus && block?.whole) return { kind: "variable", span, ...block.whole() };

  const later = findSlot(scope, name, true)?.slot;
  if (
    (later || (name === "it" && block)) &&
    !(definitionOf(term) && cx.attempt(() => lowerUse(cx, term)).clean)
  ) {
    const related = later ? [{ span: later.span, message: "read here" }] : [];
    cx.report("used-before-read", term, `\`${name}\` is used before it has been read`, { related });
    return undefined;
  }
  return lowerUse(cx, term);
}

function lowerUse(cx: Lowering, term: Term): Expression | undefined {
  const use = useOf(term);
  if (!use) return void reportUnresolved(cx, term, "value");
  const { definition, args = [] } = use;
  const { declaration } = definition;
  const sort = sortOf(definition);
  if (declaration.kind === "broken") return undefined;
  if (isRule(definition) && (sort === "value" || (sort === "codec" && !definition.module.isPrelude))) {
    if (!hasArguments(cx, use)) return undefined;
    const body = bodyOf(definition, args, term);
    // A rule that looks like a codec, such as a string, may still serve as a value.
    if (
      sort === "value" ||
      (args.length > 0 && body.syntax.kind === "name") ||
      cx.attempt(() => lowerValue(cx, body)).clean
    ) {
      return args.length > 0
        ? lowerValue(cx, body)
        : {
            ...lowerValue(cx, bodyOf(definition, [], definition.module.isPrelude ? term : undefined)),
            span: spanOf(term),
          };
    }
  } else if (sort === "value") {
    if (!hasArguments(cx, use)) return undefined;
    return declaration.kind === "extern"
      ? applyExtern(cx, definition, args, term)
      : applyFunction(cx, definition.name.text, args, term);
  }
  return void reportWrongKind(cx, term, sort, "value");
}

export function lowerMember(
  cx: Lowering,
  term: Term,
  object: Expression,
  key: Expression,
): Expression | undefined {
  const { table } = cx;
  const span = spanOf(term);
  const name = key.kind === "constant" ? (key.value as string | number) : undefined;
  if (object.kind === "list" && typeof name === "number" && object.items[name]) return object.items[name];
  const field = object.kind === "record" && object.fields.find(([each]) => each === name);
  if (field) return field[1];

  const members = table.members(object.type);
  if (members.length === 0 || table.isNever(key.type)) return undefined;
  const byName = name === undefined && fits(table, key.type, STRING);
  const parts = members.map((member) => {
    if (!byName || member.kind === "dictionary" || member.kind === "unknown")
      return partOf(table, member, name);
    return member.kind === "record"
      ? unionOf(table, [...member.fields.map((each) => each.type), UNDEFINED])
      : undefined;
  });
  if (parts.some((part) => part !== undefined)) {
    return fold({
      kind: "member",
      object,
      key,
      span,
      type: unionOf(
        table,
        parts.map((part) => part ?? UNDEFINED),
      ),
    });
  }
  const names = members.flatMap((member) =>
    member.kind === "record" ? member.fields.map((each) => each.name) : [],
  );
  const part =
    typeof name === "string" ? `field \`${name}\`` : name === undefined ? "such element" : `element ${name}`;
  const near = typeof name === "string" ? suggestion(name, names) : undefined;
  cx.report("type-mismatch", term, `${cx.describe(object.type)} has no ${part}`, {
    label: `${quote(term)} does not exist`,
    hint:
      name === "length"
        ? "Write `length(x)`."
        : (near ?? "Records have fields, `x.name`, and lists have elements, `x[0]`."),
  });
  return undefined;
}

/** The value of `term`, which has to be known when compiling. */
export function lowerConstant(cx: Lowering, term: Term, role: string): Expression | undefined {
  const value = lowerValue(cx, term);
  if (evaluate(value) !== UNDECIDED) return value;
  if (value.type.kind !== "never") cx.report("not-constant", term, `${role} must be a constant`);
  cx.findings.incomplete = true;
  return undefined;
}

export function lowerConstantString(cx: Lowering, term: Term, role: string): string | undefined {
  const value = lowerConstant(cx, term, role);
  if (value?.kind === "constant" && typeof value.value === "string") return value.value;
  if (value)
    cx.report("type-mismatch", term, `${role} must be a string, but this is ${cx.describe(value.type)}`, {
      hint: 'Write it in quotes: `"abc"`.',
    });
  return undefined;
}
