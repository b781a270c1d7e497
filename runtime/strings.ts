/** Up to this many bytes, a loop is quicker than a call into the platform's decoder. */
const SHORT = 32;

const unitsOfLength: number[][] = [];
const lenientUtf8 = /* @__PURE__ */ new TextDecoder("utf-8", { ignoreBOM: true });
const strictUtf8 = /* @__PURE__ */ new TextDecoder("utf-8", { ignoreBOM: true, fatal: true });

const fromCodes = String.fromCharCode as (...codes: (number | undefined)[]) => string;

/** One call with a constant number of arguments is several times quicker than `apply`, or than joining. */
function fewUnits(b: Uint8Array, at: number, length: number): string {
  switch (length) {
    case 0:
      return "";
    case 1:
      return fromCodes(b[at]);
    case 2:
      return fromCodes(b[at], b[at + 1]);
    case 3:
      return fromCodes(b[at], b[at + 1], b[at + 2]);
    case 4:
      return fromCodes(b[at], b[at + 1], b[at + 2], b[at + 3]);
    case 5:
      return fromCodes(b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4]);
    case 6:
      return fromCodes(b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4], b[at + 5]);
    case 7:
      return fromCodes(b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4], b[at + 5], b[at + 6]);
    case 8:
      return fromCodes(b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4], b[at + 5], b[at + 6], b[at + 7]);
    default: {
      unitsOfLength[length] ??= Array.from({ length }, () => 0);
      const units = unitsOfLength[length];
      for (let index = 0; index < length; index++) units[index] = b[at + index] as number;
      return fromCodes.apply(null, units);
    }
  }
}

/** Decodes UTF-8 that is known to be valid. */
export function decodeWritten(bytes: Uint8Array): string {
  return lenientUtf8.decode(bytes);
}

export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string | undefined {
  if (end - start <= SHORT) {
    let bits = 0;
    for (let pos = start; pos < end; pos++) bits |= bytes[pos] as number;
    if (bits < 0x80) return fewUnits(bytes, start, end - start);
  }
  try {
    return strictUtf8.decode(bytes.subarray(start, end));
  } catch {
    return undefined;
  }
}

const LONGEST_KEY = 16;
const KEY_SLOTS = 1024;
/** Each slot has a text, and its bytes. */
let keys: { readonly texts: string[]; readonly bytes: Uint8Array } | undefined;

/**
 * The same for a key. A short one that was met before is the same string again, which is not made
 * twice, and which an object finds without hashing it.
 */
export function decodeKey(bytes: Uint8Array, start: number, end: number): string | undefined {
  const length = end - start;
  if (length > LONGEST_KEY || length === 0) return decodeUtf8(bytes, start, end);
  keys ??= { texts: new Array<string>(KEY_SLOTS).fill(""), bytes: new Uint8Array(KEY_SLOTS * LONGEST_KEY) };
  const hash =
    (bytes[start] as number) * 541 +
    (bytes[start + (length >> 1)] as number) * 67 +
    (bytes[end - 1] as number) * 11 +
    length;
  const slot = hash & (KEY_SLOTS - 1);
  const known = keys.bytes;
  const base = slot * LONGEST_KEY;
  const text = keys.texts[slot] as string;
  let same = 0;
  while (same < length && known[base + same] === bytes[start + same]) same++;
  if (same === length && text.length === length) return text;
  const fresh = decodeUtf8(bytes, start, end);
  if (fresh?.length !== length) return fresh;
  keys.texts[slot] = fresh;
  for (; same < length; same++) known[base + same] = bytes[start + same] as number;
  return fresh;
}

/** One character for each of `units`. */
export function fromUnits(units: Uint8Array | Uint16Array, start: number, end: number): string {
  let text = "";
  if (end - start < 12)
    for (let pos = start; pos < end; pos++) text += String.fromCharCode(units[pos] as number);
  else {
    for (let pos = start; pos < end; pos += 4096) {
      text += String.fromCharCode.apply(
        null,
        units.subarray(pos, Math.min(end, pos + 4096)) as unknown as number[],
      );
    }
  }
  return text;
}

/** Writes a code point as UTF-8, where there is room for it, and gives the end. */
export function putPoint(out: Uint8Array, start: number, point: number): number {
  let pos = start;
  if (point < 0x80) out[pos++] = point;
  else {
    const tail = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    out[pos++] = (0xff80 >> tail) | (point >> (6 * tail));
    for (let shift = 6 * (tail - 1); shift >= 0; shift -= 6) out[pos++] = 0x80 | ((point >> shift) & 0x3f);
  }
  return pos;
}

export function isSurrogate(point: number): boolean {
  return point >= 0xd800 && point <= 0xdfff;
}

/** The code point of a string that holds exactly one, else -1. */
export function onlyPoint(value: unknown): number {
  const point = typeof value === "string" ? (value.codePointAt(0) ?? -1) : -1;
  return point >= 0 && (value as string).length === (point > 0xffff ? 2 : 1) ? point : -1;
}

/** Writes UTF-8, where there is room for three bytes a unit. It gives the end, or -1 at a lone surrogate. */
export function putUtf8(out: Uint8Array, start: number, text: string): number {
  let pos = start;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit < 0x80) out[pos++] = unit;
    else {
      const point = text.codePointAt(index) as number;
      if (isSurrogate(point)) return -1;
      if (point > 0xffff) index++;
      pos = putPoint(out, pos, point);
    }
  }
  return pos;
}

const encoder = /* @__PURE__ */ new TextEncoder();

/** As `putUtf8`. From a few dozen units on, the platform's encoder is quicker than a loop. */
export function putLongUtf8(out: Uint8Array, start: number, text: string): number {
  if (text.length <= SHORT) return putUtf8(out, start, text);
  const { written } = encoder.encodeInto(text, out.subarray(start));
  return written > text.length && /\p{Surrogate}/u.test(text) ? -1 : start + written;
}

/** Where the bytes before the first NUL end. */
export function beforeNul(bytes: Uint8Array, start: number, end: number): number {
  let pos = start;
  while (pos < end && bytes[pos] !== 0) pos++;
  return pos;
}

/** Writes one byte for each character, where there is room. It gives the end, or -1 above `highest`. */
export function putUnits(out: Uint8Array, pos: number, text: string, highest: number): number {
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit > highest) return -1;
    out[pos + index] = unit;
  }
  return pos + text.length;
}

/** The length of UTF-8 in code points, or with `astral` 2, in UTF-16 units. */
export function utf8Length(bytes: Uint8Array, start: number, end: number, astral: 1 | 2 = 1): number {
  let length = 0;
  for (let pos = start; pos < end; pos++) {
    const byte = bytes[pos] as number;
    if ((byte & 0xc0) !== 0x80) length += byte >= 0xf0 ? astral : 1;
  }
  return length;
}

export function decodeAscii(bytes: Uint8Array, start: number, end: number): string | undefined {
  const text = decodeUtf8(bytes, start, end);
  return text?.length === end - start ? text : undefined;
}

/** The character at `index`, with both halves of a surrogate pair. */
export function charAt(text: string, index: number): string {
  return (text.codePointAt(index) as number) > 0xffff ? text.slice(index, index + 2) : text.charAt(index);
}
