import { FormatError, type UpdateOptions } from "../../runtime/index.ts";
import { Problem } from "../node/problem.ts";
import { type ConversionOptions, isCarriedAsJson, locate, readJsonInput } from "./conversion.ts";
import { readInput, writeOutput } from "./io.ts";
import { jsonChunks } from "./json.ts";
import { openRule } from "./open-rule.ts";
import { UsageProblem } from "./usage.ts";

/** `fmtc format --update ORIGINAL`. Both inputs are read whole before anything is written. */
export async function update(
  grammar: string,
  file: string | undefined,
  path: string,
  options: ConversionOptions,
): Promise<void> {
  if (path === "-" && (file ?? "-") === "-")
    throw new UsageProblem("the original and the value cannot both come from standard input");
  const { codec, carrier, externs } = await openRule(grammar, options.rule);
  const original = await readInput(path);
  const input = await readInput(file);
  const isJson = isCarriedAsJson(carrier);
  const carried = isJson ? readJsonInput(original, externs, options.encoding) : original.bytes;
  const value = readJsonInput(input, externs);
  const strictly: UpdateOptions = { ...options, strict: true };
  const revised = (): unknown => {
    try {
      return codec.update(carried, value, strictly);
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      const afresh = codec.update(carried, value, options);
      console.error(
        `warning: ${original.name}: the edit could not be made in place; comments and layout may be lost`,
      );
      return afresh;
    }
  };
  let written: unknown;
  try {
    written = revised();
  } catch (error) {
    throw error instanceof FormatError
      ? new Problem(`${input.name}: ${error.message}`)
      : locate(error, original, carrier, options.encoding);
  }
  await writeOutput(options.output, isJson ? jsonChunks(written) : [written as Uint8Array]);
}
