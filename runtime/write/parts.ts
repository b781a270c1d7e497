// A local that is solved part by part.
import type { Path } from "../errors.ts";
import { setEntry } from "../values.ts";
import type { Refusal } from "./refusal.ts";
import type { Writer } from "./writer.ts";

/** Fields and indices. A last `null` stands for the length of a list. */
export type PartPath = readonly unknown[];

/** What stands where no use gives a value. Without `value`, a part that is absent stays so. */
export interface Blank {
  readonly value?: () => unknown;
  readonly fields?: readonly (readonly [key: string | number, blank: Blank])[];
  readonly items?: Blank;
}

type Holder = Record<string | number, unknown>;

/** An index comes from the caller's value, and the gap before it has to be filled. */
const LARGEST_GAP = 1e6;

/** `value` with all its gaps filled. Nothing is changed in place but what is in `own`. */
export function completed(given: unknown, blank: Blank, own: Pick<Set<unknown>, "has">): unknown {
  const value = given === undefined ? blank.value?.() : given;
  if (typeof value !== "object" || value === null || (value === given && !own.has(value))) return value;
  const complete = (key: string | number, inner: Blank): void => {
    const isThere = Object.hasOwn(value, key);
    const part = isThere ? (value as Holder)[key] : undefined;
    if (!isThere || own.has(part)) setEntry(value as Holder, key as string, completed(part, inner, own));
  };
  for (const [key, inner] of blank.fields ?? []) complete(key, inner);
  if (blank.items && Array.isArray(value))
    for (let index = 0; index < value.length; index++) complete(index, blank.items);
  return value;
}

/** Whether `holder` can take a part at `key`. */
export const hasRoomFor = (holder: unknown, key: unknown): boolean =>
  Array.isArray(holder)
    ? Number.isInteger(key) && (key as number) >= 0 && (key as number) <= holder.length + LARGEST_GAP
    : typeof key === "string";

export const partSoFar = (whole: unknown, path: PartPath): unknown =>
  path.reduce((holder, key) => (holder as Holder | undefined)?.[(key ?? "length") as string], whole);

export class Parts {
  private readonly top: Holder = {};
  /** The lists and records that were made here, each with whether its length has been given. */
  private readonly own = new Map<unknown, boolean>();
  /** What was set, as holder and key in turn, and for a list the length that it had. */
  private readonly log: unknown[] = [];

  get value(): unknown {
    return this.top.value;
  }

  /** Setting it takes back all that was given since it was read. */
  get progress(): number {
    return this.log.length;
  }

  set progress(earlier: number) {
    while (this.log.length > earlier) {
      const [holder, key, length] = this.log.splice(-3) as [Holder, string | null, number];
      if (key === null) this.own.set(holder, false);
      else delete holder[key];
      if (Array.isArray(holder)) holder.length = length;
    }
  }

  private put(holder: Holder, key: unknown, value: unknown): boolean {
    const isFull = this.own.get(holder) && (key as number) >= (holder.length as number);
    if (isFull || !hasRoomFor(holder, key)) return false;
    this.log.push(holder, key, holder.length);
    if (typeof key === "number") holder[key] = value;
    else setEntry(holder, key as string, value);
    return true;
  }

  /** Gives the part at `path` this value, unless it has one. The result is the one that it has now. */
  give(path: PartPath, value: unknown): unknown {
    let holder = this.top;
    let key: unknown = "value";
    for (const next of path) {
      if (!Object.hasOwn(holder, key as string)) {
        const made = typeof next === "string" ? {} : [];
        if (!this.put(holder, key, made)) return undefined;
        this.own.set(made, false);
      }
      holder = holder[key as string] as Holder;
      key = next;
      if (!this.own.has(holder)) return undefined;
    }
    if (key !== null)
      return Object.hasOwn(holder, key as string) || this.put(holder, key, value)
        ? holder[key as string]
        : undefined;
    if (!this.own.get(holder) && (value as number) >= (holder.length as number)) {
      this.log.push(holder, null, holder.length);
      this.own.set(holder, true);
      holder.length = value;
    }
    return holder.length;
  }

  complete(blank: Blank): void {
    const { top, own } = this;
    if (!Object.hasOwn(top, "value") || own.has(top.value)) top.value = completed(top.value, blank, own);
  }
}

/** The last refusal was of a value that the grammar has worked out for the local `name`. */
export function ofLocal(w: Writer, name: string, _refused?: -1): -1 {
  const refusal = w.job.refusal as Refusal;
  if (refusal.form !== "expected") refusal.text += ` (for \`${name}\`)`;
  return -1;
}

/** From a part of a local to the part of the value that gave it. `null` is an index. With a name, it was measured. */
export type Source = readonly [part: readonly Step[], value: readonly Step[], name?: string];
type Step = string | number | null;

/** The last refusal was of a local with parts. */
export function blameSource(w: Writer, sources: readonly Source[]): void {
  const refusal = w.job.refusal as Refusal;
  const { path } = refusal;
  const fits = ([part]: Source): boolean =>
    part.every((step, index) => (step === null ? typeof path[index] === "number" : step === path[index]));
  const [part = [], value = [], name] = sources.find(fits) ?? [];
  const indices = path.filter((_, index) => part[index] === null);
  const moved = value.map((step) => step ?? indices.shift());
  const known = moved.includes(undefined) ? moved.slice(0, moved.indexOf(undefined)) : moved;
  refusal.path = (
    name || known !== moved || part.length === 0 ? known : [...moved, ...path.slice(part.length)]
  ) as Path;
  if (name) ofLocal(w, name);
}
