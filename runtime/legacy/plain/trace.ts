import { type Carrier, isUsedUp } from "../../carriers.ts";
import type { Scope } from "../../describe/outline.ts";
import type { Path } from "../../errors.ts";
import { errorAt, expectation, inPath, objectionText } from "../../read/messages.ts";
import type { Parser } from "../../read/parse.ts";
import { FAIL, type Reader as Plainless, type Read } from "../../read/reader.ts";

export type { Scope };

export interface Reader<Input = unknown> extends Plainless<Input> {
  /** Only while the plain combinators read. */
  trace?: Trace | undefined;
  /** Set by them where the end of the input had a say, which a stream must know. */
  cut?: boolean | undefined;
}

/** A value of the grammar: as it stands if it is constant, else a function of the scope. */
export type Computed<T = string | number | bigint | boolean | null | undefined> = T | ((s: Scope) => unknown);

export const compute = <T>(value: Computed<T>, s: Scope): T =>
  (typeof value === "function" ? (value as (s: Scope) => unknown)(s) : value) as T;

/**
 * The plain meaning of a node: it reads as a `Read` does, and tells the reader's trace what it tried.
 * Generated code is quicker and tells nothing, so this runs only after that has failed.
 */
export type Plain = (r: Reader<never>, pos: number, s: Scope) => unknown;

/** A path as a chain from its last step, so that each failure can keep its own. */
export interface Frame {
  readonly steps: Path;
  readonly outer: Frame | undefined;
  /** Maps the path below this frame, where a bijection reshapes the value. */
  readonly relocate?: (path: Path) => Path;
}

/** Input that has the right form and the wrong meaning. It was read from `offset` up to `reach`. */
export interface Objection {
  readonly offset: number;
  readonly reach: number;
  readonly frame: Frame | undefined;
  /** Puts it in words around its path. */
  readonly word: (where: string) => string;
  readonly expected?: string[];
  /** What stood there, if all that is wrong is that it is none of `expected`. */
  readonly found?: string | undefined;
  /** Where a codec read a list or table: the way to the offending element in that. */
  readonly inside?: Path | undefined;
}

export interface Trace {
  frame?: Frame | undefined;
  /** The furthest position at which something was expected, with what and in which part. */
  offset: number;
  expected: string[];
  expectedIn?: Frame | undefined;
  /** The limit that cut an expected thing short, if one did. */
  cutAt?: number | undefined;
  objection?: Objection | undefined;
  /** Is told where each part of the value starts. */
  watch?: (pos: number) => void;
  /** The part that `watch` is looking for, and a way to tell it where that is. */
  sought?: { readonly path: Path; found(pos: number): void };
  /** In a table, the key that was last asked for at each position. */
  keys?: string[];
}

export const traceOf = (r: Reader): Trace => r.trace as Trace;

export function startTrace(r: Reader): Trace {
  r.trace = { offset: -1, expected: [] };
  return r.trace;
}

/** Fails for want of `label`. It is `cut` if more input might have matched. */
export function expect(r: Reader, pos: number, label: string, cut = pos >= r.limit): typeof FAIL {
  const trace = traceOf(r);
  r.cut ||= cut;
  if (pos > trace.offset)
    Object.assign(trace, { offset: pos, expected: [], expectedIn: trace.frame, cutAt: undefined });
  if (pos === trace.offset) {
    if (!trace.expected.includes(label)) trace.expected.push(label);
    if (cut) trace.cutAt = r.limit;
  }
  return FAIL;
}

export function object(
  r: Reader,
  offset: number,
  reach: number,
  reason: string,
  more?: Partial<Objection>,
): typeof FAIL {
  const trace = traceOf(r);
  if (reach > (trace.objection?.reach ?? -1))
    trace.objection = {
      offset,
      reach,
      word: (where) => objectionText(reason, where),
      frame: trace.frame,
      ...more,
    };
  return FAIL;
}

/** Reading went on to `end` another way, so an objection to input before that no longer stands. */
export function overrule(r: Reader, end: number): void {
  const trace = traceOf(r);
  if (trace.objection && trace.objection.reach <= end) trace.objection = undefined;
}

/** Reads `node` as the part of the value that `steps` lead to. */
export function readPart(r: Reader, pos: number, s: Scope, node: Plain, steps: Path | undefined): unknown {
  const trace = traceOf(r);
  const outer = trace.frame;
  if (steps) {
    trace.frame = { steps, outer };
    trace.watch?.(pos);
  }
  const value = node(r as Reader<never>, pos, s);
  trace.frame = outer;
  return value;
}

export function pathOf(last: Frame | undefined): Path {
  let path: Path = [];
  for (let frame = last; frame; frame = frame.outer)
    path = frame.relocate?.(path) ?? [...frame.steps, ...path];
  return path;
}

/** The furthest failure of a traced read. `word` puts it in words around its path. */
export interface Failure {
  readonly offset: number;
  readonly expected: string[];
  readonly path: Path;
  readonly word: (where: string) => string;
  readonly inside?: Path | undefined;
  readonly found?: string | undefined;
}

/** Reads with a trace, and gives the value or the failure. */
export function traceAll(
  carrier: Carrier,
  node: Plain,
  r: Reader,
  s: Scope,
  whole: boolean,
): { value: unknown } | Failure {
  const trace = startTrace(r);
  const value = node(r as Reader<never>, r.start, s);
  if (value !== FAIL) {
    if (!whole || isUsedUp(carrier, r)) return { value };
    expect(r, Math.max(r.pos, r.reached), "end of input");
  }
  const { objection, expected, cutAt } = trace;
  const offset = Math.max(trace.offset, 0);
  if (objection && objection.reach >= offset)
    return { expected: [], ...objection, path: pathOf(objection.frame) };
  const found =
    cutAt === undefined
      ? carrier.locate?.(r as Reader<never>, offset).found
      : `end of ${cutAt === r.limit ? "input (cut short)" : "its window"}`;
  return {
    offset,
    expected,
    path: pathOf(trace.expectedIn),
    word: (where) => expectation(expected, where, found),
  };
}

export interface PlainParser extends Parser {
  readonly plain: Plain;
}

export function plainParser(carrier: Carrier, read: Read, plain: Plain): PlainParser {
  return {
    carrier,
    read,
    plain,
    explain(r, whole, far) {
      try {
        const { offset, expected, path, word } = traceAll(carrier, plain, r, {} as Scope, whole) as Failure;
        return errorAt(carrier, r, carrier.unordered ? 0 : offset, word(inPath(path)), { expected, path });
      } catch {
        // This reading takes more of the call stack than the first, which has at least found the place.
        return errorAt(carrier, r, far, "the input stops matching here");
      }
    },
  };
}
