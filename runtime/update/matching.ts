// Which item of a new list is which of the old one.
import { toldOrigins } from "../origins.ts";
import { isPlainObject } from "../values.ts";
import { fingerprint, isContainer, leavesOf, likeness, piecesOf } from "./likeness.ts";
import { type Differences, same } from "./same.ts";

export interface Matching {
  /** For each new item, the index of the old one, or -1. */
  readonly origins: Int32Array;
  /** 1 for each new item that is known to equal its old one. */
  readonly unchanged: Uint8Array;
}

export interface Hints {
  /** The fields that name an item. */
  readonly keys?: readonly (string | number)[] | undefined;
  /** Without comments and their like, little is lost if an item is taken for the one that stood in its place. */
  readonly isBare?: boolean;
  readonly differences?: Differences;
}

/** An item is compared with so many of the old ones around its place. */
const NEAR = 8;

/**
 * For each item of `after`, the index of the item of `before` that `update` would take it for, or -1.
 * `key` is the field that names an item.
 */
export function matchItems(
  before: readonly unknown[],
  after: readonly unknown[],
  key?: string | number,
): number[] {
  return [...match(before, after, { keys: key === undefined ? [] : [key] }).origins];
}

/** Takes time in step with the lists: by content first, then by key, then by likeness and place. */
export function match(old: readonly unknown[], given: readonly unknown[], hints: Hints): Matching {
  const { keys = [], isBare, differences } = hints;
  const origins = new Int32Array(given.length).fill(-1);
  const unchanged = new Uint8Array(given.length);
  const taken = new Uint8Array(old.length);
  const isFree = (index: number, origin: number): boolean => origins[index] === -1 && taken[origin] === 0;
  const link = (index: number, origin: number): void => {
    origins[index] = origin;
    taken[origin] = 1;
  };
  const linkEqual = (index: number, origin: number): boolean => {
    if (!isFree(index, origin) || !same(given[index], old[origin], differences)) return false;
    link(index, origin);
    unchanged[index] = 1;
    return true;
  };
  const stated = toldOrigins.get(given);
  if (stated) {
    for (const [index, origin] of stated.entries())
      if (!linkEqual(index, origin) && isFree(index, origin)) link(index, origin);
    return { origins, unchanged };
  }

  let [first, end, oldEnd] = [0, given.length, old.length];
  /** Calls `pair` for items that share a mark, in order. `counts` is how many of each list may have it. */
  const pairUp = (
    marksOf: (item: unknown) => Iterable<unknown>,
    counts: "one" | "as many" | "any",
    pair: typeof link,
  ): void => {
    const owners = new Map<unknown, [indices: number[], origins: number[]]>();
    for (let index = first; index < end; index++)
      for (const mark of origins[index] === -1 ? marksOf(given[index]) : [])
        if (!owners.get(mark)?.[0].push(index)) owners.set(mark, [[index], []]);
    for (let origin = first; origin < oldEnd && owners.size > 0; origin++)
      for (const mark of taken[origin] ? [] : marksOf(old[origin])) owners.get(mark)?.[1].push(origin);
    for (const [indices, found] of owners.values())
      if (
        counts === "any" ||
        (indices.length === found.length && (counts === "as many" || found.length === 1))
      )
        for (const [place, origin] of found.slice(0, indices.length).entries())
          pair(indices[place] as number, origin);
  };
  // An extern may hand back the very items of `previous`, and then says by that which is which.
  const shift = oldEnd - end;
  if (given.some((item, index) => isContainer(item) && (item === old[index] || item === old[index + shift])))
    pairUp((item) => (isContainer(item) ? [item] : []), "any", linkEqual);
  // Most edits leave both ends alone.
  while (linkEqual(first, first)) first++;
  while (linkEqual(end - 1, oldEnd - 1)) [end, oldEnd] = [end - 1, oldEnd - 1];
  if (first === end || first === oldEnd) return { origins, unchanged };

  /** Visits each item that is left with the old place that lies as far from its neighbour on one side. */
  const follow = (step: 1 | -1, visit: (index: number, place: number) => void): void => {
    let place = step > 0 ? first - 1 : oldEnd;
    for (let index = step > 0 ? first : end - 1; index >= first && index < end; index += step) {
      place += step;
      if (origins[index] === -1) visit(index, place);
      if (origins[index] !== -1) place = origins[index] as number;
    }
  };
  const byContent = (item: unknown): unknown[] => [fingerprint(item)];
  pairUp(byContent, "as many", linkEqual);
  follow(1, linkEqual);
  follow(-1, linkEqual);
  pairUp(byContent, "any", linkEqual);

  const fieldOf = (item: unknown): string | number | undefined =>
    isContainer(item)
      ? keys.find((key) => [item[key]].flat().every((name) => typeof name === "string"))
      : undefined;
  const keyOf = (item: unknown): string | undefined => {
    const field = fieldOf(item);
    return field === undefined ? undefined : JSON.stringify((item as never)[field]);
  };
  pairUp((item) => [keyOf(item) ?? []].flat(), "one", link);

  const bags = new Map<unknown, Set<number>>();
  const bagOf = (item: unknown): Set<number> => {
    if (!bags.has(item))
      bags.set(item, new Set(isContainer(item) ? leavesOf(item, fieldOf(item)) : piecesOf(item)));
    return bags.get(item) as Set<number>;
  };
  const candidates: [score: number, index: number, origin: number][] = [];
  /** `closeness` is 1 for the item in its place, 0 for one far away, and in between for one beside its place. */
  const consider = (index: number, origin: number, closeness: number): void => {
    if (!isFree(index, origin)) return;
    const [item, other] = [given[index], old[origin]];
    const [key, oldKey, bag, oldBag] = [keyOf(item), keyOf(other), bagOf(item), bagOf(other)];
    const like = typeof item === typeof other ? likeness(bag, oldBag) : 0;
    const isRenamed = key !== undefined && oldKey !== undefined && key !== oldKey;
    const isKept = key !== undefined && key === oldKey;
    // A record tends to start with what it is about, as with `name` or `id`.
    const isAbout =
      closeness === 0 && isPlainObject(item) && bag.values().next().value === oldBag.values().next().value;
    // Under another key it is another item, unless most of it is as it was.
    const fits =
      isRenamed && !isBare
        ? like > 0.5 || (closeness === 1 && bag.size + oldBag.size === 0)
        : isKept || isAbout || closeness === 1 || like >= (closeness > 0 && isContainer(item) ? 0.3 : 0.5);
    if (fits)
      candidates.push([(isKept ? 2 : 0) + like + closeness / (isContainer(item) ? 4 : 2), index, origin]);
  };
  // So many things are true or false that it says nothing from afar.
  const isTelling = (item: unknown): boolean =>
    isContainer(item) &&
    (bagOf(item).size > 1 || !Object.values(item).some((part) => typeof part === "boolean"));
  pairUp(
    (item) => (isTelling(item) ? bagOf(item) : []),
    "one",
    (index, origin) => consider(index, origin, 0),
  );
  const settle = (): void => {
    for (const [, index, origin] of candidates.splice(0).sort(([a], [b]) => b - a))
      if (isFree(index, origin)) link(index, origin);
  };
  // Each stretch of items that are left is compared with the old ones that stood beside the same neighbour.
  const fillHoles = (): void => {
    for (let from = first, to = from; from < end; from = ++to) {
      while (origins[to] === -1) to++;
      if (to === from) continue;
      let low = from > 0 ? (origins[from - 1] as number) + 1 : 0;
      let high = low;
      while (taken[high] === 0 && high - low < to - from + NEAR) high++;
      if (low === high) {
        low = high = origins[to] ?? old.length;
        while (taken[low - 1] === 0 && high - low < to - from + NEAR) low--;
      }
      const isEven = high - low === to - from;
      for (let index = from, place = low; index < to; index++, place++)
        for (let origin = Math.max(low, place - NEAR); origin < Math.min(high, place + NEAR); origin++)
          consider(index, origin, origin !== place ? 0.1 : isEven ? 1 : 0.2);
    }
    settle();
  };
  // What the first round has found makes the stretches smaller.
  fillHoles();
  fillHoles();
  // Of the items that share a key with others, those that are left keep their order.
  pairUp((item) => [keyOf(item) ?? []].flat(), "any", link);
  return { origins, unchanged };
}
