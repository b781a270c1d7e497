// The TypeScript types of values in readers. A cast is written only where they are not known to fit.
import type { Node } from "../../core/nodes.ts";
import { expressionsOf, subexpressionsOf } from "../../core/traverse.ts";
import type { Type } from "../../core/types.ts";
import type { Variable } from "../../core/values.ts";
import { as, isIdentifier } from "../code.ts";
import type { Unit } from "../unit.ts";
import type { Value } from "../values.ts";
import type { Reading } from "./context.ts";

export const NUMBER: Type = { kind: "number" };
export const STRING: Type = { kind: "string" };
export const BYTES: Type = { kind: "instance", name: "Uint8Array" };
export const UNKNOWN: Type = { kind: "unknown" };

function membersOf(type: Type, unit: Unit, seen = new Set<string>()): readonly Type[] {
  if (type.kind === "unit") return [{ kind: "literal", value: undefined }];
  if (type.kind === "never") return [];
  if (type.kind === "union") return type.members.flatMap((member) => membersOf(member, unit, seen));
  if (type.kind === "number" && type.only) return type.only.map((value) => ({ kind: "literal", value }));
  if (type.kind === "boolean") return [true, false].map((value) => ({ kind: "literal", value }));
  const definition = type.kind === "named" && unit.program.grammar.types.get(type.name);
  if (!definition) return [type];
  return seen.has(type.name) ? [] : membersOf(definition.type, unit, seen.add(type.name));
}

/** The answers so far, by the numbers of both types, and in the order in which they were given. */
const comparisons = (): {
  numbers: Map<unknown, number>;
  answers: Map<string, boolean>;
  trail: string[];
} => ({ numbers: new Map(), answers: new Map(), trail: [] });

/** Recursive types are taken to fit while they are compared. What was concluded from that falls with it. */
function isSubtype(type: Type, wanted: Type, unit: Unit): boolean {
  const { numbers, answers, trail } = unit.once(comparisons);
  const [a, b] = [type, wanted].map((each) => {
    const key = each.kind === "named" ? each.name : each;
    return numbers.get(key) ?? numbers.set(key, numbers.size).get(key);
  });
  const pair = `${a} ${b}`;
  const known = a === b || answers.get(pair);
  if (known !== undefined) return known;
  const depth = trail.push(pair) - 1;
  answers.set(pair, true);
  if (membersFit(type, wanted, unit)) return true;
  for (const assumed of trail.splice(depth)) answers.delete(assumed);
  answers.set(pair, false);
  return false;
}

function membersFit(type: Type, wanted: Type, unit: Unit): boolean {
  const below = (a: Type, b: Type): boolean => isSubtype(a, b, unit);
  const fits = (a: Type, b: Type): boolean => {
    if (a === b || b.kind === "unknown") return true;
    if (a.kind === "brand")
      return b.kind === "brand" ? a.brand === b.brand && below(a.base, b.base) : below(a.base, b);
    if (a.kind === "literal")
      return b.kind === "literal"
        ? a.value === b.value
        : typeof a.value === (b.kind === "char" ? "string" : b.kind);
    if (a.kind === "array") return b.kind === "array" && below(a.item, b.item);
    if (a.kind === "dictionary") return b.kind === "dictionary" && below(a.value, b.value);
    if (a.kind === "imported") return b.kind === "imported" && JSON.stringify(a) === JSON.stringify(b);
    if (a.kind === "instance")
      return (
        b.kind === "instance" &&
        a.name === b.name &&
        (a.args ?? []).every((arg, index) => below(arg, b.args?.[index] ?? arg))
      );
    if (a.kind === "tuple")
      return (
        b.kind === "tuple" &&
        !a.rest &&
        !b.rest &&
        a.items.length === b.items.length &&
        a.items.every((item, index) => below(item, b.items[index] as Type))
      );
    if (a.kind === "record")
      return (
        b.kind === "record" &&
        a.fields.length === b.fields.length &&
        b.fields.every((field) =>
          a.fields.some(
            (own) =>
              own.name === field.name && (field.optional || !own.optional) && below(own.type, field.type),
          ),
        )
      );
    return a.kind === b.kind || (/^(char|string)$/.test(a.kind) && /^(char|string)$/.test(b.kind));
  };
  const choices = membersOf(wanted, unit);
  return membersOf(type, unit).every((member) => choices.some((choice) => fits(member, choice)));
}

