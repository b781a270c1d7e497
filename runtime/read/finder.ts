// The platform finds one character many times quicker than a loop looks at each. So a run that only a
// few characters can end is measured by searching for each of those, and keeping what is still ahead.
import type { Reader } from "./reader.ts";

export interface Stops {
  readonly chars: readonly string[];
  readonly table: Uint8Array;
}

/** What one reader knows of where the characters of `stops` stand. */
export interface Finder {
  readonly stops: Stops;
  readonly input: string;
  readonly other: Finder | undefined;
  /** The first place of each character from `from` on. */
  readonly places: number[];
  from: number;
  /** Searching pays while this is positive: it grows with long runs, and shrinks with short ones. */
  credit: number;
}

/** A shorter run is quicker to loop over. */
const BREAK_EVEN = 4;
const MOST_CREDIT = 256;

/** `chars` must all be below U+0100. */
export function stopsOf(chars: string): Stops {
  const table = new Uint8Array(256);
  for (const char of chars) table[char.charCodeAt(0)] = 1;
  return { chars: [...chars], table };
}

function finderOf(r: Reader<string>, stops: Stops): Finder {
  const { input } = r;
  if (r.finder?.input !== input) r.finder = undefined;
  let { finder } = r;
  while (finder && finder.stops !== stops) finder = finder.other;
  if (finder) return finder;
  // A search may go through all the input, which must first be earned.
  r.finder = {
    stops,
    input,
    other: r.finder,
    places: stops.chars.map(() => -1),
    from: 0,
    credit: -(input.length >> 8) - 1,
  };
  return r.finder;
}

/** The position of the first of `stops` from `start` on, or the limit. */
export function scanTo(r: Reader<string>, start: number, stops: Stops): number {
  const { input, limit } = r;
  const finder = limit - start > MOST_CREDIT ? finderOf(r, stops) : undefined;
  let end = start;
  if (finder && finder.credit > 0 && start >= finder.from) {
    const { places } = finder;
    finder.from = start;
    end = limit;
    for (let index = 0; index < places.length; index++) {
      let place = places[index] as number;
      if (place < start) {
        place = input.indexOf(stops.chars[index] as string, start);
        if (place < 0) place = input.length;
        places[index] = place;
      }
      if (place < end) end = place;
    }
  } else {
    for (const { table } = stops; end < limit; end++) {
      const code = input.charCodeAt(end);
      if (code < 0x100 && table[code] === 1) break;
    }
  }
  if (finder)
    finder.credit = Math.min(
      Math.max(finder.credit + end - start - BREAK_EVEN, Math.min(finder.credit, -MOST_CREDIT)),
      MOST_CREDIT,
    );
  return end;
}
