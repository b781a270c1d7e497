// Each target stays where it was, behind the same gap, and moves only by what has grown before it.
import { type Chunk, type Medium, zerosOf } from "../describe/media.ts";
import { oldOutput, type Source, type Span } from "../describe/spans.ts";
import { type Grid, onGrid } from "../write/placing.ts";
import { offsetOf, type Target } from "./rooms.ts";
import { same } from "./same.ts";
import { kept } from "./write.ts";

/** A window or region as it was. */
export interface OldSpace {
  readonly source: Source;
  readonly start: number;
  /** Where its other data ends. */
  readonly end: number;
  /** Up to here, what follows the last target is kept. */
  readonly limit: number;
  readonly targets: readonly Span[];
}

/** Old targets that overlap, and so move together. */
interface Cluster {
  readonly start: number;
  end: number;
  readonly spans: Span[];
}

const clustered = /* @__PURE__ */ new WeakMap<OldSpace, Cluster[]>();

function clustersOf(old: OldSpace): Cluster[] {
  const clusters: Cluster[] = clustered.get(old) ?? [];
  if (clusters.length > 0) return clusters;
  clustered.set(old, clusters);
  for (const span of old.targets.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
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

/** The data of one space while its targets are placed. */
export class Placement {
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

  private add(chunk: Chunk, start: number): number {
    while (this.gaps.length > 0) this.chunks.push(this.medium.join(this.gaps.splice(0)));
    if (start > this.size) this.chunks.push(zerosOf(this.medium, start - this.size));
    this.chunks.push(chunk);
    this.size = start + chunk.length;
    return start;
  }

  append(target: Target, least: number): void {
    target.place = this.add(target.output, onGrid(Math.max(this.size, least), target.grid as Grid));
  }

  /** The old bytes from `from` to `start`. Before a target that cannot move, they make up for what has changed in size. */
  private keepGap(old: OldSpace, from: number, start: number, isFixed: boolean): void {
    const here = old.start + this.size;
    const gaps =
      isFixed && here < from
        ? [zerosOf(this.medium, from - here), oldOutput(old.source, from, start)]
        : [oldOutput(old.source, isFixed ? Math.min(here, start) : from, start)];
    for (const gap of gaps) {
      this.gaps.push(gap);
      this.size += gap.length;
    }
  }

  /** Up to the end of the last target whose offset the grammar gives, nothing may move. */
  followOld(old: OldSpace, targets: readonly Target[]): void {
    const fixedEnd = endOf(targets.filter(({ grid }) => !grid));
    const bySpan = new Map<Span | undefined, Target>();
    for (const target of targets) bySpan.set(target.old, target);
    let oldEnd = old.end;
    for (const cluster of clustersOf(old)) {
      const isFixed = cluster.start - old.start < fixedEnd;
      if (isFixed || cluster.start > oldEnd) this.keepGap(old, oldEnd, cluster.start, isFixed);
      oldEnd = cluster.end;
      if (isFixed && this.size !== cluster.start - old.start) continue;
      const members: Target[] = [];
      for (const span of cluster.spans) {
        const target = bySpan.get(span);
        if (target && (target.grid || target.offset === offsetOf(span))) members.push(target);
      }
      this.keepCluster(old, cluster, members, isFixed);
    }
    if (old.limit <= oldEnd) return;
    this.keepGap(old, oldEnd, old.limit, oldEnd - old.start < fixedEnd);
    this.add(this.medium.join([]), this.size);
  }

  /** Unchanged members keep the cluster. If there are none, the first that fits inherits its place. */
  private keepCluster(
    old: OldSpace,
    { start, end }: Cluster,
    members: readonly Target[],
    isFixed: boolean,
  ): void {
    const [only] = members;
    if (
      only &&
      members.length === 1 &&
      !isFixed &&
      only.old?.start === start &&
      only.old.end === end &&
      only.grid
    ) {
      this.append(only, 0);
      return;
    }
    const within = (target: Target): number => (target.old as Span).start - start;
    const unchanged = members.filter(({ output, old: span }) => same(output, kept(span as Span)));
    const heir =
      unchanged.length > 0
        ? undefined
        : members.find(
            (each) => each.grid && within(each) === 0 && (!isFixed || each.output.length <= end - start),
          );
    const staying = heir
      ? members.filter((each) => within(each) === 0 && same(each.output, heir.output))
      : unchanged;
    const [first] = staying;
    if (!first) return;
    const content =
      heir || first.output.length === end - start ? first.output : oldOutput(old.source, start, end);
    const place = first.grid ? onGrid(this.size + within(first), first.grid) - within(first) : this.size;
    this.add(content, place);
    for (const target of staying) target.place = place + within(target);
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
