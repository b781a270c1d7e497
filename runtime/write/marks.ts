// Text is written as UTF-8, but its offsets count UTF-16 units. Marks keep the counts, so that no byte is counted twice.
import { utf8Length } from "../strings.ts";
import type { Writer } from "./writer.ts";

/** Rising positions, each followed by the number of units before it. */
export function marksOf(w: Writer): number[] {
  w.marks ??= [0, 0];
  return w.marks;
}

/** What is written from `pos` on has changed. */
export function forgetMarks({ marks }: Writer, pos: number): void {
  while (marks && (marks[marks.length - 2] as number) > pos) marks.length -= 2;
}

function unitsBefore(w: Writer, pos: number): number {
  if (pos <= 0) return pos;
  const marks = marksOf(w);
  let [low, high] = [0, marks.length / 2];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if ((marks[2 * middle] as number) <= pos) low = middle;
    else high = middle;
  }
  const from = marks[2 * low] as number;
  const units = (marks[2 * low + 1] as number) + utf8Length(w.buffer, from, pos, 2);
  if (2 * high === marks.length && pos > from) marks.push(pos, units);
  return units;
}

export function unitsBetween(w: Writer, start: number, end: number): number {
  const before = unitsBefore(w, start);
  return unitsBefore(w, end) - before;
}
