import { ALL_CHARS, isSubset, subtract } from "../../core/char-set.ts";
import { symbolsOf } from "../../core/facts.ts";
import type { Char, Literal, Matched } from "../../core/nodes.ts";
import { ASCII, charTest, SURROGATES } from "../char-tests.ts";
import { all, as, cast, hex, not } from "../code.ts";
import { localReader } from "../read/functions.ts";
import { commentOf } from "../read/primitives.ts";
import { held, type Value } from "../values.ts";
import { expectThat, expectType, protestIf, refuseIf, reserve, type Writing } from "./context.ts";

/** A longer literal is copied by a call. */
const SHORT_LITERAL = 8;

/** Writes constant code points, or bytes. */
export function writeSymbols(symbols: readonly number[], label: string, context: Writing): void {
  const { body, unit, carrier } = context;
  const isText = carrier === "text";
  protestIf(
    context,
    `${isText && symbols.some((symbol) => symbol >= 0xd800 && symbol <= 0xdfff)}`,
    `${label} has a lone surrogate`,
  );
  const bytes = isText
    ? [...new TextEncoder().encode(symbols.map((symbol) => String.fromCodePoint(symbol)).join(""))]
    : symbols;
  if (bytes.length > SHORT_LITERAL) {
    const isZeros = bytes.every((byte) => byte === 0);
    const constant = isZeros
      ? ""
      : unit.constant("BYTES", `/* @__PURE__ */ new Uint8Array([${bytes.map(hex).join(", ")}])`);
    body.add(
      isZeros
        ? `pos = rt.putZeros(w, pos, ${bytes.length});`
        : `pos = rt.putBytes(w, pos, ${constant}); // ${commentOf(label)}`,
    );
    return;
  }
  reserve(context, `${bytes.length}`);
  body.add(
    ...bytes.map(
      (byte, index) => `w.buffer[pos++] = ${hex(byte)};${index === 0 ? ` // ${commentOf(label)}` : ""}`,
    ),
  );
}

export function writeLiteral(node: Literal, context: Writing): void {
  writeSymbols(symbolsOf(node, context.carrier), node.label, context);
}

export function writeChar(node: Char, given: Value, context: Writing): void {
  const { body, unit, carrier } = context;
  const value = held(body, given, "char");
  expectType(context, value, "string");
  const code = body.constant("code", `rt.onlyPoint(${value.code})`);
  const isText = carrier === "text";
  if (!isSubset(node.set, subtract(ALL_CHARS, SURROGATES)))
    refuseIf(context, `rt.isSurrogate(${code})`, value, "is a lone surrogate");
  refuseIf(
    context,
    not(all([`${code} >= 0`, charTest(unit, code, node.set, ALL_CHARS, false, isText ? node : undefined)])),
    value,
    `does not fit ${node.label}`,
  );
  const isOneByte = !isText || isSubset(node.set, ASCII);
  reserve(context, isOneByte ? "1" : "4");
  body.add(isOneByte ? `w.buffer[pos++] = ${code};` : `pos = rt.putPoint(w.buffer, pos, ${code});`);
}

export type Encoding = "utf8" | "ascii" | "latin1";

/** Encodes a string straight into the output. */
export function writeString(given: Value, encoding: Encoding, context: Writing): Value {
  const { body } = context;
  const value = held(body, given, "text");
  expectType(context, value, "string");
  const text = as(value.code, "string");
  reserve(
    { ...context, hasRoom: false },
    `${encoding === "utf8" ? "3 * " : ""}${cast(value.code, "string")}.length`,
  );
  body.add(
    encoding === "utf8"
      ? `pos = rt.${context.carrier === "bytes" ? "putLongUtf8" : "putUtf8"}(w.buffer, pos, ${text});`
      : `pos = rt.putUnits(w.buffer, pos, ${text}, ${encoding === "ascii" ? "0x7f" : "0xff"});`,
  );
  refuseIf(
    context,
    "pos < 0",
    value,
    { utf8: "has a lone surrogate", ascii: "is not ASCII", latin1: "is not Latin-1" }[encoding],
  );
  return value;
}

function writeBytes(given: Value, context: Writing): Value {
  const fixed = given.constant?.value;
  if (fixed instanceof Uint8Array) {
    writeSymbols([...fixed], "constant bytes", { ...context, hasRoom: false });
    return given;
  }
  const value = held(context.body, given, "bytes");
  expectThat(
    context,
    value.is === "Uint8Array" ? "true" : `${value.code} instanceof Uint8Array`,
    value,
    "a Uint8Array",
  );
  context.body.add(`pos = rt.putBytes(w, pos, ${as(value.code, "rt.Bytes")});`);
  return value;
}

export function writeRest(value: Value, context: Writing): void {
  if (context.carrier === "text") writeString(value, "utf8", context);
  else writeBytes(value, context);
}

/** With `encoding`, `given` is the string whose bytes are to be matched. */
export function writeMatched(node: Matched, given: Value, context: Writing, encoding?: Encoding): void {
  const { body, unit, carrier } = context;
  const start = body.constant("start", "pos");
  const asString = encoding ?? (node.as === "bytes" ? undefined : carrier === "text" ? "utf8" : "latin1");
  const value = asString ? writeString(given, asString, context) : writeBytes(given, context);
  // What looks ahead cannot be tried alone; its guard tries it in place.
  if (unit.program.roundTrip.looksAhead(node.body) || unit.program.plan.unchecked.has(node)) return;
  const probe = localReader(node.body, "skip", "matched", { ...context, claims: new Map() });
  const matches =
    carrier === "text"
      ? `rt.matchesText(w, ${probe}, ${as(value.code, "string")})`
      : `rt.matchesWritten(w, ${probe}, ${start}, pos)`;
  refuseIf(context, `!${matches}`, value, "is not in the form that the grammar reads");
}
