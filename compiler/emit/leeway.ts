import { Origins, unionOf } from "../analyse/round-trip/origins.ts";
import { type Place, Places, partsOfPlace } from "../analyse/round-trip/places.ts";
import { type Atom, categoryOf, innerTypes } from "../analyse/shapes.ts";
import type { Node } from "../core/nodes.ts";
import type { Type } from "../core/types.ts";
import type { Expression } from "../core/values.ts";
import { objectLiteral, printConstant, printData, quote, typed } from "./code.ts";
import { PURE, type Unit } from "./unit.ts";

type Case = [key: string, values: string[], code: string];

const STRICT = "{}";
const RECORDS = "rt.RECORDS";
/** Code longer than this is not repeated. */
const SHORT = 40;

function reachedFrom(start: Place, next: (place: Place) => readonly Place[]): Place[] {
  const found = new Set([start]);
  for (const place of found) for (const other of next(place)) found.add(other);
  return [...found];
}

const withInner = (place: Place): Place[] => [
  ...partsOfPlace(place),
  ...place.externs.map(([, inner]) => inner),
];

/** Prints places as `rt.Leeway`, as briefly as their meaning allows. With `isExact`, only their externs. */
class LeewayPrinter {
  private readonly unit: Unit;
  private readonly places: Places;
  private readonly isExact: boolean;
  private readonly codes = new Map<Place, string | undefined>();
  private readonly names = new Map<Place, string>();
  private readonly open = new Set<Place>();

  constructor(unit: Unit, isExact: boolean) {
    this.unit = unit;
    this.places = unit.once(analysisOf).places;
    this.isExact = isExact;
  }

  /** The constant for the values of `type`, unless they are compared as they are. */
  constantFor(type: Type): string | undefined {
    const code = this.print(this.places.of(type)) ?? STRICT;
    if (code === STRICT) return undefined;
    return code.startsWith("{") ? this.unit.constant("LEEWAY", code, "rt.Leeway") : code;
  }

  private externsOf(place: Place): Place["externs"] {
    return place.externs.filter(
      ([extern, inner]) =>
        !this.places.givesPrimitives(extern) ||
        reachedFrom(inner, withInner).some((part) => this.roundingsOf(part)),
    );
  }

  private roundingsOf({ floats, isMixed }: Place): string | undefined {
    if (this.isExact || floats.length === 0) return undefined;
    const roundings = floats.map((size) => (size === 4 ? "Math.fround" : "rt.f16round"));
    return `[${roundings.map((round) => (isMixed ? `${PURE} rt.ofFractions(${round})` : round)).join(", ")}]`;
  }

  private namedOf({ hasKeys, named }: Place): string | undefined {
    return hasKeys && named && !this.isExact ? printData(named) : undefined;
  }

  /** Gives `undefined` where every leeway without roundings would do, as for a string. */
  private print(place: Place): string | undefined {
    if (this.open.has(place)) {
      if (!this.names.has(place)) this.names.set(place, this.unit.name("LEEWAY"));
      return `() => ${this.names.get(place)}`;
    }
    const known = this.codes.get(place);
    if (this.codes.has(place))
      return known && known.length > SHORT ? this.unit.constant("LEEWAY", known, "rt.Leeway") : known;
    this.open.add(place);
    const code = this.uniform(place) ?? this.inDetail(place);
    this.open.delete(place);
    const name = this.names.get(place);
    if (name) this.unit.constants.push({ kind: "constant", name, type: "rt.Leeway", code });
    this.codes.set(place, name ?? (code || undefined));
    return this.codes.get(place);
  }

  /** One leeway that holds at every depth, if there is one. It is empty if nothing is to be said. */
  private uniform(place: Place): string | undefined {
    const all = reachedFrom(place, partsOfPlace);
    const named = new Set(all.filter(({ hasKeys }) => hasKeys).map((part) => this.namedOf(part)));
    const numbers = all.filter(({ floats, isMixed }) => floats.length > 0 || isMixed);
    const roundings = new Set(numbers.map((part) => this.roundingsOf(part)));
    if (named.size > 1 || roundings.size > 1 || all.some((part) => this.externsOf(part).length > 0))
      return undefined;
    const [[names], [rounding]] = [named, roundings];
    if (!rounding && (named.size === 0 || names === "[]")) return names ? RECORDS : "";
    return fieldsOf({ named: names, roundings: rounding });
  }

