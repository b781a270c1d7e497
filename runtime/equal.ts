import type { Path } from "./errors.ts";
import { attempt, contentsOf, hasSameBytes, inOrderOf, isObject, isOpaque } from "./objects.ts";
import { type Fields, isRecord } from "./values.ts";

export { isOpaque };

/** A function stands for a leeway that holds itself. */
type Inner = Leeway | (() => Leeway);

/**
 * What the promise lets differ between a value and the one that is read back, at one place in them.
 * One that has nothing but `named` and `roundings` also holds for all that lies below that place.
 */
export interface Leeway {
  /** Of the properties that were not read back, those that count. Default: all. */
  readonly named?: readonly string[];
  /** How a float here may be rounded. */
  readonly roundings?: readonly ((value: number) => number)[];
  /** The externs that can give the value here, each with the leeway for what its `from` gives. */
  readonly externs?: readonly { readonly from: (value: never) => unknown; readonly inner?: Inner }[];
  /** The leeway that takes the place of this one where the given field `key` has one of `values`. */
  readonly cases?: readonly (readonly [key: string, values: readonly unknown[], leeway: Inner])[];
  readonly fields?: { readonly [key: string]: Inner };
  /** For all other parts. Default: `RECORDS`. */
  readonly each?: Inner;
}

/** For records, at any depth, that always read back with all the fields that their grammar names. */
export const RECORDS: Leeway = { named: [] };

/** A rounding for a place where an integer may stand as well as a float. */
export function ofFractions(round: (value: number) => number): (value: number) => number {
  return (value) => (Number.isSafeInteger(value) ? value : round(value));
}

export interface Difference {
  readonly path: Path;
  readonly given: unknown;
  readonly read: unknown;
}

interface Pair {
  readonly given: unknown;
  readonly read: unknown;
  /** Absent for a pair that is known to differ. */
  leeway: Inner | undefined;
  readonly parent: Pair | undefined;
  readonly step: string | number;
  readonly depth: number;
  /** The nearest pair that an extern may have given: this one, or one around it. */
  converted: Pair | undefined;
  verdict?: number;
}

/** The property `key`, unless it is only what every object inherits. */
export function property(object: unknown, key: string | number): unknown {
  const inherited = key in Object.prototype && !Object.hasOwn(Object(object), key);
  return inherited ? undefined : (object as Fields | undefined)?.[key];
}

const opened = (inner: Inner): Leeway => (typeof inner === "function" ? inner() : inner);

export function leewayFor(given: unknown, inner: Inner): Leeway {
  const leeway = opened(inner);
  const found = leeway.cases?.find(([key, values]) => values.includes(property(Object(given), key)));
  return found ? leewayFor(given, found[2]) : leeway;
}

// What externs say of a pair. The greater one wins.
const UNKNOWN = 0;
const SAME = 1;
const ROUNDED = 2;
const DIFFERENT = 3;

/** How often a rounding was forgiven. */
let roundedCount = 0;
/** The externs that are being asked, each followed by its value: a recursive rule may lead back to them. */
const asked: unknown[] = [];

/** Any extern at or around a place may be the one that gave it. So each that takes the value has its say. */
function verdictOn(pair: Pair | undefined): number {
  if (!pair) return UNKNOWN;
  const { given, read, leeway, parent } = pair;
  pair.verdict ??= Math.max(
    verdictOn(parent?.converted),
    ...((leeway as Leeway).externs ?? []).map((extern) => {
      const isAsked = asked.some((other, index) => other === extern && Object.is(asked[index + 1], read));
      const back = !isAsked && attempt(() => extern.from(read as never));
      if (!back) return UNKNOWN;
      const before = roundedCount;
      asked.push(extern, read);
      const agrees = attempt(() =>
        equal(extern.from(inOrderOf(read, given) as never), back[0], extern.inner && opened(extern.inner)),
      );
      asked.length -= 2;
      return !agrees?.[0] ? DIFFERENT : roundedCount > before ? ROUNDED : SAME;
    }),
  );
  return pair.verdict;
}

function differenceAt(pair: Pair): Difference {
  const path: Path = [];
  for (let part = pair; part.parent; part = part.parent) path.push(part.step);
  return { path: path.reverse(), given: pair.given, read: pair.read };
}

