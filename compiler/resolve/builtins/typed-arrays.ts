// `packed` and `columns`.
import type { Column, ColumnLayout } from "../../../runtime/bijections/columns.ts";
import type { Block, Item, Node, NumberFormat } from "../../core/nodes.ts";
import { constantNumber, isPlainBlock } from "../../core/traverse.ts";
import type { Primitive, Type } from "../../core/types.ts";
import type { Pattern } from "../../core/values.ts";
import { BYTES, NUMBER, UNKNOWN } from "../../types/table.ts";
import type { Lowering } from "../lowering.ts";
import { reportInPlace } from "../misuse.ts";
import { lowerCount } from "../numbers.ts";
import { constant, dataValue, fold } from "../values.ts";
import type { BuiltinCall } from "./builtin.ts";

/** The bytes of as many items of that size as the first of two arguments says, or all that are left. */
export function restOrCounted({ cx, span, args, arg }: BuiltinCall, itemSize: number): Node {
  const body: Node = { kind: "rest", span, type: BYTES };
  if (args.length < 2) return body;
  const left = lowerCount(cx, arg(0), "a count");
  const right = constant(itemSize, span);
  const size =
    itemSize === 1 ? left : fold({ kind: "binary", operator: "*", left, right, span, type: NUMBER });
  return { kind: "window", size, body, span, type: BYTES };
}

export function packedNode(body: Node, format: NumberFormat): Node {
  const { size, encoding } = format;
  // Widths that no typed array has are held in the next wider one.
  const width = size === 3 || (size === 2 && encoding === "float") ? 32 : size * 8;
  const prefix =
    encoding === "float" ? "Float" : `${size === 8 ? "Big" : ""}${encoding === "signed" ? "Int" : "Uint"}`;
  const type: Type = { kind: "instance", name: `${prefix}${width}Array` };
  return { kind: "via", body, bijection: { kind: "packed", format }, span: body.span, type };
}

function resolved(cx: Lowering, node: Node): Node {
  let found = node;
  for (let steps = 0; found.kind === "call" && steps < 100; steps++)
    found = cx.instances.get(found.rule)?.body ?? found;
  return found;
}

interface Numbers {
  readonly format: NumberFormat;
  readonly count: number;
}

/** A binary number, or a constant count of them. */
function numbersOf(cx: Lowering, given: Node, depth = 0): Numbers | undefined {
  const node = resolved(cx, given);
  if (node.kind === "number") return { format: node.format, count: 1 };
  if (depth > 8) return undefined;
  if (node.kind === "via" && node.bijection.kind === "packed" && node.body.kind === "window") {
    const { format } = node.bijection;
    const size = constantNumber(node.body.size);
    return size ? { format, count: size / format.size } : undefined;
  }
  if (node.kind === "window" && node.body.kind === "rest") {
    const count = constantNumber(node.size);
    return count ? { format: { size: 1, encoding: "unsigned", littleEndian: false }, count } : undefined;
  }
  if (node.kind === "repeat") {
    const [count, item] = [constantNumber(node.count), numbersOf(cx, node.item, depth + 1)];
    return count && item ? { format: item.format, count: count * item.count } : undefined;
  }
  if (node.kind !== "block" || node.result?.kind !== "pattern" || node.result.pattern.kind !== "list")
    return undefined;
  const [first, ...others] = node.items.map((item) => numbersOf(cx, item.node, depth + 1));
  const isAlike = others.every((other) => JSON.stringify(other) === JSON.stringify(first));
  return first && isAlike ? { format: first.format, count: first.count * node.items.length } : undefined;
}

type UnitByte = readonly [byte: number, isRequired: boolean];

