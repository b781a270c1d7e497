import { type Chunk, isSequence, type Medium, readerOf } from "../describe/media.ts";
import type { Outline, Scope } from "../describe/outline.ts";
import { oldOutput, type Span, sourceOf } from "../describe/spans.ts";
import { trace } from "../describe/trace.ts";
import { equal } from "../equal.ts";
import { type Context, tentatively } from "./context.ts";
import { same } from "./same.ts";

/** So much of what followed the old input is put behind new output, for look-aheads and greedy runs. */
const FOLLOWING = 64;

/** What `node` reads of `output` in the place of `old`, unless that is more than all of it. */
export function retrace(
  node: Outline,
  output: Chunk,
  old: Span | undefined,
  scope: Scope,
  medium: Medium,
  c: Context,
): Span | undefined {
  const following =
    old && isSequence(medium)
      ? [oldOutput(old.source, old.end, Math.min(old.end + FOLLOWING, old.source.r.limit))]
      : [];
  const r = readerOf(medium, medium.join([output, ...following]), { ...c.revision.budget });
  const span = tentatively(() => trace(node, sourceOf(medium, r), 0, scope));
  return medium.name === "table" || (span && span.end <= output.length) ? span : undefined;
}

/** A good guess only: what follows may have changed too. What depends on its place is not tried. */
export function readsBack(
  node: Outline,
  output: Chunk,
  value: unknown,
  old: Span | undefined,
  c: Context,
): boolean {
  if (node.placed || node.targets) return true;
  const span = retrace(node, output, old, c.scope, c.medium, c);
  if (!span || (c.medium.name !== "table" && span.end < output.length)) return false;
  return same(value, span.value) || equal(value, span.value, c.revision.leeway);
}
