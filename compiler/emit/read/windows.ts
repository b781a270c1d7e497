import type { BitFields, Matched, Node, Space, Window } from "../../core/nodes.ts";
import { any } from "../code.ts";
import { printExpression, printNumber } from "../expressions.ts";
import type { Value } from "../values.ts";
import { endOf, here, onward, type Reading, scopeOf } from "./context.ts";
import { allow, failIf, printLabels, sealed, traceArgument } from "./failing.ts";
import { isFilled, isStatic } from "./fixed.ts";
import { type Called, readerFor } from "./functions.ts";
import { read } from "./node.ts";
import { labelsOf } from "./openings.ts";
import { countOf, sliceOf } from "./primitives.ts";
import { STRING } from "./typing.ts";

/** The call for a node whose body is read by a function of its own, in another window or at another place. */
export function callOfWindow(node: Node, context: Reading): Called | undefined {
  const { unit } = context;
  const { facts } = unit.program;
  const number = (expression: Window["size"]): string => printNumber(expression, scopeOf(context));
  const call = (helper: string, body: Node, role: string, ...args: string[]): Called => {
    const { reader, type } = readerFor(body, context, role);
    return {
      code: `rt.${helper}(${["r", "pos", ...args, reader].join(", ")}${traceArgument(context, body)})`,
      role: "read",
      type,
    };
  };
  if (node.kind === "window")
    return isFilled(node.body, unit) ? undefined : call("inWindow", node.body, "window", number(node.size));
  if (node.kind === "bitFields") return isStatic(node, unit) ? undefined : call("inBits", node.body, "bits");
  if (node.kind === "at") {
    if (!node.space) return call("atOffset", node.body, "target", number(node.offset));
    return call(
      "atOffsetIn",
      node.body,
      "target",
      printExpression(node.space, scopeOf(context)),
      number(node.offset),
    );
  }
  if (node.kind !== "fromEnd") return undefined;
  const { set, open } = facts.first(node.body);
  const [[low, high] = [0, 1], ...others] = set;
  const first = !open && others.length === 0 && low === high && low < 0xd800 ? low : -1;
  const least = facts.leastSize(node.body);
  let sized = node.body;
  while (sized.kind === "via") sized = sized.body;
  const size =
    sized.kind === "window" && context.carrier === "bytes"
      ? context.body.constant("size", number(sized.size))
      : undefined;
  const most = facts.hasFixedSize(node.body) ? least : "Infinity";
  const known = [size ?? least, size ?? most, first, printLabels(context, labelsOf(node.body, unit))];
  return call("readTrailer", node.body, "trailer", `[${known.join(", ")}]`);
}

/** A window that holds one value, such as `bytes(n)`. The reader need not know of it. */
export function readFilledWindow(node: Window, context: Reading, wanted: boolean): Value {
  const { body, carrier, input, limit, offset } = context;
  const { count: size, isNone } = countOf(node.size, context, "size");
  const isText = carrier === "text";
  if (!context.hasRoom)
    failIf(
      context,
      any([isNone, size === "0" ? "false" : `${limit} - pos < ${size}`]),
      "noRoom",
      "pos",
      size,
    );
  const start = body.constant("start", here(context));
  const end = body.constant(
    "end",
    isText
      ? `rt.afterPoints(${input}, pos, ${limit}, ${size})`
      : offset === undefined
        ? `pos + ${size}`
        : endOf(node, context),
  );
  if (isText) failIf(context, `${end} > ${limit}`, "noRoom", "pos", size);
  const value = read(node.body, onward(context, { filling: { start, end } }), wanted);
  if (offset === undefined) body.add(`pos = ${end};`);
  return value;
}

export function readSpace({ isRegion, type }: Space, context: Reading): Value {
  const { body, input, limit, hint, filling } = context;
  if (!isRegion) return { code: body.constant(hint, "rt.windowOf(r)"), type };
  const { start, end } = filling ?? { start: "pos", end: limit };
  const code = body.constant(hint, `rt.regionOf(${input}, ${start}, ${end})`);
  if (filling) return { code, type };
  body.add(`pos = ${limit};`);
  allow(onward(context), []);
  return { code, type };
}

/** Bit fields at a constant offset. Any others are read by a call. */
export function readBitFields(node: BitFields, context: Reading, wanted: boolean): Value {
  return read(
    node.body,
    onward(context, { carrier: node.order, hasRoom: true, offset: (context.offset ?? 0) * 8 }),
    wanted,
  );
}

export function readMatched(node: Matched, context: Reading): Value {
  const { body } = context;
  const start = body.constant("start", here(context));
  read(node.body, sealed(context), false);
  const end = body.constant("end", endOf(node, context));
  if (context.carrier === "bytes" && node.as === "string")
    return { code: `rt.fromUnits(${context.input}, ${start}, ${end})`, type: STRING };
  return sliceOf(context, start, end);
}
