import { type Carrier, isUsedUp } from "../carriers.ts";
import { ParseError, type Path, reasonOf, show } from "../errors.ts";
import { type Budget, budgetOf, type ParseOptions } from "../options.ts";
import { type Explanation, errorAt, failureOf, inPath, objectionText } from "./messages.ts";
import { FAIL, type Failure, type Read, type Reader } from "./reader.ts";
import { pathOf, startTrace, type Trace } from "./trace.ts";

/** How one rule is read. */
export interface Parser<Value = unknown> {
  readonly carrier: Carrier;
  readonly read: Read<Value>;
  /** Says why `read` has failed, given a fresh reader and how far the first one got. */
  explain(r: Reader<never>, whole: boolean, far: number): ParseError;
  /** The same for where it has met a limit. */
  follow?(r: Reader<never>): Path;
}

/** `Exclude` is for a rule that never matches, whose reader gives only `FAIL`. */
export function parser<Value>(carrier: Carrier, read: Read<Value>): Parser<Exclude<Value, Failure>> {
  return {
    carrier,
    read: read as Read<Exclude<Value, Failure>>,
    explain(r, whole, far) {
      const near = explain(carrier, read, { ...r, budget: { ...r.budget } }, whole, Math.max(far - 200, -1));
      // The first reading has also looked ahead, and may have gone much further than where it fails.
      const { offset, expected, path, word } = near.isBlind ? explain(carrier, read, r, whole) : near;
      return errorAt(carrier, r, carrier.unordered ? 0 : offset, word(inPath(path)), { expected, path });
    },
    follow: (r) => explain(carrier, read, r, false, Number.POSITIVE_INFINITY).path,
  };
}

export function openInput(carrier: Carrier, input: unknown, options: ParseOptions | undefined): Reader {
  const r = (carrier.accept ?? carrier.open)(input, budgetOf(options), options);
  if (r) return r;
  throw new ParseError(`expected ${carrier.name}, found ${show(input)}`);
}

/** Reads from the start of `r`; with `whole`, up to its end. */
export function readFrom<Value>(
  carrier: Carrier,
  read: Read<Value>,
  r: Reader,
  whole: boolean,
  trace?: Trace,
): Value | Failure {
  const value = read(r as Reader<never>, r.start, trace);
  if (value === FAIL || !whole || isUsedUp(carrier, r)) return value;
  trace?.expect(Math.max(r.pos, r.reached), "end of input");
  return FAIL;
}

/**
 * Why `read` fails on the fresh reader `r`, or which limit stops it. Nothing is noted before `floor`,
 * which is quicker.
 */
export function explain(carrier: Carrier, read: Read, r: Reader, whole: boolean, floor = -1): Explanation {
  const trace = startTrace(r, undefined, floor);
  try {
    readFrom(carrier, read, r, whole, trace);
    return failureOf(trace, carrier, r);
  } catch (error) {
    return {
      offset: Math.max(r.far, r.frontier),
      expected: [],
      path: pathOf(r.budget.part),
      word: (where) => objectionText(reasonOf(error), where),
    };
  }
}

/** With `prefix`, input may be left over, and the reader is stored there. */
export function parse<Value>(
  parser: Parser<Value>,
  input: unknown,
  options?: ParseOptions,
  prefix?: { reader?: Reader },
): Value {
  const { carrier } = parser;
  let r: Reader | undefined;
  try {
    r = carrier.openAsItIs?.(input, options) ?? openInput(carrier, input, options);
    const value = parser.read(r as Reader<never>, r.start);
    if (prefix) prefix.reader = r;
    if (value !== FAIL && (prefix || isUsedUp(carrier, r))) return value;
    throw parser.explain(
      openInput(carrier, input, options) as Reader<never>,
      !prefix,
      Math.max(r.far, r.pos),
    );
  } catch (error) {
    if (error instanceof ParseError) throw error;
    if (!r) throw new ParseError(reasonOf(error));
    const path = parser.follow?.(openInput(carrier, input, options) as Reader<never>) ?? [];
    throw errorAt(carrier, r, Math.max(r.far, r.frontier), objectionText(reasonOf(error), inPath(path)), {
      path,
    });
  }
}

/** Reads all of `data`, for a codec that serves as a bijection. */
export function readAll<Value>(
  carrier: Carrier,
  read: Read<Value>,
  data: unknown,
  budget: Budget,
): Value | Failure {
  const r = carrier.open(data, budget);
  return r ? readFrom(carrier, read, r, true) : FAIL;
}
