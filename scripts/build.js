// Builds dist/: the compiler and the runtime, each shipped format with that compiler, and the CommonJS form.
// npm runs it before every `npx fmtc` and `npm pack` in a clone, so it ends at once if nothing has changed.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { cache, digestOf, filesBelow, replaceFile } from "./cache.js";

async function run(script, ...args) {
  const child = spawn(process.execPath, [script, ...args], { stdio: ["ignore", "pipe", "inherit"] });
  const [output, [status]] = await Promise.all([child.stdout.toArray(), once(child, "close")]);
  if (status === 0) return;
  process.stderr.write(Buffer.concat(output));
  process.exit(1);
}

async function build() {
  rmSync("dist", { recursive: true, force: true });
  await import("./generate.js");
  // `npm run typecheck` does the checking, so that installing does not wait for it.
  await run("node_modules/typescript/bin/tsc", "--noCheck");
  // webpack and Rspack print the loader's path above each error.
  replaceFile("dist/loader.js", 'export { default } from "./compiler/plugin/webpack-loader.js";\n');
  const { bundleCli } = await import("./bundle-cli.js");
  const { bundlePage } = await import("./bundle-page.js");
  const { bundlePlayground } = await import("./bundle-playground.js");
  const { buildCommonJs } = await import("./commonjs.js");
  const fmtc = await bundleCli();
  chmodSync(fmtc, 0o755);
  await Promise.all([
    run(fmtc, "build", "grammars/formats", "--js", "--out-dir", "dist/grammars/formats"),
    bundlePage(),
    bundlePlayground(),
  ]);
  await buildCommonJs();
}

const sources = ["compiler", "runtime", "grammars", "scripts"]
  .flatMap(filesBelow)
  .filter((file) => !/[\\/]generated[\\/]/.test(file));
const digest = digestOf([...sources, "package.json", "package-lock.json", "tsconfig.json"]);
const record = join(cache, "built");
const state = () => `${digest} ${statSync("dist", { throwIfNoEntry: false })?.mtimeMs}`;

if (!existsSync(record) || readFileSync(record, "utf8") !== state()) {
  await build();
  replaceFile(record, state());
}
