import { type Chained, unfoldWith } from "../chains.ts";
import type { Path } from "../errors.ts";
import type { Fields } from "../values.ts";

export type { Chained };

type Side = "left" | "right";

export function foldChain(parts: Chained, side: Side, hasOp: boolean): unknown {
  const step = side === "left" ? 2 : -2;
  let index = side === "left" ? 0 : parts.length - 1;
  let tree = parts[index];
  for (index += step; index >= 0 && index < parts.length; index += step) {
    const left = side === "left" ? tree : parts[index];
    const right = side === "left" ? parts[index] : tree;
    tree = hasOp ? { left, op: parts[index - step / 2], right } : { left, right };
  }
  return tree;
}

/** Unrolls `value` for as long as `takes` their operators. */
export function unfoldChain(
  value: unknown,
  side: Side,
  takes: (op: unknown) => boolean,
): Chained | undefined {
  return unfoldWith(value, side, (tree) => {
    const link = Object(tree) as Fields;
    return "left" in link && "right" in link && takes(link.op) ? link : undefined;
  });
}

/** Where `parts[index]` stands in the tree. */
export function chainPath(parts: Chained, side: "left" | "right", index: number): Path {
  const fromRoot = side === "left" ? parts.length - 1 - index : index;
  const path: Path = new Array(Math.floor(fromRoot / 2)).fill(side);
  if (fromRoot % 2 === 1) path.push("op");
  else if (fromRoot < parts.length - 1) path.push(side === "left" ? "right" : "left");
  return path;
}
