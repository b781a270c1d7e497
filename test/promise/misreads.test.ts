// What the analysis proves, and what the checks do where it cannot.
import { describe, expect, test, vi } from "vitest";
import { prepare } from "../../compiler/analyse/program.ts";
import { load, runProgram } from "../../compiler/load.ts";
import { importExtern } from "../../compiler/node/import-extern.ts";
import { shippedGrammar } from "../../compiler/node/installation.ts";
import { checkFile } from "../../compiler/node/open-grammar.ts";
import { FormatError } from "../../runtime/index.ts";
import { formatChecked, formatSearching } from "../../runtime/v2.ts";
import { codecOf, compiled, thrown } from "../support/codecs.ts";

function isProved(codec) {
  const grammar = compiled(/^export /.test(codec) ? codec : `export start = ${codec}`);
  return prepare(grammar, [grammar.entries[0].rule]).roundTrip.guards.size === 0;
}

const tagged = (tag, field) => `{ kind: key("kind", among(["${tag}"])), size: key("${field}", number) }`;

test.for([
  'sepBy(int, ",")',
  'endBy(sepBy1(many(noneOf(",\\n")), ","), "\\n")',
  '"\\"" many(noneOf("\\"\\\\") | "\\\\" oneOf("\\"\\\\")) "\\""',
  'manyTill(digit, ";") rest',
  'defaulting(80, ":" int) "/"',
  '"get" pure(1) | "gem" pure(2)',
  "prefixed(u8, many(u16be)) u8",
  'many(varint x"01" u8 | varint x"02" u16be)',
  'bytes(4) "a" | lsbFirst(bits(32)) "b"',
  'prefixed(u8, "ab" rest) | prefixed(u8, "cd" many(u8))',
  "counted(u8, { offset <- u8, data: at(offset, u8) })",
  'export v = int | "[" sepBy(v, ",") "]"',
  '{ a: optional(key("a", string)), b: defaulting(1, key("b", integer)) }',
  `${tagged("circle", "size")} | ${tagged("square", "size")}`,
  'key("a", string) | key("a", number)',
  'key("v", integer via biCase { 1 <-> "old" }) | key("v", integer via biCase { 2 <-> "new" })',
  'key("a", integer | int | many(item(string)))',
  'many(item("-n") item(integer) | item("-s") item(string))',
  "many(item(number)) item(string)",
  "many(exactly(256, u16be) u8 | exactly(257, u16be) u16be | (u16be via between(1, 9)) cstring)",
  "anyOrder({ a: defaulting(0, exactly(8, varint) varint), b: many(exactly(136, varint) cstring) })",
  'anyOrder({ a: "a=" int, b: optional("b=" int), c: flag("c") }, "; ")',
  "{ sum: fromEnd(u16be), body: rest }",
  "{ names <- prefixed(u8, region), all: many({ offset <- u8, name: at(offset, cstring, names) }) }",
  'group("[" indented(softBreak sepBy1(int, "," spaceBreak) ifBroken(",")) softBreak "]")',
  'postfix(many1(letter), "." many1(letter))',
  "manyThrough(u8, byte => byte == 0) u8",
  "ahead(u8 via between(0, 127)) (u8 via between(0, 9))",
  'matched(many1(letter) many(" " many1(letter))) " = "',
  '{ k: letter, v: check(k == "a", "no") digit pure(1) | check(k == "b", "no") digit pure(2) }',
  '{ gap <- "" =|= many(oneOf(" ")), word: many1(letter) } | "' + "'" + '" many(oneOf(" "))',
])("%s is proved", (source) => {
  expect(isProved(source)).toBe(true);
});

