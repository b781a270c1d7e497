import { FormatError } from "../errors.ts";
import { budgetOf, type FormatOptions } from "../options.ts";
import { checkedAttempt, delivered, type Reread } from "./format.ts";
import { job, type Write, type Writer } from "./writer.ts";

/** One complete attempt: the output, or why there is none. */
type Attempt = (search: Search) => { readonly output: unknown } | FormatError;

/** An alternative that was taken although a later one might take the value too. */
interface Decision {
  readonly key: string;
  readonly start: number;
  readonly end: number;
}

/** Watches one attempt, and makes its choices pass over the alternatives that are vetoed. */
export interface Search {
  vetoes(w: Writer, site: number, start: number, end: number): boolean;
  /** Checks failed at these positions. */
  blame(w: Writer, windowStart: number, positions: number[]): void;
}

interface Run extends Search {
  readonly taken: Decision[];
  readonly blamed: string[];
  /** How many decisions were taken before the last veto. */
  lastVeto: number;
}

function watch(vetoed: ReadonlySet<string>, kept: ReadonlySet<string>): Run {
  const counts: number[] = [];
  const taken: Decision[] = [];
  const takenIn = new Map<Writer, Decision[]>();
  const blamed: string[] = [];
  return {
    taken,
    blamed,
    lastVeto: 0,
    vetoes(w, site, start, end) {
      counts[site] = (counts[site] ?? 0) + 1;
      const key = `${site} ${counts[site]}`;
      if (vetoed.has(key)) this.lastVeto = taken.length;
      else {
        taken.push({ key, start, end });
        if (!takenIn.get(w)?.push({ key, start, end })) takenIn.set(w, [{ key, start, end }]);
      }
      return vetoed.has(key);
    },
    blame(w, windowStart, positions) {
      if (positions.length === 0) return;
      const own = takenIn.get(w) ?? [];
      const first = own.findLastIndex(({ start }) => start < windowStart) + 1;
      const candidates = own.slice(first).filter(({ key }) => !kept.has(key));
      for (const { key } of innermostAt(positions, candidates)) blamed.push(key);
    },
  };
}

/** For each of `positions`, the first of `decisions` that touches it. Inner decisions come first. */
function innermostAt(positions: readonly number[], decisions: readonly Decision[]): Decision[] {
  const sorted = Float64Array.from(positions).sort();
  /** From a position that has its decision, the way to one further on that may have none. */
  const skips = new Uint32Array(sorted.length);
  return decisions.filter(({ start, end }) => {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((sorted[middle] as number) < start) low = middle + 1;
      else high = middle;
    }
    let [index, touches] = [low, false];
    while ((sorted[index] ?? Number.NaN) <= Math.max(end, start + 0.5)) {
      touches ||= skips[index] === 0;
      skips[index] ||= index + 1;
      index = skips[index] as number;
    }
    if (index > low) skips[low] = index;
    return touches;
  });
}

const ROUNDS = 12;
const MOST_ATTEMPTS = 2000;
/** In decisions; it keeps the search of a large value from taking longer than a few attempts. */
const MOST_WORK = 200_000;

/** Looks for choices with which the output reads back: first beside each failed check, then all round. */
export function search(attempt: Attempt): { readonly output: unknown } | undefined {
  const kept = new Set<string>();
  let vetoed: string[] = [];
  let latest: string[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const run = watch(new Set([...vetoed, ...latest]), kept);
    const outcome = attempt(run);
    if (!(outcome instanceof FormatError)) return outcome;
    if (run.blamed.length > 0) vetoed = vetoed.concat(latest);
    else if (latest.length === 0) break;
    else for (const key of latest) kept.add(key);
    latest = run.blamed;
  }
  const queue: string[][] = [[]];
  let work = 0;
  for (const keys of queue) {
    const run = watch(new Set(keys), kept);
    const outcome = attempt(run);
    if (!(outcome instanceof FormatError)) return outcome;
    work += run.taken.length + (run.taken.at(-1)?.end ?? 0) / 16;
    if (work > MOST_WORK) break;
    for (const { key } of run.taken.slice(run.lastVeto).reverse()) {
      if (queue.length < MOST_ATTEMPTS) queue.push([...keys, key]);
    }
  }
  return undefined;
}

/** As `formatChecked`, for a rule that has other alternatives to try where the first are misread. */
export function formatSearching(
  reread: Reread,
  write: Write,
  value: unknown,
  options?: FormatOptions,
): unknown {
  const first = job(budgetOf(options));
  try {
    return checkedAttempt(reread, write, value, first, options?.into);
  } catch (error) {
    const found = first.mayRetry && searchAgain(reread, write, value, options);
    if (!found) throw error;
    return delivered(found.output, options?.into);
  }
}

function searchAgain(
  reread: Reread,
  write: Write,
  value: unknown,
  options?: FormatOptions,
): ReturnType<typeof search> {
  return search((run) => {
    try {
      return { output: checkedAttempt(reread, write, value, job(budgetOf(options), run)) };
    } catch (refusal) {
      return refusal as FormatError;
    }
  });
}
