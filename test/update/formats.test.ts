// Edits of the shipped text formats, by their exact result. Each is tried with CRLF too.
import { describe, expect, test } from "vitest";
import { csv, sheet } from "../../grammars/formats/csv.fmt";
import { ini } from "../../grammars/formats/ini.fmt";
import { json, jsonc, jsonLines } from "../../grammars/formats/json.fmt";
import { document as toml } from "../../grammars/formats/toml.fmt";
import { crlf, edited } from "./support.ts";

const edits = (codec, cases) =>
  test.each(cases)("%s", (_, original, change, expected) => {
    expect(edited(codec, original, change)).toBe(expected);
    if (original.includes("\n")) expect(edited(codec, crlf(original), change)).toBe(crlf(expected));
  });

const LIST = "a = [\n  # first\n  1, # one\n  0x02,\n  # third\n  3, # three\n]\n";

describe("toml", () =>
  edits(toml, [
    [
      "a value keeps its quotes and its comment",
      "v  = '1.0' # now\nn = 1.50\n",
      (v) => (v.v = "1.1"),
      "v  = '1.1' # now\nn = 1.50\n",
    ],
    ["or takes others that can hold it", "v = '1.0' # now\n", (v) => (v.v = "it's"), 'v = "it\'s" # now\n'],
    ["a number keeps its radix", "m = 0x10\n", (v) => (v.m = 17), "m = 0x11\n"],
    ["a new key does not", "m = 0x10 # mask\n", (v) => (v.n = 17), "m = 0x10 # mask\nn = 17\n"],
    ["a string keeps its lines", 's = """\na\nb"""\n', (v) => (v.s = "a\nc"), 's = """\na\nc"""\n'],
    [
      "a new key lands in its table",
      "[a]\n  x=1 # x\n\n# of b\n[b]\ny = 2\n",
      (v) => (v.a.z = 3),
      "[a]\n  x=1 # x\n  z=3\n\n# of b\n[b]\ny = 2\n",
    ],
    [
      "also in an empty one",
      "[a] # a\n\n# of b\n[b]\n",
      (v) => (v.a.z = 3),
      "[a] # a\nz = 3\n\n# of b\n[b]\n",
    ],
    ["and at the top", "# Licence\n\n# of a\n[a]\n", (v) => (v.z = 3), "# Licence\n\nz = 3\n\n# of a\n[a]\n"],
    ["and in a file of comments", "# nothing yet\n", (v) => (v.z = 3), "# nothing yet\nz = 3\n"],
    [
      "a missing final line end stays missing",
      "a = 1\nb = 2 # two",
      (v) => (v.c = 3),
      "a = 1\nb = 2 # two\nc = 3",
    ],
    ["also after the only key", "a = 1", (v) => (v.c = 3), "a = 1\nc = 3"],
    ["also before a new table", "[a]\nx = 1", (v) => (v.b = { y: 2 }), "[a]\nx = 1\n\n[b]\ny = 2"],
    ["and before the first table", "x = 1", (v) => (v.b = { y: 2 }), "x = 1\n\n[b]\ny = 2"],
    [
      "a removed key takes its comments",
      "a = 1\n# of b\nb = 2 # two\nc = 3\n",
      (v) => delete v.b,
      "a = 1\nc = 3\n",
    ],
    [
      "but not one that stands apart",
      "# Licence\n\na = 1\n\n# Part two\n\nb = 2\nc = 3\n",
      { c: 3 },
      "# Licence\n\n# Part two\n\nc = 3\n",
    ],
    ["nor a blank line", "a = 1\n\nb = 2\nc = 3\n", (v) => delete v.b, "a = 1\n\nc = 3\n"],
    ["another key in its place gets no comment", "a = 1\nb = 2 # two\n", { a: 1, c: 3 }, "a = 1\nc = 3\n"],
    [
      "a removed table",
      "[a]\nx = 1\n\n# of b\n[b]\ny = 2 # y\n\n[c]\n",
      (v) => delete v.b,
      "[a]\nx = 1\n\n[c]\n",
    ],
    ["the first table", "# of a\n[a]\nx = 1\n\n# of b\n[b]\n", (v) => delete v.a, "# of b\n[b]\n"],
    ["the last table", "[a]\nx = 1\n\n# of b\n[b]\ny = 2\n", (v) => delete v.b, "[a]\nx = 1\n"],
    ["the last key of a table", "[a]\n# of x\nx = 1\n\n[b]\n", (v) => delete v.a.x, "[a]\n\n[b]\n"],
    [
      "a new table",
      "[a] # a\nx = 1 # x\n",
      (v) => (v.b = { y: 2, z: 3 }),
      "[a] # a\nx = 1 # x\n\n[b]\ny = 2\nz = 3\n",
    ],
    [
      "tables of an array change places",
      "# 1\n[[p]]\nn = 1 # one\n\n# 2\n[[p]]\nn = 2 # two\n",
      (v) => v.p.reverse(),
      "# 2\n[[p]]\nn = 2 # two\n\n# 1\n[[p]]\nn = 1 # one\n",
    ],
    [
      "one comes first",
      "# 1\n[[p]]\nn = 1\n",
      (v) => v.p.unshift({ n: 0 }),
      "[[p]]\nn = 0\n\n# 1\n[[p]]\nn = 1\n",
    ],
    [
      "items move with their comments",
      LIST,
      (v) => v.a.reverse(),
      "a = [\n  # third\n  3, # three\n  0x02,\n  # first\n  1, # one\n]\n",
    ],
    ["and go with them", LIST, { a: [2] }, "a = [\n  0x02,\n]\n"],
    [
      "new ones have none",
      LIST,
      { a: [0, 1, 9, 2, 3, 4] },
      "a = [\n  0,\n  # first\n  1, # one\n  9,\n  0x02,\n  # third\n  3, # three\n  4,\n]\n",
    ],
    ["a changed one keeps them", LIST, (v) => (v.a[0] = 7), LIST.replace("1,", "7,")],
    ["all go", LIST, { a: [] }, "a = []\n"],
    [
      "no trailing comma",
      "a = [\n  1, # one\n  2 # two\n]\n",
      (v) => v.a.push(3),
      "a = [\n  1, # one\n  2, # two\n  3\n]\n",
    ],
    ["a single item", "a = [\n\t'x',\n]\n", (v) => v.a.push("y"), "a = [\n\t'x',\n\t\"y\",\n]\n"],
    ["no item", "a = [\n  # none\n]\n", (v) => v.a.push(1, 2), "a = [\n  # none\n  1,\n  2\n]\n"],
    ["one line", "a = [ 1,2 ] # c\n", (v) => v.a.push(3), "a = [ 1,2,3 ] # c\n"],
    [
      "a new array is not laid out like an empty one",
      "a = [\n  # none\n]\n",
      (v) => (v.b = []),
      "a = [\n  # none\n]\nb = []\n",
    ],
    ["an inline table", "d = { v = '1' } # c\n", (v) => (v.d.o = true), "d = { v = '1', o = true } # c\n"],
    [
      "a renamed key stays in its place",
      "a = true # one\nb = 2\n",
      { c: true, b: 2 },
      "c = true # one\nb = 2\n",
    ],
    ["a new key follows the key before it", "a=1\nc=3\n", { z: 0, a: 1, b: 2, c: 3 }, "z=0\na=1\nb=2\nc=3\n"],
    ["so does a new table", "[a]\n\n[c]\n", { a: {}, b: {}, c: {} }, "[a]\n\n[b]\n\n[c]\n"],
    [
      "a renamed table keeps its form",
      "# t\n[t]\ni = {v=1} # i\nd.x = 2 # d\n\n[t.u] # u\n",
      { s: { i: { v: 1 }, d: { x: 2 }, u: {} } },
      "# t\n[s]\ni = {v=1} # i\nd.x = 2 # d\n\n[s.u] # u\n",
    ],
    [
      "equal items keep their order",
      "l = [\n  1, # a\n  1, # b\n  2,\n]\n",
      { l: [2, 1, 1] },
      "l = [\n  2,\n  1, # a\n  1, # b\n]\n",
    ],
    [
      "tables move with those below them",
      "[[p]]\nn = 1\n[p.q] # one\n\n[[p]]\nn = 2\n[p.q] # two\n",
      (v) => v.p.reverse(),
      "[[p]]\nn = 2\n[p.q] # two\n\n[[p]]\nn = 1\n[p.q] # one\n",
    ],
    ["a longer header", "[a]\nx = 1\n", (v) => (v.a.y = { k: 1 }), "[a]\nx = 1\n\n[a.y]\nk = 1\n"],
    [
      "an empty table is filled like the others",
      "[a]\n  x=1\n[b]\n",
      (v) => (v.b.y = 2),
      "[a]\n  x=1\n[b]\n  y=2\n",
    ],
    [
      "a second item is separated as in the nearest array",
      "a = [1,2]\nb = [3]\n",
      (v) => v.b.push(4),
      "a = [1,2]\nb = [3,4]\n",
    ],
    [
      "the first string of an array is no key",
      'a = [\n  [\n    "t", # one\n  ],\n]\n',
      (v) => v.a[0].unshift("x"),
      'a = [\n  [\n    "x",\n    "t", # one\n  ],\n]\n',
    ],
    ["loses its first key", "d = { v = '1', o = true }\n", (v) => delete v.d.v, "d = { o = true }\n"],
  ]));

