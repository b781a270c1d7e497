import type { CharSet } from "./char-set.ts";
import type { ExternBijection } from "./externs.ts";
import type { Span } from "./span.ts";
import type { Type } from "./types.ts";
import type { Expression, Pattern, Variable } from "./values.ts";

/**
 * What a codec reads and writes. `value` is the single element inside `item` or `key`, seen as a
 * list of one. `msb` and `lsb` are the bits inside `msbFirst` and `lsbFirst`.
 */
export type Carrier = "text" | "bytes" | "list" | "table" | "value" | "msb" | "lsb";

/**
 * The checked core. A node belongs to one carrier, that of its rule unless a `bitFields` or a
 * codec used as a bijection stands between. No node object appears twice in a grammar.
 */
export type Node =
  | Literal
  | Char
  | BinaryNumber
  | Varint
  | Bits
  | BitFields
  | Element
  | Rest
  | Padding
  | Block
  | Choice
  | Match
  | Repeat
  | Chain
  | Window
  | At
  | Space
  | FromEnd
  | Look
  | Matched
  | Focus
  | Check
  | Via
  | Call;

interface Base {
  /** Where the user wrote it. For a node of the prelude, the user's call. */
  readonly span: Span;
  /** Exactly `{ kind: "unit" }` for a unit, also for a call of a unit rule. */
  readonly type: Type;
  /** Set by the optimiser: the name of the rule whose call this node has replaced. */
  readonly inlined?: string;
}

/** Over bytes, `units` is the UTF-8 of a string literal; over text, its UTF-16 units. Never empty. */
export interface Literal extends Base {
  readonly kind: "literal";
  readonly units: readonly number[];
  /** How errors name it: `"abc"` or `x"89 50"`. */
  readonly label: string;
}

export interface Char extends Base {
  readonly kind: "char";
  readonly set: CharSet;
  /** How errors name it: the rule that it is the whole of (`digit`), else as it was written. */
  readonly label: string;
  /** The source of a regular expression for the same set under the `u` flag, if written as one. */
  readonly pattern?: string;
}

export interface NumberFormat {
  readonly size: 1 | 2 | 3 | 4 | 8;
  readonly encoding: "unsigned" | "signed" | "float";
  readonly littleEndian: boolean;
}

export interface BinaryNumber extends Base {
  readonly kind: "number";
  readonly format: NumberFormat;
}

export interface Varint extends Base {
  readonly kind: "varint";
  readonly name: "varint" | "vlq" | "bigVarint";
}

/** The value is a bigint exactly if `width` is a constant above 53. */
export interface Bits extends Base {
  readonly kind: "bits";
  readonly width: Expression;
  readonly encoding: "unsigned" | "signed" | "boolean";
}

export interface BitFields extends Base {
  readonly kind: "bitFields";
  readonly order: "msb" | "lsb";
  readonly body: Node;
}

/**
 * The entry `key` of a table or, without a key, the next element of a list or value.
 * `key("a", p)` with a rule `p` is an `unknown` element `via` that codec.
 */
export interface Element extends Base {
  readonly kind: "element";
  readonly key?: Expression;
  readonly scalar: "string" | "number" | "integer" | "boolean" | "bigint" | "bytes" | "unknown";
}

/** Over text and bytes. */
export interface Rest extends Base {
  readonly kind: "rest";
}

/** `padding(size)`, or `align(size)`. Over bytes and bits. */
export interface Padding extends Base {
  readonly kind: "padding";
  readonly size: Expression;
  readonly aligns: boolean;
}

/**
 * Blocks, sequences, `unit` and `pure`. A sequence binds its values to variables and returns
 * them as a pattern; a record returns a record pattern of its fields.
 */
