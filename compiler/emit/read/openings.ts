// What can be said of the start of a node: to choose an alternative, and to say what was expected.
import { type CharSet, hasChar, NO_CHARS, unite } from "../../core/char-set.ts";
import { byteSetOf, isSequential } from "../../core/facts.ts";
import type { Check, Look, Node } from "../../core/nodes.ts";
import {
  constantNumber,
  isConstant,
  isPlainBlock,
  isVerified,
  partsOf,
  type Step,
} from "../../core/traverse.ts";
import { spell } from "../../diagnostics/wording.ts";
import { firstUnits } from "../char-tests.ts";
import { scalarOf } from "../conversions.ts";
import { constantRange } from "../node-facts.ts";
import { numberName } from "../numbers.ts";
import type { Unit } from "../unit.ts";
import { pathsIn } from "./paths.ts";

/** Caches `compute` for each module. A node that is met again on the way gets `meanwhile`. */
export function perNode<T>(
  meanwhile: T,
  compute: (node: Node, unit: Unit) => T,
): (node: Node, unit: Unit) => T {
  const cache = (): Map<Node, T> => new Map();
  return (node, unit) => {
    const known = unit.once(cache);
    if (!known.has(node)) known.set(node, meanwhile).set(node, compute(node, unit));
    return known.get(node) as T;
  };
}

/** The parts of a node that may be read at its very start. */
function leadingParts(node: Node, { program: { facts } }: Unit): readonly Node[] {
  if (node.kind === "call") return [facts.callee(node).body];
  if (node.kind === "at" || node.kind === "fromEnd" || (node.kind === "look" && !node.wanted)) return [];
  if (node.kind === "repeat") return node.stop ? [node.stop, node.item] : [node.item];
  if (node.kind === "chain") return [node.operand];
  if (node.kind !== "block") return partsOf(node);
  const parts = node.items.map((item) => item.node);
  const solid = node.anyOrder ? -1 : parts.findIndex((part) => !facts.first(part).open || isEnd(part));
  return solid < 0 ? parts : parts.slice(0, solid + 1);
}

const isEnd = (node: Node): boolean => node.kind === "look" && !node.body;

const isFalse = (node: Node): boolean =>
  node.kind === "check" && node.condition.kind === "constant" && node.condition.value === false;

/** Of a `refuse`: the node that gives its message. */
export function reasonOf(node: Node): Look | Check | undefined {
  const reason = node.kind === "block" ? node.items[0]?.node : undefined;
  if (reason?.kind === "look") return reason.mistake === undefined ? undefined : reason;
  return reason?.kind === "check" && isFalse(reason) ? reason : undefined;
}

/** Whether a node is there only for its `refuse`, or is `fail`. */
export const neverMatches: (node: Node, unit: Unit) => boolean = perNode(false, (node, unit) => {
  const fails = (part: Node): boolean => neverMatches(part, unit);
  if (node.kind === "call")
    return !unit.program.nesting.deepening.has(node) && fails(unit.program.facts.callee(node).body);
  if (node.kind === "choice") return node.alternatives.every(fails);
  return node.kind === "block" && !node.anyOrder && partsOf(node).some(fails);
});

export const neverFails: (node: Node, unit: Unit) => boolean = perNode(false, (node, unit) => {
  const sure = (part: Node): boolean => neverFails(part, unit);
  switch (node.kind) {
    case "rest":
    case "space":
      return true;
    case "choice":
      return unit.program.facts.carrierOf(node) !== "table" && node.alternatives.some(sure);
    case "repeat":
      return node.min === 0 && !node.count && !node.stop;
    case "block":
      return (
        !node.anyOrder &&
        node.items.every(
          ({ node: part, focus, trailer }) => sure(part) && !trailer && !(focus && isVerified(focus)),
        )
      );
    case "focus":
      return !isVerified(node.value) && sure(node.body);
    case "matched":
      return sure(node.body);
    case "call":
      return (
        !unit.program.nesting.deepening.has(node) &&
        !unit.program.sharedCalls.has(node) &&
        sure(unit.program.facts.callee(node).body)
      );
    default:
      return false;
  }
});

