import { contentsOf, isOpaque } from "../../runtime/objects.ts";
import type { Fields } from "../../runtime/values.ts";

const longest = 200;

/** A value as a `test` line spells it, cut short where it is long. */
export function showValue(value: unknown, room: number = longest): string {
  if (room <= 0) return "…";
  if (typeof value === "string") {
    return quote(value.slice(0, room)) + (value.length > room ? "…" : "");
  }
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
  if (value instanceof Uint8Array) {
    const shown = [...value.subarray(0, Math.ceil(room / 3))];
    const digits = shown.map((byte) => byte.toString(16).toUpperCase().padStart(2, "0"));
    return `x"${digits.join(" ")}"${shown.length < value.length ? "…" : ""}`;
  }
  if (isList(value)) return `[${showAll(Array.from(value), room, showValue)}]`;
  if (value instanceof Map) return `Map ${showValue([...value], room - 4)}`;
  if (value instanceof Date) return `Date ${showValue(value.toJSON())}`;
  if (value instanceof Set) return `Set ${showValue([...value], room - 4)}`;
  if (isOpaque(value) && Object.keys(value).length === 0) {
    const { toString: text, ...shown } = contentsOf(value as Fields, value as Fields, true)?.[0] ?? {};
    return `${value.constructor?.name} ${showValue(typeof text === "string" ? text : shown, room - 4)}`;
  }
  const fields = showAll(Object.entries(value), room, ([key, field], left) => {
    return `${isName(key) ? key : quote(key)}: ${showValue(field, left - key.length)}`;
  });
  return fields ? `{ ${fields} }` : "{}";
}

/** An array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

function isName(key: string): boolean {
  return /^[A-Za-z_]\w*$/.test(key);
}

/** Characters that cannot be seen are escaped, or two strings that differ would look the same. */
function quote(text: string): string {
  return JSON.stringify(text).replace(/[\p{C}\p{Z}]/gu, (character) =>
    character === " " ? " " : `\\u{${character.codePointAt(0)?.toString(16).toUpperCase()}}`,
  );
}

function showAll<T>(items: readonly T[], room: number, show: (item: T, room: number) => string): string {
  let text = "";
  for (const item of items) {
    if (text) text += ", ";
    if (text.length + 2 >= room) return `${text}…`;
    text += show(item, room - text.length - 2);
  }
  return text;
}
