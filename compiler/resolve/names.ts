import type { Span } from "../core/span.ts";
import { type Problem, problem } from "../diagnostics/problem.ts";
import { suggestion } from "../diagnostics/wording.ts";
import { childrenOf, type Identifier, type Syntax } from "../syntax/tree.ts";
import {
  type Definition,
  duplicateName,
  globalNamed,
  isRule,
  type Module,
  type Program,
  preludeModule,
  spanIn,
} from "./modules.ts";
import { writtenItemsOf } from "./spread-syntax.ts";

/** A name in the source, with what it can mean there. Its use decides between a field and a rule. */
export interface Mention {
  readonly span: Span;
  readonly item?: Identifier;
  readonly parameter?: Identifier;
  readonly definition?: Definition;
}

export interface Names {
  readonly mentions: readonly Mention[];
  /** The declarations that each declaration, or the tests of a module, mention. */
  readonly uses: ReadonlyMap<Definition | Module, ReadonlySet<Definition>>;
}

/** What people who know other parser libraries are likely to try. */
const SYNONYMS = new Map(
  Object.entries({
    eof: "end",
    EOF: "end",
    any: "anyChar",
    char: "anyChar",
    maybe: "optional",
    some: "many1",
    count: "manyN",
    repeat: "many",
    lookAhead: "ahead",
    notFollowedBy: "not",
    chainl1: "chainLeft",
    chainr1: "chainRight",
    bool: "boolean",
    byte: "u8",
    len: "length",
    double: "float",
    eol: "newline",
    ws: "spaces",
    $: "matched",
    option: "defaulting",
    optionMaybe: "optional",
    strz: "cstring",
    Record: "dictionary",
    record: "dictionary",
    literal: "exactly",
    xor: "bitXor",
    repeatUntil: "manyThrough",
    permutation: "anyOrder",
  }),
);

/** The binary numbers that `u16`, `uint32`, `Float64BE` or Kaitai's `s4le` may mean. */
function numbersMeantBy(name: string): string[] {
  const [, kind = "", size = "", order] =
    /^(uint|int|float|[uisf])(\d+)_?([lb]e|t)?$/.exec(name.toLowerCase()) ?? [];
  const isInBytes =
    kind.length === 1 && (/^[124]$/.test(size) || (size === "8" && (!!order || kind === "f")));
  const width = Number(size) * (isInBytes ? 8 : 1);
  const stem = `${kind.charAt(0).replace("s", "i")}${width}`;
  const orders = width === 8 ? [""] : order?.length === 2 ? [order] : ["le", "be"];
  return orders.map((each) => stem + each).filter((each) => preludeModule().definitions.has(each));
}

