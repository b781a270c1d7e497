// Takes input apart. Whatever has generated code is read by that, and opened only when its parts are wanted.
import { isUsedUp } from "../carriers.ts";
import { sameValue } from "../functions.ts";
import type { Budget } from "../options.ts";
import { FAIL, isCount, type Reader } from "../read/reader.ts";
import { afterPoints } from "../read/text.ts";
import { hasAnyKey } from "../values.ts";
import { isSequence, type Medium, mediumOf } from "./media.ts";
import {
  type BlockItem,
  type Formula,
  type Outline,
  type Outlined,
  outlineOf,
  type Scope,
  scopeOfCall,
} from "./outline.ts";
import {
  LARGE,
  narrowed,
  peek,
  readAfresh,
  type Source,
  type Span,
  sourceOf,
  spanOf,
  spansBelow,
} from "./spans.ts";
import { traceChain, traceRepeat } from "./trace-lists.ts";

const NO_PARTS: readonly Span[] = [];

type Tracer = (node: Outline, source: Source, pos: number, s: Scope) => Span | undefined;

let watcher: Tracer | undefined;

export const isWatched = (): boolean => watcher !== undefined;

/** While `run` runs, every part is handed to `watch`, which may pass it on to `traceItself`. */
export function watching<T>(watch: Tracer | undefined, run: () => T): T {
  const outer = watcher;
  watcher = watch;
  try {
    return run();
  } finally {
    watcher = outer;
  }
}

/** Whether the code of `node` may stand in for taking it apart: the keys of tables and the targets must be known. */
export const canSkip = (node: Outline, { medium }: Source): boolean =>
  node.read !== undefined && !watcher && !node.targets && medium.name !== "table";

/** How many large things are being opened, one inside the other. The call stack holds only so many. */
let nesting = 0;
const MOST_NESTING = 100;

export const mayOpen = ({ medium }: Source): boolean => isSequence(medium) && nesting < MOST_NESTING;

export function traceLarge(node: Outline, source: Source, pos: number, s: Scope): Span | undefined {
  nesting++;
  try {
    return traceParts(node, source, pos, s);
  } finally {
    nesting--;
  }
}

/** Reads `node`, and opens it only if that is cheaper now than later. */
export function trace(node: Outline, source: Source, pos: number, s: Scope): Span | undefined {
  if (!node.read || !canSkip(node, source) || node.kind === "atom" || node.kind === "filler")
    return traceParts(node, source, pos, s);
  const { r } = source;
  const value = mayOpen(source) ? peek(r, node, pos, s) : readAfresh(r, node.read, pos, s);
  if (value === LARGE) return traceLarge(node, source, pos, s);
  return value === FAIL ? undefined : spanOf(node, source, s, pos, r.pos, value);
}

/** `span` with its parts. */
export function opened(span: Span): Span {
  if (span.parts) return span;
  const found = traceParts(span.node, span.source, span.start, span.scope);
  if (found?.end !== span.end) throw new Error("the input reads differently each time");
  return Object.assign(span, {
    parts: found.parts,
    taken: found.taken,
    items: found.items,
    pieces: found.pieces,
  });
}

/** Reads all of `r`. */
export function traceWhole(node: Outline, medium: Medium, r: Reader, s: Scope): Span | undefined {
  const span = traceParts(node, sourceOf(medium, r), r.start, s);
  r.pos = span?.end ?? 0;
  return isUsedUp(medium.carrier, r) ? span : undefined;
}

export function traceData(
  node: Outline,
  medium: Medium,
  data: unknown,
  s: Scope,
  budget: Budget,
): Span | undefined {
  const r = medium.carrier.open(data, budget);
  return r && traceWhole(node, medium, r, s);
}

type Block = Outlined<"block">;

export const scopeOfBlock = ({ r }: Source, outer: Scope): Scope => ({
  $: outer,
  $input: r.input,
  $start: r.start,
});

