import {
  ALL_BYTES,
  type CharSet,
  intersect,
  MAX_CODE_POINT,
  overlaps,
  subtract,
  unite,
} from "../core/char-set.ts";
import type { Carrier, Char } from "../core/nodes.ts";
import { all, any, hex } from "./code.ts";
import { PURE, type Unit } from "./unit.ts";

export const ASCII: CharSet = [[0, 0x7f]];
export const UNITS: CharSet = [[0, 0xffff]];
export const SURROGATES: CharSet = [[0xd800, 0xdfff]];
export const ASTRAL: CharSet = [[0x10000, MAX_CODE_POINT]];

/** More ranges than this are looked up, not compared. */
const FEW = 3;
/** A class with more ranges than this is shorter as it was written, such as `\p{L}`. */
const MANY = 12;

export const unitsOf = (carrier: Carrier): CharSet => (carrier === "text" ? UNITS : ALL_BYTES);

/** At least the first units of the characters in `set`. */
export function firstUnits(set: CharSet, carrier: Carrier): CharSet {
  const units = intersect(overlaps(set, ASTRAL) ? unite(set, [[0xd800, 0xdbff]]) : set, unitsOf(carrier));
  const high = subtract(units, ALL_BYTES);
  return high.length > FEW ? unite(units, [[0x100, 0xffff]]) : units;
}

function escapeChar(code: number): string {
  const char = String.fromCodePoint(code);
  return /[a-z0-9]/i.test(char)
    ? char
    : code < 0x100
      ? `\\x${hex(code).slice(2)}`
      : `\\u{${code.toString(16)}}`;
}

/** A regular expression for one character of `set`. */
export function regexOf(set: CharSet, written?: Char): string {
  if (
    written?.pattern &&
    (set.length > MANY || written.pattern === "\\s") &&
    !/[\p{C}\p{Zl}\p{Zp}"'`]|(?<!\\)\//u.test(written.pattern)
  )
    return `/${written.pattern}/u`;
  const negated = set.at(-1)?.[1] === MAX_CODE_POINT;
  const ranges = (negated ? subtract([[0, MAX_CODE_POINT]], set) : set).map(([low, high]) =>
    low === high ? escapeChar(low) : `${escapeChar(low)}-${escapeChar(high)}`,
  );
  return `/[${negated ? "^" : ""}${ranges.join("")}]/u`;
}

function compare(code: string, set: CharSet, domain: CharSet, mayEnd: boolean): string {
  const least = mayEnd ? -1 : (domain[0]?.[0] ?? 0);
  const greatest = domain.at(-1)?.[1] ?? 0;
  const outside = subtract(domain, set);
  if (
    outside.length <= set.length &&
    outside.every(([low, high]) => low === high) &&
    (outside.length < set.length || !mayEnd)
  ) {
    return all([mayEnd ? `${code} !== -1` : "true", ...outside.map(([low]) => `${code} !== ${hex(low)}`)]);
  }
  return any(
    set.map(([low, high]) =>
      low === high
        ? `${code} === ${hex(low)}`
        : all([
            low > least ? `${code} >= ${hex(low)}` : "true",
            high < greatest ? `${code} <= ${hex(high)}` : "true",
          ]),
    ),
  );
}

/** Whether the variable `code`, which is in `domain` or with `mayEnd` is -1, is in `wanted`. */
export function charTest(
  unit: Unit,
  code: string,
  wanted: CharSet,
  domain: CharSet,
  mayEnd = false,
  written?: Char,
): string {
  const set = intersect(wanted, domain);
  if (Math.min(set.length, subtract(domain, set).length) <= FEW) return compare(code, set, domain, mayEnd);
  const [low, high] = [intersect(set, ALL_BYTES), subtract(set, ALL_BYTES)];
  const inLow = (): string => {
    if (low.length <= FEW) return compare(code, low, intersect(domain, ALL_BYTES), mayEnd);
    const table = unit.constant("CHARS", `${PURE} rt.charTable(${low.flat().map(hex).join(", ")})`);
    return all([mayEnd ? `${code} !== -1` : "true", `${table}[${code}] === 1`]);
  };
  const highDomain = subtract(domain, ALL_BYTES);
  if (highDomain.length === 0) return inLow();
  if (high.length === 0) return all([`${code} < 0x100`, inLow()]);
  const regex = (): string =>
    unit.constant("CLASS", wanted === written?.set ? regexOf(wanted, written) : regexOf(high));
  const inHigh =
    high.length <= FEW + 1
      ? compare(code, high, highDomain, false)
      : `${regex()}.test(String.fromCodePoint(${code}))`;
  return inHigh === "true"
    ? any([`${code} >= 0x100`, inLow()])
    : `(${code} < 0x100 ? ${inLow()} : ${inHigh})`;
}
