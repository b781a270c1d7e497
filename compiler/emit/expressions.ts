import { categoryOf } from "../analyse/shapes.ts";
import type { Layout } from "../core/traverse.ts";
import { constantNumber, subexpressionsOf } from "../core/traverse.ts";
import type { Expression, Variable } from "../core/values.ts";
import { as, cast, objectLiteral, printConstant, property, typed } from "./code.ts";
import type { Unit } from "./unit.ts";

/** How the place where an expression stands spells its variables. */
export interface Scope {
  readonly unit: Unit;
  variable(variable: Variable): string;
  layout(layout: Layout): string;
}

type Binary = Expression & { kind: "binary" };
type Apply = Expression & { kind: "apply" };

function categoriesOf(expression: Expression, { unit }: Scope): Set<string> {
  return new Set(unit.program.shapes.atomsOf(expression.type).map(categoryOf));
}

/** The TypeScript type in which an operator works. */
function domainOf({ left, right }: Binary, scope: Scope): "string" | "bigint" | "number" {
  const categories = [left, right].map((side) => categoriesOf(side, scope));
  return (
    (["string", "bigint"] as const).find((name) =>
      categories.some((side) => side.size === 1 && side.has(name)),
    ) ?? "number"
  );
}

/** `expression`, safe beside any operator, and of the TypeScript type `type`. */
export function printOperand(expression: Expression, type: string, scope: Scope): string {
  const code = printExpression(expression, scope);
  if (expression.kind === "constant" && type !== "unknown" && typeof expression.value === type)
    return code.startsWith("-") ? `(${code})` : code;
  const isCompound =
    ["binary", "unary", "conditional", "record"].includes(expression.kind) || code.startsWith("-");
  const operand = isCompound ? `(${code})` : code;
  const isOpaque = expression.kind === "variable" || expression.kind === "member";
  if (isOpaque || type === "unknown") return cast(operand, type);
  const [category, ...others] = categoriesOf(expression, scope);
  return category === type && others.length === 0 && expression.kind !== "conditional"
    ? operand
    : cast(as(operand, "unknown"), type);
}

export const printNumber = (expression: Expression, scope: Scope): string =>
  printOperand(expression, "number", scope);

function printBinary(expression: Binary, scope: Scope): string {
  const { operator, left, right } = expression;
  const both = (type: string): [string, string] => [
    printOperand(left, type, scope),
    printOperand(right, type, scope),
  ];
  if (operator === "&&" || operator === "||") return both("boolean").join(` ${operator} `);
  if (operator === "==" || operator === "!=") {
    const isSimple = (side: Expression): boolean =>
      side.kind === "constant"
        ? !(side.value instanceof Uint8Array) && !Number.isNaN(side.value)
        : [...categoriesOf(side, scope)].every((category) =>
            /^(string|boolean|bigint|null|undefined)$/.test(category),
          );
    const [a, b] = [left, right].map((side) =>
      side.kind === "constant" && side === right
        ? printExpression(side, scope)
        : printOperand(side, "unknown", scope),
    );
    if (isSimple(left) || isSimple(right)) return `${a} ${operator}= ${b}`;
    return `${operator === "!=" ? "!" : ""}rt.sameValue(${printExpression(left, scope)}, ${printExpression(right, scope)})`;
  }
  const domain = domainOf(expression, scope);
  const [a, b] = both(domain);
  if (domain === "bigint" && ["/", "%", "<<", ">>"].includes(operator) && right.kind !== "constant") {
    return cast(`rt.orNaN(() => ${a} ${operator} ${b})`, "bigint");
  }
  if (domain !== "number") return `${a} ${operator} ${b}`;
  const shift = constantNumber(right);
  const power = shift === undefined ? `2 ** ${b}` : `${2 ** shift}`;
  if (operator === "<<") return `${a} * ${power}`;
  if (operator === ">>") return `Math.floor(${a} / ${power})`;
  const isSmallMask = (side: Expression): boolean =>
    ((constantNumber(side) ?? -1) & 0x7fffffff) === constantNumber(side);
  return operator === "&" && !isSmallMask(left) && !isSmallMask(right)
    ? `rt.and(${a}, ${b})`
    : `${a} ${operator} ${b}`;
}

