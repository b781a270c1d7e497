// Constructors for bijections.
import { applyExtern, type Extern } from "../bijections/rejection.ts";
import { FAIL } from "../read/reader.ts";
import type { Fields } from "../values.ts";
import type { Checked, Conversion, Outline } from "./outline.ts";
import { type Part, partOf } from "./parts.ts";
import { build, fits, type Pattern } from "./patterns.ts";

export const convert = (part: Part, to: Conversion, from: Conversion): Outline => ({
  kind: "convert",
  body: partOf(part),
  to,
  from: [from],
});

type Plain = (value: Checked) => unknown;

/** For a pair of functions that take nothing but the value. */
export const via = (part: Part, to: Plain, from: Plain): Outline =>
  convert(
    part,
    (value) => to(value),
    (value) => from(value),
  );

function reshaped(value: unknown, from: Pattern, to: Pattern, isStrict: boolean): unknown {
  const variables: Fields = {};
  return fits(from, value, variables, isStrict) ? build(to, variables) : FAIL;
}

export function cases(part: Part, ...pairs: (readonly [left: Pattern, right: Pattern])[]): Outline {
  return {
    kind: "convert",
    body: partOf(part),
    cases: pairs,
    to(value) {
      for (const [left, right] of pairs) {
        const result = reshaped(value, left, right, true);
        if (result !== FAIL) return result;
      }
      return FAIL;
    },
    from: pairs.map(
      ([left, right]) =>
        (value) =>
          reshaped(value, right, left, pairs.length > 1),
    ),
  };
}

export const viaExtern = (part: Part, extern: Extern<Checked, Checked>): Outline => ({
  kind: "convert",
  body: partOf(part),
  extern,
  to: (value, _, budget) => applyExtern(extern, "to", value, budget),
  from: [(value, _, budget, previous) => applyExtern(extern, "from", value, budget, previous)],
});
