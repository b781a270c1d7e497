import type { BinaryNumber, Bits, Block, Element, Padding, Varint } from "../../core/nodes.ts";
import { constantNumber } from "../../core/traverse.ts";
import type { Expression } from "../../core/values.ts";
import { integerRange, type Range, rangeOfBits, shiftOf } from "../../optimize/integers.ts";
import { all, capitalized, hex, not, quote } from "../code.ts";
import { scalarOf } from "../conversions.ts";
import { printNumber, printOperand } from "../expressions.ts";
import { isBig } from "../node-facts.ts";
import { numberName, setNumber } from "../numbers.ts";
import {
  expectKind,
  expectThat,
  protestIf,
  refusal,
  refuseIf,
  reserve,
  scopeOf,
  type Writing,
  writeThrough,
} from "./context.ts";
import { write } from "./node.ts";
import { forgotten, type Given, held, isKind } from "./values.ts";

const bound = (number: number): string =>
  number > 0xff && Number.isInteger(Math.log2(number + 1)) ? hex(number) : `${number}`;

function rangeOf({ constant, range }: Given): Range | undefined {
  const fixed = constant?.value as number;
  return Number.isInteger(fixed) && !Object.is(fixed, -0) ? [fixed, fixed] : range;
}

/** The comparisons that hold a number to `[min, max]`. */
export function isWithin(value: Given, [min, max]: Range): string {
  const [least, most] = rangeOf(value) ?? [-Infinity, Infinity];
  if (least > max || most < min) return "false";
  return all([
    least < min ? `${value.code} >= ${bound(min)}` : "true",
    most > max ? `${value.code} <= ${bound(max)}` : "true",
  ]);
}

export function withRange(value: Given, [min, max]: Range): Given {
  const [least, most] = rangeOf(value) ?? [min, max];
  return { ...value, is: "number", range: [Math.max(least, min), Math.min(most, max)] };
}

/** In a run of numbers in a loop, V8 would soon stop inlining a helper for each. */
const isHot = ({ hasRoom, path }: Writing): boolean =>
  !!hasRoom && path.some((step) => step.startsWith("index"));

const asNumber = (given: Given, { body }: Writing): Given =>
  (isKind(given, "number") === "false" ? forgotten : held)(body, given, "number");

/** `given` as an integer in `range`. Else the runtime's function `kind` refuses it. `-0` would read back as 0. */
export function expectWhole(
  given: Given,
  range: Range,
  context: Writing,
  kind: string,
  ...args: string[]
): Given {
  const value = asNumber(given, context);
  const { code } = value;
  const [min, max] = range;
  const bits = Math.log2(max - min + 1);
  const isWord = Number.isInteger(bits) && bits > 0 && bits <= 32 && (min === 0 || min === -max - 1);
  const wrapped =
    min < 0
      ? bits < 32
        ? `(${code} << ${32 - bits}) >> ${32 - bits}`
        : `${code} | 0`
      : bits < 32
        ? `${code} & ${hex(max)}`
        : `${code} >>> 0`;
  let fits = `rt.isWhole(${code}, ${bound(min)}, ${bound(max)})`;
  if (rangeOf(value)) fits = isWithin(value, range);
  else if (isHot(context) && isWord && !value.constant)
    fits = all([isKind(value, "number"), `(${wrapped}) === ${code}`, `!Object.is(${code}, -0)`]);
  // Of a number that is surely whole, an order can be turned round.
  const fails = not(fits).replace(
    /!\(([\w$.]+) ([<>])= (-?\d+)\)/g,
    (_, left, order, right) => `${left} ${order === "<" ? ">" : "<"} ${right}`,
  );
  context.body.when(fails, () => refusal(context, kind, code, ...args));
  return withRange(value, range);
}

function expectInteger(
  given: Given,
  bits: number,
  signed: boolean,
  isBigInt: boolean,
  name: string,
  context: Writing,
): string {
  if (!isBigInt) return expectWhole(given, rangeOfBits(bits, signed), context, "unfit", quote(name)).code;
  const value = expectKind(context, given, "bigint", "number");
  refuseIf(
    context,
    `BigInt.${signed ? "asIntN" : "asUintN"}(${bits}, ${value.code}) !== ${value.code}`,
    value,
    `does not fit ${name}`,
  );
  return value.code;
}

function expectFloat(given: Given, size: number, name: string, context: Writing): string {
  if (size === 8) return expectKind(context, given, "number", "number").code;
  const value = asNumber(given, context);
  const fits = `rt.isFloat(${value.code}, ${8 * size})`;
  const quickly = all([isKind(value, "number"), `!(Math.abs(${value.code}) > 3e38 && !${fits})`]);
  context.body.when(not(context.hasRoom && size === 4 ? quickly : fits), () =>
    refusal(context, "unfit", value.code, quote(name)),
  );
  return value.code;
}

