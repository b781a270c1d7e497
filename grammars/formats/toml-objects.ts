/** Plain objects as tables, in which `__proto__` is an ordinary key. */

/** The last test admits the objects of another realm. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

export const ownEntry = <T>(table: Record<string, T>, key: string): T | undefined =>
  Object.hasOwn(table, key) ? table[key] : undefined;

export function setEntry<T>(table: Record<string, T>, key: string, value: T): void {
  if (key !== "__proto__") table[key] = value;
  else Object.defineProperty(table, key, { value, writable: true, enumerable: true, configurable: true });
}

/** A value in a few characters, for a message. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (Object(value) === value) return Array.isArray(value) ? "a list" : "an object";
  return typeof value === "bigint" ? `${value}n` : String(value);
}
