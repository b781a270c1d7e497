// Modules that a released fmtc generated from the grammars here, with freeze.ts. Never generate them again.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { withTypedArrays } from "../../compiler/testing/typed-arrays.ts";
import * as legacy from "../../runtime/legacy/index.ts";
import * as v2 from "../../runtime/v2.ts";
import { compiled, thrown } from "../support/codecs.ts";
import * as additions2 from "./additions-2.js";
import * as bytes1 from "./bytes-1.js";
import * as bytes2 from "./bytes-2.js";
import * as text1 from "./text-1.js";
import * as text2 from "./text-2.js";

const read = (name) => readFileSync(new URL(name, import.meta.url), "utf8");

function linesOf(name, module) {
  const grammar = compiled(read(`${name}.fmt`));
  return grammar.tests.map((line) => ({
    ...line,
    codec: module[line.name],
    value: withTypedArrays(line.value, [grammar.rules.get(line.rule).body.type], grammar),
  }));
}

const joined = (chunks) =>
  typeof chunks[0] === "string" ? chunks.join("") : Uint8Array.from(Buffer.concat(chunks));

async function all(items) {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

/** The unit-sized chunks of an input. */
const piecesOf = (input) => Array.from({ length: input.length }, (_, at) => input.slice(at, at + 1));

/** Where each streaming rule has its list. */
const LISTS = { log: "entries", numbers: "k", stairs: "steps", framed: 1, chunks: "items", terms: "terms" };

const streamed = async (name, codec, input) => all((await codec.parseStream(piecesOf(input)))[LISTS[name]]);

describe.each([
  ["text", 1, text1],
  ["bytes", 1, bytes1],
  ["text", 2, text2],
  ["bytes", 2, bytes2],
  ["additions", 2, additions2],
])("%s of version %i", (name, version, module) => {
  const lines = linesOf(name, module);
  const valid = lines.filter(({ direction }) => direction === "both" || direction === "parse");

  test("reads and writes", () => {
    for (const { codec, direction, input, value } of valid) {
      expect(codec.parse(input)).toEqual(value);
      expect(codec.safeParse(input)).toEqual({ ok: true, value });
      expect(codec.parsePrefix(input).value).toEqual(value);
      if (direction === "both") expect(codec.format(value)).toEqual(input);
    }
  });

  test("explains what it refuses", async () => {
    const refused = lines.flatMap(({ name, codec, direction, input, value }) => {
      if (direction === "formatError") return [[name, thrown(() => codec.format(value))]];
      if (direction === "parseError") return [[name, thrown(() => codec.parse(input))]];
      const { error } = input.slice ? codec.safeParse(input.slice(0, -1)) : {};
      return error ? [[name, error]] : [];
    });
    const shown = refused.map(([name, error]) => `${name}: ${error.name}: ${error.message}\n`).join("");
    await expect(shown).toMatchFileSnapshot(`${name}-${version}.errors.txt`);
  });

  test("updates each input to each value of its rule", () => {
    for (const { codec, input, value } of valid) {
      expect(codec.update(input, value)).toEqual(input);
      for (const other of valid.filter((line) => line.codec === codec && line.direction === "both"))
        expect(codec.parse(codec.update(input, other.value))).toEqual(other.value);
    }
  });

  test("streams", async () => {
    const streaming = valid.filter(({ name }) => name in LISTS);
    expect(streaming.length).toBeGreaterThan(1);
    for (const { name, codec, input, value } of streaming) {
      const items = value[LISTS[name]];
      expect(await streamed(name, codec, input)).toEqual(items);
      expect(joined(await all(codec.formatStream(value)))).toEqual(input);
    }
  });

  test("says of a stream what it says of the whole", async () => {
    for (const { name, codec, input, direction } of lines) {
      if (direction !== "parseError" || !(name in LISTS)) continue;
      const { offset, path } = thrown(() => codec.parse(input));
      await expect(streamed(name, codec, input)).rejects.toMatchObject({ offset, path });
    }
  });
});

test.each([
  [1, text1, bytes1],
  [2, text2, bytes2],
])("update keeps comments, and externs run both ways, in version %i", (_, { settings }, { stamp }) => {
  const original = "# one\na = 2;\n# two\nb = [3,];\n";
  expect(settings.update(original, { a: 5, b: [3] })).toBe(original.replace("2", "5"));
  const bytes = Uint8Array.of(1, 2, 3);
  expect(stamp.parse(bytes)).toEqual({ date: new Date(258 * 86_400_000) });
  expect(stamp.update(bytes, { date: new Date(0) })).toEqual(new Uint8Array(3));
  expect(() => stamp.format({ date: new Date(1) })).toThrow("not a whole day");
});

test("locate needs version 2", () => {
  expect(text2.settings.locate("a=1;b=22;", ["b"])).toMatchObject({ offset: 6, end: 8 });
  expect(() => text1.settings.locate("a=1;", ["a"])).toThrow("generate this one again");
});

test.each([
  [1, legacy],
  [2, v2],
])("every name that version %i code may call is there", (version, runtime) => {
  const names = read(`names-${version}.txt`).trim().split(/\s+/);
  expect(names.filter((name) => !(name in runtime))).toEqual([]);
});
