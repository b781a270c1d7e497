// A reading of the input that shares no generated code with `parse`.
import { runProgram } from "../../compiler/load.ts";
import { traceAll } from "../../runtime/plain/trace.ts";
import * as rt from "../../runtime/v2.ts";

/** A function from an input to `{ value }` or `{ error }`, or to `undefined` where it has no opinion. */
export function secondReaderOf(program, rule, externs) {
  const codec = (parser, ...rest) => ({ ...rt.codec(parser, ...rest), parser });
  const { carrier, plain } = runProgram(program, rule, externs, { codec }).parser;
  return (input, options) => {
    if (!plain) return undefined;
    const traced = traceAll(carrier, plain, rt.openInput(carrier, input, options), {}, true);
    return "value" in traced ? traced : { error: traced.word?.("") ?? "no match" };
  };
}
