import { parseFile } from "../syntax/parse.ts";
import { childrenOf, type Range, type Syntax } from "../syntax/tree.ts";
import type { Analysis } from "./analysis.ts";
import type { AnySymbol } from "./lookup.ts";

export interface Occurrence extends Range {
  readonly isDeclaration?: boolean;
  /** In `{ x }`, which stands for `{ x: x }`: the half that is meant. */
  readonly shorthand?: "key" | "value" | undefined;
}

/** The same for one symbol, whichever file's analysis found it. */
export function identityOf(analysis: Analysis, symbol: AnySymbol): string {
  return symbol.kind === "builtin"
    ? symbol.name
    : `${analysis.locationOf(symbol.span).uri} ${symbol.span.start}`;
}

/** The names of properties in a file, which no scope binds. */
interface Properties {
  /** After a dot, and in records. `test` is the rule whose test line has it at the top of its value. */
  readonly keys: (Occurrence & { name: string; test?: string | undefined })[];
  readonly blockFields: string[];
}

/** Blocks and records are written alike, so this goes by where braces stand. */
function propertiesIn(analysis: Analysis, file: string): Properties {
  const found: Properties = { keys: [], blockFields: [] };
  const { references } = analysis.result.symbols;
  const meanings = new Map(
    references.flatMap(({ span, symbol }) => (span.file === file ? [[span.start, symbol]] : [])),
  );
  const visit = (node: Syntax, isValue: boolean, test?: string): void => {
    if (node.kind === "member" && !meanings.has(node.name.start))
      found.keys.push({ ...node.name, name: node.name.text });
    if (node.kind === "braces") {
      for (const { kind, name, body } of node.items) {
        if (kind === "field" && isValue) found.keys.push({ ...name, name: name.text, test });
        if (kind === "field" && !isValue) found.blockFields.push(name.text);
        if (isValue && kind === "bare" && body.kind === "name")
          found.keys.push({ ...body, shorthand: "key", test });
        visit(body, isValue || kind === "return");
      }
      return;
    }
    if (node.kind === "match")
      for (const pattern of node.arms.flatMap((arm) => arm.patterns)) visit(pattern, true);
    if (node.kind === "biCase")
      for (const side of node.cases.flatMap(({ left, right }) => [left, right])) visit(side, true);
    const callee = node.kind === "call" ? meanings.get(node.callee.start) : undefined;
    for (const [index, child] of childrenOf(node).entries()) {
      const takesValue =
        callee?.sort === "value" ||
        (index === 1 && callee?.kind === "builtin" && /^(values?|initial)$/.test(callee.parameters[0] ?? ""));
      const isOperand =
        node.kind === "binary" || (index === 0 && (node.kind === "focus" || node.kind === "match"));
      visit(child, isValue || takesValue || isOperand, node.kind === "list" ? test : undefined);
    }
  };
  const declared = analysis.declarationsIn(file);
  for (const each of parseFile(analysis.result.sources.get(file) ?? "", file).declarations) {
    if (each.kind === "test") visit(each.value, true, each.rule.kind === "name" ? each.rule.name : undefined);
    if (each.kind === "rule")
      visit(each.body, declared.find(({ name }) => name === each.name.text)?.sort === "value");
  }
  return found;
}

/** The keys that mean a field: all of its name if no other block has one, and else those in its rule's tests. */
function keysOf(analysis: Analysis, own: Properties, field: AnySymbol): Occurrence[] {
  if (field.kind !== "field") return [];
  const rivals = [...analysis.result.sources.keys()]
    .flatMap((file) => (file === analysis.file ? own : propertiesIn(analysis, file)).blockFields)
    .filter((name) => name === field.name);
  const rule = analysis.declarationsIn(field.span.file).find(({ extent }) => extent.end >= field.span.end);
  const isOwn = field.span.file === analysis.file;
  return own.keys.filter(
    ({ name, test }) => name === field.name && (rivals.length <= 1 || (isOwn && test === rule?.name)),
  );
}

/** Where the analysis's own file names the symbol with that identity, in order. */
export function occurrencesOf(analysis: Analysis, identity: string, name: string): Occurrence[] {
  const { declarations, references, builtins } = analysis.result.symbols;
  const symbol = [...declarations, ...builtins].find(
    (each) => each.name === name && identityOf(analysis, each) === identity,
  );
  if (!symbol) return [];
  const properties = propertiesIn(analysis, analysis.file);
  const shorthands = new Set(properties.keys.flatMap(({ start, shorthand }) => (shorthand ? [start] : [])));
  const found = new Map<number, Occurrence>(
    keysOf(analysis, properties, symbol).map((key) => [key.start, key]),
  );
  for (const { span, symbol: meant } of references) {
    if (span.file !== analysis.file || meant.name !== name || identityOf(analysis, meant) !== identity)
      continue;
    const isHalf = shorthands.has(span.start) && found.get(span.start)?.shorthand !== "key";
    found.set(span.start, { ...span, shorthand: isHalf ? "value" : undefined });
  }
  if (symbol.kind !== "builtin" && symbol.span.file === analysis.file)
    found.set(symbol.span.start, { ...symbol.span, isDeclaration: true });
  return [...found.values()].sort((a, b) => a.start - b.start);
}
