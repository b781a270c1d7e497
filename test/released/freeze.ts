// npx tsx test/released/freeze.ts: generates the modules of the present runtime version, and lists its names.
// Run it for a release, and never again once that is out.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile } from "../../compiler/index.ts";
import { nodeHost } from "../../compiler/node/host.ts";
import * as runtime from "../../runtime/v2.ts";

const here = (name) => join(import.meta.dirname, name);

for (const name of ["text", "bytes", "additions"]) {
  const file = here(`${name}.fmt`);
  const { code } = compile(readFileSync(file, "utf8"), { file, host: nodeHost, language: "js" });
  writeFileSync(here(`${name}-${runtime.RUNTIME_VERSION}.js`), code);
}
const lines = `${Object.keys(runtime).join(" ")} `.replace(/(.{1,108}) /g, "$1\n");
writeFileSync(here(`names-${runtime.RUNTIME_VERSION}.txt`), lines);
