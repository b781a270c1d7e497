// A reading of the input along the description, which shares next to no generated code with `parse`.
import { runProgram } from "../../compiler/load.ts";
import { mediumOf } from "../../runtime/describe/media.ts";
import { outlineOf } from "../../runtime/describe/outline.ts";
import { traceItself, traceWhole, watching } from "../../runtime/describe/trace.ts";
import { openInput } from "../../runtime/read/parse.ts";

/** A function from an input to `{ value }` or `{ error }`. One that `isLenient` leaves some checks to `parse`. */
export function secondReaderOf(program, rule, externs) {
  const codec = (parser, _, description) => ({ parser, ...description });
  const { parser, carrier, outline, parsesFirst } = runProgram(program, rule, externs, { codec });
  return (input, options) => {
    const r = openInput(parser.carrier, input, options);
    // While it is watched, a description leaves no rule to generated code.
    const span = watching(traceItself, () => traceWhole(outlineOf(outline), mediumOf(carrier), r, {}));
    return span ? { value: span.value, isLenient: parsesFirst } : { error: "no match" };
  };
}
