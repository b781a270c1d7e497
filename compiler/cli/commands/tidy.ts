import type { Command } from "commander";
import { toDiagnostics } from "../../diagnostics/problem.ts";
import { AtomicFile } from "../../node/atomic-file.ts";
import { readBytes } from "../../node/files.ts";
import { Problem } from "../../node/problem.ts";
import { decodeSource } from "../../syntax/decode.ts";
import { parseFile } from "../../syntax/parse.ts";
import { tidy } from "../../syntax/print/tidy.ts";
import { forEachGrammar } from "../grammar-files.ts";
import { DiagnosticLog } from "../report.ts";
import { examples, pathsArgument } from "../usage.ts";

export function define(command: Command): void {
  command
    .description("lay out grammars in one style")
    .addArgument(pathsArgument())
    .option("--check", "write nothing, and fail if a grammar is not tidy")
    .addHelpText(
      "after",
      examples({ "fmtc tidy": "every grammar below this folder", "fmtc tidy --check": "in CI" }),
    )
    .action((paths: string[], { check = false }: { check?: boolean }) =>
      forEachGrammar(paths, (file) => tidyFile(file, check)),
    );
}

function tidyFile(file: string, checks: boolean): void {
  const bytes = readBytes(file);
  const { text, invalidAt } = decodeSource(bytes);
  if (invalidAt !== undefined) throw new Problem(`${file} is neither UTF-8 nor UTF-16, and is left as it is`);
  const tidied = tidy(text);
  if (tidied === undefined) {
    const sources = new Map([[file, text]]);
    new DiagnosticLog().add({ diagnostics: toDiagnostics(parseFile(text, file).problems, sources), sources });
  } else if (tidied !== text && checks) {
    console.log(`${file} is not tidy`);
    process.exitCode = 1;
  } else if (tidied !== text) {
    const output = new AtomicFile(file);
    output.write(encodedLike(bytes, text, tidied));
    output.commit();
    console.log(`tidied ${file}`);
  }
}

/** `tidied` in the encoding, and with the byte-order mark, that make `bytes` of `text`. */
function encodedLike(bytes: Uint8Array, text: string, tidied: string): Uint8Array {
  const encoders = [
    (each: string) => Buffer.from(each),
    (each: string) => Buffer.from(each, "utf16le"),
    (each: string) => Buffer.from(each, "utf16le").swap16(),
  ];
  for (const encode of encoders)
    for (const mark of ["", "\ufeff"]) if (encode(mark + text).equals(bytes)) return encode(mark + tidied);
  return Buffer.from(tidied);
}
