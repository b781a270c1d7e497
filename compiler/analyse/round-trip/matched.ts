import type { Matched, Node, Repeat } from "../../core/nodes.ts";
import { partsOf } from "../../core/traverse.ts";
import type { Automaton, Knowledge } from "./automaton.ts";
import { sequenceLike } from "./probes.ts";
import {
  ACCEPT,
  END_SYMBOL,
  goesOnWith,
  isAmong,
  mayMatch,
  meet,
  nextSymbols,
  type State,
} from "./states.ts";

export interface Readings {
  readonly matched: Automaton;
  readonly alone: Automaton;
  readonly examined: Automaton;
}

/** What is left of the text at some point: up to its end, and on through what follows it. */
type Remainder = readonly [own: State, all: State];

const MOST_NODES = 300;

/**
 * The text of `matched` is matched on its own when it is written. In its place it is read in the same way, if
 * each attempt that failed then either does not look at what follows, or cannot match with it either.
 */
export function keepsExtent(
  { body }: Matched,
  next: State,
  { facts, looksAhead, heads }: Knowledge,
  { matched, alone, examined }: Readings,
): boolean {
  if (looksAhead(body)) return false;
  const following = nextSymbols(next);
  if (isAmong(following, END_SYMBOL)) return true;
  const staysInside = (probe: Node, own: State): boolean =>
    !meet(
      own,
      examined.before(probe, ACCEPT),
      (text, reading) => text.accepts && goesOnWith(reading, following),
    );
  const stillFails = (probe: Node, [own, all]: Remainder): boolean =>
    staysInside(probe, own) || !mayMatch(matched.before(probe, ACCEPT), all);
  const each = ([own, all]: Remainder, move: (state: State) => State): Remainder => [move(own), move(all)];
  const before = (node: Node, after: Remainder): Remainder =>
    each(after, (state) => alone.before(node, state));
  let budget = MOST_NODES;

  const holdsInRepeat = (node: Repeat, after: Remainder): boolean => {
    const { item, separator } = node;
    if (node.stop || node.trailing || facts.leastSize(item) === 0) return false;
    const more = each(after, (state) => alone.afterItem(node, state).more);
    if (!holds(item, more) || (separator && !holds(separator, before(item, more)))) return false;
    if (node.count || node.until) return true;
    const ends = stillFails(separator ? sequenceLike(node, [separator, item], facts) : item, after);
    return ends && (!separator || node.min > 0 || stillFails(item, after));
  };

  const holds = (node: Node, after: Remainder): boolean => {
    if (--budget < 0) return false;
    switch (node.kind) {
      case "literal":
      case "char":
      case "number":
      case "check":
        return true;
      case "look":
        return !!node.body && !node.wanted && stillFails(node.body, after);
      case "block": {
        let rest = after;
        return (
          !node.anyOrder &&
          partsOf(node)
            .toReversed()
            .every((part) => {
              const own = holds(part, rest);
              rest = before(part, rest);
              return own;
            })
        );
      }
      case "choice":
        return node.alternatives.every(
          (part, index, all) =>
            holds(part, after) &&
            all.slice(0, index).every((probe) => stillFails(probe, before(part, after))),
        );
      case "repeat":
        return holdsInRepeat(node, after);
      case "match":
      case "via":
      case "focus":
      case "matched":
        return partsOf(node).every((part) => holds(part, after));
      case "call":
        return !heads.has(node.rule) && holds(facts.callee(node).body, after);
      default:
        return false;
    }
  };
  return staysInside(body, alone.before(body, ACCEPT)) || holds(body, [ACCEPT, next]);
}
