// The targets of `at`. Each stays where it was, behind the same gap, and moves only by what has grown before it.
import { isCount } from "../read/reader.ts";
import { type Grid, onGrid } from "../write/placing.ts";
import { type Context, type Output, tentatively } from "./context.ts";
import { type Chunk, type Medium, zerosOf } from "./media.ts";
import type { Outline, Outlined } from "./outline.ts";
import { same } from "./same.ts";
import { oldOutput, type Span, spansBelow } from "./spans.ts";
import { kept, write } from "./write.ts";

interface Target {
  readonly offset: number;
  /** Absent where the grammar gives the offset. */
  readonly grid: Grid | undefined;
  readonly old: Span | undefined;
  output: Chunk;
}

export interface Heap {
  readonly targets: Target[];
  /** The offsets that the previous round found for them. */
  readonly planned: readonly number[];
}

const offsetOf = ({ start, source }: Span): number => start - source.r.start;

export function writeTarget(node: Outlined<"at">, value: unknown, own: Span | undefined, c: Context): Output {
  const { targets, planned } = c.heap as Heap;
  const old = own?.parts?.[0];
  const grid = node.grid?.(c.scope);
  if (grid) node.offset.solve?.(c.scope, planned[targets.length] ?? onGrid(old ? offsetOf(old) : 1, grid));
  const offset = tentatively(() => node.offset.of(c.scope)) as number;
  if (!isCount(offset)) return undefined;
  const target: Target = { offset, grid, old, output: "" };
  targets.push(target);
  const output = write(node.body, value, old, { ...c, pos: offset, margin: undefined, continued: false });
  if (output === undefined) return undefined;
  target.output = output;
  return c.medium.join([]);
}

/** Old targets that overlap, and so move together. */
interface Cluster {
  readonly start: number;
  end: number;
  readonly spans: Span[];
}

function oldTargets(span: Span, found: Span[] = []): Span[] {
  const parts = spansBelow(span).filter(({ source }) => source === span.source);
  if (span.node.kind === "at") found.push(...parts);
  for (const part of parts) oldTargets(part, found);
  return found;
}

function clustersOf(old: Span): Cluster[] {
  const clusters: Cluster[] = [];
  for (const span of oldTargets(old).sort((a, b) => a.start - b.start || a.end - b.end)) {
    const last = clusters.at(-1);
    if (span.start < old.end && span.end <= old.end) continue;
    if (last && span.start < last.end) {
      last.end = Math.max(last.end, span.end);
      last.spans.push(span);
    } else
      clusters.push({
        start: Math.max(span.start, old.end),
        end: span.end,
        spans: span.start < old.end ? [] : [span],
      });
  }
  return clusters;
}

const endOf = (targets: readonly Target[]): number =>
  targets.reduce((end, { offset, output }) => Math.max(end, offset + output.length), 0);

/** The data of one window while its targets are placed. */
class Placement {
  readonly offsets = new Map<Target, number>();
  private readonly medium: Medium;
  private readonly chunks: Chunk[];
  /** Gaps count only once something follows them. */
  private readonly gaps: Chunk[] = [];
  private size: number;

  constructor(medium: Medium, main: Chunk) {
    this.medium = medium;
    this.chunks = [main];
    this.size = main.length;
  }

  private add(chunk: Chunk, place: (start: number) => number): number {
    const start = place(this.size);
    for (const gap of this.gaps.splice(0)) this.chunks.push(gap);
    this.chunks.push(zerosOf(this.medium, start - this.size), chunk);
    this.size = start + chunk.length;
    return start;
  }

  append(target: Target): void {
    this.offsets.set(
      target,
      this.add(target.output, (start) => onGrid(Math.max(start, 1), target.grid as Grid)),
    );
  }

  /** Up to `fixedEnd` nothing may move, as the grammar gives an offset there. */
  followOld(old: Span, targets: readonly Target[], fixedEnd: number): void {
    const bySpan = new Map(targets.map((target) => [target.old, target]));
    let oldEnd = old.end;
    for (const { start, end, spans } of clustersOf(old)) {
      const isFixed = start - old.start < fixedEnd;
      const gap = oldOutput(old.source, isFixed ? Math.min(old.start + this.size, start) : oldEnd, start);
      const isClear = !isFixed || oldEnd <= old.start + this.size;
      this.gaps.push(
        isClear
          ? gap
          : this.medium.join([
              zerosOf(this.medium, oldEnd - old.start - this.size),
              oldOutput(old.source, oldEnd, start),
            ]),
      );
      this.size += gap.length;
      oldEnd = end;
      if (isFixed && this.size !== start - old.start) continue;
      const members = spans
        .flatMap((span) => bySpan.get(span) ?? [])
        .filter(({ grid, offset, old: span }) => grid || offset === offsetOf(span as Span));
      const unchanged = members.filter(({ output, old: span }) => same(output, kept(span as Span)));
      const heir = members.find(
        ({ grid, output, old: span }) =>
          grid && span?.start === start && (!isFixed || output.length <= end - start),
      );
      const staying =
        unchanged.length > 0
          ? unchanged
          : members.filter(
              ({ output, old: span }) => heir && span?.start === start && same(output, heir.output),
            );
      const [first] = staying;
      if (!first) continue;
      const within = (target: Target): number => (target.old as Span).start - start;
      const { grid } = first;
      const content = unchanged.length > 0 ? oldOutput(old.source, start, end) : first.output;
      const placed = this.add(content, (at) =>
        grid ? onGrid(at + within(first), grid) - within(first) : at,
      );
      for (const target of staying) this.offsets.set(target, placed + within(target));
    }
  }

  /** Puts targets where the grammar wants them, over whatever is there. */
  overlay(targets: readonly Target[]): void {
    const { medium, chunks, gaps } = this;
    const size = Math.max(this.output().length, endOf(targets));
    const below = medium.join([
      ...chunks.splice(0),
      ...gaps.splice(0),
      zerosOf(medium, Math.max(0, size - this.size)),
    ]);
    let pos = 0;
    for (const { offset, output } of targets.toSorted((a, b) => a.offset - b.offset)) {
      chunks.push(below.slice(pos, offset), output.slice(Math.max(0, pos - offset)));
      pos = Math.max(pos, offset + output.length);
    }
    chunks.push(below.slice(pos, size));
    this.size = size;
  }

  output(): Chunk {
    return this.medium.join(this.chunks);
  }
}

const ROUNDS = 16;

/** Writes a window until its offsets are right: they depend on its size, which may depend on them. */
export function withTargets(node: Outline, value: unknown, given: Span | undefined, c: Context): Output {
  const old = c.imitating ? undefined : given;
  let planned: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const targets: Target[] = [];
    const main = write(node, value, given, { ...c, heap: { targets, planned } });
    if (main === undefined) return undefined;
    const placement = new Placement(c.medium, main);
    const told = targets.filter(({ grid }) => !grid);
    if (old) placement.followOld(old, targets, endOf(told));
    const unplaced = told.filter((target) => placement.offsets.get(target) !== target.offset);
    if (unplaced.length > 0) placement.overlay(unplaced);
    planned = targets.map((target) => {
      const { offset, grid, output } = target;
      const isInMain =
        old &&
        target.old &&
        target.old.start < old.end &&
        same(output, main.slice(offset, offset + output.length));
      if (!grid || isInMain) return offset;
      if (!placement.offsets.has(target)) placement.append(target);
      return placement.offsets.get(target) as number;
    });
    if (targets.every(({ offset }, index) => offset === planned[index])) return placement.output();
  }
  return undefined;
}
