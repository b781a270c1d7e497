import type { Command } from "commander";
import type { Grammar, Rule } from "../../core/grammar.ts";
import type { Span } from "../../core/span.ts";
import { type Loaded, load } from "../../load.ts";
import { importExtern } from "../../node/import-extern.ts";
import { checkFile } from "../../node/open-grammar.ts";
import { tryRoundTrips } from "../../testing/round-trips.ts";
import { Subject } from "../../testing/subject.ts";
import { runTestLines } from "../../testing/test-lines.ts";
import { lineAt } from "../excerpt.ts";
import { forEachGrammar } from "../grammar-files.ts";
import { misreadLines } from "../misreads.ts";
import { counted, DiagnosticLog, paint, printable } from "../report.ts";
import { examples, pathsArgument, wholeNumber } from "../usage.ts";

interface TestOptions {
  readonly runs: number;
  readonly seed: number;
}

type Complain = (span: Span, what: string, detail: string) => void;

export function define(command: Command): void {
  command
    .description("run the test lines of grammars, and round trips on generated values")
    .addArgument(pathsArgument())
    .option("--runs <n>", "how many values to generate for each export", wholeNumber, 100)
    .option("--seed <n>", "the same seed gives the same values", wholeNumber, 1)
    .addHelpText(
      "after",
      examples({ "fmtc test": "every grammar below this folder", "fmtc test point.fmt": "just this one" }),
    )
    .action(test);
}

async function test(paths: string[], options: TestOptions): Promise<void> {
  const log = new DiagnosticLog();
  await forEachGrammar(paths, async (file) => {
    const checked = checkFile(file);
    const { grammar, sources } = checked;
    log.add(checked);
    if (!grammar) return summarize(file, false, "does not compile");
    const complain: Complain = (span, what, detail) => {
      const place = `${span.file}:${lineAt(sources.get(span.file) ?? "", span.start)}`;
      const heading = `${place}: ${paint(process.stderr, "red", `${what} failed`)}`;
      console.error(`${heading}: ${printable(detail.replaceAll("\n", "\n  "))}\n`);
    };
    const loaded = await load(grammar, { importExtern });
    const results = runTestLines(grammar, loaded);
    for (const { span, name, failure } of results) if (failure) complain(span, `test ${name}`, failure);
    const failed = results.filter(({ failure }) => failure).length;
    const tests = counted(results.length, "test");
    const trips = roundTrips(grammar, loaded, options, complain);
    const outcomes = [failed === 0 ? `${tests} passed` : `${failed} of ${tests} failed`, ...trips.outcomes];
    summarize(file, failed === 0 && trips.passed, outcomes.join(", "));
  });
}

function roundTrips(
  grammar: Grammar,
  loaded: Loaded,
  options: TestOptions,
  complain: Complain,
): { passed: boolean; outcomes: string[] } {
  const exports = grammar.entries.filter(({ exported }) => exported && options.runs > 0);
  if (exports.length === 0) return { passed: true, outcomes: [] };
  const subject = new Subject(grammar, loaded.externs);
  const hint = loaded.externs.size > 0 ? ["hint: the `to` and `from` of each extern must be inverses"] : [];
  const results = exports.map(({ name, rule }) => {
    const { count, misread } = tryRoundTrips(subject, rule, loaded.codec(rule), options);
    const summary = `a generated value does not read back (seed ${options.seed})`;
    const { span } = grammar.rules.get(rule) as Rule;
    if (misread)
      complain(span, `round trip of ${name}`, [summary, ...misreadLines(misread), ...hint].join("\n"));
    return { name, count, misread };
  });
  const failed = results.filter(({ misread }) => misread).map(({ name }) => name);
  const untried = results.filter(({ count }) => count === 0).map(({ name }) => name);
  const total = results.reduce((sum, { count }) => sum + count, 0);
  const outcome = failed.length > 0 ? `no round trip for ${failed.join(", ")}` : counted(total, "round trip");
  const note = untried.length > 0 ? [`no value found for ${untried.join(", ")}`] : [];
  return { passed: failed.length === 0, outcomes: [outcome, ...note] };
}

function summarize(file: string, passed: boolean, outcome: string): void {
  const verdict = passed ? paint(process.stdout, "green", "ok  ") : paint(process.stdout, "red", "FAIL");
  console.log(`${verdict} ${file}: ${outcome}`);
  if (!passed) process.exitCode = 1;
}
