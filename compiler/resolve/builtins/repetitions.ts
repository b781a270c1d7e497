import type { Node, Repeat } from "../../core/nodes.ts";
import type { FieldType, Type } from "../../core/types.ts";
import type { Expression, Variable } from "../../core/values.ts";
import { fits } from "../../types/relations.ts";
import { STRING, UNIT, UNKNOWN, valued } from "../../types/table.ts";
import { unionOf, widen } from "../../types/union.ts";
import { ANY } from "../carrier-set.ts";
import { lowerCodec } from "../codecs.ts";
import { sequenceNode } from "../nodes.ts";
import { lowerCount } from "../numbers.ts";
import { callTerm } from "../scope.ts";
import { constant, lowerValue } from "../values.ts";
import {
  ALL_ARGUMENTS,
  type BuiltinCall,
  type CodecBuiltin,
  type CodecBuiltins,
  SECOND_ARGUMENT,
  unitArgument,
} from "./builtin.ts";

type Options = Partial<Pick<Repeat, "min" | "count" | "separator" | "trailing" | "stop" | "state">>;

const MAX_WIDENINGS = 4;

export function repetitionCodecs(): CodecBuiltins {
  const over = (lower: CodecBuiltin["lower"], parts = ALL_ARGUMENTS): CodecBuiltin => ({
    carriers: ANY,
    parts,
    lower,
  });
  const separated = (options: Options) =>
    over((call) =>
      repeat(call, call.codec(0), false, { ...options, separator: unitArgument(call, 1, "a separator") }),
    );
  return {
    many: over((call) => repeat(call, call.codec(0), true)),
    many1: over((call) => repeat(call, call.codec(0), true, { min: 1 })),
    manyN: over(
      (call) => repeat(call, call.codec(1), true, { count: lowerCount(call.cx, call.arg(0), "a count") }),
      SECOND_ARGUMENT,
    ),
    manyTill: over((call) =>
      repeat(call, call.codec(0), true, { stop: unitArgument(call, 1, "the stop of `manyTill`") }),
    ),
    manyAfter: over(lowerManyAfter, (args) =>
      args.slice(1, 2).map((item) => callTerm(item, [constant("", { file: "", start: 0, end: 0 })])),
    ),
    sepBy: separated({}),
    sepBy1: separated({ min: 1 }),
    sepEndBy: separated({ trailing: true }),
    endBy: over((call) => {
      const [item, terminator] = [call.codec(0), unitArgument(call, 1, "a terminator")];
      return repeat(call, sequenceNode(call.cx, [item, terminator], item.span), false);
    }),
    chainLeft: over((call) => lowerChain(call, "left")),
    chainRight: over((call) => lowerChain(call, "right")),
  };
}

function repeat({ cx, span }: BuiltinCall, item: Node, joinsChars: boolean, options: Options = {}): Repeat {
  const collect =
    item.type.kind === "unit" ? "nothing" : joinsChars && cx.table.isChar(item.type) ? "string" : "array";
  const type: Type =
    collect === "array" ? { kind: "array", item: item.type } : collect === "string" ? STRING : UNIT;
  return { kind: "repeat", item, collect, min: 0, ...options, span, type };
}

function lowerManyAfter(call: BuiltinCall): Node {
  const { cx, span, carrier, args, arg } = call;
  const initial = lowerValue(cx, arg(0));
  const lowerWith = (type: Type) => {
    const [variable, previous] = [{ name: "state" }, { name: "previous" }];
    const named = (each: Variable, of: Type): Expression => ({
      kind: "variable",
      variable: each,
      span,
      type: of,
    });
    const item = lowerCodec(cx, callTerm(arg(1), [named(variable, type)]), carrier);
    const last = item.type.kind === "unit" ? constant(undefined, span) : named(previous, valued(item.type));
    const next = args[2] ? lowerValue(cx, callTerm(args[2], [named(variable, type), last])) : last;
    return { item, state: { variable, initial, previous, next } };
  };
  // The state's type covers the initial one and every next one, which may depend on it in turn.
  let type = widen(cx.table, initial.type);
  for (let widenings = 0; type !== UNKNOWN; widenings++) {
    const next = cx.attempt(() => lowerWith(type)).result.state.next.type;
    if (fits(cx.table, next, type) && next.kind !== "unknown") break;
    type = widenings < MAX_WIDENINGS ? unionOf(cx.table, [type, next]) : UNKNOWN;
  }
  const { item, state } = lowerWith(type);
  return repeat(call, item, true, { state });
}

function lowerChain({ cx, span, codec }: BuiltinCall, side: "left" | "right"): Node {
  const [operand, operator] = [codec(0), codec(1)];
  const { chainPrefix, chains } = cx.findings;
  const name = `${cx.instance?.key}${chainPrefix}${chains.length}`;
  chains.push(name);
  const self = cx.table.reference(name);
  const field = (key: string, type: Type): FieldType => ({ name: key, type, optional: false });
  const fields = [
    field("left", side === "left" ? self : valued(operand.type)),
    ...(operator.type.kind === "unit" ? [] : [field("op", operator.type)]),
    field("right", side === "left" ? valued(operand.type) : self),
  ];
  cx.table.define(name, unionOf(cx.table, [operand.type, { kind: "record", fields }]));
  cx.chainTypes.set(name, cx.instance);
  return { kind: "chain", side, operand, operator, span, type: self };
}
