import { ALL_CHARS, charsOf, isSubset, overlaps } from "../../core/char-set.ts";
import type {
  BinaryNumber,
  Bits,
  Block,
  Char,
  Element,
  Literal,
  NumberFormat,
  Padding,
  Varint,
} from "../../core/nodes.ts";
import { constantNumber, isPlainBlock } from "../../core/traverse.ts";
import type { Type } from "../../core/types.ts";
import type { Expression } from "../../core/values.ts";
import { ASTRAL, charTest, SURROGATES, unitsOf } from "../char-tests.ts";
import { any, as, capitalized, commentOf, hex, not, quote, stringLiteral, textOf } from "../code.ts";
import { scalarOf } from "../conversions.ts";
import { printNumber, printOperand } from "../expressions.ts";
import { isBig } from "../node-facts.ts";
import { getNumber, numberName } from "../numbers.ts";
import type { Value } from "../values.ts";
import { advance, here, plus, type Reading, scopeOf, unitAt } from "./context.ts";
import { allow, expectUnless, failIf, hasFailed, passOn, requireRoom, traceArgument } from "./failing.ts";
import type { Called } from "./functions.ts";
import { bitsLabel } from "./openings.ts";
import { BYTES, NUMBER, STRING, UNKNOWN } from "./typing.ts";

const BIGINT: Type = { kind: "bigint" };

/** Where there is room, so many bytes are compared without a call. */
const SHORT_LITERAL = 4;