const PACKAGE = '{\n    "name": "x",\n    "files": ["a"],\n    "bin": {}\n}\n';

describe("json", () =>
  edits(json, [
    [
      "numbers and escapes keep their spelling",
      '[1.50, 1e3, "\\u0041", 0]',
      (v) => (v[3] = 1),
      '[1.50, 1e3, "\\u0041", 1]',
    ],
    ["a new key", PACKAGE, (v) => (v.a = 1), PACKAGE.replace("{}", '{},\n    "a": 1')],
    [
      "a new object is laid out like the one around it",
      PACKAGE,
      (v) => (v.a = { b: { c: [1, 2] } }),
      PACKAGE.replace("{}", '{},\n    "a": {\n        "b": {\n            "c": [1, 2]\n        }\n    }'),
    ],
    [
      "so is one that was empty",
      PACKAGE,
      (v) => (v.bin.x = "y"),
      PACKAGE.replace("{}", '{\n        "x": "y"\n    }'),
    ],
    ["a second item", PACKAGE, (v) => v.files.push("b"), PACKAGE.replace('"a"', '"a", "b"')],
    [
      "compact text stays so",
      '{"a":[1],"b":2}',
      (v) => v.a.push({ c: 1, d: 2 }),
      '{"a":[1,{"c":1,"d":2}],"b":2}',
    ],
    [
      "keys keep their order",
      '{"b": 1, "2": 2, "a": 3}',
      { a: 4, 2: 2, b: 1, c: 5 },
      '{"b": 1, "2": 2, "a": 4, "c": 5}',
    ],
    [
      "a key follows the one before it",
      '{"a": 1, "c": 3}',
      { z: 0, a: 1, b: 2, c: 3 },
      '{"z": 0, "a": 1, "b": 2, "c": 3}',
    ],
    [
      "of duplicates, the last counts",
      '{"a": 1, "b": 2, "a": 3}',
      { a: 4, b: 2 },
      '{"a": 1, "b": 2, "a": 4}',
    ],
    ["commas in front", "[ 1\n, 2\n, 3\n]", [2, 3, 4], "[ 2\n, 3\n, 4\n]"],
  ]));

