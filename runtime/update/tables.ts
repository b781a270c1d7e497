import type { Chunk } from "../describe/media.ts";
import { type Span, spansBelow } from "../describe/spans.ts";
import { type Fields, ownEntry, setEntry } from "../values.ts";

/** The keys that a span has read from its table, and their values, in turn. */
export function entriesOf(span: Span, entries: unknown[] = []): unknown[] {
  const { node, scope, source } = span;
  if (node.kind === "atom" && node.key) entries.push(node.key(scope), span.value);
  for (const part of spansBelow(span)) if (part.source === source) entriesOf(part, entries);
  return entries;
}

/** The old table with `written` in the place of what was read from it. Entries that no `key` names stay. */
export function revisedTable(old: Span, written: Chunk): Fields {
  const table: Fields = {};
  const before = old.source.r.input as Fields;
  const fresh = old.source.medium.asInput(written) as Fields;
  const read = new Set(entriesOf(old).filter((_, index) => index % 2 === 0));
  for (const key of Object.keys(before))
    if (!read.has(key) || Object.hasOwn(fresh, key)) setEntry(table, key, ownEntry(before, key));
  for (const key of Object.keys(fresh)) setEntry(table, key, ownEntry(fresh, key));
  return table;
}
