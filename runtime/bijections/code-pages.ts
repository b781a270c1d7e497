// Legacy encodings. JavaScript can only decode them, so writing turns the platform's decoder round.
import { show } from "../errors.ts";
import { isBytes } from "../values.ts";
import { type Refused, reject, rejectWith } from "./rejection.ts";

type Code = readonly number[];

const range = (from: number, to: number): number[] =>
  Array.from({ length: to - from + 1 }, (_, index) => from + index);

/** The characters of the bytes from 128 on, for the encodings that a platform may lack. */
function upperHalf(encoding: string): string | undefined {
  if (encoding === "cp437")
    return "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0";
  if (encoding === "x-user-defined") return String.fromCharCode(...range(0xf780, 0xf7ff));
  if (encoding !== "iso-8859-16") return undefined;
  const letters =
    "\xa0ĄąŁ€„Š§š©Ș«Ź\xadźŻ°±ČłŽ”¶·žčș»ŒœŸżÀÁÂĂÄĆÆÇÈÉÊËÌÍÎÏĐŃÒÓÔŐÖŚŰÙÚÛÜĘȚßàáâăäćæçèéêëìíîïđńòóôőöśűùúûüęțÿ";
  return String.fromCharCode(...range(0x80, 0x9f)) + letters;
}

/** The standard name for a label, unless no such encoding is known. */
export function encodingNamed(label: string): string | undefined {
  const name = label.trim().toLowerCase();
  try {
    return upperHalf(name) ? name : new TextDecoder(name).encoding;
  } catch {
    return undefined;
  }
}

type Decode = (bytes: Uint8Array) => string | undefined;

function makeDecoder(encoding: string): Decode {
  const upper = upperHalf(encoding);
  if (upper) {
    const chars = String.fromCharCode(...range(0, 0x7f)) + upper;
    return (bytes) => Array.from(bytes, (byte) => chars[byte]).join("");
  }
  const open = () => new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  let decoder = open();
  // Node has IBM's order of three control characters in some encodings, where the standard has ASCII.
  const controls = Uint8Array.of(0x1a, 0x1c, 0x7f);
  const isSwapped = !encoding.startsWith("utf") && open().decode(controls).charCodeAt(0) === 0x1c;
  const ascii: Record<string, string> = { "\x1c": "\x1a", "\x7f": "\x1c", "\x1a": "\x7f" };
  return (bytes) => {
    try {
      // Outside streaming, some versions of Node read windows-1252 as Latin-1.
      const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
      return isSwapped ? text.replace(/\p{Cc}/gu, (char) => ascii[char] ?? char) : text;
    } catch {
      decoder = open();
      return undefined;
    }
  };
}

/** The codes beyond ASCII that an encoding may have, the usual one of a character first. */
function* codesOf(encoding: string): Generator<Code> {
  const high = range(0x80, 0xff);
  for (const byte of high) yield [byte];
  if (!/^(gb|big5|euc|shift)/.test(encoding)) return;
  const isRare = (lead: number): boolean =>
    encoding === "shift_jis" ? lead >= 0xed && lead <= 0xef : encoding === "big5" && lead < 0xa1;
  for (const lead of high.toSorted((a, b) => Number(isRare(a)) - Number(isRare(b))))
    for (const trail of range(0x40, 0xfe)) yield [lead, trail];
  if (encoding === "euc-jp")
    for (const row of range(0xa1, 0xfe)) for (const cell of range(0xa1, 0xfe)) yield [0x8f, row, cell];
  if (encoding === "gb18030") for (const index of range(0, 39_419)) yield fourBytes(index);
}

const fourBytes = (index: number): Code => [
  0x81 + Math.floor(index / 12_600),
  0x30 + (Math.floor(index / 1260) % 10),
  0x81 + (Math.floor(index / 10) % 126),
  0x30 + (index % 10),
];

const decoders = /* @__PURE__ */ new Map<string, Decode>();
const tables = /* @__PURE__ */ new Map<string, Map<string, Code>>();

function decoderFor(encoding: string): Decode {
  const decode = decoders.get(encoding) ?? makeDecoder(encoding);
  decoders.set(encoding, decode);
  return decode;
}

function tableFor(encoding: string): Map<string, Code> {
  let table = tables.get(encoding);
  if (table) return table;
  table = new Map(range(0, 0x7f).map((byte) => [String.fromCharCode(byte), [byte]]));
  const decoder = upperHalf(encoding) ? undefined : new TextDecoder(encoding);
  for (const code of codesOf(encoding)) {
    const bytes = Uint8Array.from(code);
    // A decoder that throws would take seconds over all the codes that are none.
    const char = decoder
      ? decoder.decode(bytes, { stream: true }) + decoder.decode()
      : decoderFor(encoding)(bytes);
    if (char && !char.includes("\ufffd") && !table.has(char)) table.set(char, code);
  }
  tables.set(encoding, table);
  return table;
}

/** The bytes of `text` in a legacy encoding, or the offset of a character that it lacks. */
export function encodeLegacy(text: string, encoding: string): Uint8Array<ArrayBuffer> | number {
  const shifts = encoding === "iso-2022-jp";
  const table = tableFor(shifts ? "euc-jp" : encoding);
  const bytes: number[] = [];
  let [offset, isShifted] = [0, false];
  for (const char of text) {
    const point = char.codePointAt(0) as number;
    const code =
      encoding === "gb18030" && point > 0xffff ? fourBytes(189_000 + point - 0x10000) : table.get(char);
    if (!code || (shifts && point > 0x7f && (code[0] as number) < 0xa1)) return offset;
    if (shifts && isShifted !== point > 0x7f) {
      isShifted = !isShifted;
      bytes.push(0x1b, isShifted ? 0x24 : 0x28, 0x42);
    }
    for (const byte of code) bytes.push(shifts ? byte & 0x7f : byte);
    offset += char.length;
  }
  if (isShifted) bytes.push(0x1b, 0x28, 0x42);
  return Uint8Array.from(bytes);
}

export function fromEncoding(bytes: unknown, encoding: string): string | Refused {
  if (!isBytes(bytes)) return reject("is not a Uint8Array");
  return decoderFor(encoding)(bytes) ?? reject(`is not valid ${encoding}`);
}

export function toEncoding(text: unknown, encoding: string): Uint8Array | Refused {
  if (typeof text !== "string") return reject("is not a string");
  const bytes = encodeLegacy(text, encoding);
  if (typeof bytes === "number")
    return rejectWith(`${encoding} has no ${show(String.fromCodePoint(text.codePointAt(bytes) as number))}`);
  return decoderFor(encoding)(bytes) === text ? bytes : reject(`would not read back from ${encoding}`);
}
