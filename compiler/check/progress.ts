import { Facts } from "../core/facts.ts";
import { leastFixpoint } from "../core/fixpoint.ts";
import type { Grammar } from "../core/grammar.ts";
import { cycles } from "../core/graph.ts";
import type { Call, Node } from "../core/nodes.ts";
import { constantNumber, descendantsOf, partsOf } from "../core/traverse.ts";
import { type Problem, problem } from "../diagnostics/problem.ts";

/** Left recursion and empty repetitions: the two ways in which reading could go on without moving. */
export function progressProblems(grammar: Grammar): Problem[] {
  const emptyRules = leastFixpoint(grammar, NOWHERE, emptyPlaces);
  const isEmpty = (node: Node, places = ANYWHERE) => (emptyPlaces(node, emptyRules) & places) !== NOWHERE;
  const dependsOnData = (node: Node) =>
    new Facts(grammar.rules).reaching(({ kind }) => kind === "match" || kind === "rest", partsOf)(node);
  const repetitions = [...grammar.rules.values()].flatMap((rule) =>
    descendantsOf(rule.body).flatMap((node) => emptyRepetition(node, isEmpty, dependsOnData)),
  );
  return [...leftRecursion(grammar, isEmpty), ...repetitions];
}

/** Where a codec can match nothing. Kept apart, so that `not(end) line (newline | end)` is seen to move. */
type Places = number;

const NOWHERE: Places = 0;
const AT_END: Places = 1;
const BEFORE_END: Places = 2;
const ANYWHERE: Places = AT_END | BEFORE_END;

/** A size or count that only the data tells is taken to be above zero; the generated code guards the rest. */
function emptyPlaces(node: Node, ofRule: (key: string) => Places): Places {
  const of = (part: Node) => emptyPlaces(part, ofRule);
  const emptyIf = (holds: boolean) => (holds ? ANYWHERE : NOWHERE);
  switch (node.kind) {
    case "literal":
    case "char":
    case "number":
    case "varint":
      return NOWHERE;
    case "bits":
      return emptyIf(constantNumber(node.width) === 0);
    case "element":
      return emptyIf(node.key !== undefined);
    case "padding":
      return emptyIf(node.aligns || constantNumber(node.size) === 0);
    case "window":
      return emptyIf(constantNumber(node.size) === 0);
    case "choice":
    case "match":
      return partsOf(node).reduce((places, part) => places | of(part), NOWHERE);
    case "repeat":
      if (node.stop) return of(node.stop);
      return emptyIf(node.count ? constantNumber(node.count) === 0 : node.min === 0) | of(node.item);
    case "chain":
      return of(node.operand);
    case "block":
      return node.items.reduce((places, item) => places & of(item.node), ANYWHERE);
    case "space":
      return node.isRegion ? AT_END : ANYWHERE;
    case "rest":
      return AT_END;
    case "at":
      return ANYWHERE;
    case "look":
      if (!node.body) return AT_END;
      return !node.wanted && node.body.kind === "look" && !node.body.body ? BEFORE_END : ANYWHERE;
    case "call":
      return ofRule(node.rule);
    default:
      return partsOf(node).reduce((places, part) => places & of(part), ANYWHERE);
  }
}

function emptyRepetition(
  node: Node,
  isEmpty: (node: Node, places?: Places) => boolean,
  dependsOnData: (node: Node) => boolean,
): Problem[] {
  const parts =
    node.kind === "chain"
      ? partsOf(node).slice(node.postfix ? 1 : 0)
      : node.kind === "repeat" && !node.count
        ? [node.item, node.separator ?? node.item]
        : [];
  const [item] = parts;
  const stopsAtEnd = node.kind === "repeat" && node.stop?.kind === "look" && !node.stop.body;
  if (!item || !parts.every((part) => isEmpty(part, stopsAtEnd ? BEFORE_END : ANYWHERE))) return [];
  // Where a repetition has an end of its own, an item that only some data leaves empty is no mistake.
  if (node.kind === "repeat" && (node.until || ((node.stop || node.state) && dependsOnData(item)))) return [];
  const isKeyed =
    item.kind === "element" || partsOf(item).some((part) => part.kind === "element" && part.key);
  const hint = isKeyed
    ? 'A table is not read in order, so `key` cannot be repeated. For a list under a key, write `key("name", many(item(p)))`.'
    : undefined;
  const related = item.span === node.span ? [] : [{ span: item.span, message: "can match nothing" }];
  return [
    problem("empty-repetition", node.span, "this repeats something that can match nothing", {
      label: "would never end",
      related,
      hint,
    }),
  ];
}

function leftRecursion(grammar: Grammar, isEmpty: (node: Node) => boolean): Problem[] {
  const firstCalls = (node: Node): Call[] => {
    if (node.kind === "call") return [node];
    if (node.kind === "at") return [];
    let parts = partsOf(node);
    if ((node.kind === "block" && !node.anyOrder) || node.kind === "chain")
      parts = parts.slice(0, parts.findIndex((part) => !isEmpty(part)) + 1 || undefined);
    if (node.kind === "block" && node.anyOrder) parts = node.items.map((item) => item.node);
    if (node.kind === "repeat" && !isEmpty(node.item))
      parts = parts.filter((part) => part !== node.separator);
    return parts.flatMap(firstCalls);
  };
  const calls = new Map([...grammar.rules].map(([key, rule]) => [key, firstCalls(rule.body)]));
  return cycles(calls.keys(), (key) => calls.get(key)?.map((call) => call.rule) ?? []).flatMap((cycle) => {
    const start = cycle.at(-1) ?? "";
    const path = shortestCycle(start, calls);
    const nameOf = (key: string) => grammar.rules.get(key)?.name;
    const [first, ...others] = path;
    if (!first) return [];
    const route =
      others.length > 0
        ? `: ${[start, ...path.map((call) => call.rule)].slice(0, 8).map(nameOf).join(" → ")}`
        : "";
    const related = others
      .slice(0, 3)
      .map((call) => ({ span: call.span, message: `goes on to \`${nameOf(call.rule)}\`` }));
    return [
      problem("left-recursion", first.span, `\`${nameOf(start)}\` is left-recursive${route}`, { related }),
    ];
  });
}

function shortestCycle(start: string, calls: ReadonlyMap<string, readonly Call[]>): Call[] {
  const paths = new Map<string, Call[]>([[start, []]]);
  for (const [key, path] of paths) {
    for (const call of calls.get(key) ?? []) {
      if (call.rule === start) return [...path, call];
      if (!paths.has(call.rule)) paths.set(call.rule, [...path, call]);
    }
  }
  return [];
}
