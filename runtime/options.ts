import type { Trace } from "./read/trace.ts";

export interface Limits {
  /** How deep recursive rules may nest. Default: 1,000. */
  maxDepth?: number | undefined;
  /** How many repeated items may take no input at all. Default: 1,000,000. */
  maxEmptyItems?: number | undefined;
}

export interface LayoutOptions {
  /** The longest line that a `group` may fill, in code points. Default: 80. */
  width?: number | undefined;
  /** One level of `indented`: a number of spaces, or a string of spaces and tabs. Default: 2. */
  indent?: number | string | undefined;
}

export interface FormatOptions extends Limits, LayoutOptions {
  /** For a codec of bytes: where to write them. The result is the view of it that was filled. */
  into?: Uint8Array | undefined;
}

export interface ParseOptions extends Limits {
  /** The encoding of bytes that a text codec is given, if they have no byte-order mark. Default: UTF-8. */
  encoding?: string | undefined;
  /** How much `at` may read in all. Default: twice the input's size, plus 1,000,000. */
  maxRevisited?: number | undefined;
  /** How many bytes the bijections of `fmtc/formats/compression` may inflate in all. Default: 1 GiB. */
  maxInflated?: number | undefined;
}

/** What one call of `parse` or `format` has used of its limits, across all carriers. */
export interface Budget {
  depth: number;
  emptyItems?: number;
  revisited?: number;
  /** The length of the longest input in which offsets were followed. */
  longest?: number;
  /** In a traced reading, the part of the value that was last charged to a limit. */
  part?: Trace | undefined;
  readonly maxDepth: number;
  readonly options: (ParseOptions & LayoutOptions) | undefined;
}

export function budgetOf(options: Budget["options"]): Budget {
  return { depth: 0, maxDepth: options?.maxDepth ?? 1000, options };
}

/** Thrown past every choice: no other alternative may be tried once a limit is reached. */
export class LimitError extends Error {}

export function overrun(what: string, limit: number, option: keyof ParseOptions): never {
  throw new LimitError(`${what} goes beyond the limit of ${limit} (option ${option})`);
}

export function countEmptyItem(budget: Budget): void {
  const limit = budget.options?.maxEmptyItems ?? 1e6;
  budget.emptyItems = (budget.emptyItems ?? 0) + 1;
  if (budget.emptyItems > limit) overrun("the number of items that take no input", limit, "maxEmptyItems");
}
