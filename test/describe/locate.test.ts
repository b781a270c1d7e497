import { describe, expect, test } from "vitest";
import { ParseError } from "../../runtime/index.ts";
import { hex, shippedCodec, utf8 } from "../stream/support.ts";
import { codecOf } from "../support/codecs.ts";

/** The input that `locate` points at. */
function partOf(codec, input, path) {
  const found = codec.locate(input, path);
  const part = found && input.slice(found.offset, found.end);
  return typeof part === "object" ? Buffer.from(part).toString("hex") : part;
}

describe("over text", () => {
  const config =
    codecOf(String.raw`export a = gap endBy({ name: word, gap, "=", gap, value: value }, gap ";" gap)
    value = int | "'" many(noneOf("'")) "'" | "[" sepBy(gap value gap, ",") "]"
    word = many1(letter)
    gap = spaces many("#" ("" =|= many(noneOf("\n"))) spaces)`);
  const input = "# head\na = 1;\nbc = [ 'x' , # note\n  [2, 3] ] ;\n";

  test.each([
    [[0, "name"], "a"],
    [[1, "value", 0], "'x'"],
    [[1, "value", 1], "[2, 3]"],
    [[1, "value", 1, 1], "3"],
    [[0], "a = 1;"],
    [[2], undefined],
    [[0, "other"], undefined],
    [[0, "value", 0], undefined],
    [["length"], undefined],
    [[0, "constructor"], undefined],
  ])("%j", (path, wanted) => expect(partOf(config, input, path)).toBe(wanted));

  test("gives the line and the column, also of bytes and behind a byte-order mark", () => {
    const wanted = { offset: 37, end: 38, line: 4, column: 4 };
    expect(config.locate(input, [1, "value", 1, 0])).toEqual(wanted);
    expect(config.locate(utf8(input), [1, "value", 1, 0])).toEqual(wanted);
    expect(config.locate("\uFEFFa=1;", [0, "value"])).toEqual({ offset: 3, end: 4, line: 1, column: 3 });
  });

  test("throws as parse does", () => expect(() => config.locate("a=", [0])).toThrow(ParseError));
});

test.each([
  ["a return", '{ a <- int, ":", b <- int, return { pair: [b, a] } }', "1:22", ["pair", 0], "22"],
  ["a biCase", 'sepBy1(int, ".") via biCase { [a, ...b] <-> { a, b } }', "1.2.33", ["b", 1], "33"],
  ["the last of two entries", 'sepBy(many1(letter) "=" int, ",") via entries', "a=1,b=2,a=3", ["a"], "3"],
  ["present", 'optional("a" int) optional("b" int) via present', "b7", [0], "b7"],
  ["a field of an atom", '"<" { n: int } ">"', "<12>", ["n"], "12"],
  ["a left chain", 'chainLeft(int, among(["+", "-"]))', "1+22-3", ["left"], "1+22"],
  ["its operator", 'chainLeft(int, among(["+", "-"]))', "1+22-3", ["left", "op"], "+"],
  ["a right chain", 'chainRight(int, "^")', "1^22^3", ["right", "left"], "22"],
  [
    "a chain's bijection",
    'chainLeft(int, "+", biCase { { left, right } <-> [left, right] })',
    "1+22+3",
    [0, 1],
    "22",
  ],
  ["a suffix", 'postfix(letter, "." int)', "a.1.22", ["operand", "suffix"], ".1"],
  ["any order", 'anyOrder({ a: "a" int, bs: many("b" int) }, ",")', "b1,a2,b33", ["bs", 1], "b33"],
  ["scattered characters", 'anyOrder({ a: many("a" digit), b: "b" int }, ",")', "a8,b12,a7", ["b"], "b12"],
  [
    "a trailer of a known size",
    "{ n: u8, last: fromEnd(bytes(n)), others: rest }",
    hex("02 01 0203"),
    ["last"],
    "0203",
  ],
  [
    "behind a last item that takes nothing",
    "manyThrough(optional(digit), x => x == undefined) rest",
    "1b",
    [1],
    "b",
  ],
  ["a spread", '{ ...({ x: int } | { y: letter }), ",", z: int }', "12,3", ["x"], "12"],
  ["a peek", "{ next: peek(int), all: rest }", "12ab", ["next"], "12"],
  ["a codec over text", '"(" many(noneOf(")")) ")" via sepBy(int, ",")', "(1,22)", [1], "22"],
  [
    "a codec over a list",
    'sepBy(many(letter), ",") via { a: item(string), b: item(string) }',
    "x,yz",
    ["b"],
    "yz",
  ],
  ["data that is not in the input", '"=" (rest via base64 via { n: u8 })', "=Bw==", ["n"], "Bw=="],
  ["a number", "{ a: u8, b: u16be }", hex("01 0203"), ["b"], "0203"],
  ["bits", "u8 msbFirst({ a: bits(12), b: bits(4) })", hex("01 0203"), [1, "b"], "03"],
  ["a target", "{ o <- u8, v: at(o, u16be) }", hex("02 ee 0102"), ["v"], "0102"],
  [
    "a target in a region",
    "{ n <- u8, r <- sized(n, region), o <- u8, v: at(o, u8, r) }",
    hex("02 ee07 01"),
    ["v"],
    "07",
  ],
  ["a trailer", "{ last: fromEnd(u16be), others: many(u8) }", hex("01 0203"), ["last"], "0203"],
  [
    "text in bytes",
    'prefixed(u8, rest) via utf8 via sepBy(many(noneOf(",")), ",")',
    hex("04 c3a9 2c 61"),
    [1],
    "61",
  ],
])("%s", (_, source, input, path, wanted) => expect(partOf(codecOf(source), input, path)).toBe(wanted));

test("a value may be as deep as `parse` allows", () => {
  const input = `${"[ ".repeat(990)}1${" ]".repeat(990)}`;
  const codec = codecOf('export a = int | "[" spaces sepBy(a, ",") spaces "]"');
  expect(codec.locate(input, new Array(990).fill(0))).toMatchObject({ offset: 1980, end: 1981 });
});

test("over a list, it counts elements", () => {
  expect(codecOf("{ a: item(string), b: item(integer) }").locate(["x", 1], ["b"])).toEqual({
    offset: 1,
    end: 2,
  });
});

test("an extern's `locate` leads into what the extern was given", async () => {
  const toml = await shippedCodec("formats/toml", "document");
  const input = "a = 1\n[[t]]\nx = 2\n[[t]]\nx = [5, { y = 'z' }] # c\n";
  expect(partOf(toml, input, ["t", 1, "x", 1, "y"])).toBe("'z'");
  expect(toml.locate(input, ["t", 1, "x"]).line).toBe(5);
});
