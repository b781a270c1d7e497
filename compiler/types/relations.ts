import type { Type } from "../core/types.ts";
import { isOpaque, NUMBER, type TypeTable, typeKey, UNDEFINED, UNKNOWN } from "./table.ts";
import { childTypes } from "./text.ts";
import { unionOf, widen } from "./union.ts";

/** Whether every value of `type` is one of `wanted`. What the compiler knows nothing of passes. */
export function fits(table: TypeTable, type: Type, wanted: Type): boolean {
  return relate(table, "every", type, wanted, new Set());
}

/** Whether a value can be of both types. `never` passes, since it stands for an error already reported. */
export function overlap(table: TypeTable, a: Type, b: Type): boolean {
  return relate(table, "some", a, b, new Set());
}

function relate(table: TypeTable, mode: "every" | "some", a: Type, b: Type, assumed: Set<string>): boolean {
  const pair = a.kind === "named" || b.kind === "named" ? `${typeKey(a)} ${typeKey(b)}` : undefined;
  if (a === b || (pair && assumed.has(pair))) return true;
  if (pair) assumed.add(pair);
  const related = (x: Type, y: Type) => relate(table, mode, x, y, assumed);
  const [left, right] = [table.members(a), table.members(b)];
  if (mode === "some" && (left.length === 0 || right.length === 0)) return true;
  const holds = left[mode]((x) => right.some((y) => relateMembers(table, mode === "some", x, y, related)));
  if (pair && !holds) assumed.delete(pair);
  return holds;
}

function relateMembers(
  table: TypeTable,
  either: boolean,
  a: Type,
  b: Type,
  related: (a: Type, b: Type) => boolean,
): boolean {
  if (isOpaque(a) || isOpaque(b)) return true;
  const turned =
    (a.kind === "array" && b.kind === "tuple") || (a.kind === "dictionary" && b.kind === "record");
  if (
    either &&
    (turned || (a.kind !== "literal" && b.kind === "literal") || (a.kind === "string" && b.kind === "char"))
  ) {
    return relateMembers(table, either, b, a, related);
  }
  switch (a.kind) {
    case "literal":
      if (b.kind === "literal") return a.value === b.value;
      return b.kind === "char" ? table.isChar(a) : widen(table, a).kind === b.kind;
    case "char":
      return b.kind === "char" || b.kind === "string";
    case "instance":
      return (
        b.kind === "instance" &&
        a.name === b.name &&
        (a.args ?? []).every((arg, index) => related(arg, b.args?.[index] ?? UNKNOWN))
      );
    case "array":
      return b.kind === "array" && related(a.item, b.item);
    case "tuple": {
      if (b.kind === "array")
        return [...a.items, ...(a.rest ? [a.rest] : [])].every((item) => related(item, b.item));
      if (b.kind !== "tuple" || (!either && (a.items.length < b.items.length || (a.rest && !b.rest))))
        return false;
      return Array.from({ length: Math.max(a.items.length, b.items.length) }).every((_, i) => {
        const [x, y] = [a.items[i] ?? a.rest, b.items[i] ?? b.rest];
        return x && y && related(x, y);
      });
    }
    case "record":
      if (b.kind === "dictionary")
        return a.fields.every((field) => field.optional || related(field.type, b.value));
      return (
        b.kind === "record" &&
        b.fields.every(({ name, type, optional }) => {
          const field = a.fields.find((each) => each.name === name);
          return field ? related(field.type, type) : optional;
        })
      );
    case "dictionary":
      return b.kind === "dictionary" && related(a.value, b.value);
    default:
      return a.kind === b.kind;
  }
}

/** The type of `member[key]`, or of any element without a key. Undefined if there is no such part. */
export function partOf(table: TypeTable, member: Type, key: string | number | undefined): Type | undefined {
  if (isOpaque(member)) return UNKNOWN;
  if (member.kind === "dictionary") return unionOf(table, [member.value, UNDEFINED]);
  if (typeof key === "string") {
    return member.kind === "record" ? member.fields.find((field) => field.name === key)?.type : undefined;
  }
  if (member.kind === "array") return member.item;
  if (member.kind === "tuple") {
    if (key !== undefined) return member.items[key] ?? member.rest;
    return unionOf(table, [...member.items, ...(member.rest ? [member.rest] : [])]);
  }
  if (member.kind !== "instance" || !member.name.endsWith("Array")) return undefined;
  return member.name.startsWith("Big") ? { kind: "bigint" } : NUMBER;
}

/** The type of any element of a list type. */
export function elementOf(table: TypeTable, type: Type): Type {
  return unionOf(
    table,
    table.members(type).flatMap((member) => partOf(table, member, undefined) ?? []),
  );
}

/** Whether a type of that kind is written anywhere in `type`. */
export function holds(type: Type, kind: Type["kind"]): boolean {
  return type.kind === kind || childTypes(type).some((part) => holds(part, kind));
}
