import { listOf, type Row, type Rows } from "./row.ts";
import { UNPLACED } from "./rows.ts";

/** Up to so many rows are all tried, as `at` may have put them anywhere. */
const FEW = 2000;

function indexAt(rows: Rows, position: number): number {
  const holds = (row: Row | undefined): boolean =>
    !!row && !(row.flags & UNPLACED) && row.start <= position && position < row.end;
  let [low, high] = [0, rows.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if ((rows.at(middle) as Row).start <= position) low = middle;
    else high = middle - 1;
  }
  if (holds(rows.at(low))) return low;
  return rows.length > FEW ? -1 : listOf(rows).findLastIndex(holds);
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

/** The ways to the rows that pass `test`, parents first. It starts behind the row that `after` leads to. */
export function* findRows(
  root: Row,
  test: (row: Row) => boolean,
  after: readonly number[] = [],
): Generator<number[]> {
  const way = [...after, -1];
  const open = [root];
  for (const index of after) open.push((open.at(-1) as Row).child(index));
  for (let parent = open.at(-1); parent; parent = open.at(-1)) {
    const index = (way.pop() as number) + 1;
    if (index >= parent.count) {
      open.pop();
      continue;
    }
    const row = parent.child(index);
    way.push(index);
    if (test(row)) yield [...way];
    open.push(row);
    way.push(-1);
  }
}
