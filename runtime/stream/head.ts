// Follows a rule's description from its start to its list.
import type { Outline, Outlined, Scope } from "../describe/outline.ts";
import { outlineOf } from "../describe/outline.ts";
import { type Source, spanOf } from "../describe/spans.ts";
import { define, scopeOfBlock, trace } from "../describe/trace.ts";

export interface Head {
  readonly list: Outlined<"repeat">;
  /** The variables around the list. */
  readonly scope: Scope;
  readonly end: number;
  readonly value: unknown;
}

function headOfBlock(
  node: Outlined<"block">,
  source: Source,
  start: number,
  outer: Scope,
  standIn: unknown,
): Head | undefined {
  const s = scopeOfBlock(source, outer);
  const holder = node.items.findLast((item) => !item.node.unit && !item.local);
  let pos = start;
  for (const item of node.items) {
    if (item === holder) break;
    const part = trace(item.node, source, pos, s);
    if (!part) return undefined;
    define(node, item, part, s);
    pos = part.end;
  }
  const head = holder && headOf(holder.node, source, pos, s, standIn);
  if (!head) return undefined;
  define(node, holder, spanOf(holder.node, source, s, pos, pos, head.value), s);
  return { ...head, value: node.build?.(s) };
}

/** In the value, `standIn` takes the place of the list. Focuses are left to the rule's frame. */
export function headOf(
  node: Outline,
  source: Source,
  pos: number,
  s: Scope,
  standIn: unknown,
): Head | undefined {
  const inside = (part: Outline | undefined): Head | undefined =>
    part && headOf(part, source, pos, s, standIn);
  switch (node.kind) {
    case "repeat":
      return { list: node, scope: s, end: pos, value: standIn };
    case "block":
      return headOfBlock(node, source, pos, s, standIn);
    case "choice":
      return node.alternatives.reduce<Head | undefined>((head, part) => head ?? inside(part), undefined);
    case "match":
      return inside(node.arms.find(([fits]) => fits(node.subject(s)))?.[1]);
    case "convert": {
      const head = inside(node.body);
      return head && { ...head, value: node.to(head.value, s, source.r.budget) };
    }
    case "call":
      return headOf(outlineOf(node.rule), source, pos, {} as Scope, standIn);
    default:
      return undefined;
  }
}
