import { rowsAt } from "../../inspect/find.ts";
import type { Row } from "../../inspect/inspect.ts";
import type { RowPath } from "../../inspect/page/folds.ts";
import { type Extent, KIND_MASK, Kind, UNPLACED } from "../../inspect/rows.ts";

const MOST_ROWS = 4000;

/** Smallest first, and children before their parents. Undefined for a large tree. */
function placedRows(root: Row): (Extent & { path: RowPath })[] | undefined {
  const all = [{ row: root, path: [] as RowPath }];
  for (const { row, path } of all) {
    if (all.length + row.count > MOST_ROWS) return undefined;
    for (let index = 0; index < row.count; index++)
      all.push({ row: row.child(index), path: [...path, index] });
  }
  return all
    .slice(1)
    .filter(
      ({ row }) => !(row.flags & UNPLACED) && (row.flags & KIND_MASK) !== Kind.failure && row.start < row.end,
    )
    .map(({ row: { start, end }, path }) => ({ start, end, path }))
    .reverse()
    .sort((a, b) => a.end - a.start - (b.end - b.start));
}

/** Finds the innermost row of a byte or character. What `at` reads may lie outside its parents, so few rows are all tried. */
export function ownerFinder(root: Row, step: number): (at: number) => RowPath {
  let placed: ReturnType<typeof placedRows> | null = null;
  return (at) => {
    if (placed === null) placed = placedRows(root);
    if (!placed) return rowsAt(root, at * step);
    return placed.find(({ start, end }) => start < (at + 1) * step && at * step < end)?.path ?? [];
  };
}
