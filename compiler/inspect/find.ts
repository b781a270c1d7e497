import { listOf, type Row, type Rows } from "./row.ts";
import { UNPLACED } from "./rows.ts";
import type { Place } from "./spaces.ts";

/** Up to so many rows are all tried, as `at` may have put them anywhere. */
const FEW = 2000;

/** A list makes its rows anew each time, and a page asks for every position in sight. */
const places = new WeakMap<Rows, Place[]>();

function indexAt(rows: Rows, position: number): number {
  const holds = (row: Place | undefined): boolean =>
    !!row && !(row.flags & UNPLACED) && row.start <= position && position < row.end;
  let [low, high] = [0, rows.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if ((rows.at(middle) as Row).start <= position) low = middle;
    else high = middle - 1;
  }
  if (holds(rows.at(low))) return low;
  if (rows.length > FEW) return -1;
  if (!places.has(rows))
    places.set(
      rows,
      listOf(rows).map(({ start, end, flags }) => ({ start, end, flags })),
    );
  return (places.get(rows) as Place[]).findLastIndex(holds);
}

/** The indices that lead from `root` to the innermost row at `position`. */
export function rowsAt(root: Row, position: number): number[] {
  const way: number[] = [];
  for (
    let row = root, index = indexAt(row.inside, position);
    index >= 0;
    index = indexAt(row.inside, position)
  ) {
    way.push(index);
    row = row.child(index);
  }
  return way;
}
