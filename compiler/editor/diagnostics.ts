import { type Diagnostic, DiagnosticSeverity, DiagnosticTag, type TextEdit } from "vscode-languageserver";
import type { Diagnostic as Finding } from "../diagnostics/diagnostic.ts";
import type { Analysis } from "./analysis.ts";

const source = "fmtc";

export interface QuickFix {
  readonly title: string;
  readonly diagnostic: Diagnostic;
  readonly edit: TextEdit;
}

/** A buffer's errors and warnings. An error in an imported file stands at the import that leads to it. */
export function compilerDiagnostics(analysis: Analysis): Diagnostic[] {
  const { diagnostics } = analysis.result;
  const own = diagnostics.filter(({ file }) => file === analysis.file);
  const imported = diagnostics.filter(({ file, severity }) => file !== analysis.file && severity === "error");
  return [...atImports(analysis, imported), ...own.map((finding) => convert(analysis, finding))];
}

function convert(analysis: Analysis, { severity, code, message, hint, labels }: Finding): Diagnostic {
  const [first = { file: analysis.file, start: 0, end: 0, message: "" }, ...others] = labels;
  return {
    source,
    code,
    severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    range: analysis.rangeOf(first),
    message: [first.message ? `${message} (${first.message})` : message, hint].filter(Boolean).join("\n"),
    ...(/^(unused|unreachable)-/.test(code) && { tags: [DiagnosticTag.Unnecessary] }),
    relatedInformation: others
      .filter(({ file }) => analysis.result.sources.has(file))
      .map((label) => ({ location: analysis.locationOf(label), message: label.message })),
  };
}

function atImports(analysis: Analysis, errors: readonly Finding[]): Diagnostic[] {
  if (errors.length === 0) return [];
  const imports = analysis.declarationsIn(analysis.file).flatMap(({ target, extent }) => {
    return target === undefined ? [] : [{ extent, files: filesFrom(analysis, target) }];
  });
  return errors.map(({ file, line, code, message, labels }) => ({
    source,
    code,
    severity: DiagnosticSeverity.Error,
    range: analysis.rangeOf(
      imports.find(({ files }) => files.has(file))?.extent ?? { file: analysis.file, start: 0, end: 0 },
    ),
    message: `${file.split(/[\\/]/).at(-1)}:${line}: ${message}`,
    relatedInformation: labels
      .filter((label) => analysis.result.sources.has(label.file))
      .map((label) => ({ location: analysis.locationOf(label), message: label.message || message })),
  }));
}

function filesFrom(analysis: Analysis, start: string): Set<string> {
  const files = new Set([start]);
  for (const file of files) for (const { target } of analysis.declarationsIn(file)) files.add(target ?? file);
  return files;
}

/** What a hint offers in place of the text that it is about. */
export function quickFixes(analysis: Analysis, start: number, end: number): QuickFix[] {
  return analysis.result.diagnostics.flatMap((finding) => {
    const [label] = finding.labels;
    if (label?.file !== analysis.file || label.end < start || label.start > end) return [];
    const names = /Did you mean (.*?)\?/.exec(finding.hint)?.[1];
    const offers =
      names ?? (finding.code === "invalid-literal" && /^Write (`\/.*\/`)\.$/.exec(finding.hint)?.[1]);
    if (!offers) return [];
    // Of `header.nam`, only the last name is meant.
    const before = names ? (/^.*\./s.exec(analysis.textOf(label))?.[0].length ?? 0) : 0;
    const range = analysis.rangeOf({ ...label, start: label.start + before });
    return [...offers.matchAll(/`([^`]+)`/g)].map(([, newText = ""]) => ({
      title: `Change to ${newText}`,
      diagnostic: convert(analysis, finding),
      edit: { range, newText },
    }));
  });
}