function targetOf(span: Span): Span {
  const [part] = opened(span).parts as [Span];
  return span.node.kind === "at" ? part : targetOf(part);
}

export function defineBounds(
  measured: Block["measured"],
  name: string,
  start: number,
  end: number,
  s: Scope,
): void {
  if (measured !== true && !measured?.includes(name)) return;
  s[`${name}$start`] = start;
  s[`${name}$end`] = end;
}

/** Tells a block's scope of one of its items. */
export function define({ measured }: Block, { name, ofTarget }: BlockItem, part: Span, s: Scope): void {
  if (!name) return;
  s[name] = part.value;
  if (measured) defineBounds(measured, name, part.start, part.end, s);
  if (!ofTarget) return;
  const { source, start, end } = targetOf(part);
  s[`${name}$target`] = { input: source.r.input, start, end };
}

/** Whether the focuses in `span` hold that were left to the block with the scope `owner`. */
function claimsHold(span: Span, owner: Scope): boolean {
  const { node, parts = [] } = span;
  const holds = (claim: Formula | undefined, focus: Formula | undefined, part: Span | undefined): boolean =>
    !part || claim?.(part.scope) !== owner || sameValue(part.value, focus?.(part.scope));
  if (node.kind === "focus" && !holds(node.claim, node.value, parts[0])) return false;
  if (node.kind === "block" && !node.items.every(({ claim, focus }, at) => holds(claim, focus, parts[at])))
    return false;
  return spansBelow(span).every((part) => claimsHold(part, owner));
}

/** The span of a block whose items are read, if its focuses hold. */
export function closeBlock(
  node: Block,
  source: Source,
  s: Scope,
  start: number,
  end: number,
  parts: Span[],
): Span | undefined {
  const value = node.build?.(s);
  if (node.whole) s[node.whole] = value;
  for (const { name, focus, trusted } of node.items)
    if (focus && !trusted && !sameValue(s[name as string], focus(s))) return undefined;
  const span = spanOf(node, source, s.$, start, end, value, parts);
  return !node.settles || claimsHold(span, s) ? span : undefined;
}

function traceBlock(node: Block, source: Source, start: number, outer: Scope): Span | undefined {
  const s = scopeOfBlock(source, outer);
  const parts: Span[] = [];
  let pos = start;
  for (const item of node.items) {
    const part = trace(item.node, source, pos, s);
    if (!part) return undefined;
    define(node, item, part, s);
    parts.push(part);
    pos = part.end;
  }
  return closeBlock(node, source, s, start, pos, parts);
}

function traceCall(node: Outlined<"call">, source: Source, pos: number, s: Scope): Span | undefined {
  const body = outlineOf(node.rule);
  // Where no generated code has tried the rule first, its alternatives may come back to it.
  const isShared =
    !node.args && !node.targets && source.medium.name !== "table" && (nesting > 0 || !canSkip(node, source));
  if (!isShared) return traceParts(body, source, pos, scopeOfCall(node, s));
  const known = source.traced.get(body) ?? new Map<number, Span | undefined>();
  source.traced.set(body, known);
  if (!known.has(pos)) known.set(pos, traceParts(body, source, pos, scopeOfCall(node, s)));
  return known.get(pos);
}

/** The size of padding that starts `offset` into its window. */
export function paddingAt(
  { size, aligns }: Outlined<"padding">,
  offset: number,
  s: Scope,
): number | undefined {
  const wanted = size(s) as number;
  const length = aligns ? (wanted - (offset % wanted)) % wanted : wanted;
  return isCount(wanted) && isCount(length) ? length : undefined;
}

export const traceParts: Tracer = (node, source, pos, s) => (watcher ?? traceItself)(node, source, pos, s);

