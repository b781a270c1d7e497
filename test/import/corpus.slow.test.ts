// Kaitai's own test cases, its gallery and real files, where FMTC_CORPUS has them.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { importSpecs } from "../../compiler/import/index.ts";
import { nodeHost } from "../../compiler/node/host.ts";
import { failureOf } from "./kaitai-tests.ts";
import { faultsOf, gallerySpec, lengthened } from "./real-files.ts";
import { corpus, filesBelow } from "./support.ts";

describe.runIf(corpus)("the corpus", () => {
  test("Kaitai's cases pass, but for those that ask an object for its parameters or stream, or need an opaque type", async () => {
    const failed = [];
    for (const file of filesBelow(join(corpus, "tests/spec/ks"), ".kst"))
      if (await failureOf(file)) failed.push(basename(file, ".kst"));
    expect(failed.filter((id) => !/param|^instance_io_user_earlier$|^opaque/.test(id))).toEqual([]);
    expect(failed.length).toBeLessThan(10);
  });

  test("every spec of the gallery gives a grammar that checks", () => {
    const files = filesBelow(join(corpus, "gallery"), ".ksy");
    const { grammars, diagnostics } = importSpecs(files, {
      host: nodeHost,
      importPaths: [join(corpus, "gallery")],
    });
    expect(grammars.length).toBe(files.length);
    expect(diagnostics.filter(({ message }) => !message.includes("is left out"))).toEqual([]);
  });

  test.each(corpus ? readdirSync(join(corpus, "samples")) : [])(
    "a real file of %s is read and written as Kaitai has it",
    async (id) => {
      const spec = await gallerySpec(id);
      for (const file of filesBelow(join(corpus, "samples", id), "")) {
        expect(faultsOf(spec, readFileSync(file))).toEqual({});
        expect(lengthened(spec, readFileSync(file)).misread).toEqual([]);
      }
    },
  );
});
