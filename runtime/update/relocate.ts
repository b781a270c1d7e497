// An item that has not changed is not written again for its targets' sake: at most its offsets are replaced.
import type { Chunk } from "../describe/media.ts";
import type { Outlined, Scope } from "../describe/outline.ts";
import { type Span, spansBelow } from "../describe/spans.ts";
import { generated } from "../describe/spell.ts";
import { type Context, type Output, tentatively } from "./context.ts";
import { offsetOf, type Room, roomsByOldValue } from "./rooms.ts";
import { same } from "./same.ts";
import { begin, finish } from "./targets.ts";
import { kept } from "./write.ts";

/** One stretch of old output, the item or a target within it, while its pointers are followed. */
class Relocation {
  output: Chunk;
  private readonly whole: Span;
  private readonly c: Context;
  private isCopy = false;

  constructor(whole: Span, c: Context) {
    this.whole = whole;
    this.c = c;
    this.output = kept(whole);
  }

  /** `room` is absent within a window of the item's own. `block` is the nearest, unless something may depend on its bytes. */
  visit(span: Span, room: Room | undefined, block: Span | undefined, isMeasured: boolean): boolean {
    const { node } = span;
    if (node.kind === "at") return this.follow(node, span, room, isMeasured ? undefined : block);
    if (node.kind === "space" || node.kind === "codec" || (node.kind === "block" && node.take)) return false;
    const inner = node.kind === "window" ? undefined : room;
    const [nearest, measures] =
      node.kind === "block" ? [span, isMeasured || !!node.measured] : [block, isMeasured];
    for (const part of span.items ? spansBelow(span) : (span.parts as Span[]))
      if (part.node.targets && !this.visit(part, inner, nearest, measures)) return false;
    return true;
  }

  private follow(
    node: Outlined<"at">,
    span: Span,
    window: Room | undefined,
    block: Span | undefined,
  ): boolean {
    const { c } = this;
    const old = span.parts?.[0] as Span;
    const room = node.space ? roomsByOldValue.get(node.space(span.scope) as object)?.resolved() : window;
    if (!room) return !node.space && !old.node.targets;
    // A local outside the item may have been changed in an earlier round.
    if (room.lost.has(old) || (node.grid && node.pointer === undefined && room.plans > 0)) return false;
    const target = begin(room, old, node.grid?.(span.scope), c);
    if (target.offset !== offsetOf(old) && (old.node.placed || !this.point(node, block, target.offset)))
      return false;
    const inside = old.node.targets && new Relocation(old, c);
    if (inside && !inside.visit(old, room, undefined, !block)) return false;
    finish(target, inside ? inside.output : kept(old));
    return true;
  }

  private point({ pointer }: Outlined<"at">, block: Span | undefined, offset: number): boolean {
    const local = pointer === undefined ? undefined : block?.parts?.[pointer];
    const output = local && typeof this.output !== "string" && generated(local.node, offset, this.c);
    if (!local || !output || output.length !== local.end - local.start) return false;
    if (!this.isCopy) this.output = new Uint8Array(this.output as Uint8Array);
    this.isCopy = true;
    (this.output as Uint8Array).set(output as Uint8Array, local.start - this.whole.start);
    return true;
  }
}

/** The output of `old`, an unchanged item of a list that now has the scope `s` and stands at `pos`, if only the offsets of its targets can differ. */
export function relocated(old: Span, s: Scope, pos: number, c: Context): Output {
  const { node, scope, source, start } = old;
  const { inputs } = node;
  const { differences } = c.revision;
  if (!c.heap || c.imitating || (node.placed && pos !== start - source.r.start)) return undefined;
  if (inputs && !tentatively(() => same(inputs(s), inputs(scope), differences))) return undefined;
  const count = c.heap.targets.length;
  const relocation = new Relocation(old, c);
  if (relocation.visit(old, c.heap.room, undefined, false)) return relocation.output;
  c.heap.targets.length = count;
  return undefined;
}
