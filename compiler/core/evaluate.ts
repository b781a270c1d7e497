import { headerMatch, type TableKey } from "../../runtime/bijections/headers.ts";
import * as checksums from "../../runtime/checksums.ts";
import * as functions from "../../runtime/functions.ts";
import type { Extern } from "./externs.ts";
import type { BinaryOperator, Expression, FunctionName, Pattern, Variable } from "./values.ts";

/** The result of an expression that needs something which is not known when compiling. */
export const UNDECIDED: unique symbol = Symbol("undecided");
/** Stands for a value that is equal to no constant of the grammar. */
export const OTHER: unique symbol = Symbol("other");

export type Assumptions = ReadonlyMap<Variable, unknown>;

const NOTHING_ASSUMED: Assumptions = new Map();
const MAX_FOLDED_ZEROS = 1 << 16;

/** The value of `expression`, or `UNDECIDED`. Extern functions run only if `externs` has them. */
export function evaluate(
  expression: Expression,
  assumed: Assumptions = NOTHING_ASSUMED,
  externs?: ReadonlyMap<Extern, unknown>,
): unknown {
  const valueFrom = (parts: readonly Expression[], compute: (values: unknown[]) => unknown) => {
    const values = parts.map((part) => evaluate(part, assumed, externs));
    if (values.includes(UNDECIDED)) return UNDECIDED;
    try {
      return compute(values);
    } catch {
      // What throws here, such as `1n / 0n`, is refused when it runs.
      return UNDECIDED;
    }
  };
  switch (expression.kind) {
    case "constant":
      return expression.value;
    case "variable":
      return assumed.has(expression.variable) ? assumed.get(expression.variable) : UNDECIDED;
    case "list":
      return valueFrom(expression.items, (values) => values);
    case "record": {
      const { fields } = expression;
      return valueFrom(
        fields.map(([, value]) => value),
        (values) => Object.fromEntries(fields.map(([name], i) => [name, values[i]])),
      );
    }
    case "member":
      return valueFrom([expression.object, expression.key], ([object, key]) => {
        if (object === OTHER || key === OTHER) return UNDECIDED;
        return Object.getOwnPropertyDescriptor(object, key as string)?.value;
      });
    case "unary":
      return valueFrom([expression.operand], ([value]) =>
        expression.operator === "!" ? !value : -(value as number),
      );
    case "binary": {
      const { operator, left, right } = expression;
      if (operator !== "&&" && operator !== "||")
        return valueFrom([left, right], ([a, b]) =>
          // `OTHER` differs from the constants that it is compared with, but perhaps not from another field.
          (a === OTHER && right.kind !== "constant") || (b === OTHER && left.kind !== "constant")
            ? UNDECIDED
            : compute(operator, a, b),
        );
      const values = [evaluate(left, assumed, externs), evaluate(right, assumed, externs)];
      if (values.includes(operator === "||")) return operator === "||";
      return values.includes(UNDECIDED) ? UNDECIDED : operator === "&&";
    }
    case "conditional":
      return valueFrom([expression.condition], ([holds]) =>
        evaluate(holds ? expression.whenTrue : expression.whenFalse, assumed, externs),
      );
    case "apply": {
      const { callee } = expression;
      if (typeof callee !== "string") {
        const run = externs?.get(callee) as ((...args: unknown[]) => unknown) | undefined;
        return run ? valueFrom(expression.args, (values) => run(...values)) : UNDECIDED;
      }
      return valueFrom(expression.args, (values) =>
        values.includes(OTHER) ? UNDECIDED : apply(callee, values as number[]),
      );
    }
    case "each":
      return valueFrom([expression.list], ([list]) => {
        const items = functions.listOf(list);
        const results = items.map((item) =>
          evaluate(expression.body, new Map(assumed).set(expression.variable, item), externs),
        );
        if (list === OTHER || results.includes(UNDECIDED)) return UNDECIDED;
        return expression.method === "map" ? results : items[results.indexOf(true)];
      });
    case "convert":
    case "layout":
      return UNDECIDED;
  }
}

