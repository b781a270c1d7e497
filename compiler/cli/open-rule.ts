import { readFileSync } from "node:fs";
import { extname } from "node:path";
import type { Codec } from "../../runtime/index.ts";
import type { Entry, Grammar } from "../core/grammar.ts";
import type { Carrier } from "../core/nodes.ts";
import { type Loaded, load } from "../load.ts";
import { isFile } from "../node/files.ts";
import { importExtern } from "../node/import-extern.ts";
import { shippedFormats, shippedGrammar } from "../node/installation.ts";
import { checkFile, chooseEntry, grammarFile } from "../node/open-grammar.ts";
import { Problem, UsageProblem } from "../node/problem.ts";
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

/** The shipped formats that go by other endings too. */
const ENDINGS: Record<string, string> = {
  tsv: "csv",
  jsonc: "json --rule jsonc",
  jsonl: "json --rule jsonLines",
  mid: "midi",
  wave: "wav",
  cap: "pcap",
  gz: "gzip",
  jar: "zip",
  docx: "zip",
  xlsx: "zip",
  cfg: "ini",
  mpk: "msgpack",
};

/** A file that is no grammar stands where one belongs. The compiler's errors on it would only mislead. */
export function refuseData(file: string): void {
  const ending = extname(file).slice(1).toLowerCase();
  const format = Object.hasOwn(ENDINGS, ending) ? ENDINGS[ending] : shippedGrammar(ending) && ending;
  if (!isFile(file) || (!format && /^export \w+.*=/m.test(readFileSync(file, "latin1")))) return;
  const [command, ...rest] = process.argv.slice(2);
  const given = rest.find((word) => word.endsWith(".fmt") || shippedGrammar(word));
  const path = /^[\w./-]+$/.test(file) ? file : JSON.stringify(file);
  const advice = `the grammar comes first: fmtc ${command} ${given ?? format ?? "GRAMMAR"} ${path}`;
  const choices =
    given || format ? undefined : `GRAMMAR is a .fmt file, or one of: ${shippedFormats().join(", ")}`;
  throw new UsageProblem(`${file} is not a grammar; ${advice}`, choices);
}

/** The rule that a command's GRAMMAR and `--rule` name, ready to run. Warnings are left to `fmtc check`. */
export async function openRule(name: string, rule: string | undefined): Promise<OpenRule> {
  const file = grammarFile(name);
  const { grammar, diagnostics, sources } = checkFile(file);
  if (!file.endsWith(".fmt") && !grammar) refuseData(name);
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
