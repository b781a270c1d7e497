// What a list or table holds, where it comes from a codec whose type is known.
import type { Element } from "../core/nodes.ts";
import type { Type } from "../core/types.ts";
import { partOf } from "./relations.ts";
import { BIGINT, BOOLEAN, BYTES, isUndefined, NUMBER, STRING, type TypeTable, UNKNOWN } from "./table.ts";
import { filterType, unionOf } from "./union.ts";

export const SCALAR_TYPES: Readonly<Record<Element["scalar"], Type>> = {
  string: STRING,
  number: NUMBER,
  integer: NUMBER,
  boolean: BOOLEAN,
  bigint: BIGINT,
  bytes: BYTES,
  unknown: UNKNOWN,
};

export function isKnownStructure(table: TypeTable, type: Type): boolean {
  const members = table.members(type).filter((member) => !isUndefined(member));
  return (
    members.length > 0 &&
    members.every(({ kind }) => kind === "record" || kind === "array" || kind === "tuple")
  );
}

/** The type of the entry `key`, or without one of any element. It is `never` if there can be none. */
export function knownPart(table: TypeTable, type: Type, key: string | undefined): Type | undefined {
  if (!isKnownStructure(table, type)) return undefined;
  const parts = unionOf(
    table,
    table.members(type).flatMap((member) => partOf(table, member, key) ?? []),
  );
  // To `key`, an entry that is `undefined` is not there.
  return key === undefined ? parts : filterType(table, parts, (member) => !isUndefined(member));
}
