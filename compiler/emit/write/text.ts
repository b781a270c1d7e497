import { ALL_BYTES, type CharSet, intersect } from "../../core/char-set.ts";
import { symbolsOf } from "../../core/facts.ts";
import type { Char, Literal, Matched } from "../../core/nodes.ts";
import { regexOf } from "../char-tests.ts";
import { camelCase, capitalized, commentOf, hex, quote, textOf } from "../code.ts";
import { localReader } from "../read/functions.ts";
import { PURE } from "../unit.ts";
import { expectKind, protestIf, refuseIf, type Writing, writeThrough } from "./context.ts";
import { putByte } from "./primitives.ts";
import type { Encoding, Given } from "./values.ts";

/** Writes constant code points, or bytes. */
export function writeSymbols(symbols: readonly number[], label: string, context: Writing): void {
  const { body, unit, carrier } = context;
  const isText = carrier === "text";
  const hasHalf = isText && symbols.some((symbol) => symbol >= 0xd800 && symbol <= 0xdfff);
  protestIf(context, `${hasHalf}`, `${label} has a lone surrogate`);
  const bytes = isText
    ? [...new TextEncoder().encode(symbols.map((symbol) => String.fromCodePoint(symbol)).join(""))]
    : symbols;
  const [first, second] = bytes;
  const comment = label.startsWith('"') ? ` // ${commentOf(label)}` : "";
  if (first === undefined) return;
  if (second === undefined) putByte(hex(first), context, comment);
  else if (bytes.every((byte) => byte === 0)) body.add(`pos = rt.putZeros(w, pos, ${bytes.length});`);
  else if (bytes.every((byte) => byte < 0x80) && (isText || comment))
    body.add(`pos = rt.putAscii(w, pos, ${quote(textOf(bytes))});`);
  else if (bytes.length === 2 || bytes.length === 4)
    body.add(
      `pos = rt.put${8 * bytes.length}(w, pos, 0x${bytes.map((byte) => hex(byte).slice(2)).join("")});${comment}`,
    );
  else {
    const constant = unit.constant("BYTES", `${PURE} new Uint8Array([${bytes.map(hex).join(", ")}])`);
    body.add(`pos = rt.putBytes(w, pos, ${constant});${comment}`);
  }
}

export function writeLiteral(node: Literal, context: Writing): void {
  writeSymbols(symbolsOf(node, context.carrier), node.label, context);
}

/** The `rt.CharClass` of `set`, which is all of `written` if that is given. */
export function classOf(set: CharSet, { unit, carrier }: Writing, written?: Char): string {
  const isText = carrier === "text";
  const pattern = isText ? regexOf(set, written) : regexOf(intersect(set, ALL_BYTES));
  const name = /^[a-z]+$/i.test(written?.label ?? "") ? `${camelCase(written?.label ?? "")}Chars` : "CLASS";
  return unit.constant(
    name,
    `${PURE} rt.${isText ? "char" : "byte"}Class(${pattern}${written ? `, ${quote(written.label)}` : ""})`,
  );
}

export function writeChar(node: Char, value: Given, context: Writing): void {
  writeThrough(context, `rt.writeChar(w, pos, ${value.code}, ${classOf(node.set, context, node)})`);
}

/** Encodes a string straight into the output. */
function writeString(value: Given, encoding: Encoding, context: Writing): void {
  writeThrough(context, `rt.write${capitalized(encoding)}(w, pos, ${value.code})`);
}

export function writeRest(value: Given, context: Writing): void {
  const fixed = value.constant?.value;
  if (value.encoding || context.carrier === "text") writeString(value, value.encoding ?? "utf8", context);
  else if (fixed instanceof Uint8Array) writeSymbols([...fixed], "", { ...context, hasRoom: false });
  else writeThrough(context, `rt.writeBytes(w, pos, ${value.code})`);
}

export function writeMatched(node: Matched, given: Given, context: Writing): void {
  const { body, unit, carrier } = context;
  const start = body.constant("start", "pos");
  const value = carrier === "text" ? expectKind(context, given, "string", "text") : given;
  if (node.as === "string" && carrier !== "text") writeString(value, "latin1", context);
  else writeRest(value, context);
  // What depends on its place cannot be tried alone; its guard tries it there.
  if (unit.program.roundTrip.looksAhead(node.body) || unit.program.plan.unchecked.has(node)) return;
  const probe = localReader(node.body, "skip", "matched", { ...context, claims: new Map() });
  const matches =
    carrier === "text"
      ? `matchesText(w, ${probe}, ${value.code})`
      : `matchesWritten(w, ${probe}, ${start}, pos)`;
  refuseIf(context, `!rt.${matches}`, value, "is not in the form that the grammar reads");
}
