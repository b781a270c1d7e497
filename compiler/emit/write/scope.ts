// How expressions spell the variables of a writer. Fields, parameters and states have their real types. A local
// is declared before its value is known, and gets its type where it is used.
import { spacesIn } from "../../core/solving/parts.ts";
import { subexpressionsOf } from "../../core/traverse.ts";
import type { Type } from "../../core/types.ts";
import type { Expression, Variable } from "../../core/values.ts";
import type { Body } from "../body.ts";
import { cast, typed } from "../code.ts";
import { printExpression, type Scope } from "../expressions.ts";
import { codeAs, typeOfVariable } from "../read/typing.ts";
import type { Unit } from "../unit.ts";
import type { Writing } from "./context.ts";
import { declaredIn, printPart } from "./locals.ts";
import { printLayout } from "./measures.ts";

const typedNames = new WeakMap<Body, Set<string>>();

/** Notes that TypeScript knows the real type of `name`. */
export function withRealType(body: Body, name: string): string {
  typedNames.set(body, (typedNames.get(body) ?? new Set<string>()).add(name));
  return name;
}

/** The TypeScript type of a parameter or a state. A writer's spaces are not a reader's, so they have none. */
export function spelledType(variable: Variable, unit: Unit): string {
  const type = typeOfVariable(variable, unit);
  return spacesIn(type, unit.program.grammar.types).length > 0 ? "unknown" : unit.type(type, variable.name);
}

/** The code of `expression`, to be given to the parameter or state `variable`. */
export function printFor(variable: Variable, expression: Expression, context: Writing): string {
  const { unit } = context;
  const code = printExpression(expression, scopeOf(context));
  if (spelledType(variable, unit) === "unknown") return code;
  return codeAs({ code, type: expression.type }, typeOfVariable(variable, unit), {
    unit,
    hint: variable.name,
  });
}

function trusted(code: string, type: Type, is: string | undefined, unit: Unit): string {
  const spelled = type.kind === "space" ? "never" : unit.type(type);
  if (spelled === is || spelled === "unknown") return code;
  return `${typed(`rt.known<${spelled}>(`)}${code}${typed(")")}`;
}

/** A focus may name what is written later, of which only the outside has been tested. */
function deepMembers({ nodes }: Unit): Set<Expression> {
  const focuses = nodes.flatMap((node) =>
    node.kind === "focus"
      ? [node.value]
      : node.kind === "block"
        ? node.items.flatMap(({ focus }) => focus ?? [])
        : [],
  );
  return new Set(
    focuses
      .flatMap(subexpressionsOf)
      .filter((part) => part.kind === "member" && part.object.kind === "member"),
  );
}

export function scopeOf(context: Writing): Scope {
  const { unit, body, variables } = context;
  const slots = [...declaredIn(context).slots.values()].flatMap((parts) => [...parts.values()]);
  const kindOf = (code: string): string | undefined =>
    slots.find(({ value }) => value.code === code)?.value.is;
  const untyped: Scope = {
    unit,
    budget: "w.job.budget",
    variable: (variable) => cast(variables.get(variable) ?? "undefined", "unknown"),
    layout: (layout) => printLayout(layout, context),
    part: (expression) => printPart(expression, context),
  };
  return {
    ...untyped,
    typed: true,
    variable(variable) {
      const code = variables.get(variable) ?? "undefined";
      return typedNames.get(body)?.has(code)
        ? code
        : trusted(code, typeOfVariable(variable, unit), kindOf(code), unit);
    },
    part(expression) {
      const code =
        printPart(expression, context) ??
        (unit.once(deepMembers).has(expression) ? printExpression(expression, untyped) : undefined);
      return (
        code && trusted(code, expression.type, expression.kind === "apply" ? "number" : kindOf(code), unit)
      );
    },
  };
}