const SETTINGS =
  '// top\n{\n  // of a\n  "a": 1, // one\n\n  /* of b */\n  "b": [1 /* x */, /* y */ 2],\n  "c": 3 // three\n  // "d": 4\n}\n';

describe("jsonc", () =>
  edits(jsonc, [
    [
      "the first key goes",
      SETTINGS,
      (v) => delete v.a,
      SETTINGS.replace('  // of a\n  "a": 1, // one\n\n', ""),
    ],
    ["the last key goes", SETTINGS, (v) => delete v.c, SETTINGS.replace(',\n  "c": 3 // three', "")],
    ["a key comes", SETTINGS, (v) => (v.e = 5), SETTINGS.replace("3 // three", '3, // three\n  "e": 5')],
    [
      "comments within a line",
      SETTINGS,
      (v) => v.b.reverse(),
      SETTINGS.replace("1 /* x */, /* y */ 2", "/* y */ 2, 1 /* x */"),
    ],
    [
      "a renamed key keeps its comment",
      '{\n  "a": "long", // one\n  "b": 2\n}',
      { z: "long", b: 2 },
      '{\n  "z": "long", // one\n  "b": 2\n}',
    ],
    ["a line comment gets its line end", "[1, // one\n 2]", [2, 1], "[2,\n 1 // one\n]"],
    [
      "records are found by key",
      '[\n  {"id": "a", "n": 1}, // A\n  {"id": "b", "n": 2} // B\n]',
      [
        { id: "b", n: 3 },
        { id: "a", n: 4 },
      ],
      '[\n  {"id": "b", "n": 3}, // B\n  {"id": "a", "n": 4} // A\n]',
    ],
    [
      "a new record copies no comment",
      '[\n  {\n    // why\n    "n": 1, // one\n  },\n]',
      (v) => v.push({ m: 2, k: 3 }),
      '[\n  {\n    // why\n    "n": 1, // one\n  },\n  {\n    "m": 2,\n    "k": 3,\n  },\n]',
    ],
  ]));