export function putByte(code: string, { body, hasRoom }: Writing, comment = ""): void {
  body.add(`${hasRoom ? `w.buffer[pos++] = ${code}` : `pos = rt.putByte(w, pos, ${code})`};${comment}`);
}

export function writeNumber({ format }: BinaryNumber, given: Given, context: Writing): void {
  const { size, encoding, littleEndian } = format;
  const name = numberName(format);
  const code =
    encoding === "float"
      ? expectFloat(given, size, name, context)
      : expectInteger(given, 8 * size, encoding === "signed", size === 8, name, context);
  if (size === 1) putByte(code, context);
  else if (!context.hasRoom && encoding !== "float" && (size === 2 || size === 4))
    context.body.add(`pos = rt.put${8 * size}(w, pos, ${code}${littleEndian ? ", true" : ""});`);
  else {
    reserve(context, `${size}`);
    context.body.add(`${setNumber(format, "w.view", "pos", code)};`, `pos += ${size};`);
  }
}

/** Writes a block that only adds a constant, where its value is known to fit. It tells whether it did. */
export function writeShifted(block: Block, value: Given, context: Writing): boolean {
  const { node, shift = 0 } = shiftOf(block) ?? {};
  const range = node && integerRange(block, context.unit.program.facts);
  if (!range || !value.range || isWithin(value, range) !== "true") return false;
  const sum = context.body.constant(block.items[0]?.variable?.name ?? "sum", `${shift} + ${value.code}`);
  write(node, { code: sum, is: "number", range: [value.range[0] + shift, value.range[1] + shift] }, context);
  return true;
}

export function writeVarint({ name }: Varint, given: Given, context: Writing): void {
  const code = expectInteger(
    given,
    name === "bigVarint" ? 64 : 53,
    false,
    name === "bigVarint",
    name,
    context,
  );
  context.body.add(`pos = rt.put${capitalized(name)}(w, pos, ${code});`);
}

/** A size, width or offset under a name. Writing refuses unless it is a whole number. */
export function writeCount(expression: Expression, context: Writing, hint: string): string {
  const fixed = constantNumber(expression);
  if (Number.isSafeInteger(fixed) && (fixed as number) >= 0) return `${fixed}`;
  const code = context.body.constant(hint, printNumber(expression, scopeOf(context)));
  refuseIf(context, `!rt.isCount(${code})`, { code }, `is no ${hint}`);
  return code;
}

function bitsOf(node: Bits, width: string, given: Given, context: Writing): string {
  const signed = node.encoding === "signed";
  if (node.encoding === "boolean") return `${expectKind(context, given, "boolean", "bit").code} ? 1 : 0`;
  if (/^\d+$/.test(width))
    return expectInteger(
      given,
      Number(width),
      signed,
      isBig(node),
      `${signed ? "signedBits" : "bits"}(${width})`,
      { ...context, hasRoom: false },
    );
  const value = expectKind(context, given, "number", "number");
  refuseIf(context, `!rt.fitsBits(${value.code}, ${width}, ${signed})`, value, "does not fit its bit field");
  return value.code;
}

export function writeBits(node: Bits, given: Given, context: Writing): void {
  const width = writeCount(node.width, context, "width");
  context.body.add(
    `pos = rt.putBits(w, pos, ${width}, ${context.carrier === "msb"}, ${bitsOf(node, width, given, context)});`,
  );
}

export function writeElement(node: Element, given: Given, context: Writing): void {
  const value = held(context.body, given, "element");
  const { test, label } = scalarOf(node);
  const is = value.items || value.fields ? "object" : value.is;
  const isSure = is === node.scalar || (node.scalar === "unknown" && is !== undefined && is !== "undefined");
  expectThat(
    context,
    isSure ? "true" : value.items || value.fields ? "false" : test(value.code),
    value,
    label,
  );
  if (node.key) context.body.add(`w.items[pos++] = ${printOperand(node.key, "string", scopeOf(context))};`);
  context.body.add(`w.items[pos++] = ${value.code};`);
}

export function writePadding({ size, aligns }: Padding, context: Writing): void {
  const { body, carrier } = context;
  let length = writeCount(size, context, "size");
  if (aligns) {
    length = body.constant("gap", `(${length} - ((pos - w.start) % ${length})) % ${length}`);
    if (!constantNumber(size)) protestIf(context, `!rt.isCount(${length})`, "nothing can be aligned to 0");
  }
  if (carrier !== "bytes") body.add(`pos = rt.putBits(w, pos, ${length}, ${carrier === "msb"}, 0);`);
  else if ((constantNumber(size) ?? Infinity) < 2 ** 20) body.add(`pos = rt.putZeros(w, pos, ${length});`);
  else writeThrough(context, `rt.writeZeros(w, pos, ${length})`);
}
