// Each `write…` validates what it is given and may refuse it; each `put…` trusts it.
import { toNulPadded, toUtf8 } from "../bijections/encodings.ts";
import { toDecimalFloat, toDecimalInt } from "../bijections/numerals.ts";
import { FAIL } from "../read/reader.ts";
import { isSurrogate, onlyPoint, putLongUtf8, putPoint, putUnits, putUtf8 } from "../strings.ts";
import { mismatch, refuse, rejected } from "./refusal.ts";
import { grow, putAscii, reserve, type Write, type Writer } from "./writer.ts";

/** From about this length on, the platform's encoder is quicker than a loop. */
const LONG = 96;

export function writeUtf8(w: Writer, pos: number, text: unknown): number {
  if (typeof text !== "string") return mismatch(w, text, "a string");
  const { length } = text;
  if (length > LONG || pos + length > w.capacity) return writeAnyUtf8(w, pos, text);
  const { buffer } = w;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code > 0x7f) return writeAnyUtf8(w, pos, text);
    buffer[pos + index] = code;
  }
  return pos + length;
}

function writeAnyUtf8(w: Writer, pos: number, text: string): number {
  reserve(w, pos + 3 * text.length);
  const end = (text.length > LONG ? putLongUtf8 : putUtf8)(w.buffer, pos, text);
  return end < 0 ? refuse(w, text, "has a lone surrogate") : end;
}

function writeUnits(w: Writer, pos: number, text: unknown, highest: number, name: string): number {
  if (typeof text !== "string") return mismatch(w, text, "a string");
  reserve(w, pos + text.length);
  const end = putUnits(w.buffer, pos, text, highest);
  return end < 0 ? refuse(w, text, `is not ${name}`) : end;
}

export const writeAscii: Write = (w, pos, text) => writeUnits(w, pos, text, 0x7f, "ASCII");
export const writeLatin1: Write = (w, pos, text) => writeUnits(w, pos, text, 0xff, "Latin-1");

/** A string as UTF-8 in `size` bytes, padded with NULs. It gives -1 for any value that would not read back. */
export function putSlot(w: Writer, pos: number, text: unknown, size: number): number {
  if (typeof text !== "string" || text.length > size || text.includes("\0")) return -1;
  if (pos + 3 * size > w.capacity) grow(w, pos + 3 * size);
  const { buffer } = w;
  const end = putUtf8(buffer, pos, text);
  if (end < 0 || end > pos + size) return -1;
  for (let at = end; at < pos + size; at++) buffer[at] = 0;
  return pos + size;
}

export function writeSlot(w: Writer, pos: number, text: unknown, size: number): number {
  const end = putSlot(w, pos, text, size);
  if (end >= 0) return end;
  const bytes = toUtf8(text);
  if (bytes === FAIL) return rejected(w, text);
  toNulPadded(bytes, size);
  return rejected(w, bytes);
}

/** A whole number from 0 to 2^31, without making a string of it. */
function putDigits(w: Writer, pos: number, value: number): number {
  reserve(w, pos + 10);
  const { buffer } = w;
  let end = pos + 1;
  for (let left = value; left > 9; left = (left / 10) | 0) end++;
  for (let at = end, left = value; at > pos; left = (left / 10) | 0) buffer[--at] = 0x30 + (left % 10);
  return end;
}

function writeNumeral(w: Writer, pos: number, value: unknown, spell: (value: unknown) => unknown): number {
  if (typeof value === "number" && value > 0 && (value | 0) === value) return putDigits(w, pos, value | 0);
  const text = spell(value);
  return text === FAIL ? rejected(w, value) : putAscii(w, pos, text as string);
}

export const writeInt: Write = (w, pos, value) => writeNumeral(w, pos, value, toDecimalInt);
export const writeFloat: Write = (w, pos, value) => writeNumeral(w, pos, value, toDecimalFloat);

/** The characters that are written just as they are. */
export interface CharClass {
  readonly pattern: RegExp;
  /** How errors name it. */
  readonly label: string;
  /** 1 for each character that is written as one byte: of ASCII over text, and of Latin-1 over bytes. */
  readonly narrow: Uint8Array;
  /** What `pattern` has said of other UTF-16 units so far: 1 for yes, and 2 for no. */
  wide: Uint8Array | undefined;
}

export function charClass(pattern: RegExp, label = "", narrowEnd = 0x80): CharClass {
  const narrow = new Uint8Array(256);
  for (let code = 0; code < narrowEnd; code++) narrow[code] = +pattern.test(String.fromCharCode(code));
  return { pattern, label, narrow, wide: undefined };
}

export const byteClass = (pattern: RegExp, label?: string): CharClass => charClass(pattern, label, 0x100);

function hasWide(chars: CharClass, point: number): boolean {
  if (point > 0xffff) return chars.pattern.test(String.fromCodePoint(point));
  if (point < 0x80) return false;
  chars.wide ??= new Uint8Array(0x10000);
  chars.wide[point] ||= chars.pattern.test(String.fromCharCode(point)) && !isSurrogate(point) ? 1 : 2;
  return chars.wide[point] === 1;
}

function refuseChar(w: Writer, char: string, { pattern, label }: CharClass): -1 {
  const isHalf = isSurrogate(onlyPoint(char)) && pattern.test(char);
  return refuse(w, char, isHalf ? "is a lone surrogate" : `does not fit ${label}`);
}

export function writeChar(w: Writer, pos: number, char: unknown, chars: CharClass): number {
  if (typeof char !== "string") return mismatch(w, char, "a string");
  return onlyPoint(char) < 0 ? refuseChar(w, char, chars) : writeChars(w, pos, char, chars);
}

/** A string whose characters are of the class, or else are written one by one by `writeOther`. */
export function writeChars(
  w: Writer,
  pos: number,
  text: unknown,
  chars: CharClass,
  writeOther?: Write,
): number {
  if (typeof text !== "string") return mismatch(w, text, "a string");
  const { length } = text;
  if (pos + length > w.capacity) grow(w, pos + length);
  const { buffer } = w;
  const { narrow } = chars;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code > 0xff || narrow[code] === 0) return writeMixed(w, pos + index, text, index, chars, writeOther);
    buffer[pos + index] = code;
  }
  return pos + length;
}

function writeMixed(
  w: Writer,
  start: number,
  text: string,
  from: number,
  chars: CharClass,
  writeOther: Write | undefined,
): number {
  const { narrow } = chars;
  let pos = start;
  for (let index = from; index < text.length && pos >= 0; index++) {
    if (pos + 4 > w.capacity) grow(w, pos + 4);
    const point = text.codePointAt(index) as number;
    if (point > 0xffff) index++;
    if (point <= 0xff && narrow[point] === 1) w.buffer[pos++] = point;
    else if (hasWide(chars, point)) pos = putPoint(w.buffer, pos, point);
    else {
      const char = String.fromCodePoint(point);
      pos = writeOther ? writeOther(w, pos, char) : refuseChar(w, char, chars);
    }
  }
  return pos;
}

/** `write`, for a character that may also be written as its two UTF-16 units. */
export function orHalves(write: Write): Write {
  return (w, pos, value) => {
    const char = value as string;
    const { length } = w.checks;
    const whole = write(w, pos, char);
    if (whole >= 0 || char.length === 1) return whole;
    w.checks.length = length;
    w.job.refusal = undefined;
    const half = write(w, pos, char[0]);
    return half < 0 ? half : write(w, half, char[1]);
  };
}
