import { expect, test } from "vitest";
import { ini } from "../../grammars/formats/ini.fmt";
import { jsonc } from "../../grammars/formats/json.fmt";
import { document as toml } from "../../grammars/formats/toml.fmt";
import { FORMATS, tryLaws } from "./laws.ts";
import { codecOf } from "./support.ts";

test.each(Object.entries(FORMATS))("the laws hold for %s", (name, format) => {
  const codec = format.grammar ? codecOf(format.grammar) : ({ ini, jsonc }[name] ?? toml);
  for (let seed = 1; seed <= 120; seed++) expect(tryLaws(codec, format, seed)).toBeUndefined();
});
