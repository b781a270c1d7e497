import type { Carrier, Node } from "../core/nodes.ts";
import type { Span } from "../core/span.ts";
import type { Type } from "../core/types.ts";
import type { Expression, Variable } from "../core/values.ts";
import type { Range, Sort, Syntax, SyntaxOf } from "../syntax/tree.ts";
import { childrenOf } from "../syntax/tree.ts";
import {
  type Definition,
  globalNamed,
  isRule,
  type Module,
  preludeModule,
  type RuleDefinition,
  spanIn,
} from "./modules.ts";
import { isVisible } from "./names.ts";

/** Syntax with the meaning of its names. An argument stays a term until its use shows what it is. */
export interface Term<Kind extends Syntax = Syntax> {
  readonly syntax: Kind;
  readonly scope: Scope;
}

export interface Scope {
  readonly module: Module;
  readonly parameters: ReadonlyMap<string, Term>;
  readonly frame?: Frame | undefined;
  /** In the prelude: the user's call, which stands for every span. */
  readonly anchor?: Span | undefined;
  /** In the expansion of a user's rule: the outermost call, at which errors point. */
  readonly site?: { readonly span: Span; readonly name: string } | undefined;
}

/** A block as one of its items sees it. */
export interface Frame {
  readonly block: BlockNames;
  /** The items before this index have been read. */
  readonly position: number;
  readonly outer: Frame | undefined;
  /** The parameters of rules without a name, which hide the items around them. */
  readonly hidden?: ReadonlySet<string>;
}

export interface BlockNames {
  readonly slots: ReadonlyMap<string, Slot>;
  /** Absent for the variables that a recursive rule takes along from its caller. */
  readonly carrier?: Carrier;
  /** `it`, once the block has been lowered. */
  whole?: () => { variable: Variable; type: Type };
  /** A spread has an error, so its names are not known. */
  lacksNames?: true;
}

export interface Slot {
  readonly variable: Variable;
  readonly index: number;
  readonly span: Span;
  type: Type;
  /** Its codec, once that is lowered. */
  node?: Node;
  /** What it stands for, where it has no item of its own: `name <- pure(V)`, or a local of a spread block. */
  readonly alias?: Expression;
  /** For a name that a spread gives: the item that takes its input, and whether they start and end together. */
  readonly within?: { readonly slot: Slot; readonly isFirst: boolean; readonly isLast: boolean };
}

export function valueOfSlot({ alias, variable, type }: Slot, span: Span): Expression {
  return alias ? { ...alias, span } : { kind: "variable", variable, type, span };
}

/** A declaration that a term names, with the arguments if it is a call. */
export interface Use {
  readonly definition: Definition;
  readonly args: readonly Term[] | undefined;
  readonly term: Term;
}

const NO_PARAMETERS: ReadonlyMap<string, Term> = new Map();

export function topScope(module: Module): Scope {
  return { module, parameters: NO_PARAMETERS };
}

export function within<Kind extends Syntax>({ scope }: Term, syntax: Kind): Term<Kind> {
  return { syntax, scope };
}

export function spanOf({ syntax, scope }: { syntax: Range; scope: Scope }): Span {
  return scope.anchor ?? spanIn(scope.module, syntax);
}

/** The term as it is written, for a message. */
export function quote(term: Term): string {
  const { syntax, scope } = term;
  const text = syntax.kind === "name" ? syntax.name : scope.module.text.slice(syntax.start, syntax.end);
  return text === "" || text.length > 40 || /[\r\n]/.test(text) ? "this" : `\`${text}\``;
}

const MAX_CALLS = 100;

/** The argument that a parameter stands for, through any number of calls; and the body of a called `x => BODY`. */
export function unwrap(term: Term, budget = { calls: MAX_CALLS }): Term {
  const { syntax, scope } = term;
  if (syntax.kind === "name") {
    const argument = scope.parameters.get(syntax.name);
    return argument ? unwrap(argument, budget) : term;
  }
  if (syntax.kind !== "call" || budget.calls-- <= 0) return term;
  const callee = unwrap(within(term, syntax.callee), budget);
  if (callee.syntax.kind !== "lambda" || callee.syntax.parameters.length !== syntax.args.length) return term;
  const args = syntax.args.map((arg) => within(term, arg));
  return unwrap(lambdaBody(within(callee, callee.syntax), args), budget);
}

export function lambdaBody({ syntax, scope }: Term<SyntaxOf<"lambda">>, args: readonly Term[]): Term {
  const names = syntax.parameters.map(({ text }) => text);
  const parameters = new Map([...scope.parameters, ...args.map((arg, i) => [names[i] ?? "", arg] as const)]);
  const frame = scope.frame && { ...scope.frame, hidden: new Set([...(scope.frame.hidden ?? []), ...names]) };
  return { syntax: syntax.body, scope: { ...scope, parameters, frame } };
}

/** The name that the rule `term` has for its first parameter. */
export function parameterName(term: Term): string {
  const { syntax } = unwrap(term);
  const definition = definitionOf(term);
  const rule =
    syntax.kind === "lambda" ? syntax : definition && isRule(definition) ? definition.declaration : undefined;
  return rule?.parameters[0]?.text ?? "item";
}

/** How many parameters `term` has, if it is a rule without a name, or names one of the user's. */
export function arityOf(term: Term): number | undefined {
  const { syntax } = unwrap(term);
  if (syntax.kind === "lambda") return syntax.parameters.length;
  const definition = definitionOf(term);
  return definition && isRule(definition) && !definition.module.isPrelude
    ? definition.declaration.parameters.length
    : undefined;
}

