import type { Span } from "../core/span.ts";
import type { Body } from "./body.ts";

interface Named {
  readonly name: string;
  readonly doc?: string | undefined;
  /** The name that it is exported under, which differs where that is a reserved word. */
  readonly exportedAs?: string;
}

export interface Parameter {
  readonly name: string;
  readonly type: string;
  readonly optional?: boolean;
}

export interface FunctionDeclaration extends Named {
  readonly kind: "function";
  readonly parameters: readonly Parameter[];
  readonly returns: string;
  readonly statements: readonly string[];
  /** The rule that it comes from. */
  readonly span: Span;
}

export interface ConstantDeclaration extends Named {
  readonly kind: "constant";
  readonly type?: string;
  readonly code: string;
}

/** A declaration of a generated module that exists at run time. */
export type Declaration = FunctionDeclaration | ConstantDeclaration;

/** Names the parameters that `uses` does not have so that TypeScript knows that this is meant. */
export function declareFunction(
  name: string,
  given: readonly Parameter[],
  returns: string,
  body: Body,
  { span }: { readonly span: Span },
): FunctionDeclaration {
  const { statements, uses } = body.finish();
  const named = given.map((parameter) =>
    uses.has(parameter.name) ? parameter : { ...parameter, name: `_${parameter.name}` },
  );
  return { kind: "function", name, parameters: named, returns, statements, span };
}
