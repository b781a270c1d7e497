// The declarations of a spec's grammar, in the spec's order.
import { reachable } from "../core/graph.ts";
import { type Declaration, type ItemSyntax, namesIn, type RuleSyntax, type Syntax } from "../syntax/tree.ts";
import { biCase, block, call, camelCase, constant, identifier, name, rule } from "./build.ts";
import { framed } from "./calls.ts";
import { Unavailable } from "./meaning.ts";
import type { Module, Variant } from "./module.ts";
import { type Enum, structsIn } from "./spec.ts";
import { integerSyntax } from "./values.ts";

export interface Grammar {
  readonly declarations: readonly Declaration[];
  /** The variant behind each rule. */
  readonly variants: ReadonlyMap<string, Variant>;
  /** The export without the bytes after it, if other grammars need that. */
  readonly bare: string | undefined;
}

/** A block that is only bit fields needs no braces around them. */
function blockOf(items: readonly ItemSyntax[]): Syntax {
  const [only, other] = items;
  return only?.kind === "spread" && !other ? only.body : block(...items);
}

function docOf({ struct, losses }: Variant): string | undefined {
  const params = struct.params.flatMap((param) =>
    param.doc ? `\`${camelCase(param.name)}\`: ${param.doc}` : [],
  );
  const late = [...losses].flatMap(([lost, error]) =>
    error instanceof Unavailable ? `\`${camelCase(lost.name)}\`` : [],
  );
  const note = late.length > 0 ? `Left out, as the data for it is not at hand here: ${late.join(", ")}.` : "";
  return [struct.doc, ...params, note].filter(Boolean).join("\n\n") || undefined;
}

function ruleOf(module: Module, variant: Variant): RuleSyntax {
  const { struct, items, parameters } = variant;
  const [before, after] = module.facts.embedded.has(struct) ? [[], []] : module.frameOf(struct);
  const doc = docOf(variant);
  return rule(variant.name, blockOf([...before, ...items, ...after]), {
    parameters: parameters.map(identifier),
    ...(doc && { doc }),
  });
}

function isoOf({ members }: Enum, label: string): RuleSyntax {
  const cases = members.map(
    ({ key, name: member }) => [integerSyntax(key), constant(camelCase(member))] as const,
  );
  const doc = members
    .flatMap((member) =>
      member.doc ? `- \`${camelCase(member.name)}\`: ${member.doc.replaceAll("\n", "\n  ")}` : [],
    )
    .join("\n");
  return rule(label, biCase([...cases, [name("other"), name("other")]]), { iso: true, ...(doc && { doc }) });
}

const namesUsedBy = (declaration: Declaration | undefined): Set<string> =>
  declaration?.kind === "rule" ? namesIn(declaration.body) : new Set();

export function grammarOf(module: Module, isShared: boolean): Grammar {
  const { spec, exportName } = module;
  const root = module.rootVariantOf(spec.root);
  const wrapped = framed(module, spec.root, call(root.name, ...root.parameters.map(name)), "own");
  const rules = [...module.variants.values()].map((variant) => ruleOf(module, variant));
  const isos = [...module.enums].map(([declared, label]) => isoOf(declared, label));
  const all = new Map<string, Declaration>([
    ...[...rules, ...isos].map((each) => [each.name.text, each] as const),
    ...module.helpers.declarations,
  ]);
  const from = (starts: readonly string[]): Set<string> =>
    reachable(starts, (each) => [...namesUsedBy(all.get(each))].filter((used) => all.has(used)));

  const inner = all.get(root.name) as RuleSyntax;
  const isUsedInside = [...from([root.name])].some((each) => namesUsedBy(all.get(each)).has(root.name));
  const isSeparate = module.facts.embedded.has(spec.root) || isUsedInside;
  const over = inner.parameters.length === 0 ? { over: identifier("bytes") } : {};
  const exported: RuleSyntax = {
    ...inner,
    name: identifier(exportName),
    exported: true,
    ...over,
    ...(isSeparate && { body: wrapped }),
  };
  const bare = isShared && isSeparate ? root.name : undefined;
  const { doc: _, ...undocumented } = inner;
  all.set(exportName, exported).set(root.name, { ...undocumented, ...(bare && { exported: true, ...over }) });

  // What the root does not use is kept too, under a name that is not reported for it.
  const used = from([exportName]);
  const own = structsIn(spec.root);
  const spare = [
    ...own
      .slice(1)
      .flatMap((struct) =>
        [...module.variants.values()].some((each) => each.struct === struct && used.has(each.name))
          ? []
          : module.variantOf(struct).name,
      ),
    ...own.flatMap(({ enums }) => [...enums.values()].map((each) => module.enums.get(each) as string)),
  ].filter((each) => !used.has(each));
  const kept = from([exportName, ...spare]);
  const renamed = (each: string): string =>
    all.has(each) && !used.has(each) && all.get(each)?.kind === "rule" ? `_${each}` : each;
  const variants = [...module.variants.values()].sort(
    (a, b) => module.layouts.structs.indexOf(a.struct) - module.layouts.structs.indexOf(b.struct),
  );
  const helpers = [...module.helpers.declarations];
  const order = [
    ...helpers.flatMap(([label, { kind }]) => (kind === "rule" ? [] : label)),
    exportName,
    ...variants.map((variant) => variant.name),
    ...module.enums.values(),
    ...helpers.flatMap(([label, { kind }]) => (kind === "rule" ? label : [])),
  ];
  const declarations = order.flatMap((label) => {
    const declaration = all.get(label) as Declaration;
    if (!kept.has(label)) return [];
    return used.has(label) || declaration.kind !== "rule" ? declaration : withNames(declaration, renamed);
  });
  return {
    declarations,
    variants: new Map([
      ...variants.map((variant) => [renamed(variant.name), variant] as const),
      [exportName, root],
    ]),
    bare,
  };
}

/** A rule with its own name changed, and those of the rules that it uses. */
function withNames(declaration: RuleSyntax, renamed: (name: string) => string): RuleSyntax {
  const labels = new Set<string>();
  const visit = (part: unknown, isValue: boolean): unknown => {
    if (Array.isArray(part)) return part.map((each) => visit(each, isValue));
    if (typeof part !== "object" || part === null) return part;
    const node = part as Syntax | ItemSyntax;
    if (node.kind === "name")
      return isValue && labels.has(node.name) ? node : { ...node, name: renamed(node.name) };
    const entries = Object.entries(node).map(([key, inner]) => [
      key,
      visit(inner, !/^(body|bijection|callee)$/.test(key)),
    ]);
    if (node.kind === "field" || node.kind === "local") labels.add(node.name.text);
    return Object.fromEntries(entries);
  };
  return {
    ...declaration,
    name: identifier(renamed(declaration.name.text)),
    body: visit(declaration.body, false) as Syntax,
  };
}
