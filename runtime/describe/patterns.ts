// A pattern is a value in which bindings stand for variables. It builds a value, and takes one apart.
import { equal, property } from "../equal.ts";
import type { Path } from "../errors.ts";
import { type Fields, isPlainObject, setEntry } from "../values.ts";

export type Pattern = unknown;

/** An `optional` field is left out while it is undefined, a `side` never. `rest` is the rest of a list. */
type Role = "optional" | "side" | "rest";

class Binding {
  readonly name: string;
  readonly role: Role | undefined;

  constructor(name: string, role: Role | undefined) {
    this.name = name;
    this.role = role;
  }
}

/** Without a name, it takes anything and keeps nothing. */
export const bind = (name = "", role: Role | undefined = name ? undefined : "optional"): Pattern =>
  new Binding(name, role);

const roleOf = (pattern: Pattern): Role | undefined =>
  pattern instanceof Binding ? pattern.role : undefined;

export function build(pattern: Pattern, variables: Fields): unknown {
  if (pattern instanceof Binding) return variables[pattern.name];
  if (Array.isArray(pattern)) {
    const list = pattern.map((item) => build(item, variables));
    return roleOf(pattern.at(-1)) === "rest" ? list.slice(0, -1).concat(list.at(-1)) : list;
  }
  if (!isPlainObject(pattern)) return pattern instanceof Uint8Array ? pattern.slice() : pattern;
  const record: Fields = {};
  for (const [name, part] of Object.entries(pattern as Fields)) {
    const value = build(part, variables);
    if (value !== undefined || roleOf(part) !== "optional") setEntry(record, name, value);
  }
  return record;
}

/** With `isStrict`, a field that is not optional must be there, which tells `{ left }` from `{ right }`. */
export function fits(pattern: Pattern, value: unknown, variables: Fields, isStrict: boolean): boolean {
  if (pattern instanceof Binding) {
    variables[pattern.name] = value;
    return true;
  }
  if (Array.isArray(pattern)) {
    const fixed = pattern.length - Number(roleOf(pattern.at(-1)) === "rest");
    return (
      Array.isArray(value) &&
      (fixed < pattern.length ? value.length >= fixed : value.length === fixed) &&
      pattern.every((item, at) => fits(item, at < fixed ? value[at] : value.slice(at), variables, isStrict))
    );
  }
  if (!isPlainObject(pattern))
    return pattern instanceof Uint8Array ? equal(value, pattern) : Object.is(value, pattern);
  if (typeof value !== "object" || !value || Array.isArray(value)) return false;
  return Object.entries(pattern as Fields).every(([name, part]) => {
    const field = property(value, name);
    const isLacking =
      field === undefined &&
      part instanceof Binding &&
      (part.role === "side" ? !(name in value) : !part.role);
    return !(isStrict && isLacking) && fits(part, field, variables, isStrict);
  });
}

/** Each variable of `pattern` with its path. The `rest` of a list has that of its first item. */
function bindingsOf(pattern: Pattern, path: Path = []): [Binding, Path][] {
  if (pattern instanceof Binding) return [[pattern, path]];
  const isList = Array.isArray(pattern);
  return Object.entries(isList || isPlainObject(pattern) ? (pattern as Fields) : {}).flatMap(([step, part]) =>
    bindingsOf(part, [...path, isList ? Number(step) : step]),
  );
}

/** The variable that holds the part of a value at `path`, and the path in that. */
export function variableAt(pattern: Pattern, path: Path): [name: string, inside: Path] | undefined {
  for (const [{ name, role }, own] of bindingsOf(pattern)) {
    const fixed = own.length - Number(role === "rest");
    if (!own.slice(0, fixed).every((step, at) => `${step}` === `${path[at]}`)) continue;
    if (role !== "rest") return [name, path.slice(fixed)];
    const index = Number(path[fixed]) - (own[fixed] as number);
    if (index >= 0) return [name, [index, ...path.slice(fixed + 1)]];
  }
  return undefined;
}

/** The reverse of `variableAt`. */
export function pathOfVariable(pattern: Pattern, name: string, inside: Path): Path | undefined {
  const [binding, own] = bindingsOf(pattern).find(([each]) => each.name === name) ?? [];
  if (binding?.role !== "rest" || !own) return own && [...own, ...inside];
  const [index, ...further] = inside;
  return [
    ...own.slice(0, -1),
    ...(index === undefined ? [] : [Number(index) + Number(own.at(-1)), ...further]),
  ];
}
