// `from(value, previous)`, which gives `update` the statements to write.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { frontEnd } from "../../compiler/front-end.ts";
import { load } from "../../compiler/load.ts";
import { nodeHost } from "../../compiler/node/host.ts";
import * as scalars from "../../grammars/formats/toml-scalars.ts";
import * as externs from "../../grammars/formats/toml-tables.ts";
import { corpus, filesIn, seeded } from "./text-files.ts";
import { tomlTables } from "./toml-values.ts";

const { tables, inlineTables } = externs;

// The grammar without its last step, so that statements can be given and shown as text.
const file = join(import.meta.dirname, "../../grammars/formats/toml.fmt");
const source = readFileSync(file, "utf8")
  .replace(" via tables", "")
  .replace(/^test .*/ms, "");
const { grammar } = frontEnd(source, { file, host: nodeHost });
const loaded = await load(grammar, { importExtern: async () => ({ ...scalars, ...externs }) });
const statements = loaded.codec(grammar.entries[0].rule);

function revised(text, edit) {
  const value = tables.to(statements.parse(text));
  edit(value);
  const result = tables.from(value, statements.parse(text));
  expect(tables.to(result)).toEqual(value);
  return statements.format(result);
}

test.each([
  ["a value changes in place", "b.c = 1\na = 2\nb.d = 3\n", (t) => (t.b.d = 4), "b.c = 1\na = 2\nb.d = 4\n"],
  ["a new key ends its table", "[a]\nx = 1\n\n[b]\n", (t) => (t.a.y = 2), "[a]\nx = 1\ny = 2\n\n[b]\n"],
  ["a new key joins dotted keys", "a.x = 1\nb = 2\n", (t) => (t.a.y = 3), "a.x = 1\na.y = 3\nb = 2\n"],
  ["a first key goes to the top", "[a]\n", (t) => (t.b = 1), "b = 1\n\n[a]\n"],
  [
    "an implied table gets a header",
    "x = 1\n\n[a.b]\n",
    (t) => (t.a.c = 1),
    "x = 1\n\n[a]\nc = 1\n\n[a.b]\n",
  ],
  ["a new table follows its kin", "[a.b]\n\n[c]\n", (t) => (t.a.d = {}), "[a.b]\n\n[a.d]\n\n[c]\n"],
  ["a new table among inline ones is inline", "[a]\nb = {}\n", (t) => (t.a.c = {}), "[a]\nb = {}\nc = {}\n"],
  ["a table goes with all below it", "[a]\n\n[b]\n\n[a.c]\n", (t) => delete t.a, "[b]\n"],
  ["an emptied dotted table stays", "a.b = 1\nc = 2\n", (t) => delete t.a.b, "a = {}\nc = 2\n"],
  ["an emptied implied table stays", "[a.b]\n", (t) => delete t.a.b, "[a]\n"],
  ["an emptied array of tables stays", "[[a]]\n", (t) => t.a.pop(), "a = []\n"],
  ["a table becomes a value", "x = 1\n\n[a]\n", (t) => (t.a = 2), "x = 1\na = 2\n"],
  [
    "an element is appended",
    "[[a]]\n\n[a.b]\n\n[c]\n",
    (t) => t.a.push({}),
    "[[a]]\n\n[a.b]\n\n[[a]]\n\n[c]\n",
  ],
  [
    "elements keep their form when they move and change",
    "[[a]]\nid = 1\np.q = 1\n\n[[a]]\nid = 2\n\n[a.p]\nq = 2\n",
    (t) => (t.a.reverse()[1].p.q = 3),
    "[[a]]\nid = 2\n\n[a.p]\nq = 2\n\n[[a]]\nid = 1\np.q = 3\n",
  ],
])("%s", (_, text, edit, expected) => {
  expect(revised(text, edit)).toBe(expected);
});

test("an inline table keeps its order and its dotted keys", () => {
  const pair = (value, ...key) => ({ key, value });
  const pairs = inlineTables.from({ c: {}, b: 2, a: { x: 3 } }, [pair(1, "a", "x"), pair(2, "b")]);
  expect(pairs).toEqual([pair({}, "c"), pair(3, "a", "x"), pair(2, "b")]);
});

test.each([
  ["1.0", 2, "2.0"],
  ["0x0F", 10, "0x0A"],
  ["0o755", 420, "0o644"],
  ["0b1", -1, "-1"],
  ["0xe", 15, "0xf"],
  ["1", 1.5, "1.5"],
])("%s changed to %s is %s", (previous, value, expected) => {
  expect(scalars.scalar.from(value, previous)).toBe(expected);
});

function expectRevisable(previous, values) {
  expect(tables.from(tables.to(previous), previous)).toEqual(previous);
  for (const value of values) expect(tables.to(tables.from(value, previous))).toEqual(value);
}

test("any table can follow any other", () => {
  const mixed = statements.parse(
    "a.a.a = 1\n[b.a.b]\n[[c]]\na.b = 1\n[a.b]\n[b]\na.c = 1\n[c.a.c]\n[[c]]\n[[c.b]]\n",
  );
  fc.assert(
    fc.property(tomlTables, tomlTables, (first, second) => {
      expectRevisable(tables.from(first, mixed), [second, { ...first, ...second }]);
    }),
    { ...seeded, numRuns: 1000 },
  );
});

describe.runIf(corpus)("the corpus", () => {
  const thinned = (value) => {
    if (Array.isArray(value)) return value.map(thinned).reverse();
    if (value.constructor !== Object) return value;
    const entries = Object.entries(value).filter((_, index) => index % 3 !== 1);
    return { ...Object.fromEntries(entries.map(([key, entry]) => [key, thinned(entry)])), added: { n: 1 } };
  };

  test.each(filesIn("toml/valid"))("$name keeps its statements, and takes changes", ({ bytes }) => {
    const previous = statements.parse(bytes);
    expectRevisable(previous, [thinned(tables.to(previous))]);
  });
});
