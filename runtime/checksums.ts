import { numbersOf } from "./functions.ts";

/** The remainder of each byte, with the polynomial `poly` at the end of the word that bits leave by. */
function crcTable(poly: number, isReflected: boolean): Int32Array {
  return Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = isReflected ? byte : byte << 24;
    for (let bit = 0; bit < 8; bit++) {
      if (isReflected) crc = crc & 1 ? poly ^ (crc >>> 1) : crc >>> 1;
      else crc = crc < 0 ? poly ^ (crc << 1) : crc << 1;
    }
    return crc;
  });
}

/** Eight tables in a row, each for a byte one place earlier, so that a step takes eight bytes. */
let slices: Int32Array | undefined;

function makeSlices(): Int32Array {
  const table = new Int32Array(8 * 256);
  table.set(crcTable(0xedb88320, true));
  for (let index = 256; index < table.length; index++) {
    const before = table[index - 256] as number;
    table[index] = (table[before & 0xff] as number) ^ (before >>> 8);
  }
  return table;
}

export function crc32(value: unknown): number {
  slices ??= makeSlices();
  const table = slices;
  const bytes = numbersOf(value);
  let crc = -1;
  let index = 0;
  if (bytes.length > 64 && bytes instanceof Uint8Array) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const fold = (word: number, last: number): number =>
      (table[last + 768 + (word & 0xff)] as number) ^
      (table[last + 512 + ((word >>> 8) & 0xff)] as number) ^
      (table[last + 256 + ((word >>> 16) & 0xff)] as number) ^
      (table[last + (word >>> 24)] as number);
    for (; index + 8 <= bytes.length; index += 8)
      crc = fold(crc ^ view.getInt32(index, true), 1024) ^ fold(view.getInt32(index + 4, true), 0);
  }
  for (; index < bytes.length; index++)
    crc = (table[(crc ^ (bytes[index] as number)) & 0xff] as number) ^ (crc >>> 8);
  return ~crc >>> 0;
}

export interface CrcModel {
  readonly width: number;
  readonly poly: number;
  readonly init: number;
  readonly reflected: boolean;
  readonly xorOut: number;
}

function reflect(value: number, width: number): number {
  let result = 0;
  for (let bit = 0; bit < width; bit++) result = (result << 1) | ((value >>> bit) & 1);
  return result;
}

const tables = /* @__PURE__ */ new WeakMap<CrcModel, Int32Array>();

export function crc(value: unknown, model: CrcModel): number {
  const { width, poly, init, reflected, xorOut } = model;
  const aligned = (word: number): number => (reflected ? reflect(word, width) : word << (32 - width));
  const table = tables.get(model) ?? crcTable(aligned(poly), reflected);
  tables.set(model, table);
  const bytes = numbersOf(value);
  let state = aligned(init);
  for (let index = 0; index < bytes.length; index++) {
    const leaving = reflected ? state : state >>> 24;
    state =
      (table[(leaving ^ (bytes[index] as number)) & 0xff] as number) ^ (reflected ? state >>> 8 : state << 8);
  }
  return ((reflected ? state : state >>> (32 - width)) ^ xorOut) >>> 0;
}

export function adler32(value: unknown): number {
  const bytes = numbersOf(value);
  let low = 1;
  let high = 0;
  for (let index = 0; index < bytes.length; index++) {
    low = (low + (bytes[index] as number)) % 65521;
    high = (high + low) % 65521;
  }
  return high * 65536 + low;
}

/** The complement of the ones' complement sum of big-endian 16-bit words. */
export function internetChecksum(value: unknown): number {
  const bytes = numbersOf(value);
  let total = 0;
  for (let index = 0; index < bytes.length; index++)
    total += (bytes[index] as number) * (index % 2 ? 1 : 256);
  while (total > 0xffff) total = (total % 0x10000) + Math.floor(total / 0x10000);
  return 0xffff - total;
}
