import type { Codec } from "../../../runtime/codec.ts";
import * as rt from "../../../runtime/v2.ts";
import type { Bijection, BuiltinBijection, Node, NumberFormat, Via } from "../../core/nodes.ts";
import { orFail, type Subject } from "../subject.ts";
import { type Drawing, valueFor } from "./context.ts";
import { draw } from "./node.ts";
import { drawBigInt, drawBytes, drawFloat, drawInteger, drawString, MAX_INTEGER } from "./scalars.ts";
import { drawTyped } from "./typed.ts";

type Convert = (value: unknown) => unknown;

/** A bijection as it reads and as it writes. Each function gives `FAIL` to refuse. */
export interface Conversion {
  readonly reading: Convert;
  readonly writing: Convert;
  /** Draws what reading gives, for where the other side is seldom right by chance. */
  readonly suggest?: (() => unknown) | undefined;
}

type Paired = Exclude<Bijection, { kind: "cases" }>;
type Parts = readonly [reading: Convert, writing: Convert, suggest?: () => unknown];

function drawBetween(min: unknown, max: unknown, { dice }: Drawing): unknown {
  if (typeof min === "bigint" && typeof max === "bigint")
    return min <= max ? drawBigInt(min, max, dice) : rt.FAIL;
  if (typeof min !== "number" || typeof max !== "number") return rt.FAIL;
  const [low, high] = [Math.max(Math.ceil(min), -MAX_INTEGER), Math.min(Math.floor(max), MAX_INTEGER)];
  return low <= high ? drawInteger(low, high, dice) : (min + max) / 2;
}

function builtinParts(name: BuiltinBijection, args: readonly unknown[], drawing: Drawing): Parts {
  const { dice } = drawing;
  const [first, second] = args as [number, number];
  const text = (): string => drawString(drawing);
  const digits = (reading: Convert, radix: number): Parts => [
    reading,
    (value) => rt.toDigits(value, radix, first, first),
    () => drawInteger(0, Math.min(first ? radix ** first - 1 : MAX_INTEGER, MAX_INTEGER), dice),
  ];
  const within: Convert = (value) => rt.between(value, first, second);
  const isLittle = name === "utf16le";
  switch (name) {
    case "utf8":
      return [rt.fromUtf8, rt.toUtf8, text];
    case "ascii":
      return [rt.fromAscii, rt.toAscii];
    case "latin1":
      return [rt.fromLatin1, rt.toLatin1];
    case "utf16le":
    case "utf16be":
      return [(bytes) => rt.fromUtf16(bytes, isLittle), (value) => rt.toUtf16(value, isLittle), text];
    case "base64":
      return [rt.fromBase64, rt.toBase64, () => drawBytes(drawing)];
    case "nulPadded":
      return [rt.fromNulPadded, (bytes) => rt.toNulPadded(bytes, Number(first))];
    case "spacesAfter":
    case "spacesBefore":
      return [
        (padded) => rt.fromSpacePadded(padded, name === "spacesAfter"),
        (value) => rt.toSpacePadded(value, name === "spacesAfter", Number(first)),
      ];
    case "decimal":
      return digits(rt.fromDecimal, 10);
    case "hex":
      return digits(rt.fromHex, 16);
    case "octal":
      return digits(rt.fromOctal, 8);
    case "binary":
      return digits(rt.fromBinary, 2);
    case "decimalInt":
      return [rt.fromDecimalInt, rt.toDecimalInt, () => drawInteger(-MAX_INTEGER, MAX_INTEGER, dice)];
    case "decimalBigInt":
      return [rt.fromDecimalBigInt, rt.toDecimalBigInt, () => drawBigInt(-(2n ** 70n), 2n ** 70n, dice)];
    case "decimalFloat":
      return [rt.fromDecimalFloat, rt.toDecimalFloat, () => drawFloat(dice)];
    case "between":
      return [within, within, () => drawBetween(first, second, drawing)];
    case "zigzag":
      return [rt.fromZigzag, rt.toZigzag];
    case "codePoint":
      return [rt.fromCodePoint, rt.toCodePoint, () => drawString(drawing, 1)];
    case "codeUnit":
      return [rt.fromCodeUnit, rt.toCodeUnit, () => drawString(drawing, 1)];
    case "characters":
      return [rt.toCharacters, rt.fromCharacters];
    case "entries":
    case "uniqueEntries":
      return [(pairs) => rt.fromEntries(pairs, true), rt.toEntries];
    case "flatEntries":
      return [rt.toFlatEntries, rt.fromFlatEntries];
    case "anyEntries":
      return [rt.fromAnyEntries, rt.toAnyEntries];
    case "encoding":
      return [(bytes) => rt.fromEncoding(bytes, `${first}`), (value) => rt.toEncoding(value, `${first}`)];
    case "safeInteger":
      return [rt.fromSafeInteger, rt.toSafeInteger, () => drawInteger(0, MAX_INTEGER, dice)];
    case "header": {
      const check: Convert = (cells) => rt.checkHeader(cells, args[0] as rt.TableKey[] | undefined);
      return [check, check];
    }
    case "row": {
      const [header, keys] = args as [string[], rt.TableKey[] | undefined];
      return [(cells) => rt.fromRow(cells, header, keys), (table) => rt.toRow(table, header, keys)];
    }
    case "xorWith":
      return [(bytes) => rt.xorWith(bytes, first), (bytes) => rt.xorWith(bytes, first)];
    case "rotateLeft":
      return [(bytes) => rt.rotateLeft(bytes, first), (bytes) => rt.rotateLeft(bytes, -first)];
    case "padded":
      return [
        (bytes) => rt.fromPadded(bytes, args[0] as object),
        (bytes) => rt.toPadded(bytes, args[0] as object, second),
      ];
    case "byteList":
      return [rt.fromByteList, rt.toByteList];
    case "required":
      return [(value) => value, (value) => rt.required(value, "")];
    case "computed":
      return [rt.ifComputed, rt.ifComputed];
    case "columns": {
      const layout = args[0] as rt.ColumnLayout;
      const reading: Convert = (bytes) => rt.fromColumns(bytes, layout);
      return [
        reading,
        (fields) => rt.toColumns(fields, layout),
        () => reading(drawBytes(drawing, layout.stride * dice.below(5))),
      ];
    }
    case "present":
      return [rt.toPresent, (items) => rt.fromPresent(items, first)];
  }
}

