import { isIntegerIn } from "../numbers.ts";
import { decodeUtf8, fromUnits, isSurrogate, onlyPoint, putUnits, putUtf8 } from "../strings.ts";
import { isBytes } from "../values.ts";
import { type Refused, reject, rejectWith } from "./rejection.ts";

// Each direction checks its argument in full: under `inverse`, either may be given anything.

const NOT_BYTES = "is not a Uint8Array";
const NOT_STRING = "is not a string";
const LONE_SURROGATE = /\p{Surrogate}/u;

export function fromUtf8(bytes: unknown): string | Refused {
  if (!isBytes(bytes)) return reject(NOT_BYTES);
  return decodeUtf8(bytes, 0, bytes.length) ?? reject("is not valid UTF-8");
}

export function toUtf8(text: unknown): Uint8Array | Refused {
  if (typeof text !== "string") return reject(NOT_STRING);
  const out = new Uint8Array(text.length * 3);
  const end = putUtf8(out, 0, text);
  return end < 0 ? reject("has a lone surrogate") : out.slice(0, end);
}

export function fromLatin1(bytes: unknown): string | Refused {
  return isBytes(bytes) ? fromUnits(bytes, 0, bytes.length) : reject(NOT_BYTES);
}

function toUnits(text: unknown, highest: number, name: string): Uint8Array | Refused {
  if (typeof text !== "string") return reject(NOT_STRING);
  const out = new Uint8Array(text.length);
  return putUnits(out, 0, text, highest) < 0 ? reject(`is not ${name}`) : out;
}

export function toLatin1(text: unknown): Uint8Array | Refused {
  return toUnits(text, 0xff, "Latin-1");
}

export function fromAscii(bytes: unknown): string | Refused {
  return isBytes(bytes) && bytes.some((byte) => byte > 0x7f) ? reject("is not ASCII") : fromLatin1(bytes);
}

export function toAscii(text: unknown): Uint8Array | Refused {
  return toUnits(text, 0x7f, "ASCII");
}

export function fromUtf16(bytes: unknown, littleEndian: boolean): string | Refused {
  if (!isBytes(bytes)) return reject(NOT_BYTES);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const units = Uint16Array.from({ length: bytes.length >> 1 }, (_, index) =>
    view.getUint16(2 * index, littleEndian),
  );
  const text = fromUnits(units, 0, units.length);
  return bytes.length % 2 === 1 || LONE_SURROGATE.test(text) ? reject("is not valid UTF-16") : text;
}

export function toUtf16(text: unknown, littleEndian: boolean): Uint8Array | Refused {
  if (typeof text !== "string") return reject(NOT_STRING);
  if (LONE_SURROGATE.test(text)) return reject("has a lone surrogate");
  const view = new DataView(new ArrayBuffer(2 * text.length));
  for (let index = 0; index < text.length; index++)
    view.setUint16(2 * index, text.charCodeAt(index), littleEndian);
  return new Uint8Array(view.buffer);
}

export function fromBase64(text: unknown): Uint8Array | Refused {
  if (typeof text !== "string") return reject(NOT_STRING);
  const digits = text.length % 4 === 0 ? text.replace(/==?$/, "") : text;
  return digits.length % 4 === 1 || /[^a-zA-Z0-9+/]/.test(digits)
    ? reject("is not base64")
    : toLatin1(atob(digits));
}

export function toBase64(bytes: unknown): string | Refused {
  return isBytes(bytes) ? btoa(fromUnits(bytes, 0, bytes.length)) : reject(NOT_BYTES);
}

export function fromNulPadded(bytes: unknown): Uint8Array | Refused {
  if (!isBytes(bytes)) return reject(NOT_BYTES);
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

/** Without a size, which is then solved from the result, nothing is added. */
export function toNulPadded(bytes: unknown, size: number): Uint8Array | Refused {
  if (!isBytes(bytes)) return reject(NOT_BYTES);
  if (bytes.includes(0)) return rejectWith("the text has a NUL, at which reading would stop");
  if (bytes.length > size)
    return rejectWith(`a text of ${bytes.length} bytes does not fit a slot of ${size}`);
  const padded = new Uint8Array(Number.isInteger(size) ? size : bytes.length);
  padded.set(bytes);
  return padded;
}

export function fromCodePoint(point: unknown): string | Refused {
  const valid = isIntegerIn(point, 0, 0x10ffff) && !isSurrogate(point as number);
  return valid ? String.fromCodePoint(point as number) : reject("is not a Unicode character");
}

export function toCodePoint(char: unknown): number | Refused {
  const point = onlyPoint(char);
  return point < 0 || isSurrogate(point) ? reject("is not one character") : point;
}

export function fromCodeUnit(unit: unknown): string | Refused {
  return isIntegerIn(unit, 0, 0xffff) ? String.fromCharCode(unit as number) : reject("is not a UTF-16 unit");
}

export function toCodeUnit(char: unknown): number | Refused {
  return typeof char === "string" && char.length === 1
    ? char.charCodeAt(0)
    : reject("is not one UTF-16 unit");
}

export function toCharacters(text: unknown): string[] | Refused {
  return typeof text === "string" ? [...text] : reject(NOT_STRING);
}

export function fromCharacters(chars: unknown): string | Refused {
  if (!Array.isArray(chars) || Array.from(chars).some((char) => onlyPoint(char) < 0))
    return reject("is not a list of characters");
  const text = chars.join("");
  return [...text].length === chars.length ? text : reject("has surrogates that would join");
}
