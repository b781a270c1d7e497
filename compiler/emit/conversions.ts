import { hasChar } from "../core/char-set.ts";
import { evaluate } from "../core/evaluate.ts";
import type { Carrier, Element, Node, Via } from "../core/nodes.ts";
import { constantNumber } from "../core/traverse.ts";
import type { Expression } from "../core/values.ts";
import { as, printData } from "./code.ts";
import { printExpression, printNumber, printOperand, type Scope } from "./expressions.ts";
import { elementName, isNative, numberName } from "./numbers.ts";
import type { Unit } from "./unit.ts";

/** A call that converts the value `code`, and gives `rt.FAIL` to refuse it. */
type Convert = (code: string, previous?: string) => string;

export interface Conversion {
  readonly reading: Convert;
  readonly writing: Convert;
  /** TypeScript finds the right type for both results. The others are `unknown`, or wider. */
  readonly isTyped: boolean;
  /** In `update`, `writing` is to be given the old value of the codec before the bijection. */
  readonly takesPrevious?: true;
  /** Turns a path into the result of `reading` into one into its argument. */
  readonly locate?: (path: string) => string;
}

export const carrierCode = (carrier: Carrier): string => `rt.${carrier}`;

/** The node whose text is the value of `node`. */
function textSource(node: Node, unit: Unit, depth = 0): Node {
  const pattern = node.kind === "block" && node.result?.kind === "pattern" ? node.result.pattern : undefined;
  const inner =
    node.kind === "call"
      ? unit.program.facts.callee(node).body
      : node.kind === "via" &&
          node.bijection.kind === "builtin" &&
          /^(ascii|latin1|utf8)$/.test(node.bijection.name)
        ? node.body
        : node.kind === "block" && pattern?.kind === "variable"
          ? node.items.find(({ variable }) => variable === pattern.variable)?.node
          : undefined;
  return inner && depth < 32 ? textSource(inner, unit, depth + 1) : node;
}

const findsLetters = (code: number) => (unit: Unit) =>
  unit.program.facts.reaching((node) => node.kind === "char" && hasChar(node.set, code));
const readsLowerCase = findsLetters(0x61);
const readsUpperCase = findsLetters(0x41);

/** Digits are written as their codec can take them: padded to its least length, and in its letter case. */
function digitsWriter(via: Via, radix: number, width: Expression | undefined, scope: Scope): Convert {
  const { unit } = scope;
  const source = textSource(via.body, unit);
  const isDigits = source.kind === "matched" || source.kind === "window" || source.kind === "repeat";
  const perDigit =
    source.kind === "repeat" ? (constantNumber(source.count) ?? 0) : unit.program.facts.leastSize(source);
  const least = width ? printNumber(width, scope) : isDigits && perDigit > 1 ? `${perDigit}` : undefined;
  const upperCase = radix === 16 && !unit.once(readsLowerCase)(source) && unit.once(readsUpperCase)(source);
  const options = [least, width && least, upperCase ? "true" : undefined];
  const given = options.slice(0, options.findLastIndex(Boolean) + 1).map((option) => `, ${option}`);
  return (code) => `rt.toDigits(${code}, ${radix}${given.join("")})`;
}

const call =
  (name: string, ...more: string[]): Convert =>
  (code) =>
    `rt.${name}(${[code, ...more].join(", ")})`;

export const keysCode = (keys: Expression, { unit }: Scope): string =>
  unit.constant("KEYS", printData(evaluate(keys)), "rt.TableKey[]");

function rowConversion([header, keys]: readonly Expression[], scope: Scope): Conversion {
  const names = printExpression(header as Expression, scope);
  const args = `${scope.typed ? names : as(names, "string[]")}, ${keys ? keysCode(keys, scope) : "undefined"}`;
  return {
    reading: call("fromRow", args),
    writing: (code, previous) => call("toRow", args, ...(previous ? [previous] : []))(code),
    isTyped: false,
    takesPrevious: true,
    locate: call("cellPath", args),
  };
}

