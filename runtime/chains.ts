import type { Fields } from "./values.ts";

/** Operands and operators in turn, as they are written. */
export type Chained = unknown[];

/** Gives a tree as the record of a link, if it is one of this chain's. */
export type Opener = (tree: unknown) => Fields | undefined;

export type ChainForm = "left" | "right" | "postfix";

/** The operands and operators of `value` in the order of writing. A tree that holds itself gives `undefined`. */
export function unfoldWith(value: unknown, form: ChainForm, open: Opener): Chained | undefined {
  const parts: Chained = [];
  let tree = value;
  let landmark: unknown = parts;
  for (let link = open(tree); link; link = open(tree)) {
    if (tree === landmark) return undefined;
    // The landmark moves at powers of two, so a cycle of any length comes round to it.
    if ((parts.length & (parts.length - 1)) === 0) landmark = tree;
    if (form === "postfix") parts.push(link.suffix);
    else parts.push(form === "left" ? link.right : link.left, link.op);
    tree = form === "postfix" ? link.operand : link[form];
  }
  parts.push(tree);
  return form === "right" ? parts : parts.reverse();
}