export interface Block extends Base {
  readonly kind: "block";
  readonly items: readonly Item[];
  /** Absent for a unit. A pattern names only variables of `items`, each at most once. */
  readonly result?:
    | { readonly kind: "pattern"; readonly pattern: Pattern }
    | { readonly kind: "computed"; readonly expression: Expression };
  /** `it`, if a focus names it. */
  readonly whole?: Variable;
  /** `label(name, p)`: where its one item fails at its start, errors expect this instead. */
  readonly label?: string;
  /**
   * The items are written in order, and read in any. One that has not stood anywhere is read last,
   * from no input. The unit `separator` stands between any two that take input.
   */
  readonly anyOrder?: { readonly separator?: Node };
  /**
   * How its one item is laid out. That of a break reads any white space and writes the flat form.
   * That of `ifBroken` is a choice between what a broken group writes, and nothing.
   */
  readonly layout?:
    | "softBreak"
    | "spaceBreak"
    | "hardBreak"
    | "ifBroken"
    | "group"
    | "groupIfWidth"
    | "indented";
}

export interface Item {
  readonly span: Span;
  /** Absent only where `node` is a unit. A unit may have one, for `sizeOf` to name. */
  readonly variable?: Variable;
  /** For `name <- V =|= p`: `V`, while `node` is `p`. Verified when reading unless it is constant. */
  readonly focus?: Expression;
  readonly node: Node;
  /** In `anyOrder`: `node` is a repetition whose items may stand between other items of the block. */
  readonly scattered?: true;
  /**
   * `node` takes input only through at most one `fromEnd`. The later items fill the room before that,
   * which is their window, and the block ends where its own window does.
   */
  readonly trailer?: true;
  /** The hidden local of `...p`. Later items give its fields, and its name is for no one's eyes. */
  readonly spread?: true;
}

/** Without alternatives, `fail`. Among alternatives with values, a unit stands for `undefined`. */
export interface Choice extends Base {
  readonly kind: "choice";
  readonly alternatives: readonly Node[];
  /** Every index of `alternatives`, in the order that writing tries them. */
  readonly writeOrder: readonly number[];
}

/** `when(C, p)` matches `C` against `true => p, false => unit`. Arm patterns bind nothing. */
export interface Match extends Base {
  readonly kind: "match";
  readonly subject: Expression;
  readonly arms: readonly { readonly patterns: readonly Pattern[]; readonly body: Node }[];
}

export interface Repeat extends Base {
  readonly kind: "repeat";
  /** For `endBy`, the item together with its terminator. */
  readonly item: Node;
  readonly collect: "array" | "string" | "nothing";
  readonly min: 0 | 1;
  /** Exactly this many, with no separator and no stop. */
  readonly count?: Expression;
  /** A unit between items. */
  readonly separator?: Node;
  /** One more separator may follow the last item. It is not written. */
  readonly trailing?: boolean;
  /** A unit that is tried before each item, ends the repetition, and is consumed. */
  readonly stop?: Node;
  /** `item` sees `variable`: first `initial`, then `next`, which also sees the item as `previous`. */
  readonly state?: {
    readonly variable: Variable;
    readonly initial: Expression;
    readonly previous: Variable;
    readonly next: Expression;
    /** `variable` is the item's index. */
    readonly isIndex?: true;
  };
  /** `manyThrough`: the last item is the first for which `condition` holds, which sees it as `variable`. */
  readonly until?: { readonly variable: Variable; readonly condition: Expression };
}

/** Where `operator` is a unit, the records have no `op`. */
export interface Chain extends Base {
  readonly kind: "chain";
  readonly side: "left" | "right";
  readonly operand: Node;
  readonly operator: Node;
  /** No operand follows an operator: the records are `{ operand, suffix }`, nested from the left. */
  readonly postfix?: true;
  /** What each record goes through: `via` steps around one `unknown` element, over the carrier `value`. */
  readonly link?: Node;
}

/** `sized`, over text and bytes. `bytes(n)` is a window around `rest`. */
export interface Window extends Base {
  readonly kind: "window";
  readonly size: Expression;
  readonly body: Node;
}

/** Over text and bytes. */
export interface At extends Base {
  readonly kind: "at";
  readonly offset: Expression;
  readonly body: Node;
  /** Where the offset counts, and the window of `body`: a space, or bytes. */
  readonly space?: Expression;
}

/** `window`, which takes nothing, or `region`, which takes all that is left. Its value is the space. */
export interface Space extends Base {
  readonly kind: "space";
  readonly isRegion: boolean;
}

