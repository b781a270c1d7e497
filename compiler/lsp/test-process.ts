// Runs test lines apart from the server, since a line may loop, exhaust memory, print or exit.
import { runInNewContext } from "node:vm";
import type { ModuleReference } from "../core/externs.ts";
import type { Grammar, TestLine } from "../core/grammar.ts";
import { findNesting } from "../core/nesting.ts";
import { frontEnd } from "../front-end.ts";
import type { Host } from "../host.ts";
import { type Loaded, load } from "../load.ts";
import { findModuleFile, isRelative, shippedExtern, spelledPath } from "../node/extern-paths.ts";
import { importExtern } from "../node/import-extern.ts";
import { ownModuleName } from "../node/installation.ts";
import { codeOf, messageOf } from "../node/problem.ts";
import { runTestLines } from "../testing/test-lines.ts";
import { type TestJob, type TestMessage, type TestOutcome, TIME_LIMIT } from "./test-job.ts";

class NotAllowed extends Error {}

/** Waits until it is out, as the next line may end this process. */
function tell(message: TestMessage): Promise<unknown> {
  return new Promise((resolve) => process.send?.(message, resolve));
}

/** Loads only the externs that `rule` reaches, so that the other lines run without permission. */
function loadRule(grammar: Grammar, rule: string, runExterns: boolean): Promise<Loaded> {
  const reached = new Set(findNesting(grammar.rules, [rule]).order);
  const rules = new Map([...grammar.rules].filter(([key]) => reached.has(key)));
  const importAllowed = async (module: ModuleReference) => {
    if (ownModuleName(shippedExtern(module) ?? module.specifier)?.startsWith("grammars/formats/")) {
      return importExtern(module);
    }
    if (!runExterns) {
      throw new NotAllowed(`it would run "${module.specifier}". Use fmtc test, or fmtc lsp --run-externs.`);
    }
    const file = isRelative(module.specifier) ? spelledPath(module) : undefined;
    await tell({ type: "extern", file: file && (findModuleFile(file) ?? file) });
    return importExtern(module);
  };
  return load({ ...grammar, rules }, { importExtern: importAllowed });
}

async function outcomeOf(
  grammar: Grammar,
  line: TestLine,
  loading: Promise<Loaded>,
): Promise<Omit<TestOutcome, "index">> {
  try {
    const loaded = await loading;
    // Compiles the rule, which is not to count against the line's time.
    loaded.codec(line.rule);
    const run = () => runTestLines({ ...grammar, tests: [line] }, loaded)[0]?.failure;
    const failure: string | undefined = runInNewContext("run()", { run }, { timeout: TIME_LIMIT * 1000 });
    return { kind: failure === undefined ? "passed" : "failed", message: failure ?? "" };
  } catch (error) {
    if (codeOf(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT") {
      return { kind: "failed", message: `it did not end within ${TIME_LIMIT} seconds` };
    }
    return { kind: error instanceof NotAllowed ? "skipped" : "failed", message: messageOf(error) };
  }
}

async function runJob({ file, sources, packages, runExterns }: TestJob): Promise<void> {
  const host: Host = {
    readFile: (path) => sources.get(path),
    resolvePackage: (specifier, importer) => packages.get(`${specifier} ${importer}`),
  };
  const { grammar } = frontEnd(sources.get(file) ?? "", { file, host });
  if (!grammar) throw new Error("the grammar does not compile");
  const loadings = new Map<string, Promise<Loaded>>();
  for (const [index, line] of grammar.tests.entries()) {
    const loading = loadings.get(line.rule) ?? loadRule(grammar, line.rule, runExterns);
    loadings.set(line.rule, loading);
    await tell({ type: "outcome", index, ...(await outcomeOf(grammar, line, loading)) });
  }
}

process.on("message", runJob);
process.on("disconnect", () => process.exit());
