// A rule with parameters has no type of its own, so its type is spelled at each use. Long ones get a name here.
import type { NamedType, Type } from "../core/types.ts";
import { capitalise } from "../diagnostics/wording.ts";
import { typeKey } from "./table.ts";
import { childTypes, mapTypes } from "./text.ts";

/** In characters of the type's key. */
const LONG = 400;

export interface SharedTypes {
  /** The grammar's types, and the further ones that they now name. */
  readonly types: ReadonlyMap<string, NamedType>;
  /** `type`, naming those wherever it can. */
  readonly shorten: (type: Type) => Type;
}

export function shareLongTypes(given: ReadonlyMap<string, NamedType>): SharedTypes {
  const uses = new Map<string, number>();
  const count = (type: Type): void => {
    const key = typeKey(type);
    if (key.length < LONG) return;
    uses.set(key, (uses.get(key) ?? 0) + 1);
    if (uses.get(key) === 1) childTypes(type).forEach(count);
  };
  for (const { type } of given.values()) childTypes(type).forEach(count);

  const types = new Map(given);
  const names = new Map<string, string>();
  const shorten = (type: Type, hint = "", mayName = false): Type => {
    const key = typeKey(type);
    if (key.length < LONG) return type;
    const inner = (): Type => mapTypes(type, (part, field) => shorten(part, field ?? hint, mayName));
    if (!names.has(key) && mayName && (uses.get(key) ?? 0) > 1) {
      const stem = `${capitalise(hint.replace(/^[^a-z]+|[^a-z\d]/gi, "")) || "Shared"}Value`;
      let name = stem;
      for (let suffix = 2; types.has(name); suffix++) name = stem + suffix;
      names.set(key, name);
      types.set(name, { type }).set(name, { type: inner() });
    }
    const name = names.get(key);
    return name === undefined ? inner() : { kind: "named", name };
  };
  for (const [name, named] of given)
    types.set(name, {
      ...named,
      type: mapTypes(named.type, (part, field) => shorten(part, field ?? name, true)),
    });
  return { types, shorten: (type) => shorten(type) };
}
