// Bytes to other bytes.
import { isIntegerIn } from "../numbers.ts";
import { isBytes } from "../values.ts";
import { type Refused, reject, rejectWith } from "./rejection.ts";

const NOT_BYTES = "is not a Uint8Array";

export function xorWith(bytes: unknown, key: unknown): Uint8Array | Refused {
  if (!isBytes(bytes)) return reject(NOT_BYTES);
  const keys = isBytes(key) ? key : [Number(typeof key === "bigint" ? BigInt.asUintN(8, key) : key)];
  return Uint8Array.from(bytes, (byte, index) => byte ^ (keys[index % keys.length] ?? 0));
}

export function rotateLeft(bytes: unknown, bits: number): Uint8Array | Refused {
  const left = bits & 7;
  return isBytes(bytes)
    ? Uint8Array.from(bytes, (byte) => (byte << left) | (byte >> (8 - left)))
    : reject(NOT_BYTES);
}

export function fromByteList(bytes: unknown): number[] | Refused {
  return isBytes(bytes) ? [...bytes] : reject(NOT_BYTES);
}

export function toByteList(items: unknown): Uint8Array | Refused {
  const fits = Array.isArray(items) && [...items].every((item) => isIntegerIn(item, 0, 255));
  return fits ? Uint8Array.from(items) : reject("is not a list of numbers from 0 to 255");
}

export interface Padding {
  /** One of several bytes is looked for only at multiples of its length. */
  readonly terminator?: ArrayLike<number>;
  readonly fill?: number;
  readonly keepsTerminator?: boolean;
}

function contentOf(bytes: Uint8Array, { terminator = [], fill, keepsTerminator }: Padding): Uint8Array {
  const mark = Array.from(terminator);
  for (let at = 0; mark.length > 0 && at < bytes.length; at += mark.length) {
    if (mark.every((byte, index) => bytes[at + index] === byte))
      return bytes.subarray(0, keepsTerminator ? at + mark.length : at);
  }
  let end = bytes.length;
  while (end > 0 && bytes[end - 1] === fill) end--;
  return bytes.subarray(0, end);
}

export function fromPadded(bytes: unknown, how: Padding): Uint8Array | Refused {
  return isBytes(bytes) ? contentOf(bytes, how) : reject(NOT_BYTES);
}

export function toPadded(bytes: unknown, how: Padding, size?: number): Uint8Array | Refused {
  if (!isBytes(bytes)) return reject(NOT_BYTES);
  const mark = how.keepsTerminator ? [] : Array.from(how.terminator ?? []);
  const total = size ?? bytes.length + mark.length;
  if (!(bytes.length <= total)) return rejectWith(`${bytes.length} bytes do not fit a field of ${total}`);
  const padded = new Uint8Array(total).fill(how.fill ?? 0);
  padded.set(bytes);
  if (bytes.length + mark.length <= total) padded.set(mark, bytes.length);
  return contentOf(padded, how).length === bytes.length
    ? padded
    : reject("would not read back from among its padding");
}