export function traceItself(node: Outline, source: Source, pos: number, s: Scope): Span | undefined {
  if (node.take) return node.take(source, pos, s, node as never);
  const { r, medium } = source;
  const leaf = (end: number, value?: unknown): Span | undefined =>
    end > r.limit || value === FAIL ? undefined : spanOf(node, source, s, pos, end, value, NO_PARTS);
  const around = (
    part: Span | undefined,
    value = part?.value,
    end = part?.end,
    taken = 0,
  ): Span | undefined =>
    part && value !== FAIL
      ? Object.assign(spanOf(node, source, s, pos, end as number, node.unit ? undefined : value, [part]), {
          taken,
        })
      : undefined;
  switch (node.kind) {
    case "literal": {
      const input = r.input as string | Uint8Array;
      for (let index = 0; index < node.text.length; index++)
        if (input[pos + index] !== node.text[index]) return undefined;
      return leaf(pos + node.text.length);
    }
    case "atom":
    case "filler": {
      const value = node.read ? readAfresh(r, node.read, pos, s) : node.scan?.(source, pos, s);
      return value === FAIL ? undefined : leaf(r.pos, value);
    }
    case "padding": {
      const length = paddingAt(node, pos - r.start, s);
      return length === undefined ? undefined : leaf(pos + length);
    }
    case "check":
      return node.holds(s) ? leaf(pos) : undefined;
    case "block":
      return traceBlock(node, source, pos, s);
    case "choice": {
      const { found } = r;
      for (const [index, alternative] of node.alternatives.entries()) {
        const keyless = node.keyless?.find((fallback) => fallback.index === index);
        if (keyless && (r.found !== found || hasAnyKey(r.input, keyless.keys))) continue;
        const part = trace(alternative, source, pos, s);
        if (part) return around(part, part.value, part.end, index);
      }
      return undefined;
    }
    case "match": {
      const subject = node.subject(s);
      const index = node.arms.findIndex(([fits]) => fits(subject));
      const arm = node.arms[index];
      const part = arm && trace(arm[1], source, pos, s);
      return around(part, part?.value, part?.end, index);
    }
    case "repeat":
      return traceRepeat(node, source, pos, s);
    case "chain":
      return traceChain(node, source, pos, s);
    case "window": {
      const size = node.size.of(s) as number;
      if (!isCount(size)) return undefined;
      const end = medium.name === "text" ? afterPoints(r.input as string, pos, r.limit, size) : pos + size;
      const part = end > r.limit ? undefined : trace(node.body, narrowed(source, pos, end), pos, s);
      return part && Math.max(part.end, part.source.r.reached) === end
        ? around(part, part.value, end)
        : undefined;
    }
    case "at": {
      const offset = node.offset.of(s) as number;
      const part =
        isCount(offset) && r.start + offset <= r.limit
          ? trace(node.body, source, r.start + offset, s)
          : undefined;
      r.reached = Math.max(r.reached, part?.end ?? 0);
      return around(part, part?.value, pos);
    }
    case "bitFields": {
      const part = trace(node.body, narrowed(source, pos * 8, r.limit * 8, mediumOf(node.order)), pos * 8, s);
      return part && part.end % 8 === 0 ? around(part, part.value, part.end / 8) : undefined;
    }
    case "focus": {
      const part = trace(node.body, source, pos, s);
      return part && (node.trusted || sameValue(part.value, node.value(s))) ? around(part) : undefined;
    }
    case "convert": {
      const part = trace(node.body, source, pos, s);
      const value = part ? node.to(part.value, s, r.budget) : FAIL;
      return part && value !== FAIL ? spanOf(node, source, s, pos, part.end, value, [part]) : undefined;
    }
    case "codec": {
      const part = trace(node.body, source, pos, s);
      const inner = part && traceData(node.inner, mediumOf(node.carrier), part.value, s, r.budget);
      return inner && spanOf(node, source, s, pos, part.end, inner.value, [part, inner]);
    }
    case "call":
      return around(traceCall(node, source, pos, s));
    default:
      return undefined;
  }
}