  private inDetail(place: Place): string {
    const fields = place.fields.map(([step, part]) => [`${step}`, this.print(part)] as const);
    const each = place.each ? this.print(place.each) : this.isExact ? STRICT : undefined;
    const others = each ?? RECORDS;
    const fitsOthers = (code: string | undefined): boolean =>
      code === others || (!code && (others === RECORDS || others === STRICT));
    const own = fields.flatMap(([step, code]) => (fitsOthers(code) ? [] : [[step, code ?? STRICT] as const]));
    const externs = this.externsOf(place).map(([{ extern, inverted }, inner]) => {
      const code = this.print(inner);
      return fieldsOf({
        from: `(value${typed(": never")}) => ${this.unit.extern(extern)}.${inverted ? "to" : "from"}(value)`,
        inner: code === STRICT ? undefined : code,
      });
    });
    const all = this.casesOf(place);
    // Where only the cases are left, the plainest of them can do without its tag.
    const hasOnlyCases = all.length > 0 && !place.hasKeys && !place.each && fields.length === 0;
    const rounds = this.roundingsOf(place);
    if (hasOnlyCases && all.length === 1 && externs.length === 0 && !rounds && !all[0]?.[2].startsWith("("))
      return all[0]?.[2] as string;
    const cases = all
      .filter(([, , code]) => !hasOnlyCases || externs.length > 0 || code !== RECORDS)
      .map(([key, values, code]) => `[${quote(key)}, [${values.join(", ")}], ${code}]`);
    const isUniform = others === RECORDS && externs.length + cases.length === 0;
    return fieldsOf({
      named: cases.length < all.length ? "[]" : this.namedOf(place),
      roundings: rounds,
      externs: externs.length > 0 ? `[${[...new Set(externs)].join(", ")}]` : undefined,
      cases: cases.length > 0 ? `[${cases.join(", ")}]` : undefined,
      fields: own.length > 0 || isUniform ? objectLiteral(own) : undefined,
      each: others === RECORDS ? undefined : others,
    });
  }

  private casesOf({ cases }: Place): Case[] {
    const groups = new Map<Place, [key: string, values: string[]]>();
    for (const [key, value, place] of cases)
      groups.set(place, [key, [...(groups.get(place)?.[1] ?? []), printConstant(value)]]);
    const merged: Case[] = [];
    for (const [place, [key, values]] of groups) {
      const code = this.print(place) ?? STRICT;
      const same = merged.find((other) => other[0] === key && other[2] === code);
      if (same) same[1].push(...values);
      else merged.push([key, values, code]);
    }
    return merged;
  }
}

function fieldsOf(fields: Record<string, string | undefined>): string {
  return objectLiteral(Object.entries(fields).filter((field): field is [string, string] => !!field[1]));
}

function analysisOf({ program: { facts, shapes } }: Unit): { origins: Origins; places: Places } {
  const origins = new Origins(facts, shapes);
  return { origins, places: new Places(shapes, origins) };
}

const lenientPrinter = (unit: Unit): LeewayPrinter => new LeewayPrinter(unit, false);
const exactPrinter = (unit: Unit): LeewayPrinter => new LeewayPrinter(unit, true);

/** The `rt.Leeway` between a value that `node` is given and the one that it reads back, if there is any. */
export function leewayCode(unit: Unit, node: Node): string | undefined {
  return unit.once(lenientPrinter).constantFor(unit.once(analysisOf).origins.typeOf(node));
}

/** Whether `rt.plainDifference` can compare the values of `node`. */
export function hasPlainValues(unit: Unit, node: Node): boolean {
  const { shapes } = unit.program;
  const isPlain = (atom: Atom): boolean =>
    /^(?!any)[a-z]/.test(categoryOf(atom)) &&
    innerTypes(atom).every((part) => !shapes.partsOf(part).includes(atom));
  return [undefined, RECORDS].includes(leewayCode(unit, node)) && shapes.partsOf(node.type).every(isPlain);
}

/** The `rt.Leeway` for `left == right`, if they may hold objects that only their externs can compare. */
export function comparisonCode(unit: Unit, left: Expression, right: Expression): string | undefined {
  const { origins } = unit.once(analysisOf);
  return unit.once(exactPrinter).constantFor(unionOf([left, right].map((side) => origins.typeOfValue(side))));
}
