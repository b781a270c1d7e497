// The compiler has the last word on a grammar: what it refuses is written in a plainer way, or given up with a warning.
import type { Diagnostic, Label } from "../diagnostics/diagnostic.ts";
import { frontEnd } from "../front-end.ts";
import type { Host } from "../host.ts";
import { parseFile } from "../syntax/parse.ts";
import { childrenOf, type Declaration, type Range, type Syntax } from "../syntax/tree.ts";
import type { Grammar } from "./grammar.ts";
import { Unsupported } from "./meaning.ts";
import type { Module, Variant } from "./module.ts";
import { type Attribute, attributesOf } from "./spec.ts";

const holds = ({ start, end }: Range, label: Label): boolean => start <= label.start && label.start < end;

/** The names of the items around a place, outermost first. */
function itemsAround(syntax: Syntax, label: Label): string[] {
  const item = syntax.kind === "braces" ? syntax.items.find((each) => holds(each, label)) : undefined;
  const inner = item?.body ?? childrenOf(syntax).find((child) => holds(child, label));
  return [...(item?.name ? [item.name.text] : []), ...(inner ? itemsAround(inner, label) : [])];
}

function blame(
  module: Module,
  grammar: Grammar,
  tree: readonly Declaration[],
  label: Label,
): { variant?: Variant | undefined; attribute?: Attribute | undefined } {
  const rule = tree.find((declaration) => holds(declaration, label));
  if (rule?.kind !== "rule") return {};
  const variant = grammar.variants.get(rule.name.text);
  const names = itemsAround(rule.body, label).flatMap((name) => [
    name,
    name.replace(/(Whole|Ahead)\d*$/, ""),
  ]);
  return {
    variant,
    attribute: variant && attributesOf(variant.struct).find((each) => names.includes(module.labelOf(each))),
  };
}

/** Checks `text`. If it has errors, changes what `module` will write next, or gives an error that it cannot avoid. */
export function mend(
  module: Module,
  grammar: Grammar,
  text: string,
  host: Host,
): "sound" | "mended" | Diagnostic {
  const file = `${module.spec.id}.fmt`;
  const errors = frontEnd(text, { file, host }).diagnostics.filter(({ severity }) => severity === "error");
  const [first] = errors;
  if (!first) return "sound";
  const { declarations } = parseFile(text, file);
  const { fixed } = module.facts;
  const before = fixed.size + module.failures.size;
  for (const { code, message, labels } of errors) {
    // An error inside a rule with parameters has its place there as the second label.
    const [call, inside] = labels;
    const label = call?.message.startsWith("in this use of") && inside ? inside : call;
    const { variant, attribute } = label?.file === file ? blame(module, grammar, declarations, label) : {};
    if (code === "unwritable-local" || code === "dependency-cycle") {
      const { locals, parts } = variant ? module.derivedIn(variant.struct) : { locals: [], parts: new Map() };
      const derived: Attribute[] = [...locals, ...parts.keys()];
      for (const each of attribute && derived.includes(attribute) ? [attribute] : derived) fixed.add(each);
      if (derived.length > 0) continue;
    }
    if (attribute) module.failures.set(attribute, new Unsupported(message));
  }
  return fixed.size + module.failures.size > before ? "mended" : first;
}
