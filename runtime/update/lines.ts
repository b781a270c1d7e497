// New text of a grammar with groups and breaks, laid out by `width` and `indent` where it stands.
import { type Outline, type Outlined, outlineOf } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import { generated } from "../describe/spell.ts";
import { length } from "../functions.ts";
import { layOut } from "../write/layout.ts";
import type { Context, Output } from "./context.ts";
import { withLineEnds } from "./leaves.ts";
import { isContainer } from "./likeness.ts";
import { indentAt, oldText, stepOf } from "./tokens.ts";
import { childrenOf } from "./traits.ts";

const known = /* @__PURE__ */ new WeakMap<Outline, ReadonlySet<Outline["layout"]>>();

/** The kinds of layout in and below `node`, also inside its fillers. */
function layoutsIn(node: Outline): ReadonlySet<Outline["layout"]> {
  if (!known.has(node)) {
    const reached = new Set([node]);
    for (const parent of reached)
      for (const child of parent.kind === "filler" ? [parent.body] : childrenOf(parent))
        if (child) reached.add(child);
    known.set(node, new Set([...reached].flatMap(({ layout }) => layout ?? [])));
  }
  return known.get(node) as ReadonlySet<Outline["layout"]>;
}

/** Whether it shows nothing of how a value with parts is laid out. */
const isBare = (span: Span): boolean => !isContainer(span.value) || oldText(span).trim().length <= 2;

/** The output of a rule, if its grammar breaks it into lines. What fits on one is spaced as its neighbours are. */
export function brokenLines(
  node: Outlined<"call">,
  value: unknown,
  old: Span | undefined,
  c: Context,
): Output {
  const { write } = node;
  const layouts = layoutsIn(outlineOf(node.rule));
  if (!write || node.args || node.unit || layouts.size === 0 || c.medium.name !== "text") return undefined;
  if (old && !(isContainer(value) && isBare(old))) return undefined;
  const indentation = old ? indentAt(old.source, old.start) : c.indent();
  const margin = { indentation, column: indentation.length + length(c.line()) };
  const laidOut: typeof write = (w, pos, whole, s) =>
    layOut(w, pos, whole, (_, at) => write(w, at, whole, s), margin);
  const { budget, layout } = c.revision;
  const options = { indent: c.place && stepOf(c.place.root.source), ...budget.options };
  const spot = { ...c, revision: { budget: { ...budget, options } } };
  const output = generated({ ...node, write: laidOut }, value, spot) as string | undefined;
  if (
    !output?.trim().includes("\n") ||
    (!layouts.has("hardBreak") && output === generated(node, value, spot))
  )
    return undefined;
  const ended = withLineEnds(node, output, value, c) as string;
  return old && layout ? layout.withOldEdges(node, ended, value, old, c) : ended;
}
