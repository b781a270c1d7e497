import { placesOf, type TableKey, toRow } from "../bijections/headers.ts";
import { table } from "../carriers.ts";
import { FAIL } from "../read/reader.ts";
import { inTable, rejected } from "./refusal.ts";
import type { Write, Writer } from "./writer.ts";

/** The cells for the keys and values in `items`, if those are in the order of `keys` and all have their columns. */
function cellsOf(
  items: readonly unknown[],
  end: number,
  header: readonly string[],
  keys: readonly TableKey[],
): unknown[] | undefined {
  const { columns } = placesOf(header, keys);
  const cells = new Array<unknown>(header.length);
  for (let column = 0; column < cells.length; column++) cells[column] = "";
  let pos = 0;
  for (let index = 0; index < keys.length; index++) {
    const { name, presence } = keys[index] as TableKey;
    const column = columns[index] as number;
    if (pos < end && items[pos] === name) {
      const cell = items[pos + 1];
      if (column < 0 || cell === undefined || (cell === "" && presence === "optional")) return undefined;
      cells[column] = cell;
      pos += 2;
    } else if (presence === "required") return undefined;
  }
  return pos === end ? cells : undefined;
}

/**
 * Writes `value` by the codec of a table, and gives the row for that. As a rule, the table itself is never made.
 * `w` writes text or bytes, so its `items` are free.
 */
export function writeCells(
  w: Writer,
  write: Write,
  value: unknown,
  header: unknown,
  keys: readonly TableKey[],
): unknown {
  const end = write(w, 0, value);
  if (end < 0) return FAIL;
  const cells =
    cellsOf(w.items, end, header as string[], keys) ??
    toRow(table.close(w, 0, end), header as string[], keys);
  if (cells === FAIL) {
    rejected(w, value);
    inTable(w);
  }
  return cells;
}
