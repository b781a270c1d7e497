// What the language server does, with offsets in place of the protocol's positions.
import { Analysis } from "../../editor/analysis.ts";
import { complete } from "../../editor/completion.ts";
import { compilerDiagnostics, quickFixes } from "../../editor/diagnostics.ts";
import { asPlainText, hover } from "../../editor/hover.ts";
import { type Token, tokensOf } from "../../editor/tokens.ts";
import type { Project } from "../project.ts";
import { hostOf } from "./host.ts";

export { tidy } from "../../syntax/print/tidy.ts";

export interface Stretch {
  readonly from: number;
  readonly to: number;
}

export interface Finding extends Stretch {
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly fixes: (Stretch & { title: string; insert: string })[];
}

export interface Offer {
  readonly label: string;
  readonly detail: string;
  readonly info: string;
  readonly boost: number;
}

let latest: Analysis | undefined;
/** Its types stand in while an error hides those of the latest. */
let compiled: Analysis | undefined;

function analyse(project: Project): Analysis {
  latest = new Analysis(project.file, project.text, hostOf(project));
  if (latest.result.grammar) compiled = latest;
  return latest;
}

const analysisOf = (project: Project): Analysis =>
  latest?.text === project.text && latest.file === project.file ? latest : analyse(project);

function stretchOf(analysis: Analysis, { start, end }: ReturnType<Analysis["rangeOf"]>): Stretch {
  return { from: analysis.offsetAt(start), to: analysis.offsetAt(end) };
}

export function check(project: Project): { findings: Finding[]; tokens: Token[] } {
  const analysis = analyse(project);
  const findings = compilerDiagnostics(analysis).map(({ range, severity, message, code }): Finding => {
    const { from, to } = stretchOf(analysis, range);
    const fixes = quickFixes(analysis, from, to)
      .filter(
        ({ diagnostic }) => diagnostic.code === code && stretchOf(analysis, diagnostic.range).from === from,
      )
      .map(({ title, edit }) => ({ title, insert: edit.newText, ...stretchOf(analysis, edit.range) }));
    return { from, to, fixes, severity: severity === 1 ? "error" : "warning", message: String(message) };
  });
  return { findings, tokens: tokensOf(analysis) };
}

export function describe(project: Project, offset: number): (Stretch & { text: string }) | undefined {
  const analysis = analysisOf(project);
  const found = hover(analysis, offset, compiled);
  return found?.range && { ...stretchOf(analysis, found.range), text: asPlainText(found.contents).value };
}

/** `from` is given where an offer replaces more than the word at the cursor. */
export function offers(project: Project, offset: number): { from: number | undefined; options: Offer[] } {
  const analysis = analysisOf(project);
  const items = complete(analysis, offset);
  const edit = items[0]?.textEdit;
  return {
    from: edit && "range" in edit ? stretchOf(analysis, edit.range).from : undefined,
    options: items.map(({ label, detail = "", documentation = "", sortText = "0" }) => ({
      label,
      detail: detail.startsWith(label) ? detail.slice(label.length) : detail,
      info: typeof documentation === "string" ? documentation : asPlainText(documentation).value,
      boost: -Number(sortText[0]),
    })),
  };
}
