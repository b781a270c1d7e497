import { type CompletionItem, CompletionItemKind as Kind } from "vscode-languageserver";
import type { Analysis } from "./analysis.ts";
import { describe, knownType, signatureOf } from "./hover.ts";
import { type AnySymbol, symbolsAt } from "./lookup.ts";
import { inertAt, wordAt } from "./words.ts";

const KINDS: Record<AnySymbol["kind"], Kind> = {
  rule: Kind.Function,
  iso: Kind.Function,
  extern: Kind.Function,
  builtin: Kind.Function,
  import: Kind.Module,
  parameter: Kind.Variable,
  local: Kind.Variable,
  field: Kind.Field,
};

export const KEYWORDS = "export import extern iso test from over via match biCase return it error".split(" ");

const keywords = (words: readonly string[]): CompletionItem[] =>
  words.map((label) => ({ label, kind: Kind.Keyword, sortText: `3${label}` }));

export function complete(analysis: Analysis, offset: number): CompletionItem[] {
  const word = wordAt(analysis.text, offset);
  if (!word) return completeSpecifier(analysis, offset);
  const before = analysis.text.slice(Math.max(0, word.start - 200), word.start);
  if (/^[^=:\n]*\bover +$/.test(before.split("\n").at(-1) ?? "")) {
    return keywords(["text", "bytes", "list", "table"]);
  }
  if (/^bin\d+/.test(word.qualifier ?? "")) {
    return keywords(/^bin(8|24)/.test(word.qualifier ?? "") ? ["signed"] : ["signed", "float"]);
  }
  if (word.qualifier === undefined && /(?<!\.)\.$/.test(before)) return [];
  const items = new Map<string, CompletionItem>();
  for (const symbol of symbolsAt(analysis, offset, word.qualifier)) {
    // A field does not hide a rule of its name, since the two are used in different places.
    const key = `${symbol.kind === "field" || symbol.kind === "local"} ${symbol.name}`;
    if (!items.has(key) && wordAt(symbol.name, 0)?.text === symbol.name)
      items.set(key, itemOf(analysis, symbol));
  }
  return [...items.values(), ...keywords(word.qualifier === undefined ? KEYWORDS : [])];
}

function itemOf(analysis: Analysis, symbol: AnySymbol): CompletionItem {
  const type = symbol.kind === "builtin" ? undefined : knownType(analysis, symbol);
  const rank = symbol.kind === "builtin" ? 2 : symbol.scope ? 0 : 1;
  return {
    label: symbol.name,
    kind: KINDS[symbol.kind],
    detail: type && !type.includes("\n") ? `${symbol.name}: ${type}` : signatureOf(symbol),
    documentation: describe(analysis, symbol),
    sortText: `${rank}${symbol.name}`,
  };
}

/** Inside the quotes of an import: the shipped formats, and the grammars of the folder named so far. */
function completeSpecifier(analysis: Analysis, offset: number): CompletionItem[] {
  const { file, text } = analysis;
  const quoted = inertAt(text, offset);
  const line = text.slice(text.lastIndexOf("\n", offset - 1) + 1, quoted?.start);
  if (!quoted || !/^["']/.test(quoted.text) || !/^\s*import\s+\S+\s+from\s*$/.test(line)) return [];
  const start = quoted.start + 1;
  const folder = /^\.\.?\/(.*\/)?/.exec(text.slice(start, offset))?.[0] ?? "./";
  const range = analysis.rangeOf({ file, start, end: offset });
  return (analysis.host.specifiers?.(file, folder) ?? []).map((label) => ({
    label,
    kind: Kind.File,
    textEdit: { range, newText: label },
  }));
}
