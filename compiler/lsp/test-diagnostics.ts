import { type Diagnostic, DiagnosticSeverity } from "vscode-languageserver";
import type { Analysis } from "../editor/analysis.ts";
import type { TestOutcome } from "./test-job.ts";

export function testDiagnostics(analysis: Analysis, outcomes: readonly TestOutcome[]): Diagnostic[] {
  return outcomes.flatMap(({ index, kind, message }) => {
    const line = analysis.result.grammar?.tests[index];
    if (!line || kind === "passed") return [];
    return {
      source: "fmtc",
      code: kind === "failed" ? "test-failed" : "test-not-run",
      severity: kind === "failed" ? DiagnosticSeverity.Error : DiagnosticSeverity.Hint,
      range: analysis.rangeOf(line.span),
      message: `test ${line.name} ${kind === "failed" ? "failed" : "was not run"}: ${message}`,
    };
  });
}