/** Finds every name, also in rules that are never expanded, and reports those that mean nothing. */
export function resolveNames(program: Program, problems: Problem[]): Names {
  const mentions: Mention[] = [];
  const uses = new Map<Definition | Module, Set<Definition>>();

  function scan(
    user: Definition | Module,
    module: Module,
    roots: readonly Syntax[],
    parameters: readonly Identifier[],
  ) {
    const used = uses.get(user) ?? new Set();
    uses.set(user, used);
    const blocks: Map<string, Identifier>[] = [];
    const lambdas = new Set<Identifier>();
    // A spread gives names that only its type tells, so lowering reports those that are unknown.
    let spreads = 0;

    const visitName = (syntax: Syntax & { name: string }, binds: boolean): Mention => {
      const { name } = syntax;
      const nearest = blocks.findLast((block) => block.has(name))?.get(name);
      const item = nearest && !lambdas.has(nearest) ? nearest : undefined;
      const parameter =
        blocks.map((block) => block.get(name)).findLast((each) => each && lambdas.has(each)) ??
        parameters.find((each) => each.text === name);
      const definition = parameter ? undefined : globalNamed(module, name);
      const mention = {
        span: spanIn(module, syntax),
        ...(item && { item }),
        ...(parameter && { parameter }),
        ...(definition && { definition }),
      };
      if (definition) used.add(definition);
      if (item || parameter || definition) mentions.push(mention);
      else if (!binds && spreads === 0 && !(name === "it" && blocks.length > 0)) {
        const locals = [
          ...parameters.map((each) => each.text),
          ...blocks.flatMap((block) => [...block.keys()]),
        ];
        problems.push(unknownName(name, mention.span, module, locals));
      }
      return mention;
    };

    const visitMember = (syntax: Syntax & { kind: "member" }, object: Mention) => {
      const imported =
        object.definition && !object.item ? module.imports.get(object.definition.name.text) : undefined;
      if (!imported) return;
      const span = spanIn(module, syntax.name);
      const definition = imported.definitions.get(syntax.name.text);
      if (!definition || !isVisible(definition))
        problems.push(unknownExport(syntax.name.text, span, imported));
      else {
        used.add(definition);
        mentions.push({ span, definition });
      }
    };

    const visit = (syntax: Syntax, inPattern = false): void => {
      if (syntax.kind === "name") visitName(syntax, inPattern);
      if (syntax.kind === "member" && syntax.object.kind === "name") {
        visitMember(syntax, visitName(syntax.object, false));
        return;
      }
      if (syntax.kind === "match")
        for (const pattern of syntax.arms.flatMap((arm) => arm.patterns)) visit(pattern, true);
      if (syntax.kind === "biCase")
        for (const side of syntax.cases.flatMap(({ left, right }) => [left, right])) visit(side, true);
      const outer = { blocks: blocks.length, spreads };
      if (syntax.kind === "lambda") {
        for (const parameter of syntax.parameters) lambdas.add(parameter);
        blocks.push(distinct(module, syntax.parameters, problems));
      }
      if (syntax.kind === "braces") {
        const named = writtenItemsOf(syntax, module).flatMap(({ kind, name }) =>
          name && (kind === "field" || name.text !== "_") ? [name] : [],
        );
        const labels = distinct(module, named, problems);
        blocks.push(inPattern ? new Map() : labels);
        if (syntax.items.some(({ kind }) => kind === "spread")) spreads++;
      }
      for (const child of childrenOf(syntax)) visit(child, inPattern);
      blocks.length = outer.blocks;
      spreads = outer.spreads;
    };
    for (const root of roots) visit(root);
  }

  for (const module of program.modules) {
    for (const rule of [...module.definitions.values()].filter(isRule)) {
      distinct(module, rule.declaration.parameters, problems);
      scan(rule, module, [rule.declaration.body], rule.declaration.parameters);
    }
  }
  for (const test of program.main.declarations) {
    if (test.kind !== "test") continue;
    scan(
      program.main,
      program.main,
      [test.rule, ...[test.input, test.value].filter((side) => !saysError(side))],
      [],
    );
  }
  return { mentions, uses };
}

export function saysError(side: Syntax): boolean {
  return side.kind === "name" && side.name === "error";
}

/** Whether other grammars can name it. */
export function isVisible({ declaration }: Definition): boolean {
  return declaration.kind === "broken" || (declaration.kind === "rule" && declaration.exported);
}

function distinct(
  module: Module,
  names: readonly Identifier[],
  problems: Problem[],
): Map<string, Identifier> {
  const seen = new Map<string, Identifier>();
  for (const name of names) {
    const first = seen.get(name.text);
    if (first) problems.push(duplicateName(name.text, spanIn(module, name), spanIn(module, first)));
    else seen.set(name.text, name);
  }
  return seen;
}

export function unknownName(name: string, span: Span, module: Module, locals: readonly string[]): Problem {
  const builtins = [...preludeModule().definitions.keys()].filter((each) => !each.startsWith("_"));
  const importer = [...module.imports].find(([, imported]) => imported.definitions.has(name));
  const known = importer ? `${importer[0]}.${name}` : SYNONYMS.get(name);
  const meant = known ? [known] : numbersMeantBy(name);
  const near =
    meant.length > 0
      ? `Did you mean ${meant.map((each) => `\`${each}\``).join(" or ")}?`
      : suggestion(name, [...locals, ...module.definitions.keys(), ...builtins]);
  const hint =
    name === "it" ? "`it` is the value of a block, so it stands only in a focus inside `{ }`." : near;
  return problem("unknown-name", span, `unknown name \`${name}\``, { hint });
}

function unknownExport(name: string, span: Span, imported: Module): Problem {
  const exports = [...imported.definitions.values()].filter(isVisible).map((each) => each.name.text);
  const hint = imported.definitions.has(name)
    ? `Write \`export\` before \`${name}\` there.`
    : (suggestion(name, exports) ?? `It exports ${exports.join(", ") || "nothing"}.`);
  return problem("unknown-name", span, `${imported.file} does not export \`${name}\``, {
    hint,
    label: "not exported",
  });
}
