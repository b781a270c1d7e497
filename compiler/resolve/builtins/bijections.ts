import { encodingNamed } from "../../../runtime/bijections/code-pages.ts";
import { evaluate } from "../../core/evaluate.ts";
import type { BuiltinBijection, Node } from "../../core/nodes.ts";
import type { Type } from "../../core/types.ts";
import type { Expression } from "../../core/values.ts";
import { spell } from "../../diagnostics/wording.ts";
import { elementOf, fits, partOf } from "../../types/relations.ts";
import {
  BIGINT,
  BOOLEAN,
  BYTES,
  CHAR,
  isUndefined,
  NUMBER,
  STRING,
  typeKey,
  UNDEFINED,
  UNKNOWN,
  valued,
} from "../../types/table.ts";
import { filterType, unionOf } from "../../types/union.ts";
import { applyBijection, reportInput, type Step, takes, viaNode } from "../bijections.ts";
import type { Lowering } from "../lowering.ts";
import { asNumber, convert, convertTo, kindsOf, lowerCount, requireKinds } from "../numbers.ts";
import type { Term } from "../scope.ts";
import { constant, lowerConstant, lowerConstantString, lowerValue } from "../values.ts";
import { applyHeaderBijection } from "./headers.ts";

const SIGNATURES: Readonly<Partial<Record<BuiltinBijection, readonly [Type, Type]>>> = {
  utf8: [BYTES, STRING],
  ascii: [BYTES, STRING],
  latin1: [BYTES, STRING],
  utf16le: [BYTES, STRING],
  utf16be: [BYTES, STRING],
  base64: [STRING, BYTES],
  nulPadded: [BYTES, BYTES],
  spacesAfter: [STRING, STRING],
  spacesBefore: [STRING, STRING],
  decimal: [STRING, NUMBER],
  hex: [STRING, NUMBER],
  octal: [STRING, NUMBER],
  binary: [STRING, NUMBER],
  decimalInt: [STRING, NUMBER],
  decimalBigInt: [STRING, BIGINT],
  decimalFloat: [STRING, NUMBER],
  byteList: [BYTES, { kind: "array", item: NUMBER }],
  safeInteger: [BIGINT, NUMBER],
  codePoint: [NUMBER, CHAR],
  codeUnit: [NUMBER, CHAR],
  flatEntries: [UNKNOWN, { kind: "array", item: UNKNOWN }],
  characters: [STRING, { kind: "array", item: CHAR }],
};

export function applyBuiltinBijection(step: Step, written: string, terms: readonly Term[]): Node | undefined {
  const { cx, inverted } = step;
  const [first = step.term] = terms;
  if (written === "inverse") return applyBijection({ ...step, term: first, inverted: !inverted });
  if (written === "brand") return applyBrand(step, first);
  if (written === "byHeader" || written === "distinctColumns")
    return applyHeaderBijection(step, written, terms);
  if (written === "encoding") return applyEncoding(step, first);
  const name = written.replace(/^_/, "") as BuiltinBijection;
  const node = (type: Type | false, args: readonly Expression[] = []) =>
    type ? viaNode(step, { kind: "builtin", name, args, inverted }, type) : undefined;

  if (name === "required") {
    const message = lowerConstantString(cx, first, "the message of a check");
    return node(message !== undefined && BOOLEAN, [constant(message, step.span)]);
  }
  if (name === "xorWith" || name === "rotateLeft" || name === "padded") {
    const args = bytesArguments(cx, name, terms);
    return args && node(takes(step, BYTES) && BYTES, args);
  }
  const signature = SIGNATURES[name];
  if (signature) {
    const [input, output] = inverted ? [signature[1], signature[0]] : signature;
    // Whether a string is one character shows only when it is read.
    takes(
      step,
      input === CHAR ? STRING : name === "characters" && inverted ? { kind: "array", item: STRING } : input,
    );
    return node(
      output,
      terms.map((term) =>
        /^(nulPadded|spaces)/.test(name)
          ? lowerCount(cx, term, "a size")
          : lowerCount(cx, term, "a width", 1, 1000),
      ),
    );
  }
  if (name === "entries" || name === "uniqueEntries")
    return node(inverted ? pairsOf(step) : dictionaryOf(step));
  if (name === "anyEntries") return node(inverted ? anyPairsOf(step) : dictionaryOrMapOf(step));
  if (name === "present") return applyPresent(step, node);

  const type = kindsOf(cx, step.body.type).has("bigint") ? BIGINT : NUMBER;
  takes(step, type);
  const bounds = terms.map((term) => {
    const bound = lowerValue(cx, term);
    if (!requireKinds(cx, term, bound, ["number", "bigint"], "a bound", "a number"))
      return cx.invalidValue(term);
    return type === NUMBER ? convert(cx, bound, "number") : convertTo(cx, bound, type);
  });
  return node(type, bounds);
}

