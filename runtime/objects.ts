import { type Fields, isPlainObject } from "./values.ts";

/** Tags, unlike `instanceof`, also know the objects of another realm. */
const tagOf = (value: unknown): string => Object.prototype.toString.call(value);

export const isObject = (value: unknown): value is Fields => Object(value) === value;

/** What `run` gives, in a list of one, unless it throws. */
export function attempt<T>(run: () => T): [T] | undefined {
  try {
    return [run()];
  } catch {
    return undefined;
  }
}

/** Whether `value` may hold more than can be seen from outside. */
export function isOpaque(value: unknown): boolean {
  if (!isObject(value) || Array.isArray(value) || isPlainObject(value)) return false;
  return !/(Array| Date| Map| Set)]/.test(tagOf(value));
}

/** A quick way to tell that two typed arrays of one kind are equal. Those with other bytes may be too, as NaNs are. */
export function hasSameBytes(a: ArrayBufferView, b: ArrayBufferView): boolean {
  const left = new Uint8Array(a.buffer, a.byteOffset, a.byteLength);
  const right = new Uint8Array(b.buffer, b.byteOffset, b.byteLength);
  for (let index = 0; index < left.length; index++) if (left[index] !== right[index]) return false;
  return left.length === right.length;
}

const CONVERSIONS = ["toString", "toJSON", "valueOf"];

/** Own properties, and what getters and conversions give. Objects among the latter could go on for ever. */
function shownBy(value: Fields): Fields | undefined {
  const shown: Fields = Object.assign(Object.create(null), value);
  // All its prototypes but the last, which is the `Object.prototype` of some realm.
  for (
    let kind = Object.getPrototypeOf(value);
    Object.getPrototypeOf(kind ?? shown);
    kind = Object.getPrototypeOf(kind)
  ) {
    for (const [key, member] of Object.entries(Object.getOwnPropertyDescriptors(kind))) {
      const show = member.get ?? (CONVERSIONS.includes(key) && (member.value as () => unknown));
      const [part = value] = (show && attempt(() => show.call(value))) || [];
      if (!isObject(part)) shown[key] ??= part;
    }
  }
  return Object.keys(shown).length > 0 ? shown : undefined;
}

function contentOf(value: Fields, tag: string, isClosed: boolean): Fields | undefined {
  const list = (items: unknown): Fields => items as Fields;
  if (tag === "[object Date]") return list([+value]);
  if (tag === "[object Map]" || tag === "[object Set]") return list(Array.from(value as never));
  if (!isClosed) return value;
  if (ArrayBuffer.isView(value))
    return list(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  if (tag.endsWith("ArrayBuffer]")) return list(new Uint8Array(value as never));
  return typeof value === "function" ? undefined : shownBy(value);
}

/** What two objects of one kind hold, as lists or records. An opaque one that shows nothing has no content. */
export function contentsOf(
  given: Fields,
  read: Fields,
  isClosed: boolean,
): (Fields | undefined)[] | undefined {
  const tag = tagOf(read);
  if (tag !== tagOf(given)) return undefined;
  if (!isClosed || !isPlainObject(given))
    return [contentOf(given, tag, isClosed), contentOf(read, tag, isClosed)];
  // A record may stand for an object of a class.
  const keys = Object.keys({ ...read, ...given });
  return keys.length > 0 ? [given, Object.fromEntries(keys.map((key) => [key, read[key]]))] : undefined;
}

/** `value` with the keys that `model` has, in its order, at every depth. */
export function inOrderOf(model: unknown, value: unknown): unknown {
  if (model === value || !isObject(value)) return value;
  if (Array.isArray(model)) return model.map((item, index) => inOrderOf(item, value[index]));
  if (!isPlainObject(model)) return value;
  const entries = Object.entries(model as Fields);
  return Object.fromEntries(entries.map(([key, part]) => [key, inOrderOf(part, value[key])]));
}
