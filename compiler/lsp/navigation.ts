import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  type DocumentSymbol,
  type Location,
  Range,
  type SymbolInformation,
  SymbolKind,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Analysis } from "../editor/analysis.ts";
import { knownType, signatureOf } from "../editor/hover.ts";
import { declarationAt, symbolAt } from "../editor/lookup.ts";
import { findModuleFile, isRelative, spelledPath } from "../node/extern-paths.ts";
import { packageRoot } from "../node/installation.ts";
import type { DeclaredSymbol } from "../symbols.ts";

/** From a use to the declaration, and from an import or an extern itself to the file that it names. */
export function definition(analysis: Analysis, offset: number): Location | null {
  const around = declarationAt(analysis, offset);
  if (around?.target !== undefined) return analysis.locationOf({ file: around.target, start: 0, end: 0 });
  const module = around?.kind === "extern" && moduleOf(analysis, around);
  if (module) return { uri: pathToFileURL(module).href, range: Range.create(0, 0, 0, 0) };
  const symbol = symbolAt(analysis, offset)?.symbol;
  if (symbol?.kind !== "builtin") return symbol ? analysis.locationOf(symbol.span) : null;
  const prelude = TextDocument.create(preludeFile, "fmt", 0, readFileSync(preludeFile, "utf8"));
  const range = Range.create(prelude.positionAt(symbol.place.start), prelude.positionAt(symbol.place.end));
  return { uri: pathToFileURL(preludeFile).href, range };
}

export const preludeFile: string = join(packageRoot, "grammars", "prelude.fmt");

function moduleOf(analysis: Analysis, { extent }: DeclaredSymbol): string | undefined {
  const [, specifier = ""] = /["']([^"']*)["']$/.exec(analysis.textOf(extent)) ?? [];
  return isRelative(specifier)
    ? findModuleFile(spelledPath({ specifier, importer: analysis.file }))
    : undefined;
}

const KINDS: Record<DeclaredSymbol["kind"], SymbolKind> = {
  rule: SymbolKind.Function,
  iso: SymbolKind.Operator,
  extern: SymbolKind.Interface,
  import: SymbolKind.Module,
  parameter: SymbolKind.TypeParameter,
  field: SymbolKind.Field,
  local: SymbolKind.Variable,
};

/** The declarations of a buffer, with their fields and locals nested as in the source. */
export function outline(analysis: Analysis): DocumentSymbol[] {
  const symbols = analysis.result.symbols.declarations
    .filter(({ span, kind }) => span.file === analysis.file && kind !== "parameter")
    .sort((a, b) => a.extent.start - b.extent.start);
  const roots: DocumentSymbol[] = [];
  const open: { end: number; children: DocumentSymbol[] }[] = [];
  for (const symbol of symbols) {
    while ((open.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= symbol.extent.start) open.pop();
    const type = knownType(analysis, symbol);
    const children: DocumentSymbol[] = [];
    (open.at(-1)?.children ?? roots).push({
      // Editors refuse a blank name, which a quoted field may have.
      name: symbol.name.trim() ? symbol.name : analysis.textOf(symbol.span),
      detail: type && !type.includes("\n") ? type : signatureOf(symbol).slice(symbol.name.length),
      kind: KINDS[symbol.kind],
      range: analysis.rangeOf(symbol.extent),
      selectionRange: analysis.rangeOf(symbol.span),
      children,
    });
    open.push({ end: symbol.extent.end, children });
  }
  return roots;
}

/** For an editor that shows no hierarchy. */
export function flattened(
  uri: string,
  symbols: readonly DocumentSymbol[],
  containerName?: string,
): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, range, children = [] }) => [
    { name, kind, location: { uri, range }, ...(containerName && { containerName }) },
    ...flattened(uri, children, name),
  ]);
}
