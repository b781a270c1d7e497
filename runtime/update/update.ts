import { decodeText, markedEncoding, toBytes } from "../decode.ts";
import { mediumOf } from "../describe/media.ts";
import type { Scope } from "../describe/outline.ts";
import { type MediumName, type Outline, outlineOf } from "../describe/outline.ts";
import { traceWhole } from "../describe/trace.ts";
import { equal, type Leeway } from "../equal.ts";
import { FormatError } from "../errors.ts";
import type { FormatOptions } from "../options.ts";
import { openInput, type Parser, parse } from "../read/parse.ts";
import { FAIL } from "../read/reader.ts";
import { withoutStackLimit } from "./calls.ts";
import { type Context, type Engine, placeIn, tentatively } from "./context.ts";
import { encodeText } from "./encode.ts";
import type { TextLayout } from "./layout.ts";
import type { UpdateOptions } from "./options.ts";
import { same } from "./same.ts";
import { writeData } from "./whole.ts";

/** What `update` needs of a rule besides its parser and its `format`. */
export interface Updater extends Leeway, Engine {
  /** Version 1 has the fields of the leeway in the updater itself. */
  readonly leeway?: Leeway | undefined;
  readonly layout?: () => TextLayout;
  readonly carrier: MediumName;
  readonly outline: () => Outline;
  /** Taking the original apart does not show that it is valid, or within the limits: it is parsed first. */
  readonly parsesFirst?: true;
}

/** What `update` gives: a text codec that is given bytes gives bytes. */
export type Updated<Original, Output> = Output extends string
  ? Original extends string
    ? string
    : Uint8Array<ArrayBuffer>
  : Output;

const leewayOf = (updater: Updater): Leeway => updater.leeway ?? updater;

type Format = (value: never, options?: FormatOptions) => unknown;

/** Enough for many faults in one update, and no more than a few dozen parses of a large input. */
const RETRIES = 300;

/** For a value that `format` refuses, which is most likely just invalid. */
const FEW_RETRIES = 4;

/** One call of `update`. */
interface Call {
  readonly parser: Parser;
  readonly format: Format;
  readonly updater: Updater;
  readonly options: UpdateOptions | undefined;
}

/** The output of one attempt, which is not checked yet; or `FAIL`. */
function revise(
  { parser, updater, options }: Call,
  original: unknown,
  value: unknown,
  retries: number,
): unknown {
  const r = openInput(parser.carrier, original, options);
  const medium = mediumOf(updater.carrier);
  const old = traceWhole(outlineOf(updater.outline), medium, r, {} as Scope);
  if (!old) return FAIL;
  // Only with a leeway that knows the externs would the last check notice a vain hope.
  const differences = Object.assign(new WeakMap(), { isHopeful: retries === 0 && !!updater.leeway });
  if (same(value, old.value, differences)) return original;
  const c: Context = {
    revision: {
      ...updater,
      budget: r.budget,
      differences,
      leeway: leewayOf(updater),
      layout: updater.layout?.(),
      strict: !!options?.strict,
      retries,
      active: [],
      done: new Map(),
      postponed: new Map(),
    },
    medium,
    scope: old.scope,
    pos: 0,
    heap: undefined,
    lineEnd: "\n",
    imitating: false,
    plain: false,
    continued: false,
    margin: undefined,
    place: placeIn(old),
    donors: undefined,
    depth: 0,
    indent: () => "",
    line: () => "",
  };
  const pass = (): unknown => {
    const revision = { ...c.revision, done: new Map(), postponed: new Map() };
    return withoutStackLimit(() => writeData(old.node, medium, value, old, { ...c, revision }));
  };
  const first = pass();
  const data = c.revision.layout?.strays.isLate() ? pass() : first;
  if (data === FAIL) return FAIL;
  return r.start > 0 ? `\ufeff${data}` : (parser.carrier.deliver?.(data) ?? data);
}

/** A caller's value may throw when it is looked at. */
const isSame = ({ updater }: Call, value: unknown, read: unknown): boolean =>
  tentatively(() => same(value, read) || equal(value, read, leewayOf(updater))) === true;

/** Output counts only once it has been read back, so the laws hold whatever the grammar. */
function attempt(
  call: Call,
  original: unknown,
  value: unknown,
  retries: number,
): { output: unknown } | undefined {
  return tentatively(() => {
    const output = revise(call, original, value, retries);
    if (output === FAIL) return undefined;
    const read = parse(call.parser, output, call.options);
    return isSame(call, value, read) ? { output } : undefined;
  });
}

/** `given` is the original as the caller has it, which is what errors refer to. `format` is the last resort. */
function updateData(call: Call, given: unknown, original: unknown, value: unknown): unknown {
  const { parser, format, updater, options } = call;
  if (updater.parsesFirst || options?.maxDepth !== undefined) parse(parser, given, options);
  const quick = attempt(call, original, value, 0);
  if (quick) return quick.output;

  const before = parse(parser, given, options);
  if (isSame(call, value, before)) return original;
  let formatted: unknown;
  try {
    formatted = format(value as never, options);
  } catch (error) {
    // The part that `format` cannot write may be one that is only copied.
    const careful = attempt(call, original, value, FEW_RETRIES);
    if (careful) return careful.output;
    throw error;
  }
  // As it reads back, the value has no properties that the grammar does not name.
  const [pure] = tentatively(() => [parse(parser, formatted, options)]) ?? [value];
  const found =
    (tentatively(() => same(value, pure)) ? undefined : attempt(call, original, pure, 0)) ??
    attempt(call, original, pure, RETRIES);
  if (found) return found.output;
  if (options?.strict)
    throw new FormatError(
      "the edit cannot be made in the original; writing it afresh would lose its comments and layout",
    );
  const lacksMark =
    openInput(parser.carrier, original, options).start > 0 && !`${formatted}`.startsWith("\ufeff");
  return lacksMark ? `\ufeff${formatted}` : formatted;
}

function updateEncoded(call: Call, bytes: Uint8Array, value: unknown): Uint8Array {
  const marked = markedEncoding(bytes);
  const encoding = marked ?? call.options?.encoding;
  const text = tentatively(() => decodeText(bytes, encoding, true));
  // `parse` says why bytes are no text. A format may also refuse an encoding.
  if (text === undefined || (marked && marked !== "utf-8")) parse(call.parser, bytes, call.options);
  const output = updateData(call, bytes, text, value) as string;
  if (output === text) return bytes.slice();
  const encoded = encodeText(output, encoding, value);
  // A grammar that reads the byte-order mark itself may have dropped it.
  if (marked && marked !== "utf-8" && markedEncoding(encoded) !== marked)
    throw new FormatError(`${marked} would not read back without its byte-order mark`);
  return encoded;
}

/** The original with only what changed rewritten. The result never shares memory with bytes that were given. */
export function update(call: Call, original: unknown, value: unknown): unknown {
  const bytes = call.parser.carrier.buffered ? tentatively(() => toBytes(original)) : undefined;
  if (!bytes) return updateData(call, original, original, value);
  if (call.updater.carrier === "text") return updateEncoded(call, bytes, value);
  const output = updateData(call, bytes, bytes, value) as Uint8Array;
  return output.buffer === bytes.buffer || output.length < output.buffer.byteLength ? output.slice() : output;
}
