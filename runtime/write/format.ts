import { reject, rejectWith } from "../bijections/rejection.ts";
import type { Carrier } from "../carriers.ts";
import { type difference, equal, type Leeway, plainDifference } from "../equal.ts";
import { FormatError, type ParseError, reasonOf, show } from "../errors.ts";
import { type Budget, budgetOf, type FormatOptions } from "../options.ts";
import { type Parser, parse, readAll } from "../read/parse.ts";
import { FAIL, type Read } from "../read/reader.ts";
import { isBytes } from "../values.ts";
import { type Refusal, toError } from "./refusal.ts";
import type { search } from "./search.ts";
import { type Job, job, release, type Write, type Writer, writer } from "./writer.ts";

/** What a rule needs whose output is not proved to read back. */
export interface Reread extends Leeway {
  readonly leeway?: Leeway;
  readonly parser: Parser;
  /** For values of more than strings, numbers, lists and plain records. */
  readonly compare?: typeof difference;
  /** Tries other alternatives, where a choice has several for one value. */
  readonly search?: typeof search;
}

/** Writes all of `value` in a carrier of its own. */
function writeIn(carrier: Carrier, write: Write, value: unknown, job: Job): unknown {
  const w = writer(carrier, job);
  const end = write(w, 0, value);
  const data = end < 0 ? FAIL : carrier.close(w, 0, end);
  release(w);
  return data;
}

/** For a codec that serves as a bijection. */
export function writeAll(w: Writer, carrier: Carrier, write: Write, value: unknown): unknown {
  const data = writeIn(carrier, write, value, w.job);
  // Places in the inner output say nothing about the outer one.
  w.job.culprit = undefined;
  return data;
}

/** The writing direction of a codec, where it serves for reading. */
export function spell(carrier: Carrier, read: Read, write: Write, value: unknown, budget: Budget): unknown {
  const own = job(budget);
  const data = writeIn(carrier, write, value, own);
  if (data === FAIL) return rejectWith(toError(own.refusal as Refusal));
  return !own.doubt || equal(value, readAll(carrier, read, data, budget))
    ? data
    : reject("would not read back");
}

/** The reading direction of a codec, where it serves for writing: only its own spelling comes back. */
export function unspell(carrier: Carrier, read: Read, write: Write, data: unknown, budget: Budget): unknown {
  const value = readAll(carrier, read, data, budget);
  if (value === FAIL) return reject("is not what the codec reads");
  return equal(data, spell(carrier, read, write, value, budget))
    ? value
    : reject("would read back in another spelling");
}

/** The same for a codec of text that has only one spelling for each value. */
export function readSpelled(w: Writer, carrier: Carrier, read: Read, text: unknown): unknown {
  const value = readAll(carrier, read, text, w.job.budget);
  if (value === FAIL) return reject("is not what the codec reads");
  return /\p{Surrogate}/u.test(text as string) ? reject("has a lone surrogate") : value;
}

/** Why `output` does not read back as `value`, if it does not. */
function misreading(
  reread: Reread,
  output: unknown,
  value: unknown,
  { budget, culprit }: Job,
): FormatError | undefined {
  // That of version 1 is its own leeway.
  const leeway = reread.leeway ?? reread;
  try {
    const found = (reread.compare ?? plainDifference)(
      value,
      parse(reread.parser, output, budget.options),
      leeway,
    );
    return (
      found && new FormatError(`${show(found.given)} would read back as ${show(found.read)}`, found.path)
    );
  } catch (error) {
    return new FormatError(
      `the output would not read back (${reasonOf(error)})`,
      culprit?.(reread.parser, output, (error as ParseError).path ?? []) ?? (error as ParseError).path,
    );
  }
}

/** So many bytes are quicker to copy in a loop than by a call into the engine. */
const FEW = 64;

function copied(from: Uint8Array, to: Uint8Array, size: number): Uint8Array {
  if (size > FEW) to.set(from.subarray(0, size));
  else for (let index = 0; index < size; index++) to[index] = from[index] as number;
  return to;
}

/** Copies the first `size` bytes of `output` to the caller's array, which stays as it is unless they all fit. */
function copyInto(into: unknown, output: unknown, size: number): Uint8Array {
  if (!isBytes(into) || !isBytes(output))
    throw new FormatError("the option into needs a Uint8Array, and a codec of bytes");
  if (size > into.length)
    throw new FormatError(`the output has ${size} bytes, and the option into only ${into.length}`);
  return copied(output, into, size).subarray(0, size);
}

/** `output` where the caller wants it. */
export function delivered(output: unknown, into: Uint8Array | undefined): unknown {
  return into === undefined ? output : copyInto(into, output, (output as Uint8Array).length);
}

/** One attempt at the whole output. */
function attempt(
  carrier: Carrier,
  write: Write,
  value: unknown,
  own: Job,
  into?: Uint8Array,
  isChecked = false,
): unknown {
  const w = writer(carrier, own);
  try {
    const end = write(w, 0, value);
    if (end >= 0) {
      // Only bytes are lent. They need no copy on the way, unless they may still be refused.
      if (into !== undefined && !(isChecked && own.doubt))
        return copyInto(into, carrier.lend && w.buffer, end);
      if (carrier.lend && end <= FEW) return copied(w.buffer, new Uint8Array(end), end);
      const data = w.text ?? carrier.close(w, 0, end);
      if (data !== FAIL) return carrier.deliver?.(data) ?? data;
    }
  } catch (error) {
    throw new FormatError(reasonOf(error));
  } finally {
    release(w);
  }
  throw toError(own.refusal as Refusal);
}

/** Writes a value of a rule that is proved to read back. */
export function format(carrier: Carrier, write: Write, value: unknown, options?: FormatOptions): unknown {
  return attempt(carrier, write, value, job(budgetOf(options)), options?.into);
}

/** One attempt, which is read again if any check was in doubt. */
export function checkedAttempt(
  reread: Reread,
  write: Write,
  value: unknown,
  own: Job,
  into?: Uint8Array,
): unknown {
  const output = attempt(reread.parser.carrier, write, value, own, into, true);
  if (!own.doubt) return output;
  const misread = misreading(reread, output, value, own);
  if (!misread) return delivered(output, into);
  own.mayRetry = true;
  throw misread;
}

export function formatChecked(
  reread: Reread,
  write: Write,
  value: unknown,
  options?: FormatOptions,
): unknown {
  return checkedAttempt(reread, write, value, job(budgetOf(options)), options?.into);
}
