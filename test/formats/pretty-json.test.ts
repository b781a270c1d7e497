import fc from "fast-check";
import { expect, test } from "vitest";
import { json, prettyJson } from "../../grammars/formats/json.fmt";
import { filesIn, seeded } from "./text-files.ts";

test("prettyJson writes what JSON.stringify does", () => {
  fc.assert(
    fc.property(fc.json(), fc.constantFrom(undefined, "\t", "    "), (text, indent) => {
      const value = JSON.parse(text);
      expect(prettyJson.format(value, { indent })).toBe(JSON.stringify(value, null, indent ?? 2));
      expect(prettyJson.parse(text)).toEqual(value);
    }),
    seeded,
  );
});

test("prettyJson reads just what json reads", () => {
  const inputs = ["[\u00a01]", "[1\f]", "[1,\v2]", "[1,]", '{ "a" : [ ] , "b":{\r\n} }'];
  const files = [...filesIn("json/valid"), ...filesIn("json/invalid")].map(({ bytes }) => bytes);
  for (const input of [...inputs, ...files]) {
    const [ours, plain] = [prettyJson, json].map((codec) => codec.safeParse(input));
    expect([ours.ok, ours.value]).toEqual([plain.ok, plain.value]);
  }
});
