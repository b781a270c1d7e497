import type { Command } from "commander";
import { defineConversion, isCarriedAsJson, locate, readJsonInput } from "../conversion.ts";
import { readInput, writeJson } from "../io.ts";
import { jsonChunks } from "../json.ts";
import { openRule } from "../open-rule.ts";
import { defineStream, type StreamOptions } from "../stream/options.ts";
import { parseStreamed } from "../stream/parse.ts";
import { examples } from "../usage.ts";

export function define(command: Command): void {
  defineConversion(command, {
    file: "the file to read",
    encoding: "of text without a byte-order mark (default: utf-8)",
  });
  defineStream(command, "read a list item by item, and print JSON Lines")
    .description("read a file with a grammar, and print its value as JSON")
    .addHelpText(
      "after",
      examples({
        "fmtc parse point.fmt point.txt": "with your own grammar",
        "fmtc parse csv --rule tsv < table.tsv": "with a rule of a shipped format",
        "fmtc parse csv old.csv --encoding windows-1252 -o old.json": "from a legacy encoding",
        "fmtc parse pcap big.pcap --stream | head": "a file of any size, a line for each item",
      }),
    )
    .action(parse);
}

async function parse(grammar: string, file: string | undefined, options: StreamOptions): Promise<void> {
  const rule = await openRule(grammar, options.rule);
  if (options.stream) return parseStreamed(rule, file, options);
  const { codec, carrier, externs } = rule;
  const input = await readInput(file);
  const carried = isCarriedAsJson(carrier) ? readJsonInput(input, externs, options.encoding) : input.bytes;
  const result = codec.safeParse(carried, options);
  if (!result.ok) throw locate(result.error, input, carrier, options.encoding);
  await writeJson(options.output, jsonChunks(result.value));
}
