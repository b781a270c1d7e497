import type { Path } from "../errors.ts";
import type { Reader } from "./reader.ts";

/** What could stand at a place, in the grammar's words. */
export type Labels = string | readonly string[];

/** Input that has the right form and the wrong meaning. It was read from `offset` up to `reach`. */
export interface Objection {
  readonly offset: number;
  readonly reach: number;
  readonly part: Trace;
  /** Puts it in words around its path. */
  readonly word: (where: string) => string;
  readonly expected?: string[];
  /** What stood there, if all that is wrong is that it is none of `expected`. */
  readonly found?: string | undefined;
  /** Where a codec read a list or table: the way to the offending element in that. */
  readonly inside?: Path | undefined;
}

/** The furthest position at which something was expected, with what and in which parts of the value. */
export interface Expectation {
  readonly offset: number;
  readonly labels: readonly Labels[];
  readonly parts: readonly Trace[];
  /** How good a claim `parts` have to be named: one of the three below. */
  readonly claim: number;
  /** The end of the window that cut it short, if one did. */
  readonly cutAt?: number;
}

const OPTIONAL = 0;
const REQUIRED = 1;
const BEGUN = 2;

/** All that one traced reading of one input has found. */
export interface Findings {
  readonly r: Reader;
  furthest: Expectation;
  objection?: Objection | undefined;
  /** A stretch of input that a `not` has ruled out. */
  unwanted?: readonly [start: number, end: number];
  /** Adds to the message for a failure at `offset`. */
  remark?: (offset: number) => string;
  /** How a message names a position, where the reader holds only a part of the input. */
  placeOf?: (offset: number) => string;
  /** In a table, the key that was last asked for at each position. */
  keys?: string[];
  search?: Search;
}

/** A look for where the part of the value at `path` starts. */
export interface Search {
  readonly path: Path;
  /** Stands for all parts that are not on the way there, so that they cost next to nothing. */
  readonly elsewhere: Trace;
  part(outer: Trace, steps: Path): Trace;
  /** Is told where a part starts, or where the one that is looked for surely does. */
  see(pos: number, part: Trace): void;
  found(pos: number): void;
}

export const NOTHING_EXPECTED: Expectation = { offset: -1, labels: [], parts: [], claim: -1 };

/**
 * A reader that has failed runs again with one of these, and tells it what it tries. Each stands for
 * a part of the value, so that a failure has its path. In a first reading there is none.
 */
export class Trace {
  declare readonly findings: Findings;
  declare readonly outer: Trace | undefined;
  /** The way from `outer` to this part, or how a bijection there moves the path below it. */
  declare readonly steps: Path | ((below: Path) => Path);
  /** The `label` that stands for all that is expected at a position. */
  declare named: readonly [pos: number, label: string] | undefined;

  constructor(findings: Findings, outer?: Trace, steps: Trace["steps"] = []) {
    this.findings = findings;
    this.outer = outer;
    this.steps = steps;
    this.named = outer?.findings === findings ? outer.named : undefined;
  }

  to(...steps: Path): Trace {
    return this.findings.search?.part(this, steps) ?? new Trace(this.findings, this, steps);
  }

  /** For a value that the caller never sees, so that a path into it would mean nothing. */
  sealed(...steps: Path): Trace {
    return this.findings.search?.elsewhere ?? new Trace(this.findings, this, () => steps);
  }

  /** One of `labels` must stand at `pos`. */
  expect(pos: number, labels: Labels, ...steps: Path): void {
    this.note(pos, labels, REQUIRED, steps);
  }

  /** One of `labels` may stand at `pos`, and would begin something new. */
  allow(pos: number, labels: Labels = []): void {
    this.note(pos, labels, OPTIONAL, []);
  }

  /** One of `labels` may stand at `pos`, and would go on with a part that has begun. */
  extend(pos: number, labels: Labels, ...steps: Path): void {
    this.note(pos, labels, BEGUN, steps);
  }

  /** The one or the other, for a part that starts at `start`. */
  after(start: number, pos: number, labels: Labels, ...steps: Path): void {
    this.note(pos, labels, pos > start ? BEGUN : OPTIONAL, steps);
  }

  /** The input from `offset` to `reach` has the right form, and `word` says what is wrong with it. */
  object(offset: number, reach: number, word: Objection["word"], more?: Partial<Objection>): void {
    const { findings } = this;
    if (reach > (findings.objection?.reach ?? -1))
      findings.objection = { offset, reach, part: this, word, ...more };
  }

  private note(pos: number, given: Labels, claim: number, steps: Path): void {
    const { findings, named } = this;
    const { furthest, r } = findings;
    if (pos > r.far) r.far = pos;
    if (pos < furthest.offset || (claim === OPTIONAL && given.length === 0)) return;
    const labels = named?.[0] === pos ? named[1] : given;
    const part = this.to(...steps);
    const { labels: earlier, parts, claim: best } = pos > furthest.offset ? NOTHING_EXPECTED : furthest;
    findings.furthest = {
      ...(parts.length > 0 && furthest),
      offset: pos,
      labels: [...new Set([...earlier, labels])],
      // Of several parts that are required there, only what they have in common has surely begun.
      parts: claim > best ? [part] : claim === REQUIRED && claim === best ? [parts[0] as Trace, part] : parts,
      claim: Math.max(claim, best),
    };
  }
}

/** A trace for a reading by `r`. One that goes on inside the part `outer` has findings of its own. */
export function startTrace(r: Reader, outer?: Trace, offset = -1): Trace {
  return new Trace({ r, furthest: { ...NOTHING_EXPECTED, offset } }, outer);
}

/** The path of `part`, from the whole value or from the part `from`. */
export function pathOf(part: Trace | undefined, from?: Trace): Path {
  let path: Path = [];
  for (let trace = part; trace && trace !== from; trace = trace.outer)
    path = Array.isArray(trace.steps) ? trace.steps.concat(path) : trace.steps(path);
  return path;
}