const isWhiteSpace: (node: Node, unit: Unit) => boolean = perNode(false, (node, unit) => {
  if (node.kind === "char")
    return (
      node.set.some(([low]) => low <= 0x20) && !node.set.some(([low, high]) => low < 0x7f && high > 0x20)
    );
  if (node.kind === "literal")
    return node.units.every((code) => code === 0x20 || (code >= 0x09 && code <= 0x0d));
  if (node.kind === "call") return isWhiteSpace(unit.program.facts.callee(node).body, unit);
  if (node.kind === "look" && node.mistake === undefined)
    return !node.wanted || (!!node.body && isWhiteSpace(node.body, unit));
  const isLookedThrough = /^(focus|choice|block|repeat)$/.test(node.kind);
  return (
    isLookedThrough && partsOf(node).every((part) => isWhiteSpace(part, unit) || neverMatches(part, unit))
  );
});

export const hasFreeText = ({ program: { facts } }: Unit): ((node: Node) => boolean) =>
  facts.reaching((node) => {
    const set = node.kind === "repeat" && !node.count ? facts.first(node.item).set : NO_CHARS;
    return [0x20, 0x41, 0x61].every((code) => hasChar(set, code));
  }, partsOf);

/** White space and comments, whose text nobody gets. */
const isRemark: (node: Node, unit: Unit) => boolean = perNode(false, (node, unit) => {
  if (isWhiteSpace(node, unit) || neverMatches(node, unit)) return true;
  if (node.kind === "call") return isRemark(unit.program.facts.callee(node).body, unit);
  if (
    node.kind === "block" &&
    node.items.length > 1 &&
    !isRemark((node.items[0] as { node: Node }).node, unit)
  ) {
    const [opener, ...others] = partsOf(node);
    const isMark =
      opener !== undefined &&
      !hasChar(unit.program.facts.first(opener).set, 0x61) &&
      (opener.kind !== "literal" || !/\w/.test(opener.label));
    return isMark && others.some(unit.once(hasFreeText));
  }
  return (
    /^(focus|choice|block|repeat)$/.test(node.kind) && partsOf(node).every((part) => isRemark(part, unit))
  );
});

/** Whether errors need not offer a node, or more of it, as something that could have come next. */
export function isFiller(node: Node, unit: Unit): boolean {
  const isDropped = node.type.kind === "unit" && (node.kind !== "focus" || isConstant(node.value));
  const isEmpty = node.kind === "block" && node.items.length === 0;
  return (
    isDropped &&
    !isEmpty &&
    unit.program.facts.carrierOf(node) !== "table" &&
    isRemark(node, unit) &&
    !neverMatches(node, unit) &&
    (node.kind !== "choice" || !node.alternatives.some((part) => part.kind === "literal"))
  );
}

/** A comment to the end of its line, or a look at white space: worth no word where it may be left out. */
export const isAside: (node: Node, unit: Unit) => boolean = perNode(false, (node, unit) => {
  if (node.kind === "call") return isAside(unit.program.facts.callee(node).body, unit);
  if (node.kind === "look") return node.wanted && isWhiteSpace(node, unit);
  if (node.kind !== "block")
    return /^(via|focus|matched)$/.test(node.kind) && partsOf(node).every((part) => isAside(part, unit));
  const parts = partsOf(node);
  const [first, second, ...others] = parts.filter(
    (part) => !(neverFails(part, unit) && isWhiteSpace(part, unit)),
  );
  if (!first || !second) return !!first && isAside(first, unit);
  const set =
    second.kind === "repeat" && neverFails(second, unit) && others.length === 0
      ? unit.program.facts.first(second.item).set
      : NO_CHARS;
  return (
    first.kind === "literal" &&
    /^"(#|\/\/|--|;|%)"$/.test(first.label) &&
    hasChar(set, 0x20) &&
    hasChar(set, 0x61) &&
    !hasChar(set, 0x0a)
  );
});

/** What a node expects at its start, in the grammar's words. */
export const labelsOf: (node: Node, unit: Unit) => readonly string[] = perNode<readonly string[]>(
  [],
  (node, unit) => {
    const { facts } = unit.program;
    if (node.kind === "block" && node.label !== undefined) return [node.label];
    if (neverMatches(node, unit) || (isFiller(node, unit) && facts.first(node).open)) return [];
    if (node.kind === "literal" || node.kind === "char") return [node.label];
    if (node.kind === "number") return [numberName(node.format)];
    if (node.kind === "varint") return [node.name];
    if (node.kind === "element") return node.key ? [] : [scalarOf(node).label];
    if (node.kind === "bits") return [bitsLabel(constantNumber(node.width))];
    if (node.kind === "padding")
      return facts.leastSize(node) > 0 ? [`padding of ${facts.leastSize(node)}`] : [];
    if (isEnd(node)) return ["end of input"];
    if (node.kind === "window" && facts.leastSize(node) > 0 && facts.first(node.body).open)
      return [sizeLabel(facts.leastSize(node), facts.carrierOf(node) === "text")];
    if (node.kind === "via" && byteSetOf(node)) {
      const range = constantRange(node);
      if (range) return [`a byte from ${range[0]} to ${range[1]}`];
      if (node.bijection.kind === "cases")
        return node.bijection.cases.flatMap(({ left }) =>
          left.kind === "constant" ? [spell(left.value)] : [],
        );
    }
    const parts = leadingParts(node, unit).filter(
      (part) => !(node.kind === "choice" && neverFails(node, unit) && isAside(part, unit)),
    );
    return [...new Set(parts.flatMap((part) => labelsOf(part, unit)))];
  },
);

