// What is needed before it can be known is guessed. Writing is repeated until every guess has come true.
import { forgetMarks } from "./marks.ts";
import { protest } from "./refusal.ts";
import type { Write, Writer } from "./writer.ts";

export interface Guess<T = unknown> {
  readonly kind: "offset" | "width" | "length" | "raw" | "trailer";
  /** Its place among the guesses made. */
  readonly index: number;
  used: T;
  /** Absent until it is known. */
  found: T | undefined;
}

/** Those of one call of `format`, in the order made. An alternative that is given up takes its own back. */
export interface Guesses {
  readonly made: Guess[];
  /** Those of the previous round, the first of which had the index `from`. */
  earlier: readonly Guess[];
  from: number;
  /** How many calls of `settle` are running, and how many have begun. */
  depth: number;
  begun: number;
  /** The output of the last `at`. */
  target?: Uint8Array;
}

export function guessesOf({ job }: Writer): Guesses {
  job.guesses ??= { made: [], earlier: [], from: 0, depth: 0, begun: 0 };
  return job.guesses;
}

/** What the previous round has learnt for the guess that is made next. */
export function learnt<T>({ made, earlier, from }: Guesses, kind: Guess["kind"]): T | undefined {
  const before = earlier[made.length - from];
  return before?.kind === kind ? ((before.found ?? before.used) as T) : undefined;
}

export function guess<T>(w: Writer, kind: Guess["kind"], first: T): Guess<T> {
  const guesses = guessesOf(w);
  const made = {
    kind,
    index: guesses.made.length,
    used: learnt<T>(guesses, kind) ?? first,
    found: undefined,
  };
  guesses.made.push(made);
  return made;
}

export const stands = (w: Writer, made: Guess): boolean => guessesOf(w).made[made.index] === made;

/** Whether another round is needed. Raw data is taken last, from a round in which all else was right. */
function isWrong(made: readonly Guess[], from: number): boolean {
  let [wrong, hasRaw] = [false, false];
  for (let index = from; index < made.length; index++) {
    const { kind, used, found } = made[index] as Guess;
    if (kind === "raw") hasRaw = true;
    else if (found !== undefined && found !== used) wrong = true;
  }
  if (!hasRaw) return wrong;
  const raw = made.slice(from).filter(({ kind }) => kind === "raw");
  if (wrong) for (const each of raw) each.used = each.found = undefined;
  return wrong || raw.some(({ used, found }) => found !== undefined && used === undefined);
}

/** Widths only grow, and a 64-bit number has at most twenty digits. */
const MOST_ROUNDS = 32;

/**
 * Writes until the guesses made meanwhile are right. Were each level of a nested value to do that, the time
 * would double with each. So only the innermost and the outermost repeat, and the outermost for all between.
 */
export function settle(w: Writer, pos: number, write: Write, value?: unknown): number {
  const { job } = w;
  const guesses = guessesOf(w);
  const { made, earlier, from } = guesses;
  const [first, checks, emptyItems] = [made.length, w.checks.length, job.budget.emptyItems ?? 0];
  const begun = ++guesses.begun;
  guesses.depth++;
  let end = write(w, pos, value);
  const repeats = guesses.depth === 1 || guesses.begun === begun;
  // A wrong guess may also be why the value was refused.
  for (let round = 1; (repeats || end < 0) && job.budget.depth <= job.budget.maxDepth; round++) {
    if (!isWrong(made, first)) break;
    if (round === MOST_ROUNDS) {
      made.length = first;
      end = end < 0 ? end : protest(w, "the sizes and offsets do not settle");
      break;
    }
    guesses.earlier = made.splice(first);
    guesses.from = first;
    w.checks.length = checks;
    job.budget.emptyItems = emptyItems;
    job.refused = undefined;
    forgetMarks(w, pos);
    end = write(w, pos, value);
  }
  guesses.earlier = earlier;
  guesses.from = from;
  if (--guesses.depth === 0) made.length = 0;
  return end;
}
