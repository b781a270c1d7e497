import type { Blind } from "../../../runtime/values.ts";
import type { Type } from "../../core/types.ts";
import { type Atom, categoryOf, innerTypes, type RecordAtom, type Shapes } from "../shapes.ts";

const MAX_DEPTH = 4;

const unionOf = (members: readonly Type[]): Type => ({ kind: "union", members });

function typeAt(atoms: readonly Atom[], step: string | number): Type {
  return unionOf(
    atoms.flatMap((atom): readonly Type[] => {
      if (atom.kind === "record")
        return atom.fields.filter(({ name }) => name === step).map(({ type }) => type);
      if (atom.kind === "tuple")
        return typeof step === "number" ? [atom.items[step] ?? atom.rest ?? unionOf([])] : [];
      return atom.kind === "unknown" ? [atom] : innerTypes(atom);
    }),
  );
}

/**
 * A record ignores what it does not name. So `{ a } | { a, b }` would drop `b`, which the grammar
 * does name. This gives the places where a value of `own` could lose what one of `others` keeps.
 */
export function blindSpots(shapes: Shapes, own: Type, others: Type, depth = 0): Blind | undefined {
  const mine = shapes.atomsOf(own);
  const rivals = shapes
    .atomsOf(others)
    .filter((atom) => !mine.includes(atom) && mine.some((m) => shapes.atomsOverlap(m, atom)));
  if (depth > MAX_DEPTH || rivals.length === 0 || mine.some((atom) => categoryOf(atom) === "any"))
    return undefined;
  const inner = (a: Type, b: Type): Blind | undefined => blindSpots(shapes, a, b, depth + 1);
  const records = mine.filter((atom): atom is RecordAtom => atom.kind === "record");
  const named = [...new Set(records.flatMap(({ fields }) => fields.map(({ name }) => name)))];
  const collections = mine.filter((atom) => atom.kind === "array" || atom.kind === "dictionary");
  const keepsAll = records.length === 0 || collections.some((atom) => atom.kind === "dictionary");
  const theirNames = rivals.flatMap((atom) =>
    atom.kind === "record" ? atom.fields.map(({ name }) => name) : [],
  );
  const to = keepsAll ? [] : [...new Set(theirNames)].filter((name) => !named.includes(name));
  const beyond = !keepsAll && rivals.some((atom) => atom.kind === "dictionary" || atom.kind === "unknown");
  const width = Math.max(0, ...mine.map((atom) => (atom.kind === "tuple" ? atom.items.length : 0)));
  const fields = [...named, ...Array(width).keys()].flatMap((step) => {
    const blind = inner(typeAt(mine, step), typeAt(rivals, step));
    return blind ? [[step, blind] as const] : [];
  });
  const items = (atoms: readonly Atom[]): Type =>
    unionOf(atoms.flatMap((atom) => (atom.kind === "unknown" ? [atom] : innerTypes(atom))));
  const each =
    collections.length > 0 && records.length + width === 0
      ? inner(items(collections), items(rivals))
      : undefined;
  const blind: Blind = {
    ...(to.length > 0 && { to }),
    ...(beyond && { beyond: named }),
    ...(fields.length > 0 && { fields }),
    ...(each && { each }),
  };
  return Object.keys(blind).length > 0 ? blind : undefined;
}
