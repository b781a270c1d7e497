import type { Span } from "../core/span.ts";
import type { BuiltinSymbol, DeclaredSymbol } from "../symbols.ts";
import type { Analysis } from "./analysis.ts";
import { labelsIn, wordAt } from "./words.ts";

export type AnySymbol = DeclaredSymbol | BuiltinSymbol;

function holds(analysis: Analysis, { file, start, end }: Span, offset: number): boolean {
  return file === analysis.file && start <= offset && offset <= end;
}

/** The declaration of the buffer that `offset` is in. */
export function declarationAt(analysis: Analysis, offset: number): DeclaredSymbol | undefined {
  return analysis.declarationsIn(analysis.file).find(({ extent }) => holds(analysis, extent, offset));
}

/** The parameters, fields and locals that can be named at `offset`, innermost first. */
function localsAt(analysis: Analysis, offset: number): DeclaredSymbol[] {
  const { file, result } = analysis;
  const extent = declarationAt(analysis, offset)?.extent;
  if (!extent) return [];
  const known = result.symbols.declarations.filter(
    ({ scope }) => scope && holds(analysis, extent, scope.start) && scope.file === file,
  );
  if (known.length > 0) return known.filter(({ scope }) => scope && holds(analysis, scope, offset)).reverse();
  if (!isBroken(analysis, extent)) return [];
  return labelsIn(analysis.textOf(extent)).map(({ name, kind, start }) => {
    const span = { file, start: extent.start + start, end: extent.start + start + name.length };
    return { name, kind, span, extent: span, scope: extent, exported: false, parameters: [] };
  });
}

function isBroken(analysis: Analysis, extent: Span): boolean {
  return analysis.result.diagnostics.some(
    ({ code, labels: [label] }) =>
      /^(syntax-error|typographic-quote)$/.test(code) &&
      label?.file === analysis.file &&
      holds(analysis, extent, label.start),
  );
}

/** All that can be named at `offset`, or after `qualifier` and a dot. What hides another comes first. */
export function symbolsAt(analysis: Analysis, offset: number, qualifier?: string): AnySymbol[] {
  const { builtins } = analysis.result.symbols;
  const own = analysis.declarationsIn(analysis.file);
  if (qualifier === undefined) return [...localsAt(analysis, offset), ...own, ...builtins];
  const target = own.find(({ name }) => name === qualifier)?.target;
  if (target === undefined) return [];
  // A rule with a syntax error is not known to be exported, but its text says so.
  return analysis
    .declarationsIn(target)
    .filter(({ exported, extent }) => exported || /^export\s/.test(analysis.textOf(extent)));
}

/** The name at `offset`, and what it means. */
export function symbolAt(analysis: Analysis, offset: number): { span: Span; symbol: AnySymbol } | undefined {
  const { references, declarations } = analysis.result.symbols;
  const named = [...declarations.map((symbol) => ({ span: symbol.span, symbol })), ...references];
  const found = named.find(({ span }) => holds(analysis, span, offset));
  if (found) return found;
  const word = wordAt(analysis.text, offset);
  // In a declaration that was parsed, any other name is a keyword, a type or a pattern's variable.
  const extent = declarationAt(analysis, offset)?.extent;
  if (!word || (extent ? !isBroken(analysis, extent) : analysis.result.grammar)) return undefined;
  const symbol = symbolsAt(analysis, offset, word.qualifier).find(({ name }) => name === word.text);
  return symbol && { span: { file: analysis.file, start: word.start, end: word.end }, symbol };
}
