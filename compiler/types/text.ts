import type { FieldType, Type } from "../core/types.ts";
import { spell } from "../diagnostics/wording.ts";

/** The types whose spelling depends on where they are printed. */
export type Leaf = Extract<Type, { kind: "named" | "imported" | "instance" }>;

const LINE_WIDTH = 80;

/** `type` in TypeScript. With `indent`, long types take several lines and fields have their TSDoc. */
export function typeText(type: Type, leaf: (type: Leaf) => string, indent?: string): string {
  const line = indent === undefined ? undefined : typeText(type, leaf);
  if (line !== undefined && line.length + (indent?.length ?? 0) <= LINE_WIDTH && !hasDocs(type)) return line;
  const text = (part: Type) => typeText(part, leaf, indent);
  const operand = (part: Type) =>
    part.kind === "union" || part.kind === "brand" || "only" in part ? `(${text(part)})` : text(part);
  switch (type.kind) {
    case "char":
      return "string";
    case "number":
      return type.only ? numbersText(type.only, indent) : "number";
    case "space":
      return "rt.Space";
    case "unit":
      return "undefined";
    case "literal":
      return spell(type.value);
    case "array":
      return `${operand(type.item)}[]`;
    case "tuple":
      return `[${[...type.items.map(text), ...(type.rest ? [`...${operand(type.rest)}[]`] : [])].join(", ")}]`;
    case "record":
      return recordText(type.fields, leaf, indent);
    case "dictionary":
      return `{ [key: string]: ${text(type.value)} }`;
    case "union": {
      const inner = indent === undefined ? undefined : `${indent}  `;
      const members = type.members.map((member) => typeText(member, leaf, inner && `${inner}  `));
      return inner ? members.map((member) => `\n${inner}| ${member}`).join("") : members.join(" | ");
    }
    case "brand":
      return `${operand(type.base)} & { readonly __brand: ${spell(type.brand)} }`;
    case "named":
    case "imported":
      return leaf(type);
    case "instance":
      return type.args ? `${leaf(type)}<${type.args.map(text).join(", ")}>` : leaf(type);
    default:
      return type.kind;
  }
}

function numbersText(values: readonly number[], indent: string | undefined): string {
  const text = values.join(" | ");
  return indent === undefined
    ? text
    : `| ${text}`.replace(/(\| -?\d+ ?){1,12}/g, (row) => `\n${indent}  ${row.trimEnd()}`);
}

function recordText(
  fields: readonly FieldType[],
  leaf: (type: Leaf) => string,
  indent: string | undefined,
): string {
  if (fields.length === 0) return "{ [key: string]: never }";
  const inner = indent === undefined ? undefined : `${indent}  `;
  const members = fields.map(({ name, type, optional, doc }) => {
    const key = /^[a-zA-Z_$][\w$]*$/.test(name) ? name : spell(name);
    const value = typeText(type, leaf, inner);
    const member = `${key}${optional ? "?" : ""}:${value.startsWith("\n") ? "" : " "}${value}`;
    return inner && doc !== undefined ? `${docComment(doc, inner)}\n${inner}${member}` : member;
  });
  return inner
    ? `{\n${members.map((member) => `${inner}${member};\n`).join("")}${indent}}`
    : `{ ${members.join("; ")} }`;
}

export function docComment(doc: string, indent: string): string {
  const lines = doc.replaceAll("*/", "*\\/").split("\n");
  if (lines.length === 1) return `/** ${lines[0]} */`;
  return `/**\n${lines.map((line) => `${indent} * ${line}`.trimEnd()).join("\n")}\n${indent} */`;
}

function hasDocs(type: Type): boolean {
  return (
    (type.kind === "record" && type.fields.some((field) => field.doc !== undefined)) ||
    childTypes(type).some(hasDocs)
  );
}

/** A copy of `type` with each part replaced. `name` is that of the field that holds the part. */
export function mapTypes(type: Type, change: (part: Type, name?: string) => Type): Type {
  const each = (part: Type): Type => change(part);
  switch (type.kind) {
    case "array":
      return { ...type, item: each(type.item) };
    case "tuple":
      return { ...type, items: type.items.map(each), ...(type.rest && { rest: each(type.rest) }) };
    case "record":
      return {
        ...type,
        fields: type.fields.map((field) => ({ ...field, type: change(field.type, field.name) })),
      };
    case "dictionary":
      return { ...type, value: each(type.value) };
    case "union":
      return { ...type, members: type.members.map(each) };
    case "brand":
      return { ...type, base: each(type.base) };
    case "instance":
      return type.args ? { ...type, args: type.args.map(each) } : type;
    default:
      return type;
  }
}

export function childTypes(type: Type): readonly Type[] {
  switch (type.kind) {
    case "array":
      return [type.item];
    case "tuple":
      return type.rest ? [...type.items, type.rest] : type.items;
    case "record":
      return type.fields.map((field) => field.type);
    case "dictionary":
      return [type.value];
    case "union":
      return type.members;
    case "brand":
      return [type.base];
    case "instance":
      return type.args ?? [];
    default:
      return [];
  }
}
