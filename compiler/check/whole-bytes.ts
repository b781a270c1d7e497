import { leastFixpoint } from "../core/fixpoint.ts";
import type { Grammar } from "../core/grammar.ts";
import type { Node } from "../core/nodes.ts";
import { constantNumber, descendantsOf, partsOf } from "../core/traverse.ts";
import { type Problem, problem } from "../diagnostics/problem.ts";

/** Bit `n` is set if a codec can end `n` bits after a multiple of 8. */
type Remainders = number;

const ANY: Remainders = 0xff;
const WHOLE: Remainders = 1;

/** Bit fields that cannot fill whole bytes, whatever the data. */
export function partialByteProblems(grammar: Grammar): Problem[] {
  const groups = [...grammar.rules.values()].flatMap((rule) =>
    descendantsOf(rule.body).filter((node) => node.kind === "bitFields"),
  );
  if (groups.length === 0) return [];
  const ofRule = leastFixpoint<Remainders>(grammar, 0, remaindersOf);
  return groups.flatMap(({ body, span }) => {
    const remainders = remaindersOf(body, ofRule);
    if (remainders === 0 || remainders & WHOLE) return [];
    const over = 31 - Math.clz32(remainders);
    const isExact = remainders === 1 << over;
    const message = `these bit fields do not fill whole bytes${isExact ? `: they end ${over} bit${over > 1 ? "s" : ""} into a byte` : ""}`;
    return [
      problem("partial-byte", span, message, {
        hint: `Add \`${isExact ? `padding(${8 - over})` : "align(8)"}\` for the unused bits.`,
      }),
    ];
  });
}

function remaindersOf(node: Node, ofRule: (key: string) => Remainders): Remainders {
  const of = (part: Node) => remaindersOf(part, ofRule);
  const exactly = (bits: number | undefined) => (bits === undefined ? ANY : 1 << (bits % 8));
  switch (node.kind) {
    case "bits":
      return exactly(constantNumber(node.width));
    case "padding":
      return node.aligns ? ANY : exactly(constantNumber(node.size));
    case "choice":
    case "match":
      return partsOf(node).reduce((all, part) => all | of(part), 0);
    case "repeat": {
      const count = constantNumber(node.count);
      const item = of(node.item);
      // After eight items the remainders repeat, or have stopped growing.
      return count === undefined
        ? ANY
        : Array.from({ length: count > 16 ? 8 + (count % 8) : count }, () => item).reduce(add, WHOLE);
    }
    case "chain":
      return ANY;
    case "look":
      return WHOLE;
    case "call":
      return ofRule(node.rule);
    default:
      return partsOf(node).map(of).reduce(add, WHOLE);
  }
}

function add(a: Remainders, b: Remainders): Remainders {
  let sums = 0;
  for (let bits = 0; bits < 8; bits++) if (a & (1 << bits)) sums |= b << bits;
  return (sums | (sums >> 8)) & ANY;
}
