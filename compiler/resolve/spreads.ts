// `...p` is a hidden local that holds the record, and a field for each of its parts.
import type { Item, Node } from "../core/nodes.ts";
import type { FieldType, Type } from "../core/types.ts";
import type { Expression, FieldPattern, Pattern, Variable } from "../core/values.ts";
import { callsIn, type ItemSyntax, namesIn, type Syntax } from "../syntax/tree.ts";
import { blockType } from "../types/narrow.ts";
import { fits, overlap } from "../types/relations.ts";
import { isUndefined, NEVER, type TypeOf, typeKey, UNDEFINED, UNIT } from "../types/table.ts";
import { filterType, unionOf } from "../types/union.ts";
import type { BlockItems } from "./block-items.ts";
import { lowerFocus } from "./blocks.ts";
import { lowerCodec } from "./codecs.ts";
import type { Exposure, Lowering } from "./lowering.ts";
import { requireUnit } from "./misuse.ts";
import { duplicateName, isRule } from "./modules.ts";
import { pureNode } from "./nodes.ts";
import { bodyOf, quote, type Slot, spanOf, type Term, unwrap, useOf, within } from "./scope.ts";
import { isMeasure, spreadBlockOf, valueNamesIn, writtenItemsOf } from "./spread-syntax.ts";
import { constant, lowerMember } from "./values.ts";

/** Beyond this many records, the type of a block has each spread's fields as optional ones. */
const MAX_VARIANTS = 256;

export interface Spread {
  readonly variable: Variable;
  /** The fields that it gives the block, each with its type over all of the spread's records. */
  readonly fields: ReadonlyMap<string, Type>;
}

/** The `V` of `V =|= p`, also as the body of a rule with parameters. */
function focusOf(written: Term, depth = 0): Term | undefined {
  const term = unwrap(written);
  if (term.syntax.kind === "focus") return within(term, term.syntax.value);
  const { definition, args = [] } = useOf(term) ?? {};
  const isCall = !!definition && isRule(definition) && args.length > 0 && depth < 16;
  return isCall ? focusOf(bodyOf(definition, args, term), depth + 1) : undefined;
}

/** The locals among `inner` whose values the rest of the block needs. */
function exposureOf(
  { term, exposure }: BlockItems,
  spread: ItemSyntax,
  inner: readonly ItemSyntax[],
): Exposure {
  const { module } = term.scope;
  const others = writtenItemsOf(term.syntax, module).filter(
    (item) => item !== spread && !inner.includes(item),
  );
  const wanted = new Set([
    ...(exposure?.names ?? []),
    ...others.flatMap(({ body }) => valueNamesIn(body, module)),
  ]);
  const isInner = (syntax: Syntax): boolean =>
    inner.some(({ name }) => syntax.kind === "name" && name?.text === syntax.name);
  const [names, hoisted] = [new Set<string>(), new Set<string>()];
  for (const name of wanted) {
    const body = inner.find((item) => item.kind === "local" && item.name.text === name)?.body;
    if (body) names.add(name);
    if (!body || !focusOf(within(term, body))) continue;
    const value = body.kind === "focus" ? body.value : body;
    if (namesIn(value).has("it") || callsIn(value).some((call) => isMeasure(call) && call.args.some(isInner)))
      continue;
    // Writing needs the value before it comes to the inner block, so the outer one computes it.
    hoisted.add(name);
    for (const needed of valueNamesIn(value, module)) wanted.add(needed);
  }
  return { names, hoisted };
}

/** The records of `node`. Where it may be absent, that is a record without any of the fields. */
function asRecords(cx: Lowering, term: Term, node: Node): { node: Node; fields: FieldType[] } | undefined {
  const members = cx.table.members(node.type);
  const records = members.filter((member) => member.kind === "record");
  if (members.length === 0) return undefined;
  if (records.length === 0 || members.some((member) => member.kind !== "record" && !isUndefined(member))) {
    cx.report(
      "type-mismatch",
      term,
      `\`...\` takes a record, but ${quote(term)} gives ${cx.describe(node.type)}`,
      {
        label: "not a record",
        hint: "Spread a block, or keep the value as one field: `name: p`.",
      },
    );
    return undefined;
  }
  const all = records.flatMap((record) => record.fields);
  const fields = all.filter((field, index) => all.findIndex(({ name }) => name === field.name) === index);
  if (records.length === members.length) return { node, fields };
  const nothing: Pattern = { kind: "constant", value: undefined };
  const same: Pattern = { kind: "variable", variable: { name: "record" } };
  const none: Pattern = {
    kind: "record",
    fields: fields.map(({ name }) => ({ name, pattern: nothing, optional: true })),
  };
  const empty: Type = {
    kind: "record",
    fields: fields.map(({ name }) => ({ name, type: UNDEFINED, optional: true })),
  };
  const cases = [
    { left: nothing, right: none },
    { left: same, right: same },
  ];
  const type = unionOf(cx.table, [filterType(cx.table, node.type, (member) => !isUndefined(member)), empty]);
  return {
    node: { kind: "via", body: node, bijection: { kind: "cases", cases }, span: node.span, type },
    fields,
  };
}

