import type { Primitive } from "../core/types.ts";

// Code is text in which TypeScript's additions stand between two control characters, so that one
// emitter serves both languages. Users' text enters only through `quote`, which escapes those.
const OPEN = "\u0001";
const CLOSE = "\u0002";
const TYPED = new RegExp(`${OPEN}([^${CLOSE}]*)${CLOSE}`, "g");

export type Language = "ts" | "js";

export const typed = (code: string): string => `${OPEN}${code}${CLOSE}`;

export function inLanguage(code: string, language: Language): string {
  return code.replace(TYPED, language === "ts" ? "$1" : "");
}

export const typedParts = (code: string): string[] => code.match(TYPED) ?? [];

/** `code as type`, for a place where it needs no brackets. */
export const as = (code: string, type: string): string => `${code}${typed(` as ${type}`)}`;

export const cast = (code: string, type: string): string => `${typed("(")}${code}${typed(` as ${type})`)}`;

const escapeUnit = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;

export function quote(text: string): string {
  return JSON.stringify(text).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (char) =>
    char.split("").map(escapeUnit).join(""),
  );
}

/** As `quote`, in single quotes where that saves escapes. */
export function stringLiteral(text: string): string {
  const quoted = quote(text);
  return text.includes('"') && !text.includes("'")
    ? `'${quoted.slice(1, -1).replace(/\\(.)/g, (all, char) => (char === '"' ? char : all))}'`
    : quoted;
}

export function printConstant(value: Primitive | Uint8Array): string {
  if (value instanceof Uint8Array) {
    return value.every((byte) => byte === 0)
      ? `new Uint8Array(${value.length})`
      : `new Uint8Array([${value.join(", ")}])`;
  }
  if (typeof value === "string") return quote(value);
  if (typeof value === "bigint") return `${value}n`;
  return Object.is(value, -0) ? "-0" : String(value);
}

/** Plain data as an expression. */
export function printData(data: unknown): string {
  if (Array.isArray(data)) return `[${data.map(printData).join(", ")}]`;
  if (typeof data !== "object" || data === null) return printConstant(data as Primitive);
  return objectLiteral(Object.entries(data).map(([key, value]) => [key, printData(value)]));
}

export const isIdentifier = (text: string): boolean => /^[A-Za-z_$][\w$]*$/.test(text);

export function propertyKey(name: string): string {
  // A bare `__proto__` would set the prototype.
  return name === "__proto__" ? `[${quote(name)}]` : isIdentifier(name) ? name : quote(name);
}

export function objectLiteral(fields: readonly (readonly [name: string, code: string])[]): string {
  const parts = fields.map(([name, code]) =>
    code === name && /^\w+$/.test(name) && !RESERVED.has(name) ? name : `${propertyKey(name)}: ${code}`,
  );
  return parts.length > 0 ? `{ ${parts.join(", ")} }` : "{}";
}

/** The property `name` of `object`, but not one that all objects inherit. */
export function property(object: string, name: string, optional = false): string {
  if (name in Object.prototype) return `rt.property(${object}, ${quote(name)})`;
  const fields = cast(object, optional ? "rt.Fields | undefined" : "rt.Fields");
  return `${fields}${optional ? "?." : ""}[${quote(name)}]`;
}

/** The same where the TypeScript type of `object` has that property. */
export function member(object: string, name: string): string {
  if (name in Object.prototype) return `rt.property(${object}, ${quote(name)})`;
  return isIdentifier(name) ? `${object}.${name}` : `${object}[${quote(name)}]`;
}

export const textOf = (units: readonly number[]): string =>
  units.map((unit) => String.fromCharCode(unit)).join("");

