import { bindingsOf } from "../../core/traverse.ts";
import type { Type } from "../../core/types.ts";
import type { Pattern, Variable } from "../../core/values.ts";
import { printConstant } from "../code.ts";
import type { Unit } from "../unit.ts";
import { expectKind, expectThat, inside, passing, protestIf, stepsOf, type Writing } from "./context.ts";
import {
  fieldOf,
  type Given,
  held,
  isConstant,
  isList,
  isPresent,
  isRecord,
  itemOf,
  requiredFields,
  restOf,
} from "./values.ts";

/** A part of the value that is being written, and the way to it. */
export interface Part {
  readonly value: Given;
  readonly path: readonly string[];
}

/** The fields that take `undefined` somewhere, and so do not tell a record from a `Map` or a `Date`. */
function laxFields({ nodes, program: { shapes } }: Unit): Set<string> {
  const fields = shapes
    .partsOf({ kind: "union", members: nodes.map(({ type }) => type) })
    .flatMap((atom) => (atom.kind === "record" ? atom.fields : []));
  return new Set(fields.filter(({ type }) => shapes.admitsUndefined(type)).map(({ name }) => name));
}

/** Emits the tests that reading will take what `left` builds from `parts`, which are of `right`. */
export function expectReadable(
  { left, right }: { left: Pattern; right: Pattern },
  parts: Map<Variable, Given>,
  types: ReadonlyMap<Variable, Type>,
  context: Writing,
): void {
  const paths = new Map(bindingsOf(right));
  const at = (variable: Variable): [Writing, Given] => [
    inside(context, ...stepsOf(paths.get(variable) ?? [])),
    parts.get(variable) as Given,
  ];
  const visit = (pattern: Pattern): void => {
    if (pattern.kind === "list") pattern.items.forEach(visit);
    if (pattern.kind === "list" && pattern.rest && !parts.get(pattern.rest)?.items)
      parts.set(pattern.rest, expectKind(...at(pattern.rest), "array", pattern.rest.name));
    for (const { optional, pattern: part } of pattern.kind === "record" ? pattern.fields : []) {
      visit(part);
      const type = part.kind === "variable" && !optional && types.get(part.variable);
      if (!type || !context.unit.program.shapes.admitsUndefined(type)) continue;
      const [own, value] = at(part.variable);
      expectThat(own, isPresent(value), value, "a value");
    }
  };
  visit(left);
}

/** Emits the tests that `given` has the form of `pattern`, and gives the part for each variable. */
export function takeApart(
  pattern: Pattern,
  given: Given,
  context: Writing,
  bound = new Map<Variable, Part>(),
  hint = "part",
): Map<Variable, Part> {
  const { body, path, unit } = context;
  if (pattern.kind === "variable")
    bound.set(pattern.variable, {
      value: held(body, given, /^value\d*$/.test(pattern.variable.name) ? hint : pattern.variable.name),
      path,
    });
  else if (pattern.kind === "constant")
    passing(context, given, hint, (value) => isConstant(value, pattern.value), printConstant(pattern.value));
  else if (pattern.kind === "list") {
    const { items, rest } = pattern;
    const expected = `a list of ${rest ? "at least " : ""}${items.length}`;
    const list = passing(context, given, hint, (value) => isList(value, items.length, !!rest), expected);
    for (const [index, item] of items.entries())
      takeApart(
        item,
        itemOf(list, index),
        list.isEntry ? context : inside(context, `${index}`),
        bound,
        `${list.code.replace(/^value$|\W.*/, "") || "part"} ${index}`,
      );
    if (rest) bound.set(rest, { value: held(body, restOf(list, items.length), rest.name), path });
  } else if (pattern.kind === "record") {
    const telling = requiredFields(pattern).filter((name) => !unit.once(laxFields).has(name));
    const record = passing(context, given, hint, (value) => isRecord(value, telling), "an object");
    for (const { name, pattern: field, tellsSide } of pattern.fields) {
      const key = printConstant(name);
      const isThere = record.fields ? `${record.fields.has(name)}` : `Object.hasOwn(${record.code}, ${key})`;
      if (tellsSide) expectThat(context, isThere, record, `{ ${name} }`);
      takeApart(field, fieldOf(record, name), inside(context, key), bound, name);
    }
  }
  return bound;
}

/** A hole would pass for `undefined` where `list`, a value of `type` that fits `pattern`, may hold that. */
export function refuseHoles(pattern: Pattern, type: Type, list: Given, context: Writing): void {
  const { shapes } = context.unit.program;
  if (pattern.kind !== "list" || list.items || list.constant || list.fields) return;
  for (const index of pattern.items.keys()) {
    const types = shapes
      .atomsOf(type)
      .flatMap(
        (atom) =>
          (atom.kind === "tuple" ? (atom.items[index] ?? atom.rest) : atom.kind === "array" && atom.item) ||
          [],
      );
    if (types.some((item) => shapes.admitsUndefined(item)))
      protestIf(inside(context, `${index}`), `rt.isHole(${list.code}, ${index})`, "is a hole in the list");
  }
}
