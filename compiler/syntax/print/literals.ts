import type { Primitive } from "../../core/types.ts";

/** A literal that reads as `value`. What cannot be seen is escaped. */
export function literalText(value: Primitive): string {
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "string") return Object.is(value, -0) ? "-0" : String(value);
  return JSON.stringify(value).replace(/\\(?:u00(..)|.)|(?! )[\p{C}\p{Z}]/gu, (found, byte?: string) => {
    if (found[0] === "\\") return byte ? `\\x${byte.toUpperCase()}` : found;
    return `\\u{${found.codePointAt(0)?.toString(16).toUpperCase()}}`;
  });
}

/** A literal as its author spelled it, in double quotes unless that would take escapes. */
export function respelled(literal: string): string {
  return /^'[^"]*'$/.test(literal) ? `"${literal.slice(1, -1)}"` : literal;
}

export function bytesText(hex: string): string {
  return `x"${hex.toUpperCase().replace(/..(?!$)/g, "$& ")}"`;
}

/** The name of a field, in quotes if it needs them. */
export function labelText(name: string): string {
  return /^(?=[\0-\uffff]*$)[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name) ? name : literalText(name);
}
