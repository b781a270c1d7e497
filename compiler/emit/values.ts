import type { Primitive, Type } from "../core/types.ts";
import type { Expression, Pattern, Variable } from "../core/values.ts";
import type { Body } from "./body.ts";
import {
  all,
  cast,
  isIdentifier,
  objectLiteral,
  printConstant,
  property,
  propertyKey,
  quote,
} from "./code.ts";

/** A value in generated code, with what is known of it, so that a tuple need not be built to be taken apart. */
export interface Value {
  /** An expression without effects. */
  readonly code: string;
  readonly constant?: { readonly value: Primitive | Uint8Array };
  readonly items?: readonly Value[];
  readonly fields?: ReadonlyMap<string, Value>;
  /** The type that TypeScript gives `code`, unless that is a literal; `unknown` if absent. */
  readonly type?: Type;
  /** It is a whole number from 0 up. */
  readonly isCount?: boolean | undefined;
  /** The stretch of the input that it is a slice of. */
  readonly slice?: { readonly start: string; readonly end: string };
  /** Its category, as `categoryOf` names it, once that has been tested. */
  readonly is?: string | undefined;
  /** It is known to be a plain object. */
  readonly isPlain?: boolean;
  /** Of a dictionary: the variable that holds its keys. */
  readonly keys?: string;
  /** A pair of a dictionary, whose key and value have the same path. */
  readonly isEntry?: boolean;
}

export const constantValue = (value: Primitive | Uint8Array): Value => ({
  code: printConstant(value),
  constant: { value },
  is: value instanceof Uint8Array ? "Uint8Array" : typeof value,
});

export const NOTHING: Value = constantValue(undefined);

export const listValue = (items: readonly Value[]): Value => ({
  code: `[${items.map(({ code }) => code).join(", ")}]`,
  items,
});

export function recordValue(fields: readonly (readonly [string, Value])[]): Value {
  return { code: objectLiteral(fields.map(([name, { code }]) => [name, code])), fields: new Map(fields) };
}

/** `expression` with its constant structure kept; `other` gives the rest. */
export function expressionValue(expression: Expression, other: (expression: Expression) => Value): Value {
  if (expression.kind === "constant") return constantValue(expression.value);
  if (expression.kind === "list")
    return listValue(expression.items.map((item) => expressionValue(item, other)));
  if (expression.kind === "record")
    return recordValue(expression.fields.map(([name, field]) => [name, expressionValue(field, other)]));
  return other(expression);
}

/** `value` under a name, so that it can be used twice. */
export function held(body: Body, value: Value, hint: string): Value {
  const isCheap = isIdentifier(value.code) && !value.constant;
  return isCheap ? value : { ...value, code: body.constant(hint, value.code, "unknown") };
}

export function isConstant(value: Value, constant: Primitive | Uint8Array): string {
  if (constant instanceof Uint8Array) return `rt.equal(${value.code}, ${printConstant(constant)})`;
  if (value.constant) return String(Object.is(value.constant.value, constant));
  if (value.items || value.fields) return "false";
  const needsCare = typeof constant === "number" && (constant === 0 || Number.isNaN(constant));
  return needsCare
    ? `Object.is(${value.code}, ${printConstant(constant)})`
    : `${cast(value.code, "unknown")} === ${printConstant(constant)}`;
}

export function isList(value: Value, length: number, orMore: boolean): string {
  if (value.items) return String(orMore ? value.items.length >= length : value.items.length === length);
  if (value.constant || value.fields) return "false";
  const sized =
    orMore && length === 0
      ? "true"
      : `${cast(value.code, "unknown[]")}.length ${orMore ? ">=" : "==="} ${length}`;
  return all([value.is === "array" ? "true" : `Array.isArray(${value.code})`, sized]);
}

/** Properties that arrays, typed arrays, maps and the like have too. */
const COMMON_PROPERTIES = new Set([
  "length",
  "size",
  "buffer",
  "byteLength",
  "byteOffset",
  "name",
  "message",
  "source",
  "flags",
  "values",
  "keys",
  "entries",
]);

