import { basename, dirname, join, relative, resolve } from "node:path";
import { type CompileOptions, compile } from "../compile.ts";
import type { Host } from "../host.ts";
import { externSpecifier } from "../node/extern-paths.ts";
import { foldersUpFrom, isFile, isInside, readBytes, statOf } from "../node/files.ts";
import { findGrammars } from "../node/find-grammars.ts";
import {
  declarationPath,
  findGenerated,
  type GeneratedFile,
  removeGenerated,
  staleFiles,
  writeGenerated,
} from "../node/generated-files.ts";
import { nodeHost } from "../node/host.ts";
import { Problem } from "../node/problem.ts";
import { moduleKindOf, nearestManifest } from "../node/project.ts";
import { guardDrafts } from "./interrupt.ts";
import { DiagnosticLog, reportFailure } from "./report.ts";
import { RuntimeCopy } from "./standalone/runtime-copy.ts";

export interface BuildOptions {
  readonly js?: true;
  readonly module?: "esm" | "cjs";
  readonly without?: CompileOptions["without"];
  readonly outDir?: string;
  readonly standalone?: true;
  readonly dtsOnly?: true;
  readonly check?: true;
}

/** Turns grammars into files, for one command line. */
export class Builder {
  readonly #paths: readonly string[];
  readonly #options: BuildOptions;
  /** The folder whose layout `--out-dir` repeats. */
  readonly #root: string;
  /** Standalone modules wait for their runtime, which depends on all of them. By the runtime's parent folder. */
  readonly #waiting = new Map<string, { copy: RuntimeCopy; modules: GeneratedFile[] }>();
  readonly #notes = new Set<string>();
  log: DiagnosticLog = new DiagnosticLog();

  constructor(paths: readonly string[], options: BuildOptions) {
    this.#paths = paths;
    this.#options = options;
    const folders = paths.map((path) => resolve(statOf(path)?.isDirectory() ? path : dirname(path)));
    const above = [...foldersUpFrom(folders[0] ?? ".")];
    this.#root = above.find((root) => folders.every((folder) => isInside(root, folder))) ?? ".";
  }

  build(file: string, host: Host = nodeHost): void {
    const source = host.readFile(file) ?? readBytes(file);
    if (!file.endsWith(".fmt")) throw new Problem(`${basename(file)} is not a .fmt file`);
    const { js, standalone, without } = this.#options;
    const outputs = this.#outputs(file);
    const folder = dirname(this.#stem(file));
    const group = standalone && this.#groupOf(folder);
    const result = compile(source, {
      file,
      host,
      without,
      language: js ? "js" : "ts",
      module: js && this.#moduleKind(folder),
      importPath: (module) => externSpecifier(module, folder),
      runtimePath: group?.copy.specifier(folder),
    });
    this.log.add(result);
    const files = (["code", "declarations"] as const).flatMap((part) => {
      const [path, text] = [outputs[part], result[part]];
      return path === undefined || text === undefined ? [] : [{ path, text }];
    });
    if (group) group.modules.push(...staleFiles(files.map((each) => group.copy.adopt(each))));
    else this.#write(files);
  }

  /** After the last grammar of a round. */
  finish(): void {
    for (const { copy, modules } of this.#waiting.values()) {
      try {
        const { wanted, needless } = copy.files(modules);
        this.#write([...wanted, ...modules]);
        for (const [, name] of wanted.flatMap(({ text }) => [...text.matchAll(IMPORTED_PACKAGE)]))
          this.#notes.add(`the output imports ${name}, which your package must depend on`);
        if (!this.#options.check) this.#remove(needless);
      } catch (error) {
        reportFailure(error);
      }
    }
    this.#waiting.clear();
    if (this.#options.check) this.#reportOrphans();
    else for (const note of this.#notes) console.error(`note: ${note}`);
    this.#notes.clear();
  }

  /** Removes what was generated from a grammar that is gone. */
  remove(file: string): void {
    this.#remove(Object.values(this.#outputs(file)));
  }

  #remove(paths: readonly string[]): void {
    for (const path of paths) if (removeGenerated(path)) console.log(`removed ${path}`);
  }

  #write(files: readonly GeneratedFile[]): void {
    if (!this.#options.check) {
      guardDrafts();
      for (const { path } of writeGenerated(files)) console.log(`wrote ${path}`);
      return;
    }
    for (const { path } of staleFiles(files)) {
      const state = statOf(path) ? "out of date" : "missing";
      reportFailure(new Problem(`${path} is ${state}; run the same command without --check`));
    }
  }

  #reportOrphans(): void {
    const { outDir, js, dtsOnly } = this.#options;
    const ending = dtsOnly ? /\.d\.fmt\.ts$/ : js ? /\.fmt\.(js|d\.ts)$/ : /\.fmt\.ts$/;
    const own = new Set(findGrammars(this.#paths).map((path) => resolve(path)));
    // Another command may write to the same folder.
    const isOfAnother = (name: string): boolean =>
      findGrammars(["."]).some((path) => basename(path) === name && !own.has(resolve(path)));
    for (const folder of this.#paths.filter((path) => statOf(path)?.isDirectory())) {
      for (const path of findGenerated(this.#stem(folder), ending, true)) {
        const stem = path.replace(ending, ".fmt");
        const grammar = relative(".", outDir === undefined ? stem : join(this.#root, relative(outDir, stem)));
        if (isFile(grammar) || isOfAnother(basename(grammar))) continue;
        reportFailure(new Problem(`${path} is left from ${grammar}, which is gone; delete it`));
      }
    }
  }

  #moduleKind(folder: string): "esm" | "cjs" {
    const { module } = this.#options;
    const needed = module === "cjs" ? "commonjs" : "module";
    const { type = needed } = nearestManifest(folder);
    if (module && type !== needed)
      this.#notes.add(`Node loads the output only below a package.json that has "type": "${needed}"`);
    return module ?? moduleKindOf(folder);
  }

  #groupOf(folder: string): { copy: RuntimeCopy; modules: GeneratedFile[] } {
    const { outDir } = this.#options;
    const parent = outDir ?? folder;
    const group = this.#waiting.get(parent) ?? {
      copy: new RuntimeCopy(parent, { ...this.#options, isShared: outDir !== undefined }),
      modules: [],
    };
    this.#waiting.set(parent, group);
    return group;
  }

  #stem(path: string): string {
    const { outDir } = this.#options;
    return outDir === undefined ? path : join(outDir, relative(this.#root, path));
  }

  #outputs(file: string): { code?: string; declarations?: string } {
    const { js, dtsOnly } = this.#options;
    const stem = this.#stem(file);
    if (dtsOnly) return { declarations: declarationPath(stem) };
    return js ? { code: `${stem}.js`, declarations: `${stem}.d.ts` } : { code: `${stem}.ts` };
  }
}

const IMPORTED_PACKAGE = /^(?:"use strict"; )?(?:import .* from |const .* = require\()"([^.].*)"/gm;