/** The nearest field or local of that name. Only a focus sees those that are not read yet. */
export function findSlot(
  scope: Scope,
  name: string,
  seesLater: boolean,
): { slot: Slot; block: BlockNames } | undefined {
  for (let frame = scope.frame; frame && !frame.hidden?.has(name); frame = frame.outer) {
    const slot = frame.block.slots.get(name);
    if (slot && (seesLater || slot.index < frame.position)) return { slot, block: frame.block };
  }
  return undefined;
}

/** The declaration that `term` names. For a member of an import that failed, the import. */
export function definitionOf(term: Term): Definition | undefined {
  const { syntax, scope } = unwrap(term);
  if (syntax.kind === "name") return globalNamed(scope.module, syntax.name);
  if (syntax.kind !== "member") return undefined;
  const owner = definitionOf({ syntax: syntax.object, scope });
  if (owner?.declaration.kind === "broken") return owner;
  if (owner?.declaration.kind !== "import") return undefined;
  const member = owner.module.imports.get(owner.name.text)?.definitions.get(syntax.name.text);
  return member && isVisible(member)
    ? member
    : { ...owner, declaration: { kind: "broken", start: 0, end: 0 } };
}

export function useOf(term: Term): Use | undefined {
  const { syntax } = term;
  const definition = definitionOf(syntax.kind === "call" ? within(term, syntax.callee) : term);
  const args = syntax.kind === "call" ? syntax.args.map((arg) => within(term, arg)) : undefined;
  return definition && { definition, args, term };
}

/** The body of a rule, with its parameters standing for `args`. */
export function bodyOf(
  { module, name, declaration }: RuleDefinition,
  args: readonly Term[],
  caller?: Term,
): Term {
  const parameters = new Map(args.map((arg, i) => [declaration.parameters[i]?.text ?? "", arg]));
  const span = caller && spanOf(caller);
  const outer = caller?.scope.site;
  const scope = module.isPrelude
    ? { module, parameters, anchor: span, site: outer }
    : { module, parameters, site: outer ?? (span && { span, name: name.text }) };
  return { syntax: declaration.body, scope };
}

export function valueTerm(value: Expression): Term {
  const scope = { ...topScope(preludeModule()), anchor: value.span };
  return { syntax: { kind: "lowered", value, start: 0, end: 0 }, scope };
}

/** The call `callee(args…)`, as if it were written in the place of `callee`. */
export function callTerm(callee: Term, args: readonly Expression[]): Term {
  const { start, end } = callee.syntax;
  const lowered = args.map((value): Syntax => ({ kind: "lowered", value, start, end }));
  return within(callee, { kind: "call", callee: callee.syntax, args: lowered, start, end });
}

const sorts = new WeakMap<Definition, Sort>();

/** What a declaration is by its form. A string counts as a codec, though it also serves as a value. */
export function sortOf(definition: Definition): Sort {
  const { declaration } = definition;
  if (declaration.kind === "builtin") return declaration.sort;
  if (declaration.kind === "extern") return declaration.signature.kind === "function" ? "value" : "bijection";
  if (!isRule(definition)) return "codec";
  if (definition.declaration.iso) return "bijection";
  if (!sorts.has(definition)) {
    sorts.set(definition, "codec");
    sorts.set(definition, sortOfSyntax(definition.declaration.body, definition));
  }
  return sorts.get(definition) ?? "codec";
}

function sortOfSyntax(syntax: Syntax, rule: RuleDefinition): Sort {
  const of = (part: Syntax) => sortOfSyntax(part, rule);
  switch (syntax.kind) {
    case "constant":
      return typeof syntax.value === "string" ? "codec" : "value";
    case "list":
    case "index":
    case "unary":
    case "binary":
      // An export that joins strings is a literal to whoever imports the generated module.
      return syntax.kind === "binary" &&
        rule.declaration.exported &&
        childrenOf(syntax).every((part) => of(part) === "codec")
        ? "codec"
        : "value";
    case "biCase":
      return "bijection";
    case "via":
      return of(syntax.body) === "bijection" ? "bijection" : "codec";
    case "conditional":
      return of(syntax.whenTrue) === "value" ? "value" : of(syntax.whenFalse);
    case "braces": {
      const fields = syntax.items.map(({ kind, body }) => (kind === "field" ? of(body) : "codec"));
      return fields.includes("value") && childrenOf(syntax).every((part) => isValueLike(part, rule))
        ? "value"
        : "codec";
    }
    case "call":
      return of(syntax.callee);
    case "name":
    case "member": {
      if (syntax.kind === "name" && rule.declaration.parameters.some(({ text }) => text === syntax.name))
        return "codec";
      const definition = definitionOf({ syntax, scope: topScope(rule.module) });
      if (definition) return sortOf(definition);
      return syntax.kind === "member" ? of(syntax.object) : "codec";
    }
    default:
      return "codec";
  }
}

function isValueLike(syntax: Syntax, rule: RuleDefinition): boolean {
  if (syntax.kind === "constant" || syntax.kind === "bytes" || sortOfSyntax(syntax, rule) === "value")
    return true;
  if (syntax.kind === "braces") return childrenOf(syntax).every((part) => isValueLike(part, rule));
  return syntax.kind === "name" && !globalNamed(rule.module, syntax.name)?.module.isPrelude;
}
