// Small rules are put in the place of their calls, and rules with parameters are expanded at each, which
// the analyses need. Readers need no copies, so nodes that are alike share one function.
import type { Node } from "../../core/nodes.ts";
import { childrenOf, descendantsOf, freeVariablesOf, isVerified } from "../../core/traverse.ts";
import type { Type } from "../../core/types.ts";
import { printType } from "../types.ts";
import type { Unit } from "../unit.ts";
import type { Role } from "./context.ts";
import { neverMatches, perNode } from "./openings.ts";
import { searchedNodes } from "./paths.ts";

/** About the number of lines that a node's own code takes. */
function ownWeight(node: Node): number {
  if (node.kind === "block") return node.items.filter(({ focus }) => focus && isVerified(focus)).length;
  if (node.kind === "focus") return isVerified(node.value) ? 1 : 0;
  if (node.kind === "repeat") return node.item.kind === "char" && !node.stop ? 1 : 7;
  return node.kind === "choice" ? 2 * node.alternatives.length : node.kind === "chain" ? 8 : 2;
}

export const weightOf: (node: Node, unit: Unit) => number = perNode(0, (node, unit) =>
  childrenOf(node).reduce((sum, child) => sum + weightOf(child, unit), ownWeight(node)),
);

/** A lighter node takes no more room than a call does, and is quicker. */
const WORTH_SHARING = 8;

/** Numbers the nodes so that those get the same number that are read by the same code. */
function shapesOf(unit: Unit): (node: Node) => number {
  const { facts, nesting, sharedCalls, grammar } = unit.program;
  const numbers = new Map<unknown, number>();
  const numberOf = (key: unknown): number =>
    numbers.get(key) ?? (numbers.set(key, numbers.size).get(key) as number);
  const spelled = new Map<object, number>();
  const once = (part: object, spell: () => string): number =>
    spelled.get(part) ?? (spelled.set(part, numberOf(spell())).get(part) as number);
  const searched = unit.once(searchedNodes);
  const isVariable = (value: unknown): value is { name: string } =>
    typeof value === "object" && value !== null && Object.keys(value).join() === "name";
  const shapeOf = (root: Node): number =>
    once(root, () => {
      // Variables are numbered as they are met. Those that a child names are listed beside its number.
      const variables = new Map<object, number>();
      const local = (variable: object): number =>
        variables.get(variable) ?? (variables.set(variable, variables.size).get(variable) as number);
      const children = new Set<unknown>(childrenOf(root));
      const text = JSON.stringify(root, (key, value) => {
        if (children.has(value)) return [shapeOf(value), [...freeVariablesOf(value)].map(local)];
        if (key === "span" || key === "inlined" || key === "writeOrder") return undefined;
        if (key === "type") return once(value, () => printType(value as Type, grammar));
        if (key === "set") return once(value, () => value.join());
        if (key === "extern" || (key === "callee" && typeof value === "object")) return numberOf(value);
        if (isVariable(value)) return `${local(value)} ${value.name}`;
        return typeof value === "bigint" || typeof value === "number" || value === undefined
          ? `${typeof value} ${Object.is(value, -0) ? "-0" : value}`
          : value;
      });
      const flags =
        root.kind === "call"
          ? [nesting.deepening.has(root), sharedCalls.has(root)]
          : searched.has(root) && root.type.kind !== "unit" && root.kind !== "char";
      return `${facts.carrierOf(root)} ${flags} ${[...freeVariablesOf(root)].map(local)} ${text}`;
    });
  return shapeOf;
}

interface Sharing {
  /** The first node of each shape, or the key of the rule that has it. */
  readonly originals: Map<number, Node | string>;
  readonly repeated: Set<number>;
}