function compute(operator: Exclude<BinaryOperator, "&&" | "||">, left: unknown, right: unknown): unknown {
  if (operator === "==" || operator === "!=") {
    const comparable = [left, right].every((value) => typeof value !== "object" || value === null);
    if (!comparable || Number.isNaN(left)) return UNDECIDED;
    return functions.sameValue(left, right) === (operator === "==");
  }
  // The checker has made both numbers, both bigints or both strings, which JavaScript treats alike here.
  const [a, b] = [left as number, right as number];
  const big = typeof left === "bigint";
  switch (operator) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "/":
      return a / b;
    case "%":
      return a % b;
    case "&":
      return big ? a & b : Number(BigInt(a) & BigInt(b));
    case "<<":
      return b > 4096 ? UNDECIDED : big ? a << b : a * 2 ** b;
    case ">>":
      return b < 0 ? UNDECIDED : big ? a >> b : Math.floor(a / 2 ** b);
    case "<":
      return a < b;
    case "<=":
      return a <= b;
    case ">":
      return a > b;
    case ">=":
      return a >= b;
  }
}

function apply(name: FunctionName, args: number[]): unknown {
  const [first = 0, second = 0, third = 0] = args;
  const isBig = typeof first === "bigint";
  switch (name) {
    case "length":
      return Array.from(first as unknown as Iterable<unknown>).length;
    case "floor":
    case "round":
    case "fround":
      return Math[name](first);
    case "min":
    case "max":
      return (args.length > 1 ? args : Array.from(first as unknown as number[], Number)).reduce(
        (best, each) => (each < best === (name === "min") ? each : best),
      );
    case "unverified":
      return args[0];
    case "zeros":
      return first <= MAX_FOLDED_ZEROS ? new Uint8Array(first) : UNDECIDED;
    case "number":
      return Number.isSafeInteger(Number(first)) ? Number(first) : UNDECIDED;
    case "bigint":
      return BigInt(first);
    case "sum":
      return typeof first === "string"
        ? UNDECIDED
        : Array.from(first as unknown as number[]).reduce((a, b) => a + b);
    case "headerMatch":
      return headerMatch(first, second as unknown as TableKey[]);
    case "concat":
      return functions.concat(first, second);
    case "reverse":
      return functions.reversed(first);
    case "sorted":
      return functions.sorted(first);
    case "defined":
      return (args.length > 1 ? functions.ofKind(args[0], `${second}`) : args[0]) ?? UNDECIDED;
    case "raw":
      return UNDECIDED;
    case "slice":
      return functions.sliceOf(first, second, third);
    case "mod":
      return isBig ? functions.bigMod(BigInt(first), BigInt(second)) : functions.mod(first, second);
    case "bitOr":
      return isBig ? first | second : functions.or(first, second);
    case "bitXor":
      return isBig ? first ^ second : functions.xor(first, second);
    case "crc":
      return checksums.crc(first, second as unknown as checksums.CrcModel);
    case "crc32":
      return checksums.crc32(first);
    case "adler32":
      return checksums.adler32(first);
    case "internetChecksum":
      return checksums.internetChecksum(first);
  }
}

/** Whether a `match` pattern takes `value`. */
export function accepts(pattern: Pattern, value: unknown): boolean {
  switch (pattern.kind) {
    case "constant":
      if (pattern.value instanceof Uint8Array)
        return value instanceof Uint8Array && value.join() === pattern.value.join();
      return value === pattern.value || Object.is(value, pattern.value);
    case "list":
      return (
        Array.isArray(value) &&
        value.length === pattern.items.length &&
        pattern.items.every((item, i) => accepts(item, value[i]))
      );
    case "record":
      if (typeof value !== "object" || value === null) return false;
      return pattern.fields.every((field) =>
        accepts(field.pattern, Object.getOwnPropertyDescriptor(value, field.name)?.value),
      );
    default:
      return true;
  }
}
