import type { Carrier, Node } from "../../core/nodes.ts";
import type { Span } from "../../core/span.ts";
import type { CarrierSet } from "../carrier-set.ts";
import type { Lowering } from "../lowering.ts";
import { requireUnit } from "../misuse.ts";
import type { Term } from "../scope.ts";

/** A call of a built-in, with the right number of arguments and over a carrier that it serves. */
export interface BuiltinCall {
  readonly cx: Lowering;
  readonly term: Term;
  readonly span: Span;
  readonly carrier: Carrier;
  readonly args: readonly Term[];
  /** A negative index counts from the end. */
  arg(index: number): Term;
  /** Lowers an argument as a codec over the same carrier. */
  codec(index: number): Node;
}

/** A codec that the compiler lowers itself. Its parameters and documentation are in the prelude. */
export interface CodecBuiltin {
  readonly carriers: CarrierSet;
  /** The arguments that are codecs over the same carrier. */
  readonly parts?: (args: readonly Term[]) => readonly Term[];
  /** Undefined after an error. */
  lower(call: BuiltinCall): Node | undefined;
}

export type CodecBuiltins = Readonly<Record<string, CodecBuiltin>>;

export const ALL_ARGUMENTS: NonNullable<CodecBuiltin["parts"]> = (args) => args;
export const SECOND_ARGUMENT: NonNullable<CodecBuiltin["parts"]> = (args) => args.slice(1, 2);

export function unitArgument(call: BuiltinCall, index: number, role: string): Node {
  return requireUnit(call.cx, call.arg(index), call.codec(index), role);
}
