import { fromEntries } from "../../bijections/collections.ts";
import { lastRejection, lastRejectionPath } from "../../bijections/rejection.ts";
import { FAIL } from "../../read/reader.ts";
import { object, type Plain } from "./trace.ts";

const starts = /* @__PURE__ */ new WeakMap<object, number>();

/** A pair of `uniqueEntries`, whose place is kept in case its key stands twice. */
export function uniquePair(pair: Plain): Plain {
  return (r, pos, s) => {
    const value = pair(r, pos, s);
    if (value !== FAIL) starts.set(value as object, pos);
    return value;
  };
}

export function viaUniqueEntries(body: Plain): Plain {
  return (r, pos, s) => {
    const pairs = body(r, pos, s);
    const entries = pairs === FAIL ? FAIL : fromEntries(pairs, true);
    if (pairs === FAIL || entries !== FAIL) return entries;
    const repeated = (pairs as object[])[lastRejectionPath()[0] as number];
    return object(r, starts.get(repeated as object) ?? pos, r.pos, lastRejection(pairs));
  };
}
