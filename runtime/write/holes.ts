// An item that cannot be written in its turn leaves a hole. If its width is needed before it is filled, that is guessed.

import { utf8Length } from "../strings.ts";
import { type Guess, guess } from "./guesses.ts";
import { putVarint } from "./numbers.ts";
import { grow, type Writer } from "./writer.ts";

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

/** Leaves a hole of `width` bytes. */
export function leaveHole(w: Writer, pos: number, width: number): number {
  if (pos + width > w.capacity) grow(w, pos + width);
  return pos + width;
}

/** Moves what was just written, from `start` to `end`, into the hole that it belongs in. It gives the new end. */
export function fillHole(w: Writer, hole: number, holeEnd: number, start: number, end: number): number {
  const growth = end - start - (holeEnd - hole);
  // A check that has moved no longer knows its place.
  const { checks } = w;
  if (checks.length > 0 && (checks[checks.length - 3] as number) >= (growth === 0 ? start : hole))
    w.job.doubt = true;
  if (growth === 0 && end - start === 1) w.buffer[hole] = w.buffer[start] as number;
  else {
    if (end + growth > w.capacity) grow(w, end + growth);
    const { buffer } = w;
    if (growth > 0) buffer.copyWithin(holeEnd + growth, holeEnd, end);
    const from = start + Math.max(growth, 0);
    if (end - start > 8) buffer.copyWithin(hole, from, from + end - start);
    else
      for (let index = 0; index < end - start; index++) buffer[hole + index] = buffer[from + index] as number;
    if (growth < 0) buffer.copyWithin(holeEnd + growth, holeEnd, start);
  }
  return start + growth;
}

/** The same for a varint, whose hole is one byte. */
export function fillVarint(w: Writer, hole: number, end: number, value: number): number {
  if (value > 0x7f) return fillHole(w, hole, hole + 1, end, putVarint(w, end, value));
  w.buffer[hole] = value;
  return end;
}