function bytesArguments(
  cx: Lowering,
  name: BuiltinBijection,
  terms: readonly Term[],
): Expression[] | undefined {
  const [first, size] = terms as [Term, Term?];
  if (name === "rotateLeft") return [asNumber(cx, first, lowerValue(cx, first), "a number of bits")];
  if (name === "xorWith") {
    const key = lowerValue(cx, first);
    return requireKinds(cx, first, key, ["number", "bigint", "instance"], "a key", "a number or bytes")
      ? [key]
      : undefined;
  }
  const how = lowerConstant(cx, first, "the first argument of `padded`");
  const suits = ([key, value]: readonly [string, Expression]): boolean => {
    const given = evaluate(value);
    if (key === "fill") return Number.isInteger(given) && Number(given) >= 0 && Number(given) < 256;
    return key === "terminator"
      ? given instanceof Uint8Array
      : key === "keepsTerminator" && typeof given === "boolean";
  };
  if (how?.kind === "record" && how.fields.every(suits))
    return size ? [how, lowerCount(cx, size, "a size")] : [how];
  if (how) {
    cx.report("wrong-arguments", first, "`padded` takes a terminator, a byte to fill with, or both", {
      hint: 'Write `padded({ terminator: x"00", fill: 0x20, keepsTerminator: false }, size)`, or some of those fields.',
    });
  }
  return undefined;
}

const UNICODE = new Map(Object.entries({ "utf-8": "utf8", "utf-16le": "utf16le", "utf-16be": "utf16be" }));

function applyEncoding(step: Step, term: Term): Node | undefined {
  const { cx, inverted, span } = step;
  const label = lowerConstantString(cx, term, "the name of an encoding");
  if (label === undefined) return undefined;
  const encoding = encodingNamed(label);
  if (!encoding) {
    cx.report("invalid-value", term, `there is no encoding ${spell(label)}`, {
      label: "not known",
      hint: 'Write a label of the WHATWG Encoding Standard, such as "windows-1252" or "shift_jis", or "cp437".',
    });
    return undefined;
  }
  const unicode = UNICODE.get(encoding);
  if (unicode) return applyBuiltinBijection(step, unicode, []);
  takes(step, inverted ? STRING : BYTES);
  const args = [constant(encoding, span)];
  return viaNode(step, { kind: "builtin", name: "encoding", args, inverted }, inverted ? BYTES : STRING);
}