const INI = "; top\n\n[a]\n\tx=1 ; one\n\n; of b\n[b]\nl =\n  p\n  # why\n  q\n";

describe("ini", () =>
  edits(ini, [
    ["a value", INI, (v) => (v.sections[0].entries[0].value = "2"), INI.replace("=1", "=2")],
    [
      "a new entry",
      INI,
      (v) => v.sections[0].entries.push({ key: "y", value: "2" }),
      INI.replace("one\n", "one\n\ty=2\n"),
    ],
    [
      "one before the first section",
      INI,
      (v) => v.entries.push({ key: "g", value: "1" }),
      INI.replace("[a]", "\tg=1\n\n[a]"),
    ],
    ["one more line of a value", INI, (v) => (v.sections[1].entries[0].value += "\nr"), `${INI}  r\n`],
    ["a line less", INI, (v) => (v.sections[1].entries[0].value = "\np"), INI.replace("  # why\n  q\n", "")],
    ["a removed section", INI, (v) => v.sections.shift(), INI.replace("[a]\n\tx=1 ; one\n\n", "")],
    [
      "an empty value is filled",
      "a=\nb:\nc: 3\nd =\n",
      (v) => v.entries.forEach((e) => void Object.assign(e, { value: e.value || "1" })),
      "a=1\nb: 1\nc: 3\nd = 1\n",
    ],
    [
      "quotes come",
      "a=1\nb: 2\nc  =  3\n",
      (v) => v.entries.forEach((e) => void Object.assign(e, { quote: '"' })),
      'a="1"\nb: "2"\nc  =  "3"\n',
    ],
    [
      "and go",
      "a='1' ; one\nb :'2'\n",
      (v) => v.entries.forEach((e) => void delete e.quote),
      "a=1 ; one\nb :2\n",
    ],
    ["a bare key gets a value", "a ; one\nb: 2\n", (v) => (v.entries[0].value = "1"), "a: 1 ; one\nb: 2\n"],
    [
      "the first line of a list goes",
      "l =\n\ta ; A\n\tb ; B\n",
      (v) => (v.entries[0].value = "\nb"),
      "l =\n\tb ; B\n",
    ],
    [
      "an entry that would become a line of a value is indented anew",
      "  ; of a\n  a = 1 ; x\nb = 2 ; y\nc = 3\n",
      ({ entries }) => entries.push(entries.shift()),
      "b = 2 ; y\nc = 3\n; of a\na = 1 ; x\n",
    ],
    ["a new section", INI, (v) => v.sections.push({ name: "c", entries: [] }), `${INI}\n[c]\n`],
  ]));

describe("jsonLines", () =>
  edits(jsonLines, [
    ["a new line", '{"a": 1}\n[ 2 ]\n', (v) => v.splice(1, 0, { b: 2 }), '{"a": 1}\n{"b": 2}\n[ 2 ]\n'],
  ]));

describe("csv", () => {
  edits(csv, [
    ["a cell keeps its quotes", '"a",b\n"c",d\n', (v) => (v[1] = ["c2", "d"]), '"a",b\n"c2",d\n'],
    ["or gets some", "a,b\n", (v) => (v[0][1] = "x,y"), 'a,"x,y"\n'],
    ["a new row", 'a,"b,"\n', (v) => v.push(["c", "d"]), 'a,"b,"\nc,d\n'],
    ["without a final line end", "a,b\nc,d", (v) => v.push(["e", "f"]), "a,b\nc,d\ne,f"],
    ["a blank last row needs one", "a,b\nc,d", (v) => v.push([""]), "a,b\nc,d\n\n"],
    ["rows are sorted", '"b",2\na,"1"', (v) => v.reverse(), 'a,"1"\n"b",2'],
    ["a new column", '"a",b\n,d\n', (v) => v.forEach((row) => void row.splice(1, 0, "n")), '"a",n,b\n,n,d\n'],
  ]);
  edits(sheet, [
    ["sep= comes where the rows would mislead", '"a";b\n', (v) => v.rows[0].pop(), 'sep=;\n"a"\n'],
    ["and only there", "a;b\n", (v) => (v.delimiter = ","), "a,b\n"],
    ["sep= stays", 'sep=;\n"a";b\n', (v) => v.rows.push(["c", "d"]), 'sep=;\n"a";b\nc;d\n'],
  ]);
});
