// Lines are broken in two writings. The first has every group flat, and notes where groups and breaks stand. From
// that, `planLines` decides in linear time. If it decides otherwise, the value is written again by its plan.
// So sizes and checks always see the final text, and a wrong plan could only be ugly.
import { show } from "../errors.ts";
import type { LayoutOptions } from "../options.ts";
import { utf8Length } from "../strings.ts";
import { Mark, planLines } from "./lines.ts";
import { putAscii, putByte, type Write, type Writer } from "./writer.ts";

/** Where a text starts that is laid out within another. */
export interface Margin {
  /** The indentation of the line that it starts on: spaces and tabs. */
  readonly indentation: string;
  /** In code points. */
  readonly column: number;
  /** Whether its breaks that stand in no group of their own are flat. */
  readonly isFlat?: boolean;
}

interface Page {
  readonly indent: string;
  /** In the first writing: kind, start, end and the size of the indentation, for each step. */
  readonly marks?: number[];
  /** In the second: 1 for each step that is a broken group, or a break with nothing on its line. */
  readonly plan?: Uint8Array;
}

/** It is never changed, so that a choice goes back by putting an earlier one in its place. */
export interface Layout {
  readonly page: Page;
  readonly indentation: string;
  readonly isFlat: boolean;
  /** Within a group that is flat whatever it holds, so that there is nothing to plan. */
  readonly isIdle: boolean;
  /** How many groups, ends of groups and breaks came before. */
  readonly steps: number;
}

function indentOf({ indent = 2 }: LayoutOptions = {}): string {
  if (Number.isInteger(indent) && (indent as number) >= 0 && (indent as number) <= 1000)
    return " ".repeat(indent as number);
  if (typeof indent === "string" && !/[^ \t]/.test(indent)) return indent;
  throw new Error(`the option indent must be a number of spaces, or spaces and tabs, but is ${show(indent)}`);
}

function widthOf({ width = 80 }: LayoutOptions = {}): number {
  if (typeof width === "number" && width >= 0) return width;
  throw new Error(`the option width must be a number from 0, but is ${show(width)}`);
}

export function layoutOf(w: Writer): Layout {
  w.layout ??= {
    page: { indent: indentOf(w.job.budget.options) },
    indentation: "",
    isFlat: false,
    isIdle: false,
    steps: 0,
  };
  return w.layout;
}

/** Takes a step, after which the layout is as `next`. */
function step(w: Writer, kind: Mark, start: number, end: number, next: Layout, isFlat = next.isFlat): void {
  const { page, steps, isIdle } = w.layout as Layout;
  if (isIdle) return;
  const { indentation } = next;
  const { marks } = page;
  if (marks) {
    marks[4 * steps] = kind;
    marks[4 * steps + 1] = start;
    marks[4 * steps + 2] = end;
    marks[4 * steps + 3] = indentation.length;
  }
  w.layout = { page, indentation, isFlat, isIdle, steps: steps + 1 };
}

/** With `needsWidth`, the group is flat unless the caller has given a width. It gives the layout outside. */
export function openGroup(w: Writer, pos: number, needsWidth = false): Layout {
  const outer = layoutOf(w);
  const { page, indentation, steps } = outer;
  if (needsWidth && w.job.budget.options?.width === undefined)
    w.layout = { page, indentation, isFlat: true, isIdle: true, steps };
  else step(w, Mark.group, pos, pos, outer, page.plan?.[steps] !== 1);
  return outer;
}

export function closeGroup(w: Writer, pos: number, outer: Layout): void {
  if (layoutOf(w).isIdle) w.layout = outer;
  else step(w, Mark.end, pos, pos, outer);
}

export function indent(w: Writer): Layout {
  const outer = layoutOf(w);
  const { page, indentation, isFlat, isIdle, steps } = outer;
  w.layout = { page, indentation: indentation + page.indent, isFlat, isIdle, steps };
  return outer;
}

export function dedent(w: Writer, outer: Layout): void {
  const { page, indentation, isFlat, isIdle } = outer;
  w.layout = isIdle ? outer : { page, indentation, isFlat, isIdle, steps: layoutOf(w).steps };
}

function putBreak(w: Writer, pos: number, kind: Mark): number {
  const layout = layoutOf(w);
  const isBare = !layout.isIdle && layout.page.plan?.[layout.steps] === 1;
  let end = kind === Mark.spaceBreak ? putByte(w, pos, 0x20) : pos;
  if (kind === Mark.hardBreak || !layout.isFlat)
    end = putAscii(w, putByte(w, pos, 0x0a), isBare ? "" : layout.indentation);
  step(w, kind, pos, end, layout);
  return end;
}

export const softBreak = (w: Writer, pos: number): number => putBreak(w, pos, Mark.softBreak);
export const spaceBreak = (w: Writer, pos: number): number => putBreak(w, pos, Mark.spaceBreak);
export const hardBreak = (w: Writer, pos: number): number => putBreak(w, pos, Mark.hardBreak);

/** Takes back what was written from `start` on, in the layout `before`, unless its group is broken. */
export function ifBroken(w: Writer, start: number, pos: number, before: Layout): number {
  const end = before.isFlat ? start : pos;
  w.layout = before;
  step(w, Mark.ifBroken, start, end, before);
  if (before.page.marks && !before.isIdle)
    before.page.marks[4 * before.steps + 3] = utf8Length(w.buffer, start, pos);
  return end;
}

/** Writes `value` with its lines broken by the options `width` and `indent`. */
export function layOut(w: Writer, pos: number, value: unknown, write: Write, margin?: Margin): number {
  const { job, layout: outer, checks } = w;
  const { search, doubt, isSketch, budget } = job;
  const { emptyItems = 0, options } = budget;
  const { length } = checks;
  const [indent, width] = [indentOf(options), widthOf(options)];
  const start = {
    indentation: margin?.indentation ?? outer?.indentation ?? "",
    isFlat: !!margin?.isFlat,
    isIdle: false,
    steps: 0,
  };
  const marks: number[] = [];
  w.layout = { ...start, page: { indent, marks } };
  // A search counts the choices of the writing that is kept.
  Object.assign(job, { search: undefined, isSketch: true, hasSketches: false });
  let end = write(w, pos, value);
  const isRough = job.hasSketches || search;
  // Within another's first writing a second one would be lost, and would double the time at each level.
  Object.assign(job, { search, isSketch, hasSketches: true });
  if (!isSketch && (end >= 0 || search)) {
    marks.length = end < 0 ? 0 : 4 * w.layout.steps;
    const plan = planLines(w.buffer, pos, end, marks, {
      width,
      column: margin?.column ?? 0,
      isFlat: start.isFlat,
    });
    if (isRough || plan.includes(1)) {
      [job.doubt, budget.emptyItems, checks.length] = [doubt, emptyItems, length];
      w.layout = { ...start, page: { indent, plan } };
      end = write(w, pos, value);
    }
  }
  w.layout = outer;
  return end;
}

export const laidOut =
  (write: Write): Write =>
  (w, pos, value) =>
    layOut(w, pos, value, write);
