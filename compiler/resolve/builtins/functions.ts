import type { Type } from "../../core/types.ts";
import type { Expression, FunctionName } from "../../core/values.ts";
import { elementOf, fits } from "../../types/relations.ts";
import { BIGINT, BYTES, isUndefined, NUMBER } from "../../types/table.ts";
import { filterType } from "../../types/union.ts";
import { externOf } from "../externs.ts";
import type { Lowering } from "../lowering.ts";
import type { Definition } from "../modules.ts";
import { asNumber, convertTo, kindsOf, lowerCount, requireKinds, unify } from "../numbers.ts";
import { quote, spanOf, type Term } from "../scope.ts";
import { fold, lowerValue } from "../values.ts";
import { lowerLayout } from "./layout.ts";

const SEQUENCES = ["string", "array", "tuple", "instance"] as const;

export function applyFunction(
  cx: Lowering,
  name: string,
  terms: readonly Term[],
  term: Term,
): Expression | undefined {
  if (name === "sizeOf" || name === "offsetOf" || name === "raw") return lowerLayout(cx, name, terms, term);
  const [first = term] = terms;
  const callee = name as FunctionName;
  const role = `the argument of \`${name}\``;
  const apply = (args: readonly Expression[], type: Type) =>
    fold({ kind: "apply", callee, args, span: spanOf(term), type });
  if (callee === "zeros") return apply([lowerCount(cx, first, "a size")], BYTES);
  if ((callee === "min" || callee === "max") && terms.length > 1) {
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
      [...SEQUENCES, "dictionary"],
      role,
      "an array, a string or bytes",
    );
    return hasLength ? apply([value], NUMBER) : undefined;
  }
  if (callee === "crc32" || callee === "adler32") {
    return requireKinds(cx, first, value, ["string", "instance"], role, "bytes or a string")
      ? apply([value], NUMBER)
      : undefined;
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
