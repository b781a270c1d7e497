import { evaluate } from "../../core/evaluate.ts";
import type { Type } from "../../core/types.ts";
import type { Expression, FunctionName } from "../../core/values.ts";
import { spell } from "../../diagnostics/wording.ts";
import { elementOf, fits } from "../../types/relations.ts";
import {
  BIGINT,
  BOOLEAN,
  BYTES,
  isOpaque,
  isUndefined,
  NUMBER,
  STRING,
  UNDEFINED,
  UNKNOWN,
} from "../../types/table.ts";
import { filterType, unionOf, widen } from "../../types/union.ts";
import { externOf } from "../externs.ts";
import type { Lowering } from "../lowering.ts";
import type { Definition } from "../modules.ts";
import { asNumber, convertTo, kindsOf, lowerCount, requireKinds, unify } from "../numbers.ts";
import { lowerBoolean } from "../operators.ts";
import { mayFail } from "../results.ts";
import { callTerm, parameterName, quote, spanOf, type Term } from "../scope.ts";
import { constant, fold, lowerConstant, lowerConstantString, lowerValue } from "../values.ts";
import { applyHeaderFunction } from "./headers.ts";
import { lowerLayout } from "./layout.ts";

const SEQUENCES = ["string", "array", "tuple", "instance"] as const;

export function applyFunction(
  cx: Lowering,
  name: string,
  terms: readonly Term[],
  term: Term,
): Expression | undefined {
  if (name === "sizeOf" || name === "offsetOf" || name === "raw") return lowerLayout(cx, name, terms, term);
  if (name === "headerMatch" || name === "_keysOf") return applyHeaderFunction(cx, name, terms, term);
  const [first = term, second = term] = terms;
  if (name === "map" || name === "find") return lowerEach(cx, name, first, second, term);
  const callee = name as FunctionName;
  const role = `the argument of \`${name}\``;
  const apply = (args: readonly Expression[], type: Type) =>
    fold({ kind: "apply", callee, args, span: spanOf(term), type });
  if (callee === "zeros") return apply([lowerCount(cx, first, "a size")], BYTES);
  if (/^(min|max|mod|bitOr|bitXor)$/.test(callee) && terms.length > 1) {
    const args = terms.map((each) => {
      const value = lowerValue(cx, each);
      return requireKinds(cx, each, value, ["number", "bigint"], role, "a number")
        ? value
        : cx.invalidValue(each);
    });
    const { values, type } = unify(cx, args);
    return apply(values, type);
  }

  const value = lowerValue(cx, first);
  if (callee === "unverified") return apply([value], value.type);
  const kinds = kindsOf(cx, value.type);
  if (callee === "length") {
    const hasLength = requireKinds(
      cx,
      first,
      value,
      [...SEQUENCES, "dictionary", "space"],
      role,
      "an array, a string or bytes",
    );
    return hasLength ? apply([value], NUMBER) : undefined;
  }
  if (callee === "defined") {
    const kind = terms[1] && lowerConstantString(cx, terms[1], "a kind");
    const type = definedType(cx, value.type, kind);
    if (type) return apply(kind ? [value, constant(kind, value.span)] : [value], type);
    cx.report("invalid-value", second, `there is no kind of value called ${spell(kind)}`, {
      hint: `Write one of ${[...KINDS.keys()].map(spell).join(", ")}.`,
    });
    return undefined;
  }
  if (callee === "concat" || callee === "sorted") {
    const lists = [value, ...terms.slice(1).map((each) => lowerValue(cx, each))];
    if (
      !lists.every((list, index) =>
        requireKinds(cx, terms[index] ?? term, list, SEQUENCES.slice(1), role, "an array"),
      )
    )
      return undefined;
    return apply(lists, {
      kind: "array",
      item: unionOf(
        cx.table,
        lists.map(({ type }) => elementOf(cx.table, type)),
      ),
    });
  }
  if (callee === "slice" || callee === "reverse") {
    if (!requireKinds(cx, first, value, SEQUENCES, role, "an array, a string or bytes")) return undefined;
    const places = terms.slice(1).map((each) => asNumber(cx, each, lowerValue(cx, each), "a place"));
    const types = cx.table.members(value.type).map((member): Type => {
      if (member.kind === "tuple") return { kind: "array", item: elementOf(cx.table, member) };
      return widen(cx.table, member);
    });
    return apply([value, ...places], unionOf(cx.table, types));
  }
  if (/^(crc|crc32|adler32|internetChecksum)$/.test(callee)) {
    if (!requireKinds(cx, first, value, ["string", "instance"], role, "bytes or a string")) return undefined;
    const model = callee === "crc" ? lowerCrcModel(cx, second) : undefined;
    return callee === "crc" ? model && apply([value, model], NUMBER) : apply([value], NUMBER);
  }
  if (callee === "sum" || callee === "min" || callee === "max") {
    const items = { ...value, type: elementOf(cx.table, value.type) };
    const allowed = callee === "sum" ? SEQUENCES : SEQUENCES.slice(1);
    const isList = requireKinds(cx, first, value, allowed, role, "an array of numbers, or bytes");
    const type = callee === "sum" && kindsOf(cx, items.type).has("bigint") ? BIGINT : NUMBER;
    const hasNumbers = isList && requireKinds(cx, first, items, [type.kind], "each item", `a ${type.kind}`);
    return hasNumbers ? apply([value], type) : undefined;
  }
  if (callee !== "fround" && kinds.size === 1 && kinds.has("bigint")) return value;
  return apply([asNumber(cx, first, value, role)], NUMBER);
}

