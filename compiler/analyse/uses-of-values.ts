import type { Facts } from "../core/facts.ts";
import type { Node } from "../core/nodes.ts";
import { expressionsOf, operandsOf, type Step } from "../core/traverse.ts";
import type { Type } from "../core/types.ts";
import type { Expression, Variable } from "../core/values.ts";
import { type Shapes, typeAt } from "./shapes.ts";

/** The members that an expression takes of a variable, and what it does with the last. */
export interface Use {
  /** Any item of a list counts as the first. */
  readonly steps: readonly Step[];
  /** It wants only the length, or hands it to another variable. Else it may look at all of it. */
  readonly by?: "length" | Variable | undefined;
}

/** The uses that expressions make of each variable, also through the parameters and states that it is handed to. */
export function findUses(
  nodes: readonly Node[],
  facts: Facts,
  shapes: Shapes,
): (variable: Variable) => Use[] {
  const direct = new Map<Variable, Use[]>();
  const isList = ({ type }: Expression): boolean =>
    shapes.atomsOf(type).every(({ kind }) => kind === "array");
  const visit = (expression: Expression, use: Use = { steps: [] }): void => {
    const into = (holder: Expression, step: Step, inner = use): void =>
      visit(holder, { ...inner, steps: [step, ...inner.steps] });
    const key = expression.kind === "member" && expression.key.kind === "constant" && expression.key.value;
    if (expression.kind === "variable")
      direct.set(expression.variable, [...(direct.get(expression.variable) ?? []), use]);
    else if (expression.kind === "member" && (typeof key === "string" || typeof key === "number"))
      into(expression.object, key);
    else if (expression.kind === "member" && isList(expression.object)) {
      into(expression.object, 0);
      visit(expression.key);
    } else if (expression.kind === "each" && isList(expression.list)) {
      into(expression.list, 0, { steps: [], by: expression.variable });
      if (expression.method === "find") into(expression.list, 0);
      visit(expression.body);
    } else {
      const by = expression.kind === "apply" && expression.callee === "length" ? "length" : undefined;
      for (const operand of operandsOf(expression)) visit(operand, { steps: [], by });
    }
  };
  for (const node of nodes) {
    for (const [index, expression] of expressionsOf(node).entries()) {
      const parameter = node.kind === "call" ? facts.callee(node).parameters[index]?.variable : undefined;
      const state =
        node.kind === "repeat" && expression === node.state?.next ? node.state.variable : undefined;
      visit(expression, { steps: [], by: parameter ?? state });
    }
  }
  return (variable) => {
    const uses: Use[] = [];
    const reached = new Map<Variable, string>();
    const follow = (holder: Variable, prefix: readonly Step[]): void => {
      // A variable that is reached in two ways may be reached in endless ways.
      if (reached.has(holder) && reached.get(holder) !== JSON.stringify(prefix)) uses.push({ steps: prefix });
      if (reached.has(holder)) return;
      reached.set(holder, JSON.stringify(prefix));
      for (const { steps, by } of direct.get(holder) ?? []) {
        if (typeof by === "object") follow(by, [...prefix, ...steps]);
        else uses.push({ steps: [...prefix, ...steps], by });
      }
    };
    follow(variable, []);
    return uses;
  };
}

/** Whether `use` could come upon a property of a value of `type` that is not written. */
export function seesSurplus(shapes: Shapes, type: Type, { steps: [step, ...steps], by }: Use): boolean {
  const atoms = shapes.atomsOf(type);
  if (step === undefined) return (by ? atoms : shapes.partsOf(type)).some(({ kind }) => kind === "record");
  const isUnnamed = atoms.some(
    (atom) => atom.kind === "record" && !atom.fields.some(({ name }) => name === step),
  );
  return isUnnamed || seesSurplus(shapes, typeAt(atoms, step), { steps, by });
}
