import { childrenOf, type ItemSyntax, namesIn, type Syntax } from "../syntax/tree.ts";
import { block, call, constant, item } from "./build.ts";
import type { Meaning, Value } from "./meaning.ts";
import type { Attribute, Endian } from "./spec.ts";

export const bitFields = (order: Endian, body: Syntax): Syntax =>
  call(order === "le" ? "lsbFirst" : "msbFirst", body);

/** A block that is being filled: a rule's own, or one that reads ahead. */
export class Frame {
  readonly items: ItemSyntax[] = [];
  /** What has been read, each with the needs that it has. */
  readonly declared: Map<Attribute, { readonly meaning: Meaning; readonly paths: ReadonlySet<string> }>;
  /** The instances that are being declared. */
  readonly open: Set<Attribute>;
  readonly isAhead: boolean;
  /** The item of the sequence that comes next. */
  position: number;
  /** The bit fields since the last whole item. Their size is NaN where only the data tells. */
  bits: { readonly order: Endian; readonly items: ItemSyntax[]; size: number } | undefined;
  repeating: { readonly attribute: Attribute; readonly before: Value | undefined } | undefined;
  private readonly isOverBits: boolean;

  constructor(isOverBits: boolean, outer?: Frame) {
    this.isOverBits = isOverBits;
    this.isAhead = !!outer;
    this.declared = new Map(outer?.declared);
    this.open = new Set(outer?.open);
    this.position = outer?.position ?? 0;
  }

  ahead(): Frame {
    return new Frame(this.isOverBits, this);
  }

  /** With an `order`, the items are bit fields. */
  add(items: readonly ItemSyntax[], order: Endian | undefined, size = Number.NaN): void {
    if (order) {
      this.bits ??= { order, items: [], size: 0 };
      this.bits.size += size;
    }
    (this.bits?.items ?? this.items).push(...items);
  }

  closeBits(): void {
    const { bits, items } = this;
    this.bits = undefined;
    if (!bits || this.isOverBits) {
      items.push(...(bits?.items ?? []));
      return;
    }
    const unused = (8 - (bits.size % 8)) % 8;
    if (unused !== 0)
      bits.items.push(item("bare", unused ? call("padding", constant(unused)) : call("align", constant(8))));
    items.push(item("spread", bitFields(bits.order, block(...bits.items))));
  }
}

/** Marks and readings ahead may have been made for something that was then left out. `own` are the spec's names. */
export function withoutUnused(items: readonly ItemSyntax[], own: ReadonlySet<string>): ItemSyntax[] {
  const used = new Set(own);
  const kept = items.toReversed().filter((each) => {
    const isUsed = each.kind !== "local" || used.has(each.name.text);
    if (isUsed) namesIn(each.body, used);
    return isUsed;
  });
  return kept.reverse();
}

/** Whether computing a value can fail. */
export function mayFail(syntax: Syntax): boolean {
  const divides =
    syntax.kind === "binary" && /^[/%]$/.test(syntax.operator) && syntax.right.kind !== "constant";
  if (divides || syntax.kind === "index" || syntax.kind === "via") return true;
  return (syntax.kind === "name" && syntax.name === "defined") || childrenOf(syntax).some(mayFail);
}