/** A brand is only a type. `null` and `undefined` cannot carry one. */
function applyBrand({ cx, body, inverted }: Step, term: Term): Node | undefined {
  const { table } = cx;
  const brand = lowerConstantString(cx, term, "the name of a brand");
  if (brand === undefined || body.type.kind === "unit") return brand === undefined ? undefined : body;
  const isNullish = (member: Type) => member.kind === "literal" && (member.value ?? null) === null;
  const unbranded = (type: Type, seen: Set<string>): Type => {
    if (type.kind === "brand") return type.base;
    if (type.kind === "union")
      return unionOf(
        table,
        type.members.map((member) => unbranded(member, seen)),
      );
    if (type.kind !== "named" || seen.has(type.name)) return type;
    const definition = table.lookup(type.name);
    const inner = unbranded(definition, seen.add(type.name));
    return typeKey(inner) === typeKey(definition) ? type : inner;
  };
  // Two brands on one value would contradict each other, so the later replaces the earlier.
  const base = unbranded(
    filterType(table, body.type, (member) => !isNullish(member)),
    new Set(),
  );
  const branded: Type = inverted || base.kind === "never" ? base : { kind: "brand", base, brand };
  cx.branded.add(body);
  return Object.assign(body, { type: unionOf(table, [branded, filterType(table, body.type, isNullish)]) });
}

function dictionaryOf(step: Step): Type | false {
  const { table } = step.cx;
  const pairs: Type = { kind: "array", item: { kind: "tuple", items: [STRING, UNKNOWN] } };
  const values = table
    .members(elementOf(table, step.body.type))
    .flatMap((pair) => partOf(table, pair, 1) ?? []);
  if (!fits(table, step.body.type, pairs)) {
    return reportInput(
      step,
      "pairs of a string and a value",
      'Give it a list of pairs, such as `sepBy(name "=" value, ",")`.',
    );
  }
  return { kind: "dictionary", value: unionOf(table, values) };
}

function pairsOf(step: Step): Type | false {
  const { table } = step.cx;
  if (!takes(step, { kind: "dictionary", value: UNKNOWN })) return false;
  const values = table.members(step.body.type).flatMap((member) => {
    if (member.kind === "record") return member.fields.map((field) => field.type);
    return member.kind === "dictionary" ? [member.value] : [UNKNOWN];
  });
  return { kind: "array", item: { kind: "tuple", items: [STRING, unionOf(table, values)] } };
}

const pairsType = (key: Type, value: Type): Type => ({
  kind: "array",
  item: { kind: "tuple", items: [key, value] },
});

const dictionaryOrMap = ({ cx }: Step, key: Type, value: Type): Type =>
  unionOf(cx.table, [
    { kind: "dictionary", value },
    { kind: "instance", name: "Map", args: [key, value] },
  ]);

function dictionaryOrMapOf(step: Step): Type | false {
  const { table } = step.cx;
  if (!fits(table, step.body.type, pairsType(UNKNOWN, UNKNOWN)))
    return reportInput(step, "pairs of a key and a value", "Give it a list of pairs, such as `many(u8 u8)`.");
  const pairs = table.members(elementOf(table, step.body.type));
  const side = (index: number): Type =>
    unionOf(
      table,
      pairs.flatMap((pair) => partOf(table, pair, index) ?? []),
    );
  return dictionaryOrMap(step, side(0), side(1));
}

function anyPairsOf(step: Step): Type | false {
  return takes(step, dictionaryOrMap(step, UNKNOWN, UNKNOWN)) && pairsType(UNKNOWN, UNKNOWN);
}

function applyPresent(
  step: Step,
  node: (type: Type | false, args: readonly Expression[]) => Node | undefined,
): Node | undefined {
  const { cx, body, inverted, span } = step;
  const { table } = cx;
  const members = table.members(valued(body.type));
  const [tuple] = members;
  if (!tuple) return undefined;
  if (tuple.kind !== "tuple" || tuple.rest || members.length > 1) {
    const hint = inverted
      ? "The length of the tuple must be known, so give it a sequence."
      : "Give it a sequence of optional codecs: `optional(a) optional(b) via present`.";
    return void reportInput(step, "a tuple", hint);
  }
  const item = filterType(table, unionOf(table, tuple.items), (member) => !isUndefined(member));
  const type: Type = inverted
    ? { kind: "tuple", items: tuple.items.map(() => unionOf(table, [item, UNDEFINED])) }
    : { kind: "array", item };
  return node(type, [constant(tuple.items.length, span)]);
}