/** Only below this depth is it worth looking for a cycle. */
const SHALLOW = 100;

/** The first difference in reading order. It keeps its own stack, as chains nest without limit. */
export function difference(given: unknown, read: unknown, root: Leeway = {}): Difference | undefined {
  const stack: Pair[] = [
    { given, read, leeway: root, parent: undefined, step: 0, depth: 0, converted: undefined },
  ];
  let met: Map<unknown, Set<unknown>> | undefined;
  /** An extern cannot tell which part differs, so a difference that can be seen comes first. */
  let hidden: Pair | undefined;
  for (let next = stack.pop(); next; next = stack.pop()) {
    const pair = next;
    const { given: a, read: b, depth } = pair;
    if (Object.is(a, b)) continue;
    if (!pair.leeway) return differenceAt(pair);
    const leeway = leewayFor(a, pair.leeway);
    const { named, roundings, externs, cases, fields, each } = leeway;
    pair.leeway = leeway;
    if (externs) pair.converted = pair;
    if (typeof a === "number" && typeof b === "number") {
      const isRounded = roundings?.some((round) => Object.is(round(a), b));
      if (!isRounded && verdictOn(pair.converted) !== ROUNDED) return differenceAt(pair);
      roundedCount++;
      continue;
    }
    if (!isObject(a) || !isObject(b)) return differenceAt(pair);
    const isClosed = isOpaque(b);
    const verdict = isClosed && verdictOn(pair.converted);
    if (verdict === DIFFERENT) hidden ??= pair.converted;
    if (verdict) continue;
    if (depth > SHALLOW) {
      met ??= new Map();
      if (met.get(b)?.has(a)) continue;
      met.set(b, (met.get(b) ?? new Set()).add(a));
    }
    const [left, right] = contentsOf(a, b, isClosed) ?? [];
    if (!left || !right) return differenceAt(pair);
    if (ArrayBuffer.isView(a) && ArrayBuffer.isView(b) && hasSameBytes(a, b)) continue;
    const others = each ?? (fields || externs || cases ? RECORDS : leeway);
    const push = (step: string | number, given: unknown, read: unknown): void => {
      if (Object.is(given, read)) return;
      const leeway = (fields && (property(fields, step) as Inner | undefined)) ?? others;
      stack.push({ given, read, leeway, parent: pair, step, depth: depth + 1, converted: pair.converted });
    };
    if (Symbol.iterator in right && "length" in right) {
      // Lists of different lengths differ as a whole, unless an item that both have differs first.
      if (left.length !== right.length) stack.push({ ...pair, leeway: undefined });
      for (let index = Math.min(left.length as number, right.length as number); index--; )
        push(index, left[index], right[index]);
    } else {
      const lost = ((!isClosed && named) || Object.keys(left)).filter((key) => !Object.hasOwn(right, key));
      for (const key of Object.keys(right).concat(lost).reverse())
        push(key, property(left, key), property(right, key));
    }
  }
  return hidden && differenceAt(hidden);
}

/**
 * `difference` at a fraction of its size in a bundle. It is for values that are read as arrays, records and
 * primitives of a bounded depth, and for a leeway that has no more than `named`.
 */
export function plainDifference(given: unknown, read: unknown, leeway?: Leeway): Difference | undefined {
  if (Object.is(given, read)) return undefined;
  const isList = Array.isArray(read) && Array.isArray(given);
  if (isList || (isRecord(given) && isRecord(read))) {
    const steps = isList
      ? (given.length < read.length ? given : read).keys()
      : new Set([...Object.keys(read as Fields), ...(leeway?.named ?? Object.keys(given as Fields))]);
    for (const step of steps) {
      const found = plainDifference(property(given, step), property(read, step), leeway);
      if (found) return { ...found, path: [step, ...found.path] };
    }
    if (!isList || given.length === read.length) return undefined;
  }
  return { path: [], given, read };
}

/**
 * Deep equality, with NaN equal to NaN and an absent field equal to `undefined`. An opaque object is
 * compared through its extern if `leeway` has one, and else by what it shows.
 */
export function equal(given: unknown, read: unknown, leeway?: Leeway): boolean {
  return Object.is(given, read) || !difference(given, read, leeway);
}
