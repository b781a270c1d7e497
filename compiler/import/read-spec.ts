import { type Expression, integerOf, parseExpression, parseUse, type Use } from "./expression.ts";
import type { Attribute, Endian, Enum, Repetition, Spec, Struct, Switch, Validation } from "./spec.ts";
import { Yaml } from "./yaml.ts";

const words = <const Words extends readonly string[]>(...all: Words): Words => all;

const DOC = words("doc", "doc-ref");
const STRUCT = words(...DOC, "meta", "params", "seq", "instances", "types", "enums", "to-string");
const ATTRIBUTE = words(
  ...DOC,
  ...words("id", "type", "size", "size-eos", "contents", "terminator", "consume", "include", "eos-error"),
  ...words(
    "pad-right",
    "encoding",
    "process",
    "repeat",
    "repeat-expr",
    "repeat-until",
    "if",
    "enum",
    "valid",
  ),
  ...words("pos", "io", "value", "parent"),
);

function parsed<T>(node: Yaml, parse: (text: string) => T): T {
  const { text } = node;
  try {
    return parse(text);
  } catch (error) {
    return node.fail(`this expression does not follow Kaitai's syntax: ${(error as Error).message}`);
  }
}

/** An unquoted `[1, 2]` is a list to YAML already. */
const expressionOf = (node: Yaml): Expression =>
  node.isList ? { kind: "list", items: node.items.map(expressionOf) } : parsed(node, parseExpression);
const optionalExpression = (node: Yaml | undefined): Expression | undefined => node && expressionOf(node);
const useOf = (node: Yaml): Use => parsed(node, parseUse);

function nameOf(node: Yaml): string {
  return /^[a-z][a-z0-9_]*$/.test(node.text)
    ? node.text
    : node.fail("a name has only lower-case letters, digits and `_`, and starts with a letter");
}

function flagOf(node: Yaml | undefined, usual: boolean): boolean {
  if (node && !/^(true|false)$/i.test(node.text)) node.fail("expected `true` or `false`");
  return node ? node.text.toLowerCase() === "true" : usual;
}

function byteOf(node: Yaml): number {
  const value = integerOf(expressionOf(node));
  return value !== undefined && value >= -128n && value < 256n
    ? Number(value) & 0xff
    : node.fail("expected a byte");
}

function bytesOf(node: Yaml): number[] {
  const ofText = ({ text }: Yaml): number[] => [...new TextEncoder().encode(text)];
  if (!node.isList) return ofText(node);
  return node.items.flatMap((item) =>
    /^(-?\d+|0x[\da-f]+)$/i.test(item.text) || (item.isPlain && /^0[xbo][\da-f_]+$/i.test(item.text))
      ? byteOf(item)
      : ofText(item),
  );
}

function docOf(fields: Partial<Record<(typeof DOC)[number], Yaml>>): string | undefined {
  const given = fields["doc-ref"];
  const references = (given?.isList ? given.items : [given]).flatMap((each) =>
    each ? `See ${each.text.trim()}` : [],
  );
  return [fields.doc?.text.trim(), references.join("\n")].filter(Boolean).join("\n\n") || undefined;
}

function switchOf<T>(node: Yaml, resultOf: (node: Yaml) => T): Switch<T> {
  const { "switch-on": subject, cases } = node.fields(["switch-on", "cases"]);
  return {
    subject: expressionOf(subject ?? node.fail("`switch-on` is missing")),
    cases: (cases?.entries ?? []).map(([key, result]) => ({
      key: !key.isList && key.text === "_" ? undefined : expressionOf(key),
      result: resultOf(result),
    })),
  };
}

const endianOf = (node: Yaml): Endian =>
  node.text === "le" || node.text === "be" ? node.text : node.fail("expected `le` or `be`");

function validationOf(node: Yaml): Validation {
  const fields = node.isMap ? node.fields(["eq", "min", "max", "any-of", "in-enum", "expr"]) : { eq: node };
  return {
    eq: optionalExpression(fields.eq),
    min: optionalExpression(fields.min),
    max: optionalExpression(fields.max),
    anyOf: fields["any-of"]?.items.map(expressionOf),
    inEnum: flagOf(fields["in-enum"], false),
    expr: optionalExpression(fields.expr),
  };
}

function repetitionOf(kind: Yaml, count: Yaml | undefined, condition: Yaml | undefined): Repetition {
  if (kind.text === "eos") return { kind: "eos" };
  if (kind.text === "expr")
    return { kind: "expr", count: expressionOf(count ?? kind.fail("`repeat-expr` is missing")) };
  if (kind.text !== "until") kind.fail("expected `eos`, `expr` or `until`");
  return { kind: "until", condition: expressionOf(condition ?? kind.fail("`repeat-until` is missing")) };
}

