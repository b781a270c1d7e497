// Holes whose width is needed before they are filled.
import { utf8Length } from "../strings.ts";
import { type Guess, guess } from "./guesses.ts";
import type { Writer } from "./writer.ts";

export const guessWidth = (w: Writer, least: number): Guess<number> => guess(w, "width", least);

/** The width of text in bytes does not tell its length, so a hole in text holds what it held the round before. */
export const guessText = (w: Writer, least: number): Guess<Uint8Array> =>
  guess(w, "width", new Uint8Array(least));

export function foundText(w: Writer, hole: Guess<Uint8Array>, start: number, end: number): void {
  const { used } = hole;
  const countsAlike = (astral: 1 | 2): boolean =>
    utf8Length(used, 0, used.length, astral) === utf8Length(w.buffer, start, end, astral);
  hole.found =
    used.length === end - start && countsAlike(1) && countsAlike(2) ? used : w.buffer.slice(start, end);
}
