/**
 * Values as JSON. What JSON cannot say becomes an object with a single key, its tag, such as
 * `{"$bigint": "12"}`. A user's object of that same shape is wrapped in `{"$object": …}`.
 */
import { reasonOf } from "../../runtime/errors.ts";
import { bytesOfHex, hexOf } from "./hex.ts";
import { toTypedArray, typedArrayNames } from "./typed-arrays.ts";

/** A value has no JSON form, or some JSON is not the form of any value. */
export class JsonError extends Error {}

type Container = Record<string, unknown> | unknown[];

const isString = (value: unknown): value is string => typeof value === "string";

interface Revivable {
  readonly name: string;
  fromJSON(json: unknown): unknown;
}

const isRevivable = (value: unknown): value is Revivable =>
  typeof value === "function" && typeof (value as Partial<Revivable>).fromJSON === "function";

/** Each returns `invalid` for a payload that it cannot have written. The payload's parts are untagged already. */
const invalid = Symbol();
const readers = new Map<string, (payload: unknown, externs: readonly unknown[]) => unknown>([
  ["$undefined", (payload) => (payload === true ? undefined : invalid)],
  ["$number", (text) => (isString(text) && /^(NaN|-?Infinity|-0)$/.test(text) ? Number(text) : invalid)],
  ["$bigint", (text) => (isString(text) && /^-?\d+$/.test(text) ? BigInt(text) : invalid)],
  ["$bytes", (text) => (isString(text) ? (bytesOfHex(text) ?? invalid) : invalid)],
  ["$date", readDate],
  ["$map", (pairs) => (isListOfPairs(pairs) ? new Map(pairs) : invalid)],
  ["$instance", readInstance],
  ["$object", (object) => (isRecord(object) ? object : invalid)],
  ...typedArrayNames.map(
    (name) => [`$${name}`, (items: unknown) => toTypedArray(name, items) ?? invalid] as const,
  ),
]);

function readDate(text: unknown): unknown {
  if (text === null) return new Date(Number.NaN);
  return isString(text) && !Number.isNaN(Date.parse(text)) ? new Date(text) : invalid;
}

function readInstance(payload: unknown, externs: readonly unknown[]): unknown {
  if (!Array.isArray(payload) || payload.length !== 2 || !isString(payload[0])) return invalid;
  const [name, json] = payload;
  const type = externs.filter(isRevivable).find((each) => each.name === name);
  if (!type)
    throw new JsonError(`the JSON has a ${JSON.stringify(name)}, a class that this grammar does not have`);
  try {
    return type.fromJSON(json);
  } catch (error) {
    throw new JsonError(`the JSON has an invalid ${name}: ${reasonOf(error)}`);
  }
}

function isListOfPairs(value: unknown): value is [unknown, unknown][] {
  return Array.isArray(value) && value.every((pair) => Array.isArray(pair) && pair.length === 2);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function tagOf(value: unknown): string | undefined {
  if (!isRecord(value)) return undefined;
  const keys = Object.keys(value);
  return keys.length === 1 && readers.has(keys[0] as string) ? keys[0] : undefined;
}

/** A tag and its payload. An `$object` payload is written without being looked at again. */
export class Tagged {
  readonly tag: string;
  readonly payload: unknown;

  constructor(tag: string, payload: unknown) {
    this.tag = tag;
    this.payload = payload;
  }
}

/** One level of a value as JSON has it: a primitive, an array, an object or a `Tagged`. */
export function tagged(value: unknown): unknown {
  if (value === undefined) return new Tagged("$undefined", true);
  if (typeof value === "bigint") return new Tagged("$bigint", String(value));
  if (Object.is(value, -0)) return new Tagged("$number", "-0");
  if (typeof value === "number") return Number.isFinite(value) ? value : new Tagged("$number", String(value));
  if (typeof value === "function" || typeof value === "symbol") throw noJson(typeof value);
  if (!isRecord(value)) return value;
  if (value instanceof Uint8Array) {
    return new Tagged("$bytes", hexOf(value));
  }
  if (value instanceof Date && value.toJSON === Date.prototype.toJSON)
    return new Tagged("$date", value.toJSON());
  const type: unknown = Object.getPrototypeOf(value)?.constructor;
  if (isRevivable(type)) {
    const json: unknown = typeof value.toJSON === "function" ? value.toJSON() : { ...value };
    return new Tagged("$instance", [type.name, json]);
  }
  if (typeof value.toJSON === "function") {
    const replacement: unknown = value.toJSON();
    if (replacement !== value) return tagged(replacement);
  }
  if (value instanceof Map) return new Tagged("$map", [...value]);
  const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (ArrayBuffer.isView(value) && readers.has(`$${kind}`)) {
    return new Tagged(`$${kind}`, Array.from(value as unknown as ArrayLike<unknown>));
  }
  if (kind !== "Object") throw noJson(kind);
  return tagOf(value) ? new Tagged("$object", value) : value;
}

function noJson(kind: string): JsonError {
  return new JsonError(`the value holds a ${kind}, which has no JSON form; give it a toJSON method`);
}

/** Replaces the tags in what `JSON.parse` gave, in place and without recursion. `externs` may hold classes. */
export function untag(json: unknown, externs: readonly unknown[] = []): unknown {
  const root = [json];
  const pending: Container[] = [root];
  const tags: [holder: Record<string, unknown>, key: string, tag: string][] = [];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const holder = next as Record<string, unknown>;
    for (const key of Array.isArray(next) ? next.keys() : Object.keys(next)) {
      const item = holder[key];
      if (typeof item !== "object" || item === null) continue;
      const tag = tagOf(item);
      if (tag) tags.push([holder, String(key), tag]);
      const inner = tag ? (item as Record<string, unknown>)[tag] : item;
      if (typeof inner === "object" && inner !== null) pending.push(inner as Container);
    }
  }
  // Each tag was found after those around it, so backwards is inside out.
  for (const [holder, key, tag] of tags.reverse()) {
    const value = readers.get(tag)?.((holder[key] as Record<string, unknown>)[tag], externs);
    if (value === invalid) {
      const place = holder === (root as unknown) ? "" : ` at ${JSON.stringify(key)}`;
      const advice = `for an ordinary object with that key, write {"$object": {"${tag}": …}}`;
      throw new JsonError(`the JSON has an invalid "${tag}"${place}; ${advice}`);
    }
    holder[key] = value;
  }
  return root[0];
}
