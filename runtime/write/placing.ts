// Where targets go, for `format` and `update` alike.

/** The offsets that a local can express are `base + k * step`. */
export type Grid = readonly [step: number, base: number];

export interface Placed {
  readonly offset: number;
  /** Absent where the grammar gives the offset. */
  readonly grid: Grid | undefined;
  /** Targets with the same tie have their offsets from one local, and so move together. */
  readonly tie?: string | undefined;
  readonly output: { readonly length: number };
}

/** The least offset from `offset` on that `grid` has. */
export function onGrid(offset: number, grid: Grid): number {
  const step = Math.max(Math.abs(grid[0]), 1);
  return grid[1] + Math.max(0, Math.ceil((offset - grid[1]) / step)) * step;
}

/** The offsets of `targets` behind `used` bytes of other data and behind those that cannot move, and the size of it all. */
export function layOut(targets: readonly Placed[], used: number): { offsets: number[]; size: number } {
  const latest = new Map<string, number>();
  const extents = targets.map(({ output }) => output.length);
  let size = used;
  const leaders = targets.map(({ offset, grid, tie, output }, index) => {
    if (grid && tie) latest.set(tie, index);
    const leader = grid ? index : tie ? latest.get(tie) : undefined;
    const end = offset + output.length;
    if (leader === undefined) size = Math.max(size, end);
    else extents[leader] = Math.max(extents[leader] as number, end - (targets[leader] as Placed).offset);
    return leader;
  });
  const offsets: number[] = [];
  for (let index = 0; index < targets.length; index++) {
    const { offset, grid } = targets[index] as Placed;
    const leader = leaders[index];
    if (grid) {
      offsets.push(onGrid(size, grid));
      size = (offsets[index] as number) + (extents[index] as number);
    } else if (leader === undefined) offsets.push(offset);
    else offsets.push(offset + (offsets[leader] as number) - (targets[leader] as Placed).offset);
  }
  return { offsets, size };
}

/** The first offset of `grid` at which `whole` has `part`, looking from `from` on and then before it; or -1. */
export function findOnGrid(whole: Uint8Array, part: Uint8Array, grid: Grid, from: number): number {
  const step = Math.max(Math.abs(grid[0]), 1);
  for (const start of [from, 0]) {
    for (let offset = onGrid(start, grid); offset + part.length <= whole.length; offset += step) {
      let count = 0;
      while (count < part.length && whole[offset + count] === part[count]) count++;
      if (count === part.length) return offset;
    }
  }
  return -1;
}
