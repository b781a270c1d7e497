import { categoryOf } from "../analyse/shapes.ts";
import { evaluate } from "../core/evaluate.ts";
import type { Layout } from "../core/traverse.ts";
import { constantNumber, expressionsOf, subexpressionsOf, variablesIn } from "../core/traverse.ts";
import type { Expression, Variable } from "../core/values.ts";
import { as, camelCase, cast, objectLiteral, printConstant, printData, property, typed } from "./code.ts";
import { conversionOf, keysCode } from "./conversions.ts";
import { atomsOf, categoriesOf, isExact, isOnly, isPlainField, membersOf } from "./expression-types.ts";
import { comparisonCode } from "./leeway.ts";
import type { Unit } from "./unit.ts";
import { buildPattern, matchPattern, type Value } from "./values.ts";

/** How the place where an expression stands spells its variables. */
export interface Scope {
  readonly unit: Unit;
  /** Variables have their real types in TypeScript, rather than `unknown`. */
  readonly typed?: boolean;
  /** The budget of the call, for externs. */
  readonly budget?: string;
  variable(variable: Variable): string;
  layout(layout: Layout): string;
  /** Asked first for each expression. Its answer counts as a variable does. */
  part?(expression: Expression): string | undefined;
}

type Of<Kind> = Expression & { kind: Kind };

const isAsserted = (expression: Expression): boolean =>
  expression.kind === "apply" && expression.callee === "defined";

function bracketed(expression: Expression, code: string): string {
  const isCompound = ["binary", "unary", "conditional", "record"].includes(expression.kind);
  return isCompound || code.startsWith("-") ? `(${code})` : code;
}

/** `expression`, safe beside any operator, and of the TypeScript type `type`. */
export function printOperand(expression: Expression, type: string, scope: Scope): string {
  const operand = bracketed(expression, print(expression, scope));
  if (type === "unknown") return cast(operand, type);
  if (isExact(expression, scope) && isOnly(type, expression, scope)) return operand;
  const isOpaque = !scope.typed && (expression.kind === "variable" || expression.kind === "member");
  const overlaps = scope.typed && !isAsserted(expression) && categoriesOf(expression, scope).has(type);
  return cast(isOpaque || overlaps ? operand : as(operand, "unknown"), type);
}

export const printNumber = (expression: Expression, scope: Scope): string =>
  printOperand(expression, "number", scope);

/** The variables that more than one condition tests. TypeScript narrows them, and may take a later test for a slip. */
export function testedTwice({ nodes }: Unit): Set<Variable> {
  const tests = nodes.flatMap((node) =>
    expressionsOf(node).flatMap((expression) =>
      node.kind === "match" || node.kind === "check"
        ? [expression]
        : subexpressionsOf(expression).filter(({ type }) => type.kind === "boolean"),
    ),
  );
  const seen = new Set<Variable>();
  return new Set(tests.flatMap(variablesIn).filter((variable) => seen.has(variable) || !seen.add(variable)));
}

/** Whether TypeScript lets `side` be compared with `other` as it is. */
function isComparable(side: Expression, other: Expression, scope: Scope): boolean {
  if (other.kind === "constant" && (other.value ?? null) === null) return true;
  const tested = scope.unit.once(testedTwice);
  if (!isExact(side, scope) || variablesIn(side).some((variable) => tested.has(variable))) return false;
  const categories = categoriesOf(other, scope);
  return atomsOf(side, scope).some((atom) => {
    if (atom.kind !== "literal") return !("only" in atom) && categories.has(categoryOf(atom));
    return other.kind === "constant" && other.value === atom.value;
  });
}

function printEquality({ operator, left, right }: Of<"binary">, scope: Scope): string {
  const mixesKinds = ["number", "bigint"].every((category) =>
    [left, right].some((side) => categoriesOf(side, scope).has(category)),
  );
  const isSimple = (side: Expression): boolean =>
    side.kind === "constant"
      ? !(side.value instanceof Uint8Array) && !Number.isNaN(side.value)
      : [...categoriesOf(side, scope)].every((category) =>
          /^(string|boolean|bigint|null|undefined)$/.test(category),
        );
  const [a, b] = [print(left, scope), print(right, scope)];
  if (mixesKinds || !(isSimple(left) || isSimple(right))) {
    const leeway = comparisonCode(scope.unit, left, right);
    return `${operator === "!=" ? "!" : ""}rt.sameValue(${a}, ${b}${leeway ? `, ${leeway}` : ""})`;
  }
  const first = isComparable(left, right, scope) ? bracketed(left, a) : printOperand(left, "unknown", scope);
  return `${first} ${operator}= ${bracketed(right, b)}`;
}

