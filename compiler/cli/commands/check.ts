import type { Command } from "commander";
import { checkFile } from "../../node/open-grammar.ts";
import type { ExportReport } from "../explanations.ts";
import { forEachGrammar } from "../grammar-files.ts";
import { DiagnosticLog } from "../report.ts";
import { examples, pathsArgument } from "../usage.ts";

interface CheckOptions {
  readonly json?: true;
  readonly explain?: true;
}

export function define(command: Command): void {
  command
    .description("report errors and warnings, and write nothing")
    .addArgument(pathsArgument())
    .option("--json", "print the diagnostics as a JSON array on standard output")
    .option(
      "--explain",
      "say for each export whether it is proved to read back, or what is checked at run time",
    )
    .addHelpText(
      "after",
      examples({
        "fmtc check": "every grammar below this folder",
        "fmtc check --json point.fmt": "for tools",
        "fmtc check --explain point.fmt": "what could be misread, and where",
      }),
    )
    .action(check);
}

async function check(paths: string[], options: CheckOptions): Promise<void> {
  const log = new DiagnosticLog({ prints: !options.json });
  const explanations = options.explain && (await import("../explanations.ts"));
  const exports: ExportReport[] = [];
  await forEachGrammar(paths, async (file) => {
    const checked = checkFile(file);
    log.add(checked);
    if (!explanations || !checked.grammar) return;
    for (const report of await explanations.reportExports(checked.grammar, checked.sources)) {
      if (options.json) exports.push(report);
      else explanations.printReport(report);
    }
  });
  if (!options.json) return;
  if (explanations) explanations.printJson({ diagnostics: log.diagnostics, exports });
  else console.log(JSON.stringify(log.diagnostics, undefined, 2));
}