function builtinPair(via: Via, scope: Scope): [to: Convert, from: Convert] {
  const { bijection } = via;
  if (bijection.kind !== "builtin") throw new Error("not a built-in bijection");
  const [first] = bijection.args;
  const size = (): string => (first ? printNumber(first, scope) : "0");
  switch (bijection.name) {
    case "utf16le":
    case "utf16be":
      return [
        call("fromUtf16", `${bijection.name === "utf16le"}`),
        call("toUtf16", `${bijection.name === "utf16le"}`),
      ];
    case "nulPadded":
      return [call("fromNulPadded"), (code) => call("toNulPadded", size())(code)];
    case "spacesAfter":
    case "spacesBefore": {
      const isAfter = `${bijection.name === "spacesAfter"}`;
      return [call("fromSpacePadded", isAfter), (code) => call("toSpacePadded", isAfter, size())(code)];
    }
    case "decimal":
      return [call("fromDecimal"), (code) => digitsWriter(via, 10, first, scope)(code)];
    case "hex":
      return [call("fromHex"), (code) => digitsWriter(via, 16, first, scope)(code)];
    case "octal":
      return [call("fromOctal"), (code) => digitsWriter(via, 8, first, scope)(code)];
    case "binary":
      return [call("fromBinary"), (code) => digitsWriter(via, 2, first, scope)(code)];
    case "between": {
      const bounds = bijection.args.map((bound) =>
        printOperand(
          bound,
          bound.type.kind === "bigint" || (bound.kind === "constant" && typeof bound.value === "bigint")
            ? "bigint"
            : "number",
          scope,
        ),
      );
      return [call("between", ...bounds), call("between", ...bounds)];
    }
    case "encoding": {
      const name = printExpression(first as Expression, scope);
      return [call("fromEncoding", name), call("toEncoding", name)];
    }
    case "header": {
      const check = call("checkHeader", ...(first ? [keysCode(first, scope)] : []));
      return [check, check];
    }
    case "xorWith": {
      const combine: Convert = (code) => call("xorWith", printExpression(first as Expression, scope))(code);
      return [combine, combine];
    }
    case "rotateLeft":
      return [(code) => call("rotateLeft", size())(code), (code) => call("rotateLeft", `-(${size()})`)(code)];
    case "padded": {
      const how = scope.unit.constant("PADDING", printExpression(first as Expression, scope));
      const sizes = (): string[] => bijection.args.slice(1).map((arg) => printNumber(arg, scope));
      return [call("fromPadded", how), (code) => call("toPadded", how, ...sizes())(code)];
    }
    case "required":
      return [(code) => code, call("required", printExpression(first as Expression, scope))];
    case "computed": {
      const check = via.type.kind === "bigint" ? call("ifComputed", "true") : call("ifComputed");
      return [check, check];
    }
    case "columns": {
      const layout = scope.unit.constant(
        "COLUMNS",
        printData(evaluate(first as Expression)),
        "rt.ColumnLayout",
      );
      return [call("fromColumns", layout), call("toColumns", layout)];
    }
    case "characters":
      return [call("toCharacters"), call("fromCharacters")];
    case "entries":
    case "uniqueEntries":
      return [call("fromEntries", `${bijection.name === "uniqueEntries"}`), call("toEntries")];
    case "flatEntries":
      return [call("toFlatEntries"), call("fromFlatEntries")];
    case "anyEntries":
      return [call("fromAnyEntries"), call("toAnyEntries")];
    case "present":
      return [call("toPresent"), (code) => call("fromPresent", size())(code)];
    default: {
      const name = bijection.name.charAt(0).toUpperCase() + bijection.name.slice(1);
      return [call(`from${name}`), call(`to${name}`)];
    }
  }
}

/** The two directions of a bijection that is a pair of functions: not `biCase`, and not a codec. */
export function conversionOf(via: Via, scope: Scope): Conversion {
  const { bijection } = via;
  if (bijection.kind === "builtin" && bijection.name === "row") return rowConversion(bijection.args, scope);
  if (bijection.kind === "packed") {
    const { format } = bijection;
    const order = `${format.littleEndian}`;
    if (isNative(format)) {
      const kind = `${elementName(format)}Array`;
      return { reading: call("unpack", kind, order), writing: call("pack", kind, order), isTyped: true };
    }
    const name = `"${numberName(format).slice(0, -2)}"`;
    return {
      reading: call("unpackWidened", name, order),
      writing: call("packWidened", name, order),
      isTyped: false,
    };
  }
  const pair: [Convert, Convert] =
    bijection.kind === "extern"
      ? (["to", "from"].map(
          (direction) => (code: string) =>
            `rt.applyExtern(${scope.unit.extern(bijection.extern)}, "${direction}", ${code}${scope.budget ? `, ${scope.budget}` : ""})`,
        ) as [Convert, Convert])
      : builtinPair(via, scope);
  const [to, from] = pair;
  const isTyped =
    bijection.kind === "builtin" &&
    !/ntries$|^(present|between|zigzag|computed|required|columns)$/.test(bijection.name);
  return "inverted" in bijection && bijection.inverted
    ? { reading: from, writing: to, isTyped }
    : { reading: to, writing: from, isTyped };
}

/** The test for an element's kind, and its name in errors. */
export function scalarOf({ scalar, key }: Element): { test: (code: string) => string; label: string } {
  if (scalar === "integer") return { test: (code) => `Number.isSafeInteger(${code})`, label: "an integer" };
  if (scalar === "bytes") return { test: (code) => `rt.isBytes(${code})`, label: "bytes" };
  if (scalar === "unknown")
    return {
      test: (code) => (key ? `${code} !== undefined` : "true"),
      label: key ? "a value" : "an element",
    };
  return { test: (code) => `typeof ${code} === "${scalar}"`, label: `a ${scalar}` };
}
