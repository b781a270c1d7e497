import { entryPath } from "../bijections/collections.ts";
import { lastRejection, lastRejectionPath } from "../bijections/rejection.ts";
import { FormatError, type Path, reasonOf, show, showPath } from "../errors.ts";
import { countEmptyItem } from "../options.ts";
import type { Writer } from "./writer.ts";

/** Why a write failed. Its message is made only if no other alternative takes the value. */
export interface Refusal {
  path: Path;
  readonly value: unknown;
  text: string;
  /** `text` names what was expected; goes on from the value's name; or is the whole message. */
  readonly form: "expected" | "predicate" | "message";
  /** Only of one for depth: the values that it has come up through, with the length of its path at each. */
  readonly passed?: Map<unknown, number>;
}

/** `value` is of the wrong kind. */
export function mismatch(w: Writer, value: unknown, text: string, path: Path = []): -1 {
  w.job.refusal = { path, value, text, form: "expected" };
  return -1;
}

/** `value` is of the right kind, and yet "does not fit u8". */
export function refuse(w: Writer, value: unknown, text: string, path: Path = []): -1 {
  w.job.refusal = { path, value, text, form: "predicate" };
  return -1;
}

export function protest(w: Writer, text: string, path: Path = []): -1 {
  w.job.refusal = { path, value: undefined, text, form: "message" };
  return -1;
}

/** A bijection has just refused `value`. */
export function rejected(w: Writer, value: unknown, path: Path = []): -1 {
  return protest(w, lastRejection(value), [...path, ...lastRejectionPath()]);
}

/** The last refusal was of the part that `path` leads to. */
export function within(w: Writer, path: Path): -1 {
  const refusal = w.job.refusal as Refusal;
  refusal.path = path.concat(refusal.path);
  return -1;
}

/** The last refusal was of a value that a bijection had reshaped. */
export function relocated(w: Writer, relocate: (path: Path) => Path): -1 {
  const refusal = w.job.refusal as Refusal;
  refusal.path = relocate(refusal.path);
  return -1;
}

/** The last refusal was of a table that a codec had written. Its path is not the value's, so it goes into the words. */
export function inTable(w: Writer): -1 {
  const refusal = w.job.refusal as Refusal;
  if (refusal.path.length === 0) return -1;
  return protest(w, `${toError(refusal).reason} (at the key ${showPath(refusal.path)})`);
}

export type Moves = readonly (readonly [from: Path, to: Path])[];

/** Maps a path by the first `[from, to]` that it starts with. */
export function movePath(path: Path, moves: Moves): Path {
  const move = moves.find(([from]) => from.every((step, index) => step === path[index]));
  return move ? [...move[1], ...path.slice(move[0].length)] : [];
}

/** The last refusal was of what a `biCase` had put together. */
export function moved(w: Writer, moves: Moves = [], path: Path = []): -1 {
  return relocated(w, (inner) => [...path, ...movePath(inner, moves)]);
}

/** The last refusal was of the `pairs` of a dictionary. */
export function inEntries(w: Writer, pairs: unknown, path: Path = []): -1 {
  return relocated(w, (inner) => [...path, ...entryPath(pairs, inner)]);
}

/** The last refusal was of a value that is not the caller's: what is wrong with it is wrong with all at `path`. */
export const wholly = (w: Writer, path: Path = []): -1 => relocated(w, () => path);

/** What a rule expects that has come round to itself. It says nothing of the value. */
export const OTHER_KIND = "another kind of value";

/** What an alternative expects that would drop a field. One that names that field knows better what is wrong. */
export const NO_FIELD = "no such field beside the others";

function rank({ path, form, passed, text }: Refusal): number {
  if (passed) return 1e9 + path.length;
  if (text === OTHER_KIND) return -1;
  return 2 * path.length + (text === NO_FIELD ? -1.5 : form === "expected" ? 0 : 1);
}

/** Of `best` and the last refusal, the one that got further. */
export function deepest(w: Writer, best: Refusal | undefined): Refusal | undefined {
  const last = w.job.refusal;
  w.job.refusal = undefined;
  return last && (!best || rank(last) >= rank(best)) ? last : best;
}

/** As `deepest`, after an alternative that takes any value, and so knows less than one made for its kind. */
export function lastResort(w: Writer, best: Refusal | undefined): Refusal | undefined {
  const last = deepest(w, undefined);
  return last &&
    (last.passed || (rank(last) > 0 && (!best || (best.form === "expected" && rank(last) >= rank(best)))))
    ? last
    : best;
}

/** No alternative took `value`, and `best` says why, unless none was made for its kind. */
export function refuseBest(
  w: Writer,
  best: Refusal | undefined,
  value: unknown,
  expected: string,
  path: Path = [],
): -1 {
  if (!best || best.text === OTHER_KIND) return mismatch(w, value, expected, path);
  w.job.refusal = best;
  return path.length > 0 ? within(w, path) : -1;
}

export function toError({ path, value, text, form }: Refusal): FormatError {
  if (form === "message") return new FormatError(text, path);
  const reason = form === "predicate" ? `${show(value)} ${text}` : `expected ${text}, found ${show(value)}`;
  return new FormatError(value === undefined && path.length > 0 ? `is missing: ${reason}` : reason, path);
}

/** Counts an item that wrote nothing, and refuses it if it is one too many. */
export function hasTooManyEmpty(w: Writer): boolean {
  try {
    countEmptyItem(w.job.budget);
    return false;
  } catch (error) {
    return protest(w, reasonOf(error)) < 0;
  }
}

/** A count or size is not the one that the grammar gives. */
export function misfit(w: Writer, measured: number, units: string, wanted: unknown, path: Path = []): -1 {
  const counted = measured === 1 ? units.replace(/s$/, "") : units;
  return protest(w, `has ${measured} ${counted}, where the grammar gives ${show(wanted)}`, path);
}

export function misread(w: Writer, value: unknown, read: unknown, path: Path = []): -1 {
  return refuse(w, value, `would read back as ${show(read)}`, path);
}
