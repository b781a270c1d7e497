import type { Inspection } from "./inspect.ts";
import { NUMBERS, viewOf } from "./page-data.ts";
import { kindOf, type Row } from "./row.ts";
import { BYTE, Kind, SORT_SHIFT } from "./rows.ts";
import { nameText, sortOf, valueText } from "./values.ts";

const encoder = new TextEncoder();

/** The rows as `PageData` describes them. */
export function encodeRows({ root, content }: Inspection): { bytes: Uint8Array; count: number } {
  const view = viewOf(content);
  let buffer = new Uint8Array(1 << 16);
  let [length, count, lastStart] = [0, 0, 0];
  const number = (value: number): void => {
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) buffer[length++] = (rest % 128) + 128;
    buffer[length++] = rest;
  };
  const text = (value: string): void => {
    let ascii = 0;
    while (ascii < value.length && value.charCodeAt(ascii) < 128) ascii++;
    const bytes = ascii < value.length ? encoder.encode(value) : undefined;
    const size = bytes?.length ?? ascii;
    number(size);
    for (let at = 0; at < size; at++) buffer[length++] = bytes?.[at] ?? value.charCodeAt(at);
  };
  const write = (row: Row, nextIndex: number): void => {
    const rows = row.inside;
    const name = typeof row.name === "number" ? "" : nameText(row);
    const reader = view ? readerOf(row, view) : -1;
    const value = reader < 0 ? valueText(row, rows.length > 0) : "";
    const needed = length + 64 + 3 * (name.length + value.length);
    if (needed > buffer.length) {
      const larger = new Uint8Array(2 * needed);
      larger.set(buffer);
      buffer = larger;
    }
    count++;
    number(row.flags | (sortOf(row, rows.length > 0) << SORT_SHIFT));
    number(rows.length);
    number(typeof row.name !== "number" ? 0 : row.name === nextIndex ? 1 : row.name + 2);
    if (typeof row.name !== "number") text(name);
    number(row.start >= lastStart ? 2 * (row.start - lastStart) : 2 * (lastStart - row.start) - 1);
    number(row.end - row.start);
    number(reader + 1);
    if (reader < 0) text(value);
    lastStart = row.start;
    let index = 0;
    for (let at = 0; at < rows.length; at++) {
      const child = row.child(at);
      write(child, index);
      if (typeof child.name === "number") index = child.name + 1;
    }
  };
  write(root, 0);
  return { bytes: buffer.subarray(0, length), count };
}

function readerOf(row: Row, view: DataView): number {
  const { value, start, end } = row;
  // `String` spells neither a checksum nor -0 as the tree does.
  if (typeof value !== "number" || kindOf(row) === Kind.checksum || Object.is(value, -0) || start % BYTE)
    return -1;
  return NUMBERS.findIndex(
    ([size, read]) => size * BYTE === end - start && read(view, start / BYTE) === value,
  );
}
