// Kaitai's expressions as values of the grammar.
import type { BinaryOperator } from "../core/values.ts";
import type { Syntax } from "../syntax/tree.ts";
import {
  binary,
  bytes,
  call,
  camelCase,
  conditional,
  constant,
  index,
  joined,
  list,
  name,
  unary,
  via,
} from "./build.ts";
import { type Expression, type ExpressionOf, integerOf, pathOf } from "./expression.ts";
import { bitSizeOfUse } from "./layout.ts";
import { enumNamed } from "./lookup.ts";
import {
  asValue,
  BOOL,
  BYTES,
  COUNT,
  INT,
  isBig,
  joinKinds,
  kindOfUse,
  type Meaning,
  STR,
  sure,
  Unsupported,
  type Value,
  worse,
} from "./meaning.ts";
import { memberOf, sizeOfMember } from "./members.ts";
import { textOf } from "./methods.ts";
import type { Module } from "./module.ts";
import type { Attribute, Struct } from "./spec.ts";

/** Where an expression stands. */
export interface Place {
  readonly module: Module;
  readonly struct: Struct;
  /** The attribute whose item of the grammar the expression ends up in. */
  readonly user: Attribute | undefined;
  readonly isGuarded?: boolean;
  /** Whether it is part of a local that nothing uses, for whose sake no field is kept. */
  readonly isIdle?: () => boolean;
  /** In a repetition: what `items[_index - 1]` is. */
  readonly previous?: { readonly of: string; readonly value: Value };
  named(name: string): Meaning;
}

export const withNames = (
  place: Place,
  names: Readonly<Record<string, (() => Meaning) | undefined>>,
): Place => ({
  ...place,
  named: (wanted) => (Object.hasOwn(names, wanted) ? names[wanted]?.() : undefined) ?? place.named(wanted),
});

export const guarded = (place: Place): Place => ({ ...place, isGuarded: true });

export const translate = (expression: Expression, place: Place): Value =>
  asValue(meaningOf(expression, place));

/** An expression that is computed with. */
export const operand = (expression: Expression, place: Place): Syntax =>
  sure(translate(expression, place), place.isGuarded);

export function integerSyntax(expression: Expression): Syntax {
  if (expression.kind === "unary") return unary("-", integerSyntax(expression.operand));
  const value = integerOf(expression) ?? 0n;
  const isSafe = Number.isSafeInteger(Number(value));
  const spelling =
    expression.kind === "constant" && /^0[xbo][\da-f]+(_[\da-f]+)*$/i.test(expression.spelling ?? "")
      ? expression.spelling
      : undefined;
  return constant(isSafe ? Number(value) : value, spelling && `${spelling}${isSafe ? "" : "n"}`);
}

function constantValue(expression: ExpressionOf<"constant">): Value {
  const { value } = expression;
  if (typeof value === "bigint")
    return {
      syntax: integerSyntax(expression),
      kind: { is: "int", unsigned: true, big: !Number.isSafeInteger(Number(value)) },
    };
  return {
    syntax: constant(value),
    kind: typeof value === "number" ? { is: "float" } : typeof value === "string" ? STR : BOOL,
  };
}

function listValue({ items }: ExpressionOf<"list">, place: Place, asBytes?: boolean): Value {
  const numbers = items.map((each) => Number(integerOf(each)));
  if (asBytes !== false && (asBytes || items.length > 0) && numbers.every((byte) => byte >= 0 && byte < 256))
    return { syntax: bytes(numbers), kind: BYTES };
  const values = items.map((each) => translate(each, place));
  if (asBytes)
    return {
      syntax: via(list(...values.map((each) => sure(each))), call("inverse", name("byteList"))),
      kind: BYTES,
    };
  const kind = joinKinds(values.map((each) => each.kind));
  return {
    syntax: list(...values.map((each) => each.syntax)),
    kind: { is: "array", item: kind },
    doubt: worse(...values.map((each) => each.doubt)),
  };
}

function cast({ object, type }: ExpressionOf<"cast">, place: Place): Meaning {
  const kind = kindOfUse(place.struct, type);
  if (object.kind === "list") return listValue(object, place, kind.is === "bytes");
  const meaning = meaningOf(object, place);
  if (!("syntax" in meaning)) return "structs" in kind ? { ...meaning, structs: kind.structs } : meaning;
  const { syntax, kind: given } = meaning;
  // Kaitai casts to 64 bits where a number would lose digits.
  if (kind.is === "int" && given.is === "int")
    return isBig(kind) && !isBig(given)
      ? { ...meaning, syntax: binary(sure(meaning), "+", constant(0n)), kind }
      : meaning;
  if (
    kind.is === "any" ||
    (kind.is === given.is && !("structs" in given && given.structs.length > 1) && !meaning.doubt)
  )
    return meaning;
  return { ...meaning, syntax, kind, doubt: "mixed" };
}

