// A rule as data, with all that it takes to take input apart and to write around it.
import type { Extern } from "../bijections/rejection.ts";
import type { Path } from "../errors.ts";
import type { Budget } from "../options.ts";
import type { Reader } from "../read/reader.ts";
import type { Fields } from "../values.ts";
import type { Writer } from "../write/writer.ts";
import type { Chunk } from "./media.ts";
import type { Pattern } from "./patterns.ts";
import type { Source, Span } from "./spans.ts";
import type { Spot } from "./spell.ts";

/** The variables of one block. `$` is the scope around it. */
export interface Scope {
  readonly $: Scope;
  [name: string]: unknown;
}

/** A scope or a value in a generated formula. The compiler has checked what the formula does with it. */
// biome-ignore lint/suspicious/noExplicitAny: it spares generated code a cast for each variable
export type Checked = any;

/** Generated code for one node. `s` holds the variables that it names. */
export type ScopedRead = (r: Reader<never>, pos: number, s: Scope, trace?: never) => unknown;
export type ScopedWrite = (w: Writer, pos: number, value: unknown, s: Scope) => number;

export type Formula = (s: Checked) => unknown;

/** One direction of a bijection. It gives `FAIL` to refuse. */
export type Conversion = (value: Checked, s: Checked, budget: Budget, previous?: Checked) => unknown;

export type MediumName = "text" | "bytes" | "list" | "table" | "value" | "msb" | "lsb";

export interface Common {
  readonly read?: ScopedRead;
  /** `read` may look far ahead, so it cannot be tried on the start of the input alone. */
  readonly farSighted?: true;
  readonly write?: ScopedWrite;
  /** In place of generated code, for a leaf. `scan` gives a value as `read` does. */
  readonly scan?: (source: Source, pos: number, s: Scope) => unknown;
  readonly spell?: (value: unknown, spot: Spot) => Chunk | undefined;
  /** Takes it apart, where its kind does not say how. Bundles hold only those that their grammars use. */
  readonly take?: (source: Source, pos: number, s: Scope, node: never) => Span | undefined;
  /** It has no value. */
  readonly unit?: true | undefined;
  /** What its output depends on besides its value. Given for the parts of blocks, lists and chains. */
  readonly inputs?: (s: Checked) => unknown[];
  /** Of all of a window that has targets, if it touches nothing outside: its inputs. */
  readonly alone?: (s: Checked) => unknown[];
  /** Its output depends on where in its window it stands. */
  readonly placed?: true;
  /** Of a block of one item, and of the filler that is made of one. */
  readonly layout?:
    | "softBreak"
    | "spaceBreak"
    | "hardBreak"
    | "ifBroken"
    | "group"
    | "groupIfWidth"
    | "indented";
  /** It leads to an `at` in its window, or has to do with a space that lies outside it. */
  readonly targets?: true;
}

/** A count, size or offset. */
export interface Measure {
  readonly of: Formula;
  /** Gives a local the value that yields what was measured. */
  readonly solve?: (s: Checked, measured: number) => unknown;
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
  /** Finds the scope of the enclosing block that verifies the focus. */
  readonly claim?: Formula;
  /** It takes input only through a `fromEnd`, and the later items fill the room before that. */
  readonly trailer?: true;
  /** The focus names raw data that holds it, where it counts as so many zeros. */
  readonly covers?: number;
  /** Of a local: the way to each space in it, and what fills the parts that no use gives. */
  readonly spaces?: readonly (readonly string[])[];
  readonly complete?: (s: Scope, name: string) => void;
  /** It is an `at` whose target is measured. */
  readonly ofTarget?: true;
  /** In `anyOrder`: a repetition whose items may stand between others; the items that must have stood first. */
  readonly scattered?: true;
  readonly needs?: readonly number[];
}

/** An alternative that names no key, and the keys of those before it. */
export interface Fallback {
  readonly index: number;
  readonly keys: readonly string[];
}

interface Leaf {
  /** Its parts, if it has any. */
  readonly body?: Outline;
}

