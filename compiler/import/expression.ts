import { parse } from "../syntax/generated/kaitai.ts";

/** A type, a process or an enum by its name, such as `header::entry(1)`. */
export interface Use {
  readonly path: readonly string[];
  readonly args: readonly Expression[];
  readonly isArray: boolean;
}

/** An integer is a bigint here, and a float a number. */
export type Expression =
  | {
      readonly kind: "constant";
      readonly value: bigint | number | string | boolean;
      readonly spelling?: string;
    }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "enumMember"; readonly path: readonly string[] }
  | { readonly kind: "list"; readonly items: readonly Expression[] }
  | { readonly kind: "template"; readonly parts: readonly Expression[] }
  | { readonly kind: "sizeof"; readonly type: Use; readonly inBits: boolean }
  | {
      readonly kind: "member";
      readonly object: Expression;
      readonly name: string;
      readonly args: readonly Expression[];
    }
  | { readonly kind: "index"; readonly object: Expression; readonly index: Expression }
  | { readonly kind: "cast"; readonly object: Expression; readonly type: Use }
  | { readonly kind: "unary"; readonly operator: "-" | "~" | "not"; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: "conditional";
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    };

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

const run = parse as (text: string, options: { startRule: string }) => never;

/** Both throw Peggy's syntax error. */
export const parseExpression = (text: string): Expression => run(text, { startRule: "Whole" });
export const parseUse = (text: string): Use => run(text, { startRule: "Use" });

export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "list":
      return expression.items;
    case "template":
      return expression.parts;
    case "member":
      return [expression.object, ...expression.args];
    case "index":
      return [expression.object, expression.index];
    case "cast":
      return [expression.object];
    case "unary":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "conditional":
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    default:
      return [];
  }
}

/** `a.b.c`, if the expression is only that. */
export function pathOf(expression: Expression): string | undefined {
  if (expression.kind === "name") return expression.name;
  const object = expression.kind === "member" && expression.args.length === 0 && pathOf(expression.object);
  return object ? `${object}.${expression.name}` : undefined;
}

/** The longest paths that start with a name. */
export function pathsIn(expression: Expression): string[] {
  const path = pathOf(expression);
  return path ? [path] : operandsOf(expression).flatMap(pathsIn);
}

export const headOf = (path: string): string => path.split(".", 1)[0] as string;

export function integerOf(expression: Expression | undefined): bigint | undefined {
  if (expression?.kind === "constant")
    return typeof expression.value === "bigint" ? expression.value : undefined;
  const operand =
    expression?.kind === "unary" && expression.operator === "-" ? integerOf(expression.operand) : undefined;
  return operand === undefined ? undefined : -operand;
}
