import { spawnSync } from "node:child_process";
import { basename } from "node:path";
import type { Command } from "commander";
import { realPath } from "../../node/files.ts";
import { Problem } from "../../node/problem.ts";
import {
  type ConversionOptions,
  decodeInput,
  defineConversion,
  isCarriedAsJson,
  locate,
  readJsonInput,
} from "../conversion.ts";
import { readInput, writeOutput } from "../io.ts";
import { openRule } from "../open-rule.ts";
import { wantsColor } from "../report.ts";
import { examples, UsageProblem, wholeNumber } from "../usage.ts";

interface InspectOptions extends ConversionOptions {
  readonly html?: string;
  readonly all?: boolean;
  readonly depth?: number;
}

/** Positions count bits, and a page keeps them in 32. */
const LARGEST_FILE = 2 ** 28;
/** In KiB. Systems give a program 8 MiB. */
const LARGER_STACK = "--stack-size=6000";

export function define(command: Command): void {
  defineConversion(command, {
    file: "the file to look into",
    encoding: "of text without a byte-order mark (default: utf-8)",
  })
    .description("show which bytes of a file became which field, or how far reading got")
    .option("--html <file>", "write a page with the tree beside the file's content")
    .option("--all", "print every item of long lists")
    .option("--depth <n>", "print only so many levels, and the way to a failure", wholeNumber)
    .addHelpText(
      "after",
      examples({
        "fmtc inspect point.fmt point.txt": "with your own grammar",
        "fmtc inspect png logo.png --depth 2": "only the chunks",
        "fmtc inspect png logo.png --html logo.html": "as a page",
      }),
    )
    .action(run);
}

async function run(grammar: string, file: string | undefined, options: InspectOptions): Promise<void> {
  const { html, output, encoding } = options;
  const rule = await openRule(grammar, options.rule);
  const read = [rule.grammar.file, file ?? "-"].filter((path) => path !== "-").map(realPath);
  const clash = [html, output].find((path) => path !== undefined && read.includes(realPath(path)));
  if (clash) throw new UsageProblem(`${clash} is being read, so the result cannot be written there`);
  const input = await readInput(file);
  if (input.bytes.length > LARGEST_FILE)
    throw new Problem(`${input.name}: too large to inspect (over 256 MiB)`);
  const json = isCarriedAsJson(rule.carrier)
    ? { text: decodeInput(input, encoding), value: readJsonInput(input, rule.externs, encoding) }
    : undefined;

  const { inspectorOf } = await import("../../inspect/inspect.ts");
  try {
    const inspection = inspectorOf(rule)(input.bytes, options, json);
    if (inspection.failure?.isOutOfStack && runWithLargerStack(input.bytes)) return;
    if (html !== undefined) {
      const { pageOf } = await import("../../inspect/html.ts");
      const about = { file: basename(input.name), grammar: basename(grammar), size: input.bytes.length };
      await writeOutput(html, pageOf(inspection, about));
    }
    if (html === undefined || output !== undefined) {
      const { treeText } = await import("../../inspect/terminal.ts");
      const color = (output ?? "-") === "-" && wantsColor(process.stdout);
      await writeOutput(output, treeText(inspection, { ...options, color }));
    }
    if (inspection.failure) throw inspection.failure.error;
  } catch (error) {
    throw locate(error, input, rule.carrier, encoding);
  }
}

/** Following a failure takes more calls for each level of nesting than parsing, and a running Node keeps its stack. */
function runWithLargerStack(input: Uint8Array): boolean {
  const { execPath, execArgv, argv } = process;
  if (execArgv.includes(LARGER_STACK)) return false;
  const { status } = spawnSync(execPath, [...execArgv, LARGER_STACK, ...argv.slice(1)], {
    input,
    stdio: ["pipe", "inherit", "inherit"],
  });
  if (status !== null) process.exitCode = status;
  return status !== null;
}
