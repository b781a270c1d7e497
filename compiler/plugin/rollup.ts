import { fileURLToPath } from "node:url";
import type { Plugin } from "rollup";
import { isInside } from "../node/files.ts";
import { packageRoot } from "../node/installation.ts";
import { exportedPath, findPackage } from "../node/packages.ts";
import { Grammars } from "./grammars.ts";
import type { PluginOptions } from "./options.ts";
import { rollupHooks } from "./rollup-hooks.ts";

/** Lets Rollup import `.fmt` files. */
export default function fmtc(options?: PluginOptions): Plugin {
  return {
    ...rollupHooks(new Grammars(options)),
    // Rollup resolves no package by itself, and the runtime should not take a second plugin.
    async resolveId(specifier, importer) {
      const isOurs = /^fmtc\/(runtime|formats)\b/.test(specifier);
      if (!isOurs && !(importer && /^\w/.test(specifier) && isInside(packageRoot, importer))) return null;
      const resolved = await this.resolve(specifier, importer);
      return resolved ?? { id: ownImport(specifier), moduleSideEffects: false };
    },
  };
}

/** One of fmtc's entries, or a library that a shipped format uses, in its form for any host. */
function ownImport(specifier: string): string {
  const library = specifier.startsWith("fmtc/") ? undefined : findPackage(specifier, packageRoot);
  return (
    (library && exportedPath(library, specifier, [], true)) ?? fileURLToPath(import.meta.resolve(specifier))
  );
}