/** `body` ends where the window does, and starts as late as it can. Only within an item that is a `trailer`. */
export interface FromEnd extends Base {
  readonly kind: "fromEnd";
  readonly body: Node;
}

/** `not`, `ahead` and `peek`, whose body is never written. Without a body, `end`. */
export interface Look extends Base {
  readonly kind: "look";
  readonly wanted: boolean;
  readonly body?: Node;
  /** For `refuse`, where nothing is accepted after the look: what is wrong with input that `body` matches. */
  readonly mistake?: string;
  /** `peek`: it has the value of `body`, which what is written next must read back as. */
  readonly peeks?: true;
}

/** Over bytes, a string has one character for each byte. */
export interface Matched extends Base {
  readonly kind: "matched";
  readonly as: "string" | "bytes";
  readonly body: Node;
}

/** `V =|= p` outside `name <- …`: a unit. Verified when reading unless `value` is constant. */
export interface Focus extends Base {
  readonly kind: "focus";
  readonly value: Expression;
  readonly body: Node;
}

export interface Check extends Base {
  readonly kind: "check";
  readonly condition: Expression;
  readonly message: string;
  /** For `utf8Only`, which always holds here, as it is tested when the input is decoded. */
  readonly utf8Only?: true;
}

/** One step: a composition is nested, `inverse` is pushed down, and `brand` is only a type. */
export interface Via extends Base {
  readonly kind: "via";
  readonly body: Node;
  readonly bijection: Bijection;
}

export type Bijection =
  /** `biCase`; its inverse has the sides swapped. */
  | {
      readonly kind: "cases";
      readonly cases: readonly { readonly left: Pattern; readonly right: Pattern }[];
    }
  | { readonly kind: "extern"; readonly extern: ExternBijection; readonly inverted: boolean }
  /** `node` reads the whole of a value of `carrier`, and may name variables from outside. */
  | {
      readonly kind: "codec";
      readonly node: Node;
      readonly carrier: Carrier;
      readonly inverted: boolean;
    }
  | {
      readonly kind: "builtin";
      readonly name: BuiltinBijection;
      readonly args: readonly Expression[];
      readonly inverted: boolean;
    }
  /** Bytes to a typed array. */
  | { readonly kind: "packed"; readonly format: NumberFormat };

/**
 * Arguments: digits of any base take an optional width, `present` the length of its tuple,
 * `between` the least and greatest number that it lets through, and `nulPadded` (bytes to the
 * bytes before the first NUL) the size to pad to.
 */
export type BuiltinBijection =
  | ("utf8" | "ascii" | "latin1" | "utf16le" | "utf16be" | "base64" | "nulPadded")
  | ("decimal" | "hex" | "octal" | "binary")
  | ("decimalInt" | "decimalBigInt" | "decimalFloat" | "between" | "zigzag")
  | ("codePoint" | "codeUnit" | "characters" | "entries" | "uniqueEntries" | "anyEntries" | "present")
  /** A string of the given width to that string without the spaces at one side. */
  | ("spacesAfter" | "spacesBefore")
  /** An object to the list of its keys and values in turn. */
  | "flatEntries"
  /** Bytes to a string, in the encoding that its argument names. */
  | "encoding"
  | "safeInteger"
  /** Bytes to bytes: by a key, by a number of bits, and by a constant `Padding` and perhaps a size. */
  | ("xorWith" | "rotateLeft" | "padded")
  | "byteList"
  /** A list of cells to the same list, if it is a header for the constant `TableKey`s, or else for any table. */
  | "header"
  /** A list of cells to a table, by a header and those keys. */
  | "row"
  /** `true`, and nothing else, which is refused with the argument as the message. */
  | "required"
  /** The same value, unless computing it has failed: an index out of range, a division by `0n`. */
  | "computed"
  /** Bytes to a record of typed arrays. Its argument is a constant `ColumnLayout`. */
  | "columns";

/** Only recursive rules keep parameters, and only those that are values; the rest are expanded. */
export interface Call extends Base {
  readonly kind: "call";
  /** A key of `Grammar.rules`. */
  readonly rule: string;
  readonly args: readonly Expression[];
}
