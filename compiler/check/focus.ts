import type { Grammar } from "../core/grammar.ts";
import type { Block, Item } from "../core/nodes.ts";
import { schedule } from "../core/solving/schedule.ts";
import { measuredBy, usesOf } from "../core/solving/uses.ts";
import type { Span } from "../core/span.ts";
import { bindingsOf, descendantsOf, variablesIn } from "../core/traverse.ts";
import type { Expression, Variable } from "../core/values.ts";

export interface FocusProblem {
  readonly code: "unwritable-local" | "dependency-cycle";
  readonly span: Span;
  readonly variable: string;
  /** The names that it waits for. */
  readonly related: string[];
  /** What the grammar does with it, where that decides the hint. */
  readonly use?: "return" | "condition" | "measure" | undefined;
}

function useOf(block: Block, variable: Variable | undefined): FocusProblem["use"] {
  const isIn = (expression: Expression | undefined): boolean =>
    !!expression && !!variable && variablesIn(expression).includes(variable);
  const nodes = descendantsOf(block);
  if (block.result?.kind === "computed" && isIn(block.result.expression)) return "return";
  if (nodes.some((node) => isIn(measuredBy(node)))) return "measure";
  return nodes.some((node) => node.kind === "match" && isIn(node.subject)) ? "condition" : undefined;
}

function hasSource(block: Block, { variable, focus, node }: Item): boolean {
  if (!variable || focus || node.type.kind === "unit") return true;
  if (block.result?.kind === "pattern" && bindingsOf(block.result.pattern).some(([v]) => v === variable))
    return true;
  const isOther = (other: Variable): boolean => other !== variable;
  return block.items.some((item) => usesOf(item.node, isOther, () => true).solves.has(variable));
}

function problemsOf(block: Block): FocusProblem[] {
  const sourceless = block.items.filter((item) => !hasSource(block, item));
  if (sourceless.length > 0) {
    return sourceless.map(({ span, variable }) => ({
      code: "unwritable-local",
      span,
      variable: variable?.name ?? "",
      related: [],
      use: useOf(block, variable),
    }));
  }
  const { stuck } = schedule(block, false, () => false);
  const first = stuck.find(({ item }) => item.focus && variablesIn(item.focus).length > 0) ?? stuck[0];
  if (!first) return [];
  const names = stuck.flatMap(({ waitsFor }) => waitsFor.map(({ name }) => name));
  const variable = first.item.variable?.name ?? names[0] ?? "";
  const related = [...new Set(names)].filter((name) => name !== variable);
  // Without a focus there is no cycle of the user's making: the local just cannot be solved for.
  const use = first.item.focus ? undefined : useOf(block, first.item.variable);
  return [
    { code: use ? "unwritable-local" : "dependency-cycle", span: first.item.span, variable, related, use },
  ];
}

/** Can every local be written? A rule that is expanded in many places is reported once for each. */
export function focusProblems(grammar: Grammar): FocusProblem[] {
  const problems = new Map<string, FocusProblem>();
  for (const rule of grammar.rules.values()) {
    for (const node of descendantsOf(rule.body)) {
      if (node.kind !== "block") continue;
      for (const problem of problemsOf(node)) problems.set(JSON.stringify(problem), problem);
    }
  }
  return [...problems.values()];
}
