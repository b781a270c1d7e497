import type { Node, Repeat } from "../../core/nodes.ts";
import type { FieldType, Type } from "../../core/types.ts";
import type { Expression, Variable } from "../../core/values.ts";
import { fits } from "../../types/relations.ts";
import { NUMBER, STRING, UNIT, UNKNOWN, valued } from "../../types/table.ts";
import { unionOf, widen } from "../../types/union.ts";
import { applyToValue } from "../bijections.ts";
import { ANY } from "../carrier-set.ts";
import { lowerCodec } from "../codecs.ts";
import { isNoSpace } from "../misuse.ts";
import { sequenceNode } from "../nodes.ts";
import { lowerCount } from "../numbers.ts";
import { lowerBoolean } from "../operators.ts";
import { mayFail } from "../results.ts";
import { arityOf, callTerm, parameterName, type Term } from "../scope.ts";
import { constant, listValue, lowerMember, lowerValue } from "../values.ts";
import { type BuiltinCall, type CodecBuiltin, type CodecBuiltins, unitArgument } from "./builtin.ts";

type Options = Partial<Pick<Repeat, "min" | "count" | "separator" | "trailing" | "stop" | "state" | "until">>;

const MAX_WIDENINGS = 4;
const NOWHERE = { file: "", start: 0, end: 0 };

export function repetitionCodecs(): CodecBuiltins {
  /** The item is the argument `index`. The `units` after it are read over the same carrier. */
  const list = (
    index: number,
    units: number,
    lower: (call: BuiltinCall, item: Node, indexed: Options) => Node | undefined,
  ): CodecBuiltin => ({
    carriers: ANY,
    parts: (args) =>
      args.slice(index, index + 1 + units).map((arg, at) =>
        at === 0 && arityOf(arg)
          ? callTerm(
              arg,
              Array.from({ length: arityOf(arg) ?? 0 }, () => constant(0, NOWHERE)),
            )
          : arg,
      ),
    lower: (call) => lower(call, ...lowerItem(call, index)),
  });
  const separated = (options: Options) =>
    list(0, 1, (call, item, indexed) =>
      repeat(call, item, false, { ...indexed, ...options, separator: unitArgument(call, 1, "a separator") }),
    );
  const chain = (form: "left" | "right" | "postfix"): CodecBuiltin => ({
    carriers: ANY,
    parts: (args) => args.slice(0, 2),
    lower: (call) => lowerChain(call, form),
  });
  return {
    many: list(0, 0, (call, item, indexed) => repeat(call, item, true, indexed)),
    many1: list(0, 0, (call, item, indexed) => repeat(call, item, true, { ...indexed, min: 1 })),
    manyN: list(1, 0, (call, item, indexed) =>
      repeat(call, item, true, { ...indexed, count: lowerCount(call.cx, call.arg(0), "a count") }),
    ),
    manyTill: list(0, 1, (call, item, indexed) =>
      repeat(call, item, true, { ...indexed, stop: unitArgument(call, 1, "the stop of `manyTill`") }),
    ),
    manyThrough: list(0, 0, lowerManyThrough),
    manyAfter: {
      carriers: ANY,
      parts: (args) => args.slice(1, 2).map((item) => callTerm(item, [constant("", NOWHERE)])),
      lower: lowerManyAfter,
    },
    sepBy: separated({}),
    sepBy1: separated({ min: 1 }),
    sepEndBy: separated({ trailing: true }),
    endBy: list(0, 1, (call, item, indexed) => {
      const terminator = unitArgument(call, 1, "a terminator");
      return repeat(call, sequenceNode(call.cx, [item, terminator], item.span), false, indexed);
    }),
    chainLeft: chain("left"),
    chainRight: chain("right"),
    postfix: chain("postfix"),
  };
}

/** An item that is a rule with parameters is given its index, and then the item before it. */
function lowerItem(call: BuiltinCall, index: number): [Node, Options] {
  const { cx, span, carrier, arg, codec } = call;
  if (arityOf(arg(index)) === 2) {
    const part = (state: Expression, at: number) =>
      lowerMember(cx, arg(index), state, constant(at, span)) ?? state;
    const counted = (state: Expression): Expression => ({
      kind: "binary",
      operator: "+",
      left: part(state, 0),
      right: constant(1, span),
      span,
      type: NUMBER,
    });
    return withState(
      call,
      listValue([constant(0, span), constant(undefined, span)], span),
      (state) => callTerm(arg(index), [part(state, 0), part(state, 1)]),
      (state, last) => listValue([counted(state), last], span),
    );
  }
  if (arityOf(arg(index)) !== 1) return [codec(index), {}];
  const variable = { name: parameterName(arg(index)) };
  const counter: Expression = { kind: "variable", variable, span, type: NUMBER };
  const next: Expression = {
    kind: "binary",
    operator: "+",
    left: counter,
    right: constant(1, span),
    span,
    type: NUMBER,
  };
  const state = {
    variable,
    initial: constant(0, span),
    previous: { name: "previous" },
    next,
    isIndex: true,
  } as const;
  return [lowerCodec(cx, callTerm(arg(index), [counter]), carrier), { state }];
}

