import type { ExternFunction } from "./externs.ts";
import type { Via } from "./nodes.ts";
import type { Span } from "./span.ts";
import type { Primitive, Type } from "./types.ts";

/** A field, local, parameter or pattern variable. Variables compare by identity, never by name. */
export interface Variable {
  readonly name: string;
}

export type BinaryOperator =
  ("+" | "-" | "*" | "/" | "%" | "&" | "<<" | ">>") | ("==" | "!=" | "<" | "<=" | ">" | ">=" | "&&" | "||");

/** `number` and `bigint` convert. The checker inserts them, so that operands never mix the two. */
export type FunctionName =
  | ("length" | "floor" | "round" | "fround" | "min" | "max" | "sum")
  | ("zeros" | "crc32" | "adler32" | "number" | "bigint" | "unverified")
  | ("slice" | "mod" | "bitOr" | "bitXor" | "internetChecksum" | "crc" | "headerMatch")
  | ("concat" | "reverse" | "sorted" | "defined")
  /** Of a whole space, in a focus, whose own codec counts as zeros. */
  | "raw";

interface Typed {
  readonly span: Span;
  readonly type: Type;
  /** A condition has ruled out part of the type that this variable or member has elsewhere. */
  readonly narrowed?: true;
}

export type Expression = Typed &
  (
    | { readonly kind: "constant"; readonly value: Primitive | Uint8Array }
    | { readonly kind: "variable"; readonly variable: Variable }
    | { readonly kind: "list"; readonly items: readonly Expression[] }
    | { readonly kind: "record"; readonly fields: readonly (readonly [string, Expression])[] }
    /** `x.field` and `x[i]`. */
    | { readonly kind: "member"; readonly object: Expression; readonly key: Expression }
    | { readonly kind: "unary"; readonly operator: "-" | "!"; readonly operand: Expression }
    | {
        readonly kind: "binary";
        readonly operator: BinaryOperator;
        readonly left: Expression;
        readonly right: Expression;
      }
    | {
        readonly kind: "conditional";
        readonly condition: Expression;
        readonly whenTrue: Expression;
        readonly whenFalse: Expression;
      }
    | {
        readonly kind: "apply";
        readonly callee: FunctionName | ExternFunction;
        readonly args: readonly Expression[];
      }
    /** `first` and `last` name items of one block, in order. They are the same for a single item. */
    | {
        readonly kind: "layout";
        readonly measure: "sizeOf" | "offsetOf" | "raw";
        readonly first: Variable;
        readonly last: Variable;
        /** The one item is an `at`, perhaps under `via`, and what is measured is its target. */
        readonly ofTarget?: true;
      }
    /** `map` and `find`. `body` sees each item as `variable`. */
    | {
        readonly kind: "each";
        readonly method: "map" | "find";
        readonly list: Expression;
        readonly variable: Variable;
        readonly body: Expression;
      }
    /** One step of `(V via B)`, whose bijection is no codec. It is `undefined` where that refuses. */
    | { readonly kind: "convert"; readonly operand: Expression; readonly via: Via }
  );

/** A pattern both builds a value and takes one apart. A wildcard stands only in a `match` arm. */
export type Pattern =
  | { readonly kind: "constant"; readonly value: Primitive | Uint8Array }
  | { readonly kind: "variable"; readonly variable: Variable }
  | { readonly kind: "wildcard" }
  | { readonly kind: "list"; readonly items: readonly Pattern[]; readonly rest?: Variable }
  | { readonly kind: "record"; readonly fields: readonly FieldPattern[] };

export interface FieldPattern {
  readonly name: string;
  readonly pattern: Pattern;
  /** The field can be `undefined`, and is then left out of the record. */
  readonly optional: boolean;
  /** The field can be `undefined`, and is there even then: its name tells the side of an `either`. */
  readonly tellsSide?: true;
}
