import type { BinaryOperator } from "../../core/values.ts";
import type { Syntax } from "../tree.ts";
import { literalText } from "./literals.ts";

/** How tightly each form binds. The binary operators lie between `VALUE` and `UNARY`. */
export const [ANY, CHOICE, VIA, SEQUENCE, VALUE, UNARY, PRIMARY] = [0, 1, 2, 3, 4, 13, 14] as const;
const OPERATORS = ["||", "&&", "== !=", "< <= > >=", "&", "<< >>", "+ -", "* / %"].map((row) =>
  row.split(" "),
);
const levelOfOperator = (operator: BinaryOperator): number =>
  VALUE + 1 + OPERATORS.findIndex((row) => row.includes(operator));

const LEVELS: Partial<Record<Syntax["kind"], number>> = {
  focus: ANY,
  choice: CHOICE,
  via: VIA,
  sequence: SEQUENCE,
  conditional: VALUE,
  unary: UNARY,
};

export function levelOf(node: Syntax): number {
  if (node.kind === "binary") return levelOfOperator(node.operator);
  if (node.kind === "constant" && literalText(node.value).startsWith("-")) return UNARY;
  // Fields may have these names, which would start something else.
  if (node.kind === "name" && /^(match|via|return|biCase)$/.test(node.name)) return -1;
  return LEVELS[node.kind] ?? PRIMARY;
}

/** Whether it would be taken for an operator and its operand, after another part of a sequence. */
export function startsLikeOperator(node: Syntax): boolean {
  if (node.kind === "class") return !/^([[\\]|\.$)/.test(node.source);
  return levelOf(node) === UNARY && !(node.kind === "unary" && node.operator === "!");
}

/** Operators whose order few people know by heart get brackets. */
export function isUnclear(outer: BinaryOperator, inner: Syntax): boolean {
  if (inner.kind !== "binary" || inner.operator === outer) return false;
  const isOnBits = (operator: string) => /^(&|<<|>>)$/.test(operator);
  if (outer === "&&" || outer === "||") return inner.operator === "&&";
  return isOnBits(outer) || isOnBits(inner.operator);
}
