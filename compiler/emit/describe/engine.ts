// The parts of `update` that a rule needs. Its module names only those, so that bundles drop the others.
import { hasChar } from "../../core/char-set.ts";
import type { Block, Node } from "../../core/nodes.ts";
import { bindingsOf, childrenOf } from "../../core/traverse.ts";
import type { Unit } from "../unit.ts";
import { hasLayout } from "../write/layout.ts";
import { isOpaque } from "./classify.ts";
import type { Fields } from "./print.ts";

/** Neither what is only looked at nor what always fails takes any input. */
const takenParts = (node: Node): readonly Node[] =>
  node.kind === "look" || node.type.kind === "never" ? [] : childrenOf(node);

const BLANKS = [0x20, 0x09];

/** Whether it reads blanks or a stretch of any length, and so more than a line end or a mark. */
const readsSpacing = ({ program: { facts } }: Unit): ((node: Node) => boolean) =>
  facts.reaching(
    (node) =>
      node.kind === "repeat" ||
      node.kind === "rest" ||
      (node.kind === "literal" && BLANKS.some((code) => node.units.includes(code))) ||
      (node.kind === "char" && BLANKS.some((code) => hasChar(node.set, code))),
    takenParts,
  );

const hasSpacing = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching(
    (node) =>
      (node.type.kind === "unit" ||
        (node.kind === "block" && node.items.some(({ focus }) => focus?.kind === "constant"))) &&
      /^(text|bytes)$/.test(unit.program.facts.carrierOf(node)) &&
      !isOpaque(node, unit) &&
      unit.once(readsSpacing)(node),
    takenParts,
  );

const hasChains = ({ program: { facts } }: Unit): ((node: Node) => boolean) =>
  facts.reaching(({ kind }) => kind === "chain");

const hasAnyOrder = ({ program: { facts } }: Unit): ((node: Node) => boolean) =>
  facts.reaching((node) => node.kind === "block" && !!node.anyOrder);

const hasSpaces = ({ program: { facts } }: Unit): ((node: Node) => boolean) =>
  facts.reaching(({ kind }) => kind === "at" || kind === "space");

/** Whether all that a block reads is a part of its value, and nothing names or measures it. */
function onlyGathers(node: Block, unit: Unit): boolean {
  if (node.result?.kind === "computed" || node.whole) return false;
  const given = new Map(node.result && bindingsOf(node.result.pattern));
  return node.items.every(
    ({ variable, focus, node: part }) =>
      !focus &&
      (!variable || (!unit.named.has(variable) && !unit.measured.has(variable))) &&
      (part.type.kind === "unit" || (!!variable && given.has(variable))),
  );
}

const isPlain = (node: Node, unit: Unit): boolean =>
  node.kind === "block"
    ? onlyGathers(node, unit)
    : node.kind === "call"
      ? node.args.length === 0
      : /^(literal|char|number|varint|rest|matched|look|choice|repeat|chain)$/.test(node.kind);

const hasDerived = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching(
    (node) => !isPlain(node, unit),
    (node) =>
      node.kind === "choice"
        ? node.alternatives.filter(({ type }) => type.kind !== "never")
        : takenParts(node),
  );

export const engineFields = (body: Node, unit: Unit): Fields => ({
  derived: unit.once(hasDerived)(body) && "rt.derivedUpdater",
  layout: unit.once(hasSpacing)(body) && "rt.textLayout",
  lines: unit.once(hasLayout)(body) && "rt.brokenLines",
  anyOrder: unit.once(hasAnyOrder)(body) && "rt.joinAnyOrder",
  chains: unit.once(hasChains)(body) && "rt.chainUpdater",
  spaces: unit.once(hasSpaces)(body) && "rt.spaceUpdater",
});
