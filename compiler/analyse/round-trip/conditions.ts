import { accepts, OTHER } from "../../core/evaluate.ts";
import type { Match, Node } from "../../core/nodes.ts";
import { descendantsOf, freeVariablesOf, subexpressionsOf } from "../../core/traverse.ts";
import type { Expression, Variable } from "../../core/values.ts";

/** That a variable, or a field of one, has this value. `OTHER` stands for all that it is not compared with. */
export interface Assumption {
  readonly subject: Expression;
  readonly value: unknown;
}

function rootOf(value: Expression): Variable | undefined {
  if (value.kind === "member") return value.key.kind === "constant" ? rootOf(value.object) : undefined;
  return value.kind === "variable" ? value.variable : undefined;
}

function isSamePath(a: Expression, b: Expression): boolean {
  if (a.kind === "variable" && b.kind === "variable") return a.variable === b.variable;
  if (a.kind !== "member" || b.kind !== "member" || a.key.kind !== "constant" || b.key.kind !== "constant")
    return false;
  return a.key.value === b.key.value && isSamePath(a.object, b.object);
}

/** Bytes and bigints can equal a constant that is not the same to JavaScript. */
const isPlain = (value: unknown): boolean =>
  /^(string|boolean)$/.test(typeof value) || Number.isInteger(value);

/** A field such as `kind: pure("a")` is as good as a constant. */
const constantOf = (value: Expression): unknown =>
  value.kind === "constant"
    ? value.value
    : value.kind === "variable" && value.type.kind === "literal"
      ? value.type.value
      : undefined;

/** The two sides of `subject == constant` or `!=`. */
function comparisonOf(value: Expression): Assumption | undefined {
  if (value.kind !== "binary" || (value.operator !== "==" && value.operator !== "!=")) return undefined;
  const [left, right] = [constantOf(value.left), constantOf(value.right)];
  return isPlain(right)
    ? { subject: value.left, value: right }
    : isPlain(left)
      ? { subject: value.right, value: left }
      : undefined;
}

export function truthOf(condition: Expression, assumed: Assumption): boolean | undefined {
  const compared = comparisonOf(condition);
  if (condition.kind === "unary") {
    const inner = truthOf(condition.operand, assumed);
    return inner === undefined ? inner : !inner;
  }
  if (condition.kind !== "binary") return undefined;
  if (compared) {
    if (!isSamePath(compared.subject, assumed.subject)) return undefined;
    return (compared.value === assumed.value) === (condition.operator === "==");
  }
  if (condition.operator !== "&&" && condition.operator !== "||") return undefined;
  const deciding = condition.operator === "||";
  const sides = [truthOf(condition.left, assumed), truthOf(condition.right, assumed)];
  return sides.includes(deciding) ? deciding : sides.includes(undefined) ? undefined : !deciding;
}

/** The arms of `node` that can be taken. */
export function armsUnder({ subject, arms }: Match, assumed: Assumption | undefined): Node[] {
  const truth = assumed && truthOf(subject, assumed);
  const taken =
    truth === undefined
      ? undefined
      : arms.find(({ patterns }) => patterns.some((each) => accepts(each, truth)));
  return (taken ? [taken] : arms).map(({ body }) => body);
}

function comparisonsIn(node: Node): Assumption[] {
  const free = freeVariablesOf(node);
  const conditions =
    free.size === 0
      ? []
      : descendantsOf(node).flatMap((part) =>
          part.kind === "check" ? [part.condition] : part.kind === "match" ? [part.subject] : [],
        );
  return conditions
    .flatMap(subexpressionsOf)
    .flatMap((part) => comparisonOf(part) ?? [])
    .filter(({ subject }) => free.has(rootOf(subject) as Variable));
}

/** For each value from outside that both nodes test, assumptions of which one is always true. */
export function casesFor(one: Node, other: Node): Assumption[][] {
  const [own, theirs] = [comparisonsIn(one), comparisonsIn(other)];
  const about = (subject: Expression, list: readonly Assumption[]): Assumption[] =>
    list.filter((each) => isSamePath(each.subject, subject));
  return own.flatMap((first) => {
    const { subject } = first;
    if (about(subject, own)[0] !== first || about(subject, theirs).length === 0) return [];
    const values = new Set(about(subject, [...own, ...theirs]).map(({ value }) => value));
    return [[...values, OTHER].map((value) => ({ subject, value }))];
  });
}
