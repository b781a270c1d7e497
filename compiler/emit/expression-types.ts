// What TypeScript knows of the code of an expression, which decides where a cast is needed.
import { categoryOf } from "../analyse/shapes.ts";
import type { Expression } from "../core/values.ts";
import { isIdentifier } from "./code.ts";
import type { Scope } from "./expressions.ts";

export const atomsOf = ({ type }: Expression, { unit }: Scope) => unit.program.shapes.atomsOf(type);

export function categoriesOf(expression: Expression, scope: Scope): Set<string> {
  return new Set(atomsOf(expression, scope).map(categoryOf));
}

export function isOnly(category: string, expression: Expression, scope: Scope): boolean {
  const categories = categoriesOf(expression, scope);
  return categories.size === 1 && categories.has(category);
}

/** The parts that take their types from the place where `expression` stands. */
export function membersOf(expression: Expression): readonly Expression[] {
  if (expression.kind === "list") return expression.items;
  if (expression.kind === "record") return expression.fields.map(([, value]) => value);
  return expression.kind === "conditional" ? [expression.whenTrue, expression.whenFalse] : [];
}

/** Whether TypeScript gives the code of `expression` the type that the grammar does. */
export function isExact(expression: Expression, scope: Scope): boolean {
  if (scope.part?.(expression) !== undefined) return !!scope.typed && !expression.narrowed;
  switch (expression.kind) {
    case "variable":
      return !!scope.typed && !expression.narrowed;
    case "member":
      return isPlainField(expression, scope) && !expression.narrowed;
    case "list":
    case "record":
    case "conditional":
      return !!scope.typed && membersOf(expression).every((member) => isExact(member, scope));
    case "apply":
      if (typeof expression.callee !== "string") return !!scope.typed;
      if (/^(zeros|concat|reverse|sorted|defined)$/.test(expression.callee)) return false;
      return (
        !/^(unverified|slice)$/.test(expression.callee) || isExact(expression.args[0] as Expression, scope)
      );
    case "each":
    case "convert":
      return false;
    default:
      return true;
  }
}

/** `x.name`, where TypeScript knows that every `x` has it. */
export function isPlainField(
  { object, key }: Extract<Expression, { kind: "member" }>,
  scope: Scope,
): boolean {
  const name = key.kind === "constant" ? key.value : undefined;
  if (typeof name !== "string" || !isIdentifier(name) || name in Object.prototype) return false;
  const hasIt = atomsOf(object, scope).every(
    (atom) => atom.kind === "record" && atom.fields.some((field) => field.name === name),
  );
  return hasIt && isExact(object, scope);
}
