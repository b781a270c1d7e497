import type { Description, Outline } from "../../runtime/describe/outline.ts";
import { given, type Part } from "../../runtime/describe/parts.ts";
import type { Parser } from "../../runtime/read/parse.ts";
import { prepare } from "../analyse/program.ts";
import type { Entry, Grammar } from "../core/grammar.ts";
import type { Node } from "../core/nodes.ts";
import { type Loaded, runProgram } from "../load.ts";
import { findOrigins, type Origin } from "./roles.ts";

export interface Subject {
  readonly grammar: Grammar;
  readonly entry: Entry;
  readonly loaded: Loaded;
}

export interface Described extends Description {
  readonly parser: Parser;
  readonly parsesFirst?: true;
}

/** Where in the grammar a part of a description from `describeRule` comes from. */
export const originOf = (node: Outline): Origin | undefined => (node as { origin?: Origin }).origin;

/** The rule's description, in which no part is merged with another, and each knows its origin. */
export function describeRule({ grammar, entry, loaded }: Subject): Described {
  const program = prepare(grammar, [entry.rule], false);
  const origins = findOrigins(program);
  const noted: (Origin | undefined)[] = [];
  const noteOutline = (node: Node, code: string): string =>
    `rt.noted(${noted.push(origins.get(node)) - 1}, ${code})`;
  const overrides = {
    noted: (index: number, part: Part) => given({ origin: noted[index] } as object, part),
  };
  return runProgram(
    { ...program, noteOutline },
    entry.rule,
    loaded.externs,
    overrides as object,
  ) as unknown as Described;
}
