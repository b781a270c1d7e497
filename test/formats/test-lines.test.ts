import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { frontEnd } from "../../compiler/front-end.ts";
import { load } from "../../compiler/load.ts";
import { nodeHost } from "../../compiler/node/host.ts";
import { importExtern } from "../../compiler/node/import-extern.ts";
import { runTestLines } from "../../compiler/testing/test-lines.ts";

const grammars = join(import.meta.dirname, "../../grammars");
const formats = readdirSync(join(grammars, "formats")).filter((name) => name.endsWith(".fmt"));
const examples = "config der dns elf http indentation language protobuf tar tiff truetype"
  .split(" ")
  .map((name) => `examples/${name}.fmt`);

test.each([...formats.map((name) => `formats/${name}`), ...examples])(
  "%s compiles without a warning, and passes its test lines",
  async (name) => {
    const file = join(grammars, name);
    const { grammar, diagnostics } = frontEnd(readFileSync(file, "utf8"), { file, host: nodeHost });
    expect(diagnostics).toEqual([]);
    const results = runTestLines(grammar, await load(grammar, { importExtern }));
    expect(results.length).toBeGreaterThan(0);
    expect(results.filter(({ failure }) => failure)).toEqual([]);
  },
);
