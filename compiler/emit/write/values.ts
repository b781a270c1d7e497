// Tests of a value that may be anything. Each folds to "true" or "false" where earlier tests have decided it,
// which also keeps TypeScript from meeting a comparison that its own narrowing rules out.
import { type Atom, categoryOf } from "../../analyse/shapes.ts";
import type { Primitive } from "../../core/types.ts";
import type { Pattern, Variable } from "../../core/values.ts";
import type { Range } from "../../optimize/integers.ts";
import type { Body } from "../body.ts";
import { all, isIdentifier, printConstant, propertyKey, quote } from "../code.ts";
import { constantValue, listValue, NOTHING, recordValue, type Value } from "../values.ts";

export type Encoding = "utf8" | "ascii" | "latin1";

/** A value that is to be written, with what TypeScript and the tests so far know of it. */
export interface Given extends Value {
  /** Its category, as `categoryOf` names it. */
  readonly is?: string | undefined;
  /** It has passed the test for one of these. */
  readonly atoms?: readonly Atom[] | undefined;
  /** It is an integer in this range, and not -0. */
  readonly range?: Range | undefined;
  /** Its fields that have been tested. */
  readonly parts?: ReadonlyMap<string, Given> | undefined;
  /** Of a dictionary: the variable that holds its keys. */
  readonly keys?: string;
  /** A pair of a dictionary, whose key and value have the same path. */
  readonly isEntry?: boolean;
  /** It is the string whose bytes are meant, which are never made. */
  readonly encoding?: Encoding | undefined;
}

/** A length or a size. */
export const countValue = (code: string): Given => ({ code, is: "number", range: [0, 2 ** 32 - 1] });

/** `value` under a name, so that it can be used twice. A list or record that is only built here stays as it is. */
export function held(body: Body, value: Given, hint: string): Given {
  if (isIdentifier(value.code) || value.constant || value.items || value.fields) return value;
  return { ...value, code: body.constant(hint, value.code) };
}

/** `value` under a name of which nothing is known. */
export const forgotten = (body: Body, value: Given, hint: string): Given => ({
  code: body.constant(hint, value.code, "unknown"),
});

function categoriesOf({ constant, items, fields, is, atoms }: Given): string[] | undefined {
  if (constant?.value === null) return ["null"];
  if (items || fields) return [items ? "array" : "object"];
  return is ? [is] : atoms?.map(categoryOf);
}

/** `value`, once it has passed the test for one of `atoms`. */
export function narrowed(value: Given, wanted: readonly Atom[]): Given {
  if (value.constant || wanted.some((atom) => categoryOf(atom) === "any")) return value;
  const atoms = wanted.flatMap((atom): readonly Atom[] => {
    const category = categoryOf(atom);
    if (isKind(value, category) === "false") return [];
    if (atom.kind === "literal") return isConstant(value, atom.value) === "false" ? [] : [atom];
    const known = value.atoms?.filter((each) => categoryOf(each) === category);
    return known?.every(({ kind }) => kind === "literal") ? known : [atom];
  });
  const [first] = atoms;
  if (
    first?.kind === "literal" &&
    atoms.every((atom) => atom.kind === "literal" && Object.is(atom.value, first.value))
  )
    return constantValue(first.value);
  const [is, ...others] = new Set(atoms.map(categoryOf));
  return { ...value, atoms, is: others.length > 0 ? undefined : is };
}

export function isKind(value: Given, category: string): string {
  const { code } = value;
  const known = categoriesOf(value);
  if (known && !known.includes(category)) return "false";
  if (known?.every((each) => each === category)) return "true";
  if (category === "object") return `rt.isObject(${code})`;
  if (category === "array") return `Array.isArray(${code})`;
  if (category === "Uint8Array") return `rt.isBytes(${code})`;
  return /^[A-Z]/.test(category) ? `rt.isInstance(${code}, ${category})` : `typeof ${code} === "${category}"`;
}

export function isConstant(value: Given, constant: Primitive | Uint8Array): string {
  const { code, atoms, range } = value;
  if (constant instanceof Uint8Array) return `rt.equal(${code}, ${printConstant(constant)})`;
  if (value.constant) return `${Object.is(value.constant.value, constant)}`;
  const isRuledOut =
    isKind(value, constant === null ? "null" : typeof constant) === "false" ||
    atoms?.every((atom) =>
      atom.kind === "literal" ? !Object.is(atom.value, constant) : categoryOf(atom) !== typeof constant,
    );
  if (isRuledOut) return "false";
  if (
    typeof constant !== "number" ||
    (constant !== 0 && !Number.isNaN(constant)) ||
    (range && Object.is(constant, 0))
  )
    return `${code} === ${printConstant(constant)}`;
  // The first test is for TypeScript, which learns nothing from `Object.is`.
  const narrowing = constant === 0 ? `${code} === 0` : isKind(value, "number");
  return all([narrowing, `Object.is(${code}, ${printConstant(constant)})`]);
}