function repeat({ cx, span, term }: BuiltinCall, item: Node, joinsChars: boolean, options: Options): Node {
  if (!isNoSpace(cx, term, item.type, "a list")) return cx.invalidNode(term);
  const collect =
    item.type.kind === "unit" ? "nothing" : joinsChars && cx.table.isChar(item.type) ? "string" : "array";
  const type: Type =
    collect === "array" ? { kind: "array", item: item.type } : collect === "string" ? STRING : UNIT;
  return { kind: "repeat", item, collect, min: 0, ...options, span, type };
}

function lowerManyThrough(call: BuiltinCall, item: Node, indexed: Options): Node | undefined {
  const { cx, span, arg } = call;
  if (item.type.kind === "unit") {
    cx.report("wrong-arguments", arg(0), "the item of `manyThrough` needs a value to test", {
      label: "a unit",
      hint: "To repeat up to a unit, write `manyTill(p, stop)`.",
    });
    return undefined;
  }
  const variable = { name: parameterName(arg(1)) };
  const condition = lowerBoolean(
    cx,
    callTerm(arg(1), [{ kind: "variable", variable, span, type: item.type }]),
  );
  return repeat(call, item, true, { ...indexed, min: 1, until: { variable, condition } });
}

function lowerManyAfter(call: BuiltinCall): Node {
  const { cx, args, arg } = call;
  const [item, options] = withState(
    call,
    lowerValue(cx, arg(0)),
    (state) => callTerm(arg(1), [state]),
    (state, last) => (args[2] ? lowerValue(cx, callTerm(args[2], [state, last])) : last),
  );
  return repeat(call, item, true, options);
}

function withState(
  { cx, span, carrier }: BuiltinCall,
  initial: Expression,
  itemFor: (state: Expression) => Term,
  nextAfter: (state: Expression, last: Expression) => Expression,
): [Node, Options] {
  let isUnsure = mayFail(cx, initial);
  const lowerWith = (type: Type) => {
    const [variable, previous] = [{ name: "state" }, { name: "previous" }];
    const named = (each: Variable, of: Type): Expression => ({
      kind: "variable",
      variable: each,
      span,
      type: of,
    });
    if (isUnsure) cx.mayFail.add(variable);
    const item = lowerCodec(cx, itemFor(named(variable, type)), carrier);
    const last = item.type.kind === "unit" ? constant(undefined, span) : named(previous, valued(item.type));
    return { item, state: { variable, initial, previous, next: nextAfter(named(variable, type), last) } };
  };
  // The state's type covers the initial one and every next one, which may depend on it in turn.
  let type = widen(cx.table, initial.type);
  for (let widenings = 0; type !== UNKNOWN; widenings++) {
    const { result, clean } = cx.attempt(() => lowerWith(type));
    // An item that takes the state apart has an error while that is still only the first one.
    const { next } =
      clean || widenings > 0 ? result.state : cx.attempt(() => lowerWith(UNKNOWN)).result.state;
    isUnsure ||= mayFail(cx, next);
    if (fits(cx.table, next.type, type) && next.type.kind !== "unknown") break;
    type = widenings < MAX_WIDENINGS ? unionOf(cx.table, [type, next.type]) : UNKNOWN;
  }
  const { item, state } = lowerWith(type);
  return [item, { state }];
}

function lowerChain({ cx, span, args, codec }: BuiltinCall, form: "left" | "right" | "postfix"): Node {
  const [operand, operator] = [codec(0), codec(1)];
  const { chainPrefix, chains } = cx.findings;
  const name = `${cx.instance?.key}${chainPrefix}${chains.length}`;
  chains.push(name);
  const self = cx.table.reference(name);
  const side = form === "right" ? "right" : "left";
  const parts: Record<string, Type> =
    form === "postfix"
      ? { operand: self, suffix: operator.type }
      : {
          left: side === "left" ? self : valued(operand.type),
          op: operator.type,
          right: side === "left" ? valued(operand.type) : self,
        };
  const fields = Object.entries(parts).flatMap(([key, type]): FieldType[] =>
    type.kind === "unit" ? [] : [{ name: key, type, optional: false }],
  );
  const record: Type = { kind: "record", fields };
  const link = args[2] && applyToValue(cx, args[2], record, span);
  cx.table.define(name, unionOf(cx.table, [operand.type, link?.type ?? record]));
  cx.chainTypes.set(name, cx.instance);
  return {
    kind: "chain",
    side,
    operand,
    operator,
    ...(form === "postfix" && { postfix: true }),
    ...(link && { link }),
    span,
    type: self,
  };
}
