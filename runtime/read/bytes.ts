// Numbers straight from bytes. Making a `DataView` costs more than reading a small message does.
import { cutShort } from "./failures.ts";
import type { Reader } from "./reader.ts";

export function viewOf(r: Reader<Uint8Array>): DataView {
  r.view ??= new DataView(r.input.buffer, r.input.byteOffset, r.input.length);
  return r.view;
}

/** A plain view of a part of `bytes`, also if that is a `Buffer`. */
export const bytesOf = (bytes: Uint8Array, start: number, end: number): Uint8Array =>
  bytes.constructor === Uint8Array
    ? bytes.subarray(start, end)
    : new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start);

export const u8 = (bytes: Uint8Array, pos: number): number => bytes[pos] as number;
export const i8 = (bytes: Uint8Array, pos: number): number => ((bytes[pos] as number) << 24) >> 24;

export const u16le = (bytes: Uint8Array, pos: number): number =>
  (bytes[pos] as number) | ((bytes[pos + 1] as number) << 8);
export const u16be = (bytes: Uint8Array, pos: number): number =>
  ((bytes[pos] as number) << 8) | (bytes[pos + 1] as number);
export const i16le = (bytes: Uint8Array, pos: number): number => (u16le(bytes, pos) << 16) >> 16;
export const i16be = (bytes: Uint8Array, pos: number): number => (u16be(bytes, pos) << 16) >> 16;

export const u24le = (bytes: Uint8Array, pos: number): number =>
  u16le(bytes, pos) | (u8(bytes, pos + 2) << 16);
export const u24be = (bytes: Uint8Array, pos: number): number =>
  (u16be(bytes, pos) << 8) | u8(bytes, pos + 2);
export const i24le = (bytes: Uint8Array, pos: number): number => (u24le(bytes, pos) << 8) >> 8;
export const i24be = (bytes: Uint8Array, pos: number): number => (u24be(bytes, pos) << 8) >> 8;

export const i32le = (bytes: Uint8Array, pos: number): number =>
  (bytes[pos] as number) |
  ((bytes[pos + 1] as number) << 8) |
  ((bytes[pos + 2] as number) << 16) |
  ((bytes[pos + 3] as number) << 24);
export const i32be = (bytes: Uint8Array, pos: number): number =>
  ((bytes[pos] as number) << 24) |
  ((bytes[pos + 1] as number) << 16) |
  ((bytes[pos + 2] as number) << 8) |
  (bytes[pos + 3] as number);
export const u32le = (bytes: Uint8Array, pos: number): number => i32le(bytes, pos) >>> 0;
export const u32be = (bytes: Uint8Array, pos: number): number => i32be(bytes, pos) >>> 0;

const scratch = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

function toFloat(word: number): number {
  scratch.setInt32(0, word, true);
  return scratch.getFloat32(0, true);
}

function toDouble(high: number, low: number): number {
  scratch.setInt32(0, low, true);
  scratch.setInt32(4, high, true);
  return scratch.getFloat64(0, true);
}

export const f32le = (bytes: Uint8Array, pos: number): number => toFloat(i32le(bytes, pos));
export const f32be = (bytes: Uint8Array, pos: number): number => toFloat(i32be(bytes, pos));
export const f64le = (bytes: Uint8Array, pos: number): number =>
  toDouble(i32le(bytes, pos + 4), i32le(bytes, pos));
export const f64be = (bytes: Uint8Array, pos: number): number =>
  toDouble(i32be(bytes, pos), i32be(bytes, pos + 4));

/** Whether `wanted` stands at `pos`. One that matches up to the limit is cut short. */
export function hasBytes(r: Reader<Uint8Array>, pos: number, wanted: readonly number[]): boolean {
  const { input } = r;
  const length = Math.min(wanted.length, r.limit - pos);
  for (let index = 0; index < length; index++) if (input[pos + index] !== wanted[index]) return false;
  if (length < wanted.length) cutShort(r, pos);
  return length === wanted.length;
}

/** The same over text. */
export function hasText(r: Reader<string>, pos: number, wanted: string): boolean {
  const { input } = r;
  const length = Math.min(wanted.length, r.limit - pos);
  for (let index = 0; index < length; index++)
    if (input.charCodeAt(pos + index) !== wanted.charCodeAt(index)) return false;
  if (length < wanted.length) cutShort(r, pos);
  return length === wanted.length;
}

/** The same for an ASCII word in small letters, which may stand in any case. */
export function hasWord(r: Reader<string>, pos: number, wanted: string): boolean {
  const { input } = r;
  const length = Math.min(wanted.length, r.limit - pos);
  for (let index = 0; index < length; index++) {
    const code = input.charCodeAt(pos + index);
    if ((code >= 0x41 && code <= 0x5a ? code + 0x20 : code) !== wanted.charCodeAt(index)) return false;
  }
  if (length < wanted.length) cutShort(r, pos);
  return length === wanted.length;
}
