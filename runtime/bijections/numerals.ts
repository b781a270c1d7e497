import { isIntegerIn } from "../numbers.ts";
import { type Refused, reject, rejectWith } from "./rejection.ts";

const MAX = Number.MAX_SAFE_INTEGER;
/** So many decimal digits are always exact in a double. */
const EXACT_DIGITS = 15;

const TOO_LARGE = "is too large to be held exactly";

const NO_VALUE = "there is no such value: an index is out of range, or a conversion refuses";
const NO_BIGINT = "there is no such bigint: it divides by zero, has a fraction, or an index is out of range";

function exactly(value: number): number | Refused {
  return Number.isSafeInteger(value) ? value : reject(TOO_LARGE);
}

export function fromDecimal(text: unknown): number | Refused {
  return typeof text === "string" && /^\d+$/.test(text)
    ? exactly(Number(text))
    : reject("is not a decimal number");
}

export function fromHex(text: unknown): number | Refused {
  const valid = typeof text === "string" && /^[\da-f]+$/i.test(text);
  return valid ? exactly(Number.parseInt(text, 16)) : reject("is not a hexadecimal number");
}

export function fromOctal(text: unknown): number | Refused {
  const valid = typeof text === "string" && /^[0-7]+$/.test(text);
  return valid ? exactly(Number.parseInt(text, 8)) : reject("is not an octal number");
}

export function fromBinary(text: unknown): number | Refused {
  const valid = typeof text === "string" && /^[01]+$/.test(text);
  return valid ? exactly(Number.parseInt(text, 2)) : reject("is not a binary number");
}

/** Padded with zeros to `least` digits; more than `most` are refused. */
export function toDigits(
  value: unknown,
  radix: number,
  least = 0,
  most = 53,
  upperCase = false,
): string | Refused {
  if (!isIntegerIn(value, 0, MAX)) return reject("is not a whole number from 0 to 2^53");
  const digits = (value as number).toString(radix).padStart(least, "0");
  if (digits.length > most) return reject(`does not fit ${most} digits`);
  return upperCase ? digits.toUpperCase() : digits;
}

export function fromDecimalInt(text: unknown): number | Refused {
  return typeof text === "string" && /^[+-]?\d+$/.test(text)
    ? exactly(Number(text))
    : reject("is not an integer");
}

export function toDecimalInt(value: unknown): string | Refused {
  if (!Number.isSafeInteger(value)) return reject(Number.isInteger(value) ? TOO_LARGE : "is not an integer");
  return Object.is(value, -0) ? "-0" : `${value}`;
}

export function fromDecimalBigInt(text: unknown): bigint | Refused {
  return typeof text === "string" && /^[+-]?\d+$/.test(text) ? BigInt(text) : reject("is not an integer");
}

export function toDecimalBigInt(value: unknown): string | Refused {
  return typeof value === "bigint" ? `${value}` : reject("is not a bigint");
}

/** As in JavaScript, a number too large for a double is infinite. */
export function fromDecimalFloat(text: unknown): number | Refused {
  const valid = typeof text === "string" && /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text);
  return valid ? Number(text) : reject("is not a number");
}

/** `fromDecimalFloat` for text that is not empty, and has only digits, signs, points and `e`. */
export function fromNumeral(text: string): number | Refused {
  const value = Number(text);
  return Number.isNaN(value) ? reject("is not a number") : value;
}

export function toDecimalFloat(value: unknown): string | Refused {
  if (!Number.isFinite(value)) return reject("is not a finite number");
  return Object.is(value, -0) ? "-0" : `${value}`;
}

/**
 * The integer from `start` to `end`, without cutting it out of `text`, or NaN where only the full
 * conversion can tell: any character but digits and a leading minus, or too many digits.
 */
export function shortInteger(text: string, start: number, end: number): number {
  const first = text.charCodeAt(start) === 0x2d ? start + 1 : start;
  if (first >= end || end - first > EXACT_DIGITS) return Number.NaN;
  let size = 0;
  for (let pos = first; pos < end; pos++) {
    const digit = text.charCodeAt(pos) - 0x30;
    if (digit < 0 || digit > 9) return Number.NaN;
    size = size * 10 + digit;
  }
  return first > start ? -size : size;
}

/** The same for a number that may have a point. */
export function shortFloat(text: string, start: number, end: number): number {
  const first = text.charCodeAt(start) === 0x2d ? start + 1 : start;
  if (first >= end || end - first > EXACT_DIGITS) return Number.NaN;
  let digits = 0;
  let scale = 0;
  for (let pos = first; pos < end; pos++) {
    const digit = text.charCodeAt(pos) - 0x30;
    if (digit >= 0 && digit <= 9) {
      digits = digits * 10 + digit;
      scale *= 10;
    } else if (digit === -2 && scale === 0 && pos + 1 < end) scale = 1;
    else return Number.NaN;
  }
  // Both are exact, so their quotient is rounded as the full conversion would round it.
  const size = scale === 0 ? digits : digits / scale;
  return first > start ? -size : size;
}

export function between<T>(value: T, min: number | bigint, max: number | bigint): T | Refused {
  const isNumeric = typeof value === "number" || typeof value === "bigint";
  return isNumeric && value >= min && value <= max ? value : reject(`is not between ${min} and ${max}`);
}

export function fromZigzag(value: number): number | Refused;
export function fromZigzag(value: bigint): bigint | Refused;
export function fromZigzag(value: unknown): number | bigint | Refused;
export function fromZigzag(value: unknown): number | bigint | Refused {
  if (typeof value === "bigint" && value >= 0n) return value & 1n ? -(value >> 1n) - 1n : value >> 1n;
  if (!isIntegerIn(value, 0, MAX)) return reject("is not a whole number");
  return (value as number) % 2 === 1 ? -((value as number) + 1) / 2 : (value as number) / 2;
}

export function toZigzag(value: number): number | Refused;
export function toZigzag(value: bigint): bigint | Refused;
export function toZigzag(value: unknown): number | bigint | Refused;
export function toZigzag(value: unknown): number | bigint | Refused {
  if (typeof value === "bigint") return value < 0n ? -2n * value - 1n : 2n * value;
  if (!isIntegerIn(value, -(2 ** 52), 2 ** 52 - 1)) return reject("is not an integer between -2^52 and 2^52");
  return (value as number) < 0 ? -2 * (value as number) - 1 : 2 * (value as number);
}

export function fromSafeInteger(value: unknown): number | Refused {
  return typeof value === "bigint" ? exactly(Number(value)) : reject("is not a bigint");
}

export function toSafeInteger(value: unknown): bigint | Refused {
  if (isIntegerIn(value, -MAX, MAX)) return BigInt(value as number);
  return reject(Number.isInteger(value) && value !== 0 ? TOO_LARGE : "is not an integer");
}

/** The result of an expression, which is `undefined` or NaN in place of its type where computing has failed. */
export function ifComputed<T>(value: T, isBigInt = false): T | Refused {
  const hasFailed = isBigInt ? typeof value !== "bigint" : value === undefined;
  return hasFailed ? rejectWith(isBigInt ? NO_BIGINT : NO_VALUE) : value;
}
