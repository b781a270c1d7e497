import type { Grammar } from "./core/grammar.ts";
import type { Carrier } from "./core/nodes.ts";
import type { Span } from "./core/span.ts";
import type { Type } from "./core/types.ts";
import { type Definition, type Module, type Program, preludeModule, spanIn } from "./resolve/modules.ts";
import type { Names } from "./resolve/names.ts";
import type { LoweredProgram } from "./resolve/program.ts";
import { sortOf } from "./resolve/scope.ts";
import { childrenOf, type Identifier, type Range, type Sort, type Syntax } from "./syntax/tree.ts";
import { NEVER } from "./types/table.ts";
import { typeText } from "./types/text.ts";

export interface BuiltinSymbol {
  readonly name: string;
  readonly kind: "builtin";
  readonly sort: Sort;
  /** The name in the text of the prelude. */
  readonly place: Range;
  /** As the prelude writes them: `p`, `width?`, `...units`. */
  readonly parameters: readonly string[];
  readonly doc?: string;
}

export interface DeclaredSymbol {
  readonly name: string;
  readonly kind: "rule" | "iso" | "extern" | "import" | "parameter" | "field" | "local";
  /** Of a rule, an iso or an extern. */
  readonly sort?: Sort;
  /** The name where it is declared. */
  readonly span: Span;
  /** The whole declaration or item. */
  readonly extent: Span;
  /** Where a parameter, field or local can be named: its rule or block. */
  readonly scope?: Span;
  readonly exported: boolean;
  readonly parameters: readonly string[];
  readonly doc?: string;
  /** In TypeScript, where it is known. A unit's is `undefined`. */
  readonly type?: string;
  readonly carrier?: Carrier;
  /** Of an import: the file that it names. */
  readonly target?: string;
}

/** What an editor needs, also of a file with errors. It covers the imported files too. */
export interface Symbols {
  readonly declarations: readonly DeclaredSymbol[];
  readonly references: readonly { readonly span: Span; readonly symbol: DeclaredSymbol | BuiltinSymbol }[];
  readonly builtins: readonly BuiltinSymbol[];
  /** What a name in the `type` of a declaration stands for. */
  typeNamed?(name: string): string | undefined;
}

export function builtinSymbols(): BuiltinSymbol[] {
  return [...preludeModule().definitions.values()]
    .filter(({ name }) => !name.text.startsWith("_"))
    .map((each) => ({
      name: each.name.text,
      kind: "builtin",
      sort: sortOf(each),
      place: each.name,
      parameters: parametersOf(each),
      ...docOf(each.declaration),
    }));
}

export function collectSymbols(
  program: Program,
  names: Names,
  lowered: LoweredProgram,
  grammar: Grammar,
): Symbols {
  const print = (type: Type) =>
    typeText(
      type,
      (leaf) => (leaf.kind === "named" && !grammar.types.has(leaf.name) ? "unknown" : leaf.name),
      "",
    );
  const placeOf = ({ file, start }: Span) => `${start} ${file}`;
  const slots = lowered.instances.flatMap((instance) => [...instance.findings.slots]);
  const slotTypes = new Map(slots.map(([slot]) => [placeOf(slot.span), slot.type]));
  const slotUses = new Map(
    slots.flatMap(([slot, uses]) => uses.map((use) => [placeOf(use), placeOf(slot.span)])),
  );
  const instances = new Map([
    ...lowered.instances.map((each) => [each.definition, each] as const),
    ...lowered.entries,
  ]);

  const declared = new Map<string, DeclaredSymbol>();
  const declare = (
    module: Module,
    name: Identifier,
    rest: Pick<DeclaredSymbol, "kind" | "extent"> & Partial<DeclaredSymbol>,
  ) => {
    const span = spanIn(module, name);
    const type = slotTypes.get(placeOf(span));
    declared.set(placeOf(span), {
      name: name.text,
      span,
      exported: false,
      parameters: [],
      ...(type && { type: print(type) }),
      ...rest,
    });
  };
  const declareItems = (module: Module, syntax: Syntax): void => {
    for (const item of syntax.kind === "braces" ? syntax.items : []) {
      if (item.kind !== "field" && item.kind !== "local") continue;
      declare(module, item.name, {
        kind: item.kind,
        extent: spanIn(module, item),
        scope: spanIn(module, syntax),
        ...docOf(item),
      });
    }
    for (const name of syntax.kind === "lambda" ? syntax.parameters : [])
      declare(module, name, {
        kind: "parameter",
        extent: spanIn(module, name),
        scope: spanIn(module, syntax),
      });
    for (const child of childrenOf(syntax)) declareItems(module, child);
  };
  for (const definition of program.modules.flatMap((module) => [...module.definitions.values()])) {
    const { module, name, declaration } = definition;
    const rule = declaration.kind === "rule" ? declaration : undefined;
    const extent = spanIn(module, declaration);
    const instance = instances.get(definition);
    const type = instance && (instance.body?.type ?? NEVER);
    const own =
      type?.kind === "named" && instance?.body?.kind === "chain" ? grammar.types.get(type.name)?.type : type;
    const target = module.imports.get(name.text)?.file;
    declare(module, name, {
      kind:
        declaration.kind === "extern" || declaration.kind === "import"
          ? declaration.kind
          : rule?.iso
            ? "iso"
            : "rule",
      ...(declaration.kind !== "import" && { sort: sortOf(definition) }),
      extent,
      exported: rule?.exported ?? false,
      parameters: parametersOf(definition),
      ...docOf(declaration),
      ...(instance && own && { type: print(own), carrier: instance.carrier }),
      ...(target !== undefined && { target }),
    });
    for (const parameter of rule?.parameters ?? [])
      declare(module, parameter, { kind: "parameter", extent: spanIn(module, parameter), scope: extent });
    if (rule) declareItems(module, rule.body);
  }

  const builtins = builtinSymbols();
  const references = names.mentions.flatMap(({ span, item, parameter, definition }) => {
    // Lowering knows which names meant a field; elsewhere a parameter or rule comes first.
    const local = parameter ?? (definition ? undefined : item);
    const place =
      slotUses.get(placeOf(span)) ??
      placeOf(local ? { ...span, ...local } : definition ? spanIn(definition.module, definition.name) : span);
    const symbol = declared.get(place) ?? builtins.find(({ name }) => name === definition?.name.text);
    return symbol ? [{ span, symbol }] : [];
  });
  const typeNamed = (name: string) => {
    const named = grammar.types.get(name);
    return named && print(named.type);
  };
  return { declarations: [...declared.values()], references, builtins, typeNamed };
}

function parametersOf({ declaration }: Definition): readonly string[] {
  if (declaration.kind === "builtin") return declaration.parameters;
  return declaration.kind === "rule" ? declaration.parameters.map(({ text }) => text) : [];
}

function docOf({ doc }: { readonly doc?: string | undefined }): { doc?: string } {
  return doc === undefined ? {} : { doc };
}
