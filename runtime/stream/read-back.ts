import { bytes } from "../carriers.ts";
import { difference, type Leeway } from "../equal.ts";
import { FormatError, type Path, reasonOf, show } from "../errors.ts";
import { budgetOf } from "../options.ts";
import { FAIL, type Reader, type Skip } from "../read/reader.ts";
import { utf8Length } from "../strings.ts";
import { PRESENT } from "../write/checks.ts";
import { afresh, type Cursor, OVER, wasCut } from "./cursor.ts";
import type { ItemWriter } from "./item-writer.ts";
import type { StreamRule } from "./rule.ts";

/** The segments that are still in the writer's buffer. Segment 0 is the head, and `n` the item `n - 1`. */
export interface Segments {
  first: number;
  /** Each has one entry more than there are segments, for the next one. */
  readonly starts: number[];
  readonly states: unknown[];
  readonly values: unknown[];
}

/** A reader has read all before `segment`, and stands `skew` units behind the start of that. */
export interface Anchor {
  readonly segment: number;
  readonly skew: number;
}

/** How far the output is sure to read back, and why it goes no further, if it never will. */
export interface Verdict {
  readonly anchor: Anchor;
  readonly cursor: Cursor | undefined;
  readonly error?: FormatError;
}

const UNCERTAIN: unique symbol = /* @__PURE__ */ Symbol();

/** An item that has run this far into the next ones counts as misread, or it might hold all of them back. */
const RUNAWAY = 1 << 12;

/** One look at what is written so far. Unless it is `isFinal`, the output may go on in any way. */
export class ReadBack {
  private readonly rule: StreamRule;
  private readonly writer: ItemWriter;
  private readonly segments: Segments;
  private readonly isFinal: boolean;
  private readonly r: Reader<never>;
  private readonly clear: number;
  private converted = { bytes: 0, units: 0 };

  constructor(rule: StreamRule, writer: ItemWriter, segments: Segments, isFinal: boolean) {
    const { carrier } = rule;
    const { w, pos } = writer;
    this.rule = rule;
    this.writer = writer;
    this.segments = segments;
    this.isFinal = isFinal;
    const data = carrier.name === bytes.name ? w.buffer.subarray(0, pos) : carrier.close(w, 0, pos);
    this.r = carrier.open(data, budgetOf(w.job.budget.options)) as Reader<never>;
    this.r.start = w.start;
    this.clear = isFinal ? Number.POSITIVE_INFINITY : this.r.limit - rule.lookAhead;
  }

  /** Goes on from `from`. Segments before `suspect` are read again, and others only if their checks cannot tell. */
  judge(from: Verdict, suspect: number): Verdict {
    const { first, values, states } = this.segments;
    const end = first + values.length;
    const vouched = suspect < end ? this.vouchedByChecks() : 0;
    let { cursor } = from;
    let { segment } = from.anchor;
    let pos = this.startOf(segment) + from.anchor.skew;
    const verdict = (): Verdict => ({ anchor: { segment, skew: pos - this.startOf(segment) }, cursor });
    try {
      while (segment < end || this.isFinal) {
        if (segment >= suspect && segment < vouched && pos === this.startOf(segment)) {
          segment = vouched;
          pos = this.startOf(segment);
          continue;
        }
        if (segment === 0) cursor = this.readHead();
        if (!cursor) break;
        if (segment > 0) {
          const value = this.readItem(cursor.at(segment - 1, states[segment - first]), pos);
          if (value === UNCERTAIN || (segment === end && value === OVER)) break;
          const { path } = this.writer;
          if (segment === end) throw new FormatError("the end of the list would not read back", path);
          this.compare(values[segment - first], value, [...path, segment - 1], this.writer.items.leeway);
        }
        segment++;
        pos = this.r.pos;
      }
      return verdict();
    } catch (error) {
      const other = (): FormatError => new FormatError(`the output would not read back (${reasonOf(error)})`);
      return { ...verdict(), error: error instanceof FormatError ? error : other() };
    }
  }

  /** The first segment that the deferred checks do not vouch for. */
  private vouchedByChecks(): number {
    const { r, clear } = this;
    const { checks } = this.writer.w;
    const { first, starts } = this.segments;
    let doubt = Number.POSITIVE_INFINITY;
    for (let index = 0; index < checks.length; index += 3) {
      const at = checks[index] as number;
      const outcome = checks[index + 1] as number;
      if (at >= doubt) continue;
      r.far = this.unitsAt(at);
      const reached = (checks[index + 2] as Skip)(r, r.far);
      const holds = outcome >= 0 ? reached === this.unitsAt(outcome) : reached >= 0 === (outcome === PRESENT);
      if (!holds || Math.max(r.far, reached) >= clear) doubt = at;
    }
    // A check at the very end of a segment may be its own.
    return first + starts.findLastIndex((start) => start < doubt);
  }

  private readHead(): Cursor | undefined {
    const { rule, writer } = this;
    const r = afresh(this.r);
    const cursor = rule.reading.open(r);
    if (wasCut(r) && !this.isFinal) return undefined;
    const value = cursor ? rule.reading.valueOf(this.r, writer.standIn) : FAIL;
    this.compare(writer.value, value, [], rule.reread?.leeway);
    this.r.pos = r.pos;
    return cursor;
  }

  private readItem(cursor: Cursor, pos: number): unknown {
    const quick = cursor.readQuickly(this.r, pos);
    if (quick !== OVER && this.r.far < this.clear) return quick;
    const r = afresh(this.r);
    const value = cursor.readExactly(r, pos, this.isFinal);
    this.r.pos = r.pos;
    if (!wasCut(r) || this.isFinal) return value;
    const { first, values } = this.segments;
    const next = Math.min(cursor.index + 2, first + values.length);
    return value !== FAIL && value !== OVER && r.pos > this.startOf(next) + RUNAWAY ? FAIL : UNCERTAIN;
  }

  private compare(given: unknown, read: unknown, path: Path, leeway: Leeway | undefined): void {
    if (read === FAIL || read === OVER) throw new FormatError("the output would not read back", path);
    const found = difference(given, read, leeway ?? (this.rule.reread as Leeway));
    if (found)
      throw new FormatError(`${show(found.given)} would read back as ${show(found.read)}`, [
        ...path,
        ...found.path,
      ]);
  }

  private startOf(segment: number): number {
    return this.unitsAt(this.segments.starts[segment - this.segments.first] as number);
  }

  /** Text is written as UTF-8 and read as UTF-16. */
  private unitsAt(pos: number): number {
    const { w, pos: size } = this.writer;
    if (this.r.limit === size) return pos;
    const last = this.converted;
    last.units += utf8Length(w.buffer, last.bytes, pos, 2) - utf8Length(w.buffer, pos, last.bytes, 2);
    last.bytes = pos;
    return last.units;
  }
}