/** Arithmetic on bigints throws where it divides by zero, or meets what is none. */
const orNaN = (code: string): string => cast(`rt.orNaN(() => ${code})`, "bigint");

const mayLackBigInt = (side: Expression): boolean =>
  subexpressionsOf(side).some(
    (part) =>
      part.kind === "convert" ||
      part.type.kind === "union" ||
      (part.kind === "apply" && part.callee === "defined") ||
      (part.kind === "member" && part.key.type.kind !== "string" && !isConstantName(part.key)) ||
      (part.kind === "binary" && canThrow(part)),
  );

const isConstantName = (key: Expression): boolean => key.kind === "constant" && typeof key.value === "string";

const canThrow = ({ operator, right }: Of<"binary">): boolean =>
  ["/", "%", "<<", ">>"].includes(operator) && (right.kind !== "constant" || right.value === 0n);

function printBinary(expression: Of<"binary">, scope: Scope): string {
  const { operator, left, right } = expression;
  if (operator === "==" || operator === "!=") return printEquality(expression, scope);
  const domain =
    operator === "&&" || operator === "||"
      ? "boolean"
      : (["string", "bigint"].find((name) => isOnly(name, left, scope) || isOnly(name, right, scope)) ??
        "number");
  const [a, b] = [printOperand(left, domain, scope), printOperand(right, domain, scope)];
  const plain = `${a} ${operator} ${b}`;
  if (domain === "bigint" && expression.type.kind === "bigint" && mayLackBigInt(expression))
    return orNaN(plain);
  if (domain !== "number") return plain;
  const shift = constantNumber(right);
  const power = shift === undefined ? `2 ** ${b}` : `${2 ** shift}`;
  if (operator === "<<") return `${a} * ${power}`;
  if (operator === ">>") return `Math.floor(${a} / ${power})`;
  const isSmallMask = (side: Expression): boolean =>
    ((constantNumber(side) ?? -1) & 0x7fffffff) === constantNumber(side);
  return operator === "&" && !isSmallMask(left) && !isSmallMask(right) ? `rt.and(${a}, ${b})` : plain;
}

function printApply({ callee, args, type }: Of<"apply">, scope: Scope): string {
  if (typeof callee !== "string") {
    const given = args.map((arg) => `${typed("rt.known(")}${print(arg, scope)}${typed(")")}`);
    return `${scope.unit.extern(callee)}(${given.join(", ")})`;
  }
  const [first, ...others] = args as [Expression, ...Expression[]];
  const value = print(first, scope);
  const isBig = isOnly("bigint", first, scope);
  const operands = (parts = args): string[] =>
    parts.map((arg) => printOperand(arg, isBig ? "bigint" : "number", scope));
  switch (callee) {
    case "floor":
    case "round":
    case "fround":
      return isBig ? operands().join() : `Math.${callee}(${operands()})`;
    case "min":
    case "max":
      if (isBig)
        return `[${operands().join(", ")}].reduce((a, b) => (a ${callee === "min" ? "<" : ">"} b ? a : b))`;
      return args.length === 1 && !categoriesOf(first, scope).has("number")
        ? `rt.${callee === "min" ? "least" : "greatest"}(${value})`
        : `Math.${callee}(${operands().join(", ")})`;
    case "mod":
      return isBig ? orNaN(`rt.bigMod(${operands().join(", ")})`) : `rt.mod(${operands().join(", ")})`;
    case "bitOr":
    case "bitXor":
      if (isBig) return orNaN(operands().join(callee === "bitOr" ? " | " : " ^ "));
      return `rt.${callee === "bitOr" ? "or" : "xor"}(${operands().join(", ")})`;
    case "slice":
      return `rt.sliceOf(${value}, ${operands(others).join(", ")})`;
    case "crc":
      return `rt.crc(${value}, ${scope.unit.constant("CRC", printData(evaluate(others[0] as Expression)))})`;
    case "concat":
      return `rt.concat(${args.map((arg) => print(arg, scope)).join(", ")})`;
    case "reverse":
      return `rt.reversed(${value})`;
    case "defined":
      return others[0] ? `rt.ofKind(${value}, ${print(others[0], scope)})` : bracketed(first, value);
    case "headerMatch":
      return `rt.headerMatch(${value}, ${keysCode(others[0] as Expression, scope)})`;
    case "length":
      if (!isOnly("space", first, scope)) return `rt.length(${value})`;
      return `${isExact(first, scope) ? value : cast(value, "{ length: number }")}.length`;
    case "raw":
      return `rt.rawOfSpace(${value})`;
    case "sum":
      return `rt.${type.kind === "bigint" ? "bigSum" : "sum"}(${value})`;
    case "unverified":
      return bracketed(first, value);
    case "zeros":
      return `rt.zeros(${operands()})`;
    case "number":
      return `Number(${value})`;
    case "bigint":
      return `rt.toBigInt(${value})`;
    default:
      return `rt.${callee}(${value})`;
  }
}

