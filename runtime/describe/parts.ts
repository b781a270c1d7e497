// What all constructors of a description share.
import type { Reader } from "../read/reader.ts";
import { FAIL } from "../read/reader.ts";
import { pointAt } from "../read/text.ts";
import type { Chunk } from "./media.ts";
import {
  type Checked,
  type Formula,
  type Kind,
  type Measure,
  type Outline,
  type Outlined,
  outlineOf,
  type ScopedRead,
} from "./outline.ts";

/** A string is a literal of text, a regular expression a class, and a function a shared part or a rule. */
export type Part = Outline | string | RegExp | (() => Outline);

/** A value of the grammar: a constant, or a function of the scope. */
export type Computed = Formula | string | number | bigint | boolean | null | undefined | Uint8Array;

export type Amount = number | Formula | Measure;

/** A generated reader. After its position it takes its variables, and then a trace. */
export type GeneratedRead = (r: never, pos: number, ...rest: never[]) => unknown;

export function partOf(part: Part): Outline {
  if (typeof part === "string") return { kind: "literal", unit: true, text: part };
  return typeof part === "function" ? outlineOf(part) : part instanceof RegExp ? char(part) : part;
}

export const formulaOf = (value: Computed): Formula => (typeof value === "function" ? value : () => value);

export const measureOf = (amount: Amount): Measure =>
  typeof amount === "object" ? amount : { of: formulaOf(amount) };

export const unitIf = (isUnit: unknown): { unit?: true } => (isUnit ? { unit: true } : {});

export function succeed(r: Reader, end: number, value?: unknown): unknown {
  r.pos = end;
  return value;
}

/** The code point or byte at `pos`, which lies before the limit. */
export const codeAt = ({ input, limit }: Reader, pos: number): number =>
  typeof input === "string" ? pointAt(input, pos, limit) : ((input as Uint8Array)[pos] as number);

/** `text` over text, or with a byte for each character. */
export function inMedium(text: string, isText: boolean): Chunk | undefined {
  if (isText) return text;
  return /[^\0-\xff]/.test(text) ? undefined : Uint8Array.from(text, (unit) => unit.charCodeAt(0));
}

function char(set: RegExp): Outline {
  const known: boolean[] = [];
  const test = (code: number): boolean => set.test(String.fromCodePoint(code));
  for (let code = 0; code < 256; code++) known.push(test(code));
  const fits = (code: number): boolean => known[code] ?? test(code);
  return {
    kind: "atom",
    fits,
    scan({ r }, pos) {
      const code = pos < r.limit ? codeAt(r, pos) : -1;
      return code >= 0 && fits(code)
        ? succeed(r, pos + (code > 0xffff ? 2 : 1), String.fromCodePoint(code))
        : FAIL;
    },
    spell(value, { medium }) {
      const code = typeof value === "string" ? value.codePointAt(0) : undefined;
      const isOne = code !== undefined && value === String.fromCodePoint(code);
      return isOne && fits(code) ? inMedium(value as string, medium.name === "text") : undefined;
    },
  };
}

type Facts = { [K in Kind]: Partial<Outlined<K>> }[Kind];

/** `part` with facts that its form does not tell. */
export const given = (facts: Facts, part: Part): Outline => ({ ...partOf(part), ...facts }) as Outline;

/** A unit's generated code is a `skip`, which gives the end or -1. `args` finds its variables in the scope. */
export interface Code {
  readonly read?: GeneratedRead;
  readonly skip?: GeneratedRead;
  readonly args?: (s: Checked) => unknown[];
}

const scoped = /* @__PURE__ */ new WeakMap<GeneratedRead, ScopedRead>();

export function readerOf({ read, skip, args }: Code): { read?: ScopedRead } {
  const code = (read ?? skip) as ((r: Reader, pos: number, ...rest: unknown[]) => unknown) | undefined;
  if (!code) return {};
  const run: ScopedRead = args
    ? (r, pos, s, trace) => code(r, pos, ...args(s), trace)
    : (r, pos, _s, trace) => code(r, pos, trace);
  const skipping: ScopedRead = (r, pos, s, trace) => {
    const end = run(r, pos, s, trace) as number;
    return end < 0 ? FAIL : succeed(r, end);
  };
  // Lists are known to have the same items by their readers.
  if (args || !scoped.has(code)) scoped.set(code, skip ? skipping : run);
  return { read: scoped.get(code) as ScopedRead };
}

/** One of many, which generated code reads until its parts are wanted. */
export const item = (code: Code & { readonly farSighted?: true }, part: Part): Outline => ({
  ...partOf(part),
  ...readerOf(code),
  ...(code.farSighted && { farSighted: true }),
});
