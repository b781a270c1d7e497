// Text is written as UTF-8, but its offsets count UTF-16 units. Marks keep the counts, so that few bytes are counted twice.
import { utf8Length } from "../strings.ts";
import type { Writer } from "./writer.ts";

/** Closer marks would take more memory than the text, and more time than counting again. */
const SPACING = 64;

/** Rising positions, each followed by the number of units before it. */
export function marksOf(w: Writer): number[] {
  w.marks ??= [0, 0];
  return w.marks;
}

/** What is written from `pos` on has changed. */
export function forgetMarks({ marks }: Writer, pos: number): void {
  while (marks && (marks[marks.length - 2] as number) > pos) marks.length -= 2;
}

/** The index of the last mark that is not behind `pos`. */
function markBefore(marks: readonly number[], pos: number): number {
  let low = 0;
  let high = marks.length / 2;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if ((marks[2 * middle] as number) <= pos) low = middle;
    else high = middle;
  }
  return 2 * low;
}

function unitsBefore(w: Writer, pos: number): number {
  const marks = marksOf(w);
  const last = marks.length - 2;
  const isNew = pos > (marks[last] as number);
  const index = isNew ? last : markBefore(marks, pos);
  const units = (marks[index + 1] as number) + utf8Length(w.buffer, marks[index] as number, pos, 2);
  if (pos - (marks[last] as number) >= SPACING) marks.push(pos, units);
  return units;
}

export function unitsBetween(w: Writer, start: number, end: number): number {
  const before = start > 0 ? unitsBefore(w, start) : start;
  return (end > 0 ? unitsBefore(w, end) : end) - before;
}
