// A rule as data, with all that `update` must know to take old input apart and to write around it.
import type { Budget } from "../options.ts";
import type { Fallback } from "../plain/structure.ts";
import type { Scope } from "../plain/trace.ts";
import type { Reader } from "../read/reader.ts";
import type { Fields } from "../values.ts";
import type { Writer } from "../write/writer.ts";

export type { Scope };

/** Generated code for one node. `s` holds the variables that it names. */
export type ScopedRead = (r: Reader<never>, pos: number, s: Scope) => unknown;
export type ScopedWrite = (w: Writer, pos: number, value: unknown, s: Scope) => number;

export type Formula = (s: Scope) => unknown;

/** One direction of a bijection. It gives `FAIL` to refuse. */
export type Conversion = (value: unknown, s: Scope, budget: Budget, previous?: unknown) => unknown;

export type MediumName = "text" | "bytes" | "list" | "table" | "value" | "msb" | "lsb";

interface Common {
  readonly read?: ScopedRead;
  /** `read` may look far ahead, so it cannot be tried on the start of the input alone. */
  readonly farSighted?: true;
  readonly write?: ScopedWrite;
  /** It has no value. */
  readonly unit?: true;
  /** What its output depends on besides its value. Given for the parts of blocks, lists and chains. */
  readonly inputs?: (s: Scope) => unknown[];
  /** Its output depends on where in its window it stands. */
  readonly placed?: true;
  /** It leads to an `at` in its window. */
  readonly targets?: true;
}

/** A count, size or offset. */
export interface Measure {
  readonly of: Formula;
  /** Gives a local the value that yields what was measured. */
  readonly solve?: (s: Scope, measured: number) => unknown;
  /** A focus gives the local, or nothing is known of it when this is written. */
  readonly unchecked?: true;
}

export interface BlockItem {
  readonly node: Outline;
  readonly name?: string;
  /** It is no part of the block's value. */
  readonly local?: true;
  readonly focus?: Formula;
  /** The focus is a constant; or it is `unverified`, or verified only by an enclosing block. */
  readonly trusted?: "constant" | "unverified";
  /** The focus names sizes, offsets or raw data. */
  readonly late?: true;
}

interface Kinds {
  literal: { readonly text: string | readonly number[] };
  /** What is kept or replaced as a whole. Over a table it may be the entry `key`. */
  atom: { readonly read: ScopedRead; readonly key?: Formula };
  /** A unit that can be spelled in several ways. It is `opaque` if it holds binary data. */
  filler: { readonly read: ScopedRead; readonly comments?: readonly ScopedRead[]; readonly opaque?: true };
  padding: { readonly size: Formula; readonly aligns?: true };
  check: { readonly holds: Formula };
  block: {
    readonly items: readonly BlockItem[];
    readonly build?: Formula;
    /** The variables that a value gives, unless it is of another form. */
    readonly split?: (value: unknown) => Fields | undefined;
    /** The name of `it`. */
    readonly whole?: string;
    /** Something names the places of its items. */
    readonly measured?: true;
  };
  choice: {
    readonly alternatives: readonly Outline[];
    readonly writeOrder?: readonly number[];
    /** Over a table, the alternatives that are not taken once an earlier one has found a key. */
    readonly keyless?: readonly Fallback[];
  };
  match: {
    readonly subject: Formula;
    readonly arms: readonly (readonly [fits: (value: unknown) => boolean, body: Outline])[];
    /** A `when` whose condition is not known yet when it is written. */
    readonly byValue?: true;
  };
  repeat: {
    readonly item: Outline;
    readonly collect?: "string" | "nothing";
    readonly min?: 1;
    readonly count?: Measure;
    readonly separator?: Outline;
    readonly trailing?: true;
    readonly stop?: Outline;
    readonly state?: readonly [initial: Formula, next: Formula];
    /** The fields that tell what kind of item a record is, rather than which one. */
    readonly tags?: readonly string[];
    /** The fields that name a record. */
    readonly keys?: readonly string[];
  };
  chain: {
    readonly side: "left" | "right";
    readonly operand: Outline;
    readonly operator: Outline;
  };
  window: { readonly size: Measure; readonly body: Outline };
  /** Only the offsets `base + k * step` can be solved for. */
  at: {
    readonly offset: Measure;
    readonly grid?: (s: Scope) => [step: number, base: number];
    readonly body: Outline;
  };
  bitFields: { readonly order: "msb" | "lsb"; readonly body: Outline };
  focus: { readonly value: Formula; readonly body: Outline; readonly trusted?: "constant" | "unverified" };
  convert: {
    readonly body: Outline;
    readonly to: Conversion;
    /** One for each case. */
    readonly from: readonly Conversion[];
    /** The built-ins whose results can follow the order of the old ones. */
    readonly like?: "entries" | "present";
  };
  codec: { readonly body: Outline; readonly carrier: MediumName; readonly inner: Outline };
  call: { readonly rule: () => Outline; readonly args?: (s: Scope) => object };
}

export type Outlined<Kind extends keyof Kinds> = Common & { readonly kind: Kind } & Kinds[Kind];
export type Outline = { [Kind in keyof Kinds]: Outlined<Kind> }[keyof Kinds];

const built = /* @__PURE__ */ new WeakMap<() => Outline, Outline>();

/** A rule's outline, built when it is first needed. */
export function outlineOf(rule: () => Outline): Outline {
  const outline = built.get(rule) ?? rule();
  built.set(rule, outline);
  return outline;
}

export const scopeOfCall = ({ args }: Outlined<"call">, s: Scope): Scope => (args?.(s) ?? {}) as Scope;
