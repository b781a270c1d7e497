// Each core node as a call of one of the runtime's constructors.
import { fallbacksOf } from "../../analyse/round-trip/tables.ts";
import type { At, Chain, Choice, Match, Node, Repeat } from "../../core/nodes.ts";
import { regexOf } from "../char-tests.ts";
import { hex, printData, quote, textOf } from "../code.ts";
import { scalarOf } from "../conversions.ts";
import { numberName } from "../numbers.ts";
import type { Unit } from "../unit.ts";
import { describeVia } from "./bijections.ts";
import { describeBlock, describeFocus } from "./blocks.ts";
import {
  commentsIn,
  fieldsOf,
  isAtom,
  isClosed,
  isFiller,
  isOpaque,
  isPrimitive,
  isSpelled,
} from "./classify.ts";
import { asSeparatedList } from "./head-and-tail.ts";
import {
  aloneOf,
  amountOf,
  clearingOf,
  gridOf,
  hasTargets,
  inputsOf,
  isPlaced,
  pointerOf,
} from "./measures.ts";
import { construct, type Fields, lambda, printFields, printList, printPattern, withFacts } from "./print.ts";
import { describeCall, isWritten, sharedPart, standsAlone, withReader } from "./rules.ts";
import { computed, type Describing, exactFormula, formula, inLevel } from "./scopes.ts";
import { isStreamed } from "./streams.ts";

const isUnit = ({ type }: Node): boolean => type.kind === "unit";

/** The constructors take a choice of units for a unit. */
const unitFact = (node: Node, parts: readonly Node[]): string | false =>
  isUnit(node) !== (parts.length > 0 && parts.every(isUnit)) && (isUnit(node) ? "true" : "undefined");

/** It is there for the sake of an error message, which is the reader's business. */
const neverMatches = (node: Node, { unit }: Describing): boolean =>
  (node.kind === "call" ? unit.rule(node.rule).body : node).type.kind === "never" &&
  !unit.program.noteOutline &&
  unit.program.facts.carrierOf(node) !== "table";

function describeChoice(node: Choice, context: Describing): string {
  const alternatives = node.alternatives.filter((alternative) => !neverMatches(alternative, context));
  const writeOrder = node.writeOrder
    .map((index) => alternatives.indexOf(node.alternatives[index] as Node))
    .filter((index) => index >= 0);
  const keyless = fallbacksOf(node, context.unit.program.facts);
  const parts = alternatives.map((alternative) => describe(alternative, context));
  const unit = unitFact(node, alternatives);
  if (parts.length === 1 && !unit) return parts[0] as string;
  const isOptional = `${writeOrder}` === "1,0" && parts[1] === construct("sequence");
  return withFacts(
    {
      unit,
      writeOrder: !isOptional && `${writeOrder}` !== `${[...alternatives.keys()]}` && printData(writeOrder),
      keyless: keyless.length > 0 && printData(keyless),
    },
    isOptional ? construct("optional", parts[0]) : construct("choice", ...parts),
  );
}

function describeMatch(node: Match, context: Describing): string {
  const arms = node.arms.map(({ patterns, body }) =>
    printList([...patterns.map((pattern) => printPattern(pattern, () => "")), describe(body, context)]),
  );
  const bodies = node.arms.map(({ body }) => body);
  return withFacts(
    {
      unit: unitFact(node, bodies),
      byValue: context.unit.program.plan.unchecked.has(node),
      clear: clearingOf(node, context),
    },
    construct("match", exactFormula(node.subject, context), ...arms),
  );
}

/** Characters or units, with nothing between or behind them. */
const isRun = (node: Node): node is Repeat =>
  node.kind === "repeat" &&
  node.collect === (isUnit(node.item) ? "nothing" : "string") &&
  !(node.count ?? node.separator ?? node.stop ?? node.state ?? node.until);

/** Their items are read one by one, so they are never leaves. */
const scatteredLists = ({ nodes }: Unit): Set<Node> =>
  new Set(
    nodes
      .flatMap((node) => (node.kind === "block" ? node.items : []))
      .flatMap((item) => (item.scattered ? item.node : [])),
  );

