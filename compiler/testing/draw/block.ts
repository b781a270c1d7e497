import { length as lengthOf } from "../../../runtime/functions.ts";
import { FAIL } from "../../../runtime/read/reader.ts";
import { UNDECIDED } from "../../core/evaluate.ts";
import type { Block } from "../../core/nodes.ts";
import { bindingsOf, isConstant } from "../../core/traverse.ts";
import type { Variable } from "../../core/values.ts";
import { asksForMore } from "./checks.ts";
import { type Drawing, evaluated, retrying, type Want } from "./context.ts";
import { draw } from "./node.ts";
import { build, takeApart } from "./patterns.ts";
import { hintsOf, withHints } from "./wishes.ts";

const returnedBy = ({ result }: Block): Set<Variable> =>
  new Set(result?.kind === "pattern" ? bindingsOf(result.pattern).map(([variable]) => variable) : []);

/** Locals are drawn like fields, and followed like them. Writing works them out again from what they led to. */
function drawItems(block: Block, drawing: Drawing, { wish, room }: Want): unknown {
  const { subject, values, loose } = drawing;
  const { facts } = subject;
  const { items, result } = block;
  const wishes = result?.kind === "pattern" ? takeApart(result.pattern, wish) : undefined;
  const elastic = room === undefined ? -1 : items.findLastIndex(({ node }) => !facts.hasFixedSize(node));
  /** What a `peek` has seen, which the next item that takes input had better be. */
  let peeked: unknown;
  for (const [index, { variable, focus, node }] of items.entries()) {
    const hints = variable && subject.once(hintsOf, block).get(variable);
    const wished = variable && (peeked ?? wishes?.get(variable));
    const isAhead = node.kind === "look" && !!node.peeks;
    // The use of a size that is peeked at decides it.
    const isSize =
      isAhead && !focus && node.type.kind === "number" && !!variable && subject.isLocal(variable);
    const constant = focus && (isConstant(focus) || isAhead) ? evaluated(focus, drawing) : UNDECIDED;
    const value =
      constant !== UNDECIDED
        ? constant
        : isSize
          ? drawing.dice.below(8)
          : draw(node, drawing, {
              wish: hints ? withHints(wished, hints, drawing) : wished,
              room:
                index === elastic ? (room ?? 0) - facts.leastSize(block) + facts.leastSize(node) : undefined,
            });
    if (value === FAIL || (asksForMore(items[index - 1]?.node) && lengthOf(value) === 0)) return FAIL;
    if (!variable) continue;
    values.set(variable, value);
    if (isAhead || facts.leastSize(node) > 0 || !facts.hasFixedSize(node))
      peeked = isAhead && !isSize ? value : undefined;
    if (constant === UNDECIDED && wished === undefined) loose.add(variable);
  }
  // A count or size may have changed what a field was computed from.
  for (const { variable, focus, node } of items) {
    const own = node.kind === "block" && node.items.length === 0 ? node.result : undefined;
    const source = focus ?? (own?.kind === "computed" && own.expression);
    if (!variable || !source || !subject.once(returnedBy, block).has(variable)) continue;
    const computed = evaluated(source, drawing);
    if (computed !== UNDECIDED) values.set(variable, computed);
  }
  if (result?.kind !== "computed") return result && build(result.pattern, values);
  const computed = evaluated(result.expression, drawing);
  return computed === UNDECIDED ? FAIL : computed;
}

export function drawBlock(block: Block, drawing: Drawing, want: Want): unknown {
  let rounds = 0;
  // Without a value of its own, nothing in it can come out otherwise.
  return retrying(drawing, block.items.some(({ variable }) => variable) ? 12 : 1, () =>
    drawItems(block, drawing, rounds++ < 4 ? want : { room: want.room }),
  );
}
