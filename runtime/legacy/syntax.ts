import { lastRejection } from "../bijections/rejection.ts";
import type { Carrier } from "../carriers.ts";
import { type Path, show } from "../errors.ts";
import { errorAt, expectation, inPath, objectionText } from "../read/messages.ts";
import type { Parser } from "../read/parse.ts";
import { FAIL, type Read, type Reader } from "../read/reader.ts";

// The errors of a text rule that computes nothing follow from its syntax alone. These combinators give
// the same errors as the plain ones in a third of the code, which is what keeps a small bundle small.

interface Progress {
  readonly text: string;
  /** The furthest position at which something was expected, with what and in which part. */
  offset: number;
  expected: string[];
  path: Path;
  cut?: boolean;
  /** Text that has the right form and the wrong meaning. */
  refused?: readonly [offset: number, reach: number, reason: string, path: Path] | undefined;
}

/** Matches at `pos`, within the part of the value at `path`. It gives the end, or -1. */
export type Syntax = (p: Progress, pos: number, path: Path) => number;

function miss(p: Progress, pos: number, path: Path, label: string, cut?: boolean): -1 {
  if (pos > p.offset) Object.assign(p, { offset: pos, expected: [], path, cut });
  if (pos === p.offset) {
    if (!p.expected.includes(label)) p.expected.push(label);
    if (cut) p.cut = cut;
  }
  return -1;
}

export function word(wanted: string, label = show(wanted)): Syntax {
  return (p, pos, path) => {
    const found = p.text.slice(pos, pos + wanted.length);
    return found === wanted ? pos + wanted.length : miss(p, pos, path, label, wanted.startsWith(found));
  };
}

export function letterOf(label: string, set: RegExp): Syntax {
  return (p, pos, path) => {
    const [found] = p.text.slice(pos, pos + 2);
    return found && set.test(found) ? pos + found.length : miss(p, pos, path, label, !found);
  };
}

export function inTurn(...parts: Syntax[]): Syntax {
  return (p, start, path) => parts.reduce((pos, part) => (pos < 0 ? pos : part(p, pos, path)), start);
}

export function firstOf(...alternatives: Syntax[]): Syntax {
  return (p, pos, path) => {
    const end = alternatives.reduce(
      (found, alternative) => (found < 0 ? alternative(p, pos, path) : found),
      -1,
    );
    if (p.refused && p.refused[1] <= end) p.refused = undefined;
    return end;
  };
}

/** The part of the value that `steps` lead to. */
export function partAt(steps: Path, part: Syntax): Syntax {
  return (p, pos, path) => part(p, pos, [...path, ...steps]);
}

/** At least `min` items. Those of a list are `numbered` in paths. */
export function itemsOf(
  item: Syntax,
  min: number,
  numbered?: boolean,
  separator?: Syntax,
  trailing?: boolean,
): Syntax {
  return (p, start, path) => {
    for (let count = 0, pos = start; ; count++) {
      const isSeparated = separator && count > 0;
      const from = isSeparated ? separator(p, pos, path) : pos;
      const end = from < 0 ? from : item(p, from, numbered ? [...path, count] : path);
      if (end < 0 || (end === pos && (isSeparated || !separator)))
        return count < min ? -1 : trailing ? Math.max(pos, from) : pos;
      pos = end;
    }
  };
}

/** Matches without a word in errors. */
export function silent(part: Syntax): Syntax {
  return (p, pos, path) => part({ ...p, offset: Number.POSITIVE_INFINITY }, pos, path);
}

export function unless(label: string, part: Syntax): Syntax {
  return (p, pos, path) => (silent(part)(p, pos, path) < 0 ? pos : miss(p, pos, path, label));
}

export const textEnd: Syntax = (p, pos, path) =>
  pos < p.text.length ? miss(p, pos, path, "end of input") : pos;

export const textRest: Syntax = (p) => p.text.length;

/** A bijection on the text that `part` matches. */
export function meaning(part: Syntax, convert: (text: unknown) => unknown): Syntax {
  return (p, pos, path) => {
    const end = part(p, pos, path);
    const found = p.text.slice(pos, end);
    if (end < 0 || convert(found) !== FAIL) return end;
    if (end > (p.refused?.[1] ?? -1)) p.refused = [pos, end, lastRejection(found), path];
    return -1;
  };
}

/** `syntax` is built only when an error needs it. */
export function syntaxParser(carrier: Carrier, read: Read, syntax: () => Syntax): Parser {
  return {
    carrier,
    read,
    explain(r: Reader<string>, whole) {
      const p: Progress = { text: r.input, offset: -1, expected: [], path: [] };
      (whole ? inTurn(syntax(), textEnd) : syntax())(p, r.start, []);
      const { offset, expected, path, cut, refused } = p;
      if (refused && refused[1] >= offset)
        return errorAt(carrier, r, refused[0], objectionText(refused[2], inPath(refused[3])), {
          path: refused[3],
        });
      const found = cut ? "end of input (cut short)" : carrier.locate?.(r as Reader<never>, offset).found;
      return errorAt(carrier, r, offset, expectation(expected, inPath(path), found), { expected, path });
    },
  };
}
