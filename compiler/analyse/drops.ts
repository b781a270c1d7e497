// A record ignores what it does not name. So `{ a } | { a, b }` would drop `b`, which the grammar does name.
import type { Facts } from "../core/facts.ts";
import type { Node } from "../core/nodes.ts";
import type { Step } from "../core/traverse.ts";
import type { Type } from "../core/types.ts";
import { type Atom, innerTypes, type Shapes, typeAt, unionOf } from "./shapes.ts";

/** Each type within `mine`, with what `theirs` has in its place. */
function partsBeside(mine: Atom, theirs: Atom): [Type, Type][] {
  const at = (step: Step, type: Type): [Type, Type] => [type, typeAt([theirs], step)];
  if (mine.kind === "record") return mine.fields.map(({ name, type }) => at(name, type));
  const anywhere = theirs.kind === "unknown" ? theirs : unionOf(innerTypes(theirs));
  if (mine.kind !== "tuple") return innerTypes(mine).map((type) => [type, anywhere]);
  const items = mine.items.map((type, index) => at(index, type));
  return mine.rest ? [...items, [mine.rest, anywhere]] : items;
}

function namesMore(mine: Atom, theirs: Atom): boolean {
  if (mine.kind !== "record") return false;
  if (theirs.kind !== "record") return theirs.kind === "dictionary" || theirs.kind === "unknown";
  return theirs.fields.some(({ name }) => !mine.fields.some((field) => field.name === name));
}

/** Whether writing a value as an `own` may leave out, at any depth, a part that one of `rivals` names. */
export function mayDrop(shapes: Shapes, own: Type, rivals: Type, seen = new Map<Atom, Set<Atom>>()): boolean {
  const mine = shapes.atomsOf(own);
  const theirs = shapes.atomsOf(rivals);
  // Between the members of one union, the choice that it comes from has decided.
  const isWithin = (some: readonly Atom[], all: readonly Atom[]): boolean =>
    some.every((a) => all.some((b) => shapes.isSame(a, b)));
  if (isWithin(mine, theirs) && isWithin(theirs, mine)) return false;
  return mine.some((a) =>
    theirs.some((b) => {
      const met = seen.get(a) ?? new Set();
      if (met.has(b) || !shapes.atomsOverlap(a, b) || shapes.isSame(a, b)) return false;
      seen.set(a, met.add(b));
      return namesMore(a, b) || partsBeside(a, b).some(([left, right]) => mayDrop(shapes, left, right, seen));
    }),
  );
}

/** Whether that may be within the field `name`. */
export function mayDropIn(shapes: Shapes, own: Type, rivals: Type, name: string): boolean {
  return shapes
    .atomsOf(own)
    .some((a) =>
      shapes
        .atomsOf(rivals)
        .some((b) => shapes.atomsOverlap(a, b) && mayDrop(shapes, typeAt([a], name), typeAt([b], name))),
    );
}

/** Whether a node has a `match` whose value does not show which arm writes it, and so what of it is written. */
export function hidesItsArm(shapes: Shapes, facts: Facts): (node: Node) => boolean {
  return facts.reaching(
    (node) =>
      node.kind === "match" &&
      node.arms.some((a) => node.arms.some((b) => a !== b && mayDrop(shapes, a.body.type, b.body.type))),
  );
}
