import type { Primitive } from "../core/types.ts";
import type { BinaryOperator, Expression } from "../core/values.ts";

export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Identifier extends Range {
  readonly text: string;
}

/** Codecs, values, patterns and bijections are written alike, and told apart by where they are used. */
export type Syntax = Range &
  (
    | { readonly kind: "constant"; readonly value: Primitive }
    | { readonly kind: "bytes"; readonly hex: string }
    | { readonly kind: "class"; readonly source: string; readonly flags: string }
    | { readonly kind: "name"; readonly name: string }
    | { readonly kind: "member"; readonly object: Syntax; readonly name: Identifier }
    | { readonly kind: "index"; readonly object: Syntax; readonly index: Syntax }
    | { readonly kind: "call"; readonly callee: Syntax; readonly args: readonly Syntax[] }
    /** A list or a tuple. */
    | { readonly kind: "list"; readonly items: readonly Syntax[] }
    | { readonly kind: "spread"; readonly operand: Syntax }
    /** A rule without a name, as an argument. */
    | { readonly kind: "lambda"; readonly parameters: readonly Identifier[]; readonly body: Syntax }
    /** A block or a record. */
    | { readonly kind: "braces"; readonly items: readonly ItemSyntax[] }
    | { readonly kind: "unary"; readonly operator: "-" | "!"; readonly operand: Syntax }
    | {
        readonly kind: "binary";
        readonly operator: BinaryOperator;
        readonly left: Syntax;
        readonly right: Syntax;
      }
    | {
        readonly kind: "conditional";
        readonly condition: Syntax;
        readonly whenTrue: Syntax;
        readonly whenFalse: Syntax;
      }
    | { readonly kind: "sequence"; readonly parts: readonly Syntax[] }
    | { readonly kind: "choice"; readonly alternatives: readonly Syntax[] }
    | { readonly kind: "via"; readonly body: Syntax; readonly bijection: Syntax }
    | { readonly kind: "focus"; readonly value: Syntax; readonly body: Syntax }
    | { readonly kind: "match"; readonly subject: Syntax; readonly arms: readonly ArmSyntax[] }
    | { readonly kind: "biCase"; readonly cases: readonly CaseSyntax[] }
    /** Never parsed: a value that the compiler passes to a rule, as `each` does. */
    | { readonly kind: "lowered"; readonly value: Expression }
  );

export type SyntaxOf<Kind extends Syntax["kind"]> = Extract<Syntax, { kind: Kind }>;

export type ItemSyntax = Range & { readonly body: Syntax } & (
    | { readonly kind: "field" | "local"; readonly name: Identifier; readonly doc?: string }
    | { readonly kind: "bare" | "return" | "spread"; readonly name?: undefined; readonly doc?: undefined }
  );

export interface ArmSyntax extends Range {
  readonly patterns: readonly Syntax[];
  readonly body: Syntax;
}

export interface CaseSyntax extends Range {
  readonly left: Syntax;
  readonly right: Syntax;
}

export type TypeSyntax = Range &
  (
    | { readonly kind: "literal"; readonly value: Primitive }
    | { readonly kind: "name"; readonly name: string; readonly args: readonly TypeSyntax[] }
    | { readonly kind: "array"; readonly item: TypeSyntax }
    | { readonly kind: "tuple"; readonly items: readonly TypeSyntax[]; readonly rest?: TypeSyntax }
    | { readonly kind: "dictionary"; readonly value: TypeSyntax }
    | { readonly kind: "union"; readonly members: readonly TypeSyntax[] }
    | {
        readonly kind: "record";
        readonly fields: readonly { name: string; optional: boolean; type: TypeSyntax; doc?: string }[];
      }
  );

/** What a name stands for. */
export type Sort = "codec" | "value" | "bijection";

interface Named extends Range {
  readonly name: Identifier;
  readonly doc?: string;
}

type Specifier = Range & { readonly value: string };

export interface RuleSyntax extends Named {
  readonly kind: "rule";
  readonly exported: boolean;
  readonly iso: boolean;
  readonly parameters: readonly Identifier[];
  readonly over?: Identifier;
  readonly body: Syntax;
}

/** Only in the prelude. A parameter is `name`, `name?` or `...name`. */
export interface BuiltinSyntax extends Named {
  readonly kind: "builtin";
  readonly sort: Sort;
  readonly parameters: readonly string[];
}

export interface ImportSyntax extends Named {
  readonly kind: "import";
  readonly specifier: Specifier;
}

export interface ExternSyntax extends Named {
  readonly kind: "extern";
  readonly specifier: Specifier;
  readonly signature:
    | { readonly kind: "bijection"; readonly left: TypeSyntax; readonly right: TypeSyntax }
    | { readonly kind: "function"; readonly parameters: readonly TypeSyntax[]; readonly result: TypeSyntax };
}

export interface TestSyntax extends Range {
  readonly kind: "test";
  readonly rule: Syntax;
  readonly input: Syntax;
  readonly arrow: "<->" | "->" | "<-";
  readonly value: Syntax;
}

/** A declaration with a syntax error. Its name is kept, so that its uses are not errors too. */
export interface BrokenSyntax extends Range {
  readonly kind: "broken";
  readonly name?: Identifier;
  readonly doc?: undefined;
}

export type Declaration =
  RuleSyntax | BuiltinSyntax | ImportSyntax | ExternSyntax | TestSyntax | BrokenSyntax;

export function childrenOf(syntax: Syntax): readonly Syntax[] {
  switch (syntax.kind) {
    case "member":
      return [syntax.object];
    case "index":
      return [syntax.object, syntax.index];
    case "call":
      return [syntax.callee, ...syntax.args];
    case "list":
      return syntax.items;
    case "spread":
    case "unary":
      return [syntax.operand];
    case "lambda":
      return [syntax.body];
    case "braces":
      return syntax.items.map((item) => item.body);
    case "binary":
      return [syntax.left, syntax.right];
    case "conditional":
      return [syntax.condition, syntax.whenTrue, syntax.whenFalse];
    case "sequence":
      return syntax.parts;
    case "choice":
      return syntax.alternatives;
    case "via":
      return [syntax.body, syntax.bijection];
    case "focus":
      return [syntax.value, syntax.body];
    case "match":
      return [syntax.subject, ...syntax.arms.map((arm) => arm.body)];
    default:
      return [];
  }
}

/** The names that `syntax` mentions, apart from those in patterns. */
export function namesIn(syntax: Syntax, names = new Set<string>()): Set<string> {
  if (syntax.kind === "name") names.add(syntax.name);
  for (const child of childrenOf(syntax)) namesIn(child, names);
  return names;
}

export function callsIn(syntax: Syntax): SyntaxOf<"call">[] {
  return [...(syntax.kind === "call" ? [syntax] : []), ...childrenOf(syntax).flatMap(callsIn)];
}