function describeRepeat(node: Repeat, outer: Describing): string {
  const { unit } = outer;
  const { item, state, until, separator, stop } = node;
  if (outer.isInLeaf && isRun(node) && !unit.once(scatteredLists).has(node))
    return construct("run", describe(item, outer), node.min > 0 && "1");
  const names = new Map(state && [[state.variable, "state"]]);
  const inner = state ? inLevel(outer, { owner: node, names }) : outer;
  const previous = [state?.previous, until?.variable].flatMap((variable) =>
    variable ? [[variable, "previous"] as const] : [],
  );
  const after = inLevel(outer, { owner: node, names: new Map([...names, ...previous]) });
  const { tags, keys } = fieldsOf(node, unit);
  const part = (own: Node, hint: string, context: Describing): string =>
    node.collect === "array"
      ? describeItem(own, hint, context, isStreamed(node, unit))
      : describePart(own, context);
  const facts = printFields({
    collect: node.collect !== (isUnit(item) ? "nothing" : "array") && quote(node.collect),
    unit: isUnit(node) && !isUnit(item),
    min: node.min > 0 && "1",
    count: node.count && amountOf(node, node.count, outer),
    separator: separator && part(separator, "separator", outer),
    trailing: node.trailing,
    stop: stop && part(stop, "stop", outer),
    state: state && printList([exactFormula(state.initial, outer), exactFormula(state.next, after)]),
    until: until && formula(until.condition, after),
    tags: tags.length > 0 && printData(tags),
    keys: keys.length > 0 && printData(keys),
  });
  return construct("repeat", part(item, "item", inner), facts);
}

function describeChain(node: Chain, context: Describing): string {
  const [operand, operator] = (["operand", "operator"] as const).map((role) =>
    describeItem(node[role], role, context),
  );
  const link = node.link && describe(node.link, context);
  return withFacts({ postfix: node.postfix }, construct("chain", quote(node.side), operand, operator, link));
}

function describeAt(node: At, context: Describing): string {
  const [offset, body] = [amountOf(node, node.offset, context), describePart(node.body, context)];
  return withFacts(
    { grid: gridOf(node, context), pointer: pointerOf(node, context) },
    node.space
      ? construct("atIn", offset, body, formula(node.space, context))
      : construct("at", offset, body),
  );
}

function trailerFacts(body: Node, context: Describing): string | undefined {
  const { facts } = context.unit.program;
  let window = body;
  while (window.kind === "via") window = window.body;
  if (facts.carrierOf(body) === "bytes" && window.kind === "window")
    return printFields({ size: computed(window.size, context) });
  if (facts.hasFixedSize(body)) return printFields({ size: `${facts.leastSize(body)}` });
  const { set, open } = facts.first(body);
  const [[low, high] = [0, 1], ...others] = set;
  return printFields({ first: !open && others.length === 0 && low === high && low < 0xd800 && hex(low) });
}

function describeKind(node: Node, context: Describing): string {
  const { facts, plan, roundTrip } = context.unit.program;
  const carrier = facts.carrierOf(node);
  const inside = (body: Node): string => describe(body, { ...context, isInLeaf: true });
  switch (node.kind) {
    case "literal":
      return carrier === "text" ? quote(textOf(node.units)) : construct("magic", quote(textOf(node.units)));
    case "char":
      return regexOf(node.set, carrier === "text" ? node : undefined);
    case "number":
      return construct("binary", quote(numberName(node.format)));
    case "varint":
      return construct("varint", quote(node.name));
    case "bits":
      return construct(
        "bits",
        computed(node.width, context),
        node.encoding !== "unsigned" && quote(node.encoding),
      );
    case "bitFields":
      return construct("bitFields", quote(node.order), describe(node.body, context));
    case "element":
      return construct(
        "element",
        lambda(scalarOf(node).test("value"), ["value"]),
        node.key && computed(node.key, context),
      );
    case "rest":
      return construct("rest");
    case "padding":
      return construct("padding", computed(node.size, context), node.aligns && "true");
    case "block":
      return describeBlock(node, context);
    case "choice":
      return describeChoice(node, context);
    case "match":
      return describeMatch(node, context);
    case "repeat":
      return describeRepeat(node, context);
    case "chain":
      return describeChain(node, context);
    case "window":
      return construct("sized", amountOf(node, node.size, context), describeWhole(node.body, context));
    case "at":
      return describeAt(node, context);
    case "space":
      return construct("space", node.isRegion && "true");
    case "fromEnd":
      return construct("fromEnd", describe(node.body, context), trailerFacts(node.body, context));
    case "look":
      if (node.peeks) return construct("peek", describe(node.body as Node, context));
      return node.body ? construct(node.wanted ? "ahead" : "not", inside(node.body)) : construct("end");
    case "matched": {
      const isUnchecked = roundTrip.looksAhead(node.body) || plan.unchecked.has(node);
      const as = (isUnchecked || node.as === "bytes") && quote(node.as);
      return construct("matched", inside(node.body), as, isUnchecked && "true");
    }
    case "focus":
      return describeFocus(node, context);
    case "check":
      return construct("check", formula(node.condition, context));
    case "via":
      return describeVia(node, context);
    case "call":
      return describeCall(node, context);
  }
}

