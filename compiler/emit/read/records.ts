import type { Type } from "../../core/types.ts";
import type { Pattern, Variable } from "../../core/values.ts";
import { as, cast, isIdentifier, member, quote } from "../code.ts";
import { constantValue, listValue, NOTHING, recordValue, type Value } from "../values.ts";
import type { Reading } from "./context.ts";
import { conforms, soleMember, UNKNOWN } from "./typing.ts";

type Lookup = (variable: Variable) => Value;

/** Optional fields are added by statements, which is quicker than spreading. */
function withOptionalFields(
  fields: readonly { name: string; optional: boolean; value: Value }[],
  type: Type,
  context: Reading,
): Value {
  const { body, unit, hint } = context;
  const split = fields.findIndex(({ optional }) => optional);
  const start = recordValue(fields.slice(0, split).map(({ name, value }) => [name, value]));
  const record = soleMember(type, unit);
  const takes = ({ name, optional, value }: (typeof fields)[number]): boolean => {
    const field = record?.kind === "record" ? record.fields.find((own) => own.name === name) : undefined;
    const members = field && optional ? [field.type, { kind: "unit" } as const] : undefined;
    return (
      !!field &&
      !(name in Object.prototype) &&
      conforms(value, members ? { kind: "union", members } : field.type, unit)
    );
  };
  const isTyped = record?.kind === "record" && record.fields.length === fields.length && fields.every(takes);
  const spelled = isTyped ? unit.type(type, hint === "value" ? context.owner : hint) : "rt.Fields";
  const isComplete = !isTyped || conforms(start, type, unit);
  const name = body.constant(
    hint === "value" ? "record" : hint,
    isComplete ? start.code : as(start.code, spelled),
    isComplete ? spelled : undefined,
  );
  for (const { name: key, optional, value } of fields.slice(split)) {
    if (optional && value.constant && value.constant.value === undefined) continue;
    const isSure = !optional || !!(value.constant || value.items || value.fields);
    const code = isSure || isIdentifier(value.code) ? value.code : body.constant(key, value.code);
    const target = isTyped ? member(name, key) : `${name}[${quote(key)}]`;
    const store =
      key in Object.prototype ? `rt.setEntry(${name}, ${quote(key)}, ${code});` : `${target} = ${code};`;
    body.when(isSure ? "true" : `${code} !== undefined`, () => [store]);
  }
  return { code: name, type: isTyped ? type : { kind: "dictionary", value: UNKNOWN } };
}

/** The value that `pattern` builds, which is one of `type`. */
export function build(pattern: Pattern, lookup: Lookup, type: Type, context: Reading): Value {
  const whole = soleMember(type, context.unit);
  switch (pattern.kind) {
    case "constant":
      return constantValue(pattern.value);
    case "variable":
      return lookup(pattern.variable);
    case "list": {
      const items = pattern.items.map((item, index) =>
        build(item, lookup, (whole?.kind === "tuple" && whole.items[index]) || UNKNOWN, context),
      );
      const rest = pattern.rest && lookup(pattern.rest);
      if (!rest || rest.items) return listValue([...items, ...(rest?.items ?? [])]);
      const others = conforms(rest, { kind: "array", item: UNKNOWN }, context.unit)
        ? rest.code
        : cast(as(rest.code, "unknown"), "unknown[]");
      return {
        code: `[${[...items.map(({ code }) => code), `...${others}`].join(", ")}]`,
        type: { kind: "array", item: UNKNOWN },
      };
    }
    case "record": {
      const typeOf = (name: string): Type =>
        (whole?.kind === "record" && whole.fields.find((field) => field.name === name)?.type) || UNKNOWN;
      const fields = pattern.fields.map((field) => ({
        ...field,
        value: build(field.pattern, lookup, typeOf(field.name), context),
      }));
      if (fields.some(({ optional }) => optional)) return withOptionalFields(fields, type, context);
      return recordValue(fields.map(({ name, value }) => [name, value]));
    }
    default:
      return NOTHING;
  }
}
