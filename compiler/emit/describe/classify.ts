// What `update` takes as a whole, and what it finds in units.
import { SIGHT } from "../../../runtime/describe/spans.ts";
import { hasChar } from "../../core/char-set.ts";
import type { Item, Node, Repeat } from "../../core/nodes.ts";
import { bindingsOf, freeVariablesOf, isConstant, isPlainBlock, partsOf } from "../../core/traverse.ts";
import type { Type } from "../../core/types.ts";
import type { Unit } from "../unit.ts";
import { isPositional } from "../write/windows.ts";

export const isClosed = (node: Node): boolean => freeVariablesOf(node).size === 0;

const isWhiteSpace = (code: number): boolean => code === 0x20 || (code >= 0x09 && code <= 0x0d);

/** Whether no part of `node` has a spelling that would be worth keeping once its value has changed. */
function isIndivisible(node: Node, unit: Unit, depth = 0): boolean {
  const { facts, shapes } = unit.program;
  const below = (part: Node): boolean => depth < 16 && isIndivisible(part, unit, depth + 1);
  switch (node.kind) {
    case "char":
    case "number":
    case "varint":
    case "bits":
    case "rest":
    case "matched":
      return true;
    case "look":
      return !node.peeks;
    case "literal":
      return !node.units.some(isWhiteSpace);
    case "repeat":
      return node.collect === "string" && !node.stop && !node.until && !node.state;
    case "window":
      return below(node.body);
    case "via": {
      const { bijection } = node;
      const isFunction =
        bijection.kind === "builtin"
          ? !/ntries$|^present$/.test(bijection.name)
          : bijection.kind !== "extern" && bijection.kind !== "codec";
      return isFunction && below(node.body);
    }
    case "block": {
      const valued = node.items.filter((item) => item.node.type.kind !== "unit");
      return valued.length <= 1 && !valued[0]?.focus && !node.layout && partsOf(node).every(below);
    }
    case "choice":
      return shapes.literalsOf(node.type) !== undefined && node.alternatives.every(below);
    case "call":
      return node.args.length === 0 && below(facts.callee(node).body);
    default:
      return false;
  }
}

/** Whether the runtime writes `node` from its data alone, with no variable to solve or compute. */
export function isSpelled(node: Node): boolean {
  switch (node.kind) {
    case "block": {
      const { result } = node;
      if (result?.kind === "computed" || (!isPlainBlock(node) && !node.layout && node.label === undefined))
        return false;
      const given = new Map(result && bindingsOf(result.pattern));
      const isKnown = ({ variable, focus, node: part }: Item): boolean =>
        focus ? isConstant(focus) : part.type.kind === "unit" || (!!variable && given.has(variable));
      return node.items.every((item) => isKnown(item) && isSpelled(item.node));
    }
    case "via":
      return node.bijection.kind !== "codec" && isClosed(node) && isSpelled(node.body);
    case "repeat":
      return !node.state && !node.until && isClosed(node) && partsOf(node).every(isSpelled);
    case "choice":
    case "window":
    case "focus":
      return isClosed(node) && partsOf(node).every(isSpelled);
    case "call":
      return node.args.length === 0;
    default:
      return /^(literal|check)$/.test(node.kind) || isPrimitive(node)
        ? isClosed(node) && !("peeks" in node)
        : false;
  }
}

const staysAnywhere = (node: Node, unit: Unit): boolean =>
  unit.program.facts.carrierOf(node) !== "table" && !unit.once(isPositional)(node) && isClosed(node);

/** The runtime has a leaf for it. */
export const isPrimitive = ({ kind }: Node): boolean =>
  /^(char|number|varint|bits|rest|matched|element|look)$/.test(kind);

/** What reads nothing must not pass for content between two stretches of white space. */
const isEmpty = (node: Node, unit: Unit): boolean =>
  node.kind === "block" && (node.items.length === 0 || !unit.program.plan.schedules.has(node));

/** A value that is kept or replaced as a whole. */
export const isAtom = (node: Node, unit: Unit): boolean =>
  node.type.kind !== "unit" && !isEmpty(node, unit) && isIndivisible(node, unit) && staysAnywhere(node, unit);

/** A unit whose old text is good wherever it stands. */
export const isFiller = (node: Node, unit: Unit): boolean =>
  node.type.kind === "unit" && node.kind !== "literal" && !isEmpty(node, unit) && staysAnywhere(node, unit);

