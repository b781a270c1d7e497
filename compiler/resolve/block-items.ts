import type { Carrier, Item, Node, Repeat } from "../core/nodes.ts";
import type { Span } from "../core/span.ts";
import type { Expression, FieldPattern, Variable } from "../core/values.ts";
import { callsIn, type ItemSyntax, namesIn, type Syntax, type SyntaxOf } from "../syntax/tree.ts";
import { NEVER } from "../types/table.ts";
import { lowerCodec } from "./codecs.ts";
import type { Exposure, Lowering } from "./lowering.ts";
import { isNoSpace, reportInPlace, requireUnit } from "./misuse.ts";
import { pureNode } from "./nodes.ts";
import { type BlockNames, type Slot, spanOf, type Term, useOf } from "./scope.ts";
import { isMeasure, splicedItemsOf } from "./spread-syntax.ts";
import { isTrailer, markTrailer } from "./trailers.ts";
import { lowerValue } from "./values.ts";

export type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

export interface AnyOrder {
  /** Lowers the separator anew, as no node stands twice. */
  readonly separator: (() => Node) | undefined;
}

const isScatterable = (node: Node): node is Repeat =>
  node.kind === "repeat" && !(node.count || node.separator || node.stop || node.until || node.state);

/** The items of one block, while they are lowered. */
export class BlockItems {
  readonly cx: Lowering;
  readonly term: Term<SyntaxOf<"braces">>;
  readonly carrier: Carrier;
  readonly written: readonly ItemSyntax[];
  readonly slots = new Map<string, Slot>();
  readonly names: BlockNames;
  readonly items: Mutable<Item>[] = [];
  readonly fields = new Map<string, FieldPattern>();
  readonly exposure: Exposure | undefined;
  private readonly anyOrder: AnyOrder | undefined;
  private readonly slotAt: readonly (Slot | undefined)[];

  constructor(
    cx: Lowering,
    term: Term<SyntaxOf<"braces">>,
    carrier: Carrier,
    anyOrder: AnyOrder | undefined,
  ) {
    const { scope } = term;
    this.cx = cx;
    this.term = term;
    this.carrier = carrier;
    this.anyOrder = anyOrder;
    this.exposure = cx.exposures.get(term.syntax);
    this.written = splicedItemsOf(term.syntax, scope.module).filter((item) => item.kind !== "return");
    this.slotAt = this.written.map(
      ({ name }, index) =>
        name && { variable: { name: name.text }, index, span: spanOf({ syntax: name, scope }), type: NEVER },
    );
    for (const slot of this.slotAt) if (slot) this.slots.set(slot.variable.name, slot);
    this.names = { carrier, slots: this.slots };
  }

  /** `syntax` as the item at `position` sees it. */
  termAt(position: number, syntax: Syntax): Term {
    const { scope } = this.term;
    return { syntax, scope: { ...scope, frame: { block: this.names, position, outer: scope.frame } } };
  }

  spanOf(syntax: ItemSyntax): Span {
    const { scope } = this.term;
    const span = spanOf({ syntax, scope });
    if (scope.site) this.cx.findings.sites.set(span, scope.site);
    return span;
  }

  /** A field, a local or a bare item. */
  lower(syntax: ItemSyntax, index: number): void {
    const { cx } = this;
    const slot = this.slotAt[index];
    const name = syntax.name?.text ?? "";
    const term = this.termAt(index, syntax.body);
    const span = this.spanOf(syntax);
    const alias = slot && this.aliasIn(syntax, term);
    if (slot && alias) {
      Object.assign(slot, { alias, type: alias.type });
      if (!term.scope.anchor) cx.findings.slots.set(slot, []);
      return;
    }
    let node = lowerCodec(cx, term, this.carrier);
    if (node.kind === "focus" && this.exposure?.hoisted.has(name)) node = node.body;
    if (!slot) {
      const hint = "Keep the value with `name: p`, or say what to write for it with `V =|= p`.";
      this.add({ span, node: requireUnit(cx, term, node, "a bare item", hint) });
      return;
    }
    const isLocal = syntax.kind === "local";
    const role = isLocal ? "a local that is not always a space" : "a field";
    if (
      !(isLocal && (node.type.kind === "space" || term.scope.anchor)) &&
      !isNoSpace(cx, term, node.type, role)
    )
      node = cx.invalidNode(term);
    const item = this.addNamed(slot, node, span, isLocal);
    if (syntax.doc !== undefined) cx.docs.set(slot.variable, syntax.doc);
    if ((!isLocal || this.exposure?.names.has(name)) && item.node.type.kind !== "unit")
      this.keep(slot.variable);
  }

  /** `name <- pure(V)` is only a name for `V`, unless the block returns or measures it. */
  private aliasIn({ kind, name }: ItemSyntax, term: Term): Expression | undefined {
    const use = kind === "local" && !this.exposure?.names.has(name.text) ? useOf(term) : undefined;
    const [value, other] =
      use?.definition.module.isPrelude && use.definition.name.text === "pure" ? (use.args ?? []) : [];
    if (!value || other) return undefined;
    const { syntax } = this.term;
    const returns = syntax.items.flatMap((item) => (item.kind === "return" ? [item.body] : []));
    if (
      [...returns, ...callsIn(syntax).filter(isMeasure)].some((part) => namesIn(part).has(name?.text ?? ""))
    )
      return undefined;
    return lowerValue(this.cx, value);
  }

  /** A local takes the focus of its codec for its own. */
  addNamed(slot: Slot, node: Node, span: Span, isLocal: boolean): Item {
    const { variable } = slot;
    const hasFocus = isLocal && node.kind === "focus";
    const item: Mutable<Item> = hasFocus
      ? { span, variable, focus: node.value, node: node.body }
      : { span, variable, node };
    if (hasFocus) {
      this.cx.findings.deferred.push(() => {
        item.focus = node.value;
      });
    }
    slot.type = item.node.type;
    slot.node = item.node;
    if (!this.term.scope.anchor) this.cx.findings.slots.set(slot, []);
    this.add(item);
    return item;
  }

  /** Makes a variable a field of the block's record. */
  keep(variable: Variable): void {
    const { name } = variable;
    if (this.fields.has(name)) this.cx.findings.incomplete = true;
    this.fields.set(name, { name, pattern: { kind: "variable", variable }, optional: false });
  }

  add(item: Mutable<Item>): void {
    if (!this.anyOrder) markTrailer(item);
    else if (isTrailer(item.node)) {
      reportInPlace(this.cx, "wrong-arguments", item.span, "`fromEnd` cannot stand in `anyOrder`", {
        label: "has a place of its own",
        hint: "Put it before the `...anyOrder(…)`, in the block around it.",
      });
    } else this.scatter(item, this.anyOrder);
    this.items.push(item);
  }

  /** The items of `many(p)` may stand between others. A bijection on the list waits until all are read. */
  private scatter(item: Mutable<Item>, { separator }: AnyOrder): void {
    const steps: (Node & { kind: "via" })[] = [];
    let list = item.node;
    for (; list.kind === "via"; list = list.body) steps.push(list);
    if (!isScatterable(list)) return;
    const node: Repeat = separator ? { ...list, separator: separator() } : list;
    const innermost = steps.at(-1);
    if (!innermost) return void Object.assign(item, { node, scattered: true });
    const { span, type } = node;
    const variable = { name: `${item.variable?.name ?? ""}Items` };
    this.items.push({ span: item.span, variable, node, scattered: true, spread: true });
    Object.assign(innermost, { body: pureNode({ kind: "variable", variable, span, type }, span) });
  }
}
