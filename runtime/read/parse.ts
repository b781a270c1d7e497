import { type Carrier, isUsedUp } from "../carriers.ts";
import { ParseError, reasonOf, show } from "../errors.ts";
import { type Budget, budgetOf, type ParseOptions } from "../options.ts";
import { type Explanation, errorAt, failureOf, inPath, objectionText } from "./messages.ts";
import { FAIL, type Failure, type Read, type Reader } from "./reader.ts";
import { NOTHING_EXPECTED, pathOf, startTrace, type Trace } from "./trace.ts";

/** How one rule is read. */
export interface Parser<Value = unknown> {
  readonly carrier: Carrier;
  readonly read: Read<Value>;
  /** For a `read` that takes no trace: says why it has failed, given a fresh reader. */
  explain?(r: Reader<never>, whole: boolean, far: number): ParseError;
}

/** `Exclude` is for a rule that never matches, whose reader gives only `FAIL`. */
export const parser = <Value>(carrier: Carrier, read: Read<Value>): Parser<Exclude<Value, Failure>> =>
  ({ carrier, read }) as Parser<Exclude<Value, Failure>>;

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
  const trace = startTrace(r);
  trace.findings.furthest = { ...NOTHING_EXPECTED, offset: floor };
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

/** The error for an input on which the reader `first` has failed, or has thrown. */
function errorOf(
  parser: Parser,
  input: unknown,
  whole: boolean,
  first: Reader,
  thrown?: unknown,
): ParseError {
  const { carrier, read } = parser;
  const { options } = first.budget;
  // Text is not decoded twice.
  const open = (): Reader =>
    typeof first.input === "string" && typeof input !== "string"
      ? (carrier.open(first.input, budgetOf(options)) as Reader)
      : openInput(carrier, input, options);
  const far = Math.max(first.far, thrown ? first.frontier : first.pos);
  const r = open();
  if (parser.explain && !thrown) return parser.explain(r as Reader<never>, whole, far);
  let failure = explain(carrier, read, r, whole, Math.max(far - 200, -1));
  // The first reading has also looked ahead, and may have gone much further than where it fails.
  if (!thrown && failure.isBlind) failure = explain(carrier, read, open(), whole);
  const { offset, expected, path, word } = failure;
  if (thrown) return errorAt(carrier, r, far, objectionText(reasonOf(thrown), inPath(path)), { path });
  return errorAt(carrier, r, carrier.unordered ? 0 : offset, word(inPath(path)), { expected, path });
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
  let thrown: unknown;
  try {
    r = carrier.openAsItIs?.(input, options) ?? openInput(carrier, input, options);
    const value = parser.read(r as Reader<never>, r.start);
    if (prefix) prefix.reader = r;
    if (value !== FAIL && (prefix || isUsedUp(carrier, r))) return value;
  } catch (error) {
    if (error instanceof ParseError) throw error;
    if (!r) throw new ParseError(reasonOf(error));
    thrown = error ?? `${error}`;
  }
  throw errorOf(parser, input, !prefix, r, thrown);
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
