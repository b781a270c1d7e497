// The text of units, cut into white space, comments and marks. Over bytes, each byte is one character.

import type { Chunk, Medium } from "../describe/media.ts";
import { oldOutput, readAfresh, type Source, type Span } from "../describe/spans.ts";
import { generated } from "../describe/spell.ts";
import { FAIL } from "../read/reader.ts";
import { fromUnits } from "../strings.ts";

export interface Token {
  /** A `spare` mark is one that the unit would not write itself, such as a trailing comma. */
  readonly kind: "space" | "break" | "comment" | "mark" | "spare";
  readonly text: string;
  readonly start: number;
}

export const asText = (chunk: Chunk | readonly number[]): string =>
  typeof chunk === "string"
    ? chunk
    : fromUnits(chunk instanceof Uint8Array ? chunk : Uint8Array.from(chunk as number[]), 0, chunk.length);

export const asChunk = ({ name }: Medium, text: string): Chunk =>
  name === "text" ? text : Uint8Array.from(text, (char) => char.charCodeAt(0));

export const textOf = (tokens: readonly Token[]): string => tokens.map(({ text }) => text).join("");

export const textAt = (source: Source, start: number, end: number): string =>
  asText(oldOutput(source, start, end));

export const oldText = ({ source, start, end }: Span): string => textAt(source, start, end);

/** `output` without the tokens at its ends. */
export const cut = (
  output: Chunk,
  { lead, trail }: { lead: readonly Token[]; trail: readonly Token[] },
): Chunk => output.slice(textOf(lead).length, output.length - textOf(trail).length);

/** Further back, it is no line that anyone reads. */
const LONG_LINE = 1 << 10;

export const lastLine = (text: string): string =>
  text.slice(Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r")) + 1);

/** What stands before `pos` on its line. */
export const lineAt = (source: Source, pos: number): string =>
  lastLine(textAt(source, Math.max(source.r.start, pos - LONG_LINE), pos));

export const indentAt = (source: Source, pos: number): string =>
  /^[ \t]*/.exec(lineAt(source, pos))?.[0] ?? "";

export const startsLine = (source: Source, pos: number): boolean =>
  pos === source.r.start || /[\r\n]/.test(textAt(source, pos - 1, pos));

/** The start of an input, which tells its habits. */
export const sampleOf = (source: Source): string =>
  textAt(
    source,
    source.r.start,
    Math.min(source.r.limit, source.r.start + (source.medium.name === "text" ? 1 << 16 : 1 << 12)),
  );

/** One level of indentation. */
export const stepOf = (source: Source): string => /[\r\n]([ \t]+)\S/.exec(sampleOf(source))?.[1] ?? "  ";

export function lineEndOf(source: Source): string | undefined {
  const sample = sampleOf(source);
  return (/\r?\n/.exec(sample) ?? /\r/.exec(sample))?.[0];
}

const isBlank = (char: string | undefined): boolean =>
  char === " " || (char !== undefined && char >= "\t" && char <= "\r");

/** The length of the comment that starts at `pos` of the span's text, without white space behind it. */
function commentAt({ node, source, scope, start }: Span, text: string, pos: number, from: number): number {
  for (const read of (node.kind === "filler" && node.comments) || []) {
    // A comment's rule may ask for the white space in front of it.
    for (const begin of from < pos ? [pos, from] : [pos]) {
      if (readAfresh(source.r, read, start + begin, scope) === FAIL) continue;
      let end = source.r.pos - start;
      while (end > pos && isBlank(text[end - 1])) end--;
      if (end > pos && end <= text.length) return end - pos;
    }
  }
  return 0;
}

/** The tokens of a literal or filler. */
export function tokensOf(span: Span): Token[] {
  const text = oldText(span);
  const tokens: Token[] = [];
  for (let pos = 0; pos < text.length; ) {
    let kind: Token["kind"] = "mark";
    let size = 1;
    if (text[pos] === "\n" || text[pos] === "\r")
      [kind, size] = ["break", text.startsWith("\r\n", pos) ? 2 : 1];
    else if (isBlank(text[pos])) {
      kind = "space";
      while (text[pos + size] === " " || text[pos + size] === "\t") size++;
    } else {
      const last = tokens.at(-1);
      const comment = commentAt(span, text, pos, last?.kind === "space" ? last.start - span.start : pos);
      if (comment > 0) [kind, size] = ["comment", comment];
    }
    tokens.push({ kind, text: text.slice(pos, pos + size), start: span.start + pos });
    pos += size;
  }
  const marks = tokens.filter(({ kind }) => kind === "mark").length;
  if (marks === 0 || span.node.kind !== "filler") return tokens;
  const { medium, r } = span.source;
  const usual = asText(
    generated(span.node, undefined, { medium, scope: span.scope, pos: 0, revision: r }) ?? "",
  ).replace(/\s/g, "");
  // Whole lines that need not be there are as good as blank, like the `;;` of a spreadsheet.
  const kind = !usual && startsLine(span.source, span.start) && /[\r\n]$/.test(text) ? "space" : "spare";
  return tokens.map((token) =>
    token.kind === "mark" && marks > usual.length && !usual.includes(token.text) ? { ...token, kind } : token,
  );
}

/** The text without comments, the space before them, and the lines that they had to themselves. */
export function withoutComments(tokens: readonly Token[], isAtLineStart = false): string {
  const left: Token[] = [];
  let isOwnLine = false;
  for (const token of tokens) {
    if (token.kind === "comment") {
      if (left.at(-1)?.kind === "space") left.pop();
      isOwnLine = left.length > 0 ? left.at(-1)?.kind === "break" : isAtLineStart;
    } else {
      if (!isOwnLine || token.kind !== "break") left.push(token);
      isOwnLine = false;
    }
  }
  return textOf(left);
}
