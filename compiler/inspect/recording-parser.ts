import type { Plain, PlainParser } from "../../runtime/plain/trace.ts";
import type { Parser } from "../../runtime/read/parse.ts";
import { prepare } from "../analyse/program.ts";
import type { Entry, Grammar } from "../core/grammar.ts";
import type { Node } from "../core/nodes.ts";
import { plainName } from "../emit/plain/context.ts";
import { type Loaded, runProgram } from "../load.ts";
import { recordingCombinators } from "./combinators.ts";
import type { Recorder } from "./recorder.ts";
import { findRoles } from "./roles.ts";

export interface Subject {
  readonly grammar: Grammar;
  readonly entry: Entry;
  readonly loaded: Loaded;
}

/** The rule's own generated code, on combinators that record, and with each node that has a role wrapped. */
export function recordingParser({ grammar, entry, loaded }: Subject, recorder: Recorder): PlainParser {
  const program = prepare(grammar, [entry.rule], false);
  const roles = findRoles(program.facts);
  const rows: ((body: Plain) => Plain)[] = [];
  const wrapPlain = (node: Node, code: string): string => {
    const role = roles.get(node);
    if (!role) return code;
    rows.push((body) => recorder.row(role.kind, role.name, body));
    return `rt.rows[${rows.length - 1}](${code})`;
  };
  let parser: Parser | undefined;
  const codec = (given: Parser) => {
    parser = given;
    return {} as never;
  };
  const overrides = {
    ...Object.fromEntries(
      Object.entries(recordingCombinators(recorder)).map(([name, each]) => [plainName(name), each]),
    ),
    rows,
    codec,
  };
  runProgram({ ...program, wrapPlain }, entry.rule, loaded.externs, overrides);
  return parser as PlainParser;
}
