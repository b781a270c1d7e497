import type { Path } from "../errors.ts";
import { mismatch, refuse } from "./refusal.ts";
import { putByte, reserve, type Writer } from "./writer.ts";

/** The brand keeps TypeScript from taking a number that fails a test for no number. */
type Tested = number & { readonly __brand: "tested" };

/** Whether `value` is an integer from `min` to `max`. `-0` is none: it would read back as 0. */
export function isWhole(value: unknown, min = -Infinity, max = Infinity): value is Tested {
  return (
    Number.isInteger(value) && (value as number) >= min && (value as number) <= max && !Object.is(value, -0)
  );
}

/** Whether `value` is a number that does not round to an infinite float. */
export function isFloat(value: unknown, bits: 16 | 32): value is Tested {
  const overflow = bits === 16 ? 65520 : 3.4028235677973366e38;
  return typeof value === "number" && (Math.abs(value) < overflow || !Number.isFinite(value));
}

/** `value` is no number that the codec `name` can hold. */
export function unfit(w: Writer, value: unknown, name: string, path?: Path): -1 {
  if (typeof value !== "number") return mismatch(w, value, "a number", path);
  return refuse(w, value, `does not fit ${name}`, path);
}

export function outside(w: Writer, value: unknown, min: number, max: number, path?: Path): -1 {
  if (typeof value !== "number") return mismatch(w, value, "a number", path);
  const what = value >= min && value <= max ? "does not fit an integer" : "is not";
  return refuse(w, value, `${what} between ${min} and ${max}`, path);
}

export function put16(w: Writer, pos: number, value: number, littleEndian = false): number {
  reserve(w, pos + 2);
  w.view.setUint16(pos, value, littleEndian);
  return pos + 2;
}

export function put32(w: Writer, pos: number, value: number, littleEndian = false): number {
  reserve(w, pos + 4);
  w.view.setUint32(pos, value, littleEndian);
  return pos + 4;
}

export function fitsBits(value: number, width: number, signed: boolean): boolean {
  const half = signed && width > 0 ? 2 ** (width - 1) : 0;
  return width <= 53 && isWhole(value, -half, 2 ** width - half - 1);
}

/** Leaves the neighbouring bits alone, so that a field can be filled in later. */
export function putBits(
  w: Writer,
  pos: number,
  width: number,
  msbFirst: boolean,
  value: number | bigint,
): number {
  reserve(w, Math.ceil((pos + width) / 8));
  const unsigned =
    typeof value === "bigint" ? BigInt.asUintN(width, value) : value < 0 ? value + 2 ** width : value;
  for (let done = 0; done < width; ) {
    const used = (pos + done) % 8;
    const size = Math.min(8 - used, width - done);
    const below = msbFirst ? width - done - size : done;
    const shifted =
      typeof unsigned === "bigint"
        ? Number((unsigned >> BigInt(below)) & 0xffn)
        : width <= 32
          ? unsigned >>> below
          : Math.floor(unsigned / 2 ** below) % 256;
    const shift = msbFirst ? 8 - used - size : used;
    const mask = ((1 << size) - 1) << shift;
    const index = (pos + done - used) / 8;
    w.buffer[index] = ((w.buffer[index] as number) & ~mask) | ((shifted << shift) & mask);
    done += size;
  }
  return pos + width;
}

/** Ten groups of seven bits hold any varint. */
const MAX_GROUPS = 10;

export function putVarint(w: Writer, start: number, value: number): number {
  reserve(w, start + MAX_GROUPS);
  let pos = start;
  let left = value;
  for (; left > 0x7f; left = left <= 0x7fffffff ? left >> 7 : Math.floor(left / 128))
    w.buffer[pos++] = left | 0x80;
  w.buffer[pos] = left;
  return pos + 1;
}

export function putVlq(w: Writer, pos: number, value: number): number {
  reserve(w, pos + MAX_GROUPS);
  if (value < 0x80) return putByte(w, pos, value);
  let last = pos;
  for (let bound = 128; value >= bound; bound *= 128) last++;
  for (let index = last, left = value; index >= pos; index--, left = Math.floor(left / 128)) {
    w.buffer[index] = (left % 128) | (index === last ? 0 : 0x80);
  }
  return last + 1;
}

export function putBigVarint(w: Writer, start: number, value: bigint): number {
  reserve(w, start + MAX_GROUPS);
  let pos = start;
  let left = value;
  for (; left > 0x7fn; left >>= 7n) w.buffer[pos++] = Number(left & 0x7fn) | 0x80;
  w.buffer[pos] = Number(left);
  return pos + 1;
}
