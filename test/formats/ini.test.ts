import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { flatIni, ini } from "../../grammars/formats/ini.fmt";
import { corpus, filesIn, formatError, parseError, seeded } from "./text-files.ts";

const pairsOf = (entries) => entries.map(({ key, value }) => [key, value]);

describe.runIf(corpus)("the corpus", () => {
  const files = filesIn("ini/valid");

  test.each(files)("$name keeps every section, and is written again", ({ bytes }) => {
    const value = ini.parse(bytes);
    expect(value.sections.length).toBe(bytes.toString().match(/^\[/gm)?.length ?? 0);
    expect(ini.parse(ini.format(value))).toEqual(value);
  });

  test.each([
    ["inih-normal.ini", "test1", "1;2;3"],
    ["inih-normal.ini", "test;3", "345"],
    ["inih-normal.ini", "test7", ""],
    ["inih-normal.ini", "funny1", "with = equals"],
    ["inih-multi_line.ini", "foo", "bar\nHi World"],
    ["npm-foo.ini", "a with spaces", "b  c"],
    ["npm-foo.ini", "s7", undefined],
    ["real-gitconfig.ini", "s", "status -s"],
    ["real-pytest-tox.ini", "envlist", expect.stringMatching(/^\nlinting\n.*\npy311-exceptiongroup$/s)],
  ])("%s has %s", (name, key, value) => {
    const { entries, sections } = ini.parse(files.find((file) => file.name === name).bytes);
    expect(pairsOf([...entries, ...sections.flatMap((section) => section.entries)])).toContainEqual([
      key,
      value,
    ]);
  });
});

test.each([
  [
    "a=1\na:2\na",
    [
      ["a", "1"],
      ["a", "2"],
      ["a", undefined],
    ],
  ],
  [
    "\ta = 1\n\tb = 2\n\t  c\n",
    [
      ["a", "1"],
      ["b", "2\nc"],
    ],
  ],
  [
    "\ta = 1\n    b = 2\n",
    [
      ["a", "1"],
      ["b", "2"],
    ],
  ],
  [
    "a = 1\n\n  b = 2\n",
    [
      ["a", "1"],
      ["b", "2"],
    ],
  ],
  [
    "a =\n  x ; one\n\n# gap\n  y\nb ; bare",
    [
      ["a", "\nx\ny"],
      ["b", undefined],
    ],
  ],
  ["url = http://h/#top;x # note", [["url", "http://h/#top;x"]]],
  [
    "a = 'x ; y' ; z\nb = it's ; don't",
    [
      ["a", "x ; y"],
      ["b", "it's"],
    ],
  ],
  [
    'a = "x \\" ; y" ; z\nb = 5" ; z\nc = C:\\ ; z',
    [
      ["a", '"x \\" ; y"'],
      ["b", '5"'],
      ["c", "C:\\"],
    ],
  ],
])("%j", (text, pairs) => {
  expect(pairsOf(ini.parse(text).entries)).toEqual(pairs);
});

test("a section's name runs to its last bracket", () => {
  const { sections } = ini.parse('[*.[ch]]\n [ a b ] ; c]\n[r "x"]');
  expect(sections.map(({ name }) => name)).toEqual(["*.[ch]", "a b", 'r "x"']);
});

test("whatever is read can be written, and reads back", () => {
  const pieces = [..."[]=:;#\"'\\\t\n\r a", "\n", " ", "\n  ", "b = ", "\n[s]\n"];
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 12 }), (text) => {
      const { ok, value } = ini.safeParse(text);
      fc.pre(ok);
      expect(ini.parse(ini.format(value))).toEqual(value);
    }),
    { ...seeded, numRuns: 5000 },
  );
});

test("a colon is part of a key only within one word before =", () => {
  const text = "@a:registry=https://b/\n//b:80/:_auth = c\nurl: x=y\nto:x?a=b\n";
  const value = ini.parse(text);
  expect(value.entries.map(({ key }) => key)).toEqual(["@a:registry", "//b:80/:_auth", "url", "to"]);
  value.entries[0].value = "d";
  expect(ini.update(text, value)).toBe(text.replace("https://b/", "d"));
});

test("flatIni gives indentation no meaning", () => {
  const text = "[core]\nbare = 'no'\n\teditor = vim\n";
  const value = flatIni.parse(text);
  const [{ entries }] = value.sections;
  expect(pairsOf(entries)).toEqual(Object.entries({ bare: "no", editor: "vim" }));
  entries[1].value = "a\nb";
  expect(formatError(flatIni, value).path).toEqual(["sections", 0, "entries", 1, "value"]);
});

test("errors name the place", () => {
  expect(parseError(ini, "a = 1\n[b\nc = 2\n").message).toMatch(/^line 2, column 1: .*"]"/);
  expect(parseError(ini, "a = 1\n= 2\n").message).toMatch(/^line 2, column 1: .*key/);
  for (const value of [" a", "a ; b", "a\n\nb", "a\n# b"]) {
    const { path } = formatError(ini, { entries: [{ key: "k", value }], sections: [] });
    expect(path).toEqual(["entries", 0, "value"]);
  }
  expect(formatError(ini, { entries: [{ key: "a=b" }], sections: [] }).path).toEqual(["entries", 0, "key"]);
});
