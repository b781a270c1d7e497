import { type Command, InvalidArgumentError } from "commander";
import { FormatError } from "../../../runtime/index.ts";
import { Problem } from "../../node/problem.ts";
import { defineConversion, isCarriedAsJson, readJsonInput } from "../conversion.ts";
import { encodeText } from "../encode.ts";
import { readInput, writeJson, writeOutput } from "../io.ts";
import { jsonChunks } from "../json.ts";
import { openRule } from "../open-rule.ts";
import { formatStreamed } from "../stream/format.ts";
import { defineStream, type StreamOptions } from "../stream/options.ts";
import { update } from "../update.ts";
import { examples, UsageProblem, wholeNumber } from "../usage.ts";

function indentation(text: string): string {
  if (text === "tab" || text === "\\t") return "\t";
  if (/^[ \t]*$/.test(text)) return text;
  if (/^\d\d?$/.test(text)) return " ".repeat(Number(text));
  throw new InvalidArgumentError("Expected a number of spaces, or tab.");
}

export function define(command: Command): void {
  defineConversion(command, {
    file: "JSON, as `fmtc parse` prints it",
    encoding: "of the text that is written (default: utf-8)",
  });
  defineStream(command, "take JSON Lines, and write a list item by item")
    .option("--count <n>", "with --stream: the number of items, where it is written before them", wholeNumber)
    .option("--width <n>", "the longest line, where the grammar has breaks (default: 80)", wholeNumber)
    .option("--indent <n>", "one level of indentation: a number of spaces, or tab (default: 2)", indentation)
    .description("write a JSON value in a grammar's format")
    .option(
      "--update <original>",
      "keep all of that file that has not changed: comments, spelling and encoding",
    )
    .addHelpText(
      "after",
      examples({
        "fmtc format point.fmt point.json -o point.txt": "with your own grammar",
        "fmtc parse json config.json | fmtc format toml": "from one format to another",
        "fmtc format toml new.json --update a.toml -o a.toml": "edit a file in place",
        "fmtc format csv rows.jsonl --stream -o big.csv": "a file of any size, from a line for each item",
      }),
    )
    .action(format);
}

async function format(
  grammar: string,
  file: string | undefined,
  options: StreamOptions & { readonly update?: string },
): Promise<void> {
  if (options.update !== undefined && options.stream)
    throw new UsageProblem("--update needs the whole value, so it cannot go with --stream");
  const isShown = options.output === undefined && process.stdout.isTTY;
  if (isShown && (await openRule(grammar, options.rule)).carrier === "bytes")
    throw new Problem("binary output would garble the terminal; use -o FILE or a pipe, or -o - to insist");
  if (options.update !== undefined) return update(grammar, file, options.update, options);
  const rule = await openRule(grammar, options.rule);
  if (options.stream) return formatStreamed(rule, file, options);
  const { codec, carrier, externs } = rule;
  const input = await readInput(file);
  let written: unknown;
  try {
    written = codec.format(readJsonInput(input, externs), options);
  } catch (error) {
    throw error instanceof FormatError ? new Problem(`${input.name}: ${error.message}`) : error;
  }
  if (isCarriedAsJson(carrier)) return writeJson(options.output, jsonChunks(written));
  const bytes = typeof written === "string" ? encodeText(written, options.encoding) : (written as Uint8Array);
  return writeOutput(options.output, [bytes]);
}
