import { show } from "../../errors.ts";
import { FAIL, isCount, revisit } from "../../read/reader.ts";
import { afterPoints } from "../../read/text.ts";
import { fromUnits } from "../../strings.ts";
import { slice, succeed } from "./primitives.ts";
import type { Reader } from "./trace.ts";
import { type Computed, compute, expect, object, type Plain, startTrace, traceOf } from "./trace.ts";

type Sequence = string | Uint8Array;

export function sized(size: Computed<number>, body: Plain): Plain {
  return (r: Reader<Sequence>, pos, s) => {
    const length = compute(size, s);
    if (!isCount(length)) return object(r, pos, pos, `${show(length)} is no size`);
    const { input, start, limit, reached, cut } = r;
    const isText = typeof input === "string";
    const end = isText ? afterPoints(input, pos, limit, length) : pos + length;
    if (end > limit)
      return expect(r, pos, `${length} ${isText ? "character" : "byte"}${length === 1 ? "" : "s"}`, true);
    const trace = traceOf(r);
    const { offset, expectedIn, cutAt } = trace;
    const before = { offset, expected: [...trace.expected], expectedIn, cutAt };
    Object.assign(r, { start: pos, limit: end, reached: 0 });
    let value = body(r as Reader<never>, pos, s);
    const used = Math.max(r.pos, r.reached);
    if (value !== FAIL && used < end) value = expect(r, used, `the end of its window of ${length}`);
    Object.assign(r, { start, limit, reached, cut });
    // Nothing more could have come inside a window that is full.
    if (value !== FAIL) Object.assign(trace, before);
    return succeed(r, end, value);
  };
}

export function at(offset: Computed<number>, body: Plain): Plain {
  return (r: Reader<Sequence>, pos, s) => {
    const distance = compute(offset, s);
    if (!isCount(distance)) return object(r, pos, pos, `${show(distance)} is no offset`);
    const target = r.start + distance;
    if (target > r.limit) return expect(r, r.limit, `data at offset ${distance}`);
    // A target may lie before what was read so far, and its failure must not lose to that.
    const outer = traceOf(r);
    const inner = startTrace(r);
    inner.frame = outer.frame;
    const value = body(r as Reader<never>, target, s);
    if (value === FAIL) Object.assign(outer, inner);
    else revisit(r, target, r.pos);
    r.trace = outer;
    return succeed(r, pos, value);
  };
}

/** Inside, positions count bits. */
export function bitFields(body: Plain): Plain {
  return (r: Reader, pos, s) => {
    const { start, limit } = r;
    const outer = traceOf(r);
    const inner = startTrace(r);
    inner.frame = outer.frame;
    Object.assign(r, { start: pos * 8, limit: limit * 8 });
    const value = body(r as Reader<never>, pos * 8, s);
    Object.assign(r, { start, limit, trace: outer });
    if (value !== FAIL) {
      return r.pos % 8 === 0
        ? succeed(r, r.pos / 8, value)
        : object(r, pos, Math.ceil(r.pos / 8), "the bit fields do not fill whole bytes");
    }
    const { objection, offset, expected, expectedIn, cutAt } = inner;
    if (objection && objection.reach >= offset) {
      const place = { offset: Math.floor(objection.offset / 8), reach: Math.ceil(objection.reach / 8) };
      return object(r, place.offset, place.reach, "", { ...objection, ...place });
    }
    const { frame } = outer;
    outer.frame = expectedIn;
    for (const label of expected) expect(r, Math.floor(offset / 8), label, cutAt !== undefined);
    outer.frame = frame;
    return FAIL;
  };
}

export function matched(body: Plain): Plain {
  return (r: Reader<Sequence>, pos, s) =>
    body(r as Reader<never>, pos, s) === FAIL ? FAIL : slice(r.input, pos, r.pos);
}

/** `matched` over bytes, as a string. */
export function matchedLatin1(body: Plain): Plain {
  return (r: Reader<Uint8Array>, pos, s) =>
    body(r as Reader<never>, pos, s) === FAIL ? FAIL : fromUnits(r.input, pos, r.pos);
}
