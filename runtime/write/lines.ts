import { utf8Length } from "../strings.ts";

export const Mark = { group: 0, end: 1, ifBroken: 2, softBreak: 3, spaceBreak: 4, hardBreak: 5 } as const;
export type Mark = (typeof Mark)[keyof typeof Mark];

const NEWLINE = 0x0a;

/** The text before each mark, and after the last. Widths count code points. */
interface Texts {
  /** That of its first line. */
  readonly first: Int32Array;
  /** That of its last line; -1 if it has only one. */
  readonly last: Int32Array;
}

const at = (numbers: ArrayLike<number>, index: number): number => numbers[index] as number;

function measureTexts(text: Uint8Array, start: number, end: number, marks: readonly number[]): Texts {
  const count = marks.length / 4 + 1;
  const texts = { first: new Int32Array(count), last: new Int32Array(count).fill(-1) };
  for (let step = 0, from = start; step < count; from = at(marks, 4 * step++ + 2)) {
    const to = marks[4 * step + 1] ?? end;
    let [firstEnd, lastStart] = [from, to];
    while (firstEnd < to && text[firstEnd] !== NEWLINE) firstEnd++;
    texts.first[step] = utf8Length(
      text,
      from,
      firstEnd > from && firstEnd < to && text[firstEnd - 1] === 0x0d ? firstEnd - 1 : firstEnd,
    );
    if (firstEnd >= to) continue;
    while (text[lastStart - 1] !== NEWLINE) lastStart--;
    texts.last[step] = utf8Length(text, lastStart, to);
  }
  return texts;
}

/** For each group, its flat width with what follows up to the next break; infinite if it holds a new line. */
function measureGroups({ first, last }: Texts, marks: readonly number[]): Float64Array {
  const needs = new Float64Array(marks.length / 4);
  // From the end backwards: the flat width so far, the new lines so far, and the width up to the next break.
  let [flat, lines, trail] = [0, 0, 0];
  const ends: number[] = [];
  for (let step = needs.length - 1; step >= 0; step--) {
    const [kind, endsLine] = [marks[4 * step], at(last, step + 1) >= 0];
    flat += at(first, step + 1) + (kind === Mark.spaceBreak ? 1 : 0);
    trail = at(first, step + 1) + (endsLine ? 0 : trail);
    if (endsLine || kind === Mark.hardBreak) lines++;
    if (kind === Mark.end) ends.push(trail - flat, lines);
    else if (kind === Mark.ifBroken) trail += at(marks, 4 * step + 3);
    else if (kind !== Mark.group) trail = 0;
    else needs[step] = (ends.pop() === lines ? flat : Infinity) + (ends.pop() ?? 0);
  }
  return needs;
}

/**
 * Decides the lines of `text`, which has every group flat. Outer groups come first, as in Oppen's method.
 * It gives 1 for each mark that is a group to break, or a break whose line stays empty and so is not indented.
 */
export function planLines(
  text: Uint8Array,
  start: number,
  end: number,
  marks: readonly number[],
  outside: { width: number; column: number; isFlat: boolean },
): Uint8Array {
  const texts = measureTexts(text, start, end, marks);
  const needs = measureGroups(texts, marks);
  const plan = new Uint8Array(needs.length);
  const flats = [outside.isFlat];
  let { column } = outside;
  /** The break whose indentation is all that the line has so far. */
  let bare = -1;
  for (let step = 0; step <= plan.length; step++) {
    const [first, last] = [at(texts.first, step), at(texts.last, step)];
    const [kind, size = 0] = [marks[4 * step], marks[4 * step + 3]];
    const isFlat = flats.at(-1);
    const isNewLine =
      kind === Mark.hardBreak || (!isFlat && (kind === Mark.softBreak || kind === Mark.spaceBreak));
    const added = kind === Mark.spaceBreak ? 1 : kind === Mark.ifBroken && !isFlat ? size : 0;
    if (bare >= 0 && first === 0 && (last >= 0 || isNewLine || kind === undefined)) plan[bare] = 1;
    if (first + added > 0 || last >= 0) bare = -1;
    column = (last >= 0 ? last : column + first) + added;
    if (isNewLine) [column, bare] = [size, size > 0 ? step : -1];
    else if (kind === Mark.end) flats.pop();
    else if (kind === Mark.group) {
      const need = at(needs, step);
      // Within a group that fits, every group does.
      const fits = need < Infinity && ((isFlat && flats.length > 1) || column + need <= outside.width);
      if (!fits) plan[step] = 1;
      flats.push(fits);
    }
  }
  return plan;
}
