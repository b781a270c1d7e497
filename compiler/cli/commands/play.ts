import { type Command, InvalidArgumentError, Option } from "commander";
import { isFile } from "../../node/files.ts";
import { shippedFormats } from "../../node/installation.ts";
import { checkFile, grammarFile } from "../../node/open-grammar.ts";
import { guardDrafts, heedInterruption } from "../interrupt.ts";
import { refuseData } from "../open-rule.ts";
import { examples, wholeNumber } from "../usage.ts";

interface PlayOptions {
  readonly rule?: string;
  readonly port?: number;
  readonly outDir?: string;
}

function portNumber(text: string): number {
  if (wholeNumber(text) > 65535) throw new InvalidArgumentError("Expected a port up to 65535.");
  return Number(text);
}

export function define(command: Command): void {
  command
    .description("try a grammar in both directions as you type, in a browser")
    .argument("[grammar]", `a .fmt file to follow, or a shipped format: ${shippedFormats().join(", ")}`)
    .argument("[file]", "the input to start with")
    .option("-r, --rule <name>", "the rule to start with (default: the first export)")
    .option("--port <n>", "on the loopback address (default: any that is free)", portNumber)
    .addOption(
      new Option("--out-dir <dir>", "write the page as a static site, and serve nothing").conflicts("port"),
    )
    .addHelpText(
      "after",
      examples({
        "fmtc play": "with the examples",
        "fmtc play point.fmt point.txt": "with your own files",
        "fmtc play --out-dir site": "to publish it",
      }),
    )
    .action(play);
}

async function play(
  name: string | undefined,
  input: string | undefined,
  options: PlayOptions,
): Promise<void> {
  const grammar = name === undefined ? undefined : grammarFile(name);
  if (grammar && !grammar.endsWith(".fmt") && isFile(grammar) && !checkFile(grammar).grammar)
    refuseData(grammar);
  const { Opening } = await import("../../web/opening.ts");
  const opening = new Opening(grammar, input, options.rule);
  if (options.outDir === undefined) {
    const { serve } = await import("../../web/server.ts");
    console.log(`The playground is at ${await serve(opening, options.port ?? 0)}\nEnd it with Ctrl+C.`);
    return;
  }
  const { writeSite } = await import("../../web/site.ts");
  guardDrafts();
  try {
    for (const path of writeSite(opening, options.outDir)) console.log(`wrote ${path}`);
  } finally {
    await heedInterruption();
  }
}
