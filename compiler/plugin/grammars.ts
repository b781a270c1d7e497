import { resolve } from "node:path";
import { isFile } from "../node/files.ts";
import { declarationPath, removeGenerated } from "../node/generated-files.ts";
import type { GrammarModule } from "./grammar-module.ts";
import type { PluginOptions } from "./options.ts";

/** The grammars that one plugin has compiled, and the files that each was made from. */
export class Grammars {
  readonly #options: PluginOptions;
  readonly #declarations: boolean;
  readonly #files = new Map<string, readonly string[]>();

  constructor(options: PluginOptions = {}) {
    this.#options = options;
    this.#declarations = options.declarations ?? true;
  }

  async compile(file: string): Promise<GrammarModule> {
    // A build that imports no grammar does not pay for the compiler.
    const { grammarModule } = await import("./grammar-module.ts");
    const module = grammarModule(file, this.#options);
    this.#files.set(file, module.files);
    return module;
  }

  /** The grammars that read `file`, or looked for it. */
  dependentsOf(file: string): string[] {
    const path = resolve(file);
    return [...this.#files].filter(([, files]) => files.includes(path)).map(([grammar]) => grammar);
  }

  /** Brings declarations up to date after `file` came, changed or went, whether or not it is imported yet. */
  async refreshDeclarations(file: string): Promise<void> {
    if (!this.#declarations) return;
    for (const grammar of new Set([file, ...this.dependentsOf(file)])) {
      if (isFile(grammar)) await this.compile(grammar);
    }
    this.removeOrphans([file]);
  }

  /** Removes the declarations of grammars that are gone. */
  removeOrphans(files: Iterable<string> = this.#files.keys()): void {
    if (!this.#declarations) return;
    for (const file of files) if (!isFile(file)) removeGenerated(declarationPath(file));
  }
}
