import type { ParseError, Path } from "../errors.ts";
import { budgetOf } from "../options.ts";
import { type Parser, parse } from "../read/parse.ts";
import { FAIL, type Read, type Reader, reader, type Skip } from "../read/reader.ts";
import { utf8Length } from "../strings.ts";
import { protest, refuse } from "./refusal.ts";
import type { Write, Writer } from "./writer.ts";

// A check names the end that its probe must reach, or one of these.
export const ABSENT = -1;
/** Absent, where the probe is an earlier alternative of the choice that starts here. */
export const UNSHADOWED = -2;
export const PRESENT = -3;

/** Once the window is complete, `probe` is tried at `pos`. */
export function defer(w: Writer, pos: number, outcome: number, probe: Skip): void {
  w.checks.push(pos, outcome, probe);
}

/** Forgets the checks of an alternative that was given up. */
export function dropChecks({ checks }: Writer, first: number): void {
  if (checks.length > first) checks.length = first;
}

export const atEnd: Skip = (r, pos) => (pos === r.limit ? pos : -1);

function openWritten(w: Writer, start: number, end: number, text?: unknown): Reader<string | Uint8Array> {
  return w.carrier.open(
    text ?? (w.carrier.lend ?? w.carrier.close)(w, start, end),
    budgetOf(w.job.budget.options),
  ) as Reader<string | Uint8Array>;
}

/** Once in doubt, a probe that has matched this far beyond its place counts as failed, and is not followed. */
const GLANCE = 64;

/**
 * Runs the checks from `first` on against the window just written. A failure is only a doubt so far.
 * It gives the place of the first one, counted as reading counts.
 */
export function runChecks(
  w: Writer,
  first: number,
  start: number,
  end: number,
  text?: unknown,
): number | undefined {
  const { checks, job } = w;
  if (checks.length <= first) return undefined;
  // Windows within windows would be read once for each level, where one reading of the whole will do.
  w.rechecked = start === 0 ? 0 : w.rechecked + end - start;
  job.doubt ||= w.rechecked > 4 * end + 65_536;
  const failed: number[] = [];
  const place =
    job.doubt && !job.search
      ? undefined
      : probeAll(w, openWritten(w, start, end, text), first, start, end, failed);
  checks.length = first;
  job.search?.blame(w, start, failed);
  return place;
}

function holds(r: Reader, probe: Skip, from: number, to: number, outcome: number, limit: number): boolean {
  r.limit = limit;
  const reached = probe(r as Reader<never>, from);
  return outcome < 0 ? reached >= 0 === (outcome === PRESENT) : reached === to;
}

function probeAll(
  w: Writer,
  r: Reader,
  first: number,
  start: number,
  end: number,
  failed: number[],
): number | undefined {
  const { checks, job } = w;
  const { limit } = r;
  // Text is written as UTF-8 and read as UTF-16, so positions are converted from one check to the next.
  let written = start;
  let read = 0;
  const inReader = (pos: number): number => {
    if (limit === end - start || !w.carrier.buffered) return pos - start;
    read += utf8Length(w.buffer, written, pos, 2) - utf8Length(w.buffer, pos, written, 2);
    written = pos;
    return read;
  };
  for (let index = first; index < checks.length; index += 3) {
    const pos = checks[index] as number;
    const outcome = checks[index + 1] as number;
    const from = inReader(pos);
    const to = outcome < 0 ? from : inReader(outcome);
    const probe = checks[index + 2] as Skip;
    const mayRunOn = failed.length > 0 && outcome !== PRESENT && to + GLANCE < limit;
    if (
      (!mayRunOn || holds(r, probe, from, to, outcome, to + GLANCE)) &&
      holds(r, probe, from, to, outcome, limit)
    )
      continue;
    job.doubt = true;
    if (!job.search) return to;
    failed.push(outcome === UNSHADOWED ? pos + 0.5 : Math.max(pos, outcome));
  }
  return undefined;
}

/** The part that is being read at `place`, which a cut there gives away; or else `known`, or the part just before. */
function pathAt(parser: Parser, output: string, place: number, known: Path): Path {
  const at = (cut: number): Path => {
    try {
      if (!parser.carrier.unordered) parse(parser, output.slice(0, cut));
    } catch (error) {
      if (cut < place || (error as ParseError).offset === place) return (error as ParseError).path;
    }
    return [];
  };
  return [at(place), known].find((path) => path.length > 0) ?? at(place - 1);
}

/** Writes a whole input of a rule that has checks. */
export function checked(write: Write): Write {
  return (w, pos, value) => {
    const end = write(w, pos, value);
    if (end < 0 || w.checks.length === 0) return end;
    if (w.carrier.buffered && !w.carrier.lend) w.text = w.carrier.close(w, pos, end);
    const place = runChecks(w, 0, pos, end, w.text);
    if (place) w.job.culprit = (parser, output, known) => pathAt(parser, output as string, place, known);
    return end;
  };
}

/** Whether an earlier alternative would read the output from `start` on as anything but `value`. */
export function isCaptured(w: Writer, start: number, end: number, earlier: Read, value: unknown): boolean {
  const r = openWritten(w, start, end);
  const read = earlier(r as Reader<never>, 0);
  return read !== FAIL && (r.pos !== r.limit || (typeof read !== "object" && !Object.is(read, value)));
}

/** The same as a refusal. */
export function refusesCapture(
  w: Writer,
  start: number,
  end: number,
  earlier: Read,
  value: unknown,
): boolean {
  return (
    isCaptured(w, start, end, earlier, value) &&
    refuse(w, value, "would be read by an earlier alternative") < 0
  );
}

/** Whether a search passes over the way that a choice has just taken. */
export function isVetoed(w: Writer, site: number, start: number, end: number): boolean {
  return !!w.job.search?.vetoes(w, site, start, end) && protest(w, "would not read back") < 0;
}

/** Whether `probe` matches all of `text`. */
export function matchesText(w: Writer, probe: Skip, text: string): boolean {
  w.job.scratch ??= reader("", 0, w.job.budget);
  const r = w.job.scratch;
  r.input = text;
  r.limit = text.length;
  r.memos = r.finder = undefined;
  return probe(r as Reader<never>, 0) === text.length;
}

/** Whether `probe` matches all of the bytes just written. */
export function matchesWritten(w: Writer, probe: Skip, start: number, end: number): boolean {
  const r = reader(w.buffer, end, w.job.budget, w.view);
  r.start = w.start;
  return probe(r as Reader<never>, start) === end;
}
