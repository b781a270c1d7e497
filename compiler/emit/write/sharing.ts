// The optimiser copies small rules into their uses, and rules with parameters are expanded at each call.
// Here each copy that is worth it gets a function again. Those that come out equal are merged later.
import { spellingOf } from "../../analyse/round-trip/spelling.ts";
import { categoryOf } from "../../analyse/shapes.ts";
import type { Node } from "../../core/nodes.ts";
import {
  allExpressionsOf,
  childrenOf,
  descendantsOf,
  freeVariablesOf,
  layoutsIn,
} from "../../core/traverse.ts";
import type { Unit } from "../unit.ts";
import { scopeOf, type Writing, writeThrough } from "./context.ts";
import { nodeWriter } from "./functions.ts";
import type { Given } from "./values.ts";

function numberForms({ nodes, program }: Unit): Map<Node, number> {
  const numbers = new Map<string, number>();
  const forms = new Map<Node, number>();
  for (const node of [...nodes].reverse()) {
    const text = JSON.stringify([program.facts.carrierOf(node), { ...node }], (key, value) => {
      if (/^(span|inlined|type)$/.test(key)) return undefined;
      return typeof value === "bigint" ? `${value}` : (forms.get(value) ?? value);
    });
    if (!numbers.has(text)) numbers.set(text, numbers.size);
    forms.set(node, numbers.get(text) as number);
  }
  return forms;
}

/** A number that copies of one node have in common. */
export const formOf = (unit: Unit, node: Node): number => unit.once(numberForms).get(node) ?? 0;

function writtenParts(unit: Unit, node: Node): readonly Node[] {
  if (node.kind === "choice") return unit.program.roundTrip.writtenAlternatives(node);
  if (node.kind === "repeat" && node.collect === "nothing" && node.min === 0 && !node.count)
    return node.stop ? [node.stop] : [];
  return node.kind === "look" || node.kind === "matched" || (node.kind === "focus" && spellingOf(node))
    ? []
    : childrenOf(node);
}

/** How often each form is written, where what lies within a copy counts once. */
function countCopies(unit: Unit): Map<number, number> {
  const counts = new Map<number, number>();
  const visit = (node: Node): void => {
    const count = counts.get(formOf(unit, node)) ?? 0;
    counts.set(formOf(unit, node), count + 1);
    if (count === 0) writtenParts(unit, node).forEach(visit);
  };
  for (const { body } of unit.program.facts.rules.values()) visit(body);
  return counts;
}

/** About the lines that `node` takes. */
function weightOf(unit: Unit, node: Node): number {
  const parts = writtenParts(unit, node);
  const guards = unit.program.roundTrip.guards.get(node)?.length ?? 0;
  const isRange =
    node.kind === "via" && node.bijection.kind === "builtin" && node.bijection.name === "between";
  const own = {
    literal: 1,
    look: 0,
    focus: 1,
    check: 1,
    block: node.type.kind === "unit" ? 0 : 1,
    choice: parts.length > 1 ? 2 * parts.length : 0,
    match: 2 * parts.length,
    matched: 3,
    window: 3,
  };
  return parts.reduce(
    (sum, part) => sum + weightOf(unit, part),
    guards + (isRange ? 0 : (own[node.kind as keyof typeof own] ?? 2)),
  );
}

/** Whether `node` needs more of its surroundings than the values of some variables. */
function isTied(unit: Unit, node: Node): boolean {
  const { solutions, unchecked } = unit.program.plan;
  const free = freeVariablesOf(node);
  if (free.size === 0) return false;
  const solves = (part: Node): boolean =>
    unchecked.has(part) ||
    [solutions.get(part), solutions.get(part)?.base].some((each) => each && free.has(each.variable));
  return (
    descendantsOf(node).some(solves) ||
    allExpressionsOf(node)
      .flatMap(layoutsIn)
      .some(({ first }) => free.has(first))
  );
}

/** A word for a part of a rule: its tag, its field, or its kind of value. */
function nameOf({ type }: Node, { unit, path, owner = "" }: Writing): string {
  const { shapes } = unit.program;
  const [atom, second] = shapes.atomsOf(type);
  const tag =
    atom?.kind === "record" &&
    !second &&
    atom.fields.map((field) => shapes.literalsOf(field.type)).find((literals) => literals?.length === 1)?.[0];
  const field = path.findLast((step) => step.startsWith('"'));
  if (typeof tag === "string") return `${tag} ${owner}`;
  return field ?? `${owner} ${atom && type.kind !== "unit" ? categoryOf(atom) : "part"}`;
}

/** Writes `node` by a function of its own, if that is shorter. It tells whether it did. */
export function writeApart(node: Node, value: Given, context: Writing): boolean {
  const { unit } = context;
  const isBuilt = value.items || value.fields || value.keys || value.encoding;
  if (isBuilt || value.range || (value.constant && value.is !== "undefined") || context.instead) return false;
  const isShared = (unit.once(countCopies).get(formOf(unit, node)) ?? 0) > 1;
  // A call slows a run of fixed size, and a function would give reasons that a quiet alternative need not.
  const least = isShared
    ? context.hasRoom
      ? 24
      : 5
    : context.isTrial && !context.quiet
      ? 8
      : (node.inlined || value.atoms) && !context.hasRoom
        ? 24
        : Infinity;
  if (least === Infinity || node.kind === "call" || weightOf(unit, node) < least || isTied(unit, node))
    return false;
  const args = [...freeVariablesOf(node)].map((variable) => scopeOf(context).variable(variable));
  const isBare = node.type.kind === "unit" && args.length === 0;
  const is =
    !isShared && /^(string|number|array|object|Uint8Array)$/.test(`${value.is}`) ? value.is : undefined;
  const writer = nodeWriter(
    unit,
    node,
    nameOf(node, context),
    isBare
      ? { is: "undefined" }
      : {
          is,
          parts:
            is === undefined
              ? undefined
              : new Map([...(value.parts ?? [])].filter(([, part]) => part.constant)),
        },
  );
  writeThrough(context, `${writer}(${["w", "pos", ...(isBare ? [] : [value.code]), ...args].join(", ")})`);
  return true;
}
