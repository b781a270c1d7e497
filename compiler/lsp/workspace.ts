import { readdirSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { TextDocuments } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { Analysis, type EditorHost } from "../editor/analysis.ts";
import { realPath, statOf } from "../node/files.ts";
import { findGrammars, isGrammarName } from "../node/find-grammars.ts";
import { nodeHost } from "../node/host.ts";
import { shippedFormats } from "../node/installation.ts";
import { decodeSource } from "../syntax/decode.ts";

/** A buffer that was never saved has no path, and goes by its address. */
export function fileOf(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch {
    return uri;
  }
}

function grammarsIn(folder: string): string[] {
  const names = statOf(folder)?.isDirectory() ? readdirSync(folder) : [];
  return names.filter(isGrammarName).map((name) => join(folder, name));
}

/** The open grammars, each analysed again when it or a file that it depends on has changed. */
export class Workspace {
  readonly #documents: TextDocuments<TextDocument>;
  readonly #onStale: (uri: string) => void;
  readonly #current = new Map<string, Analysis>();
  readonly #compiled = new Map<string, Analysis>();
  /** The stamp that each file had when it was last looked at. */
  #watched = new Map<string, string>();
  #polling: NodeJS.Timeout | undefined;

  constructor(documents: TextDocuments<TextDocument>, onStale: (uri: string) => void) {
    this.#documents = documents;
    this.#onStale = onStale;
  }

  analysisOf(uri: string): Analysis | undefined {
    const document = this.#documents.get(uri);
    const known = this.#current.get(uri);
    if (!document || known) return known;
    const analysis = new Analysis(fileOf(uri), document.getText(), this.#host(), document.version);
    this.#current.set(uri, analysis);
    if (analysis.result.grammar) this.#compiled.set(uri, analysis);
    this.watchDependencies();
    return analysis;
  }

  /** The grammars that are open, below `folders`, or beside `file`, and that have `word` in their text. */
  grammarsWith(word: string, folders: readonly string[], file: string): Analysis[] {
    const host = this.#host();
    const open = this.#documents.all().map(({ uri }) => fileOf(uri));
    const beside = isAbsolute(file) ? grammarsIn(dirname(file)) : [];
    const files = new Map(
      [file, ...findGrammars(folders), ...beside, ...open].map((each) => [realPath(each), each]),
    );
    return [...files.values()].flatMap((each) => {
      const content = host.readFile(each) ?? "";
      const text = typeof content === "string" ? content : decodeSource(content).text;
      return text.includes(word) ? [new Analysis(each, text, host)] : [];
    });
  }

  /** Open buffers come before the disk. */
  #host(): EditorHost {
    const buffers = new Map(this.#documents.all().map((each) => [realPath(fileOf(each.uri)), each]));
    return {
      readFile: (file) => buffers.get(realPath(file))?.getText() ?? nodeHost.readFile(file),
      resolvePackage: nodeHost.resolvePackage,
      uriOf: (file) => buffers.get(realPath(file))?.uri ?? pathToFileURL(realPath(file)).href,
      specifiers: (file, folder) => [
        ...grammarsIn(resolve(dirname(file), folder)).flatMap((path) =>
          path === file ? [] : [folder + basename(path)],
        ),
        ...shippedFormats().map((name) => `fmtc/formats/${name}`),
      ],
    };
  }

  /** The latest version of a buffer that had no errors. */
  lastCompiled(uri: string): Analysis | undefined {
    return this.#compiled.get(uri);
  }

  isCurrent(analysis: Analysis): boolean {
    return this.#current.get(analysis.uri) === analysis;
  }

  edited(uri: string): void {
    this.#invalidate(uri);
    this.fileChanged(fileOf(uri));
  }

  closed(uri: string): void {
    this.#current.delete(uri);
    this.#compiled.delete(uri);
    this.fileChanged(fileOf(uri));
    this.watchDependencies();
  }

  fileChanged(file: string): void {
    const path = realPath(file);
    for (const [uri, { dependencies }] of this.#current)
      if ([...dependencies].some((each) => realPath(each) === path)) this.#invalidate(uri);
  }

  /** Polls, as not every editor reports changes on disk, and an imported file may not exist yet. */
  watchDependencies(): void {
    const wanted = [...this.#current.values()].flatMap(({ dependencies }) => [...dependencies].map(realPath));
    // The first stamp is taken at once, where `watchFile` would miss a change that comes before its own.
    this.#watched = new Map(wanted.map((path) => [path, this.#watched.get(path) ?? stampOf(path)]));
    this.#polling ??= setInterval(() => this.#poll(), 500).unref();
  }

  #poll(): void {
    for (const [path, before] of this.#watched) {
      const stamp = stampOf(path);
      if (stamp === before) continue;
      this.#watched.set(path, stamp);
      this.fileChanged(path);
    }
  }

  #invalidate(uri: string): void {
    this.#current.delete(uri);
    this.#onStale(uri);
  }
}

function stampOf(path: string): string {
  const found = statOf(path);
  return found ? `${found.ino} ${found.size} ${found.ctimeMs}` : "";
}
