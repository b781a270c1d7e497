import { type Chained, foldChain, unfoldChain } from "../chains.ts";
import type { Context, Output } from "./context.ts";
import { match } from "./matching.ts";
import type { Chunk } from "./media.ts";
import type { Outlined } from "./outline.ts";
import { same } from "./same.ts";
import { oldOutput, type Span } from "./spans.ts";
import { itemSpan } from "./trace-lists.ts";
import { rewrite, write } from "./write.ts";

type Chain = Outlined<"chain">;

/** Operands and operators in turn. Brackets at the far end, which were not needed, keep what they held. */
function linksOf(
  { side, operator }: Chain,
  value: unknown,
  old: Chained | undefined,
  c: Context,
): Chained | undefined {
  const known = new Map<unknown, boolean>();
  const takes = (op: unknown): boolean => {
    if (!known.has(op)) known.set(op, write(operator, op, undefined, c) !== undefined);
    return known.get(op) as boolean;
  };
  const links = unfoldChain(value, side, takes);
  const held = (old && unfoldChain(old.at(side === "left" ? 0 : -1), side, takes)?.length) ?? 1;
  if (!links || held === 1 || held > links.length) return links;
  const from = side === "left" ? 0 : links.length - held;
  return links.toSpliced(from, held, foldChain(links.slice(from, from + held), side, !operator.unit));
}

const operandsOf = (links: Chained): unknown[] => links.filter((_, index) => index % 2 === 0);

export function writeChain(node: Chain, value: unknown, old: Span | undefined, outer: Context): Output {
  const c = { ...outer, margin: undefined };
  const { values = [], starts = [], ends = [] } = old?.items ?? {};
  const own = c.imitating ? undefined : old;
  const links = linksOf(node, value, own && values, c);
  if (!links) return undefined;
  const { differences } = c.revision;
  const matching = own && match(operandsOf(values), operandsOf(links), { differences });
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
    // An operator goes with the operand after it.
    const operand = (index + 1) >> 1;
    const origin = 2 * (matching?.origins[operand] ?? -1) - (index % 2);
    const isSame =
      origin >= 0 && (index % 2 ? same(links[index], values[origin]) : matching?.unchanged[operand] === 1);
    if (canCopy && isSame && starts[origin] === copyEnd) {
      pos += (ends[origin] as number) - copyEnd;
      copyEnd = ends[origin] as number;
      continue;
    }
    const model = origin < 0 && index % 2 && values.length > 1 ? Math.min(index, values.length - 2) : -1;
    const span = old && Math.max(origin, model) >= 0 ? itemSpan(old, Math.max(origin, model)) : undefined;
    const output = rewrite(index % 2 ? node.operator : node.operand, links[index], span, {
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
