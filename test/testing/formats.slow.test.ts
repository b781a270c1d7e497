import { expect, test } from "vitest";
import { load } from "../../compiler/load.ts";
import { importExtern } from "../../compiler/node/import-extern.ts";
import { shippedFormats, shippedGrammar } from "../../compiler/node/installation.ts";
import { checkFile } from "../../compiler/node/open-grammar.ts";
import { misreadOf } from "../../compiler/testing/round-trips.ts";
import { Subject } from "../../compiler/testing/subject.ts";
import { taken } from "./support.ts";

test.for(shippedFormats())("%s takes most of its generated values, and reads them back", async (name) => {
  const { grammar } = checkFile(shippedGrammar(name));
  const loaded = await load(grammar, { importExtern });
  const subject = new Subject(grammar, loaded.externs);
  for (const { rule } of grammar.entries.filter(({ exported }) => exported)) {
    const samples = taken(subject, rule, loaded.codec(rule));
    expect(samples.length, rule).toBeGreaterThan(40);
    expect(samples.flatMap((sample) => misreadOf(loaded.codec(rule), sample) ?? [])).toEqual([]);
  }
});
