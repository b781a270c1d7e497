import { defineConfig } from "vitest/config";
import { sources } from "./test/support/sources.ts";

const SLOW = "test/**/*.slow.test.ts";
/** These tests get the package built and packed first: see test/support/project.ts. */
const packed = {
  package: ["test/{cli,lsp,plugin,package,docs}/**/*.test.ts"],
  slow: [SLOW],
  browser: ["test/browser/**/*.test.ts"],
  install: ["test/install/**/*.test.ts"],
};

export default defineConfig({
  plugins: [sources()],
  test: {
    // Test files share their process, and so one warm compiler.
    isolate: false,
    // The default leaves a core to the main process, which has little to do.
    maxWorkers: "100%",
    server: { deps: { external: [/\/\.cache\//] } },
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
        test: {
          name,
          include,
          exclude: name === "package" ? [SLOW] : [],
          globalSetup: "test/support/pack.ts",
        },
      })),
    ],
  },
});
