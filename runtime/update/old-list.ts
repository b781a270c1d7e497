import type { Items, Span } from "../describe/spans.ts";
import { itemSpan, separatorSpan } from "../describe/trace-lists.ts";
import type { Context } from "./context.ts";
import { type Edges, edgesOf, edgesOfOutput, gatherEdge, separatorTokens } from "./edges.ts";
import { type Gap, gapOf, type Place } from "./gaps.ts";
import { isBracketed, tokensAfter, tokensBefore } from "./lending.ts";
import type { Repeat, Rewritten } from "./list.ts";
import { indentAt, startsLine, type Token, textAt, textOf } from "./tokens.ts";

/** The gaps of an old list, the one before its first item and the one after its last included. */
export class OldList {
  readonly span: Span;
  readonly count: number;
  /** The margins, and all of the old input that they and the list cover. */
  readonly before: Token[];
  readonly after: Token[];
  readonly start: number;
  readonly end: number;
  /** An item that was rewritten could not be read on its own. */
  isUnreadable = false;
  private readonly node: Repeat;
  private readonly rewritten: ReadonlyMap<number, Rewritten>;
  private readonly c: Context;
  private readonly edges = new Map<number, Edges>();
  private readonly gaps = new Map<number, Gap>();

  constructor(span: Span, rewritten: ReadonlyMap<number, Rewritten>, c: Context) {
    this.span = span;
    this.node = span.node as Repeat;
    this.rewritten = rewritten;
    this.c = c;
    this.count = (span.items as Items).values.length;
    const before = tokensBefore(c.margin);
    this.before = before.slice(before.findLastIndex(({ kind }) => kind === "spare") + 1);
    const [stop] = span.parts ?? [];
    let after: Token[] = [];
    if (!stop || gatherEdge(stop, false, after)) after = after.concat(tokensAfter(c.margin));
    // One spare mark may be a trailing separator.
    const [, second] = after.filter(({ kind }) => kind === "spare");
    const end = after.findIndex((token) => (this.node.separator ? token === second : token.kind === "spare"));
    this.after = end < 0 ? after : after.slice(0, end);
    this.start = this.before[0]?.start ?? span.start;
    this.end = (stop?.start ?? span.end) + textOf(this.after).length;
  }

  get isBracketed(): boolean {
    return isBracketed(this.c.margin);
  }

  get isAtEnd(): boolean {
    return this.end === this.span.source.r.limit;
  }

  get startPlace(): Place {
    return startsLine(this.span.source, this.start) ? "lineStart" : "first";
  }

  /** With `asOld`, as they were before the item was rewritten. */
  edgesAt(index: number, asOld = false): Edges {
    const rewritten = asOld ? undefined : this.rewritten.get(index);
    const key = rewritten ? ~index : index;
    let edges = this.edges.get(key);
    if (!edges) {
      const old = itemSpan(this.span, index);
      edges =
        rewritten &&
        edgesOfOutput(this.node.item, rewritten.output, old, { ...this.c, scope: rewritten.scope });
      this.isUnreadable ||= !!rewritten && !edges;
      edges ??= edgesOf(old);
      this.edges.set(key, edges);
    }
    return edges;
  }

  /** The gap before the item `index`. */
  gapAt(index: number, asOld = false): Gap {
    const key = asOld ? ~index : index;
    let gap = this.gaps.get(key);
    if (!gap) {
      const isLast = index === this.count;
      const tokens = [
        ...(index === 0 ? this.before : this.edgesAt(index - 1, asOld).trail),
        ...separatorTokens(separatorSpan(this.span, index)),
        ...(isLast ? this.after : this.edgesAt(index, asOld).lead),
      ];
      gap = gapOf(
        tokens,
        index === 0 ? this.startPlace : isLast ? (this.isAtEnd ? "end" : "last") : "between",
      );
      if (this.c.imitating) gap = this.bare(gap);
      this.gaps.set(key, gap);
    }
    return gap;
  }

  /** Without comments, and indented for the place of the imitation. */
  private bare(gap: Gap): Gap {
    const base = indentAt(this.span.source, this.start);
    const moves = gap.breaks && this.startPlace === "first" && gap.indent.startsWith(base);
    const indent = moves ? this.c.indent() + gap.indent.slice(base.length) : gap.indent;
    const divider = gap.divider && this.c.lineEnd;
    return { ...gap, behind: "", note: "", divider, above: "", indent, lead: "" };
  }

  /** That of the line on which an old item starts. */
  indentOf(index: number): string {
    const { source, start, end } = itemSpan(this.span, index);
    const from = start + textOf(this.edgesAt(index, true).lead).length;
    return indentAt(source, from + Math.max(0, textAt(source, from, end).search(/\S/)));
  }
}
