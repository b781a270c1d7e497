import { fileURLToPath } from "node:url";
import { tsImport } from "tsx/esm/api";
import { defineConfig } from "vitest/config";

// A static import would bundle the whole compiler into this file, for every run.
const { default: fmtc } = await tsImport("./compiler/plugin/vite.ts", import.meta.url);

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Tests in these folders get the package built and packed first: see test/support/project.ts. */
const packed = {
  package: ["test/{cli,lsp,plugin,package,docs}/**/*.test.ts"],
  browser: ["test/browser/**/*.test.ts"],
  install: ["test/install/**/*.test.ts"],
};

export default defineConfig({
  plugins: [fmtc({ declarations: false })],
  resolve: {
    alias: [
      { find: /^fmtc$/, replacement: source("compiler/index.ts") },
      { find: /^fmtc\/testing$/, replacement: source("compiler/testing/index.ts") },
      { find: /^fmtc\/runtime$/, replacement: source("runtime/index.ts") },
      { find: /^fmtc\/runtime\/internal$/, replacement: source("runtime/legacy/index.ts") },
      { find: /^fmtc\/runtime\/(.+)$/, replacement: source("runtime/$1.ts") },
      { find: /^fmtc\/formats\/externs\/(.+)$/, replacement: source("grammars/formats/$1.ts") },
    ],
  },
  test: {
    // Generous, because nothing here is timed and shared machines are slow.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 90_000, interval: 100 } },
    projects: [
      {
        extends: true,
        test: { name: "source", include: ["test/**/*.test.ts"], exclude: Object.values(packed).flat() },
      },
      ...Object.entries(packed).map(([name, include]) => ({
        extends: true as const,
        test: { name, include, globalSetup: "test/support/pack.ts" },
      })),
    ],
  },
});
