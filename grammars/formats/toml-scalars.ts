/** What TOML's numbers, dates and times mean. The grammar has checked their text already. */
import type { Extern } from "../../runtime/index.ts";
import {
  dateOfCopy,
  isTomlDate,
  LocalDate,
  LocalDateTime,
  LocalTime,
  OffsetDateTime,
  type TomlDate,
  tomlDate,
} from "./toml-dates.ts";
import { show } from "./toml-objects.ts";

export { LocalDate, LocalDateTime, LocalTime, OffsetDateTime };
export type Scalar = number | bigint | TomlDate;

/** How the `float` codec tells `document` to write a whole number with a point. */
export class WholeFloat extends Number {}

const RADIXES: Record<string, number> = { "0x": 16, "0o": 8, "0b": 2 };

const isFloatText = (text: string): boolean => /^[+-]?([\d_]+[.eE]|inf|nan)/.test(text);

function readUnusual(text: string): Scalar {
  if (text[2] === ":" || (text[4] === "-" && !isFloatText(text))) return tomlDate(text);
  if (text.endsWith("inf")) return text[0] === "-" ? -Infinity : Infinity;
  const digits = text.replaceAll("_", "");
  const value = Number(digits);
  if (isFloatText(text)) return value;
  // The integer -0 is 0.
  return Number.isSafeInteger(value) ? value + 0 : BigInt(digits);
}

function floatText(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (!Number.isFinite(value)) return value < 0 ? "-inf" : "inf";
  const text = Object.is(value, -0) ? "-0" : `${value}`;
  return Number.isInteger(value) && !text.includes("e") ? `${text}.0` : text;
}

/** A float stays a float, and an integer keeps its radix. */
function integerLike(previous: string, value: number | bigint): string {
  if (typeof value === "number" && isFloatText(previous)) return floatText(value);
  const prefix = previous.slice(0, 2);
  const radix = RADIXES[prefix];
  if (!radix || value < 0) return `${value}`;
  const digits = value.toString(radix).padStart(previous[2] === "0" ? previous.length - 2 : 0, "0");
  return prefix + (/[A-F]/.test(previous) ? digits.toUpperCase() : digits);
}

export const scalar: Extern<string, Scalar> = {
  to(text) {
    const value = Number(text);
    return value !== 0 && Math.abs(value) <= Number.MAX_SAFE_INTEGER
      ? value
      : text === "0"
        ? 0
        : readUnusual(text);
  },
  from(value, previous) {
    if (typeof value === "bigint" || (Number.isSafeInteger(value) && !Object.is(value, -0)))
      return previous === undefined ? `${value}` : integerLike(previous, value as number | bigint);
    if (typeof value === "number" || value instanceof WholeFloat) return floatText(Number(value));
    if (!isTomlDate(value)) throw new Error(`TOML cannot hold ${show(value)}`);
    return previous?.[10] === " " ? value.text.replace("T", " ") : value.text;
  },
};

/** Integers are bigints, and floats numbers. */
export const exactScalar: Extern<string, Scalar> = {
  to(text) {
    const value = scalar.to(text);
    return typeof value === "number" && !isFloatText(text) ? BigInt(value) : value;
  },
  from: (value, previous) => (typeof value === "number" ? floatText(value) : scalar.from(value, previous)),
};

/** Integers are read too: people write `1` where `1.0` is meant. */
export const asFloat: Extern<unknown, number> = {
  to(value) {
    if (typeof value === "number" || value instanceof WholeFloat) return Number(value);
    throw new Error(`expected a float, found ${show(value)}`);
  },
  from: (value, previous) =>
    Number.isSafeInteger(value) && value !== previous ? new WholeFloat(value) : value,
};

function only<T extends TomlDate>(kind: T[typeof Symbol.toStringTag], example: string): Extern<unknown, T> {
  const checked = (given: unknown): T => {
    const value = isTomlDate(given) ? given : (dateOfCopy(given) ?? given);
    if (isTomlDate(value) && value[Symbol.toStringTag] === kind) return value as T;
    throw new Error(
      `expected a TOML ${kind} such as ${example}, found ${isTomlDate(value) ? value : show(value)}`,
    );
  };
  return { to: checked, from: checked };
}

export const asOffsetDateTime = /* @__PURE__ */ only<OffsetDateTime>(
  "OffsetDateTime",
  "1979-05-27T07:32:00Z",
);
export const asLocalDateTime = /* @__PURE__ */ only<LocalDateTime>("LocalDateTime", "1979-05-27T07:32:00");
export const asLocalDate = /* @__PURE__ */ only<LocalDate>("LocalDate", "1979-05-27");
export const asLocalTime = /* @__PURE__ */ only<LocalTime>("LocalTime", "07:32:00");
