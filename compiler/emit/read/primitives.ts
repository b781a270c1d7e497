import { ALL_CHARS, isSubset, overlaps } from "../../core/char-set.ts";
import type { BinaryNumber, Bits, Char, Element, Literal, Padding, Varint } from "../../core/nodes.ts";
import { constantNumber } from "../../core/traverse.ts";
import type { Expression } from "../../core/values.ts";
import { ASTRAL, charTest, SURROGATES, unitsOf } from "../char-tests.ts";
import { any, capitalized, commentOf, hex, not, quote, textOf } from "../code.ts";
import { scalarOf } from "../conversions.ts";
import { printNumber, printOperand } from "../expressions.ts";
import { isBig } from "../node-facts.ts";
import { getNumber } from "../numbers.ts";
import type { Value } from "../values.ts";
import { failIf, type Reading, requireRoom, scopeOf, unitAt } from "./context.ts";
import { readThrough } from "./functions.ts";

export { commentOf, isBig, textOf };

/** A longer literal is compared by a call. */
const SHORT_LITERAL = 5;

export function readLiteral({ units, label }: Literal, context: Reading): undefined {
  const { next, limit, input, hasRoom } = context;
  const [first = 0] = units;
  const isFirstKnown = next && !next.mayEnd && isSubset(next.set, [[first, first]]);
  const tests =
    hasRoom || (isFirstKnown && units.length === 1)
      ? []
      : [units.length === 1 ? `pos >= ${limit}` : `pos + ${units.length} > ${limit}`];
  if (units.length <= SHORT_LITERAL) {
    for (const [index, unit] of units.entries()) {
      if (index > 0 || !isFirstKnown)
        tests.push(`${unitAt(context, index > 0 ? `pos + ${index}` : "pos")} !== ${hex(unit)}`);
    }
  } else if (context.carrier === "text") tests.push(`!${input}.startsWith(${quote(textOf(units))}, pos)`);
  else
    tests.push(
      `!rt.bytesStartWith(${input}, ${context.unit.constant("BYTES", `[${units.map(hex).join(", ")}]`)}, pos)`,
    );
  failIf(context, any(tests), commentOf(label));
  context.body.add(`pos += ${units.length};${tests.length === 0 ? ` // ${commentOf(label)}` : ""}`);
}

export function readChar(node: Char, context: Reading): Value {
  const { unit, body, next, carrier, input, limit } = context;
  const isWide = carrier === "text" && (overlaps(node.set, ASTRAL) || overlaps(node.set, SURROGATES));
  if (!context.hasRoom && (!next || (isWide && next.mayEnd))) failIf(context, `pos >= ${limit}`);
  const known = isWide ? undefined : next;
  const code =
    known?.code ?? body.constant("code", isWide ? `rt.pointAt(${input}, pos, ${limit})` : unitAt(context));
  const domain = known?.set ?? (isWide ? ALL_CHARS : unitsOf(carrier));
  failIf(
    context,
    not(charTest(unit, code, node.set, domain, known?.mayEnd, carrier === "text" ? node : undefined)),
    commentOf(node.label),
  );
  body.add(isWide ? `pos += ${code} > 0xffff ? 2 : 1;` : "pos += 1;");
  return { code: `String.${isWide ? "fromCodePoint" : "fromCharCode"}(${code})` };
}

export function readNumber({ format }: BinaryNumber, context: Reading): Value {
  const { body, next } = context;
  const isByte = format.size === 1 && format.encoding === "unsigned";
  const known = format.size === 1 && next && !next.mayEnd;
  if (!known) requireRoom(context, `${format.size}`);
  const code = body.constant(
    context.hint,
    isByte ? (known ? next.code : unitAt(context)) : getNumber(format, context.view, "pos"),
    "unknown",
  );
  body.add(`pos += ${format.size};`);
  return { code };
}

export function readVarint({ name }: Varint, context: Reading): Value {
  return readThrough(context, `rt.read${capitalized(name)}(r, pos)`);
}

/** A count, size or offset under a name. Reading fails unless it is a whole number. */
export function readCount(expression: Expression, context: Reading, hint: string): string {
  const fixed = constantNumber(expression);
  if (Number.isSafeInteger(fixed) && (fixed as number) >= 0) return `${fixed}`;
  const count = context.body.constant(hint, printNumber(expression, scopeOf(context)), "number");
  failIf(context, `!rt.isCount(${count})`);
  return count;
}

/** So many bits, and the seven that may stand before them, fit a 32-bit integer. */
const NARROW = 24;

export function readBits(node: Bits, context: Reading): Value {
  const { body, input, carrier } = context;
  const width = readCount(node.width, context, "width");
  if (node.width.kind !== "constant") failIf(context, `${width} > 53`);
  requireRoom(context, width);
  const isNarrow = node.encoding !== "signed" && Number(width) > 0 && Number(width) <= NARROW;
  const value = isNarrow
    ? `rt.${carrier}Bits(${input}, pos, ${width})`
    : `rt.getBits(${input}, pos, ${width}, ${carrier === "msb"}, ${node.encoding === "signed"}, ${isBig(node)})`;
  const code = body.constant(context.hint, node.encoding === "boolean" ? `${value} === 1` : value, "unknown");
  body.add(`pos += ${width};`);
  return { code };
}

export function readElement(node: Element, context: Reading): Value {
  const { body, input } = context;
  if (!node.key) failIf(context, `pos >= ${context.limit}`);
  const source = node.key
    ? `rt.ownEntry(${input}, ${printOperand(node.key, "string", scopeOf(context))})`
    : `${input}[pos]`;
  const code = body.constant(context.hint, source);
  if (node.key) {
    failIf(context, `${code} === undefined`);
    body.add("r.found++;");
  }
  if (node.scalar !== "unknown") failIf(context, not(scalarOf(node).test(code)));
  body.add("pos += 1;");
  return { code };
}

export function sliceOf({ carrier, input }: Reading, start: string, end: string): Value {
  return {
    code: `${input}.${carrier === "text" ? "slice" : "subarray"}(${start}, ${end})`,
    slice: { start, end },
  };
}

export function readRest(context: Reading): Value {
  const start = context.body.constant("start", "pos");
  context.body.add(`pos = ${context.limit};`);
  return sliceOf(context, start, context.limit);
}

export function readPadding({ size, aligns }: Padding, context: Reading): undefined {
  let length = readCount(size, context, "size");
  if (aligns) {
    length = context.body.constant("gap", `(${length} - ((pos - r.start) % ${length})) % ${length}`);
    if (!constantNumber(size)) failIf(context, `!rt.isCount(${length})`);
  }
  requireRoom(context, length);
  context.body.add(`pos += ${length};`);
}