describe.each([
  ["neighbours that run together", "int int", [1, -2], [1, 2], [0]],
  [
    "a repetition that eats what follows",
    "{ a: many(letter), b: anyChar }",
    { a: "x", b: "1" },
    { a: "x", b: "y" },
    ["a"],
  ],
  ["rest before more", "{ a: rest, b: many(digit) }", { a: "x", b: "" }, { a: "x", b: "1" }, ["a"]],
  ["end before more", "{ a: digit, end, b: many(digit) }", { a: "1", b: "" }, { a: "1", b: "2" }, []],
  [
    "a terminator inside the data",
    'many({ text: manyTill(anyChar, "--"), n: digit })',
    [{ text: "a-b", n: "1" }],
    [
      { text: "a", n: "1" },
      { text: "a--b", n: "1" },
    ],
    [1, "text"],
  ],
  ["a terminator that starts inside the data", 'manyTill(anyChar, "--") pure(1)', ["-a", 1], ["a-", 1], [0]],
  ["[] against ['']", 'many(sepBy(many(letter), ",") ";")', [[""]], [["a"], []], [1]],
  ["an absence that is read as there", "{ a: optional(digit), b: anyChar }", { b: "x" }, { b: "1" }, ["b"]],
  ["overlapping alternatives", "int | many1(anyChar)", "a1", "12", []],
  ["overlapping cases", 'u8 via biCase { 0 <-> "none", n <-> n }', 1, 0, []],
  ["a look-ahead", '{ not("if"), name: many1(letter) }', { name: "fi" }, { name: "iffy" }, []],
  [
    "a list's repetition",
    "{ a: many(item(string)), b: optional(item(string)) }",
    { a: ["x"] },
    { a: [], b: "x" },
    ["a"],
  ],
  [
    "one key for two fields",
    '{ a: key("k", string), b: key("k", string) }',
    { a: "x", b: "x" },
    { a: "x", b: "y" },
    ["a"],
  ],
  ["targets that overlap", "{ a: u8, b: at(0, u8) }", { a: 1, b: 1 }, { a: 1, b: 2 }, ["a"]],
  [
    "an offset that two targets share",
    "{ o <- u8, a: when(true, at(o, u8)), b: at(o, u8) }",
    { a: 1, b: 1 },
    { a: 1, b: 2 },
    ["a"],
  ],
])("%s", (_, source, fine, misread, path) => {
  test("lets a harmless value through", () => {
    const codec = codecOf(source);
    expect(codec.parse(codec.format(fine))).toEqual(fine);
  });

  test("refuses the other, and names the part", () => {
    const error = thrown(() => codecOf(source).format(misread));
    expect(error).toBeInstanceOf(FormatError);
    expect(error.path.slice(0, path.length)).toEqual(path);
  });
});

test.for([
  ['prefixed(u8, "a" not("b")) "b" pure(1) | x"01" "ab" pure(2)', 2],
  ['anyOrder({ a: "a" u8, size <- sizeOf(a, b) =|= "s" u8, b: optional("b" u8) })', { a: 1 }],
  ['exactly(8, varint) pure(1) | x"88 00" pure(2)', 2],
  ['exactly(8, vlq) pure(1) | x"80 08" pure(2)', 2],
  ['exactly(-2, i16le) pure(1) | x"FE FF" pure(2)', 2],
  ["{ t: fromEnd(many1(digit)), b: rest }", { t: "12", b: "" }],
  ['{ t: optional(fromEnd("E" u8)), b: rest }', { b: Uint8Array.of(0x45, 0) }],
  ['anyOrder({ a: optional("a" digit), b: many("a" digit) })', { b: "1" }],
  ['anyOrder({ a: optional("a" digit), b: "b" digit }, ",") optional(",a" digit)', [{ b: "1" }, "2"]],
  ["{ a: peek(u8), b: u8 }", { a: 1, b: 2 }],
  ["group(letter spaceBreak many(anyChar))", ["a", " b"]],
  ['group(letter ifBroken(";")) optional(";" digit)', ["a", "1"]],
  ['postfix(letter, "." digit) optional("." digit)', ["a", "1"]],
  ['sized(1, many(letter)) letter | "ab" pure(2)', 2],
  ['matched("a" optional("bc") "b" | "a") many(letter)', ["ab", "c"]],
  [
    '{ k: letter, v: check(k != "a", "no") digit pure(1) | check(k != "b", "no") digit pure(2) }',
    { k: "c", v: ["1", 2] },
  ],
  ['{ n: digit via decimal, v: optional("x" manyN(n, letter)), w: many(letter) }', { n: 1, w: "xy" }],
])("the analysis does not let %s through", ([source, value]) => {
  expect(thrown(() => codecOf(source).format(value))).toBeInstanceOf(FormatError);
});

