import type { Carrier } from "../carriers.ts";
import { ParseError, type Path, placed, showPath } from "../errors.ts";
import type { Reader } from "./reader.ts";
import { type Objection, pathOf, type Trace } from "./trace.ts";

export const inPath = (path: Path): string => (path.length > 0 ? ` in ${showPath(path)}` : "");

export function listed(given: readonly string[]): string {
  const labels = [...new Set(given)];
  return labels
    .map((label, index) => (index === 0 ? "" : labels[index + 1] ? ", " : " or ") + label)
    .join("");
}

export const expectation = (expected: readonly string[], where: string, found: string | undefined): string =>
  `expected ${listed(expected)}${where}, found ${found}`;

export const objectionText = (reason: string, where: string): string =>
  reason + (where && ` (${where.trim()})`);

/** The furthest failure of a traced reading. `word` puts it in words around its path. */
export interface Explanation extends Partial<Omit<Objection, "part">> {
  readonly offset: number;
  readonly expected: string[];
  readonly path: Path;
  /** The trace has heard of no failure. */
  readonly isBlind?: boolean;
  readonly word: (where: string) => string;
}

/** Why the reading by `r` that `trace` has followed went no further. The path starts at `trace`. */
export function failureOf(trace: Trace, carrier: Carrier, r: Reader): Explanation {
  const { furthest, objection, unwanted, remark } = trace.findings;
  const offset = Math.max(furthest.offset, 0);
  if (objection && objection.reach >= offset)
    return { expected: [], ...objection, path: pathOf(objection.part, trace) };
  const labels = [...new Set(furthest.labels.flat())];
  const expected = labels.length > 0 ? labels : ["something else"];
  const [first = [], last = first] = furthest.parts.map((part) => pathOf(part, trace));
  const shared = first.findIndex((step, index) => step !== last[index]);
  const { cutAt = offset >= r.limit || offset === r.short ? r.limit : -1 } = furthest;
  const found =
    cutAt < 0
      ? carrier.locate?.(r as Reader<never>, offset, expected, unwanted?.[0] === offset ? unwanted[1] : 0)
          .found
      : `end of ${cutAt === r.limit ? "input (cut short)" : "its window"}`;
  return {
    offset,
    expected,
    isBlind: furthest.parts.length === 0,
    path: shared < 0 ? first : first.slice(0, shared),
    word: (where) => expectation(expected, where, found) + (remark?.(offset) ?? ""),
  };
}

export function errorAt(
  carrier: Carrier,
  r: Reader,
  offset: number,
  reason: string,
  more?: object,
): ParseError {
  const { place, found: _, ...position } = carrier.locate?.(r as Reader<never>, offset) ?? {};
  return new ParseError(placed(place, reason), { offset, ...position, ...more });
}