function packedParts(node: Via, { size }: NumberFormat, drawing: Drawing): Parts {
  const codec = drawing.subject.once(packedAlone, node);
  const reading: Convert = (bytes) => codec?.parse(bytes);
  return [
    reading,
    (items) => codec?.format(items),
    () => reading(drawBytes(drawing, size * drawing.dice.below(5))),
  ];
}

function packedAlone(node: Via, subject: Subject): Codec | undefined {
  const body: Node = { kind: "rest", span: node.span, type: node.body.type };
  return subject.codecOf(subject.facts.adopt({ ...node, body }, "bytes"));
}

function partsFor(node: Via, bijection: Paired, drawing: Drawing): Parts {
  const { subject } = drawing;
  if (bijection.kind === "packed") return packedParts(node, bijection.format, drawing);
  if (bijection.kind === "builtin")
    return builtinParts(
      bijection.name,
      bijection.args.map((arg) => valueFor(arg, drawing)),
      drawing,
    );
  if (bijection.kind === "codec") {
    const codec = subject.codecOf(bijection.node);
    return [
      (data) => (codec ? codec.parse(data) : rt.FAIL),
      (value) => (codec ? codec.format(value) : rt.FAIL),
      () => draw(bijection.node, drawing),
    ];
  }
  const extern = subject.externs.get(bijection.extern) as rt.Extern<unknown, unknown>;
  return [(a) => extern.to(a), (b) => extern.from(b), () => drawTyped(bijection.extern.right, drawing)];
}

export function conversionOf(node: Via, bijection: Paired, drawing: Drawing): Conversion {
  const [to, from, suggest] = partsFor(node, bijection, drawing);
  const safely =
    (convert: Convert): Convert =>
    (value) =>
      value === rt.FAIL ? value : orFail(() => convert(value));
  if (bijection.kind === "packed" || !bijection.inverted)
    return { reading: safely(to), writing: safely(from), suggest };
  return { reading: safely(from), writing: safely(to), suggest: suggest && (() => safely(from)(suggest())) };
}