/** If `node` is taken as a whole, what makes a leaf of the code of its parts. */
export function asLeaf(node: Node, context: Describing): ((parts: string) => string) | undefined {
  const { unit } = context;
  if (unit.program.noteOutline) return undefined;
  if (isAtom(node, unit)) return (parts) => (parts.startsWith("rt.run(") ? parts : construct("atom", parts));
  if (!isFiller(node, unit)) return undefined;
  if (isOpaque(node, unit)) return (parts) => construct("opaque", parts);
  const comments = commentsIn(node, unit)
    .filter((comment) => !neverMatches(comment, context))
    .map((comment) => describe(comment, { ...context, isInLeaf: true }));
  const layout = node.kind === "block" && node.layout && quote(node.layout);
  return (parts) => withFacts({ layout }, construct("filler", parts, ...new Set(comments)));
}

export const factsOf = (node: Node, unit: Unit): Fields => ({
  placed: unit.once(isPlaced)(node),
  targets: hasTargets(node, unit),
});

/** Shorter code is written out wherever it stands. */
const SHORT = 40;

/** `node` as an `rt.Part`. */
export function describe(node: Node, around: Describing): string {
  const { unit } = around;
  const { noteOutline } = unit.program;
  if (neverMatches(node, around)) return construct("choice");
  // What has a name is described in one way for all its uses.
  const isNamed = !!node.inlined && isClosed(node) && !noteOutline;
  const context = isNamed && isWritten(node, unit) ? { ...around, isInLeaf: false } : around;
  const isPlain =
    context.isInLeaf || node.kind === "call" || isPrimitive(node) || unit.once(scatteredLists).has(node);
  const leaf = isPlain || !isSpelled(node) ? undefined : asLeaf(node, context);
  const shown = leaf || noteOutline ? node : (asSeparatedList(node, context) ?? node);
  const parts = describeKind(shown, leaf ? { ...context, isInLeaf: true } : context);
  const code = leaf?.(parts) ?? (node.kind === "call" ? parts : withFacts(factsOf(node, unit), parts));
  if (noteOutline) return noteOutline(node, code);
  const isWorthSharing = (leaf || isNamed) && code.length > SHORT && code.startsWith("rt.");
  return isWorthSharing
    ? sharedPart(code, node.inlined ?? (isUnit(node) ? "filler" : "atom"), node, unit)
    : code;
}

/** All that a window or a codec reads. */
export const describeWhole = (node: Node, context: Describing): string =>
  withFacts({ alone: aloneOf(node, context) }, describe(node, context));

/** A part that may be copied on its own. */
export const describePart = (node: Node, context: Describing): string =>
  withFacts({ inputs: inputsOf(node, context) }, describe(node, context));

/** One of many. Generated code reads it, unless the runtime does that as quickly. */
function describeItem(node: Node, hint: string, context: Describing, mustHaveCode = false): string {
  const { unit } = context;
  const code = describePart(node, context);
  const isQuick = node.kind === "call" || node.kind === "literal" || isPrimitive(node);
  const wantsCode = mustHaveCode || (!isQuick && !context.isInLeaf && standsAlone(node, unit));
  return wantsCode ? withReader(node, code, hint, context) : code;
}
