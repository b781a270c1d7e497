// The platform finds one character many times quicker than a loop looks at each. So a run that only a
// few characters can end is measured by searching for each of those, and keeping what is still ahead.
import type { Reader } from "./reader.ts";

export interface Stops {
  /** The one that ends most runs, and the others. */
  readonly usual: string;
  readonly others: readonly string[];
  readonly table: Uint8Array;
}

/** What one reader knows of where the characters of `stops` stand. */
export interface Finder {
  readonly stops: Stops;
  /** The finder of other stops. */
  next: Finder | undefined;
  /** From `from` on: the first place of the usual stop, of each other, and of any other. */
  from: number;
  place: number;
  readonly places: number[];
  bound: number;
  /** How many runs were searched for since the position `since`; if negative, how many a loop is still to measure. */
  runs: number;
  since: number;
}

/** Where runs start closer together than this, or less input is left than the next, a loop is quicker. */
const SHORT_RUN = 5;
const SHORT_INPUT = 256;

/** `chars` must all be below U+0100. */
export function stopsOf(chars: string): Stops {
  const table = new Uint8Array(256);
  for (const char of chars) table[char.charCodeAt(0)] = 1;
  return { usual: chars.charAt(0), others: [...chars.slice(1)], table };
}

function placeOf(input: string, char: string, start: number): number {
  const place = input.indexOf(char, start);
  return place < 0 ? input.length : place;
}

/** The position of `stop` from `start` on, or the limit. A search that no window ends early looks at no more than a loop. */
export function scanToChar({ input, limit }: Reader<string>, start: number, stop: string): number {
  if (limit === input.length) return placeOf(input, stop, start);
  let end = start;
  while (end < limit && input[end] !== stop) end++;
  return end;
}

/** The position of the first of `stops` from `start` on, or the limit. */
export function scanTo(r: Reader<string>, start: number, stops: Stops): number {
  const { finder } = r;
  if (finder === undefined || finder.stops !== stops || start > finder.bound || start < finder.from)
    return scanAnew(r, start, stops);
  if (finder.place < start) finder.place = placeOf(r.input, stops.usual, start);
  finder.from = start;
  finder.runs++;
  return Math.min(finder.place, finder.bound, r.limit);
}

/** Brings the finder of `stops` to the front. */
function finderOf(r: Reader<string>, stops: Stops): Finder {
  let before: Finder | undefined;
  let { finder } = r;
  for (; finder && finder.stops !== stops; finder = finder.next) before = finder;
  if (finder && !before) return finder;
  if (finder && before) before.next = finder.next;
  // A search may go through all the input, which so many runs must first earn.
  finder ??= {
    stops,
    next: undefined,
    from: 0,
    place: -1,
    places: stops.others.map(() => -1),
    bound: -1,
    runs: -(r.input.length >> 10) - 2,
    since: 0,
  };
  finder.next = r.finder;
  r.finder = finder;
  return finder;
}

function scanAnew(r: Reader<string>, start: number, stops: Stops): number {
  const { input, limit } = r;
  const finder = limit - start > SHORT_INPUT ? finderOf(r, stops) : undefined;
  if (finder && finder.runs > 64) {
    finder.runs = start - finder.since < SHORT_RUN * finder.runs ? -4096 : 0;
    finder.since = start;
    finder.bound = -1;
  }
  if (finder && finder.runs < 0) {
    finder.runs++;
    finder.since = start;
  } else if (finder && start >= finder.from) {
    const { places } = finder;
    finder.bound = input.length;
    for (let index = 0; index < places.length; index++) {
      if ((places[index] as number) < start)
        places[index] = placeOf(input, stops.others[index] as string, start);
      finder.bound = Math.min(finder.bound, places[index] as number);
    }
    return scanTo(r, start, stops);
  }
  const { table } = stops;
  for (let end = start; end < limit; end++) {
    const code = input.charCodeAt(end);
    if (code < 0x100 && table[code] === 1) return end;
  }
  return limit;
}
