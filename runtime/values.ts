/** For generated annotations, as a rule's type may hide the global name. */
export type Bytes = Uint8Array;
export type Fields = Record<string | number, unknown>;

/** `instanceof` for a built-in class, which also holds for the objects of another realm. */
export function isInstance<T>(value: unknown, kind: abstract new (...args: never[]) => T): value is T {
  if (typeof value !== "object") return false;
  return value instanceof kind || Object.prototype.toString.call(value) === `[object ${kind.name}]`;
}

export function isBytes(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array || (ArrayBuffer.isView(value) && isInstance(value, Uint8Array));
}

/** An object that stands for its properties, and so no array, `Date`, `Map` or typed array. */
export function isRecord(value: unknown): value is Fields {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** An object whose own entries are all that it holds. */
export function isPlainObject(value: unknown): value is Fields {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // The last test admits the objects of another realm, such as a frame or a test sandbox.
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Sets an own property, also one named `__proto__`. */
export function setEntry(object: Fields, key: string, value: unknown): void {
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}

export function ownEntry(table: unknown, key: string): unknown {
  return Object.hasOwn(table as Fields, key) ? (table as Fields)[key] : undefined;
}

export function hasAnyKey(table: unknown, keys: readonly string[]): boolean {
  return keys.some((key) => ownEntry(table, key) !== undefined);
}