/** Whether TypeScript takes the code of `value` where `wanted` is asked for. */
export function conforms(value: Value, wanted: Type, unit: Unit): boolean {
  const { constant, items, fields } = value;
  if (constant) {
    const isLiteral = typeof constant.value !== "number" || Number.isFinite(constant.value);
    return isSubtype(
      constant.value instanceof Uint8Array
        ? BYTES
        : isLiteral
          ? { kind: "literal", value: constant.value }
          : NUMBER,
      wanted,
      unit,
    );
  }
  if (!items && !fields) return isSubtype(value.type ?? UNKNOWN, wanted, unit);
  return membersOf(wanted, unit).some((member) => {
    if (member.kind === "unknown") return true;
    if (items && member.kind === "array") return items.every((item) => conforms(item, member.item, unit));
    if (items)
      return (
        member.kind === "tuple" &&
        !member.rest &&
        member.items.length === items.length &&
        items.every((item, index) => conforms(item, member.items[index] as Type, unit))
      );
    if (member.kind !== "record" || !fields || fields.has("__proto__")) return false;
    const isTaken = ([name, field]: [string, Value]): boolean =>
      member.fields.some((own) => own.name === name && conforms(field, own.type, unit));
    return (
      [...fields].every(isTaken) && member.fields.every(({ name, optional }) => optional || fields.has(name))
    );
  });
}

const isSimple = (code: string): boolean => /^[\w$.]+(\([^()]*\))?$/.test(code);

/** The code of `value`, for a place of the type `wanted`. */
export function codeAs(value: Value, wanted: Type, { unit, hint }: Pick<Reading, "unit" | "hint">): string {
  if (conforms(value, wanted, unit)) return value.code;
  const isLiteral = value.constant || value.items || value.fields;
  const code = isLiteral || isSimple(value.code) ? value.code : `(${value.code})`;
  // TypeScript allows a cast between types of which one is, more or less, within the other.
  const isRelated = isLiteral
    ? overlaps(value, wanted, unit)
    : isSubtype(wanted, value.type ?? UNKNOWN, unit);
  return as(isRelated ? code : as(code, "unknown"), unit.type(wanted, hint));
}

function overlaps(value: Value, wanted: Type, unit: Unit): boolean {
  const { fields } = value;
  const widens = (field: Value, type: Type): boolean =>
    !field.constant && !field.items && !field.fields && isSubtype(type, field.type ?? UNKNOWN, unit);
  return membersOf(wanted, unit).some(
    (member) =>
      member.kind === "record" &&
      fields !== undefined &&
      [...fields].every(([name, field]) =>
        member.fields.some((own) => own.name === name && !own.optional && widens(field, own.type)),
      ),
  );
}

/** `value` under a name, with the type `type`, so that it can be used twice. */
export function held(value: Value, type: Type, context: Reading, hint = context.hint, name?: string): Value {
  const { body, unit } = context;
  const isLiteral = !!(value.constant || value.items || value.fields);
  const isExact =
    !isLiteral && !!value.type && isSubtype(value.type, type, unit) && isSubtype(type, value.type, unit);
  const { isCount, slice } = value;
  if (!name && isExact && isIdentifier(value.code)) return value;
  const code = codeAs(value, type, { unit, hint });
  const annotation = isExact || code !== value.code ? undefined : unit.type(type, hint);
  return {
    code: body.define(name ?? body.name(hint), code, annotation),
    type,
    isCount,
    ...(slice && { slice }),
  };
}

function variableTypes({ nodes, program }: Unit): Map<Variable, Type> {
  const types = new Map<Variable, Type>();
  for (const node of nodes) {
    for (const part of expressionsOf(node).flatMap(subexpressionsOf))
      if (part.kind === "variable" && !part.narrowed && !types.has(part.variable))
        types.set(part.variable, part.type);
  }
  for (const { parameters } of program.facts.rules.values())
    for (const { variable, type } of parameters) types.set(variable, type);
  const items = nodes.flatMap((node) => (node.kind === "block" ? node.items : []));
  for (const { variable, node } of items)
    if (variable && !types.has(variable)) types.set(variable, node.type);
  return types;
}

/** The type that expressions take a variable to have. */
export const typeOfVariable = (variable: Variable, unit: Unit): Type =>
  unit.once(variableTypes).get(variable) ?? UNKNOWN;

function ruleTypes({ nodes, program: { grammar } }: Unit): Map<string, Type> {
  const types = new Map<string, Type>();
  for (const node of nodes)
    if (node.kind === "call" && node.type.kind === "named") types.set(node.rule, node.type);
  for (const { rule, typeName, exported } of grammar.entries)
    if (exported) types.set(rule, { kind: "named", name: typeName });
  return types;
}

/** The type that the reader of a rule returns: its name, where it has one. */
export function typeOfRule(key: string, unit: Unit): Type {
  const { type } = unit.rule(key).body;
  const named = type.kind === "unit" ? undefined : unit.once(ruleTypes).get(key);
  const isExported = unit.program.grammar.entries.some(({ rule, exported }) => exported && rule === key);
  return named && (isExported || isSubtype(type, named, unit)) ? named : type;
}

/** The type of the items of the list that `node` reads. */
export function typeOfItems(node: Node & { kind: "repeat" }, unit: Unit): Type {
  const [list, ...others] = membersOf(node.type, unit);
  return list?.kind === "array" && others.length === 0 ? list.item : node.item.type;
}

/** The only member of `type`, if it has no other. */
export function soleMember(type: Type, unit: Unit): Type | undefined {
  const [only, ...others] = membersOf(type, unit);
  return others.length === 0 ? only : undefined;
}