export function lowerSpread(block: BlockItems, syntax: ItemSyntax, index: number): Spread[] {
  const { cx, slots } = block;
  const term = block.termAt(index, syntax.body);
  const span = block.spanOf(syntax);
  const written = spreadBlockOf(syntax.body, term.scope.module);
  const inner = written ? writtenItemsOf(written.block, term.scope.module) : [];
  const exposure = exposureOf(block, syntax, inner);
  const before = written && cx.exposures.get(written.block);
  if (written) cx.exposures.set(written.block, exposure);
  const lowered = lowerCodec(cx, term, block.carrier);
  if (written && before) cx.exposures.set(written.block, before);
  else if (written) cx.exposures.delete(written.block);

  const records = lowered.type.kind === "unit" ? { node: lowered, fields: [] } : asRecords(cx, term, lowered);
  const variable = { name: syntax.body.kind === "name" ? syntax.body.name : "fields" };
  const holder: Slot = { variable, index, span, type: records?.node.type ?? NEVER, node: lowered };
  if (!records) {
    block.names.lacksNames = true;
    block.add({
      span,
      variable,
      node: cx.table.isNever(lowered.type) ? lowered : cx.invalidNode(term),
      focus: constant(undefined, span),
    });
    return [{ variable, fields: new Map() }];
  }
  const hasParts = records.fields.length > 0;
  block.add({
    span,
    variable,
    node: hasParts ? records.node : requireUnit(cx, term, records.node, "a spread"),
    spread: true,
  });

  const keepsPlace = !!written && !written.wrappers.some((name) => /^(prefixed|via|anyOrder)$/.test(name));
  const slotFor = (name: string, rest: Pick<Slot, "type" | "alias">): Slot => {
    const item = inner.find((each) => each.name?.text === name);
    const inSpread = {
      slot: holder,
      isFirst: keepsPlace && item === inner[0],
      isLast: keepsPlace && item === inner.at(-1),
    };
    const place = item?.name ? spanOf({ syntax: item.name, scope: term.scope }) : span;
    const slot = { variable: { name }, index, span: place, within: inSpread, ...rest };
    const first = slots.get(name);
    // Names that are both written here have been reported already.
    if (first && name !== "_" && !(item && first.span !== span && isWritten(block, name, item)))
      cx.findings.problems.push(
        duplicateName(
          name,
          ...(first.index > index ? ([first.span, place] as const) : ([place, first.span] as const)),
        ),
      );
    slots.set(name, slot);
    if (item && !term.scope.anchor) cx.findings.slots.set(slot, []);
    return slot;
  };

  const whole: Expression = { kind: "variable", variable, span, type: holder.type };
  const fields = new Map<string, Type>();
  for (const { name, doc } of records.fields) {
    const part = lowerMember(cx, term, whole, constant(name, span)) ?? cx.invalidValue(term);
    const { type } = part;
    const isField = !exposure.names.has(name);
    const isKept = isField || !!block.exposure?.names.has(name);
    const body = inner.find((item) => item.name?.text === name)?.body;
    const focus = exposure.hoisted.has(name) && !block.exposure?.hoisted.has(name) ? body : undefined;
    if (!isKept && !focus) {
      slotFor(name, { type, alias: part });
      continue;
    }
    const slot = slotFor(name, { type });
    const node = pureNode(part, slot.span);
    const value = focus && focusOf(block.termAt(index, focus));
    block.addNamed(slot, value ? lowerFocus(cx, value, node, slot.span) : node, slot.span, !!value);
    if (doc !== undefined) cx.docs.set(slot.variable, doc);
    if (isKept) block.keep(slot.variable);
    if (isKept) fields.set(name, type);
  }
  // The other items of the inner block can be measured, and their names are taken.
  for (const { name } of inner)
    if (name && !records.fields.some((field) => field.name === name.text)) slotFor(name.text, { type: UNIT });
  return hasParts ? [{ variable, fields }] : [];
}

function isWritten({ term }: BlockItems, name: string, except: ItemSyntax): boolean {
  return writtenItemsOf(term.syntax, term.scope.module).some(
    (item) => item !== except && item.name?.text === name,
  );
}

/** The record of a block, with one variant for each record of a spread union. */
export function typeWithSpreads(
  cx: Lowering,
  items: readonly Item[],
  pattern: Pattern & { kind: "record" },
  spreads: readonly Spread[],
): Type {
  const { table } = cx;
  if (spreads.length === 0) return blockType(cx, items, pattern);
  // As further fields, the spreads are narrowed along with the others.
  const holders = spreads.map(
    ({ variable }): FieldPattern => ({
      name: "...",
      pattern: { kind: "variable", variable },
      optional: false,
    }),
  );
  const recordsOf = (type: Type) => table.members(type).filter((member) => member.kind === "record");
  const variants = recordsOf(
    blockType(cx, items, { kind: "record", fields: [...holders, ...pattern.fields] }),
  );

  /** The block's own matches may have narrowed a field too, and both must hold. */
  const merged = (fields: readonly FieldType[], spread: Spread, member: TypeOf<"record">): FieldType[][] => {
    const result: FieldType[] = [];
    for (const field of fields) {
      const declared = spread.fields.get(field.name);
      const own = declared && member.fields.find(({ name }) => name === field.name);
      const isNarrowed = declared && typeKey(declared) !== typeKey(field.type);
      if (isNarrowed && !overlap(table, field.type, own?.type ?? UNDEFINED)) return [];
      if (!declared || (own && isNarrowed && fits(table, field.type, own.type))) result.push(field);
      else if (own) result.push({ ...own, optional: table.isOptional(own.type) });
    }
    return [result];
  };
  const records = variants.flatMap(({ fields }) =>
    spreads.reduce(
      (found, spread, index) => {
        const members = recordsOf(fields[index]?.type ?? NEVER);
        if (found.length * members.length * variants.length > MAX_VARIANTS) return found;
        return found.flatMap((each) => members.flatMap((member) => merged(each, spread, member)));
      },
      [fields.slice(spreads.length)],
    ),
  );
  return unionOf(
    table,
    records.map((fields) => ({ kind: "record", fields })),
  );
}
