// A block writes an item again when a size or offset has changed, which would double the work at each level.
import type { Outline } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import type { Context, Output, Revision } from "./context.ts";
import type { Room, Target } from "./rooms.ts";
import { same } from "./same.ts";
import { traitsOf } from "./traits.ts";

interface Written {
  readonly inputs: readonly unknown[];
  readonly output: Output;
  readonly targets: readonly Target[];
}

const written = /* @__PURE__ */ new WeakMap<Revision, Map<Span | Outline, Map<unknown, Written[]>>>();

/** What `compute` has written for `subject` and `value` with these inputs, if it has, with the targets that it added. */
export function recalled(
  { revision, heap }: Context,
  subject: Span | Outline,
  value: unknown,
  inputs: readonly unknown[],
  compute: () => Output,
): Output {
  const bySubject = written.get(revision) ?? new Map<Span | Outline, Map<unknown, Written[]>>();
  const byValue = bySubject.get(subject) ?? new Map<unknown, Written[]>();
  const all = byValue.get(value) ?? [];
  written.set(revision, bySubject.set(subject, byValue.set(value, all)));
  // One value may stand in many places, so only its last few outputs are looked at.
  const known = all.slice(-64).find((each) => same(each.inputs, inputs));
  const targets = heap?.targets ?? [];
  for (const target of known?.targets ?? []) targets.push(target);
  if (known) return known.output;
  const count = targets.length;
  const output = compute();
  all.push({ inputs, output, targets: targets.slice(count) });
  return output;
}

/** Where no layout is followed, the output of a rule depends only on its value, its arguments, its place and its spaces. */
export function once(
  node: Outline,
  subject: Span | Outline,
  value: unknown,
  c: Context,
  compute: () => Output,
): Output {
  if (traitsOf(node).hasSpace || (c.medium.name !== "bytes" && !node.targets && !node.placed))
    return compute();
  const args = Object.values(c.scope);
  const rooms = node.targets ? [c.heap?.room, ...args] : [];
  const states = rooms.map((room) => (room as Room | undefined)?.state);
  const inputs = [node.placed && c.pos, node.targets && c.heap?.targets.length, rooms[0], ...states, ...args];
  return recalled(c, subject, value, inputs, compute);
}
