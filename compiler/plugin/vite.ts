import { readdirSync } from "node:fs";
import type { Plugin } from "vite";
import { isGrammarName } from "../node/find-grammars.ts";
import { formatsFolder, publicExterns } from "../node/installation.ts";
import { findPackage } from "../node/packages.ts";
import { messageOf } from "../node/problem.ts";
import { Grammars } from "./grammars.ts";
import type { PluginOptions } from "./options.ts";
import { rollupHooks } from "./rollup-hooks.ts";

/**
 * The server should join these into a few files before the first request. Its own scan cannot see into a grammar, so
 * it would meet them late, and reload the page. They share state, so it is all of them or none.
 */
function importsOfGrammars(): string[] {
  const externs = readdirSync(formatsFolder).flatMap((file) => /^(.+)\.ts$/.exec(file)?.[1] ?? []);
  return [
    ...["runtime", "runtime/v2", "runtime/internal"],
    ...externs.map((name) => `formats/externs/${name}`),
    ...publicExterns().map((name) => `formats/${name.replace("-", "/")}`),
  ].map((entry) => `fmtc/${entry}`);
}

/** Lets Vite and Vitest import `.fmt` files. */
export default function fmtc(options?: PluginOptions): Plugin {
  const grammars = new Grammars(options);
  return {
    ...rollupHooks(grammars),

    config: ({ root = "." }) => ({
      optimizeDeps: { include: findPackage("fmtc", root) ? importsOfGrammars() : [] },
      // A worker is built apart, with plugins of its own.
      worker: { plugins: () => [rollupHooks(grammars)] },
    }),

    // The server compiles only what a browser asks for, and an editor needs the types without one.
    configureServer({ watcher, config }) {
      watcher.on("all", (_event, file) => {
        if (!isGrammarName(file)) return;
        grammars.refreshDeclarations(file).catch((error) => config.logger.warn(`fmtc: ${messageOf(error)}`));
      });
    },

    // A grammar that failed to compile has left no trace of its imports in the module graph.
    hotUpdate({ file, modules }) {
      const graph = this.environment.moduleGraph;
      const dependents = grammars.dependentsOf(file).flatMap((id) => graph.getModuleById(id) ?? []);
      if (dependents.length === 0) return;
      for (const dependent of dependents) graph.invalidateModule(dependent);
      // Vite passes no update on from a module that has never loaded.
      if (dependents.some(({ isSelfAccepting }) => isSelfAccepting === undefined)) {
        this.environment.hot.send({ type: "full-reload" });
      }
      return [...new Set([...modules, ...dependents])];
    },
  };
}
