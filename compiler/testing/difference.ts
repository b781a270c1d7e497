import type { Extern } from "../../runtime/bijections/rejection.ts";
import { equal, type Leeway, property } from "../../runtime/equal.ts";
import { type Path, showPath } from "../../runtime/errors.ts";
import { contentsOf, isObject, isOpaque } from "../../runtime/objects.ts";
import { Origins } from "../analyse/round-trip/origins.ts";
import { type Place, Places } from "../analyse/round-trip/places.ts";
import type { Rule } from "../core/grammar.ts";
import { isList, showValue } from "./show.ts";
import type { Subject } from "./subject.ts";

export interface Difference {
  readonly path: Path;
  readonly expected: unknown;
  readonly actual: unknown;
}

/** The innermost places where two values can be seen to differ. */
export function* differences(
  expected: unknown,
  actual: unknown,
  path: Path = [],
  met = new Set<unknown>(),
): Generator<Difference> {
  if (equal(expected, actual) || met.has(actual)) return;
  const isSameClass = isObject(expected) && isObject(actual) && expected.constructor === actual.constructor;
  if (isSameClass && !isList(actual) && !isPlain(actual)) {
    const [left, right] = contentsOf(expected, actual, isOpaque(actual)) ?? [];
    if (!differences(left, right, [], new Set([...met, actual])).next().done)
      yield { path, expected, actual };
  } else if (
    isList(expected) &&
    isList(actual) &&
    expected.constructor === actual.constructor &&
    !isSequence(actual)
  ) {
    const shared = Math.min(expected.length, actual.length);
    for (let index = 0; index < shared; index++) {
      yield* differences(expected[index], actual[index], [...path, index], met);
    }
    if (expected.length !== actual.length) {
      yield { path: [...path, "length"], expected: expected.length, actual: actual.length };
    }
  } else if (isPlain(expected) && isPlain(actual)) {
    for (const key of new Set([...Object.keys(expected), ...Object.keys(actual)])) {
      yield* differences(property(expected, key), property(actual, key), [...path, key], met);
    }
  } else {
    yield { path, expected, actual };
  }
}

/** The leeway that forgives nothing, and compares the opaque objects of `rule` by what their externs make of them. */
export function throughExterns(rule: string, { grammar, facts, shapes, externs }: Subject): Leeway {
  const leeways = new Map<Place, Leeway>();
  const leewayAt = (place: Place) => (): Leeway => {
    const leeway = leeways.get(place) ?? {
      externs: place.externs.map(([{ extern, inverted }, inner]) => ({
        from: (value: never) =>
          (externs.get(extern) as Extern<never, never>)[inverted ? "to" : "from"](value),
        inner: leewayAt(inner),
      })),
      cases: place.cases.map(([key, value, part]) => [key, [value], leewayAt(part)] as const),
      fields: Object.fromEntries(place.fields.map(([step, part]) => [step, leewayAt(part)])),
      each: place.each ? leewayAt(place.each) : {},
    };
    leeways.set(place, leeway);
    return leeway;
  };
  const origins = new Origins(facts, shapes);
  return leewayAt(new Places(shapes, origins).of(origins.typeOf((grammar.rules.get(rule) as Rule).body)))();
}

function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  return [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

/** Both values, one above the other, and then where they first part. */
export function showDifference(expected: unknown, actual: unknown, first: Difference): string {
  const lines = [`expected: ${showValue(expected)}`, `actual:   ${showValue(actual)}`];
  const offset = partingOffset(first.expected, first.actual);
  const place = [showPath(first.path), offset === undefined ? "" : `offset ${offset}`].filter(Boolean);
  if (place.length > 0) {
    const [wanted, found] = [first.expected, first.actual].map((value) =>
      showValue(offset !== undefined && isSequence(value) ? value.slice(offset) : value, 40),
    );
    lines.push(`at ${place.join(", ")}: expected ${wanted}, found ${found}`);
  }
  return lines.join("\n");
}

function isSequence(value: unknown): value is string | Uint8Array {
  return typeof value === "string" || value instanceof Uint8Array;
}

/** Where two strings or runs of bytes part, unless that is at the start. */
function partingOffset(expected: unknown, actual: unknown): number | undefined {
  if (!isSequence(expected) || !isSequence(actual)) return undefined;
  let offset = 0;
  while (offset < expected.length && expected[offset] === actual[offset]) offset++;
  return offset > 0 ? offset : undefined;
}
