// Spaces and trailers: what is read somewhere else than at the position.
import { isCount, reader } from "../read/reader.ts";
import { isBytes } from "../values.ts";
import { mediumOf, readerOf } from "./media.ts";
import type { Formula, Outline, Outlined } from "./outline.ts";
import { type Amount, type Computed, codeAt, formulaOf, type Part, partOf, unitIf } from "./parts.ts";
import { narrowed, type Source, type Span, sourceOf, spanOf } from "./spans.ts";
import { at } from "./structures.ts";
import { closeBlock, define, scopeOfBlock, trace } from "./trace.ts";

/** The value of `window` and `region`, as generated readers have it too. */
interface Space {
  readonly input: unknown;
  readonly start: number;
  readonly length: number;
}

const sources = /* @__PURE__ */ new WeakMap<object, Source>();

export const space = (isRegion = false): Outline => ({
  kind: "space",
  isRegion,
  take(source, pos, s, node: Outlined<"space">) {
    const { input, limit } = source.r;
    const start = isRegion ? pos : source.r.start;
    const value: Space = { input, start, length: limit - start };
    sources.set(value, isRegion ? narrowed(source, start, limit) : source);
    return spanOf(node, source, s, pos, isRegion ? limit : pos, value, []);
  },
});

function sourceIn(given: Space | Uint8Array, { medium, r }: Source): Source {
  if (isBytes(given)) return sourceOf(mediumOf("bytes"), readerOf(mediumOf("bytes"), given, r.budget));
  const own = reader(given.input, given.start + given.length, r.budget, r.view);
  own.start = given.start;
  return sourceOf(medium, own);
}

/** `at`, where the offset counts in a space or in bytes. */
export const atIn = (offset: Amount, part: Part, space: Formula): Outline =>
  ({
    ...at(offset, part),
    space,
    take(source, pos, s, node: Outlined<"at">) {
      const given = space(s) as Space;
      if (!sources.has(given)) sources.set(given, sourceIn(given, source));
      const inside = sources.get(given) as Source;
      const { r } = inside;
      const distance = node.offset.of(s) as number;
      const target =
        isCount(distance) && r.start + distance <= r.limit && trace(node.body, inside, r.start + distance, s);
      if (!target) return undefined;
      r.reached = Math.max(r.reached, target.end);
      return spanOf(node, source, s, pos, pos, target.value, [target]);
    },
  }) as Outline;

/** What spares the search for a trailer's start: its one size, or its first unit. */
interface Trailer {
  readonly size?: Computed;
  readonly first?: number;
}

export function fromEnd(part: Part, { size, first }: Trailer = {}): Outline {
  const body = partOf(part);
  return {
    kind: "fromEnd",
    body,
    ...unitIf(body.unit),
    take(source, pos, s, node: Outlined<"fromEnd">) {
      const { r } = source;
      const { input, limit } = r;
      const only = size === undefined ? undefined : limit - (formulaOf(size)(s) as number);
      for (let start = Math.min(only ?? limit, limit); start >= Math.max(only ?? pos, pos); start--) {
        if (first !== undefined && (start === limit || codeAt(r, start) !== first)) continue;
        if (typeof input === "string" && start > pos && codeAt(r, start - 1) > 0xffff) continue;
        const found = trace(body, source, start, s);
        if (found?.end === limit) return spanOf(node, source, s, start, limit, found.value, [found]);
      }
      return undefined;
    },
  };
}

function trailerIn(span: Span): Span | undefined {
  if (span.node.kind === "fromEnd") return span;
  return span.parts?.map((part) => part.source === span.source && trailerIn(part)).find(Boolean) || undefined;
}

/** A block whose later items fill the room that its trailers leave. */
export const withTrailers = (block: Outline): Outline => ({
  ...block,
  take(source, start, outer, node: Outlined<"block">) {
    const s = scopeOfBlock(source, outer);
    const parts: Span[] = [];
    const rooms = [source];
    let [room, pos] = [source, start];
    for (const item of node.items) {
      let part = trace(item.node, room, pos, s);
      const trailer = part && item.trailer && trailerIn(part);
      // What stands around the `fromEnd` is to start where that does.
      if (trailer) part = trace(item.node, room, trailer.start, s);
      if (!part) return undefined;
      define(node, item, part, s);
      parts.push(part);
      if (!trailer) pos = part.end;
      else {
        room = narrowed(room, room.r.start, trailer.start);
        rooms.push(room);
      }
    }
    const isFilled = Math.max(pos, ...rooms.map(({ r }) => r.reached)) >= room.r.limit;
    return isFilled ? closeBlock(node, source, s, start, source.r.limit, parts) : undefined;
  },
});
