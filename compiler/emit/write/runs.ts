import { ALL_CHARS, type CharSet, charsOf, NO_CHARS, subtract, unite } from "../../core/char-set.ts";
import { isSequential } from "../../core/facts.ts";
import type { Node, Repeat } from "../../core/nodes.ts";
import { freeVariablesOf } from "../../core/traverse.ts";
import { PURE, type Unit } from "../unit.ts";
import { type Writing, writeThrough } from "./context.ts";
import { closure, nodeWriter } from "./functions.ts";
import { guardsOf } from "./guards.ts";
import { classOf } from "./text.ts";
import type { Given } from "./values.ts";

/** The characters of `set` that `node` can write without any of its guards having something to test. */
function unguarded(unit: Unit, node: Node, set: CharSet): CharSet {
  return guardsOf(unit, node).reduce((left, guard) => {
    const atStart = guard.kind === "unshadowed" || (guard.kind === "absent" && guard.at === "start");
    const first = atStart && unit.program.facts.first(guard.probe);
    return first && !first.open ? subtract(left, first.set) : NO_CHARS;
  }, set);
}

/** The characters that `item` writes just as they are. */
function plainSet(unit: Unit, item: Node): CharSet {
  if (item.kind === "char") return unguarded(unit, item, item.set);
  if (item.kind !== "choice") return NO_CHARS;
  let taken = NO_CHARS;
  const sets = unit.program.roundTrip.writtenAlternatives(item).map((alternative) => {
    const set = subtract(plainSet(unit, alternative), taken);
    const literals = unit.program.shapes.literalsOf(alternative.type);
    taken = unite(
      taken,
      alternative.kind === "char"
        ? alternative.set
        : literals
          ? unite(...literals.map((literal) => charsOf(`${literal}`)))
          : ALL_CHARS,
    );
    return set;
  });
  return unguarded(unit, item, unite(...sets));
}

const isCodeUnit = (node: Node): boolean =>
  node.kind === "via" && node.bijection.kind === "builtin" && node.bijection.name === "codeUnit";

/** Whether each character that `item` reads is one UTF-16 unit, also where two of them make a pair. */
export function writesOnlyUnits(item: Node, unit: Unit): boolean {
  const { facts } = unit.program;
  if (item.kind === "call") return isCodeUnit(facts.callee(item).body);
  return isCodeUnit(item) || (item.kind === "char" && facts.carrierOf(item) === "bytes");
}

/** Whether a node can write one half of a surrogate pair. */
const writesUnits = (unit: Unit): ((node: Node) => boolean) => unit.program.facts.reaching(isCodeUnit);

/** The runtime copies plain characters, and hands each other one to `writeItem`. */
export function writeCharacters(
  node: Repeat,
  value: Given,
  context: Writing,
  writeItem: (item: Given, context: Writing) => void,
): void {
  const { unit, carrier } = context;
  const { item } = node;
  const dependsOnOthers = node.state || node.until || node.separator;
  const isAlone =
    !dependsOnOthers && unit.program.facts.leastSize(item) > 0 && freeVariablesOf(item).size === 0;
  const plain = isSequential(carrier) && !dependsOnOthers ? plainSet(unit, item) : NO_CHARS;
  if (item.kind === "char" && plain === item.set) {
    writeThrough(context, `rt.writeChars(w, pos, ${value.code}, ${classOf(plain, context, item)})`);
    return;
  }
  let other = isAlone
    ? nodeWriter(unit, item, `${context.owner ?? ""} char`)
    : closure(item, context, (own, char) => writeItem(char, own));
  const isByUnit = item.kind !== "char" && writesOnlyUnits(item, unit);
  if (isByUnit || (!node.count && unit.once(writesUnits)(item))) {
    // A character that nothing writes whole may still be written as its two UTF-16 units.
    other = isAlone
      ? unit.constant(`${other}OrHalves`, `${PURE} rt.orHalves(${other})`)
      : `rt.orHalves(${other})`;
  }
  writeThrough(context, `rt.writeChars(w, pos, ${value.code}, ${classOf(plain, context)}, ${other})`);
}
