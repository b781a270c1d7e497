import type { Range } from "../tree.ts";
import { breaking, type Doc, group, line, softLine } from "./doc.ts";
import type { Comment, Source } from "./source.ts";

export interface Entry extends Range {
  print(): Doc;
  /** What leads it, also on a new line: `| `. */
  readonly before?: string | undefined;
  /** What ends it, also at the end of a line: `,`. */
  readonly after?: string | undefined;
  /** Printed where there is no source, which would have it among its comments. */
  readonly doc?: string | undefined;
}

export interface ListStyle {
  /** What stands for the end of a line between two entries that share one. Default: a space. */
  readonly joint?: string;
  /** Whether as many entries as fit share a line. */
  readonly fills?: boolean;
  readonly oneToALine?: boolean;
  readonly keepsBlankLines?: boolean;
  /** The brackets, if any: comments up to the closing one belong to the list. */
  readonly within?: Range | undefined;
}

const ownLine = (text: string): Doc => [breaking(text), softLine];

export function docLines(doc: string | undefined): Doc {
  return doc?.split(/\r\n?|\n/).map((text) => ownLine(`/// ${text}`.trimEnd())) ?? [];
}

/** Whether the author started a new line between two of `entries`, or after the opening bracket. */
export function isSpreadOut(source: Source | undefined, entries: readonly Range[], within?: Range): boolean {
  return entries.some(({ start }, index) => {
    const from = entries[index - 1]?.end ?? (within && source?.codeAfter(within.start));
    return from !== undefined && source?.isParted(index > 0 ? from : from + 1, start);
  });
}

/**
 * Entries with their comments, for a group to hold. A list that its author spread over lines stays so, and
 * entries that shared a line still do where they fit. Any other has one line, or one for each entry.
 */
export function list(source: Source | undefined, entries: readonly Entry[], style: ListStyle = {}): Doc {
  const { joint = " ", within } = style;
  const between: Doc = { kind: "line", flat: joint };
  if (!source) {
    return entries.map(({ before = "", after = "", doc, print }, index) => {
      const body = [docLines(doc), before, print(), after];
      return index === 0 ? body : style.fills ? group([between, body]) : [between, body];
    });
  }

  const isSpread = isSpreadOut(source, entries, within);
  const parts: Doc[] = isSpread ? [breaking()] : [];
  let last: number | undefined;
  const newLine = (start: number): Doc => {
    if (last === undefined) return [];
    return style.keepsBlankLines && source.hasBlankLine(last, start) ? [breaking(), line, line] : between;
  };
  const standAlone = (comments: readonly Comment[]): void => {
    for (const comment of comments) {
      parts.push(newLine(comment.start), breaking(comment.text));
      last = comment.end;
    }
  };

  let isLineOpen = false;
  for (const [index, { start, end, before = "", after = "", print }] of entries.entries()) {
    const leading = source.take(start, (comment) => source.hasLineEnd(comment.end, start));
    standAlone(leading);
    const inline = source.take(start);
    const first = inline[0]?.start ?? start;
    const printed = print();
    // A comment for which the entry has no place goes above it, or behind it if it can stand in a line.
    const left = source.take(end);
    const above = left.filter(({ endsLine }) => endsLine).map(({ text }) => ownLine(text));
    const limit = entries[index + 1]?.start ?? within?.end ?? end;
    const beside = source.take(limit, (comment) => {
      const isBeforeMark = !comment.endsLine && /^[ \t)]*$/.test(source.code.slice(end, comment.start));
      return isBeforeMark && (after !== "" || !source.hasLineEnd(comment.end, limit) || !entries[index + 1]);
    });
    const trailing = source.take(limit, (comment) => {
      return !source.hasLineEnd(end, comment.start) && source.hasLineEnd(comment.end, limit + 1);
    });
    const body = [
      above,
      before,
      inline.map(({ text }) => `${text} `),
      printed,
      [...left.filter(({ endsLine }) => !endsLine), ...beside].map(({ text }) => ` ${text}`),
      after,
    ];
    const wasBeside = isSpread ? !source.isParted(last ?? 0, first) : style.fills;
    const shares = isLineOpen && leading.length === 0 && wasBeside && !style.oneToALine;
    parts.push(shares ? group([between, body]) : [newLine(first), body]);
    parts.push(trailing.map(({ text, endsLine }) => breaking(`${endsLine ? "   " : " "}${text}`)));
    isLineOpen = trailing.length === 0;
    last = (trailing.at(-1) ?? beside.at(-1))?.end ?? end;
  }
  if (within) standAlone(source.take(within.end));
  return parts;
}
