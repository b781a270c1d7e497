import { cutShort, invalid } from "./read/failures.ts";
import type { Failure, Reader } from "./read/reader.ts";
import type { Trace } from "./read/trace.ts";

export function getUint24(view: DataView, pos: number, littleEndian: boolean): number {
  const high = view.getUint8(littleEndian ? pos + 2 : pos);
  return (high << 16) | view.getUint16(littleEndian ? pos : pos + 1, littleEndian);
}

export function getInt24(view: DataView, pos: number, littleEndian: boolean): number {
  return (getUint24(view, pos, littleEndian) << 8) >> 8;
}

export function setInt24(view: DataView, pos: number, value: number, littleEndian: boolean): void {
  view.setUint8(littleEndian ? pos + 2 : pos, value >> 16);
  view.setUint16(littleEndian ? pos : pos + 1, value, littleEndian);
}

function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  const sign = bits & 0x8000 ? -1 : 1;
  if (exponent === 0x1f) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  return sign * (exponent === 0 ? fraction : fraction + 1024) * 2 ** (Math.max(exponent, 1) - 25);
}

function toHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const size = Math.abs(value);
  if (size >= 65520) return sign | 0x7c00;
  let exponent = -14;
  while (size >= 2 ** (exponent + 1)) exponent++;
  const steps = size / 2 ** (exponent - 10);
  const nearestEven = steps % 1 === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
  // A fraction that rounds up to 2048 carries into the exponent by itself.
  return sign | (((exponent + 14) << 10) + nearestEven);
}

export function f16round(value: number): number {
  return fromHalf(toHalf(value));
}

export function getFloat16(view: DataView, pos: number, littleEndian: boolean): number {
  return fromHalf(view.getUint16(pos, littleEndian));
}

export function setFloat16(view: DataView, pos: number, value: number, littleEndian: boolean): void {
  view.setUint16(pos, toHalf(value), littleEndian);
}

/** Whether `value` is an integer from `min` to `max`. `-0` is none: it would read back as 0. */
export function isIntegerIn(value: unknown, min: number, max: number): boolean {
  return (
    Number.isInteger(value) && (value as number) >= min && (value as number) <= max && !Object.is(value, -0)
  );
}

/** From 1 to 24 bits, high bit first. `pos` counts bits. */
export function msbBits(bytes: Uint8Array, pos: number, width: number): number {
  const used = pos & 7;
  let index = (pos - used) / 8;
  let word = (bytes[index] as number) & (0xff >> used);
  let held = 8 - used;
  for (; held < width; held += 8) word = (word << 8) | (bytes[++index] as number);
  return word >> (held - width);
}

/** The same, low bit first. */
export function lsbBits(bytes: Uint8Array, pos: number, width: number): number {
  const used = pos & 7;
  let index = (pos - used) / 8;
  let word = (bytes[index] as number) >> used;
  for (let held = 8 - used; held < width; held += 8) word |= (bytes[++index] as number) << held;
  return word & ((1 << width) - 1);
}

/** Any number of bits. */
export function getBits(
  bytes: Uint8Array,
  pos: number,
  width: number,
  msbFirst: boolean,
  signed: boolean,
  big: boolean,
): number | bigint {
  if (big) {
    let wide = 0n;
    for (let done = 0; done < width; done += 32) {
      const size = Math.min(32, width - done);
      const part = BigInt(getBits(bytes, pos + done, size, msbFirst, false, false));
      wide = msbFirst ? (wide << BigInt(size)) | part : wide | (part << BigInt(done));
    }
    return signed ? BigInt.asIntN(width, wide) : wide;
  }
  let value = 0;
  let weight = 1;
  for (let done = 0; done < width; ) {
    const used = (pos + done) % 8;
    const size = Math.min(8 - used, width - done);
    const part =
      ((bytes[(pos + done - used) / 8] as number) >> (msbFirst ? 8 - used - size : used)) & ((1 << size) - 1);
    value = msbFirst ? value * (1 << size) + part : value + part * weight;
    weight *= 1 << size;
    done += size;
  }
  return signed && value * 2 >= weight && width > 0 ? value - weight : value;
}

/** Ten groups hold 64 bits; more are no number, however many of them are zero. */
const MAX_GROUPS = 10;

function readGroups(
  r: Reader<Uint8Array>,
  start: number,
  lowFirst: boolean,
  trace?: Trace,
): number | Failure {
  const { input } = r;
  const limit = Math.min(r.limit, start + MAX_GROUPS);
  let value = 0;
  let pos = start;
  for (let weight = 1; pos < limit; weight *= 128) {
    const byte = input[pos] as number;
    value = lowFirst ? value + (byte & 0x7f) * weight : value * 128 + (byte & 0x7f);
    if (value > Number.MAX_SAFE_INTEGER) break;
    pos++;
    if (byte < 0x80) {
      r.pos = pos;
      return value;
    }
  }
  return noNumber(r, start, pos, lowFirst ? "varint" : "vlq", trace);
}

function noNumber(r: Reader, start: number, pos: number, name: string, trace?: Trace): Failure {
  r.pos = pos;
  return pos >= r.limit
    ? cutShort(r, start, name, trace)
    : invalid(r, start, pos, `the ${name} is too large`, trace);
}

export function readVarint(r: Reader<Uint8Array>, pos: number, trace?: Trace): number | Failure {
  const first = pos < r.limit ? (r.input[pos] as number) : 0x80;
  if (first >= 0x80) return readGroups(r, pos, true, trace);
  r.pos = pos + 1;
  return first;
}

export function readVlq(r: Reader<Uint8Array>, pos: number, trace?: Trace): number | Failure {
  const first = pos < r.limit ? (r.input[pos] as number) : 0x80;
  if (first >= 0x80) return readGroups(r, pos, false, trace);
  r.pos = pos + 1;
  return first;
}

export function readBigVarint(r: Reader<Uint8Array>, start: number, trace?: Trace): bigint | Failure {
  const limit = Math.min(r.limit, start + MAX_GROUPS);
  let value = 0n;
  let pos = start;
  while (pos < limit) {
    const byte = r.input[pos] as number;
    value |= BigInt(byte & 0x7f) << BigInt(7 * (pos - start));
    if (value >> 64n) break;
    pos++;
    if (byte < 0x80) {
      r.pos = pos;
      return value;
    }
  }
  return noNumber(r, start, pos, "bigVarint", trace);
}
