// What formulas call to solve a part of a local. A local starts as its old value, which is copied where it changes.
import type { Checked, Scope } from "../describe/outline.ts";
import { type Fields, isPlainObject, setEntry } from "../values.ts";
import { type Blank, completed, hasRoomFor, type PartPath, partSoFar } from "../write/parts.ts";
import { same } from "./same.ts";

/** What has been copied, or marked, for a block's locals since it last looked at them. */
const ownOf = (s: Scope): Set<unknown> => {
  s.$own ??= new Set();
  return s.$own as Set<unknown>;
};

export function setPart(s: Scope, name: string, path: PartPath, value: unknown): void {
  if (same(value, partSoFar(s[name], path))) return;
  let holder: Fields = s;
  let key: unknown = name;
  for (const next of path) {
    const given = holder[key as string];
    if (!ownOf(s).has(given)) {
      const copy =
        typeof next === "string"
          ? { ...(isPlainObject(given) ? (given as Fields) : {}) }
          : Array.isArray(given)
            ? [...given]
            : [];
      ownOf(s).add(copy);
      setEntry(holder, key as string, copy);
    }
    holder = holder[key as string] as Fields;
    key = next;
    if (!hasRoomFor(holder, key ?? value)) return;
  }
  setEntry(holder, (key ?? "length") as string, value);
}

export const givePart = ([s, name, ...path]: [Scope, string, ...PartPath], value: unknown): void =>
  setPart(s, name, path, value);

/** For a part that must be there. A `biCase` may offer `undefined`, and is to go on to its next case. */
export const giveDefinedPart: typeof givePart = (part, value) => {
  if (value !== undefined) givePart(part, value);
};

/** Fills the gaps in a local. */
export const completing =
  (blank: Blank) =>
  (s: Scope, name: string): void => {
    s[name] = completed(s[name], blank, ownOf(s));
  };

/** Whether this is the first use of the local `name` within the item that its block is writing. */
export function isFirstUse(s: Scope, name: string): boolean {
  return !ownOf(s).has(name) && !!ownOf(s).add(name);
}

/** A block's scope, or a space's data, as it was with zeros for the focus that asks. It throws until that is known. */
export function zeroed(owner: Checked): Checked {
  owner.$isAsked = true;
  if (owner.$isZeroed) return owner.$zeroed;
  throw new Error("not written yet");
}
