import type { Primitive, Type } from "../../core/types.ts";
import { type Atom, categoryOf, type RecordAtom, type Shapes } from "../shapes.ts";
import { type Origin, type Origins, partOf, unionOf } from "./origins.ts";

type Converter = Origin & { kind: "extern" };

/** What comparing must know of one place in the values of a type. Places form a graph, as types do. */
export interface Place {
  /** Whether an object with named parts can stand here. */
  hasKeys: boolean;
  /** Of the properties that are not read back, those that count; `undefined` if all do. */
  named: readonly string[] | undefined;
  /** The sizes of the floats that are rounded here. */
  floats: readonly number[];
  /** Whether another kind of number can stand here too. */
  isMixed: boolean;
  externs: readonly (readonly [Converter, inner: Place])[];
  /** Where a field tells which members of a union are meant, the place for those. */
  cases: readonly (readonly [key: string, value: Primitive, Place])[];
  fields: readonly (readonly [step: string | number, Place])[];
  each: Place | undefined;
}

/** The places that lie directly at or below `place` in the same value. */
export function partsOfPlace({ cases, fields, each }: Place): Place[] {
  return [...cases.map(([, , place]) => place), ...fields.map(([, place]) => place), ...(each ? [each] : [])];
}

const blank = (): Place => ({
  hasKeys: false,
  named: [],
  floats: [],
  isMixed: false,
  externs: [],
  cases: [],
  fields: [],
  each: undefined,
});

const isRecord = (atom: Atom): atom is RecordAtom => atom.kind === "record";
const isPrimitive = (atom: Atom): boolean => /^(?!any|array|object)[a-z]/.test(categoryOf(atom));

/** Unions within unions can have very many combinations. Those beyond this get no leeway. */
const MOST_PLACES = 5000;

export class Places {
  private readonly shapes: Shapes;
  private readonly origins: Origins;
  private readonly ids = new Map<unknown, number>();
  private readonly places = new Map<string, Place>();

  constructor(shapes: Shapes, origins: Origins) {
    this.shapes = shapes;
    this.origins = origins;
  }

  of(type: Type): Place {
    return this.ofAtoms(this.shapes.atomsOf(type));
  }

  /** The atom of a unit is made anew each time, so literals go by their values. */
  private idOf(atom: Atom): number {
    const key = atom.kind === "literal" && !this.origins.originOf(atom) ? atom.value : atom;
    if (!this.ids.has(key)) this.ids.set(key, this.ids.size);
    return this.ids.get(key) as number;
  }

  private ofAtoms(atoms: readonly Atom[]): Place {
    const key = `${[...new Set(atoms.map((atom) => this.idOf(atom)))].sort((a, b) => a - b)}`;
    const known = this.places.get(key);
    if (known) return known;
    const place = blank();
    this.places.set(key, place);
    if (this.places.size > MOST_PLACES)
      return Object.assign(place, { hasKeys: true, named: undefined, each: place });
    const [cases, others] = this.split(atoms);
    place.cases = cases;
    return Object.assign(place, this.ownFacts(others), this.parts(others));
  }

  private ownFacts(atoms: readonly Atom[]): Partial<Place> {
    const origins = atoms.flatMap((atom) => this.origins.originOf(atom) ?? []);
    const records = atoms.filter(isRecord);
    const takesAnyKey = atoms.some((atom) => atom.kind === "dictionary" || categoryOf(atom) === "any");
    const isAlwaysRead = (name: string): boolean =>
      records.every(({ fields }) =>
        fields.some((field) => field.name === name && !field.optional && !this.isUndefinable(field.type)),
      );
    const names = new Set(records.flatMap(({ fields }) => fields.map(({ name }) => name)));
    const isOtherNumber = (atom: Atom): boolean =>
      /^(number|any)$/.test(categoryOf(atom)) && !this.origins.originOf(atom);
    return {
      hasKeys: takesAnyKey || records.length > 0,
      named: takesAnyKey ? undefined : [...names].filter((name) => !isAlwaysRead(name)),
      floats: origins.flatMap((origin) => (origin.kind === "float" ? [origin.size] : [])).sort(),
      isMixed: atoms.some(isOtherNumber),
      externs: origins.flatMap((origin) =>
        origin.kind === "extern" ? [[origin, this.of(origin.body)] as const] : [],
      ),
    };
  }

  private parts(atoms: readonly Atom[]): Partial<Place> {
    const steps = new Set(
      atoms.flatMap((atom): (string | number)[] =>
        isRecord(atom)
          ? atom.fields.map(({ name }) => name)
          : atom.kind === "tuple"
            ? [...atom.items.keys()]
            : [],
      ),
    );
    const open = atoms.flatMap((atom): Type[] =>
      isRecord(atom) ? [] : atom.kind === "tuple" ? (atom.rest ? [atom.rest] : []) : [partOf([atom])],
    );
    const rest = this.shapes.atomsOf(unionOf(open));
    return {
      fields: [...steps].map((step) => [step, this.of(partOf(atoms, step))]),
      each: rest.length > 0 ? this.ofAtoms(rest) : undefined,
    };
  }

  /** The cases of a tag that tells records apart, and the atoms that are left where it has no such value. */
  private split(atoms: readonly Atom[]): [Place["cases"], readonly Atom[]] {
    const records = atoms.filter(isRecord);
    const names = new Set(
      records.length > 1 ? records.flatMap(({ fields }) => fields.map(({ name }) => name)) : [],
    );
    for (const key of names) {
      const tags = atoms.map((atom) => {
        const field = isRecord(atom) ? atom.fields.find(({ name }) => name === key) : undefined;
        return field && !field.optional ? this.tagsOf(field.type) : undefined;
      });
      const values = [...new Set(tags.flatMap((own) => own ?? []))];
      const groups = values.map((value) => atoms.filter((_, index) => tags[index]?.includes(value) ?? true));
      if (values.length === 0 || groups.some((group) => group.length === atoms.length)) continue;
      const cases = groups.map((group, index) => [key, values[index], this.ofAtoms(group)] as const);
      const [more, others] = this.split(atoms.filter((_, index) => !tags[index]));
      return [[...cases, ...more], others];
    }
    return [[], atoms];
  }

  private isUndefinable(type: Type): boolean {
    return this.shapes.atomsOf(type).some((atom) => categoryOf(atom) === "undefined");
  }

  private tagsOf(type: Type): Primitive[] | undefined {
    const isConverted = this.shapes.atomsOf(type).some((atom) => this.origins.originOf(atom));
    return isConverted ? undefined : this.shapes.literalsOf(type);
  }

  /** Whether all that an extern gives can be compared without its help. */
  givesPrimitives({ extern, inverted }: Converter): boolean {
    return this.shapes.atomsOf(inverted ? extern.left : extern.right).every(isPrimitive);
  }
}
