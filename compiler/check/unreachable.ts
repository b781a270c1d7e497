import { type CharSet, hasChar, isSubset } from "../core/char-set.ts";
import type { Grammar } from "../core/grammar.ts";
import type { Choice, Node } from "../core/nodes.ts";
import { partsOf } from "../core/traverse.ts";
import { type Problem, problem } from "../diagnostics/problem.ts";

/** The characters that a codec starts with, and whether it is sure to match once they are there. */
interface Opening {
  readonly chars: readonly CharSet[];
  readonly suffices: boolean;
  /** It reads those characters and no more. */
  readonly complete: boolean;
}

const UNKNOWN: Opening = { chars: [], suffices: false, complete: false };
const MAX_STEPS = 64;

/** Alternatives that are never read, since an earlier one matches whenever they would. */
export function unreachableAlternatives(grammar: Grammar, choices: readonly Choice[]): Problem[] {
  return choices.flatMap(({ alternatives }) => {
    const sure: { node: Node; chars: readonly CharSet[] }[] = [];
    return alternatives.flatMap((node) => {
      const { chars, suffices } = openingOf(grammar, node, { steps: MAX_STEPS });
      const earlier = sure.find((other) => other.chars.every((set, i) => chars[i] && covers(set, chars[i])));
      if (suffices) sure.push({ node, chars });
      if (!earlier || (node.kind === "choice" && node.alternatives.length === 0)) return [];
      const always = earlier.chars.length === 0;
      return problem("unreachable-alternative", node.span, "this alternative is never read", {
        related: [{ span: earlier.node.span, message: always ? "always matches" : "matches first" }],
        hint: always
          ? "Put the alternative that can match nothing last, or make it read something: `many1` for `many`."
          : undefined,
      });
    });
  });
}

function covers(whole: CharSet, part: CharSet): boolean {
  return hasChar(whole, part[0]?.[0] ?? 0) && isSubset(part, whole);
}

function openingOf(grammar: Grammar, node: Node, budget: { steps: number }): Opening {
  if (budget.steps-- <= 0) return UNKNOWN;
  const of = (part: Node) => openingOf(grammar, part, budget);
  switch (node.kind) {
    case "literal": {
      // A class counts code points, so a literal is known only up to its first surrogate.
      const plain = node.units.findIndex((unit) => unit >= 0xd800 && unit <= 0xdfff);
      const chars = node.units.slice(0, plain < 0 ? undefined : plain).map((unit): CharSet => [[unit, unit]]);
      return { chars, suffices: plain < 0, complete: plain < 0 };
    }
    case "char":
      return { chars: [node.set], suffices: true, complete: true };
    case "block": {
      if (node.anyOrder || node.items.some((item) => item.trailer)) return UNKNOWN;
      let opening: Opening = { chars: [], suffices: node.items.every((item) => !item.focus), complete: true };
      for (const part of partsOf(node)) {
        const next = of(part);
        const chars = opening.complete ? [...opening.chars, ...next.chars] : opening.chars;
        const suffices = opening.suffices && next.suffices && (opening.complete || next.chars.length === 0);
        opening = { chars, suffices, complete: opening.complete && next.complete };
      }
      return opening;
    }
    case "repeat":
      if (node.count || node.stop || node.state || node.until) return UNKNOWN;
      return node.min === 0 ? { ...UNKNOWN, suffices: true } : { ...of(node.item), complete: false };
    case "choice":
      // Over a table, an entry that is present but wrong fails even an optional key.
      if (partsOf(node).some((part) => part.kind === "element" || part.kind === "via")) return UNKNOWN;
      return {
        ...UNKNOWN,
        suffices: node.alternatives.map(of).some((each) => each.suffices && each.chars.length === 0),
      };
    case "rest":
      return { ...UNKNOWN, suffices: true };
    case "matched":
      return of(node.body);
    case "via":
    case "focus":
      return { ...of(node.body), suffices: false };
    case "call": {
      const rule = grammar.rules.get(node.rule);
      return rule ? of(rule.body) : UNKNOWN;
    }
    default:
      return UNKNOWN;
  }
}
