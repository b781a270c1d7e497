import { property } from "../equal.ts";
import type { Path } from "../errors.ts";
import { type Fields, isInstance, isRecord, setEntry } from "../values.ts";
import { mismatch, NO_FIELD } from "./refusal.ts";
import { isObject } from "./values.ts";
import type { Writer } from "./writer.ts";

/** A type as data. An array is a union, and a function stands for a type that may hold itself. */
export type Shape = Atom | readonly Shape[] | (() => Shape);

type Atom =
  /** Any value. All of its parts are named, or for an opaque one none. */
  | ("unknown" | "opaque")
  | ("string" | "number" | "bigint" | "boolean")
  | { readonly is: unknown }
  | { readonly instance: abstract new (...args: never[]) => object; readonly entry?: Shape }
  | { readonly items: readonly Shape[]; readonly rest?: Shape }
  /** An absent field counts as `undefined`. */
  | { readonly fields: readonly (readonly [string, Shape])[]; readonly others?: Shape };

type Step = string | number;

function atomsOf(shape: Shape, atoms: Atom[] = []): Atom[] {
  if (typeof shape === "function") return atomsOf(shape(), atoms);
  if (!Array.isArray(shape)) atoms.push(shape as Atom);
  else for (const member of shape) atomsOf(member, atoms);
  return atoms;
}

/** Whether `value` is of the kind of `atom`, whatever it holds. */
function isOfKind(value: unknown, atom: Atom): boolean {
  if (typeof atom === "string") return atom === "unknown" || atom === "opaque" || typeof value === atom;
  if ("is" in atom) return Object.is(value, atom.is);
  if ("instance" in atom) return isInstance(value, atom.instance);
  if ("fields" in atom) return atom.others ? isRecord(value) : isObject(value);
  return (
    Array.isArray(value) &&
    (atom.rest ? value.length >= atom.items.length : value.length === atom.items.length)
  );
}

/** What `atom` says of the part at `step`, if it names that. */
function partOf(atom: Atom, step: Step): Shape | undefined {
  if (typeof atom === "string") return atom === "unknown" ? atom : undefined;
  if ("instance" in atom) return atom.entry;
  if ("items" in atom) return atom.items[step as number] ?? atom.rest;
  return "fields" in atom ? (atom.fields.find(([name]) => name === step)?.[1] ?? atom.others) : undefined;
}

/** The steps to all that `value` holds, and to all that one of `atoms` names. */
function stepsOf(value: unknown, atoms: readonly Atom[]): Iterable<Step> {
  if (Array.isArray(value)) return value.keys();
  const steps = new Set<Step>();
  for (const atom of atoms) {
    const record = typeof atom === "object" && "fields" in atom ? atom : undefined;
    for (const [name] of record?.fields ?? []) steps.add(name);
    if (record?.others || atom === "unknown") for (const key of Object.keys(value as Fields)) steps.add(key);
  }
  return steps;
}

const hasParts = (atom: Atom): boolean =>
  typeof atom === "object" && ("items" in atom || "fields" in atom || "entry" in atom);

/** A `Map` counts as the list of its entries. */
const contentOf = (value: unknown): unknown => (isInstance(value, Map) ? [...value] : value);

/** The path to the part of `value` that departs from `shape`; of a union, the deepest. */
export function departure(value: unknown, shape: Shape): Path | undefined {
  let deepest: Path = [];
  for (const atom of atomsOf(shape)) {
    if (!isOfKind(value, atom) || (typeof atom === "object" && "fields" in atom && !isRecord(value)))
      continue;
    const path = hasParts(atom) ? departureWithin(contentOf(value), atom) : undefined;
    if (!path) return undefined;
    if (path.length > deepest.length) deepest = path;
  }
  return deepest;
}

function departureWithin(value: unknown, atom: Atom): Path | undefined {
  for (const step of stepsOf(value, [atom])) {
    const path = departure(property(value, step), partOf(atom, step) ?? "unknown");
    if (path) return [step, ...path];
  }
  return undefined;
}

function refusePart(w: Writer, value: unknown, steps: Path | undefined, expected: string): boolean {
  return (
    !!steps &&
    mismatch(
      w,
      steps.reduce((outer, step) => property(contentOf(outer), step), value),
      expected,
      steps,
    ) < 0
  );
}

/** Refuses a value that is not of `shape`, the type that the extern `name` declares. */
export function departs(w: Writer, value: unknown, shape: Shape, name: string, expected: string): boolean {
  const steps = departure(value, shape);
  return refusePart(w, value, steps, steps?.length ? `what ${name} declares` : expected);
}

/** The members of a union that `value` can be meant as: those of its kind whose literal fields it has. */
function applying(value: unknown, shape: Shape): Atom[] {
  const admits = ([name, field]: readonly [string, Shape]): boolean =>
    atomsOf(field).some(
      (atom) => typeof atom === "string" || !("is" in atom) || isOfKind(property(value, name), atom),
    );
  const atoms = atomsOf(shape).filter((atom) => isOfKind(value, atom));
  return atoms.filter((atom) => typeof atom === "string" || !("fields" in atom) || atom.fields.every(admits));
}

const partsOf = (atoms: readonly Atom[], step: Step): Shape[] =>
  atoms.map((atom) => partOf(atom, step)).filter((part) => part !== undefined);

const keepsAll = (atoms: readonly Atom[]): boolean => atoms.length === 0 || !atoms.every(hasParts);

function firstDropped(w: Writer, value: unknown, own: Shape, rivals: Shape): Path | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  const mine = applying(value, own);
  const theirs = applying(value, rivals);
  if (keepsAll(mine) || theirs.length === 0) return undefined;
  if (mine.length === theirs.length && mine.every((atom, index) => atom === theirs[index])) return undefined;
  const content = contentOf(value);
  for (const step of stepsOf(content, theirs)) {
    const [part, wanted] = [property(content, step), partsOf(theirs, step)];
    if (part === undefined || wanted.length === 0) continue;
    const kept = partsOf(mine, step);
    if (kept.length === 0) return [step];
    // Only a second reading can tell which of the members was written.
    if (kept.length < mine.length) w.job.doubt = true;
    const path = firstDropped(w, part, kept, wanted);
    if (path) return [step, ...path];
  }
  return undefined;
}

/** Refuses a value of which `own` would leave out a part that one of `rivals` names. */
export function drops(w: Writer, value: unknown, own: Shape, rivals: Shape): boolean {
  return refusePart(w, value, firstDropped(w, value, own, rivals), NO_FIELD);
}

/** `value` as it will read back: without the properties that `shape` does not name, and so are not written. */
export function asRead<T>(w: Writer, value: unknown, shape: Shape): T {
  const atoms = typeof value === "object" && value !== null ? applying(value, shape) : [];
  if (keepsAll(atoms)) return value as T;
  const content = contentOf(value);
  const copy = (Array.isArray(content) ? [] : {}) as Fields;
  for (const step of stepsOf(content, atoms)) {
    const [part, kept] = [property(content, step), partsOf(atoms, step)];
    if (kept.length === 0 || (part === undefined && !Array.isArray(content))) continue;
    if (kept.length < atoms.length) w.job.doubt = true;
    setEntry(copy, step as string, asRead(w, part, kept));
  }
  return (content === value ? copy : new Map(copy as never)) as T;
}
