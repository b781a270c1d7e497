import type { Block, Element, Node } from "../../core/nodes.ts";
import type { Expression } from "../../core/values.ts";
import { knownPart, SCALAR_TYPES } from "../../types/known.ts";
import { BYTES as BYTES_TYPE, STRING, UNIT } from "../../types/table.ts";
import { blockNamedBy, lowerBlock } from "../blocks.ts";
import { ANY, BYTES, carrierType, STREAMS, setOf, VALUE } from "../carrier-set.ts";
import { elementVia, lowerCodec } from "../codecs.ts";
import { isNoSpace } from "../misuse.ts";
import { sequenceNode } from "../nodes.ts";
import { lowerCount, requireKinds } from "../numbers.ts";
import { lowerConstantString, lowerValue } from "../values.ts";
import {
  ALL_ARGUMENTS,
  type BuiltinCall,
  type CodecBuiltin,
  type CodecBuiltins,
  SECOND_ARGUMENT,
  unitArgument,
} from "./builtin.ts";

/** Windows, look-ahead, and the elements of lists and tables. */
export function structureCodecs(): CodecBuiltins {
  const look = (wanted: boolean): CodecBuiltin => ({
    carriers: ANY,
    parts: ALL_ARGUMENTS,
    lower: ({ span, codec }) => ({ kind: "look", wanted, body: codec(0), span, type: UNIT }),
  });
  const scalar = (name: Element["scalar"]): CodecBuiltin => ({
    carriers: VALUE,
    lower: ({ cx, span }) => ({
      kind: "element",
      scalar: name,
      span,
      type: (name === "unknown" && cx.known) || SCALAR_TYPES[name],
    }),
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
    peek: {
      carriers: ANY,
      parts: ALL_ARGUMENTS,
      lower({ cx, span, arg, codec }) {
        const body = codec(0);
        if (!isNoSpace(cx, arg(0), body.type, "`peek`")) return undefined;
        return {
          kind: "look",
          wanted: true,
          body,
          ...(body.type.kind !== "unit" && { peeks: true }),
          span,
          type: body.type,
        };
      },
    },
    anyOrder: { carriers: STREAMS | setOf("list"), parts: ALL_ARGUMENTS, lower: lowerAnyOrder },
    _laidOut: {
      carriers: STREAMS,
      parts: SECOND_ARGUMENT,
      lower({ cx, span, arg, codec }) {
        const layout = lowerConstantString(cx, arg(0), "a layout") as NonNullable<Block["layout"]>;
        return { ...sequenceNode(cx, [codec(1)], span), layout };
      },
    },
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
    string: scalar("string"),
    number: scalar("number"),
    integer: scalar("integer"),
    boolean: scalar("boolean"),
    bigint: scalar("bigint"),
    unknown: scalar("unknown"),
  };
}

function lowerAnyOrder(call: BuiltinCall): Node | undefined {
  const { cx, carrier, args, arg } = call;
  const block = blockNamedBy(arg(0));
  if (block)
    return lowerBlock(cx, block, carrier, {
      separator: args[1] && (() => unitArgument(call, 1, "a separator")),
    });
  cx.report("wrong-arguments", arg(0), "`anyOrder` takes a block", {
    label: "not a block",
    hint: 'Name each part: `anyOrder({ width: "w" int, height: optional("h" int) })`.',
  });
  return undefined;
}

function mayReadNothing(node: Node): boolean {
  if (node.kind === "choice") return node.alternatives.some(mayReadNothing);
  return node.kind === "block" && node.items.length === 0;
}

/** A codec over `value` that is one keyless element, perhaps via a codec, needs only the key added. */
function lowerElement({ cx, term, span, arg }: BuiltinCall, key: Expression | undefined): Node {
  const name = key?.kind === "constant" ? String(key.value) : undefined;
  const part = cx.known && (!key || name !== undefined) ? knownPart(cx.table, cx.known, name) : undefined;
  const known = part && !cx.table.isNever(part) ? part : undefined;
  const node = cx.with({ known }, () => lowerCodec(cx, arg(-1), "value"));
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