/** An item of `seq` has its index for a key. */
function attributeOf(node: Yaml, owner: Struct, key: Yaml | number): Attribute {
  const fields = node.fields(ATTRIBUTE);
  const { type, terminator, repeat } = fields;
  const id = typeof key === "number" ? fields.id : key;
  if (!(type ?? fields.size ?? fields["size-eos"] ?? fields.contents ?? terminator ?? fields.value))
    (id ?? node).fail("this needs a `type`, `size`, `size-eos`, `terminator`, `contents` or `value`");
  return {
    name: id ? nameOf(id) : `_unnamed${key}`,
    span: (id ?? node).span,
    doc: docOf(fields),
    owner,
    isInstance: typeof key !== "number",
    type: type && (type.isMap ? switchOf(type, useOf) : useOf(type)),
    size: optionalExpression(fields.size),
    sizeEos: flagOf(fields["size-eos"], false),
    contents: fields.contents && bytesOf(fields.contents),
    terminator: terminator && (terminator.isList ? terminator.items : [terminator]).map(byteOf),
    consume: flagOf(fields.consume, true),
    include: flagOf(fields.include, false),
    eosError: flagOf(fields["eos-error"], true),
    padRight: fields["pad-right"] && byteOf(fields["pad-right"]),
    encoding: fields.encoding?.text,
    process: fields.process && useOf(fields.process),
    repeat: repeat && repetitionOf(repeat, fields["repeat-expr"], fields["repeat-until"]),
    condition: optionalExpression(fields.if),
    enum: fields.enum && useOf(fields.enum),
    valid: fields.valid && validationOf(fields.valid),
    pos: optionalExpression(fields.pos),
    io: optionalExpression(fields.io),
    value: optionalExpression(fields.value),
    parent: optionalExpression(fields.parent),
  };
}

function enumOf(name: Yaml, node: Yaml, owner: Struct): Enum {
  const members = node.entries.map(([key, member]) => {
    const fields = member.isMap ? member.fields([...DOC, "id"]) : { id: member };
    const number = expressionOf(key);
    if (integerOf(number) === undefined) key.fail("expected an integer");
    return { key: number, name: nameOf(fields.id ?? member.fail("`id` is missing")), doc: docOf(fields) };
  });
  return { name: nameOf(name), span: name.span, doc: undefined, owner, members };
}

const metaOf = (node: Yaml | undefined): Map<string, Yaml> =>
  new Map(node?.entries.map(([key, value]) => [key.text, value]));

function structOf(name: Yaml, node: Yaml, spec: Spec, outer: Struct | undefined): Struct {
  const fields = node.fields(STRUCT);
  const meta = metaOf(fields.meta);
  const [endian, bitEndian] = [meta.get("endian"), meta.get("bit-endian")];
  const struct: Struct = {
    name: nameOf(name),
    span: name.span,
    doc: docOf(fields),
    spec,
    outer,
    endian: endian && (endian.isMap ? switchOf(endian, endianOf) : endianOf(endian)),
    bitEndian: bitEndian && endianOf(bitEndian),
    encoding: meta.get("encoding")?.text,
    params: (fields.params?.items ?? []).map((item) => {
      const param = item.fields([...DOC, "id", "type", "enum"]);
      const id = param.id ?? item.fail("`id` is missing");
      return {
        name: nameOf(id),
        span: id.span,
        doc: docOf(param),
        type: param.type && useOf(param.type),
        enum: param.enum && useOf(param.enum),
      };
    }),
    seq: [],
    instances: [],
    types: new Map(),
    enums: new Map(),
  };
  for (const [index, item] of (fields.seq?.items ?? []).entries())
    struct.seq.push(attributeOf(item, struct, index));
  for (const [key, item] of fields.instances?.entries ?? [])
    struct.instances.push(attributeOf(item, struct, key));
  for (const [key, item] of fields.types?.entries ?? [])
    struct.types.set(key.text, structOf(key, item, spec, struct));
  for (const [key, item] of fields.enums?.entries ?? [])
    struct.enums.set(key.text, enumOf(key, item, struct));
  return struct;
}

/** Throws a `SpecError`. */
export function readSpec(text: string, file: string): Spec {
  const node = Yaml.parse(text, file);
  const meta = metaOf(node.fields(STRUCT).meta);
  const id = meta.get("id") ?? node.fail("`meta` has no `id`");
  const spec = {
    id: nameOf(id),
    file,
    title: meta.get("title")?.text.trim(),
    license: meta.get("license")?.text.trim(),
    imports: (meta.get("imports")?.items ?? []).map(({ text: path, span }) => ({ path, span })),
    imported: [],
  } as Omit<Spec, "root"> as Spec;
  return Object.assign(spec, { root: structOf(id, node, spec, undefined) });
}
