import type { Node } from "../../core/nodes.ts";
import type { Expression } from "../../core/values.ts";
import { fits } from "../../types/relations.ts";
import { BYTES, isUndefined } from "../../types/table.ts";
import { filterType } from "../../types/union.ts";
import { STREAMS } from "../carrier-set.ts";
import { lowerCount } from "../numbers.ts";
import { quote, type Term } from "../scope.ts";
import { lowerValue } from "../values.ts";
import {
  ALL_ARGUMENTS,
  type BuiltinCall,
  type CodecBuiltin,
  type CodecBuiltins,
  SECOND_ARGUMENT,
} from "./builtin.ts";

/** Data that stands elsewhere than in its turn. */
export function spaceCodecs(): CodecBuiltins {
  const space = (isRegion: boolean): CodecBuiltin => ({
    carriers: STREAMS,
    lower: ({ span, carrier }) => ({
      kind: "space",
      isRegion,
      span,
      type: { kind: "space", ...(carrier === "text" && { overText: true }) },
    }),
  });
  return {
    window: space(false),
    region: space(true),
    at: { carriers: STREAMS, parts: SECOND_ARGUMENT, lower: lowerAt },
    fromEnd: {
      carriers: STREAMS,
      parts: ALL_ARGUMENTS,
      lower({ span, codec }) {
        const body = codec(0);
        return { kind: "fromEnd", body, span, type: body.type };
      },
    },
  };
}

function lowerAt(call: BuiltinCall): Node | undefined {
  const { cx, span, args, arg, codec } = call;
  const [offset, body] = [lowerCount(cx, arg(0), "an offset"), codec(1)];
  if (!args[2]) return { kind: "at", offset, body, span, type: body.type };
  const space = lowerSpace(call, args[2]);
  return space && { kind: "at", offset, body, space, span, type: body.type };
}

function lowerSpace({ cx, carrier }: BuiltinCall, term: Term): Expression | undefined {
  const value = lowerValue(cx, term);
  const type = cx.guarded ? filterType(cx.table, value.type, (member) => !isUndefined(member)) : value.type;
  if (type.kind !== "space" && !fits(cx.table, type, BYTES)) {
    cx.report(
      "type-mismatch",
      term,
      `\`at\` counts in a space or in bytes, but ${quote(term)} is ${cx.describe(type)}`,
      {
        label: "not a space",
        hint: "Name one first: `file <- window`, `names <- sized(n, region)`, or a field `table: bytes(n)`.",
      },
    );
    return undefined;
  }
  const held = type.kind === "space" && type.overText ? "text" : "bytes";
  if (held === carrier || cx.table.isNever(type)) return value;
  cx.report("carrier-mismatch", term, `${quote(term)} holds ${held}, but the carrier here is ${carrier}`, {
    label: `holds ${held}`,
    hint: "Point into it from a rule over the same carrier, and convert the target with `via`.",
  });
  return undefined;
}
