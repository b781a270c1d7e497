import type { Conversion, Outlined } from "../describe/outline.ts";
import type { Span } from "../describe/spans.ts";
import { isOpaque } from "../equal.ts";
import { FAIL } from "../read/reader.ts";
import { type Fields, isBytes, isPlainObject } from "../values.ts";
import { type Context, checkpoint, type Output, tentatively } from "./context.ts";
import { recalled } from "./recall.ts";
import { type Differences, same } from "./same.ts";
import { write } from "./write.ts";

type Pair = readonly [key: unknown, value: unknown];

/** An object lists these keys first, wherever they were added. */
const isIndex = (key: unknown): boolean => typeof key === "string" && `${Number(key) >>> 0}` === key;

/**
 * The pairs of an object, whose order means nothing: old keys keep their order, also those that a later
 * duplicate hides, and a new key follows the key before it.
 */
function inOldOrder(given: Fields, before: Fields, old: readonly Pair[], differences: Differences): Pair[] {
  const added = new Map<unknown, Pair[]>();
  const last: Pair[] = [];
  const waiting: Pair[] = [];
  let previous: string | undefined;
  let keptKeys = 0;
  for (const key of Object.keys(given)) {
    if (!Object.hasOwn(before, key)) (isIndex(key) ? last : waiting).push([key, given[key]]);
    else {
      keptKeys++;
      if (isIndex(key)) continue;
      if (waiting.length > 0) added.set(previous, waiting.splice(0));
      previous = key;
    }
  }
  const pairs = added.get(undefined) ?? [];
  const lastOfKey = keptKeys === old.length ? undefined : new Map(old.map((pair) => [pair[0], pair]));
  for (const pair of old) {
    const key = pair[0] as string;
    if (!Object.hasOwn(given, key)) continue;
    const isHidden = lastOfKey !== undefined && lastOfKey.get(key) !== pair;
    pairs.push(isHidden || same(given[key], pair[1], differences) ? pair : [key, given[key]]);
    if (!isHidden && added.size > 0) for (const follower of added.get(key) ?? []) pairs.push(follower);
  }
  return pairs.concat(last, waiting);
}

/** The optionals that were there stay the ones that are there, as long as their number does. */
function inOldPlaces(items: readonly unknown[], old: readonly unknown[]): unknown[] {
  let next = 0;
  return old.map((item) => (item === undefined ? undefined : items[next++]));
}

function convertedOnce(
  c: Context,
  subject: Span | Outlined<"convert">,
  value: unknown,
  convert: () => unknown,
): unknown {
  return (recalled(c, subject, value, ["conversion"], () => [convert()]) as unknown[])[0];
}

/** The values that the body might write, the best first. */
function* candidates(
  node: Outlined<"convert">,
  value: unknown,
  old: Span | undefined,
  c: Context,
): Generator<unknown> {
  const previous = old?.parts?.[0]?.value;
  if (old && node.like !== "row" && same(value, old.value, c.revision.differences)) yield previous;
  if (old && node.like === "entries" && isPlainObject(value) && isPlainObject(old.value)) {
    yield inOldOrder(value as Fields, old.value as Fields, previous as Pair[], c.revision.differences);
    return;
  }
  if (
    old &&
    node.like === "present" &&
    Array.isArray(value) &&
    value.length === (old.value as unknown[]).length
  )
    yield inOldPlaces(value, previous as unknown[]);
  const convert = (from: Conversion, given: unknown): unknown =>
    (tentatively(() => [from(given, c.scope, c.revision.budget, previous)]) ?? [FAIL])[0];
  if (node.from.length === 1) {
    const from = node.from[0] as Conversion;
    // A block may write an item several times, and to compress bytes takes long.
    const left =
      node.extern && isBytes(value)
        ? convertedOnce(c, old ?? node, value, () => convert(from, value))
        : convert(from, value);
    // Only its extern can tell that an object of a class has not changed.
    if (old && left !== FAIL && isOpaque(old.value) && same(left, convert(from, old.value))) yield previous;
    yield left;
    return;
  }
  const taken = node.from.filter((from) => old && same(convert(from, old.value), previous));
  const fitting = [...new Set([...taken, ...node.from])]
    .map((from) => convert(from, value))
    .filter((left) => left !== FAIL);
  // A case may drop a field that another one names, or be read by an earlier one.
  const exact = fitting.filter((left) => same(value, node.to(left, c.scope, c.revision.budget)));
  yield* exact.length > 0 ? exact : fitting;
}

export function writeConverted(
  node: Outlined<"convert">,
  value: unknown,
  old: Span | undefined,
  c: Context,
): Output {
  const part = old?.parts?.[0];
  const own = c.imitating ? undefined : old;
  const undo = checkpoint(c);
  for (const left of candidates(node, value, own, c)) {
    undo();
    const output = left === FAIL ? undefined : write(node.body, left, part, c);
    if (output !== undefined) return output;
  }
  return undefined;
}