/** A label, made safe for a comment. */
export const commentOf = (label: string): string =>
  quote(label)
    .slice(1, -1)
    .replace(/\\(["\\])/g, "$1");

export const hex = (code: number): string => `0x${code.toString(16).padStart(2, "0")}`;

export function all(tests: readonly string[]): string {
  const open = tests.filter((test) => test !== "true");
  if (open.includes("false")) return "false";
  return open.length === 1
    ? (open[0] as string)
    : open.map((test) => (isLoose(test) ? `(${test})` : test)).join(" && ") || "true";
}

export function any(tests: readonly string[]): string {
  const open = [...new Set(tests)].filter((test) => test !== "false");
  if (open.includes("true")) return "true";
  return (
    open.map((test) => (open.length > 1 && outline(test).includes("&&") ? `(${test})` : test)).join(" || ") ||
    "false"
  );
}

/** `code` without its strings and all that stands in brackets. */
function outline(code: string): string {
  let text = inLanguage(code, "js").replace(STRINGS, '""');
  for (let before = ""; before !== text; ) {
    before = text;
    text = text.replace(/\([^()]*\)|\[[^[\]]*\]/g, "");
  }
  return text;
}

const isLoose = (code: string): boolean => /\|\||\?[^.]/.test(outline(code));

/** `code` cut at each `operator` that stands outside strings and brackets. */
function operandsOf(code: string, operator: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const [token] of code.matchAll(
    new RegExp(`${STRINGS.source}|${TYPED.source}| (?:&&|\\|\\||[!=]==|[<>]=?|\\?) |[^]`, "g"),
  )) {
    if (depth === 0 && token === ` ${operator} `) parts.push("");
    else parts[parts.length - 1] += token;
    if (token.length === 1) depth += "([{".includes(token) ? 1 : ")]}".includes(token) ? -1 : 0;
  }
  return parts;
}

const OPPOSITES = { "===": "!==", "!==": "===", "<": ">=", ">=": "<", ">": "<=", "<=": ">" };

function unbracketed(code: string): string {
  return code.startsWith("(") && code.endsWith(")") && outline(code) === "" ? code.slice(1, -1) : code;
}

export function not(given: string): string {
  const test = unbracketed(given);
  if (test === "true" || test === "false") return String(test === "false");
  if (operandsOf(test, "?").length > 1) return `!(${test})`;
  const [either, both] = [operandsOf(test, "||"), operandsOf(test, "&&")];
  if (either.length > 1) return all(either.map(not));
  if (both.length > 1) return any(both.map(not));
  for (const [operator, opposite] of Object.entries(OPPOSITES)) {
    const [left, right, ...more] = operandsOf(test, operator);
    // An order can be turned round only where NaN is out of the question, as for a character's code.
    if (right && more.length === 0 && (operator.length === 3 || /^0x\w+$/.test(right)))
      return `${left} ${opposite} ${right}`;
  }
  if (outline(test).includes(" ")) return `!(${test})`;
  return test.startsWith("!") ? test.slice(1) : `!${test}`;
}

export const STRINGS = /"(?:[^"\\]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g;

/** Words that cannot name a variable, and the globals that generated code uses. */
export const RESERVED: ReadonlySet<string> = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends
  false finally for function if implements import in instanceof interface let new null package private protected
  public return static super switch this throw true try typeof undefined var void while with yield async
  rt globalThis Map Array BigInt Date Infinity Math NaN Number Object String Uint8Array Int8Array Uint16Array
  Int16Array Uint32Array Int32Array Float32Array Float64Array BigInt64Array BigUint64Array as unknown never
  number string boolean bigint require exports`.split(/\s+/),
);

/** `hint`, or that with a number, such that it is not in `taken`. There it is kept with its last number. */
export function freshName(hint: string, taken: Map<string, number>): string {
  let count = taken.get(hint) ?? 1;
  let name = hint;
  while (taken.has(name) || RESERVED.has(name)) name = `${hint}${++count}`;
  taken.set(name, 1).set(hint, count);
  return name;
}

export function camelCase(text: string): string {
  const words = text.split(/[^A-Za-z0-9]+/).filter(Boolean);
  return words.map((word, index) => (index > 0 ? capitalized(word) : word)).join("");
}

export const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const constantCase = (text: string): string =>
  camelCase(text)
    .replace(/(?<=[a-z\d])[A-Z]/g, "_$&")
    .toUpperCase();

/** A list literal, with as many items on each line as fit. */
export function filledList(items: readonly string[]): string {
  if (items.join(", ").length <= 70) return `[${items.join(", ")}]`;
  const rows: string[] = [];
  for (const item of items) {
    const last = rows.at(-1);
    if (last && last.length + item.length < 100) rows[rows.length - 1] = `${last} ${item},`;
    else rows.push(`  ${item},`);
  }
  return `[\n${rows.join("\n")}\n]`;
}
