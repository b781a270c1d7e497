import { ALL_BYTES, ALL_CHARS } from "../../core/char-set.ts";
import type { Block, FromEnd, Node } from "../../core/nodes.ts";
import type { Neighbours } from "./neighbours.ts";
import { anythingThen, END, type State } from "./states.ts";

export function visitTrailed(walk: Neighbours, node: Block, next: State): void {
  const reason = "something may be written after a block that has a `fromEnd`";
  walk.guardUnless(node, () => walk.endsAt(next), { kind: "last", reason });
  const room = walk.endAfter(node);
  for (const [index, item] of node.items.entries()) {
    // The window of an item ends before the trailers that have been read by then.
    const { start } = walk.written.afterItems({ ...node, items: node.items.slice(index + 1) }, room);
    walk.visit(item.node, item.trailer ? anythingThen(END) : start);
  }
}

const hasGivenSize = (node: Node): boolean =>
  node.kind === "window" || (node.kind === "via" && hasGivenSize(node.body));

/** Reading takes the latest start that it finds, so none may lie within what is written. */
export function visitFromEnd(walk: Neighbours, node: FromEnd): void {
  const { body, span } = node;
  const { facts } = walk.knowledge;
  walk.visit(body, walk.endAfter(body));
  const set = facts.carrierOf(node) === "text" ? ALL_CHARS : ALL_BYTES;
  const any = (): Node => ({ kind: "char", span, type: { kind: "char" }, set, label: "anything" });
  const unit = { span, type: { kind: "unit" } } as const;
  const stop = walk.sequence(node, [body, { ...unit, kind: "look", wanted: true }]);
  const search: Node = { ...unit, kind: "repeat", item: any(), collect: "nothing", min: 0, stop };
  walk.guardUnless(node, () => facts.hasFixedSize(body) || hasGivenSize(body), {
    kind: "absent",
    probe: walk.sequence(node, [any(), search]),
    at: "start",
    reason: "it may be found nearer to the end",
  });
}