interface Kinds {
  literal: { readonly text: string | readonly number[] };
  /** What is kept or replaced as a whole. Over a table it may be the entry `key`. */
  atom: Leaf & { readonly key?: Formula; readonly fits?: (code: number) => boolean };
  /** A unit that can be spelled in several ways. It is `opaque` if it holds binary data. */
  filler: Leaf & { readonly comments?: readonly ScopedRead[]; readonly opaque?: true };
  padding: { readonly size: Formula; readonly aligns?: true };
  check: { readonly holds: Formula };
  block: {
    readonly items: readonly BlockItem[];
    readonly build?: Formula;
    /** The form of its value, unless that is computed. */
    readonly pattern?: Pattern;
    /** The variables that a value gives, unless it is of another form. */
    readonly split?: (value: unknown) => Fields | undefined;
    /** The name of `it`. */
    readonly whole?: string;
    /** The items whose places something names. Version 1 does not tell which. */
    readonly measured?: true | readonly string[];
    /** It verifies the focuses below it that have a `claim`. */
    readonly settles?: true;
    readonly anyOrder?: { readonly separator?: Outline };
    /** Where its value is a part of a local: that local's scope, its name, and the path in it. */
    readonly part?: Formula;
    /** Gives that part its value. */
    readonly solve?: (part: Checked, value: unknown) => void;
    /** One of its items names a local outside that another one solves. */
    readonly solves?: true;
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
    /** Takes back what its body has solved, once that is left out. */
    readonly clear?: Formula;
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
    /** Holds of the last item alone, which it sees as `previous`. */
    readonly until?: Formula;
    /** The fields that tell what kind of item a record is, rather than which one. */
    readonly tags?: readonly string[];
    /** The fields that name a record. */
    readonly keys?: readonly string[];
  };
  chain: {
    readonly side: "left" | "right";
    readonly operand: Outline;
    readonly operator: Outline;
    /** No operand follows an operator, and the records are `{ operand, suffix }`. */
    readonly postfix?: true;
    /** What each record goes through, over the carrier `value`. Its spans are the chain's parts. */
    readonly link?: Outline;
  };
  window: { readonly size: Measure; readonly body: Outline };
  /** Only the offsets `base + k * step` can be solved for. */
  at: {
    readonly offset: Measure;
    /** The item of the nearest block that is its offset, if that is a number on which nothing else depends. */
    readonly pointer?: number;
    /** Gives the space, or the bytes, that the offset counts in. */
    readonly space?: Formula;
    readonly grid?: (s: Checked) => [step: number, base: number] | undefined;
    readonly body: Outline;
  };
  space: { readonly isRegion: boolean };
  fromEnd: { readonly body: Outline };
  bitFields: { readonly order: "msb" | "lsb"; readonly body: Outline };
  focus: Pick<BlockItem, "trusted" | "claim" | "covers"> & {
    readonly value: Formula;
    readonly body: Outline;
  };
  convert: {
    readonly body: Outline;
    readonly to: Conversion;
    /** One for each case. */
    readonly from: readonly Conversion[];
    /** The built-ins whose results can follow the order of the old ones. */
    readonly like?: "entries" | "flatEntries" | "present" | "row";
    readonly cases?: readonly (readonly [left: Pattern, right: Pattern])[];
    /** Turns a path into its result into one into the value of `body`. */
    readonly locate?: (path: Path, s: Checked) => Path;
    readonly extern?: Extern<Checked, Checked>;
  };
  codec: { readonly body: Outline; readonly carrier: MediumName; readonly inner: Outline };
  call: { readonly rule: () => Outline; readonly args?: (s: Checked) => object };
}

export type Kind = keyof Kinds;
export type Outlined<K extends Kind> = Common & { readonly kind: K } & Kinds[K];
export type Outline = { [K in Kind]: Outlined<K> }[Kind];

/** What a module tells of a rule that it exports. */
export interface Description {
  readonly carrier: MediumName;
  readonly outline: () => Outline;
}

const built = /* @__PURE__ */ new WeakMap<() => Outline, Outline>();

/** A rule's outline, built when it is first needed. */
export function outlineOf(rule: () => Outline): Outline {
  const outline = built.get(rule) ?? rule();
  built.set(rule, outline);
  return outline;
}

export const scopeOfCall = ({ args }: Outlined<"call">, s: Scope): Scope => (args?.(s) ?? {}) as Scope;
