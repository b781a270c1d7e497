// Nearly valid values and inputs.
import { FIELDS } from "./grammars/blocks.ts";

const STRAYS = [
  ...[undefined, null, true, false, 0, -0, 1, 2, -1, 1.5, 256, 2 ** 32, 2 ** 53, Number.NaN, 1e39, 1n, -1n],
  ...["", "a", "b", "ab", ",", "1", "é", "😀", "\ud83d", "\0", "\ufeff"],
  ...[
    [],
    [""],
    [undefined],
    [[]],
    new Array(1),
    {},
    new Uint8Array(),
    Uint8Array.of(97),
    new Date(0),
    new Map(),
  ],
  ...[Object.create(null), Symbol.iterator, () => {}],
];
const CHARS = [..."aab,;01-: =é😀"];
const BYTES = [0, 0, 1, 1, 2, 3, 0x2c, 0x30, 0x31, 0x61, 0x62, 0x7f, 0x80, 0xff];

function edited(items, dice, fresh) {
  const place = dice.below(items.length + 1);
  const stretch = items.slice(place, place + 1 + dice.below(3));
  return dice.pick([
    () => items.toSpliced(place, 1),
    () => items.toSpliced(place, 0, fresh()),
    () => items.toSpliced(place, 1, fresh()),
    () => items.toSpliced(place, 1, fresh()),
    () => items.toSpliced(place, 0, ...stretch),
    () => items.slice(0, place),
  ])();
}

export const isPlain = (value) =>
  typeof value === "object" &&
  value !== null &&
  [Object.prototype, null].includes(Object.getPrototypeOf(value));

/** `value` with one part changed. With `wellFormed`, strings have no lone surrogate and lists no hole. */
export function mutated(value, dice, wellFormed = false) {
  const strays = wellFormed ? [0, 1, 2, 1.5, "", "a", "b", "1", true, false, null, [], {}] : STRAYS;
  const stray = () => dice.pick(strays);
  const inner = (part) => (dice.chance(15) ? stray() : mutated(part, dice, wellFormed));
  if (typeof value === "string") return edited([...value], dice, () => dice.pick(CHARS)).join("");
  if (typeof value === "number")
    return dice.pick([value + 1, value - 1, -value, value * 256, value + 0.1, stray()]);
  if (typeof value === "bigint") return dice.pick([value + 1n, -value, value << 8n, Number(value)]);
  if (value instanceof Uint8Array) return Uint8Array.from(edited([...value], dice, () => dice.pick(BYTES)));
  if (Array.isArray(value)) {
    const index = dice.below(value.length);
    return value.length > 0 && dice.chance(60)
      ? value.with(index, inner(value[index]))
      : edited(value, dice, stray);
  }
  if (!isPlain(value)) return stray();
  const entries = Object.entries(value);
  const index = dice.below(entries.length);
  if (entries.length > 0 && dice.chance(70))
    return Object.fromEntries(entries.with(index, [entries[index][0], inner(entries[index][1])]));
  return Object.fromEntries(
    edited(entries, dice, () => [dice.pick([...FIELDS.slice(0, 3), "extra", "a", "b", "c"]), stray()]),
  );
}

export const strayValue = (dice) => dice.pick(STRAYS);

/** `value` with properties that `other` has at the same places: what is left over from another member of a union. */
export function withStale(value, other, dice) {
  if (Array.isArray(value) && Array.isArray(other))
    return value.map((item, index) => withStale(item, other[index] ?? other[0], dice));
  if (!isPlain(value) || !isPlain(other)) return value;
  const stale = Object.entries(other).filter(([key]) => !Object.hasOwn(value, key));
  return Object.fromEntries([
    ...Object.entries(value).map(([key, part]) => [key, withStale(part, other[key], dice)]),
    ...stale.map(([key, part]) => [key, typeof part === "number" ? dice.pick([part, 0, 1]) : part]),
  ]);
}

/** `value` with some numbers and characters moved to where a narrow float does not hold them. */
export function offGrid(value, dice, edge = dice.pick([0, 2048, 2 ** 24])) {
  if (Array.isArray(value)) return value.map((item) => offGrid(item, dice, edge));
  if (isPlain(value))
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, offGrid(part, dice, edge)]));
  if (edge && typeof value === "number") return edge + dice.below(2);
  if (dice.chance(50)) return value;
  if (typeof value === "number") return dice.pick([value + 1, value + 1, 2049, 2 ** 24 + 1, 0.1]);
  return typeof value === "string" ? dice.pick(["中", "2049", "0.1"]) : value;
}

/** `value` with one of its innermost parts `undefined`. */
export function withGap(value, dice) {
  const keys = Array.isArray(value) || isPlain(value) ? Object.keys(value) : [];
  if (keys.length === 0) return undefined;
  const key = dice.pick(keys);
  const part = withGap(value[key], dice);
  return Array.isArray(value) ? value.with(Number(key), part) : { ...value, [key]: part };
}

export const strayBytes = (dice) => Uint8Array.from({ length: dice.below(10) }, () => dice.pick(BYTES));