const KINDS = new Map<string, Type>([
  ["number", { kind: "union", members: [NUMBER, BIGINT] }],
  ["string", STRING],
  ["boolean", BOOLEAN],
  ["bytes", BYTES],
  ["list", { kind: "array", item: UNKNOWN }],
]);

function definedType({ table }: Lowering, type: Type, kind: string | undefined): Type | undefined {
  const wanted = kind === undefined ? UNKNOWN : KINDS.get(kind);
  if (!wanted || table.isNever(type)) return wanted && type;
  const kept = filterType(
    table,
    type,
    (member) => !isUndefined(member) && !isOpaque(member) && fits(table, member, wanted),
  );
  return table.isNever(kept) ? wanted : kept;
}

function lowerEach(
  cx: Lowering,
  method: "map" | "find",
  items: Term,
  rule: Term,
  term: Term,
): Expression | undefined {
  const list = lowerValue(cx, items);
  if (
    !requireKinds(cx, items, list, SEQUENCES.slice(1), `the argument of \`${method}\``, "an array or bytes")
  )
    return undefined;
  const span = spanOf(term);
  const variable = { name: parameterName(rule) };
  const item = elementOf(cx.table, list.type);
  const called = callTerm(rule, [{ kind: "variable", variable, span, type: item }]);
  const body = method === "map" ? lowerValue(cx, called) : lowerBoolean(cx, called);
  const type: Type =
    method === "map"
      ? { kind: "array", item: mayFail(cx, body) ? unionOf(cx.table, [body.type, UNDEFINED]) : body.type }
      : unionOf(cx.table, [item, UNDEFINED]);
  return fold({ kind: "each", method, list, variable, body, span, type });
}

const CRC_FIELDS = ["width", "poly", "init", "reflected", "xorOut"];

function lowerCrcModel(cx: Lowering, term: Term): Expression | undefined {
  const model = lowerConstant(cx, term, "the model of a CRC");
  if (!model) return undefined;
  const given: Record<string, unknown> = model.kind === "record" ? (evaluate(model) as never) : {};
  const isIn = (value: unknown, least: number, most: number): boolean =>
    Number.isInteger(value) && least <= Number(value) && Number(value) <= most;
  const wrong = [...new Set([...CRC_FIELDS, ...Object.keys(given)])].find((name) => {
    if (name === "reflected") return typeof given[name] !== "boolean";
    if (name === "width") return !isIn(given[name], 1, 32);
    return !CRC_FIELDS.includes(name) || !isIn(given[name], 0, 2 ** Number(given.width) - 1);
  });
  if (!wrong) return model;
  const fault = !CRC_FIELDS.includes(wrong)
    ? "is no part of it"
    : wrong in given
      ? "is out of range"
      : "is missing";
  cx.report("invalid-value", term, `in this model of a CRC, \`${wrong}\` ${fault}`, {
    label: "in this model",
    hint: "Write `{ width: 16, poly: 0x8005, init: 0xFFFF, reflected: true, xorOut: 0 }`. The width is 1 to 32 bits, and the other numbers fit it.",
  });
  return undefined;
}

export function applyExtern(
  cx: Lowering,
  definition: Definition,
  terms: readonly Term[],
  term: Term,
): Expression | undefined {
  const callee = externOf(cx, definition);
  if (callee.kind !== "function") return undefined;
  const args = terms.map((each, index) => {
    const wanted = callee.parameters[index] ?? NUMBER;
    const value = convertTo(cx, lowerValue(cx, each), wanted);
    const given = cx.guarded
      ? filterType(cx.table, value.type, (member) => !isUndefined(member))
      : value.type;
    if (fits(cx.table, given, wanted)) return value;
    cx.report(
      "type-mismatch",
      each,
      `\`${callee.name}\` takes ${cx.describe(wanted)}, but ${quote(each)} is ${cx.describe(value.type)}`,
      {
        related: [{ span: callee.span, message: "declared here" }],
        hint: "Pass a value of the declared type. `raw(item)` gives the bytes or text of an item.",
      },
    );
    return cx.invalidValue(each);
  });
  return { kind: "apply", callee, args, span: spanOf(term), type: callee.result };
}