/** The bytes that a unit of fixed size writes. */
function bytesOf(cx: Lowering, given: Node, depth = 0): UnitByte[] | undefined {
  const node = resolved(cx, given);
  if (node.kind === "literal") return node.units.map((byte) => [byte, true]);
  const size = node.kind === "padding" && !node.aligns ? constantNumber(node.size) : undefined;
  if (size !== undefined && size <= 1 << 16) return Array.from({ length: size }, () => [0, false]);
  if (node.kind === "focus" && node.value.kind === "constant") {
    const body = resolved(cx, node.body);
    const [only, other] = body.kind === "via" && body.bijection.kind === "cases" ? body.bijection.cases : [];
    if (body.kind === "via" && only?.left.kind === "constant" && !other)
      return integerBytes(resolved(cx, body.body), only.left.value, true);
    return integerBytes(body, node.value.value, false);
  }
  if (node.kind !== "block" || node.result || depth > 8) return undefined;
  const parts = node.items.map((item) => bytesOf(cx, item.node, depth + 1));
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

function integerBytes(
  node: Node,
  value: Primitive | Uint8Array,
  isRequired: boolean,
): UnitByte[] | undefined {
  if (node.kind !== "number" || node.format.encoding === "float") return undefined;
  if (typeof value !== "bigint" && !Number.isInteger(value)) return undefined;
  const { size, encoding, littleEndian } = node.format;
  const whole = BigInt(value as number);
  if (whole !== (encoding === "signed" ? BigInt.asIntN(8 * size, whole) : BigInt.asUintN(8 * size, whole)))
    return undefined;
  const bytes = Array.from(
    { length: size },
    (_, index): UnitByte => [Number((whole >> BigInt(8 * index)) & 0xffn), isRequired],
  );
  return littleEndian ? bytes : bytes.reverse();
}

/** The bytes are sorted by field, and each field's are then read as `packed` reads them. */
export function lowerColumns(call: BuiltinCall): Node | undefined {
  const { cx, span, arg } = call;
  const block = resolved(cx, eagerly(call));
  if (cx.table.isNever(block.type)) return undefined;
  const pattern =
    block.kind === "block" && block.result?.kind === "pattern" ? block.result.pattern : undefined;
  if (
    block.kind !== "block" ||
    !isPlainBlock(block) ||
    pattern?.kind !== "record" ||
    pattern.fields.length === 0
  ) {
    cx.report("wrong-arguments", arg(-1), "`columns` takes a block with fields", {
      label: "not such a block",
      hint: "Write `columns(n, { position: manyN(3, f32le), level: u8 })`. For one number, write `packed(n, f32le)`.",
    });
    return undefined;
  }
  const columns: Column[] = [];
  const constants: NonNullable<ColumnLayout["constants"]>[number][] = [];
  const items: Item[] = [];
  let stride = 0;
  for (const item of block.items) {
    const field = pattern.fields.find(
      (each) => each.pattern.kind === "variable" && each.pattern.variable === item.variable,
    );
    const numbers = field && !item.focus && numbersOf(cx, item.node);
    const unit = item.focus
      ? ({ kind: "focus", value: item.focus, body: item.node, span, type: UNKNOWN } as const)
      : item.node;
    const bytes = !field && bytesOf(cx, unit);
    if (numbers) {
      const { format, count } = numbers;
      columns.push([field.name, stride, format.size, count]);
      const key = constant(field.name, item.span);
      const node = packedNode(
        { kind: "element", scalar: "unknown", key, span: item.span, type: BYTES },
        format,
      );
      items.push({ span: item.span, variable: { name: field.name }, node });
      stride += format.size * count;
    } else if (bytes) {
      for (const [byte, isRequired] of bytes) {
        if (byte !== 0 || isRequired) constants.push([stride, byte, isRequired]);
        stride++;
      }
    } else {
      reportInPlace(cx, "wrong-arguments", item.span, "this cannot stand in `columns`", {
        label: field ? "has no typed array" : "is not fixed",
        hint: "A field is a binary number, or a constant count of them. Between fields stand literals, `padding(n)`, `exactly(V, p)` and `V =|= p` with constants.",
      });
      return undefined;
    }
  }
  const layout: ColumnLayout = { stride, columns, ...(constants.length > 0 && { constants }) };
  const table = tableOf(cx, items, block);
  const body: Node = {
    kind: "via",
    body: restOrCounted(call, stride),
    bijection: { kind: "builtin", name: "columns", args: [dataValue(cx, layout, span)], inverted: false },
    span,
    type: { kind: "dictionary", value: BYTES },
  };
  return {
    kind: "via",
    body,
    bijection: { kind: "codec", node: table, carrier: "table", inverted: false },
    span,
    type: table.type,
  };
}

/** The block with its focuses, which are constants here, and need not wait for later items. */
function eagerly({ cx, codec }: BuiltinCall): Node {
  const { deferred } = cx.findings;
  const before = deferred.length;
  const node = codec(-1);
  cx.with({ inFocus: true }, () => {
    for (const lowerFocus of deferred.splice(before)) lowerFocus();
  });
  return node;
}

function tableOf(cx: Lowering, items: readonly Item[], { span, type }: Block): Block {
  const [record] = cx.table.members(type);
  const written = record?.kind === "record" ? record.fields : [];
  const fields = items.map(({ variable, node }) => {
    const name = variable?.name ?? "";
    return { ...written.find((field) => field.name === name), name, type: node.type, optional: false };
  });
  const pattern: Pattern = {
    kind: "record",
    fields: items.flatMap(({ variable }) =>
      variable
        ? [{ name: variable.name, pattern: { kind: "variable", variable } as const, optional: false }]
        : [],
    ),
  };
  return {
    kind: "block",
    items,
    result: { kind: "pattern", pattern },
    span,
    type: { kind: "record", fields },
  };
}
