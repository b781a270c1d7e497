import { type Streamed, withStreams } from "../stream/index.ts";
import { PURE, type Unit } from "../unit.ts";
import { updaterOf } from "./updater.ts";

/** The type and the code of an export's codec object. */
export function codecEntry(
  unit: Unit,
  entry: Streamed & { parser: string; format: string; input: string; output: string },
): { type: string; code: string } {
  const { rule, typeName, parser, format, input, output } = entry;
  return withStreams(unit, entry, {
    type: `rt.Codec<${typeName}, ${input}, ${output}>`,
    code: `${PURE} rt.codec(${parser}, ${format}, ${updaterOf(unit, rule)})`,
  });
}
