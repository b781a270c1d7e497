import { basename, dirname, join, relative, resolve } from "node:path";
import { compile } from "../compile.ts";
import type { Host } from "../host.ts";
import { externSpecifier } from "../node/extern-paths.ts";
import { foldersUpFrom, isInside, readBytes, statOf } from "../node/files.ts";
import {
  declarationPath,
  type GeneratedFile,
  removeGenerated,
  staleFiles,
  writeGenerated,
} from "../node/generated-files.ts";
import { nodeHost } from "../node/host.ts";
import { Problem } from "../node/problem.ts";
import { DiagnosticLog, reportFailure } from "./report.ts";
import { RuntimeCopy } from "./standalone.ts";

export interface BuildOptions {
  readonly js?: true;
  readonly outDir?: string;
  readonly standalone?: true;
  readonly dtsOnly?: true;
  readonly check?: true;
}

/** Turns grammars into files, for one command line. */
export class Builder {
  readonly #options: BuildOptions;
  /** The folder whose layout `--out-dir` repeats. */
  readonly #root: string;
  readonly #reportedStale = new Set<string>();
  log: DiagnosticLog = new DiagnosticLog();

  constructor(paths: readonly string[], options: BuildOptions) {
    this.#options = options;
    const folders = paths.map((path) => resolve(statOf(path)?.isDirectory() ? path : dirname(path)));
    const above = [...foldersUpFrom(folders[0] ?? ".")];
    this.#root = above.find((root) => folders.every((folder) => isInside(root, folder))) ?? ".";
  }

  build(file: string, host: Host = nodeHost): void {
    const files = this.#generate(file, host);
    if (!this.#options.check) {
      for (const { path } of writeGenerated(files)) console.log(`wrote ${path}`);
      return;
    }
    for (const { path } of staleFiles(files)) {
      if (this.#reportedStale.has(path)) continue;
      this.#reportedStale.add(path);
      const state = statOf(path) ? "out of date" : "missing";
      reportFailure(new Problem(`${path} is ${state}; run the same command without --check`));
    }
  }

  /** Removes what was generated from a grammar that is gone. */
  remove(file: string): void {
    for (const path of Object.values(this.#outputs(file))) {
      if (removeGenerated(path)) console.log(`removed ${path}`);
    }
  }

  #outputs(file: string): { code?: string; declarations?: string } {
    const { outDir, js, dtsOnly } = this.#options;
    const stem = outDir === undefined ? file : join(outDir, relative(this.#root, file));
    if (dtsOnly) return { declarations: declarationPath(stem) };
    return js ? { code: `${stem}.js`, declarations: `${stem}.d.ts` } : { code: `${stem}.ts` };
  }

  /** Nothing, for a grammar with errors. */
  #generate(file: string, host: Host): GeneratedFile[] {
    const source = host.readFile(file) ?? readBytes(file);
    if (!file.endsWith(".fmt")) throw new Problem(`${basename(file)} is not a .fmt file`);
    const { js, standalone, outDir } = this.#options;
    const outputs = this.#outputs(file);
    const folder = dirname(outputs.code ?? outputs.declarations ?? file);
    const language = js ? "js" : "ts";
    const copy = standalone && new RuntimeCopy(outDir ?? folder, language);
    const located = (specifier: string): string => copy?.specifier(specifier, folder) ?? specifier;
    const result = compile(source, {
      file,
      host,
      language,
      importPath: (module) => located(externSpecifier(module, folder)),
      runtimePath: located("fmtc/runtime/v2"),
    });
    this.log.add(result);
    if (result.code === undefined) return [];
    const own = (["code", "declarations"] as const).flatMap((part) => {
      const [path, text] = [outputs[part], result[part]];
      return path === undefined || text === undefined ? [] : [{ path, text }];
    });
    return [...(copy?.files() ?? []), ...own];
  }
}
