import { join } from "node:path";
import type { Command } from "commander";
import { AtomicFile } from "../../node/atomic-file.ts";
import { statOf } from "../../node/files.ts";
import { filesIn } from "../../node/find-grammars.ts";
import { nodeHost } from "../../node/host.ts";
import { Problem } from "../../node/problem.ts";
import { DiagnosticLog, printable, reportFailure } from "../report.ts";
import { examples } from "../usage.ts";

interface ImportFlags {
  readonly outDir: string;
  readonly importPath?: string[];
  readonly keepDerived?: true;
  readonly force?: true;
}

export function define(command: Command): void {
  command
    .description("write a grammar for each Kaitai Struct spec, and for each that it imports")
    .argument("<paths...>", ".ksy files, or folders to search for them")
    .option("--out-dir <dir>", "the folder for the grammars", ".")
    .option(
      "--import-path <dir>",
      "a folder in which imports are looked for; may be repeated",
      (folder, folders: string[] = []) => [...folders, folder],
    )
    .option("--keep-derived", "keep lengths, counts, offsets and value instances in the value")
    .option("--force", "overwrite grammars that have been edited")
    .addHelpText(
      "after",
      examples({
        "fmtc import gif.ksy": "writes gif.fmt",
        "fmtc import formats --out-dir src/formats": "every spec below a folder",
      }),
    )
    .action(importPaths);
}

function specsAt(path: string): string[] {
  const found = statOf(path);
  const files = found?.isDirectory()
    ? filesIn(path, (file) => file.endsWith(".ksy"), true)
    : found
      ? [path]
      : [];
  if (files.length === 0)
    reportFailure(new Problem(found ? `there is no .ksy file below ${path}` : `${path} does not exist`));
  return files;
}

function save(path: string, text: string): void {
  const file = new AtomicFile(path);
  file.write(text);
  file.commit();
  console.log(`wrote ${printable(path)}`);
}

async function importPaths(paths: string[], flags: ImportFlags): Promise<void> {
  const { importSpecs, isUnedited } = await import("../../import/index.ts");
  const pathOf = (id: string): string => join(flags.outDir, `${id}.fmt`);
  const earlier = (id: string): string | undefined => nodeHost.readFile(pathOf(id))?.toString();
  const result = importSpecs(paths.flatMap(specsAt), {
    host: nodeHost,
    importPaths: [...(flags.importPath ?? []), ...paths].filter((folder) => statOf(folder)?.isDirectory()),
    keepDerived: flags.keepDerived,
    earlier,
  });
  new DiagnosticLog().add(result);
  for (const { id, text } of result.grammars) {
    const old = earlier(id);
    try {
      if (old !== undefined && !flags.force && !isUnedited(old))
        throw new Problem(`${pathOf(id)} has been edited, and is left as it is; --force overwrites it`);
      if (old !== text) save(pathOf(id), text);
    } catch (error) {
      reportFailure(error);
    }
  }
}
