import { ParseError } from "./errors.ts";

export function toBytes(input: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  const isBuffer = /ArrayBuffer]/.test(Object.prototype.toString.call(input));
  return isBuffer ? new Uint8Array(input as ArrayBuffer) : undefined;
}

/** The encoding that a byte-order mark names. */
export function markedEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? "utf-32le" : "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";
  return a === 0xef && b === 0xbb && c === 0xbf ? "utf-8" : undefined;
}

/** Line and column, from 1, of the end of `text`. */
export function endOf(text: string): { line: number; column: number } {
  let line = 1;
  let start = 0;
  for (const lineEnd = /\r\n?|\n/g; lineEnd.test(text); line++) start = lineEnd.lastIndex;
  return { line, column: text.length - start + 1 };
}

export function locateInText(text: string, offset: number): { place: string; line: number; column: number } {
  const position = endOf(text.slice(text[0] === "\ufeff" ? 1 : 0, offset));
  return { place: `line ${position.line}, column ${position.column}`, ...position };
}

/** The text before the first bytes that are not valid in `encoding`. */
export function validStart(bytes: Uint8Array, encoding: string, ignoreBOM: boolean): string {
  let text = "";
  // A decoder that has thrown has lost its state, so each round starts again with a longer valid part.
  for (let valid = 0, step = 2 ** 30; step >= 1; step /= 2) {
    try {
      if (valid + step > bytes.length) continue;
      text = new TextDecoder(encoding, { fatal: true, ignoreBOM }).decode(bytes.subarray(0, valid + step), {
        stream: true,
      });
      valid += step;
    } catch {
      // The fault lies within this step.
    }
  }
  return text;
}

/**
 * Decodes by the byte-order mark, which is dropped, else by `encoding`, else as strict UTF-8.
 * An encoding that the platform does not know is its own `RangeError`.
 */
export function decodeText(bytes: Uint8Array, encoding?: string, keepMark?: boolean): string {
  const label = markedEncoding(bytes) ?? encoding ?? "UTF-8";
  const decode = (fatal: boolean): string => {
    const decoder = new TextDecoder(label, { fatal, ignoreBOM: !!keepMark });
    // Outside streaming, some versions of Node read windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: !!encoding }) + decoder.decode();
  };
  try {
    return decode(true);
  } catch {
    const text = decode(false);
    const first = text.indexOf("\ufffd");
    // The text itself may have the character that stands for invalid bytes.
    const offset = first === text.lastIndexOf("\ufffd") ? first : validStart(bytes, label, !!keepMark).length;
    const { place, ...position } = locateInText(text, offset);
    throw new ParseError(
      `${place}: the input is not valid ${label.toUpperCase()}; name its encoding in the encoding option, such as "windows-1252"`,
      { offset, ...position },
    );
  }
}
