import { type Chunk, isSequence } from "../describe/media.ts";
import type { Scope } from "../describe/outline.ts";
import { type Outline, type Outlined, outlineOf } from "../describe/outline.ts";
import { type Items, oldOutput, SMALL, type Span } from "../describe/spans.ts";
import { canSkip } from "../describe/trace.ts";
import { itemSpan, separatorSpan } from "../describe/trace-lists.ts";
import { FAIL, isCount } from "../read/reader.ts";
import { type Context, type Output, placeAt, remembered, tentatively } from "./context.ts";
import { type Matching, match } from "./matching.ts";
import { same } from "./same.ts";
import { lineAt } from "./tokens.ts";
import { traitsOf } from "./traits.ts";
import { agrees, kept, rewrite, standsAsBefore, write } from "./write.ts";

export type Repeat = Outlined<"repeat">;

/** Items that follow each other as they did before, with what was between them; or one new item. */
export interface Run {
  /** The old index of the first, or -1. */
  readonly origin: number;
  readonly index: number;
  count: number;
  readonly scope: Scope;
  readonly chunks: Chunk[];
}

/** The new text of an old item. */
export interface Rewritten {
  readonly output: Chunk;
  readonly scope: Scope;
}

/** Spelled like the one before the old item `origin`, or else like the nearest in a list of this kind. */
export function newSeparator(node: Repeat, old: Span | undefined, origin: number, outer: Context): Output {
  const separator = node.separator as Outline;
  const c = { ...outer, imitating: true };
  const { layout } = c.revision;
  const list = (old?.items?.values.length ?? 0) > 1 ? old : layout?.nearest(c, node, 2);
  const model = list && separatorSpan(list, origin > 0 ? origin : (list.items as Items).values.length - 1);
  const output = write(separator, undefined, model, c);
  return layout && !model && typeof output === "string" ? layout.widen(separator, output, c) : output;
}

/**
 * Writes the items of a list. What has not changed is copied a stretch at a time. With `rewritten`, which gets
 * the old items that have changed, new items and the separators between runs are left to the layout.
 */
function writeRuns(
  node: Repeat,
  values: readonly unknown[],
  matching: Matching | undefined,
  old: Span | undefined,
  outer: Context,
  rewritten?: Map<number, Rewritten>,
): Run[] | undefined {
  const { item, separator, state } = node;
  const c = {
    ...outer,
    margin: undefined,
    donors: undefined,
    plain: false,
    reindents: false,
    continued: false,
  };
  const { starts = [], ends = [] } = old?.items ?? {};
  const runs: Run[] = [];
  let { pos } = c;
  let [copyStart, copyEnd] = [0, 0];
  const flush = (): void => {
    if (copyEnd > copyStart) runs.at(-1)?.chunks.push(oldOutput((old as Span).source, copyStart, copyEnd));
    copyStart = copyEnd;
  };
  const copy = (start: number, end: number): void => {
    if (start !== copyEnd) {
      flush();
      copyStart = start;
    }
    copyEnd = end;
    pos += end - start;
  };
  const add = (output: Output): boolean => {
    if (output === undefined) return false;
    flush();
    runs.at(-1)?.chunks.push(output);
    pos += output.length;
    return true;
  };
  const revise = (origin: number, value: unknown, at: Context): Output => {
    const span = itemSpan(old as Span, origin);
    if (standsAsBefore(span, at) && same(value, span.value, c.revision.differences)) return kept(span);
    const line = (): string => lineAt(span.source, span.start).trimStart();
    const compute = (): Output => write(item, value, span, { ...at, line });
    const output =
      item.inputs || item.placed || item.targets || at.continued
        ? compute()
        : remembered(at, span, value, compute);
    // Kept open, the items of a long list that all change would fill the memory.
    if (canSkip(item, span.source) && span.end - span.start < SMALL) span.parts = undefined;
    if (output !== undefined) rewritten?.set(origin, { output, scope: at.scope });
    return output;
  };
  const isSteady = (part: Outline | undefined): boolean =>
    !part?.placed &&
    !part?.targets &&
    tentatively(() => same(part?.inputs?.(c.scope), part?.inputs?.((old as Span).scope))) === true;
  const canCopy = !!matching && !state && c.medium.name !== "table" && isSteady(item) && isSteady(separator);
  let scope = state ? { $: c.scope, state: state[0](c.scope) } : c.scope;
  let run: Run | undefined;
  for (let index = 0; index < values.length; index++) {
    const origin = matching ? (matching.origins[index] as number) : -1;
    if (run && run.origin >= 0 && origin === run.origin + run.count && !outer.reindents) {
      if (canCopy) copy(ends[origin - 1] as number, starts[origin] as number);
      else if (
        separator &&
        !add(rewrite(separator, undefined, separatorSpan(old as Span, origin), { ...c, pos }))
      )
        return undefined;
      run.count++;
    } else {
      flush();
      run = { origin, index, count: 1, scope, chunks: [] };
      runs.push(run);
      if (separator && index > 0 && !rewritten && !add(newSeparator(node, old, origin, { ...c, pos })))
        return undefined;
    }
    const continued = origin === ends.length - 1 && (index < values.length - 1 || outer.continued);
    if (origin < 0) {
      if (!rewritten && !add(write(item, values[index], undefined, { ...c, scope, pos }))) return undefined;
    } else if (canCopy && matching.unchanged[index] && !continued)
      copy(starts[origin] as number, ends[origin] as number);
    else {
      const isMovable = item.targets && matching?.unchanged[index] && !continued;
      const moved = isMovable
        ? c.revision.spaces?.relocated(itemSpan(old as Span, origin), scope, pos, c)
        : undefined;
      if (!add(moved ?? revise(origin, values[index], { ...c, scope, pos, continued }))) return undefined;
    }
    if (state) scope = { $: c.scope, state: state[1]({ ...scope, previous: values[index] }) };
  }
  flush();
  return runs;
}

