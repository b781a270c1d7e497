import type { Range } from "../syntax/tree.ts";
import type { Analysis } from "./analysis.ts";
import { KEYWORDS } from "./completion.ts";
import type { AnySymbol } from "./lookup.ts";
import { INERT, NAME } from "./words.ts";

export const TOKEN_TYPES = [
  "function",
  "variable",
  "property",
  "parameter",
  "namespace",
  "keyword",
  "comment",
  "string",
  "regexp",
  "number",
] as const;
export const TOKEN_MODIFIERS = ["declaration", "defaultLibrary"] as const;

export interface Token extends Range {
  readonly type: (typeof TOKEN_TYPES)[number];
  readonly modifier?: (typeof TOKEN_MODIFIERS)[number] | undefined;
}

const TYPES: Record<AnySymbol["kind"], Token["type"]> = {
  rule: "function",
  iso: "function",
  extern: "function",
  builtin: "function",
  import: "namespace",
  parameter: "parameter",
  field: "property",
  local: "variable",
};

const LEXEME = new RegExp(String.raw`x"[^"]*"|${INERT.source}|\d(?:[eE][+-]\d|\.\d|\w)*|${NAME}`, "gu");

function typeOfLexeme(text: string): Token["type"] | undefined {
  if (/^\/[/*]/.test(text)) return "comment";
  if (text.startsWith("/")) return "regexp";
  if (/^x?["']/.test(text)) return "string";
  if (/^\d/.test(text)) return "number";
  return KEYWORDS.includes(text) || /^(true|false|null|undefined)$/.test(text) ? "keyword" : undefined;
}

/** What to highlight, in order. Names go by what they mean, and the rest by the text alone. */
export function tokensOf(analysis: Analysis): Token[] {
  const { declarations, references } = analysis.result.symbols;
  const named = new Map<number, Pick<Token, "type" | "modifier">>();
  for (const { span, symbol } of references) {
    const modifier = symbol.kind === "builtin" ? "defaultLibrary" : undefined;
    if (span.file === analysis.file) named.set(span.start, { type: TYPES[symbol.kind], modifier });
  }
  for (const { span, kind } of declarations)
    if (span.file === analysis.file) named.set(span.start, { type: TYPES[kind], modifier: "declaration" });
  return [...analysis.text.matchAll(LEXEME)].flatMap(({ 0: text, index: start }) => {
    const type = typeOfLexeme(text);
    const meaning = named.get(start) ?? (type && { type });
    return meaning ? [{ start, end: start + text.length, ...meaning }] : [];
  });
}

/** As the protocol has them: five numbers for each line of each token, placed from the one before. */
export function encodedTokens(analysis: Analysis): number[] {
  let last = { line: 0, character: 0 };
  return tokensOf(analysis).flatMap(({ start, end, type, modifier }) =>
    [...analysis.text.slice(start, end).matchAll(/[^\r\n]+/g)].flatMap(({ 0: text, index }) => {
      const previous = last;
      last = analysis.rangeOf({ file: analysis.file, start: start + index, end }).start;
      const column = last.character - (last.line === previous.line ? previous.character : 0);
      const modifiers = modifier ? 1 << TOKEN_MODIFIERS.indexOf(modifier) : 0;
      return [last.line - previous.line, column, text.length, TOKEN_TYPES.indexOf(type), modifiers];
    }),
  );
}