export function isList(value: Given, length: number, orMore: boolean): string {
  if (value.items) return `${orMore ? value.items.length >= length : value.items.length === length}`;
  const isSized = orMore && length === 0 ? "true" : `${value.code}.length ${orMore ? ">=" : "==="} ${length}`;
  return all([isKind(value, "array"), isSized]);
}

/** Properties that arrays, typed arrays, maps and the like have too. */
const COMMON_PROPERTY =
  /^(length|size|buffer|byteLength|byteOffset|name|message|source|flags|values|keys|entries)$/;

/** A record that needs one of `required` is told from a `Date` or a `Map` by that field already. */
export function isRecord(value: Given, required: readonly string[]): string {
  const isObject = isKind(value, "object");
  const isTold =
    value.fields || isObject === "false" || !required.every((name) => COMMON_PROPERTY.test(name));
  return isTold ? isObject : `rt.isRecord(${value.code})`;
}

export const itemOf = (value: Given, index: number): Given =>
  value.items ? (value.items[index] ?? NOTHING) : { code: `${value.code}[${index}]` };

export const restOf = (value: Given, from: number): Given =>
  value.items ? listValue(value.items.slice(from)) : { code: `${value.code}.slice(${from})`, is: "array" };

export function fieldOf({ code, fields, parts }: Given, name: string): Given {
  if (fields) return fields.get(name) ?? NOTHING;
  // What all objects inherit is no field.
  const access =
    name in Object.prototype ? `rt.property(${code}, ${quote(name)})` : `${code}[${quote(name)}]`;
  return parts?.get(name) ?? { code: access };
}

export const isPresent = (value: Given): string => {
  const isAbsent = isConstant(value, undefined);
  return /^(true|false)$/.test(isAbsent) ? `${isAbsent === "false"}` : `${value.code} !== undefined`;
};

export const requiredFields = (pattern: Pattern & { kind: "record" }): string[] =>
  pattern.fields.filter(({ optional }) => !optional).map(({ name }) => name);

/** The test for whether `value` fits `pattern`, as reading makes it. Its variables go into `bound`. */
export function matchPattern(pattern: Pattern, value: Given, bound = new Map<Variable, Given>()): string {
  switch (pattern.kind) {
    case "constant":
      return isConstant(value, pattern.value);
    case "variable":
      bound.set(pattern.variable, value);
      return "true";
    case "list":
      if (pattern.rest) bound.set(pattern.rest, restOf(value, pattern.items.length));
      return all([
        isList(value, pattern.items.length, !!pattern.rest),
        ...pattern.items.map((item, index) => matchPattern(item, itemOf(value, index), bound)),
      ]);
    case "record":
      return all([
        isRecord(value, requiredFields(pattern)),
        ...pattern.fields.flatMap(({ name, optional, pattern: part }) => {
          const field = fieldOf(value, name);
          const mustBeThere = !optional && part.kind === "variable";
          return [mustBeThere ? isPresent(field) : "true", matchPattern(part, field, bound)];
        }),
      ]);
    default:
      return "true";
  }
}

/** The value that `pattern` builds. What it spreads must be known to be a list. */
export function buildPattern(pattern: Pattern, lookup: (variable: Variable) => Given): Given {
  switch (pattern.kind) {
    case "constant":
      return constantValue(pattern.value);
    case "variable":
      return lookup(pattern.variable);
    case "list": {
      const items = pattern.items.map((item) => buildPattern(item, lookup));
      const rest = pattern.rest && lookup(pattern.rest);
      if (!rest || rest.items) return listValue([...items, ...(rest?.items ?? [])]);
      return { code: `[${[...items.map(({ code }) => code), `...${rest.code}`].join(", ")}]`, is: "array" };
    }
    case "record": {
      const fields = pattern.fields.map((field) => ({
        ...field,
        value: buildPattern(field.pattern, lookup),
      }));
      const record = recordValue(fields.map(({ name, value }) => [name, value]));
      if (!fields.some(({ optional }) => optional)) return record;
      const parts = fields.map(({ name, optional, value }) => {
        const entry = `${propertyKey(name)}: ${value.code}`;
        return optional ? `...(${isPresent(value)} && { ${entry} })` : entry;
      });
      return { ...record, code: `{ ${parts.join(", ")} }` };
    }
    default:
      return NOTHING;
  }
}
