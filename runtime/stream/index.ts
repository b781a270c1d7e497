import type { Parser } from "../read/parse.ts";
import { formatStream } from "./format.ts";
import { type Framed, readingOf } from "./frame.ts";
import { parseStream } from "./parse.ts";
import type { StreamRule } from "./rule.ts";
import type { FormatStreamOptions, ParseStreamOptions } from "./types.ts";

/** The generated module declares the exact types of the methods. */
export function withMethods<Streaming>(codec: object, rule: StreamRule): Streaming {
  return {
    ...codec,
    parseStream: (source: unknown, options?: ParseStreamOptions) => parseStream(rule, source, options),
    formatStream: (value: unknown, options?: FormatStreamOptions) => formatStream(rule, value, options),
  } as Streaming;
}

/** A character of two units, or a line end, may be looked at without being taken. */
const LOOK_AHEAD = 2;

export function withStreams<Streaming>(
  codec: object,
  given: Omit<Framed, "carrier"> & { parser: Parser },
): Streaming {
  const rule = { ...given, carrier: given.parser.carrier };
  return withMethods(codec, { ...rule, lookAhead: LOOK_AHEAD, reading: readingOf(rule) });
}
