import { FormatError, type Path, show } from "../errors.ts";
import { FAIL } from "../read/reader.ts";
import { type Fields, isInstance, isPlainObject, isRecord, setEntry } from "../values.ts";
import { reject, rejectWith } from "./rejection.ts";

export function fromEntries(pairs: unknown, unique: boolean): unknown {
  if (!Array.isArray(pairs)) return reject("is not a list of pairs");
  const entries: Fields = {};
  for (const [index, pair] of pairs.entries()) {
    if (!Array.isArray(pair) || pair.length !== 2 || typeof pair[0] !== "string")
      return reject("is not a list of pairs");
    if (unique && Object.hasOwn(entries, pair[0]))
      return rejectWith(new FormatError(`the key ${show(pair[0])} stands twice`, [index]));
    setEntry(entries, pair[0], pair[1]);
  }
  return entries;
}

export function toEntries(entries: unknown): unknown {
  return isPlainObject(entries) ? Object.entries(entries as Fields) : reject("is not a plain object");
}

/** The keys and values of a table in turn. An entry that is `undefined` is absent, as it is for `key`. */
export function toFlatEntries(table: unknown): unknown {
  if (!isRecord(table)) return reject("is not a table");
  return Object.entries(table as Fields).flatMap((entry) => (entry[1] === undefined ? [] : entry));
}

export function fromFlatEntries(items: unknown): unknown {
  const list = items as unknown[];
  const table: Fields = {};
  for (let index = 0; index < list.length; index += 2) {
    const [key, value] = [list[index] as string, list[index + 1]];
    if (value === undefined) return rejectWith(new FormatError("is undefined, and would be lost", [key]));
    setEntry(table, key, value);
  }
  return table;
}

/** Whether an object keeps `key` as an ordinary entry, and in its turn: it puts integers first. */
export function isOrderedKey(key: unknown): key is string {
  return typeof key === "string" && key.charCodeAt(0) > 0x39 && key !== "__proto__";
}

export function fromAnyEntries(pairs: unknown): unknown {
  if (!Array.isArray(pairs) || !pairs.every((pair) => Array.isArray(pair) && pair.length === 2))
    return reject("is not a list of pairs");
  return pairs.every(([key]) => typeof key === "string") ? fromEntries(pairs, false) : new Map(pairs);
}

/** The keys of an object, or of a `Map` that would not read back as an object. */
export function anyKeys(entries: unknown): unknown[] | typeof FAIL {
  if (isPlainObject(entries)) return Object.keys(entries as Fields);
  if (!isInstance(entries, Map)) return reject("is neither a plain object nor a Map");
  const keys = [...entries.keys()];
  return keys.some((key) => typeof key !== "string")
    ? keys
    : rejectWith("a Map with only string keys would read back as an object: pass Object.fromEntries(map)");
}

export function toAnyEntries(entries: unknown): unknown {
  if (anyKeys(entries) === FAIL) return FAIL;
  return isInstance(entries, Map) ? [...entries] : toEntries(entries);
}

/** A key of any type as a step of a path. */
export function keyStep(key: unknown): string | number {
  return typeof key === "string" || typeof key === "number" ? key : show(key);
}

export function toPresent(optionals: unknown): unknown {
  return Array.isArray(optionals) ? optionals.filter((item) => item !== undefined) : reject("is not a list");
}

export function fromPresent(items: unknown, length: number): unknown {
  if (!Array.isArray(items)) return reject("is not a list");
  if (items.length > length) return reject(`has more than ${length} items`);
  if (items.includes(undefined)) return reject("has an item that is undefined");
  return Array.from({ length }, (_, index) => items[index]);
}

/** A path into `pairs` as a path into the dictionary that they came from. */
export function entryPath(pairs: unknown, [index, side, ...inner]: Path): Path {
  const key = (pairs as [unknown, unknown][])[index as number]?.[0];
  return key === undefined ? [] : [keyStep(key), ...(side === 1 ? inner : [])];
}
