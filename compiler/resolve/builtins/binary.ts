import type { BinaryNumber, Carrier, Node, NumberFormat, Varint } from "../../core/nodes.ts";
import type { Span } from "../../core/span.ts";
import { constantNumber } from "../../core/traverse.ts";
import type { SyntaxOf } from "../../syntax/tree.ts";
import { BIGINT, BOOLEAN, NUMBER, UNIT } from "../../types/table.ts";
import { BITS, BYTES } from "../carrier-set.ts";
import { lowerCodec } from "../codecs.ts";
import type { Lowering } from "../lowering.ts";
import { lowerCount } from "../numbers.ts";
import { quote, sortOf, spanOf, type Term, useOf, within } from "../scope.ts";
import { constant } from "../values.ts";
import type { BuiltinCall, CodecBuiltin, CodecBuiltins } from "./builtin.ts";
import { lowerColumns, packedNode, restOrCounted } from "./typed-arrays.ts";

const MAX_BITS = 1024;

export function binaryCodecs(): CodecBuiltins {
  const number = (size: NumberFormat["size"], littleEndian: boolean): CodecBuiltin => ({
    carriers: BYTES,
    lower: ({ span }) => numberNode({ size, encoding: "unsigned", littleEndian }, span),
  });
  const varint = (name: Varint["name"]): CodecBuiltin => ({
    carriers: BYTES,
    lower: ({ span }) => ({ kind: "varint", name, span, type: name === "bigVarint" ? BIGINT : NUMBER }),
  });
  const padding = (aligns: boolean): CodecBuiltin => ({
    carriers: BYTES | BITS,
    lower: ({ cx, span, arg }) => ({
      kind: "padding",
      size: lowerCount(cx, arg(0), "a size", aligns ? 1 : 0),
      aligns,
      span,
      type: UNIT,
    }),
  });
  const bitFields = (order: "msb" | "lsb"): CodecBuiltin => ({
    carriers: BYTES,
    lower({ cx, span, arg }) {
      const body = lowerCodec(cx, arg(0), order);
      return { kind: "bitFields", order, body, span, type: body.type };
    },
  });
  const bits = (encoding: "unsigned" | "signed"): CodecBuiltin => ({
    carriers: BITS,
    lower({ cx, span, arg }) {
      const width = lowerCount(cx, arg(0), "a width", encoding === "signed" ? 1 : 0, MAX_BITS);
      return {
        kind: "bits",
        width,
        encoding,
        span,
        type: (constantNumber(width) ?? 0) > 53 ? BIGINT : NUMBER,
      };
    },
  });
  const sized = ([2, 3, 4, 8] as const).flatMap((size) => [
    [`bin${size * 8}le`, number(size, true)],
    [`bin${size * 8}be`, number(size, false)],
  ]);
  return {
    bin8: number(1, false),
    ...Object.fromEntries(sized),
    varint: varint("varint"),
    bigVarint: varint("bigVarint"),
    vlq: varint("vlq"),
    columns: { carriers: BYTES, lower: lowerColumns },
    packed: { carriers: BYTES, lower: lowerPacked },
    padding: padding(false),
    align: padding(true),
    msbFirst: bitFields("msb"),
    lsbFirst: bitFields("lsb"),
    bits: bits("unsigned"),
    signedBits: bits("signed"),
    bit: {
      carriers: BITS,
      lower: ({ span }) => ({
        kind: "bits",
        width: constant(1, span),
        encoding: "boolean",
        span,
        type: BOOLEAN,
      }),
    },
  };
}

function numberNode(format: NumberFormat, span: Span): BinaryNumber {
  return {
    kind: "number",
    format,
    span,
    type: format.size === 8 && format.encoding !== "float" ? BIGINT : NUMBER,
  };
}

/** The format of a binary number, also through rules that only rename it. Null after an error. */
function formatOf(cx: Lowering, term: Term, carrier: Carrier): NumberFormat | undefined | null {
  let node: Node | undefined = lowerCodec(cx, term, carrier);
  if (cx.table.isNever(node.type)) return null;
  for (let steps = 0; node?.kind === "call" && steps < 100; steps++) node = cx.instances.get(node.rule)?.body;
  return node?.kind === "number" ? node.format : undefined;
}

/** `bin32le.signed` and `bin32le.float`. Undefined if the object is a value, whose member this then is. */
export function lowerNumberVariant(
  cx: Lowering,
  term: Term<SyntaxOf<"member">>,
  carrier: Carrier,
): Node | undefined {
  const object = within(term, term.syntax.object);
  const definition = useOf(object)?.definition;
  if (!definition || sortOf(definition) !== "codec") return undefined;
  const format = formatOf(cx, object, carrier);
  const encoding = term.syntax.name.text;
  if (
    format?.encoding === "unsigned" &&
    (encoding === "signed" || (encoding === "float" && format.size % 2 === 0))
  ) {
    return numberNode({ ...format, encoding }, spanOf(term));
  }
  if (format !== null) {
    cx.report("unknown-name", term, `${quote(object)} has no \`.${encoding}\``, {
      hint: "`bin8` to `bin64be` have `.signed`, and those of 16, 32 and 64 bits have `.float`.",
    });
  }
  return cx.invalidNode(term);
}

function lowerPacked(call: BuiltinCall): Node | undefined {
  const { cx, arg } = call;
  const format = formatOf(cx, arg(-1), "bytes");
  if (format === null) return undefined;
  if (!format) {
    cx.report("wrong-arguments", arg(-1), `there is no typed array of ${quote(arg(-1))}`, {
      label: "not a binary number",
      hint: "`packed` takes a binary number, such as `f32le`. Repeat anything else with `manyN` or `many`.",
    });
    return undefined;
  }
  return packedNode(restOrCounted(call, format.size), format);
}
