// Constructors for blocks.
import type { Fields } from "../values.ts";
import { setEntry } from "../values.ts";
import type { BlockItem, Formula, Outline } from "./outline.ts";
import { type Computed, formulaOf, type Part, partOf } from "./parts.ts";
import { bind, build, fits, type Pattern } from "./patterns.ts";

/** A pair names its part. In a record, a `?` behind the name marks a field that may be left out. */
export type Item = Part | BlockItem | readonly [name: string, part: Part, facts?: ItemFacts];

type ItemFacts = Omit<BlockItem, "node" | "name">;

/** An item that is no part of its block's value. */
export const local = (name: string, part: Part, facts?: ItemFacts): BlockItem => ({
  name,
  node: partOf(part),
  local: true,
  ...facts,
});

function itemOf(item: Item, index: number): BlockItem {
  if (Array.isArray(item)) return { name: item[0].replace("?", ""), node: partOf(item[1]), ...item[2] };
  if (typeof item === "object" && "node" in item) return item;
  const node = partOf(item as Part);
  return node.unit ? { node } : { node, name: `$${index}` };
}

const isValued = ({ node, local }: BlockItem): boolean => !node.unit && !local;

function withPattern(items: BlockItem[], pattern: Pattern): Outline {
  return {
    kind: "block",
    items,
    pattern,
    build: (s) => build(pattern, s),
    split(value) {
      const variables: Fields = {};
      return fits(pattern, value, variables, false) ? variables : undefined;
    },
  };
}

/** A unit, one value or a tuple, as its items have values. */
export function sequence(...given: Item[]): Outline {
  const items = given.map(itemOf);
  const values = items.filter(isValued).map(({ name }) => bind(name));
  if (values.length === 0) return { kind: "block", unit: true, items };
  return withPattern(items, values.length > 1 ? values : values[0]);
}

export function record(...given: Item[]): Outline {
  const items = given.map(itemOf);
  const pattern: Fields = {};
  for (const [index, item] of items.entries()) {
    const pair = given[index];
    const isOptional = Array.isArray(pair) && pair[0].endsWith("?");
    if (isValued(item))
      setEntry(pattern, item.name as string, bind(item.name, isOptional ? "optional" : undefined));
  }
  return withPattern(items, pattern);
}

/** A block with a `return` that is a pattern. */
export const block = (pattern: Pattern, ...items: Item[]): Outline => withPattern(items.map(itemOf), pattern);

/** A block with any other `return`. */
export const computing = (value: Formula, ...items: Item[]): Outline => ({
  kind: "block",
  items: items.map(itemOf),
  build: value,
});

/** A constant needs no verifying. */
export const focus = (value: Computed, part: Part): Outline => ({
  kind: "focus",
  unit: true,
  value: formulaOf(value),
  body: partOf(part),
  ...(typeof value !== "function" && { trusted: "constant" }),
});

export const check = (holds: Formula): Outline => ({ kind: "check", unit: true, holds });