function findSharing(unit: Unit): Sharing {
  const shapeOf = unit.once(shapesOf);
  const sharing: Sharing = { originals: new Map(), repeated: new Set() };
  const rules = [...unit.program.facts.rules];
  const visit = (node: Node): void => {
    const shape = weightOf(node, unit) >= WORTH_SHARING ? shapeOf(node) : undefined;
    if (shape === undefined) return;
    if (sharing.originals.has(shape)) sharing.repeated.add(shape);
    else {
      sharing.originals.set(shape, node);
      childrenOf(node).forEach(visit);
    }
  };
  for (const [, { body }] of rules) visit(body);
  const called = new Set(unit.nodes.flatMap((node) => (node.kind === "call" ? [node.rule] : [])));
  for (const [key, { body, parameters }] of rules) {
    const isWhole =
      parameters.length === 0 && called.has(key) && !descendantsOf(body).some(({ kind }) => kind === "call");
    if (isWhole && sharing.originals.get(shapeOf(body)) === body) sharing.originals.set(shapeOf(body), key);
  }
  return sharing;
}

/** Whether `node` stands several times, and is worth a function of its own. */
export function isShared(node: Node, unit: Unit): boolean {
  return (
    weightOf(node, unit) >= WORTH_SHARING && unit.once(findSharing).repeated.has(unit.once(shapesOf)(node))
  );
}

/** The node, or the key of the rule, whose function serves for `node`. */
export function originalOf(node: Node, unit: Unit): Node | string {
  const { originals, repeated } = unit.once(findSharing);
  const shape = unit.once(shapesOf)(node);
  // Now that it has a function, its place in its rule calls that too.
  repeated.add(shape);
  if (!originals.has(shape)) originals.set(shape, node);
  return originals.get(shape) as Node | string;
}

/** The shapes that reading needs the value of, somewhere. */
function valuedShapes(unit: Unit): Set<number> {
  const { facts } = unit.program;
  const roots = unit.roots.map((key) => unit.rule(key).body);
  const valued = new Set(roots);
  const seen = new Set(roots);
  const visit = (node: Node, isValued: boolean): void => {
    if (isValued ? valued.has(node) : seen.has(node)) return;
    seen.add(node);
    if (isValued) valued.add(node);
    visitParts(node, isValued);
  };
  const visitParts = (node: Node, isValued: boolean): void => {
    const drops =
      node.kind === "matched" ||
      (node.kind === "look" && !node.peeks) ||
      (node.kind === "focus" && !isVerified(node.value));
    for (const part of node.kind === "call" ? [facts.callee(node).body] : childrenOf(node))
      visit(part, node.kind === "via" || (isValued && !drops));
  };
  for (const root of roots) visitParts(root, true);
  return new Set([...valued].filter((node) => weightOf(node, unit) > LIGHT).map(unit.once(shapesOf)));
}

/** Up to this weight, a node may have a second function, which builds no value. */
const LIGHT = 12;

/** The role of the function that has the code of `node`, for a caller that wants its value or does not. */
export function roleFor(node: Node, isWanted: boolean, unit: Unit): Role {
  if (node.type.kind === "unit" || neverMatches(node, unit)) return "skip";
  return isWanted || (weightOf(node, unit) > LIGHT && unit.once(valuedShapes).has(unit.once(shapesOf)(node)))
    ? "read"
    : "skip";
}

function tracedShapes(unit: Unit): Set<number> {
  const traced = new Set(unit.roots.map((key) => unit.rule(key).body));
  for (const node of traced) {
    if (node.kind === "look" && (!node.wanted || node.mistake !== undefined)) continue;
    for (const part of node.kind === "call" ? [unit.program.facts.callee(node).body] : childrenOf(node))
      traced.add(part);
  }
  return new Set([...traced].map(unit.once(shapesOf)));
}

/** Whether errors ever speak of a node. Those that only a `not`, a `refuse` or a writer tries need no trace. */
export const isTraced = (node: Node, unit: Unit): boolean =>
  unit.once(tracedShapes).has(unit.once(shapesOf)(node));

/** A number that only nodes share which the same code reads. */
export const shapeOf = (node: Node, unit: Unit): number => unit.once(shapesOf)(node);
