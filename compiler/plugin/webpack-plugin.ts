import { join } from "node:path";
import type { Compiler, RuleSetRule } from "webpack";
import { isGrammarName } from "../node/find-grammars.ts";
import { packageRoot } from "../node/installation.ts";
import { Grammars } from "./grammars.ts";
import type { PluginOptions } from "./options.ts";

const RAW = /[?&]raw\b/;
const ADDRESS = /[?&]url\b/;

/** For webpack, and for Rspack, which takes the same rules and loaders. */
export function webpackPlugin(options: PluginOptions = {}): { apply(compiler: unknown): void } {
  const grammar: RuleSetRule = {
    // `new URL(…)` and `with { type: … }` ask for the file itself.
    dependency: { not: ["url"] },
    type: "javascript/auto",
    use: [{ loader: join(packageRoot, "dist/loader.js"), options: { ...options } }],
  };
  const rule: RuleSetRule = {
    test: /\.fmt$/,
    oneOf: [
      { with: { type: /./ } },
      { resourceQuery: RAW, type: "asset/source" },
      { resourceQuery: ADDRESS, type: "asset/resource" },
      grammar,
    ],
  };
  return {
    apply(untyped) {
      const compiler = untyped as Compiler;
      compiler.options.module.rules.unshift(rule);
      compiler.hooks.watchRun.tap("fmtc", ({ removedFiles = [] }) =>
        new Grammars(options).removeOrphans([...removedFiles].filter(isGrammarName)),
      );
    },
  };
}
