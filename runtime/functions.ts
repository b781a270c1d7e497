import { equal, type Leeway } from "./equal.ts";
import { FAIL, isCount } from "./read/reader.ts";
import { afterPoints, pointsBetween } from "./read/text.ts";
import { isBytes, isInstance } from "./values.ts";

// Writing calls these on values that are not validated yet, so a wrong one gives NaN, not an exception.

const utf8 = /* @__PURE__ */ new TextEncoder();

/** `==` of the language. */
export function sameValue(a: unknown, b: unknown, leeway?: Leeway): boolean {
  if (typeof a === "bigint" || typeof b === "bigint") return toBigInt(a) === toBigInt(b);
  return a === b || (typeof a === "object" ? equal(a, b, leeway) : Object.is(a, b));
}

/** Of a string, in code points; of a dictionary, in entries. */
export function length(value: unknown): number {
  if (typeof value === "string") return pointsBetween(value, 0, value.length);
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return (value as unknown[]).length;
  if (isInstance(value, Map)) return value.size;
  return typeof value === "object" && value !== null ? Object.keys(value).length : Number.NaN;
}

/** The items of a list or of bytes, or a string's UTF-8. */
export function numbersOf(value: unknown): ArrayLike<number> {
  if (typeof value === "string") return utf8.encode(value);
  return Array.isArray(value) || ArrayBuffer.isView(value) ? (value as number[]) : [Number.NaN];
}

export function sum(value: unknown): number {
  const numbers = numbersOf(value);
  let total = 0;
  for (let index = 0; index < numbers.length; index++) total += Number(numbers[index]);
  return total;
}

export function bigSum(value: unknown): bigint {
  const items: unknown[] = Array.from(numbersOf(value));
  return items.reduce<bigint>((total, item) => (typeof item === "bigint" ? total + item : total), 0n);
}

export function least(value: unknown): number {
  return Array.from(numbersOf(value)).reduce((a, b) => Math.min(a, Number(b)), Number.POSITIVE_INFINITY);
}

export function greatest(value: unknown): number {
  return Array.from(numbersOf(value)).reduce((a, b) => Math.max(a, Number(b)), Number.NEGATIVE_INFINITY);
}

export function zeros(size: number): Uint8Array | undefined {
  return isCount(size) ? new Uint8Array(size) : undefined;
}

/** `&` without JavaScript's wrap-around at 32 bits. */
export function and(a: number, b: number): number {
  if ((a | 0) === a && (b | 0) === b) return a & b;
  return Number.isInteger(a) && Number.isInteger(b) ? Number(BigInt(a) & BigInt(b)) : Number.NaN;
}

/** `bitOr`, likewise. */
export function or(a: number, b: number): number {
  return a - and(a, b) + b;
}

export function xor(a: number, b: number): number {
  const both = and(a, b);
  return a - both + (b - both);
}

export function mod(a: number, b: number): number {
  const rest = a % b;
  return rest < 0 ? rest + Math.abs(b) : rest + 0;
}

export function bigMod(a: bigint, b: bigint): bigint {
  const rest = a % b;
  return rest < 0n ? rest + (b < 0n ? -b : b) : rest;
}

/** Of a string, in code points. As in JavaScript, a negative place counts from the end. */
export function sliceOf<T>(value: T, from: number, to: number): T {
  if (typeof value === "string") return sliceOfText(value, from, to) as T;
  if (Array.isArray(value)) return value.slice(from, to) as T;
  return ArrayBuffer.isView(value) ? ((value as unknown as Uint8Array).subarray(from, to) as T) : value;
}

function sliceOfText(text: string, from: number, to: number): string {
  if (from < 0 || to < 0) return [...text].slice(from, to).join("");
  const start = afterPoints(text, 0, text.length, from);
  return text.slice(start, afterPoints(text, start, text.length, Math.max(to - from, 0)));
}

/** What `map` and `find` go through. */
export function listOf(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : ArrayBuffer.isView(value) ? Array.from(value as Uint8Array) : [];
}

export const concat = (a: unknown, b: unknown): unknown[] => [...listOf(a), ...listOf(b)];

export function reversed(value: unknown): unknown {
  if (typeof value === "string") return [...value].reverse().join("");
  return ArrayBuffer.isView(value) ? (value as Uint8Array).toReversed() : listOf(value).toReversed();
}

export const sorted = (value: unknown): unknown[] =>
  (listOf(value) as string[]).toSorted((a, b) => (a < b ? -1 : Number(a > b)));

/** `value`, or `undefined` if it is of another kind. */
export function ofKind(value: unknown, kind: string): unknown {
  const found = Array.isArray(value) ? "list" : isBytes(value) ? "bytes" : typeof value;
  return found === kind || (found === "bigint" && kind === "number") ? value : undefined;
}

/** The result of a conversion within an expression. */
export const unlessRefused = (result: unknown): unknown => (result === FAIL ? undefined : result);

/** `value` as the type that the compiler has found for it, and TypeScript cannot. */
export const known = <T>(value: unknown): T => value as T;

/** An integer as a bigint. Anything else stays as it is, for its codec to refuse. */
export function toBigInt(value: unknown): bigint {
  return (Number.isInteger(value) ? BigInt(value as number) : value) as bigint;
}

export function toSafeNumber(value: unknown): unknown {
  return typeof value === "bigint" && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** Arithmetic that can throw: on bigints, or in an extern. A failure gives NaN, which no check accepts. */
export function orNaN(calculate: () => unknown): unknown {
  try {
    return calculate();
  } catch {
    return Number.NaN;
  }
}

/** The whole number nearest to solving `scale * x + offset = measured`. */
export function solve(measured: number, scale: number, offset: number): number {
  return scale === 0 ? 0 : Math.round((measured - offset) / scale) + 0;
}
