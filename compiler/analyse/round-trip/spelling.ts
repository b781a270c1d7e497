import { hasChar } from "../../core/char-set.ts";
import type { Facts } from "../../core/facts.ts";
import type { Char, Focus, Node } from "../../core/nodes.ts";
import { constantNumber, isPlainBlock } from "../../core/traverse.ts";

/** A constant that is written through a class, or a run of one, and so is known letter by letter. */
export interface Spelling {
  readonly symbols: readonly number[];
  /** The class that reading would go on with. */
  readonly run: Char | undefined;
}

export function spellingOf({ value, body }: Pick<Focus, "value" | "body">): Spelling | undefined {
  if (value.kind !== "constant") return undefined;
  if (body.kind === "number" && body.format.size === 1 && body.format.encoding === "unsigned") {
    const byte = constantNumber(value);
    return Object.is(byte, (byte ?? 0) & 0xff) ? { symbols: [byte as number], run: undefined } : undefined;
  }
  if (typeof value.value !== "string" || /\p{Surrogate}/u.test(value.value)) return undefined;
  const symbols = Array.from(value.value, (char) => char.codePointAt(0) ?? 0);
  const fits = (part: Node | undefined, symbol: number): boolean =>
    part?.kind === "char" && hasChar(part.set, symbol);
  if (body.kind === "repeat") {
    const plain = body.collect === "string" && !body.count && !body.stop && !body.separator && !body.state;
    if (!plain || body.item.kind !== "char" || symbols.length < body.min) return undefined;
    return symbols.every((symbol) => fits(body.item, symbol)) ? { symbols, run: body.item } : undefined;
  }
  const inner = body.kind === "matched" ? body.body : body;
  const parts =
    body.kind === "matched" && inner.kind === "block" && isPlainBlock(inner)
      ? inner.items.map(({ node }) => node)
      : [inner];
  const spelled =
    parts.length === symbols.length && symbols.every((symbol, index) => fits(parts[index], symbol));
  return spelled ? { symbols, run: undefined } : undefined;
}

/** A unit that can always be written. */
export function isInfallible(node: Node, facts: Facts, depth = 0): boolean {
  const below = (part: Node | undefined): boolean =>
    !!part && depth < 32 && isInfallible(part, facts, depth + 1);
  switch (node.kind) {
    case "literal":
      return true;
    case "focus":
      return spellingOf(node) !== undefined;
    case "block":
      return !node.result && !node.anyOrder && node.items.every((item) => !item.focus && below(item.node));
    case "repeat":
      return (
        node.collect === "nothing" &&
        !node.count &&
        (node.min === 0 || below(node.item)) &&
        (!node.stop || below(node.stop))
      );
    case "choice":
      return below(node.alternatives[node.writeOrder[0] ?? 0]);
    case "call":
      return below(facts.callee(node).body);
    default:
      return false;
  }
}