function arithmetic(operator: string, left: Value, right: Value, place: Place): Value {
  const kind = joinKinds([left.kind, right.kind]);
  const [a, b] = [left, right].map((side) =>
    kind.is === "float" && isBig(side.kind)
      ? via(binary(sure(side), "+", constant(0n)), name("safeInteger"))
      : sure(side, place.isGuarded),
  ) as [Syntax, Syntax];
  const isUnsigned = "unsigned" in kind && !!kind.unsigned;
  if (operator === "|" || operator === "^")
    return { syntax: call(operator === "|" ? "bitOr" : "bitXor", a, b), kind };
  if (operator === "%" && !isUnsigned)
    return { syntax: call("mod", a, b), kind: kind.is === "int" ? { ...kind, unsigned: true } : kind };
  const syntax = binary(a, operator as BinaryOperator, b);
  if (kind.is !== "int") return { syntax, kind };
  return {
    syntax: operator === "/" ? call("floor", syntax) : syntax,
    kind: { ...kind, unsigned: isUnsigned && operator !== "-" },
  };
}

export function comparison(left: Value, operator: string, right: Value, place: Place): Syntax {
  if (operator === "==" || operator === "!=") return binary(left.syntax, operator, right.syntax);
  const [a, b] = [left, right].map((side) =>
    side.kind.is === "bytes" ? via(sure(side), name("latin1")) : sure(side, place.isGuarded),
  ) as [Syntax, Syntax];
  return binary(a, operator as BinaryOperator, b);
}

function binaryValue({ operator, left, right }: ExpressionOf<"binary">, place: Place): Value {
  if (operator === "and" || operator === "or") {
    const syntax = binary(
      translate(left, place).syntax,
      operator === "and" ? "&&" : "||",
      translate(right, guarded(place)).syntax,
    );
    return { syntax, kind: BOOL };
  }
  const [a, b] = [translate(left, place), translate(right, place)];
  return /^([<>]=?|[=!]=)$/.test(operator)
    ? { syntax: comparison(a, operator, b, place), kind: BOOL }
    : arithmetic(operator, a, b, place);
}

function unaryValue({ operator, operand: inner }: ExpressionOf<"unary">, place: Place): Value {
  const value = translate(inner, place);
  if (operator === "not") return { syntax: unary("!", value.syntax), kind: BOOL };
  const kind = value.kind.is === "int" ? { ...value.kind, unsigned: false } : value.kind;
  const positive = sure(value, place.isGuarded);
  // Integers have no -0.
  const negated =
    value.kind.is === "int" && integerOf(inner) === undefined
      ? binary(constant(0), "-", positive)
      : unary("-", positive);
  if (operator === "-") return integerOf(inner) === 0n ? value : { syntax: negated, kind };
  return { syntax: binary(unary("-", constant(1)), "-", positive), kind };
}

function conditionalValue(
  { condition, whenTrue, whenFalse }: ExpressionOf<"conditional">,
  place: Place,
): Value {
  const [a, b] = [translate(whenTrue, guarded(place)), translate(whenFalse, guarded(place))];
  const kind = joinKinds([a.kind, b.kind]);
  return {
    syntax: conditional(translate(condition, place).syntax, a.syntax, b.syntax),
    kind,
    doubt: worse(a.doubt, b.doubt, kind.is === "any" ? "mixed" : undefined),
    isShallow: a.isShallow || b.isShallow,
  };
}

export function elementOf(array: Value, at: Syntax): Value {
  const kind = array.kind.is === "array" ? array.kind.item : array.kind.is === "bytes" ? COUNT : array.kind;
  return { ...array, syntax: index(array.syntax, at), kind };
}

export function meaningOf(expression: Expression, place: Place): Meaning {
  switch (expression.kind) {
    case "constant":
      return constantValue(expression);
    case "name":
      return place.named(expression.name);
    case "enumMember": {
      const found = enumNamed(place.struct, expression.path.slice(0, -1));
      const member = found?.members.find((each) => each.name === expression.path.at(-1));
      if (!found || !member)
        throw new Unsupported(`there is no enum member \`${expression.path.join("::")}\``);
      return { syntax: constant(camelCase(member.name)), kind: { is: "enum", enum: found } };
    }
    case "list":
      return listValue(expression, place);
    case "template": {
      const parts = expression.parts.map((part) => textOf(translate(part, place)));
      return { syntax: parts.length > 0 ? joined("+", parts) : constant(""), kind: STR };
    }
    case "sizeof": {
      const bits = bitSizeOfUse(place.struct, expression.type);
      if (bits === undefined)
        throw new Unsupported(`\`${expression.type.path.join("::")}\` has no fixed size`);
      return { syntax: constant(expression.inBits ? bits : Math.ceil(bits / 8)), kind: INT };
    }
    case "member":
      if (expression.name === "_sizeof") return sizeOfMember(expression.object, place);
      return memberOf(meaningOf(expression.object, place), expression.name, expression.args, place);
    case "index": {
      const { object, index: at } = expression;
      const isPrevious =
        at.kind === "binary" &&
        at.operator === "-" &&
        pathOf(at.left) === "_index" &&
        integerOf(at.right) === 1n;
      if (isPrevious && place.previous && place.previous.of === pathOf(object)) return place.previous.value;
      return elementOf(translate(object, place), operand(at, place));
    }
    case "cast":
      return cast(expression, place);
    case "unary":
      return unaryValue(expression, place);
    case "binary":
      return binaryValue(expression, place);
    case "conditional":
      return conditionalValue(expression, place);
  }
}
