import type { ModuleReference } from "../core/externs.ts";
import type { Grammar } from "../core/grammar.ts";
import { descendantsOf } from "../core/traverse.ts";
import type { Type } from "../core/types.ts";
import { type SharedTypes, shareLongTypes } from "../types/sharing.ts";
import { childTypes, type Leaf, typeText } from "../types/text.ts";

type Imported = Extract<Type, { kind: "imported" }>;

export interface TypeDeclarations {
  /** `text` is what follows `type Name =`; `doc` is safe inside a comment. */
  readonly declarations: { name: string; doc?: string; text: string }[];
  readonly imports: { name: string; alias: string; module: ModuleReference }[];
}

/** `type` in TypeScript, on one line. */
export function printType(type: Type, grammar: Grammar): string {
  return typeText(sharedIn(grammar).shorten(type), leafPrinter(grammar));
}

const shared = new WeakMap<Grammar["types"], SharedTypes>();

function sharedIn({ types }: Grammar): SharedTypes {
  const found = shared.get(types) ?? shareLongTypes(types);
  shared.set(types, found);
  return found;
}

/** The named types that `roots` need, with those of the rules behind the grammar's exports. */
export function typeDeclarations(grammar: Grammar, roots: readonly Type[]): TypeDeclarations {
  const needed = new Set<string>();
  const imports = new Map<string, TypeDeclarations["imports"][number]>();
  const { types, shorten } = sharedIn(grammar);
  const pending = new Set([...roots.map(shorten), ...typesBehindExports(grammar)]);
  for (const type of pending) {
    if (type.kind === "imported") {
      const alias = aliasOf(type, grammar);
      imports.set(alias, { name: type.name, alias, module: type.module });
    }
    const definition = type.kind === "named" ? types.get(type.name) : undefined;
    if (type.kind === "named") needed.add(type.name);
    for (const child of definition ? [definition.type] : childTypes(type)) pending.add(child);
  }
  const leaf = leafPrinter(grammar);
  const declarations = [...types]
    .filter(([name]) => needed.has(name))
    .map(([name, { type, doc }]) => ({
      name,
      ...(doc !== undefined && { doc: doc.replaceAll("*/", "*\\/") }),
      text: typeText(type, leaf, ""),
    }));
  return { declarations, imports: [...imports.values()] };
}

function typesBehindExports(grammar: Grammar): Type[] {
  const exported = grammar.entries.filter((entry) => entry.exported);
  const types = exported.map(({ typeName }): Type => ({ kind: "named", name: typeName }));
  const reached = new Set(exported.map((entry) => entry.rule));
  for (const key of reached) {
    const rule = grammar.rules.get(key);
    for (const node of rule ? descendantsOf(rule.body) : []) {
      if (node.kind !== "call") continue;
      reached.add(node.rule);
      // The rules of an imported grammar are its own affair, unless a type here is made of theirs.
      const isOwn = grammar.rules.get(node.rule)?.span.file === grammar.file;
      if (isOwn && node.type.kind === "named") types.push(node.type);
    }
  }
  return types;
}

function leafPrinter(grammar: Grammar): (type: Leaf) => string {
  return (type) => {
    if (type.kind === "imported") return aliasOf(type, grammar);
    return type.kind === "instance" && grammar.types.has(type.name) ? `globalThis.${type.name}` : type.name;
  };
}

const aliases = new WeakMap<Grammar["types"], Map<string, string>>();

/** An extern's type keeps its name with `Extern` before it, apart from every rule's type and every global. */
function aliasOf({ name, module }: Imported, grammar: Grammar): string {
  const known = aliases.get(grammar.types) ?? new Map<string, string>();
  aliases.set(grammar.types, known);
  const key = JSON.stringify([name, module.specifier, module.importer]);
  let alias = known.get(key);
  for (let suffix = 1; alias === undefined; suffix++) {
    const candidate = `Extern${name}${suffix > 1 ? suffix : ""}`;
    if (!grammar.types.has(candidate) && ![...known.values()].includes(candidate)) alias = candidate;
  }
  known.set(key, alias);
  return alias;
}
