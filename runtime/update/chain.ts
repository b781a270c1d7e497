import { type Chained, unfoldWith } from "../chains.ts";
import { type Chunk, mediumOf } from "../describe/media.ts";
import type { Outlined } from "../describe/outline.ts";
import { oldOutput, type Span } from "../describe/spans.ts";
import { itemSpan } from "../describe/trace-lists.ts";
import type { Fields } from "../values.ts";
import type { Context, Output } from "./context.ts";
import { match } from "./matching.ts";
import { same } from "./same.ts";
import { writeData } from "./whole.ts";
import { rewrite, write } from "./write.ts";

type Chain = Outlined<"chain">;

/** Operands and operators in turn, or an operand and its suffixes. */
function partsOf(node: Chain, value: unknown, old: Chained | undefined, c: Context): Chained | undefined {
  const { side, operator, postfix, link } = node;
  const known = new Map<unknown, boolean>();
  const open = (tree: unknown): Fields | undefined => {
    const record = Object(link ? writeData(link, mediumOf("value"), tree, undefined, c) : tree) as Fields;
    if (postfix ? !("operand" in record) : !("left" in record && "right" in record)) return undefined;
    const op = postfix ? record.suffix : record.op;
    if (!known.has(op))
      known.set(
        op,
        write(operator, op, undefined, { ...c, place: undefined, donors: undefined, lineEnd: "\n" }) !==
          undefined,
      );
    return known.get(op) ? record : undefined;
  };
  const unfold = (tree: unknown, most = Number.POSITIVE_INFINITY): Chained | undefined => {
    let count = 0;
    return unfoldWith(tree, postfix ? "postfix" : side, (part) => (count++ < most ? open(part) : undefined));
  };
  const parts = unfold(value);
  // Brackets at the far end, which were not needed, keep what they held.
  const held = (old && unfold(old.at(side === "left" ? 0 : -1))?.length) ?? 1;
  return parts && held > 1 && held <= parts.length
    ? unfold(value, (parts.length - held) / (postfix ? 1 : 2))
    : parts;
}

export function writeChain(node: Chain, value: unknown, old: Span | undefined, outer: Context): Output {
  const c = { ...outer, margin: undefined };
  const { values = [], starts = [], ends = [] } = old?.items ?? {};
  const own = c.imitating ? undefined : old;
  const links = partsOf(node, value, own && values, c);
  if (!links) return undefined;
  const { differences } = c.revision;
  const { postfix } = node;
  const matched = (parts: Chained): unknown[] =>
    parts.filter((_, index) => (postfix ? index > 0 : index % 2 === 0));
  const matching = own && match(matched(values), matched(links), { differences });
  const canCopy =
    !node.placed &&
    !node.targets &&
    !node.operand.inputs &&
    !node.operator.inputs &&
    c.medium.name !== "table";
  const chunks: Chunk[] = [];
  let { pos } = c;
  let [copyStart, copyEnd] = [0, 0];
  const flush = (): void => {
    if (own && copyEnd > copyStart) chunks.push(oldOutput(own.source, copyStart, copyEnd));
  };
  for (let index = 0; index < links.length; index++) {
    const isOperator = postfix ? index > 0 : index % 2 === 1;
    // An operator goes with the operand after it.
    const place = postfix ? index - 1 : (index + 1) >> 1;
    const found = matching?.origins[place] ?? -1;
    const origin = postfix ? (index === 0 && own ? 0 : found < 0 ? -1 : found + 1) : 2 * found - (index % 2);
    const isSame =
      origin >= 0 &&
      (isOperator || postfix
        ? same(links[index], values[origin], differences)
        : matching?.unchanged[place] === 1);
    if (canCopy && isSame && starts[origin] === copyEnd) {
      pos += (ends[origin] as number) - copyEnd;
      copyEnd = ends[origin] as number;
      continue;
    }
    const model =
      origin < 0 && isOperator && values.length > 1 ? Math.min(index, values.length - (postfix ? 1 : 2)) : -1;
    const span = old && Math.max(origin, model) >= 0 ? itemSpan(old, Math.max(origin, model)) : undefined;
    const output = rewrite(isOperator ? node.operator : node.operand, links[index], span, {
      ...c,
      pos,
      imitating: origin < 0,
    });
    if (output === undefined) return undefined;
    flush();
    chunks.push(output);
    pos += output.length;
    copyStart = copyEnd = ends[origin] ?? 0;
  }
  flush();
  return c.medium.join(chunks);
}