/** The way to the part that all of `nodes` start with, as far as they agree on it. */
export function leadingPath(nodes: readonly Node[], unit: Unit): readonly Step[] {
  const [first = [], ...others] = nodes
    .filter((node) => !neverMatches(node, unit))
    .map((node) => pathAtStart(node, unit));
  const split = first.findIndex((step, index) => others.some((path) => path[index] !== step));
  return split < 0 ? first : first.slice(0, split);
}

const pathAtStart: (node: Node, unit: Unit) => readonly Step[] = perNode<readonly Step[]>(
  [],
  (node, unit) => {
    if (node.kind === "call" || node.kind === "choice") return leadingPath(leadingParts(node, unit), unit);
    const item =
      node.kind === "block" && isPlainBlock(node)
        ? node.items.find((each) => labelsOf(each.node, unit).length > 0)
        : undefined;
    if (node.kind !== "block" || !item || unit.program.facts.first(item.node).open) return [];
    return [...(pathsIn(node).get(item.variable) ?? []), ...pathAtStart(item.node, unit)];
  },
);

export const bitsLabel = (width: number | undefined): string =>
  width === 1 ? "a bit" : `${width ?? "more"} bits`;

export const sizeLabel = (size: number, isText = false): string =>
  `${size} ${isText ? "character" : "byte"}${size === 1 ? "" : "s"}`;

/** The characters at which a `refuse` at the start of a node may speak up; `undefined` if at any place. */
const refusalsAt: (node: Node, unit: Unit) => CharSet | undefined = perNode<CharSet | undefined>(
  NO_CHARS,
  (node, unit) => {
    if (isFalse(node)) return undefined;
    if (node.kind === "look" && node.mistake !== undefined) {
      const first = node.body && unit.program.facts.first(node.body);
      return first && !first.open ? first.set : undefined;
    }
    const parts =
      node.kind === "block" && partsOf(node).some(isEnd) && neverMatches(node, unit)
        ? partsOf(node)
        : leadingParts(node, unit);
    const sets = parts.map((part) => refusalsAt(part, unit));
    return sets.includes(undefined) ? undefined : unite(...(sets as CharSet[]));
  },
);

/** The units at which a node is worth trying. */
export interface Opening {
  /** `undefined` if that says nothing. */
  readonly starts: CharSet | undefined;
  /** A traced reading must try it at any other too. */
  readonly mayRefuseAnywhere: boolean;
}

export function openingOf(node: Node, unit: Unit, isTraced: boolean): Opening {
  const { facts } = unit.program;
  const carrier = facts.carrierOf(node);
  const { set, open } = facts.first(node);
  if (open || !isSequential(carrier)) return { starts: undefined, mayRefuseAnywhere: false };
  const refusals = isTraced ? refusalsAt(node, unit) : NO_CHARS;
  return { starts: firstUnits(unite(set, refusals ?? NO_CHARS), carrier), mayRefuseAnywhere: !refusals };
}

/** Whether a node may fail with an objection, which outlives the failure of what is merely expected. */
export const mayObject = ({ program }: Unit): ((node: Node) => boolean) =>
  program.facts.reaching(
    (node) =>
      /^(check|match|element|varint|at)$/.test(node.kind) ||
      (node.kind === "via" && !(byteSetOf(node) && constantRange(node))) ||
      (node.kind === "look" && node.mistake !== undefined) ||
      (node.kind === "choice" && node.alternatives.length === 0) ||
      (node.kind === "focus" && isVerified(node.value)) ||
      (node.kind === "block" &&
        (!!node.anyOrder || node.items.some(({ focus }) => focus && isVerified(focus)))),
    partsOf,
  );
