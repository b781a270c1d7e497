import { FormatError, type Path, reasonOf, show } from "../errors.ts";
import { LimitError, type ParseOptions } from "../options.ts";
import { FAIL } from "../read/reader.ts";

export type Refused = typeof FAIL;

// A bijection refuses by giving `FAIL`. Its reason waits here, so that the quick path builds no message.
let reasonFor: (value: unknown) => string;
let partRefused: Path;

function rejectFor(reason: typeof reasonFor, path: Path): typeof FAIL {
  reasonFor = reason;
  partRefused = path;
  return FAIL;
}

/** Refuses a value. `reason` goes on from the value's name: "is not valid UTF-8". */
export function reject(reason: string): typeof FAIL {
  return rejectFor((value) => `${show(value)} ${reason}`, []);
}

/** Refuses a value with a whole sentence, or with an error, whose `path` may name the offending part. */
export function rejectWith(error: unknown): typeof FAIL {
  const path = (error as { path?: unknown } | null | undefined)?.path;
  const reason =
    typeof error === "string" ? error : error instanceof FormatError ? error.reason : reasonOf(error);
  return rejectFor(() => reason, Array.isArray(path) ? [...path] : []);
}

/** For `checkWritten`. */
export const required = (holds: unknown, message: string): true | Refused =>
  holds === true || rejectWith(message);

/** Why `value` was just refused. */
export const lastRejection = (value: unknown): string => reasonFor(value);

export const lastRejectionPath = (): Path => partRefused;

/** A bijection written in TypeScript. Throwing refuses, with the error's message. */
export interface Extern<A, B> {
  to(a: A): B;
  from(b: B, previous?: A): A;
  /** The path in `a` that the part of `to(a)` at `path` comes from, so that an error there has its place. */
  locate?(a: A, path: Path): Path;
  /** What converts in its place during one call, for an extern that heeds options or counts against a limit. */
  perCall?(call: ExternCall): Extern<A, B>;
}

/** One call of `parse`, `format` or `update`. It is the same object for all conversions of one reading. */
export interface ExternCall {
  readonly options: ParseOptions | undefined;
}

/** `T` is the type that the grammar declares for the result. */
export function applyExtern<A, B, T = unknown>(
  extern: Extern<A, B>,
  direction: "to" | "from",
  value: unknown,
  call: ExternCall = { options: undefined },
  ...previous: [] | [unknown]
): T | Refused {
  try {
    const chosen = extern.perCall?.(call) ?? extern;
    return (direction === "to" ? chosen.to(value as A) : chosen.from(value as B, ...(previous as [A]))) as T;
  } catch (error) {
    if (error instanceof LimitError) throw error;
    return rejectWith(error);
  }
}
