// What `c ? a : b` knows of the values in its branches.

import { operandsOf } from "../core/traverse.ts";
import type { Type } from "../core/types.ts";
import type { Expression, Variable } from "../core/values.ts";
import { overlap, partOf } from "./relations.ts";
import { isOpaque, type TypeTable, typeKey, UNDEFINED } from "./table.ts";
import { filterType, unionOf } from "./union.ts";

/** `subject` is, or is not, the constant of that type. */
interface Test {
  readonly subject: Expression;
  readonly constant: Type;
  readonly isEqual: boolean;
}

function testsIn(condition: Expression, holds: boolean): Test[] {
  if (condition.kind === "unary") return testsIn(condition.operand, !holds);
  if (condition.kind !== "binary")
    return [{ subject: condition, constant: { kind: "literal", value: true }, isEqual: holds }];
  const { operator, left, right } = condition;
  if (operator === (holds ? "&&" : "||")) return [...testsIn(left, holds), ...testsIn(right, holds)];
  const [subject, other] = left.kind === "constant" ? [right, left] : [left, right];
  const isTest = (operator === "==" || operator === "!=") && other.kind === "constant";
  return isTest ? [{ subject, constant: other.type, isEqual: holds === (operator === "==") }] : [];
}

const keyOf = (member: Expression & { kind: "member" }): string | number | undefined =>
  member.key.kind === "constant" ? (member.key.value as string | number) : undefined;

function isSame(
  a: Expression,
  b: Expression,
  bound: readonly (readonly [Variable, Variable])[] = [],
): boolean {
  if (a.kind === "variable")
    return b.kind === "variable" && (new Map(bound).get(a.variable) ?? a.variable) === b.variable;
  if (a.kind === "constant") return b.kind === "constant" && a.value === b.value;
  if (a.kind === "each")
    return (
      b.kind === "each" &&
      a.method === b.method &&
      isSame(a.list, b.list) &&
      isSame(a.body, b.body, [...bound, [a.variable, b.variable]])
    );
  const isAlike =
    (a.kind === "member" && b.kind === "member") ||
    (a.kind === "binary" && b.kind === "binary" && a.operator === b.operator);
  return (
    isAlike && operandsOf(a).every((part, index) => isSame(part, operandsOf(b)[index] as Expression, bound))
  );
}

/** Whether `value`, where it is of the type `member`, can pass the test. */
function canPass(
  table: TypeTable,
  { subject, constant, isEqual }: Test,
  value: Expression,
  member: Type,
): boolean {
  const typeOf = (part: Expression): Type | undefined => {
    if (isSame(part, value)) return member;
    const object = part.kind === "member" && typeOf(part.object);
    if (!object) return undefined;
    return unionOf(
      table,
      table.members(object).map((each) => partOf(table, each, keyOf(part)) ?? UNDEFINED),
    );
  };
  const type = typeOf(subject);
  if (!type || table.some(type, isOpaque)) return true;
  if (!isEqual)
    return constant.kind !== "literal" || table.some(type, (each) => typeKey(each) !== typeKey(constant));
  // Numbers equal bigints, and a missing element is `undefined` whatever its type says.
  const isLoose = constant.kind !== "literal" || /^(number|bigint|undefined)$/.test(typeof constant.value);
  return overlap(table, type, constant) || (isLoose && table.some(type, ({ kind }) => kind !== "literal"));
}

/** `value` with the type that it has where `condition` holds, or does not. */
export function narrowedBy(
  table: TypeTable,
  condition: Expression,
  holds: boolean,
  value: Expression,
): Expression {
  const tests = testsIn(condition, holds);
  const typeOf = (part: Expression): Type => {
    let { type } = part;
    const object = part.kind === "member" && typeOf(part.object);
    if (object && object !== part.object.type && keyOf(part) !== undefined)
      type = unionOf(
        table,
        table.members(object).map((each) => partOf(table, each, keyOf(part)) ?? UNDEFINED),
      );
    return filterType(table, type, (member) => tests.every((test) => canPass(table, test, part, member)));
  };
  const narrowed = (part: Expression): Expression => {
    if (part.kind === "conditional") {
      const [whenTrue, whenFalse] = [narrowed(part.whenTrue), narrowed(part.whenFalse)];
      return { ...part, whenTrue, whenFalse, type: unionOf(table, [whenTrue.type, whenFalse.type]) };
    }
    if (part.kind === "list") {
      const items = part.items.map(narrowed);
      return { ...part, items, type: { kind: "tuple", items: items.map(({ type }) => type) } };
    }
    if (part.kind === "record") {
      const fields = part.fields.map(([name, field]) => [name, narrowed(field)] as const);
      const types = fields.map(([name, { type }]) => ({ name, type, optional: table.isOptional(type) }));
      return { ...part, fields, type: { kind: "record", fields: types } };
    }
    const type = typeOf(part);
    return type === part.type || table.isNever(type) ? part : { ...part, type, narrowed: true };
  };
  return narrowed(value);
}
