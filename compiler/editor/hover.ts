import type { Hover, MarkupContent } from "vscode-languageserver";
import type { Carrier } from "../core/nodes.ts";
import type { DeclaredSymbol } from "../symbols.ts";
import type { Analysis } from "./analysis.ts";
import { type AnySymbol, symbolAt } from "./lookup.ts";

const CARRIERS: Record<Carrier, string> = {
  text: "text",
  bytes: "bytes",
  list: "list",
  table: "table",
  value: "value",
  msb: "bits",
  lsb: "bits",
};

/** No further named type is spelled out once a hover has this many lines of types. */
const TYPE_LINES = 30;

export function hover(
  analysis: Analysis,
  offset: number,
  compiled?: Analysis,
): (Hover & { contents: MarkupContent }) | null {
  const found = symbolAt(analysis, offset);
  if (!found) return null;
  return { range: analysis.rangeOf(found.span), contents: describe(analysis, found.symbol, compiled) };
}

export function signatureOf({ name, parameters }: AnySymbol): string {
  return parameters.length > 0 ? `${name}(${parameters.join(", ")})` : name;
}

/** Where an error hides a rule's type, that of the version `compiled` stands in. */
export function describe(analysis: Analysis, symbol: AnySymbol, compiled?: Analysis): MarkupContent {
  const parts =
    symbol.kind === "builtin"
      ? [fenced("fmt", signatureOf(symbol)), `Built-in ${symbol.sort === "value" ? "function" : symbol.sort}`]
      : describeDeclared(analysis, symbol, compiled);
  return { kind: "markdown", value: [...parts, symbol.doc].filter(Boolean).join("\n\n") };
}

/** An error makes what depends on it `never`, which tells the reader nothing. */
export function knownType(analysis: Analysis, { type }: DeclaredSymbol): string | undefined {
  return analysis.result.grammar || !/(?<!string\]: )\bnever\b/.test(type ?? "") ? type : undefined;
}

function describeDeclared(analysis: Analysis, symbol: DeclaredSymbol, compiled?: Analysis): string[] {
  const { kind, name, exported, carrier, extent } = symbol;
  if (kind === "import" || kind === "extern") return [fenced("fmt", analysis.textOf(extent))];
  if (kind === "iso") return [fenced("fmt", firstLines(analysis.textOf(extent)))];
  if (symbol.scope) {
    const type = knownType(analysis, symbol);
    return [fenced("ts", `(${kind}) ${type ? withNamedTypes(analysis, `${name}:`, type) : name}`)];
  }
  const type = knownType(analysis, symbol);
  if (type && carrier) {
    return [
      fenced("fmt", `${exported ? "export " : ""}${signatureOf(symbol)} over ${CARRIERS[carrier]}`),
      type === "undefined"
        ? "A unit: its value is `undefined`."
        : fenced("ts", withNamedTypes(analysis, `${name}:`, type)),
    ];
  }
  const earlier = compiled?.declarationsIn(symbol.span.file).find((each) => each.name === name);
  if (compiled && earlier?.type) {
    return [...describeDeclared(compiled, earlier), "*As it was when this file last compiled.*"];
  }
  return [fenced("fmt", firstLines(analysis.textOf(extent)))];
}

/** `head` and `type`, and below them what the names in `type` stand for. */
function withNamedTypes(analysis: Analysis, head: string, type: string): string {
  const joined = (left: string, right: string) => left + (right.startsWith("\n") ? "" : " ") + right;
  const namesIn = (text: string) =>
    text
      .replace(/\/\*\*.*?\*\/|"(\\.|[^"])*"/gs, "")
      .match(/(?<![\w$])\p{Lu}[\p{ID_Continue}$]*(?!\??:)/gu) ?? [];
  let text = joined(head, type);
  const names = new Set(namesIn(type));
  for (const name of names) {
    const meaning = analysis.result.symbols.typeNamed?.(name);
    if (meaning === undefined || `${text}\n${meaning}`.split("\n").length > TYPE_LINES) continue;
    text += `\n${joined(`type ${name} =`, meaning)}`;
    for (const inner of namesIn(meaning)) names.add(inner);
  }
  return text;
}

function firstLines(text: string): string {
  const lines = text.trimEnd().split(/\r?\n/);
  return lines.length > 12 ? [...lines.slice(0, 11), "…"].join("\n") : lines.join("\n");
}

/** For an editor that would show the marks of Markdown. */
export function asPlainText({ value }: MarkupContent): MarkupContent {
  const pieces = /^(`{3,})\w*\n([\s\S]*?)\n\1$|^\*(As it was .*)\*$/gm;
  return { kind: "plaintext", value: value.replace(pieces, "$2$3") };
}

/** The fence is longer than any run of backticks in `code`, which therefore stays code. */
function fenced(language: string, code: string): string {
  const fence = (code.match(/`{3,}/g) ?? []).reduce((longest, run) => longest + run, "```");
  return `${fence}${language === "ts" ? "typescript" : language}\n${code}\n${fence}`;
}
