// What can be told of `...p` from its text alone.
import { childrenOf, type ItemSyntax, type Syntax, type SyntaxOf } from "../syntax/tree.ts";
import { globalNamed, type Module } from "./modules.ts";

/** The built-ins that a spread sees through, each with the argument that holds the block. */
const WRAPPERS = new Map(
  Object.entries({ msbFirst: 0, lsbFirst: 0, fromEnd: 0, anyOrder: 0, sized: 1, prefixed: 1, at: 1 }),
);

export const isMeasure = ({ callee }: SyntaxOf<"call">): boolean =>
  callee.kind === "name" && /^(sizeOf|offsetOf|raw)$/.test(callee.name);

/** The block that is written in `...p`, whose locals are the outer block's too, and what stands around it. */
export function spreadBlockOf(
  syntax: Syntax,
  module: Module,
  wrappers: readonly string[] = [],
): { block: SyntaxOf<"braces">; wrappers: readonly string[] } | undefined {
  if (syntax.kind === "braces")
    return syntax.items.some(({ kind }) => kind === "return") ? undefined : { block: syntax, wrappers };
  if (syntax.kind === "via") return spreadBlockOf(syntax.bijection, module, [...wrappers, "via"]);
  if (syntax.kind !== "call" || syntax.callee.kind !== "name") return undefined;
  const { name } = syntax.callee;
  const inner = globalNamed(module, name)?.module.isPrelude && syntax.args[WRAPPERS.get(name) ?? -1];
  return inner ? spreadBlockOf(inner, module, [...wrappers, name]) : undefined;
}

/** The items of a block, with those of each `...{ … }` in its place. */
export function splicedItemsOf({ items }: SyntaxOf<"braces">, module: Module): ItemSyntax[] {
  return items.flatMap((item) => {
    const inner = item.kind === "spread" && spreadBlockOf(item.body, module);
    return inner && inner.wrappers.length === 0 ? splicedItemsOf(inner.block, module) : [item];
  });
}

/** The same for every block that is written in a spread. */
export function writtenItemsOf({ items }: SyntaxOf<"braces">, module: Module): ItemSyntax[] {
  return items.flatMap((item) => {
    const inner = item.kind === "spread" && spreadBlockOf(item.body, module);
    return inner ? writtenItemsOf(inner.block, module) : [item];
  });
}

/** The names whose values `syntax` may take from around it. */
export function valueNamesIn(syntax: Syntax, module: Module): string[] {
  if (syntax.kind === "name") return [syntax.name];
  const of = (parts: readonly Syntax[]): string[] => parts.flatMap((part) => valueNamesIn(part, module));
  if (syntax.kind === "call") return isMeasure(syntax) ? [] : of(syntax.args);
  if (syntax.kind === "lambda")
    return of([syntax.body]).filter((name) => !syntax.parameters.some(({ text }) => text === name));
  if (syntax.kind !== "braces") return of(childrenOf(syntax));
  const bound = new Set<string>();
  return syntax.items.flatMap((item) => {
    const free = of([item.body]).filter((name) => !bound.has(name));
    for (const { name } of writtenItemsOf({ ...syntax, items: [item] }, module))
      if (name) bound.add(name.text);
    return free;
  });
}
