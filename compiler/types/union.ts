import type { FieldType, Type } from "../core/types.ts";
import {
  BIGINT,
  BOOLEAN,
  mayBeAbsent,
  NEVER,
  NUMBER,
  STRING,
  type TypeTable,
  typeKey,
  UNKNOWN,
  valued,
} from "./table.ts";

/** The union, flat, and without members that another one plainly covers. */
export function unionOf(table: TypeTable, types: readonly Type[]): Type {
  const distinct = new Map<string, Type>();
  for (const type of types.flatMap((each) => (each.kind === "union" ? each.members : [valued(each)]))) {
    if (type.kind !== "never") distinct.set(typeKey(type), type);
  }
  if (distinct.has("unknown") || distinct.has("unknown?"))
    return [...distinct.values()].some(mayBeAbsent) ? { kind: "unknown", optional: true } : UNKNOWN;
  if (distinct.has("true") && distinct.has("false")) distinct.set("boolean", BOOLEAN);
  if (distinct.has("[]")) {
    for (const [key, type] of distinct) {
      if (type.kind !== "tuple" || type.items.length !== 1 || !type.rest) continue;
      if (key === `[${typeKey(type.rest)}...${typeKey(type.rest)}]`)
        distinct.set(key, { kind: "array", item: type.rest });
    }
  }
  const members = [...distinct.values()];
  // Comparing records pairwise is quadratic, and only defaults, which stand in small unions, need it.
  const wide = members.filter(({ kind }) => kind !== "literal" && (members.length < 8 || kind in PRIMITIVES));
  const dropped = new Set<Type>();
  for (const member of members) {
    if (member.kind === "named") continue;
    if (wide.some((other) => other !== member && !dropped.has(other) && covers(table, other, member)))
      dropped.add(member);
  }
  const kept = members.filter((member) => !dropped.has(member));
  return kept.length > 1 ? { kind: "union", members: kept } : (kept[0] ?? NEVER);
}

const PRIMITIVES: Readonly<Record<string, Type>> = {
  string: STRING,
  number: NUMBER,
  bigint: BIGINT,
  boolean: BOOLEAN,
};

/** Never looks into a named union: that may be the very type that is being built. */
function covers(table: TypeTable, outer: Type, narrow: Type): boolean {
  let wide = outer;
  if (wide.kind === "named" && narrow.kind === "named") return wide.name === narrow.name;
  for (let steps = 0; wide.kind === "named" && steps < 8; steps++) wide = table.lookup(wide.name);
  if (wide.kind === "number" && (wide.only || narrow.kind === "number")) return !wide.only;
  if (narrow.kind === "literal" && wide.kind === "char") return table.isChar(narrow);
  if (narrow.kind === "char" || (narrow.kind === "literal" && wide.kind !== "literal")) {
    return wide.kind === narrow.kind || widen(table, narrow).kind === wide.kind;
  }
  if (narrow.kind === "tuple" && !narrow.rest && wide.kind === "array") {
    const { item } = wide;
    return narrow.items.every((each) => covers(table, item, each));
  }
  if (outer.kind === "named") return false;
  if (narrow.kind === "tuple" && wide.kind === "tuple" && !narrow.rest && !wide.rest) {
    const { items } = narrow;
    return (
      items.length === wide.items.length &&
      wide.items.every((each, i) => covers(table, each, items[i] ?? NEVER))
    );
  }
  if (narrow.kind === "record" && wide.kind === "record") {
    const { fields } = narrow;
    const coversField = ({ name, type }: FieldType, i: number) =>
      fields[i]?.name === name && covers(table, type, fields[i].type);
    return fields.length === wide.fields.length && wide.fields.every(coversField);
  }
  return narrow.kind !== "named" && narrow.kind === wide.kind && typeKey(wide) === typeKey(narrow);
}

/** The type with each literal replaced by its primitive, as `let` does in TypeScript. */
export function widen(table: TypeTable, type: Type): Type {
  const each = (part: Type) => widen(table, part);
  switch (type.kind) {
    case "char":
      return STRING;
    case "number":
      return NUMBER;
    case "literal":
      return PRIMITIVES[typeof type.value] ?? type;
    case "union":
      return unionOf(table, type.members.map(each));
    case "array":
      return { ...type, item: each(type.item) };
    case "tuple":
      return { ...type, items: type.items.map(each) };
    case "record":
      return { kind: "record", fields: type.fields.map((field) => ({ ...field, type: each(field.type) })) };
    default:
      return type;
  }
}

/** Without the members that fail `keep`. Names are kept where nothing is taken from them. */
export function filterType(
  table: TypeTable,
  type: Type,
  keep: (member: Type) => boolean,
  seen = new Set<string>(),
): Type {
  if (!table.some(type, (member) => !keep(member))) return type;
  const filter = (part: Type) => filterType(table, part, keep, seen);
  if (type.kind === "union") return unionOf(table, type.members.map(filter));
  if (type.kind === "brand") {
    const base = filter(type.base);
    return base.kind === "never" ? base : { ...type, base };
  }
  if (type.kind !== "named" || seen.has(type.name)) return NEVER;
  seen.add(type.name);
  return filter(table.lookup(type.name));
}
