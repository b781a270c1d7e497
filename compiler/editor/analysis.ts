import type { Location, Position, Range } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Span } from "../core/span.ts";
import { type FrontEndResult, frontEnd } from "../front-end.ts";
import type { Host } from "../host.ts";
import type { DeclaredSymbol } from "../symbols.ts";

/** Where the files are. A string from `readFile` is the text as the editor holds it. */
export interface EditorHost extends Host {
  /** Default: the file's name. */
  uriOf?(file: string): string;
  /** What an import in `file` may name, where `folder` has been typed so far. */
  specifiers?(file: string, folder: string): string[];
}

/** What the front end made of one version of a buffer, with the way between its spans and the protocol's. */
export class Analysis {
  readonly file: string;
  readonly uri: string;
  readonly version: number;
  readonly result: FrontEndResult;
  readonly host: EditorHost;
  /** Each file that it imports or would import. */
  readonly dependencies = new Set<string>();
  /** The file that each package specifier led to. */
  readonly packages = new Map<string, string>();
  /** By file, as the editor holds them. The compiler's texts lack a leading byte-order mark. */
  readonly #documents = new Map<string, TextDocument>();

  constructor(file: string, text: string, editorHost: EditorHost, version = 0) {
    this.file = file;
    this.uri = editorHost.uriOf?.(file) ?? file;
    this.version = version;
    this.host = editorHost;
    const host: Host = {
      readFile: (path) => {
        this.dependencies.add(path);
        const content = editorHost.readFile(path);
        return typeof content === "string" ? this.#hold(path, content) : content;
      },
      resolvePackage: (specifier, importer) => {
        const found = editorHost.resolvePackage?.(specifier, importer);
        if (found) this.packages.set(`${specifier} ${importer}`, found);
        return found;
      },
    };
    this.result = frontEnd(this.#hold(file, text), { file, host });
  }

  get text(): string {
    return this.result.sources.get(this.file) ?? "";
  }

  /** The rules, isos, externs and imports of a file, in order. */
  declarationsIn(file: string): DeclaredSymbol[] {
    return this.result.symbols.declarations.filter(({ span, scope }) => span.file === file && !scope);
  }

  textOf({ file, start, end }: Span): string {
    return this.result.sources.get(file)?.slice(start, end) ?? "";
  }

  offsetAt(position: Position): number {
    const document = this.#documentOf(this.file);
    return Math.max(0, document.offsetAt(position) - markLength(document));
  }

  rangeOf({ file, start, end }: Span): Range {
    const document = this.#documentOf(file);
    const mark = markLength(document);
    return { start: document.positionAt(start + mark), end: document.positionAt(end + mark) };
  }

  locationOf(span: Span): Location {
    return { uri: this.host.uriOf?.(span.file) ?? span.file, range: this.rangeOf(span) };
  }

  #hold(file: string, text: string): string {
    this.#documents.set(file, TextDocument.create(file, "fmt", 0, text));
    return text;
  }

  #documentOf(file: string): TextDocument {
    const document =
      this.#documents.get(file) ?? TextDocument.create(file, "fmt", 0, this.result.sources.get(file) ?? "");
    this.#documents.set(file, document);
    return document;
  }
}

function markLength(document: TextDocument): number {
  return document.getText().startsWith("\ufeff") ? 1 : 0;
}
