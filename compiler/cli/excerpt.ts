import { endOf } from "../../runtime/decode.ts";
import { blankFor } from "../diagnostics/terminal.ts";

/** How much of a long line is shown on each side of the place. */
const reach = 60;
const rowLength = 16;
const lineEnd = /[\r\n]/;

export function lineAt(text: string, offset: number): number {
  return endOf(text.slice(0, offset)).line;
}

/** The line that holds `offset`, with a caret below it. */
export function textExcerpt(text: string, offset: number, lineNumber = lineAt(text, offset)): string {
  const [before = "", after = ""] = [
    text
      .slice(Math.max(0, offset - 4 * reach), offset)
      .split(lineEnd)
      .at(-1),
    text.slice(offset, offset + 4 * reach).split(lineEnd)[0],
  ];
  const left = [...before].slice(-reach);
  const right = [...after].slice(0, reach);
  if (left.join("") !== before) left.unshift("…");
  if (right.join("") !== after) right.push("…");
  const line = String(lineNumber);
  const source = `  ${line} | ${left.join("")}${right.join("")}`;
  return `${source}\n  ${" ".repeat(line.length)} | ${left.map(blankFor).join("")}^`;
}

/** The rows of a hex dump around `offset`, with a caret below its byte. `bytes` start at `base` in the input. */
export function bytesExcerpt(bytes: Uint8Array, offset: number, base = 0): string {
  const column = offset % rowLength;
  const marked = offset - column;
  const lines: string[] = [];
  for (const start of [marked - rowLength, marked, marked + rowLength]) {
    if (start !== marked && (start < 0 || start >= bytes.length)) continue;
    const row = [...bytes.subarray(start, start + rowLength)];
    const digits = row.map((byte) => hex(byte, 2)).join(" ");
    const letters = row.map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : "."));
    lines.push(`  ${hex(base + start, 8)} | ${digits.padEnd(rowLength * 3)}| ${letters.join("")}`.trimEnd());
    if (start !== marked) continue;
    const note = offset >= bytes.length ? " the input ends here" : "";
    lines.push(`  ${" ".repeat(8)} | ${" ".repeat(column * 3)}^^${note}`);
  }
  return lines.join("\n");
}

function hex(number: number, width: number): string {
  return number.toString(16).padStart(width, "0");
}