export function readLiteral({ units, label }: Literal, context: Reading): undefined {
  const { next, limit, hasRoom, carrier } = context;
  const [first = 0] = units;
  const isFirstKnown = next && !next.mayEnd && isSubset(next.set, [[first, first]]);
  const pos = here(context);
  let tests: string[];
  if (units.length === 1)
    tests = isFirstKnown
      ? []
      : [hasRoom ? "false" : `pos >= ${limit}`, `${unitAt(context, pos)} !== ${hex(first)}`];
  else if (carrier === "text") tests = [`!rt.hasText(r, ${pos}, ${stringLiteral(textOf(units))})`];
  else if (hasRoom && units.length <= SHORT_LITERAL && units.length !== 3) {
    const word = `0x${units.map((unit) => hex(unit).slice(2)).join("")}`;
    tests = [`rt.u${8 * units.length}be(${context.input}, ${pos}) !== ${word}`];
  } else
    tests = [`!rt.hasBytes(r, ${pos}, ${context.unit.constant("BYTES", `[${units.map(hex).join(", ")}]`)})`];
  expectUnless(
    context,
    any(tests),
    label,
    units.length > 1 && carrier === "text" ? undefined : commentOf(label),
  );
  if (context.offset === undefined)
    context.body.add(`pos += ${units.length};${tests.length === 0 ? ` // ${commentOf(label)}` : ""}`);
}

/** Reads a block that is an ASCII word in any letter case, as `caseless` gives it, by one call. */
export function readCaseless(node: Block, context: Reading): boolean {
  const chars = node.items.flatMap(({ node: part, focus }) => (part.kind === "char" && !focus ? [part] : []));
  const [first] = chars;
  if (
    !first ||
    chars.length < 3 ||
    chars.length < node.items.length ||
    context.carrier !== "text" ||
    !isPlainBlock(node)
  )
    return false;
  const word = textOf(chars.map(({ set }) => set.at(-1)?.[1] ?? 0));
  const isWord = chars.every(
    ({ set, label }, index) =>
      label === first.label &&
      `${set}` === `${charsOf(word.charAt(index) + word.charAt(index).toUpperCase())}`,
  );
  if (
    !isWord ||
    /[^ -@[-~]/.test(word) ||
    node.items.some(
      ({ variable }) => variable && (context.unit.named.has(variable) || context.unit.measured.has(variable)),
    )
  )
    return false;
  expectUnless(context, `!rt.hasWord(r, pos, ${stringLiteral(word)})`, first.label);
  advance(context, word.length);
  return true;
}

export function readChar(node: Char, context: Reading): Value {
  const { unit, body, next, carrier, input, limit } = context;
  const isWide = carrier === "text" && (overlaps(node.set, ASTRAL) || overlaps(node.set, SURROGATES));
  const known = isWide ? undefined : next;
  const mayEnd = known?.mayEnd ?? !(context.hasRoom || (next && !next.mayEnd));
  const found = isWide ? `rt.pointAt(${input}, pos, ${limit})` : unitAt(context, here(context));
  const code =
    known?.code ?? body.constant("code", mayEnd ? `pos < ${limit} ? ${found} : -1` : found, "number");
  const domain = known?.set ?? (isWide ? ALL_CHARS : unitsOf(carrier));
  const test = charTest(unit, code, node.set, domain, mayEnd, carrier === "text" ? node : undefined);
  expectUnless(context, not(test), node.label, commentOf(node.label));
  advance(context, isWide ? `${code} > 0xffff ? 2 : 1` : 1);
  return { code: `String.${isWide ? "fromCodePoint" : "fromCharCode"}(${code})`, type: STRING };
}

function numberAt(format: NumberFormat, pos: string, { input, view }: Reading): string {
  const hasHelper =
    format.size === 8 ? format.encoding === "float" : format.size !== 2 || format.encoding !== "float";
  if (hasHelper && (!view || format.size % 2 === 1)) return `rt.${numberName(format)}(${input}, ${pos})`;
  return getNumber(format, view ?? "rt.viewOf(r)", pos);
}

export function readNumber({ format }: BinaryNumber, context: Reading): Value {
  const { body, next } = context;
  const isKnown = format.size === 1 && next && !next.mayEnd;
  const isWide = format.size === 8 && format.encoding !== "float";
  if (!isKnown) requireRoom(context, `${format.size}`, numberName(format));
  const code = body.constant(
    context.hint,
    isKnown && format.encoding === "unsigned" ? next.code : numberAt(format, here(context), context),
    isKnown && format.encoding === "unsigned" ? "number" : undefined,
  );
  advance(context, format.size);
  return { code, type: isWide ? BIGINT : NUMBER, isCount: format.encoding === "unsigned" && !isWide };
}

export function callOfVarint({ name }: Varint, context: Reading): Called {
  const code = `rt.read${capitalized(name)}(r, pos${traceArgument(context)})`;
  return { code, role: "read", type: name === "bigVarint" ? BIGINT : NUMBER, isCount: name !== "bigVarint" };
}

/** A count, size or offset under a name, and the test for whether it is no whole number. */
export function countOf(
  expression: Expression,
  context: Reading,
  hint: string,
): { count: string; isNone: string } {
  const fixed = constantNumber(expression);
  if (Number.isSafeInteger(fixed) && (fixed as number) >= 0) return { count: `${fixed}`, isNone: "false" };
  const code = printNumber(expression, scopeOf(context));
  const count = /^[a-z][\w$]*$/.test(code) ? code : context.body.constant(hint, code);
  const isCount = expression.kind === "variable" && context.counts.has(expression.variable);
  return { count, isNone: isCount ? "false" : `!rt.isCount(${count})` };
}

/** Bits at a constant offset, from the one to four bytes that hold them. */
function bitsAt(
  offset: number,
  width: number,
  { input, carrier }: Reading,
  isSigned: boolean,
): string | undefined {
  const skipped = offset % 8;
  const size = Math.ceil((skipped + width) / 8);
  if (size > 4 || width === 0 || width > 31) return undefined;
  const word = `rt.u${8 * size}${size === 1 ? "" : carrier === "msb" ? "be" : "le"}(${input}, ${plus("pos", (offset - skipped) / 8)})`;
  const below = carrier === "msb" ? 8 * size - skipped - width : skipped;
  if (isSigned) return `(${word} << ${32 - below - width}) >> ${32 - width}`;
  const shifted = below === 0 ? word : `${word} >>> ${below}`;
  return below + width === 8 * size
    ? shifted
    : `${below === 0 ? shifted : `(${shifted})`} & ${hex(2 ** width - 1)}`;
}

/** So many bits, and the seven that may stand before them, fit a 32-bit integer. */
const NARROW = 24;

export function readBits(node: Bits, context: Reading): Value {
  const { body, input, carrier, offset } = context;
  const { count: width, isNone } = countOf(node.width, context, "width");
  const isSigned = node.encoding === "signed";
  const fixed = constantNumber(node.width);
  failIf(
    context,
    any([isNone, fixed === undefined ? `${width} > 53` : "false"]),
    "invalidValue",
    "pos",
    "pos",
    width,
    quote("is no width for a bit field"),
  );
  requireRoom(context, width, bitsLabel(fixed));
  const pos = offset === undefined ? "pos" : plus("pos * 8", offset);
  const isNarrow = !isSigned && Number(width) > 0 && Number(width) <= NARROW;
  const general = isNarrow
    ? `rt.${carrier}Bits(${input}, ${pos}, ${width})`
    : as(
        `rt.getBits(${input}, ${pos}, ${width}, ${carrier === "msb"}, ${isSigned}, ${isBig(node)})`,
        isBig(node) ? "bigint" : "number",
      );
  const value = (offset !== undefined && bitsAt(offset, Number(width), context, isSigned)) || general;
  const isFlag = node.encoding === "boolean";
  const code = body.constant(context.hint, isFlag ? `(${value}) === 1` : value);
  advance(context, width);
  return {
    code,
    type: isFlag ? { kind: "boolean" } : isBig(node) ? BIGINT : NUMBER,
    isCount: node.encoding === "unsigned" && !isBig(node),
  };
}

export function readElement(node: Element, context: Reading): Value {
  const { body, input } = context;
  const { label, test } = scalarOf(node);
  if (!node.key) expectUnless(context, `pos >= ${context.limit}`, label);
  const key = node.key && printOperand(node.key, "string", scopeOf(context));
  const code = body.constant(
    context.hint,
    key ? `rt.tableEntry(r, pos, ${key}${traceArgument(context)})` : `${input}[pos]`,
  );
  if (key) body.when(hasFailed(code, UNKNOWN, context), () => passOn(context));
  if (node.scalar !== "unknown")
    failIf(context, not(test(code)), "unexpected", "pos", "pos + 1", quote(label), code);
  body.add("pos += 1;");
  const isNarrowed =
    node.scalar === "string" ||
    node.scalar === "number" ||
    node.scalar === "boolean" ||
    node.scalar === "bigint";
  return { code, type: isNarrowed ? { kind: node.scalar } : UNKNOWN };
}

/** `start` and `end` must be constants. */
export function sliceOf({ carrier, input }: Reading, start: string, end: string): Value {
  const isText = carrier === "text";
  return {
    code: isText ? `${input}.slice(${start}, ${end})` : `rt.bytesOf(${input}, ${start}, ${end})`,
    slice: { start, end },
    type: isText ? STRING : BYTES,
  };
}

export function readRest(context: Reading): Value {
  const { filling, body, limit } = context;
  if (filling) return sliceOf(context, filling.start, filling.end);
  const start = body.constant("start", "pos");
  body.add(`pos = ${limit};`);
  allow({ ...context, isNoted: false }, []);
  return sliceOf(context, start, limit);
}

export function readPadding({ size, aligns }: Padding, context: Reading): undefined {
  const { count, isNone } = countOf(size, context, "size");
  const fixed = constantNumber(size);
  failIf(
    context,
    any([isNone, aligns && !fixed ? (fixed === 0 ? "true" : `${count} < 1`) : "false"]),
    "invalidValue",
    "pos",
    "pos",
    count,
    quote("is no size"),
  );
  const length = aligns
    ? context.body.constant("gap", `(${count} - ((pos - r.start) % ${count})) % ${count}`)
    : count;
  if (/^\d+$/.test(length)) requireRoom(context, length, `padding of ${length}`);
  else
    failIf(context, `${context.limit} - pos < ${length}`, "cutShort", "pos", `\`padding of \${${length}}\``);
  advance(context, length);
}
