import type { TextEdit } from "vscode-languageserver";
import type { DeclaredSymbol } from "../symbols.ts";
import { labelText } from "../syntax/print/literals.ts";
import { Analysis } from "./analysis.ts";
import type { AnySymbol } from "./lookup.ts";
import { identityOf, type Occurrence, occurrencesOf } from "./occurrences.ts";

/** Its message is for the user. */
export class RenameRefused extends Error {}

export function assertRenamable(analysis: Analysis, symbol: AnySymbol): asserts symbol is DeclaredSymbol {
  const refuse = (why: string): never => {
    throw new RenameRefused(`\`${symbol.name}\` ${why}`);
  };
  if (symbol.kind === "builtin") refuse("is built in");
  else if (symbol.kind === "extern") refuse("is the name of an export of its module");
  else if ([...analysis.packages.values()].includes(symbol.span.file)) refuse("belongs to a package");
}

/** The edits by address. `users` are the analyses of all files that may name `symbol`. */
export function rename(
  analysis: Analysis,
  symbol: AnySymbol,
  newName: string,
  users: readonly Analysis[],
): Record<string, TextEdit[]> {
  assertRenamable(analysis, symbol);
  if (labelText(newName) !== newName) throw new RenameRefused(`${JSON.stringify(newName)} is no name`);
  const textFor = ({ shorthand }: Occurrence): string =>
    shorthand === "key" ? `${newName}: ${symbol.name}` : shorthand ? `${symbol.name}: ${newName}` : newName;

  const changes: Record<string, TextEdit[]> = {};
  const texts = new Map<string, string>();
  for (const user of users) {
    const places = occurrencesOf(user, identityOf(analysis, symbol), symbol.name);
    if (places.length === 0) continue;
    changes[user.uri] = places.map((each) => ({
      range: user.rangeOf({ ...each, file: user.file }),
      newText: textFor(each),
    }));
    const replace = (text: string, each: Occurrence) =>
      text.slice(0, each.start) + textFor(each) + text.slice(each.end);
    texts.set(user.uri, places.reduceRight(replace, user.text));
  }
  for (const user of users) assertSameMeaning(user, texts, newName);
  return changes;
}

/** For each use of a name, in order: its built-in, or which of the names that are used it is. */
function bindingsOf({ result }: Analysis): string[] {
  const numbers = new Map<AnySymbol, number>();
  return result.symbols.references.map(({ symbol }) => {
    if (symbol.kind === "builtin") return symbol.name;
    if (!numbers.has(symbol)) numbers.set(symbol, numbers.size);
    return `${symbol.kind} ${numbers.get(symbol)}`;
  });
}

function assertSameMeaning(before: Analysis, texts: ReadonlyMap<string, string>, newName: string): void {
  const { host } = before;
  const readFile = (file: string) => texts.get(host.uriOf?.(file) ?? file) ?? host.readFile(file);
  const after = new Analysis(before.file, texts.get(before.uri) ?? before.text, { ...host, readFile });
  const errorsOf = ({ result }: Analysis) =>
    result.diagnostics.filter(({ severity }) => severity === "error");
  const known = new Set(errorsOf(before).map(({ code, file, line }) => `${code} ${line} ${file}`));
  const error = errorsOf(after).find(({ code, file, line }) => !known.has(`${code} ${line} ${file}`));
  if (error)
    throw new RenameRefused(`that would break line ${error.line} of ${error.file}: ${error.message}`);
  if (bindingsOf(before).join() !== bindingsOf(after).join())
    throw new RenameRefused(`\`${newName}\` means something else where ${before.file} uses it`);
}
