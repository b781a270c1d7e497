import type { Command } from "commander";
import type { ChunkStream, FormatStreamOptions, ParseStreamOptions } from "../../../runtime/index.ts";
import { prepare } from "../../analyse/program.ts";
import { planStream, type StreamPlan } from "../../analyse/stream/plan.ts";
import { constantNumber } from "../../core/traverse.ts";
import { Problem } from "../../node/problem.ts";
import type { ConversionOptions } from "../conversion.ts";
import type { OpenRule } from "../open-rule.ts";
import { UsageProblem, wholeNumber } from "../usage.ts";

export interface StreamOptions extends ConversionOptions {
  readonly stream?: boolean;
  readonly maxItemSize?: number;
  readonly count?: number;
}

export function defineStream(command: Command, help: string): Command {
  return command
    .option("--stream", help)
    .option("--max-item-size <n>", "with --stream: raise or lower the limit on one item", wholeNumber)
    .hook("preAction", () => {
      const { stream, maxItemSize, count } = command.opts<StreamOptions>();
      if (!stream && (maxItemSize ?? count) !== undefined)
        throw new UsageProblem(`${count === undefined ? "--max-item-size" : "--count"} needs --stream`);
    });
}

/** In the first line, `{"$items": COUNT}` stands for the list, with `null` for a count that is not known. */
export const ITEMS = "$items";

export interface StreamedRule {
  readonly codec: {
    parseStream(source: unknown, options: ParseStreamOptions): Promise<unknown>;
    formatStream(value: unknown, options: FormatStreamOptions): ChunkStream<string | Uint8Array>;
  };
  readonly paths: StreamPlan["paths"];
  /** Whether a line with the rest of the value, or with the count, stands before the items. */
  readonly hasHeader: boolean;
}

export function streamedRule({ grammar, entry, codec }: OpenRule): StreamedRule {
  const plan = planStream(prepare(grammar, [entry.rule]), entry.rule);
  if ("reason" in plan) throw new Problem(`the rule ${entry.name} cannot be streamed: ${plan.reason}`);
  const { paths, lists, counted } = plan;
  const hasCount = counted.size > 0 || [...lists].some(({ count }) => count && !constantNumber(count));
  const hasHeader = hasCount || paths.some((path) => path.length > 0);
  return { codec: codec as unknown as StreamedRule["codec"], paths, hasHeader };
}
