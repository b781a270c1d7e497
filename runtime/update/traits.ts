import { type Outline, outlineOf } from "../describe/outline.ts";
import { canWrite } from "../describe/spell.ts";

export interface Traits {
  readonly reached: ReadonlySet<Outline>;
  /** Comments, or table entries that no `key` names: things that must not pass from one item to another. */
  readonly hasAttachments: boolean;
  /** It has text that can be spelled in several ways, as binary formats do not. */
  readonly hasSpace: boolean;
}

export function childrenOf(node: Outline): (Outline | undefined)[] {
  switch (node.kind) {
    case "block":
      return [...node.items.map((item) => item.node), node.anyOrder?.separator];
    case "choice":
      return [...node.alternatives];
    case "match":
      return node.arms.map(([, body]) => body);
    case "repeat":
      return [node.item, node.separator, node.stop];
    case "chain":
      return [node.operand, node.operator];
    case "codec":
      return [node.body, node.inner];
    case "call":
      return [outlineOf(node.rule)];
    case "atom":
    case "filler":
      return [];
    default:
      return "body" in node ? [node.body] : [];
  }
}

const known = /* @__PURE__ */ new WeakMap<Outline, Traits>();

/** What there is in and below `node`. */
export function traitsOf(node: Outline): Traits {
  let traits = known.get(node);
  if (!traits) {
    const reached = new Set([node]);
    for (const parent of reached) for (const child of childrenOf(parent)) if (child) reached.add(child);
    const fillers = [...reached].filter((part) => part.kind === "filler");
    traits = {
      reached,
      hasAttachments: [...reached].some(
        (part) =>
          (part.kind === "filler" && part.comments) || (part.kind === "codec" && part.carrier === "table"),
      ),
      hasSpace: fillers.some((filler) => canWrite(filler) && !filler.opaque),
    };
    known.set(node, traits);
  }
  return traits;
}
