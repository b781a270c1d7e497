import type { Item } from "../nodes.ts";
import type { Layout } from "../traverse.ts";
import type { Variable } from "../values.ts";
import { isLength, isSpace, leadsTo, type Part, type Types } from "./parts.ts";

/** A local that has no value yet, or not all of it. */
export interface Open {
  readonly item: Item;
  /** How many blocks stand around its own. */
  readonly depth: number;
  /** The paths that some `pure` gives whole. What lies below them is not solved on its own. */
  readonly mirrored: readonly (readonly string[])[];
}

/** A place or size is final; or it is not; or it is the raw data around the very focus that asks. */
export type Standing = "known" | "unknown" | "covers";

/** What a node lacks. */
export type Lack = Part | Layout;

export const isPart = (lack: Lack): lack is Part => "root" in lack;

/** A part that has its value, by its keys, which may stand for every index. */
export type Solved = Pick<Part, "root" | "keys">;

/** What is known at one point of writing. It never changes: each step gives a new one. */
export interface Knowledge {
  readonly types: Types;
  readonly depth: number;
  readonly open: ReadonlyMap<Variable, Open>;
  readonly solved: readonly Solved[];
  /** What a `when` around here has tested before it was known. */
  readonly tested: readonly Part[];
  readonly standing: (layout: Layout) => Standing;
}

export const isSpaceLength = (part: Part, types: Types): boolean =>
  isLength(part) && !!part.holder && isSpace(part.holder.type, types);

/** A space is there from the start, but its length is known only once something has given it. */
export function isKnown(part: Part, { open, solved, types }: Knowledge): boolean {
  if (isSpaceLength(part, types))
    return solved.some(({ root, keys }) => root === part.root && `${keys}` === `${part.keys}`);
  if (!open.has(part.root) || isSpace(part.type, types)) return true;
  return solved.some(({ root, keys }) => root === part.root && leadsTo(keys, part.keys));
}

export const knowing = (known: Knowledge, parts: readonly Solved[]): Knowledge =>
  parts.length > 0 ? { ...known, solved: [...known.solved, ...parts] } : known;