function printMember(member: Of<"member">, scope: Scope): string {
  const { object, key } = member;
  const holder = bracketed(object, print(object, scope));
  const name = key.kind === "constant" ? key.value : undefined;
  if (isPlainField(member, scope)) return `${holder}.${name}`;
  const isFields =
    !scope.typed && object.kind === "variable" && !categoriesOf(object, scope).has("Uint8Array");
  const opaque = isFields ? holder : as(holder, "unknown");
  if (typeof name === "string") return property(opaque, name, true);
  const keys = categoriesOf(key, scope);
  if (keys.has("string") || !keys.has("number"))
    return `rt.property(${holder}, ${printOperand(key, "string", scope)})`;
  return `${cast(opaque, "unknown[] | undefined")}?.[${printNumber(key, scope)}]`;
}

/** A name that hides none of the module's or the function's, which never start with `$`. */
const innerName = (hint: string, body: Expression): string =>
  `$${camelCase(hint)}${subexpressionsOf(body).filter(({ kind }) => kind === "each" || kind === "convert").length || ""}`;

function printEach({ method, list, variable, body }: Of<"each">, scope: Scope): string {
  const name = innerName(variable.name, body);
  const inner: Scope = {
    ...scope,
    typed: false,
    variable: (each) =>
      each === variable ? name : scope.typed ? cast(scope.variable(each), "unknown") : scope.variable(each),
    layout: (layout) => scope.layout(layout),
    part: (each) => scope.part?.(each),
  };
  const parameter = variablesIn(body).includes(variable) ? name : "";
  const code = bracketed(body, print(body, inner));
  // Writing may come here before the items are validated.
  const computes = subexpressionsOf(body).some(({ kind }) => kind === "binary" || kind === "apply");
  return `rt.listOf(${print(list, scope)}).${method}((${parameter}) => ${computes ? `rt.orNaN(() => ${code})` : code})`;
}

function printConversion({ operand, via }: Of<"convert">, scope: Scope): string {
  const value = print(operand, scope);
  if (via.bijection.kind !== "cases") return `rt.unlessRefused(${conversionOf(via, scope).reading(value)})`;
  const cases = via.bijection.cases.map(({ left, right }) => {
    const bound = new Map<Variable, Value>();
    const test = matchPattern(left, { code: "$" }, bound);
    return `${test} ? ${buildPattern(right, (variable) => bound.get(variable) as Value).code} : `;
  });
  return `(${parameters(["$", "unknown"])} => ${cases.join("")}undefined)(${value})`;
}

function print(expression: Expression, scope: Scope): string {
  const given = scope.part?.(expression);
  if (given !== undefined) return given;
  const part = (inner: Expression): string => printExpression(inner, scope);
  switch (expression.kind) {
    case "constant":
      return printConstant(expression.value);
    case "variable":
      return scope.variable(expression.variable);
    case "layout":
      return scope.layout(expression);
    case "list":
      return `[${expression.items.map(part).join(", ")}]`;
    case "record":
      return objectLiteral(expression.fields.map(([name, value]) => [name, part(value)]));
    case "member":
      return printMember(expression, scope);
    case "unary": {
      const isBig = categoriesOf(expression, scope).has("bigint");
      const type = expression.operator === "!" ? "boolean" : isBig ? "bigint" : "number";
      return `${expression.operator}${printOperand(expression.operand, type, scope)}`;
    }
    case "binary":
      return printBinary(expression, scope);
    case "conditional":
      return `${printOperand(expression.condition, "boolean", scope)} ? ${part(expression.whenTrue)} : ${part(expression.whenFalse)}`;
    case "apply":
      return printApply(expression, scope);
    case "each":
      return printEach(expression, scope);
    case "convert":
      return printConversion(expression, scope);
  }
}

/** In a typed scope, the code can be assigned to the expression's type. */
export function printExpression(expression: Expression, scope: Scope): string {
  const code = print(expression, scope);
  const fits = !scope.typed || isExact(expression, scope) || membersOf(expression).length > 0;
  return fits ? code : `${typed("rt.known(")}${code}${typed(")")}`;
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
