import type { Type } from "../core/types.ts";
import type { Pattern, Variable } from "../core/values.ts";
import { elementOf, overlap, partOf } from "./relations.ts";
import { isOpaque, NEVER, type TypeTable, typeOfConstant, UNDEFINED, UNKNOWN, valued } from "./table.ts";
import { unionOf } from "./union.ts";

export type VariableTypes = (variable: Variable) => Type;

/** Whether a value of `type` can match `pattern`. Adds to `bound` what each variable can then hold. */
export function matchType(
  table: TypeTable,
  pattern: Pattern,
  type: Type,
  bound: Map<Variable, Type[]>,
): boolean {
  const bind = (variable: Variable, ...types: Type[]) =>
    bound.set(variable, [...(bound.get(variable) ?? []), ...types]);
  if (pattern.kind === "variable") bind(pattern.variable, valued(type));
  if (pattern.kind === "variable" || pattern.kind === "wildcard") return true;
  if (pattern.kind === "constant") return overlap(table, typeOfConstant(pattern.value), type);

  const members = table.members(type);
  let matched = members.length === 0;
  for (const member of members) {
    const parts = partsFor(table, pattern, member);
    const inner = new Map<Variable, Type[]>();
    if (!parts?.every(([part, partType]) => matchType(table, part, partType, inner))) continue;
    for (const [variable, types] of inner) bind(variable, ...types);
    matched = true;
  }
  return matched;
}

/** The parts of a list or record pattern, each with the type that it meets in `member`. */
function partsFor(
  table: TypeTable,
  pattern: Pattern & { kind: "list" | "record" },
  member: Type,
): [Pattern, Type][] | undefined {
  if (pattern.kind === "record") {
    if (member.kind !== "record" && member.kind !== "dictionary" && !isOpaque(member)) return undefined;
    const parts: [Pattern, Type][] = [];
    for (const field of pattern.fields) {
      const type = member.kind === "dictionary" ? member.value : partOf(table, member, field.name);
      // A field that the member lacks is an absent one only to the pattern `undefined`.
      if (!type && field.pattern.kind !== "constant") return undefined;
      parts.push([field.pattern, type ?? UNDEFINED]);
    }
    return parts;
  }
  const { items, rest } = pattern;
  let remainder: Type = isOpaque(member) ? { kind: "array", item: UNKNOWN } : member;
  if (member.kind === "tuple") {
    if ((items.length > member.items.length && !member.rest) || (items.length < member.items.length && !rest))
      return undefined;
    const left = member.items.slice(items.length);
    remainder =
      left.length === 0 && member.rest ? { kind: "array", item: member.rest } : { ...member, items: left };
  } else if (remainder.kind !== "array") return undefined;
  const parts = items.map((item, i): [Pattern, Type] => [item, partOf(table, member, i) ?? NEVER]);
  return rest ? [...parts, [{ kind: "variable", variable: rest }, remainder]] : parts;
}

/** A field without which `pattern` builds no value of `type`, if there is one. */
export function droppedField(table: TypeTable, pattern: Pattern, type: Type): string | undefined {
  if (pattern.kind !== "record" && pattern.kind !== "list") return undefined;
  const named = pattern.kind === "record" ? pattern.fields.map(({ name }) => name) : [];
  const dropped = table
    .members(type)
    .filter((member) => matchType(table, pattern, member, new Map()))
    .map((member) => {
      const fields = member.kind === "record" ? member.fields : [];
      const own = fields.find(({ name, optional }) => !optional && !named.includes(name))?.name;
      const inner = partsFor(table, pattern, member)?.map(([part, partType]) =>
        droppedField(table, part, partType),
      );
      return own ?? inner?.find((name) => name !== undefined);
    });
  return dropped.includes(undefined) ? undefined : dropped[0];
}

/** The type of what `pattern` builds. */
export function patternType(
  table: TypeTable,
  pattern: Pattern,
  typeOf: VariableTypes,
  docs?: ReadonlyMap<Variable, string>,
): Type {
  switch (pattern.kind) {
    case "constant":
      return typeOfConstant(pattern.value);
    case "variable":
      return valued(typeOf(pattern.variable));
    case "wildcard":
      return UNKNOWN;
    case "list": {
      const items = pattern.items.map((item) => patternType(table, item, typeOf, docs));
      const rest = pattern.rest && typeOf(pattern.rest);
      if ([...items, rest].some((item) => item && table.isNever(item))) return NEVER;
      if (!rest) return { kind: "tuple", items };
      if (rest.kind === "tuple") return { ...rest, items: [...items, ...rest.items] };
      const item = elementOf(table, rest);
      if (item.kind === "never") return { kind: "tuple", items };
      return items.length > 0 ? { kind: "tuple", items, rest: item } : { kind: "array", item };
    }
    case "record": {
      const fields = pattern.fields.map(({ name, pattern: part, tellsSide }) => {
        const type = patternType(table, part, typeOf, docs);
        const doc = part.kind === "variable" ? docs?.get(part.variable) : undefined;
        return {
          name,
          type,
          optional: !tellsSide && table.isOptional(type),
          ...(doc !== undefined && { doc }),
        };
      });
      return fields.some((field) => table.isNever(field.type)) ? NEVER : { kind: "record", fields };
    }
  }
}

/** `pattern` with each field marked that can be `undefined`. */
export function markOptional(table: TypeTable, pattern: Pattern, typeOf: VariableTypes): Pattern {
  const mark = (part: Pattern) => markOptional(table, part, typeOf);
  if (pattern.kind === "list") return { ...pattern, items: pattern.items.map(mark) };
  if (pattern.kind !== "record") return pattern;
  const fields = pattern.fields.map(({ name, pattern: part }) => {
    return { name, pattern: mark(part), optional: table.isOptional(patternType(table, part, typeOf)) };
  });
  return { kind: "record", fields };
}

export function boundTypes(table: TypeTable, bound: ReadonlyMap<Variable, Type[]>): VariableTypes {
  return (variable) => unionOf(table, bound.get(variable) ?? []);
}

/** Whether `general` matches every value that `specific` does. */
export function subsumes(general: Pattern, specific: Pattern): boolean {
  if (general.kind === "variable" || general.kind === "wildcard") return true;
  if (general.kind === "constant" && specific.kind === "constant") {
    const [a, b] = [general.value, specific.value];
    return a instanceof Uint8Array && b instanceof Uint8Array ? a.join() === b.join() : Object.is(a, b);
  }
  if (general.kind === "list" && specific.kind === "list") {
    if (!general.rest && (specific.rest || specific.items.length !== general.items.length)) return false;
    return general.items.every((item, i) => specific.items[i] && subsumes(item, specific.items[i]));
  }
  if (general.kind !== "record" || specific.kind !== "record") return false;
  return general.fields.every(({ name, pattern }) =>
    specific.fields.some((field) => field.name === name && subsumes(pattern, field.pattern)),
  );
}