/** Whether the value of `node` is a fixed row of parts, such as a key and a value, rather than a list. */
function isTuple(node: Outline): boolean {
  if (node.kind === "call") return isTuple(outlineOf(node.rule));
  const valued = node.kind === "block" ? node.items.filter((item) => !item.node.unit) : [];
  return valued.length > 1 || valued.some((item) => isTuple(item.node));
}

function itemsOf(
  { collect, count, min }: Repeat,
  value: unknown,
  own: Span | undefined,
  c: Context,
): readonly unknown[] | undefined {
  if (collect === "string") return typeof value === "string" ? [...value] : undefined;
  if (!collect) return Array.isArray(value) ? value : undefined;
  const length = count ? tentatively(() => count.of(c.scope)) : (own?.items?.values.length ?? min ?? 0);
  return isCount(length) ? Array.from({ length: length as number }) : undefined;
}

function isInPlace({ origins }: Matching, old: Items): boolean {
  if (origins.length !== old.values.length) return false;
  for (let index = 0; index < origins.length; index++) if (origins[index] !== index) return false;
  return true;
}

/** A file without a final line end stays so, unless its last line is empty. */
function withOldEnd(output: Chunk, own: Span | undefined, c: Context): Chunk {
  if (
    typeof output !== "string" ||
    !own?.items?.values.length ||
    own.end < own.source.r.limit ||
    c.continued ||
    c.plain
  )
    return output;
  const wasEnded = /[\r\n]/.test(oldOutput(own.source, own.end - 1, own.end) as string);
  const lineEnd = wasEnded ? undefined : /[^\r\n](\r?\n|\r)$/.exec(output.slice(-3))?.[1];
  return lineEnd ? output.slice(0, -lineEnd.length) : output;
}

export function writeRepeat(node: Repeat, value: unknown, old: Span | undefined, outer: Context): Output {
  const own = outer.imitating ? undefined : old;
  const c = own ? { ...outer, place: placeAt(outer, own.start) } : outer;
  const values = itemsOf(node, value, own, c);
  if (!values || values.length < (node.min ?? 0)) return undefined;
  if (node.count && !agrees(node.count, values.length, c)) return undefined;
  const { hasAttachments, hasSpace } = traitsOf(node);
  const keys = node.keys ?? (isTuple(node.item) ? [0] : []);
  const { differences, layout } = c.revision;
  const matching =
    own?.items && match(own.items.values, values, { keys, isBare: !hasAttachments, differences });
  const hasLayout =
    isSequence(c.medium) &&
    (hasSpace || c.medium.name === "text") &&
    !node.collect &&
    !node.placed &&
    !node.targets;
  if (layout && old?.items && hasLayout && !c.plain && !(matching && isInPlace(matching, old.items))) {
    const rewritten = new Map<number, Rewritten>();
    const runs = writeRuns(node, values, matching, old, c, rewritten);
    const output = runs ? layout.join(node, values, runs, rewritten, old, c) : FAIL;
    if (output !== undefined) return output === FAIL ? undefined : output;
  }
  const chunks = writeRuns(node, values, matching, old, c)?.flatMap((run) => run.chunks);
  if (!chunks) return undefined;
  const trailing = own?.items && values.length > 0 ? separatorSpan(own, own.items.values.length) : undefined;
  const last = node.stop ?? trailing?.node;
  if (!last) return withOldEnd(c.medium.join(chunks), node.collect ? undefined : own, c);
  const pos = chunks.reduce((sum, { length }) => sum + length, c.pos);
  const output = rewrite(last, undefined, trailing ?? old?.parts?.[0], { ...c, pos, margin: undefined });
  return output === undefined ? undefined : c.medium.join([...chunks, output]);
}
