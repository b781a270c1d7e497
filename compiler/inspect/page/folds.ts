// Which rows of a tree are open, and so which line each row has. Only open rows take any memory.
import { lastUpTo } from "../rows.ts";

/** The indices of the children that lead from the root to a row. */
export type RowPath = readonly number[];

/** An open row. */
export interface Fold {
  readonly count: number;
  /** The lines below the row. */
  readonly size: number;
  /** Its open children, rising, each with its fold and with its line among the lines below the row. */
  readonly indices: readonly number[];
  readonly inner: readonly Fold[];
  readonly lines: readonly number[];
}

/** Opening all of a long list makes a million of these, nearly all alike. */
const flat = new Map<number, Fold>();

export function foldOf(count: number, indices: readonly number[] = [], inner: readonly Fold[] = []): Fold {
  const known = indices.length === 0 && flat.get(count);
  if (known) return known;
  let hidden = 0;
  const lines = inner.map(({ size }, at) => {
    hidden += size;
    return (indices[at] as number) + hidden - size;
  });
  const fold = { count, size: count + hidden, indices, inner, lines };
  if (indices.length === 0) flat.set(count, fold);
  return fold;
}

/** How many of the rising `numbers` are below `limit`. */
function countBelow(numbers: readonly number[], limit: number): number {
  return numbers.length === 0 || (numbers[0] as number) >= limit ? 0 : lastUpTo(numbers, limit - 1) + 1;
}

export function innerFold(fold: Fold | undefined, index: number): Fold | undefined {
  const at = fold ? countBelow(fold.indices, index) : 0;
  return fold?.indices[at] === index ? fold.inner[at] : undefined;
}

/** With one child opened as `inner`, or closed. */
export function withInner(fold: Fold, index: number, inner: Fold | undefined): Fold {
  if (innerFold(fold, index) === inner) return fold;
  const at = countBelow(fold.indices, index);
  const gone = fold.indices[at] === index ? 1 : 0;
  return foldOf(
    fold.count,
    fold.indices.toSpliced(at, gone, ...(inner ? [index] : [])),
    fold.inner.toSpliced(at, gone, ...(inner ? [inner] : [])),
  );
}

/** The lines that the first `count` open children have below them. */
function linesInside({ indices, inner, lines }: Fold, count: number): number {
  const last = count - 1;
  return count === 0 ? 0 : (lines[last] as number) - (indices[last] as number) + (inner[last] as Fold).size;
}

/** All rows above the path's last must be open. The root has line 0. */
export function lineOf(root: Fold | undefined, path: RowPath): number {
  let [line, fold] = [0, root];
  for (const index of path) {
    if (fold) line += 1 + index + linesInside(fold, countBelow(fold.indices, index));
    fold = innerFold(fold, index);
  }
  return line;
}

export function pathOf(root: Fold | undefined, line: number): RowPath {
  const path: number[] = [];
  for (let [fold, rest] = [root, line - 1]; fold && rest >= 0; ) {
    const open = countBelow(fold.lines, rest);
    const inner = fold.inner[open - 1];
    const below = rest - (fold.lines[open - 1] ?? 0) - 1;
    if (!inner || below >= inner.size) return [...path, rest - linesInside(fold, open)];
    path.push(fold.indices[open - 1] as number);
    [fold, rest] = [inner, below];
  }
  return path;
}

export function startsWith(path: RowPath, start: RowPath): boolean {
  return start.length <= path.length && start.every((index, depth) => path[depth] === index);
}
