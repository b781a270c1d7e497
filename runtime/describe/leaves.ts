// The leaves of a description, which are read and written from their data.
import { FAIL } from "../read/reader.ts";
import { fromUnits } from "../strings.ts";
import { ownEntry } from "../values.ts";
import { type Chunk, mediumOf } from "./media.ts";
import type { Checked, Outline, ScopedRead } from "./outline.ts";
import { type Computed, codeAt, formulaOf, inMedium, type Part, partOf, succeed, unitIf } from "./parts.ts";
import { type Source, sourceOf } from "./spans.ts";
import { readAlone, spellParts } from "./spell.ts";
import { trace } from "./trace.ts";

type Scan = NonNullable<Outline["scan"]>;

/** A literal over bytes, with a character for each. */
export const magic = (bytes: string): Outline => ({
  kind: "literal",
  unit: true,
  text: Array.from(bytes, (byte) => byte.charCodeAt(0)),
});

const scanOf =
  (body: Outline): Scan =>
  (source, pos, s) => {
    const span = trace(body, source, pos, s);
    return span ? succeed(source.r, span.end, span.value) : FAIL;
  };

function whole(kind: "atom" | "filler", part: Part): Outline {
  const body = partOf(part);
  const { read, write, unit } = body;
  if (body.kind === "call" && read && write) return { kind, body, read, write, ...unitIf(unit) };
  const spell: Outline["spell"] = (value, spot) => spellParts(body, value, spot);
  return { kind, body, scan: scanOf(body), spell, ...unitIf(unit) };
}

/** A value that is kept or replaced as a whole. */
export const atom = (part: Part): Outline => whole("atom", part);

/** A unit that can be spelled in several ways, with the parts of it that are comments. */
export function filler(part: Part, ...comments: Part[]): Outline {
  const readers = comments.map((comment): ScopedRead => {
    const scan = scanOf(partOf(comment));
    return (r, pos, s) => scan(sourceOf(mediumOf(typeof r.input === "string" ? "text" : "bytes"), r), pos, s);
  });
  return { ...whole("filler", part), ...(readers.length > 0 && { comments: readers }) };
}

/** A unit that holds binary data rather than layout. */
export const opaque = (part: Part): Outline => ({ ...whole("filler", part), opaque: true }) as Outline;

const stretchOf = ({ medium, r }: Source, start: number, end: number, isString: boolean): Chunk =>
  isString && medium.name === "bytes"
    ? fromUnits(r.input as Uint8Array, start, end)
    : medium.slice(r.input, start, end);

function chunkOf(value: unknown, isText: boolean, isString: boolean): Chunk | undefined {
  if (isText || isString) return typeof value === "string" ? inMedium(value, isText) : undefined;
  return value instanceof Uint8Array ? value : undefined;
}

/** A repetition of characters or of units, without a count or anything between its items. */
export function run(part: Part, min = 0): Outline {
  const item = partOf(part);
  const collect = item.unit ? "nothing" : "string";
  const body: Outline = { kind: "repeat", item, collect, ...(min > 0 && { min: 1 }), ...unitIf(item.unit) };
  // Most of a string is its plain characters, which need no spans.
  const first = item.kind === "choice" ? item.alternatives[0] : item;
  const fits = first?.kind === "atom" ? first.fits : undefined;
  const scan: Scan = (source, start, s) => {
    const { r } = source;
    let [pos, value] = [start, ""];
    for (;;) {
      const from = pos;
      for (let code = 0; fits && pos < r.limit; pos += code > 0xffff ? 2 : 1) {
        code = codeAt(r, pos);
        if (!fits(code)) break;
      }
      if (pos > from) value += stretchOf(source, from, pos, true);
      const span = fits && first === item ? undefined : trace(item, source, pos, s);
      if (!span || span.end === pos)
        return pos - start < min ? FAIL : succeed(r, pos, item.unit ? undefined : value);
      if (!item.unit) value += span.value;
      pos = span.end;
    }
  };
  const isPlain = (text: string): boolean => {
    for (const char of text) if (!fits?.(char.codePointAt(0) as number)) return false;
    return text.length >= min && !(item.kind === "choice" && item.writeOrder?.[0]);
  };
  const spell: Outline["spell"] = (value, spot) =>
    typeof value === "string" && isPlain(value)
      ? inMedium(value, spot.medium.name === "text")
      : spellParts(body, value, spot);
  return { kind: item.unit ? "filler" : "atom", body, scan, spell, ...unitIf(item.unit) };
}

/** What `part` matches. What looks further ahead than that cannot be tried on its own, and is `unchecked`. */
export function matched(part: Part, as: "string" | "bytes" = "string", unchecked = false): Outline {
  const body = partOf(part);
  const isString = as === "string";
  return {
    kind: "atom",
    scan(source, pos, s) {
      const span = trace(body, source, pos, s);
      return span ? succeed(source.r, span.end, stretchOf(source, pos, span.end, isString)) : FAIL;
    },
    spell(value, spot) {
      const output = chunkOf(value, spot.medium.name === "text", isString);
      return output !== undefined && (unchecked || readAlone(body, output, spot)) ? output : undefined;
    },
  };
}

export const rest = (): Outline => ({
  kind: "atom",
  scan: (source, pos) => succeed(source.r, source.r.limit, stretchOf(source, pos, source.r.limit, false)),
  spell: (value, { medium }) => chunkOf(value, medium.name === "text", false),
});

export const end = (): Outline => ({
  kind: "filler",
  unit: true,
  scan: ({ r, medium }, pos) => (pos < r.limit && medium.name !== "table" ? FAIL : succeed(r, pos)),
});

function look(part: Part, isWanted: boolean): Outline {
  const body = partOf(part);
  return {
    kind: "filler",
    unit: true,
    scan: (source, pos, s) => (!trace(body, source, pos, s) === isWanted ? FAIL : succeed(source.r, pos)),
  };
}

export const not = (part: Part): Outline => look(part, false);

export const ahead = (part: Part): Outline => look(part, true);

/** What follows writes its value. */
export function peek(part: Part): Outline {
  const body = partOf(part);
  return {
    kind: "atom",
    body,
    scan(source, pos, s) {
      const span = trace(body, source, pos, s);
      return span ? succeed(source.r, pos, span.value) : FAIL;
    },
    spell: (_, { medium }) => medium.join([]),
  };
}

/** The entry `name` of a table or, without that, the next element of a list. */
export function element(fits: (value: Checked) => boolean, name?: Computed): Outline {
  const key = name === undefined ? undefined : formulaOf(name);
  return {
    kind: "atom",
    ...(key && { key }),
    scan({ r }, pos, s) {
      const value = key ? ownEntry(r.input, key(s) as string) : (r.input as unknown[])[pos];
      if (key ? value === undefined : pos >= r.limit) return FAIL;
      r.found++;
      return fits(value) ? succeed(r, pos + 1, value) : FAIL;
    },
    spell: (value, { scope }) => (fits(value) ? (key ? [key(scope), value] : [value]) : undefined),
  };
}
