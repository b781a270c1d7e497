import type { Element, Node } from "../../core/nodes.ts";
import type { Type } from "../../core/types.ts";
import type { Expression } from "../../core/values.ts";
import { BOOLEAN, BYTES as BYTES_TYPE, NUMBER, STRING, UNIT, UNKNOWN } from "../../types/table.ts";
import { ANY, BYTES, carrierType, STREAMS, setOf, VALUE } from "../carrier-set.ts";
import { elementVia, lowerCodec } from "../codecs.ts";
import { lowerCount, requireKinds } from "../numbers.ts";
import { lowerValue } from "../values.ts";
import {
  ALL_ARGUMENTS,
  type BuiltinCall,
  type CodecBuiltin,
  type CodecBuiltins,
  SECOND_ARGUMENT,
} from "./builtin.ts";

/** Windows, look-ahead, and the elements of lists and tables. */
export function structureCodecs(): CodecBuiltins {
  const look = (wanted: boolean): CodecBuiltin => ({
    carriers: ANY,
    parts: ALL_ARGUMENTS,
    lower: ({ span, codec }) => ({ kind: "look", wanted, body: codec(0), span, type: UNIT }),
  });
  const scalar = (name: Element["scalar"], type: Type): CodecBuiltin => ({
    carriers: VALUE,
    lower: ({ span }) => ({ kind: "element", scalar: name, span, type }),
  });
  return {
    sized: {
      carriers: STREAMS,
      parts: SECOND_ARGUMENT,
      lower({ cx, span, arg, codec }) {
        const [size, body] = [lowerCount(cx, arg(0), "a size"), codec(1)];
        return { kind: "window", size, body, span, type: body.type };
      },
    },
    at: {
      carriers: STREAMS,
      parts: SECOND_ARGUMENT,
      lower({ cx, span, arg, codec }) {
        const [offset, body] = [lowerCount(cx, arg(0), "an offset"), codec(1)];
        return { kind: "at", offset, body, span, type: body.type };
      },
    },
    _overBytes: { carriers: BYTES, lower: ({ codec }) => codec(0) },
    rest: {
      carriers: STREAMS,
      lower: ({ span, carrier }) => ({ kind: "rest", span, type: carrierType(carrier) }),
    },
    end: {
      carriers: ANY & ~setOf("table"),
      lower: ({ span }) => ({ kind: "look", wanted: true, span, type: UNIT }),
    },
    not: look(false),
    ahead: look(true),
    matched: {
      carriers: STREAMS,
      parts: ALL_ARGUMENTS,
      lower: ({ span, codec }) => ({ kind: "matched", as: "string", body: codec(0), span, type: STRING }),
    },
    matchedBytes: {
      carriers: BYTES,
      lower: ({ span, codec }) => ({ kind: "matched", as: "bytes", body: codec(0), span, type: BYTES_TYPE }),
    },
    item: { carriers: setOf("list"), lower: (call) => lowerElement(call, undefined) },
    key: {
      carriers: setOf("table"),
      lower(call) {
        const { cx, arg } = call;
        const key = lowerValue(cx, arg(0));
        return lowerElement(
          call,
          requireKinds(cx, arg(0), key, ["string"], "a key", "a string") ? key : cx.invalidValue(arg(0)),
        );
      },
    },
    string: scalar("string", STRING),
    number: scalar("number", NUMBER),
    integer: scalar("integer", NUMBER),
    boolean: scalar("boolean", BOOLEAN),
    unknown: scalar("unknown", UNKNOWN),
  };
}

function mayReadNothing(node: Node): boolean {
  if (node.kind === "choice") return node.alternatives.some(mayReadNothing);
  return node.kind === "block" && node.items.length === 0;
}

/** A codec over `value` that is one keyless element, perhaps via a codec, needs only the key added. */
function lowerElement({ cx, term, span, arg }: BuiltinCall, key: Expression | undefined): Node {
  const node = lowerCodec(cx, arg(-1), "value");
  if (mayReadNothing(node)) {
    cx.report(
      "unreachable-alternative",
      arg(-1),
      "what reads nothing never matches here, since the element is read whole",
      {
        label: "may leave the element unread",
        hint: 'For an element that may be absent, write `optional(key("name", p))` or `optional(item(p))`. For one that may be null, write `p | null`.',
      },
    );
  }
  const keyed = { ...(key && { key }), span };
  if (node.kind === "element") return Object.assign(node, keyed);
  if (
    node.kind !== "via" ||
    node.bijection.kind !== "codec" ||
    node.body.kind !== "element" ||
    node.body.scalar !== "unknown"
  ) {
    return elementVia(node, "value", term, key);
  }
  Object.assign(node.body, keyed);
  return Object.assign(node, { span });
}