/** A record that needs one of `required` is told from a `Date` or a `Map` by that field already. */
export function isRecord(value: Value, required: readonly string[]): string {
  if (value.fields) return "true";
  if (value.constant || value.items) return "false";
  const { code } = value;
  if (required.every((name) => COMMON_PROPERTIES.has(name))) return `rt.isRecord(${code})`;
  if (value.is === "object") return "true";
  return `typeof ${code} === "object" && ${code} !== null && !Array.isArray(${code})`;
}

export function itemOf(value: Value, index: number): Value {
  return value.items
    ? (value.items[index] ?? NOTHING)
    : { code: `${cast(value.code, "unknown[]")}[${index}]` };
}

export function restOf(value: Value, from: number): Value {
  return value.items
    ? listValue(value.items.slice(from))
    : { code: `${cast(value.code, "unknown[]")}.slice(${from})`, is: "array" };
}

export function fieldOf(value: Value, name: string): Value {
  return value.fields ? (value.fields.get(name) ?? NOTHING) : { code: property(value.code, name) };
}

export const requiredFields = (pattern: Pattern & { kind: "record" }): string[] =>
  pattern.fields.filter(({ optional }) => !optional).map(({ name }) => name);

/**
 * The test for whether `value` fits `pattern`; its variables go into `bound`. With `strict`, a field
 * that is not optional must be there, which is what tells `{ left }` from `{ right }`.
 */
export function matchPattern(
  pattern: Pattern,
  value: Value,
  bound = new Map<Variable, Value>(),
  strict = true,
): string {
  switch (pattern.kind) {
    case "constant":
      return isConstant(value, pattern.value);
    case "variable":
      bound.set(pattern.variable, value);
      return "true";
    case "list":
      if (pattern.rest) bound.set(pattern.rest, restOf(value, pattern.items.length));
      return all([
        isList(value, pattern.items.length, !!pattern.rest),
        ...pattern.items.map((item, index) => matchPattern(item, itemOf(value, index), bound, strict)),
      ]);
    case "record":
      return all([
        isRecord(value, requiredFields(pattern)),
        ...pattern.fields.flatMap(({ name, optional, pattern: part }) => {
          const field = fieldOf(value, name);
          const mustBeThere = strict && !optional && part.kind === "variable" && !value.fields?.has(name);
          return [
            mustBeThere ? `${cast(field.code, "unknown")} !== undefined` : "true",
            matchPattern(part, field, bound, strict),
          ];
        }),
      ]);
    default:
      return "true";
  }
}

/** The value that `pattern` builds. With a `body`, optional fields are added by statements, which is quicker. */
export function buildPattern(pattern: Pattern, lookup: (variable: Variable) => Value, body?: Body): Value {
  const build = (part: Pattern): Value => buildPattern(part, lookup, body);
  switch (pattern.kind) {
    case "constant":
      return constantValue(pattern.value);
    case "variable":
      return lookup(pattern.variable);
    case "list": {
      const items = pattern.items.map(build);
      const rest = pattern.rest && lookup(pattern.rest);
      if (!rest || rest.items) return listValue([...items, ...(rest?.items ?? [])]);
      return {
        code: `[${[...items.map(({ code }) => code), `...${cast(rest.code, "unknown[]")}`].join(", ")}]`,
      };
    }
    case "record": {
      const fields = pattern.fields.map((field) => ({ ...field, value: build(field.pattern) }));
      const split = fields.findIndex(({ optional }) => optional);
      if (split < 0) return recordValue(fields.map(({ name, value }) => [name, value]));
      if (!body) {
        const parts = fields.map(({ name, optional, value: { code } }) =>
          optional
            ? `...(${cast(code, "unknown")} !== undefined && { ${propertyKey(name)}: ${code} })`
            : `${propertyKey(name)}: ${code}`,
        );
        return { code: `{ ${parts.join(", ")} }` };
      }
      const start = recordValue(fields.slice(0, split).map(({ name, value }) => [name, value]));
      const record = body.constant("record", start.code, "rt.Fields");
      for (const { name, optional, value } of fields.slice(split)) {
        const { code } = optional ? held(body, value, name) : value;
        const store =
          name in Object.prototype
            ? `rt.setEntry(${record}, ${quote(name)}, ${code});`
            : `${record}[${quote(name)}] = ${code};`;
        body.when(optional ? `${code} !== undefined` : "true", () => [store]);
      }
      return { code: record };
    }
    default:
      return NOTHING;
  }
}
