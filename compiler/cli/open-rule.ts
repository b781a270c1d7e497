import type { Codec } from "../../runtime/index.ts";
import type { Entry, Grammar } from "../core/grammar.ts";
import type { Carrier } from "../core/nodes.ts";
import { type Loaded, load } from "../load.ts";
import { importExtern } from "../node/import-extern.ts";
import { checkFile, chooseEntry, grammarFile } from "../node/open-grammar.ts";
import { Problem } from "../node/problem.ts";
import { DiagnosticLog } from "./report.ts";

export interface OpenRule {
  readonly grammar: Grammar;
  readonly entry: Entry;
  readonly carrier: Carrier;
  readonly codec: Codec;
  readonly loaded: Loaded;
  /** All that the modules of its externs export. */
  readonly externs: readonly unknown[];
}

/** The rule that a command's GRAMMAR and `--rule` name, ready to run. Warnings are left to `fmtc check`. */
export async function openRule(name: string, rule: string | undefined): Promise<OpenRule> {
  const file = grammarFile(name);
  const { grammar, diagnostics, sources } = checkFile(file);
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  new DiagnosticLog().add({ diagnostics: errors, sources });
  if (!grammar || errors.length > 0) throw new Problem(`${file} does not compile`);
  const entry = chooseEntry(grammar, name, rule);
  const carrier = grammar.rules.get(entry.rule)?.carrier ?? "text";
  const externs: unknown[] = [];
  const loaded = await load(grammar, {
    async importExtern(module) {
      const exports = await importExtern(module);
      externs.push(...Object.values(exports));
      return exports;
    },
  });
  return { grammar, entry, carrier, codec: loaded.codec(entry.rule), loaded, externs };
}
