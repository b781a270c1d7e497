import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { document as toml } from "../../grammars/formats/toml.fmt";
import { parseError } from "./text-files.ts";

const value = {
  short: [1, 2],
  rows: [[100, 200], [300, 400], [], { a: [5000, 6000] }],
  "a key that is too long": [],
};

test("an array is broken only where a width is given", () => {
  const long = Array.from({ length: 50 }, (_, index) => index);
  expect(toml.format({ long })).toBe(`long = [${long.join(", ")}]\n`);
  expect(toml.format(value, { width: 16 })).toBe(`short = [1, 2]
rows = [
  [100, 200],
  [300, 400],
  [],
  { a = [
    5000,
    6000
  ] }
]
"a key that is too long" = []
`);
});

test.each([0, 10, 14, 20, 40])("smol-toml reads what is written at the width %i", (width) => {
  expect(parse(toml.format(value, { width, indent: "\t" }))).toEqual(value);
});

test.each(["[\xa01]", "[1, \v2]", "[1,\r2]", "[1\n\f]", "[1,\u2028]", "[\ufeff]"])(
  "%j is refused",
  (array) => {
    const error = parseError(toml, `a = ${array}\n`);
    expect(error.offset).toBe(4 + array.search(/[^\S \n]/));
  },
);

test("update breaks a new array by the column where it stands", () => {
  const original = "[t]\r\nold = [1,2,3,4,5,6,7,8,9]\r\nnone = [] # yet\r\nlist = [\r\n\t1,\r\n]\r\n";
  const updated = (changes, width?) =>
    toml.update(original, { t: { ...toml.parse(original).t, ...changes } }, { width, strict: true });
  const items = [1000, 2000];
  const broken = "[\r\n\t1000,\r\n\t2000\r\n]";
  expect(updated({ longer_key: items }, 24)).toBe(`${original}longer_key = ${broken}\r\n`);
  expect(updated({ none: items }, 18)).toBe(original.replace("[]", broken));
  expect(updated({ old: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10] }, 18)).toBe(original.replace("9", "9,10"));
  expect(toml.update("a = 1\n", { a: 1, longer_key: items }, { width: 25 })).toBe(
    "a = 1\nlonger_key = [1000, 2000]\n",
  );
});

test("a list on one line stays so beside lists of many", () => {
  const original = "a = [1]\nb = [\n  1,\n  2,\n]\n";
  expect(toml.update(original, { a: [1, 3], b: [1, 2] })).toBe(original.replace("[1]", "[1, 3]"));
});
