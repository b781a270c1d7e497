// New text of a grammar with groups and breaks, laid out by `width` and `indent` where it stands.
import { type Outline, type Outlined, outlineOf } from "../describe/outline.ts";
import { generated } from "../describe/spell.ts";
import { layOut } from "../write/layout.ts";
import type { Context, Output } from "./context.ts";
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

/** The output of a rule, if its grammar breaks it into lines. What fits on one is spaced as its neighbours are. */
export function brokenLines(node: Outlined<"call">, value: unknown, c: Context): Output {
  const { write } = node;
  const layouts = layoutsIn(outlineOf(node.rule));
  if (!write || node.args || node.unit || layouts.size === 0 || c.medium.name !== "text") return undefined;
  const indentation = c.indent();
  const margin = { indentation, column: indentation.length };
  const laidOut: typeof write = (w, pos, whole, s) =>
    layOut(w, pos, whole, (_, at) => write(w, at, whole, s), margin);
  const output = generated({ ...node, write: laidOut }, value, c) as string | undefined;
  if (!output?.trim().includes("\n")) return undefined;
  return layouts.has("hardBreak") || output !== generated(node, value, c) ? output : undefined;
}
