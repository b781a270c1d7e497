// How far reading got: the spans that stood open, with their finished parts, at the furthest failure.
import type { Outline, Scope } from "../../runtime/describe/outline.ts";
import { readAfresh, type Source, type Span, spanOf } from "../../runtime/describe/spans.ts";
import { trace, traceItself, watching } from "../../runtime/describe/trace.ts";
import { reasonOf } from "../../runtime/errors.ts";
import { FAIL } from "../../runtime/read/reader.ts";
import { originOf } from "./subject.ts";

/** Finished parts, latest first. A moment keeps a tree as it was by holding on to its latest link. */
interface Done {
  readonly span: Span;
  readonly before: Done | undefined;
}

interface Frame {
  readonly node: Outline;
  readonly source: Source;
  readonly scope: Scope;
  readonly start: number;
  readonly outer: Frame | undefined;
  /** What `outer` had finished when this began. */
  readonly before: Done | undefined;
  done: Done | undefined;
  hasFailedPart: boolean;
  readonly isInList: boolean;
}

interface Moment {
  readonly frame: Frame;
  readonly done: Done | undefined;
  /** How far it got in its own input; and in that of the present frame, for comparing. */
  readonly end: number;
  readonly reach: number;
}

/** A span that was still being read. Its last part is unfinished too, unless it is the one that failed. */
export interface Unfinished extends Span {
  readonly isUnfinished: true;
  readonly isFailing: boolean;
}

export const isUnfinished = (span: Span): span is Unfinished => "isUnfinished" in span;

/** Offsets can make a small file ask for any number of spans. */
const MOST_SPANS = 5e6;

const LONGEST_TRAILER = 1 << 12;

class Watcher {
  best: Moment | undefined;
  frame: Frame | undefined;
  private spans = 0;
  private readonly input: unknown;
  private readonly offset: number;
  private readonly isLimit: boolean;

  constructor(input: unknown, offset: number, isLimit: boolean) {
    this.input = input;
    this.offset = offset;
    this.isLimit = isLimit;
  }

  readonly watch = (node: Outline, source: Source, start: number, scope: Scope): Span | undefined => {
    const outer = this.frame;
    // A trailer is searched for at every place, of which only those just before the error matter.
    if (outer?.node.kind === "fromEnd" && (start > this.offset || start < this.offset - LONGEST_TRAILER)) {
      const found = watching(undefined, () => trace(node, source, start, scope));
      if (found) outer.done = { span: found, before: undefined };
      return found;
    }
    const span = this.skip(node, source, start, scope) ?? this.open(node, source, start, scope);
    if (outer) {
      outer.hasFailedPart = !span;
      if (span) outer.done = { span, before: outer.done };
    }
    return span;
  };

  /** What generated code reads of `node`, unless the error may lie in that. */
  private skip(node: Outline, source: Source, pos: number, s: Scope): Span | undefined {
    const { r, medium } = source;
    // What is in no list is likely to be all of the input, and would be read twice.
    if (!this.frame?.isInList || !node.read || node.targets || medium.name === "table") return undefined;
    const isHere = r.input === this.input && !/^[ml]sb$/.test(medium.name);
    r.far = pos;
    try {
      const value = readAfresh(r, node.read, pos, s);
      const isNear = r.far + 1 >= this.offset && pos <= this.offset;
      if (value === FAIL) return undefined;
      return isHere && isNear && (r.far > r.pos || this.isLimit)
        ? undefined
        : spanOf(node, source, s, pos, r.pos, value);
    } catch {
      return undefined;
    }
  }

  private open(node: Outline, source: Source, start: number, scope: Scope): Span | undefined {
    const { frame: outer, best } = this;
    const frame: Frame = {
      node,
      source,
      scope,
      start,
      outer,
      before: outer?.done,
      done: undefined,
      hasFailedPart: false,
      isInList: !!outer?.isInList || /^(repeat|chain)$/.test(node.kind),
    };
    this.frame = frame;
    if (++this.spans > MOST_SPANS || (this.isLimit && source.r.input === this.input && start >= this.offset))
      throw new RangeError("a limit is reached");
    // These count their positions in another way than what is around them.
    const isApart =
      !!outer &&
      (/^(at|fromEnd)$/.test(outer.node.kind) ||
        outer.source.medium !== source.medium ||
        outer.source.r.input !== source.r.input);
    if (isApart) this.best = undefined;
    const span = traceItself(node, source, start, scope);
    const { done, hasFailedPart } = frame;
    const core = originOf(node)?.node;
    const look = core?.kind === "look" ? core : undefined;
    if (look && (span || !look.wanted)) this.best = best;
    const isMistake = look?.mistake !== undefined && span;
    if (isMistake || (!span && (!hasFailedPart || !this.best))) {
      const end =
        look && !isMistake
          ? start
          : done?.span.source === source || node.kind === "window"
            ? (done?.span.end ?? start)
            : start;
      this.note({ frame, done, end, reach: end });
    }
    if (isApart) {
      const inner = this.best;
      this.best = best;
      if (inner && !span) this.note({ ...inner, reach: this.reachAround(outer, inner.reach - start) });
    }
    this.frame = outer;
    return span;
  }

  /** How far a failure counts in `outer`, when it has got `progress` far in a part that counts in its own way. */
  private reachAround({ node, start, done }: Frame, progress: number): number {
    if (node.kind === "at") return Math.max(start, this.best?.reach ?? 0);
    return node.kind === "fromEnd" ? (progress > 0 ? start + progress : -2) : (done?.span.end ?? start);
  }

  /** Of the failures at one place, the last has the most parts finished. */
  note(moment: Moment): void {
    if (moment.reach >= (this.best?.reach ?? -1)) this.best = moment;
  }
}

/** Only lists, blocks and codecs keep what they have read before their latest part. */
function partsOf({ node }: Frame, done: Done | undefined, open: Span | undefined): Span[] {
  const parts: Span[] = [];
  for (let link = done; link; link = link.before) parts.push(link.span);
  parts.reverse();
  if (!open) return parts;
  return /^(block|repeat|chain|codec)$/.test(node.kind) ? [...parts, open] : [open];
}

function unfinished({ frame: last, done: own, end }: Moment): Unfinished {
  let span: Unfinished | undefined;
  let done = own;
  for (let frame: Frame | undefined = last; frame; frame = frame.outer) {
    const { node, source, scope, start } = frame;
    const parts = partsOf(frame, done, span);
    span = {
      ...spanOf(node, source, scope, start, span ? start : end, undefined, parts),
      isUnfinished: true,
      isFailing: !span,
    };
    done = frame.before;
  }
  return span as Unfinished;
}

/**
 * Runs `read`, which takes `input` apart, and gives the attempt that got furthest; or the span of all that
 * matches, if that is as far. `offset` is where `parse` has failed.
 */
export function furthestAttempt(
  read: () => Span | undefined,
  input: unknown,
  offset: number,
  isLimit: boolean,
): { span: Span | undefined; isOutOfStack?: boolean } {
  const watcher = new Watcher(input, offset, isLimit);
  try {
    const span = watching(watcher.watch, read);
    const { best } = watcher;
    const isFurther = best && (!span || best.reach > Math.max(span.end, span.source.r.reached));
    return { span: isFurther ? unfinished(best) : span };
  } catch (error) {
    // Nothing was given up on the way out, so the watcher stands where a limit was reached.
    const { frame } = watcher;
    const span = frame && unfinished({ frame, done: frame.done, end: frame.start, reach: 0 });
    return { span, isOutOfStack: reasonOf(error).includes("call stack") };
  }
}