test.for(['many(not("]") anyChar) "]"', '"#" many(anyChar) | not("#") many1(anyChar)'])(
  "in %s only the look-ahead is checked",
  (source) => {
    const grammar = compiled(`export start = ${source}`);
    const { guards } = prepare(grammar, [grammar.entries[0].rule]).roundTrip;
    expect([...guards.keys()].map(({ kind }) => kind)).toEqual(["look"]);
  },
);

test.for(["ini", "midi", "wav"])("no check of %s needs the whole output", (name) => {
  const { grammar } = checkFile(shippedGrammar(name));
  const { rule } = grammar.entries.find((entry) => entry.name === name);
  const guards = [...prepare(grammar, [rule]).roundTrip.guards.values()].flat();
  expect(guards.filter(({ kind }) => kind === "whole").map(({ reason }) => reason)).toEqual([]);
});

test.for([
  [
    "ini",
    {
      entries: [],
      sections: [
        {
          name: "s",
          entries: [
            { key: "a b", value: "c" },
            { key: "d", quote: "'", value: "e" },
          ],
        },
      ],
    },
  ],
  [
    "midi",
    {
      format: 0,
      division: { ticksPerBeat: 96 },
      tracks: [
        {
          events: [
            { delta: 0, type: "programChange", channel: 1, program: 2 },
            { delta: 0, type: "programChange", channel: 1, program: 3 },
            { delta: 0, type: "endOfTrack" },
          ],
        },
      ],
    },
  ],
  [
    "wav",
    {
      container: "RIFF",
      chunks: [
        {
          type: "fmt ",
          formatTag: 1,
          channels: 1,
          sampleRate: 8,
          byteRate: 8,
          blockAlign: 1,
          bitsPerSample: 8,
        },
        { type: "data", data: new Uint8Array(3) },
      ],
    },
  ],
])("an ordinary value of %s is not read again", async ([name, value]) => {
  const { grammar } = checkFile(shippedGrammar(name));
  const { rule } = grammar.entries.find((entry) => entry.name === name);
  const { externs } = await load(grammar, { importExtern });
  const compare = vi.fn();
  const watched =
    (format) =>
    (reread, ...rest) =>
      format({ ...reread, compare }, ...rest);
  const overrides = { formatChecked: watched(formatChecked), formatSearching: watched(formatSearching) };
  expect(runProgram(prepare(grammar, [rule]), rule, externs, overrides).format(value).length).toBeGreaterThan(
    0,
  );
  expect(compare).not.toHaveBeenCalled();
});

test("an offset that each item of a repetition would solve is not proved", () => {
  expect(isProved("{ offset <- u8, items: manyN(2, at(offset, u8)) }")).toBe(false);
});

test.for([
  ['int | many1(letter | digit) | "\'" many(noneOf("\'")) "\'"', "12", "'12'"],
  ['"true" pure(true) | many1(letter) | "\'" many(letter) "\'"', "true", "'true'"],
  ["defaulting(0, digit via decimal) digit", [0, "1"], "01"],
  ['many(int | "(" int ")")', [1, 2, -3], "(1)2-3"],
  ["u8 via biCase { 0 <-> 1, 1 <-> 0, 2 <-> 0 }", 0, Uint8Array.of(1)],
  [
    '{ a: key("a", string) } | { a: key("a", string), b: key("b", string) } | { a: key("c", string), b: key("d", string) }',
    { a: "x", b: "y" },
    { c: "x", d: "y" },
  ],
])("%s moves on to an alternative that reads back", ([source, value, output]) => {
  expect(codecOf(source).format(value)).toEqual(output);
});
