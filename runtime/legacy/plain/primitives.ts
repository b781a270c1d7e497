import { show } from "../../errors.ts";
import { getBits } from "../../numbers.ts";
import { viewOf } from "../../read/bytes.ts";
import { FAIL, isCount, type Read } from "../../read/reader.ts";
import { pointAt } from "../../read/text.ts";
import { ownEntry } from "../../values.ts";
import type { Reader } from "./trace.ts";
import { type Computed, compute, expect, object, type Plain, traceOf } from "./trace.ts";
import { unexpected } from "./unexpected.ts";

type Sequence = string | Uint8Array;

export function succeed(r: Reader, end: number, value?: unknown): unknown {
  r.pos = end;
  return value;
}

export const slice = (input: Sequence, start: number, end: number): Sequence =>
  typeof input === "string" ? input.slice(start, end) : input.subarray(start, end);

export function literal(units: string | readonly number[], label = show(units)): Plain {
  return (r: Reader<Sequence>, pos) => {
    let same = 0;
    while (same < units.length && pos + same < r.limit && r.input[pos + same] === units[same]) same++;
    return same === units.length ? succeed(r, pos + same) : expect(r, pos, label, pos + same >= r.limit);
  };
}

export function char(label: string, set: RegExp): Plain {
  return (r: Reader<Sequence>, pos) => {
    const { input, limit } = r;
    const found =
      pos < limit &&
      String.fromCodePoint(typeof input === "string" ? pointAt(input, pos, limit) : (input[pos] as number));
    return found && set.test(found) ? succeed(r, pos + found.length, found) : expect(r, pos, label);
  };
}

export function number(label: string, size: number, get: (view: DataView, pos: number) => unknown): Plain {
  return (r: Reader, pos) =>
    pos + size > r.limit
      ? expect(r, pos, label, true)
      : succeed(r, pos + size, get(viewOf(r as Reader<Uint8Array>), pos));
}

/** A byte in a range. As with a class, any other is only unexpected: it may start another alternative. */
export function byteIn(min: number, max: number, byte: Plain): Plain {
  return (r, pos, s) => {
    const value = pos < r.limit ? (byte(r, pos, s) as number) : Number.NaN;
    return value >= min && value <= max ? value : expect(r, pos, `a byte from ${min} to ${max}`);
  };
}

export function varint(label: string, read: Read): Plain {
  return (r: Reader<Uint8Array>, pos) => {
    const value = read(r as Reader<never>, pos);
    if (value !== FAIL) return value;
    return r.pos >= r.limit
      ? expect(r, pos, label, true)
      : object(r, pos, r.pos, `the ${label} is too large`);
  };
}

export function bits(
  size: Computed<number>,
  msbFirst: boolean,
  encoding: "unsigned" | "signed" | "boolean",
  big = false,
): Plain {
  return (r: Reader<Uint8Array>, pos, s) => {
    const width = compute(size, s);
    if (!isCount(width) || (width > 53 && !big))
      return object(r, pos, pos, `${show(width)} is no width for a bit field`);
    if (pos + width > r.limit) return expect(r, pos, width === 1 ? "a bit" : `${width} bits`, true);
    const value = getBits(r.input, pos, width, msbFirst, encoding === "signed", big);
    return succeed(r, pos + width, encoding === "boolean" ? value === 1 : value);
  };
}

function succeedAtEnd(r: Reader, value?: unknown): unknown {
  r.cut = true;
  return succeed(r, r.limit, value);
}

export const rest: Plain = (r: Reader<Sequence>, pos) => succeedAtEnd(r, slice(r.input, pos, r.limit));

export const end: Plain = (r: Reader, pos) =>
  pos < r.limit ? expect(r, pos, "end of input") : succeedAtEnd(r);

export function padding(size: Computed<number>, aligns: boolean): Plain {
  return (r: Reader, pos, s) => {
    const wanted = compute(size, s);
    const length = aligns ? (wanted - ((pos - r.start) % wanted)) % wanted : wanted;
    if (!isCount(length) || !isCount(wanted)) return object(r, pos, pos, `${show(wanted)} is no size`);
    return pos + length > r.limit ? expect(r, pos, `padding of ${length}`, true) : succeed(r, pos + length);
  };
}

/** An entry of a table or, without a key, the next element of a list. In a table, `pos` counts entries. */
export function element(label: string, fits: (value: unknown) => boolean, key?: Computed<string>): Plain {
  return (r: Reader<unknown[]>, pos, s) => {
    const name = key === undefined ? undefined : compute(key, s);
    if (name === undefined && pos >= r.limit) return expect(r, pos, label);
    const trace = traceOf(r);
    trace.keys ??= [];
    if (name !== undefined) trace.keys[pos] = name;
    const value = name === undefined ? r.input[pos] : ownEntry(r.input, name);
    if (name !== undefined && value === undefined) {
      return object(r, pos, pos, "", {
        expected: [`key ${show(name)}`],
        word: (where) => `expected key ${show(name)}${where}, but it is missing`,
      });
    }
    r.found++;
    if (fits(value)) return succeed(r, pos + 1, value);
    return unexpected(r, pos, pos + 1, [label], show(value));
  };
}
