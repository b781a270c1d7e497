import { protest } from "../write/refusal.ts";
import { putBytes, putZeros, type Write, type Writer } from "../write/writer.ts";

/** The offsets that a local can express are `base + k * step`. */
export type Grid = readonly [step: number, base: number];

interface Target {
  readonly offset: number;
  /** Absent where the grammar gives the offset. */
  readonly grid: Grid | undefined;
  /** Targets with the same tie have their offsets from one local, and so move together. */
  readonly tie: string | undefined;
  bytes: Uint8Array;
}

/** The targets of `at` in one window, which stand after its other data. */
export interface Heap {
  readonly targets: Target[];
  /** The offsets that the previous round found for them. */
  readonly planned: readonly number[];
}

type HeapWriter = Writer & { heap?: Heap | undefined };

export const heapOf = (w: HeapWriter): Heap => w.heap as Heap;

export function onGrid(offset: number, [step, base]: Grid): number {
  const size = Math.max(Math.abs(step), 1);
  return base + Math.max(0, Math.ceil((offset - base) / size)) * size;
}

/** The offset for the next target: a guess in the first round, and never 0, which often means "none". */
export function nextOffset(w: Writer, pos: number, grid: Grid): number {
  const { targets, planned } = heapOf(w);
  return planned[targets.length] ?? onGrid(Math.max(1, pos - w.start), grid);
}

/** Writes a target as if it stood at `offset`, and keeps it for the end of the window. */
export function writeTarget(
  w: Writer,
  pos: number,
  offset: number,
  grid: Grid | undefined,
  write: Write,
  tie?: string,
): number {
  const target: Target = { offset, grid, tie, bytes: new Uint8Array() };
  heapOf(w).targets.push(target);
  const { start } = w;
  w.start = pos - offset;
  const end = write(w, pos, undefined);
  w.start = start;
  if (end >= 0) target.bytes = w.buffer.slice(pos, end);
  return end < 0 ? -1 : pos;
}

/** The offsets of `targets` behind `used` bytes of other data, and the size of it all. */
function layOut(targets: readonly Target[], used: number): { offsets: number[]; size: number } {
  const latest = new Map<string | undefined, Target>();
  const leaders = targets.map((target) => {
    if (target.grid && target.tie) latest.set(target.tie, target);
    return target.grid ? target : latest.get(target.tie);
  });
  const extents = new Map<Target | undefined, number>([[undefined, used]]);
  for (const [index, { offset, bytes }] of targets.entries()) {
    const leader = leaders[index];
    extents.set(leader, Math.max(extents.get(leader) ?? 0, offset - (leader?.offset ?? 0) + bytes.length));
  }
  let size = extents.get(undefined) as number;
  const shifts = new Map<Target | undefined, number>();
  const offsets = targets.map((target, index) => {
    if (target.grid) {
      size = onGrid(size, target.grid);
      shifts.set(target, size - target.offset);
      size += extents.get(target) as number;
    }
    return target.offset + (shifts.get(leaders[index]) ?? 0);
  });
  return { offsets, size };
}

const ROUNDS = 16;

/** Writes a window until its offsets are right: they depend on its size, which may depend on them. */
export function withTargets(write: Write): Write {
  return (w: HeapWriter, pos, value) => {
    const outer = w.heap;
    let planned: number[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      const targets: Target[] = [];
      w.heap = { targets, planned };
      const end = write(w, pos, value);
      w.heap = outer;
      if (end < 0) return -1;
      const { offsets, size } = layOut(targets, end - pos);
      planned = offsets;
      if (targets.some(({ offset }, index) => offset !== planned[index])) continue;
      putZeros(w, end, pos + size - end);
      for (const { offset, bytes } of targets) putBytes(w, pos + offset, bytes);
      return pos + size;
    }
    return protest(w, "the offsets do not settle");
  };
}
