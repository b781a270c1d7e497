import { type Location, locate } from "./describe/locate.ts";
import { ParseError, type Path } from "./errors.ts";
import type { FormatOptions, ParseOptions } from "./options.ts";
import { type Parser, parse } from "./read/parse.ts";
import type { Reader } from "./read/reader.ts";
import type { UpdateOptions } from "./update/options.ts";
import { type Updated, type Updater, update } from "./update/update.ts";

export type SafeParseResult<Value> =
  { readonly ok: true; readonly value: Value } | { readonly ok: false; readonly error: ParseError };

type Validation<Value> =
  | { readonly value: Value; readonly issues?: undefined }
  | { readonly issues: readonly { readonly message: string; readonly path: readonly (string | number)[] }[] };

/** A codec that was generated without `update`. It reads an `Input` and writes an `Output`. */
export interface BareCodec<Value = unknown, Input = unknown, Output = unknown> {
  /** Reads all of `input`, or throws a `ParseError`. */
  parse(input: Input, options?: ParseOptions): Value;
  /** Writes `value` so that it reads back the same, or throws a `FormatError`. */
  format(value: Value, options?: FormatOptions): Output;
  /** As `parse`, with the error as a result. */
  safeParse(input: Input, options?: ParseOptions): SafeParseResult<Value>;
  /** As `parse`, but input may be left over from `end` on. */
  parsePrefix(input: Input, options?: ParseOptions): { value: Value; end: number };
  /** The codec as a Standard Schema, whose validation is `parse`. */
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: "fmtc";
    readonly validate: (input: unknown) => Validation<Value>;
    readonly types?: { readonly input: Input; readonly output: Value } | undefined;
  };
}

/** Both directions of an exported rule. It reads an `Input` and writes an `Output`. */
export interface Codec<Value = unknown, Input = unknown, Output = unknown>
  extends BareCodec<Value, Input, Output> {
  /**
   * `original` with only what differs from `value` rewritten, so that comments and spelling are kept.
   * Text that is given as bytes comes back as bytes, in the same encoding.
   */
  update<Original extends Input>(
    original: Original,
    value: Value,
    options?: UpdateOptions,
  ): Updated<Original, Output>;
  /**
   * Where the part of the value at `path` stands in `input`, or `undefined` if the value has no such part.
   * It throws a `ParseError` as `parse` does.
   */
  locate(input: Input, path: Readonly<Path>, options?: ParseOptions): Location | undefined;
}

export function bareCodec<Value, Input, Output>(
  parser: Parser,
  format: (value: Value, options?: FormatOptions) => Output,
): BareCodec<Value, Input, Output> {
  const safeParse = (input: unknown, options?: ParseOptions): SafeParseResult<Value> => {
    try {
      return { ok: true, value: parse(parser, input, options) as Value };
    } catch (error) {
      if (error instanceof ParseError) return { ok: false, error };
      throw error;
    }
  };
  return {
    parse: (input, options) => parse(parser, input, options) as Value,
    format,
    safeParse,
    parsePrefix(input, options) {
      const prefix: { reader?: Reader } = {};
      const value = parse(parser, input, options, prefix) as Value;
      const { pos, reached } = prefix.reader as Reader;
      return { value, end: parser.carrier.unordered ? 0 : Math.max(pos, reached) };
    },
    "~standard": {
      version: 1,
      vendor: "fmtc",
      validate(input) {
        const result = safeParse(input);
        return result.ok
          ? { value: result.value }
          : { issues: [{ message: result.error.message, path: result.error.path }] };
      },
    },
  };
}

export function codec<Value, Input, Output>(
  parser: Parser,
  format: (value: Value, options?: FormatOptions) => Output,
  updater: Updater,
): Codec<Value, Input, Output> {
  return {
    ...bareCodec(parser, format),
    update: (original, value, options) =>
      update({ parser, format, updater, options }, original, value) as never,
    locate: (input, path, options) => locate(parser, updater, input, [...path], options),
  };
}