function printApply({ callee, args, type }: Apply, scope: Scope): string {
  const plain = args.map((arg) => printExpression(arg, scope));
  const numbers = (): string => args.map((arg) => printNumber(arg, scope)).join(", ");
  if (typeof callee !== "string") {
    return `${scope.unit.extern(callee)}(${args.map((arg) => as(printOperand(arg, "unknown", scope), "never")).join(", ")})`;
  }
  const categories = args[0] ? categoriesOf(args[0], scope) : new Set();
  const isBig = categories.size === 1 && categories.has("bigint");
  switch (callee) {
    case "floor":
    case "round":
    case "fround":
      return isBig ? printOperand(args[0] as Expression, "bigint", scope) : `Math.${callee}(${numbers()})`;
    case "min":
    case "max": {
      if (isBig)
        return `[${args.map((arg) => printOperand(arg, "bigint", scope)).join(", ")}].reduce((a, b) => (a ${callee === "min" ? "<" : ">"} b ? a : b))`;
      const ofList = args.length === 1 && !categories.has("number");
      return ofList
        ? `rt.${callee === "min" ? "least" : "greatest"}(${plain[0]})`
        : `Math.${callee}(${numbers()})`;
    }
    case "sum":
      return `rt.${type.kind === "bigint" ? "bigSum" : "sum"}(${plain[0]})`;
    case "unverified":
      return `(${plain[0]})`;
    case "zeros":
      return `rt.zeros(${numbers()})`;
    case "number":
      return `Number(${plain[0]})`;
    case "bigint":
      return `rt.toBigInt(${plain[0]})`;
    default:
      return `rt.${callee}(${plain[0]})`;
  }
}

export function printExpression(expression: Expression, scope: Scope): string {
  const print = (part: Expression): string => printExpression(part, scope);
  switch (expression.kind) {
    case "constant":
      return printConstant(expression.value);
    case "variable":
      return scope.variable(expression.variable);
    case "layout":
      return scope.layout(expression);
    case "list":
      return `[${expression.items.map(print).join(", ")}]`;
    case "record":
      return objectLiteral(expression.fields.map(([name, value]) => [name, print(value)]));
    case "member": {
      const { object, key } = expression;
      const holder = object.kind === "variable" ? print(object) : printOperand(object, "unknown", scope);
      if (key.kind === "constant" && typeof key.value === "string") return property(holder, key.value, true);
      if (constantNumber(key) !== undefined)
        return `${cast(as(holder, "unknown"), "unknown[] | undefined")}?.[${print(key)}]`;
      return `rt.property(${holder}, ${printOperand(key, "number", scope)})`;
    }
    case "unary": {
      const type =
        expression.operator === "!"
          ? "boolean"
          : categoriesOf(expression, scope).has("bigint")
            ? "bigint"
            : "number";
      return `${expression.operator}${printOperand(expression.operand, type, scope)}`;
    }
    case "binary":
      return printBinary(expression, scope);
    case "conditional":
      return `${printOperand(expression.condition, "boolean", scope)} ? ${print(expression.whenTrue)} : ${print(expression.whenFalse)}`;
    case "apply":
      return printApply(expression, scope);
  }
}

/** The value of a focus. Arithmetic can give -0, which no integer codec takes and nobody means. */
export function printFocus(expression: Expression, scope: Scope): string {
  const mayBeNegativeZero = subexpressionsOf(expression).some(
    (part) =>
      (part.kind === "binary" && "*/%".includes(part.operator)) ||
      part.kind === "unary" ||
      (part.kind === "apply" && part.callee === "round"),
  );
  const isArithmetic = expression.type.kind === "number" && expression.kind !== "conditional";
  return mayBeNegativeZero && isArithmetic
    ? `${printNumber(expression, scope)} + 0`
    : printExpression(expression, scope);
}

/** A parameter list for a function inside a function. */
export const parameters = (...list: (readonly [name: string, type: string])[]): string =>
  `(${list.map(([name, type]) => name + typed(`: ${type}`)).join(", ")})`;
