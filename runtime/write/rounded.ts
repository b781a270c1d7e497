import { type Leeway, leewayFor, property } from "../equal.ts";
import { type Fields, isRecord, setEntry } from "../values.ts";

/** No narrow float holds it. A rounding that leaves it alone stands where other numbers may be written too. */
const ODD = 2 ** 24 + 1;

/** `value` with each float as it will read back, where the place alone tells how that is. */
export function rounded<T>(value: T, given: Leeway | (() => Leeway) | undefined): T {
  if (!given) return value;
  const { roundings, fields, each } = leewayFor(value, given);
  if (typeof value === "number") {
    const [round, other] = roundings ?? [];
    return round && !other && round(ODD) !== ODD ? (round(value) as T) : value;
  }
  if (!fields && !each && !roundings) return value;
  const below = (key: string | number): Leeway | undefined =>
    (fields && (property(fields, key) as Leeway | undefined)) ??
    ((each ?? (fields ? undefined : given)) as Leeway);
  if (Array.isArray(value)) return value.map((item, index) => rounded(item, below(index))) as T;
  if (!isRecord(value)) return value;
  const copy: Fields = {};
  for (const [key, part] of Object.entries(value)) setEntry(copy, key, rounded(part, below(key)));
  return copy as T;
}
