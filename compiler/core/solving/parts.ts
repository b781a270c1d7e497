import { operandsOf } from "../traverse.ts";
import type { NamedType, Type } from "../types.ts";
import type { Expression, Variable } from "../values.ts";

/** The last step of `length(x)`. */
export const LENGTH: unique symbol = Symbol("length");

/** A field, a constant index, a computed one, or the length. */
export type PartStep = string | number | Expression | typeof LENGTH;

/** A variable, or a path into it: `n`, `head.size`, `table[i].name`, `length(table)`. Equal parts are one object. */
export interface Part {
  readonly root: Variable;
  readonly steps: readonly PartStep[];
  /** One for each step, and equal where the steps are. */
  readonly keys: readonly string[];
  /** As its first use has it. */
  readonly type: Type;
  readonly holder: Part | undefined;
}

/** The key of every index at once. */
export const EVERY = "*";

const wholes = new WeakMap<Variable, Part>();
const below = new WeakMap<Part, Map<string, Part>>();
const numbers = new WeakMap<object, number>();
const indexKeys = new WeakMap<Expression, string>();
let count = 0;

function keyOf(step: PartStep): string {
  if (step === LENGTH) return "#";
  if (typeof step !== "object") return typeof step === "string" ? `.${step}` : `[${step}`;
  if (indexKeys.has(step)) return indexKeys.get(step) as string;
  const text = JSON.stringify(step.kind === "variable" ? { variable: step.variable } : step, (key, value) => {
    if (key === "span" || key === "type") return undefined;
    if (!/^(variable|first|last)$/.test(key)) return typeof value === "bigint" ? `${value}` : value;
    if (!numbers.has(value)) numbers.set(value, count++);
    return numbers.get(value);
  });
  indexKeys.set(step, `[${text}`);
  return `[${text}`;
}

export function wholeOf(root: Variable, type: Type): Part {
  const part = wholes.get(root) ?? { root, steps: [], keys: [], type, holder: undefined };
  wholes.set(root, part);
  return part;
}

export function stepInto(holder: Part, step: PartStep, type: Type): Part {
  const known = below.get(holder) ?? new Map<string, Part>();
  below.set(holder, known);
  const key = keyOf(step);
  const { root, steps, keys } = holder;
  const part = known.get(key) ?? { root, steps: [...steps, step], keys: [...keys, key], type, holder };
  known.set(key, part);
  return part;
}

/** The part that `expression` is. */
export function partOf(expression: Expression): Part | undefined {
  if (expression.kind === "variable") return wholeOf(expression.variable, expression.type);
  if (expression.kind === "apply") {
    const holder = expression.callee === "length" && expression.args[0] && partOf(expression.args[0]);
    return holder ? stepInto(holder, LENGTH, expression.type) : undefined;
  }
  if (expression.kind !== "member") return undefined;
  const { object, key, type } = expression;
  const holder = partOf(object);
  const fixed = key.kind === "constant" ? key.value : undefined;
  return (
    holder && stepInto(holder, typeof fixed === "string" || typeof fixed === "number" ? fixed : key, type)
  );
}

/** Expressions share their operands, and may be far larger as trees, so each is looked at once. */
function gathering<T>(
  gather: (expression: Expression) => readonly T[],
): (expression: Expression) => readonly T[] {
  const known = new WeakMap<Expression, readonly T[]>();
  return (expression) => {
    const found = known.get(expression) ?? [...new Set(gather(expression))];
    known.set(expression, found);
    return found;
  };
}

/** The longest parts that `expression` names, also in their indices. */
export const partsIn: (expression: Expression) => readonly Part[] = gathering((expression) => {
  const part = partOf(expression);
  if (part) return [part, ...part.steps.flatMap((step) => (typeof step === "object" ? partsIn(step) : []))];
  const parts = operandsOf(expression).flatMap(partsIn);
  return expression.kind === "each" ? parts.filter(({ root }) => root !== expression.variable) : parts;
});

/** The uses of `sizeOf`, `offsetOf` and `raw` in `expression`, also of a space. */
export const measuresIn: (expression: Expression) => readonly Expression[] = gathering((expression) => [
  ...(expression.kind === "layout" || (expression.kind === "apply" && expression.callee === "raw")
    ? [expression]
    : []),
  ...operandsOf(expression).flatMap(measuresIn),
]);

export const isLength = ({ steps }: Part): boolean => steps.at(-1) === LENGTH;

export const isIndex = (key: string): boolean => key === EVERY || key.startsWith("[");

/** The keys of a part, with all its indices alike. */
export const patternOf = ({ keys }: Part): string[] => keys.map((key) => (isIndex(key) ? EVERY : key));

/** Whether the path `outer` leads to `inner`, or to something that holds it. */
export const leadsTo = (outer: readonly string[], inner: readonly string[]): boolean =>
  outer.length <= inner.length &&
  outer.every((key, index) => key === inner[index] || (key === EVERY && isIndex(inner[index] as string)));

/** As a message names it. */
export function spellPart({ root, steps }: Pick<Part, "root" | "steps">): string {
  return steps.reduce<string>((text, step) => {
    if (step === LENGTH) return `length(${text})`;
    if (typeof step === "string") return `${text}.${step}`;
    return `${text}[${typeof step === "number" ? step : step.kind === "variable" ? step.variable.name : "…"}]`;
  }, root.name);
}

export type Types = ReadonlyMap<string, NamedType>;

/** The alternatives of a type, with names and brands looked through. */
export function membersOf(root: Type, types: Types): Type[] {
  const seen = new Set([root]);
  const members: Type[] = [];
  for (const type of seen) {
    if (type.kind === "union") for (const member of type.members) seen.add(member);
    else if (type.kind === "named") seen.add(types.get(type.name)?.type ?? { kind: "unknown" });
    else if (type.kind === "brand") seen.add(type.base);
    else if (type.kind !== "never") members.push(type);
  }
  return members;
}

export const isSpace = (type: Type, types: Types): boolean =>
  membersOf(type, types).some(({ kind }) => kind === "space");

/** The fields that lead to each space in a value of `type`. */
export function spacesIn(type: Type, types: Types, depth = 0): string[][] {
  if (isSpace(type, types)) return [[]];
  const [only, ...others] = membersOf(type, types);
  if (only?.kind !== "record" || others.length > 0 || depth > 3) return [];
  return only.fields.flatMap(({ name, type: field }) =>
    spacesIn(field, types, depth + 1).map((steps) => [name, ...steps]),
  );
}