const isUnbounded = (unit: Unit) =>
  unit.program.facts.reaching(
    (node) =>
      /^(repeat|chain|rest|window|padding|at)$/.test(node.kind) ||
      (node.kind === "call" && unit.program.nesting.deepening.has(node)),
  );

/** Whether reading may depend on input far beyond the point at which it ends or fails. */
export const isFarSighted = (unit: Unit): ((node: Node) => boolean) =>
  unit.program.facts.reaching(
    (node) =>
      (node.kind === "look" && !!node.body && unit.once(isUnbounded)(node.body)) ||
      (node.kind === "literal" && node.units.length > SIGHT / 2) ||
      node.kind === "space" ||
      node.kind === "fromEnd",
  );

const readsWhiteSpace = (unit: Unit) =>
  unit.program.facts.reaching((node) =>
    node.kind === "literal"
      ? node.units.every(isWhiteSpace)
      : node.kind === "char" && [0x20, 0x09, 0x0a].some((code) => hasChar(node.set, code)),
  );
const readsBinary = (unit: Unit) =>
  unit.program.facts.reaching(({ kind }) => /^(number|varint|padding|window|bitFields)$/.test(kind));

/** Whether a filler holds binary data rather than layout. */
export const isOpaque = (node: Node, unit: Unit): boolean =>
  unit.program.facts.carrierOf(node) === "bytes" &&
  (unit.once(readsBinary)(node) || !unit.once(readsWhiteSpace)(node));

/** Whether `node` reads any words at all. */
function isFreeText(node: Node, unit: Unit, depth = 0): boolean {
  const { facts } = unit.program;
  if (node.kind === "repeat")
    return (
      !node.count && [..."amz"].every((letter) => hasChar(facts.first(node.item).set, letter.charCodeAt(0)))
    );
  const inner =
    node.kind === "call"
      ? [facts.callee(node).body]
      : /^(focus|matched|via|choice)$/.test(node.kind)
        ? partsOf(node)
        : [];
  return node.kind === "rest" || (depth < 16 && inner.some((part) => isFreeText(part, unit, depth + 1)));
}

/** The comments of a unit: parts that may be left out, and that hold free text. */
export function commentsIn(root: Node, unit: Unit): Node[] {
  const comments: Node[] = [];
  const seen = new Set<string>();
  const visit = (node: Node, isOptional: boolean): void => {
    const isText =
      node.kind === "block"
        ? partsOf(node).some((part) => isFreeText(part, unit))
        : /^(repeat|rest)$/.test(node.kind) && isFreeText(node, unit);
    if (isOptional && isText) {
      if (isClosed(node)) comments.push(node);
    } else if (node.kind === "call") {
      const key = `${isOptional} ${node.rule}`;
      if (!seen.has(key) && seen.add(key)) visit(unit.program.facts.callee(node).body, isOptional);
    } else if (node.kind !== "look") {
      const writesBlank =
        node.kind === "focus" && node.value.kind === "constant" && `${node.value.value}`.trim() === "";
      for (const part of partsOf(node))
        visit(part, isOptional || writesBlank || node.kind === "choice" || node.kind === "repeat");
    }
  };
  visit(root, false);
  return comments;
}

/** Of the records in a list, the fields that tell their kind, and those that name them. */
export function fieldsOf(
  { item }: Repeat,
  { program: { shapes } }: Unit,
): { tags: string[]; keys: string[] } {
  const isName = (type: Type, depth = 0): boolean =>
    shapes
      .atomsOf(type)
      .every(
        (atom) => atom.kind === "string" || (atom.kind === "array" && depth === 0 && isName(atom.item, 1)),
      );
  const [tags, keys] = [new Set<string>(), new Set<string>()];
  for (const atom of shapes.atomsOf(item.type)) {
    if (atom.kind !== "record") continue;
    const isFlag = (type: Type): boolean =>
      shapes
        .atomsOf(type)
        .every(
          (part) => part.kind === "boolean" || (part.kind === "literal" && typeof part.value !== "string"),
        );
    const own = atom.fields.filter(({ type }) => shapes.literalsOf(type)?.length === 1);
    const others = atom.fields.filter((field) => !own.includes(field));
    const first = others.find(({ type }) => !isFlag(type) && !shapes.literalsOf(type));
    for (const { name } of own) tags.add(name);
    if (first && others.length > 1 && isName(first.type)) keys.add(first.name);
  }
  return { tags: [...tags], keys: [...keys] };
}
