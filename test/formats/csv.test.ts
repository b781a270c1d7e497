import { csvFormatRows, csvParseRows, dsvFormat, tsvParseRows } from "d3-dsv";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { csv, plainTsv, safeCsv, sheet, tsv } from "../../grammars/formats/csv.fmt";
import { corpus, filesIn, formatError, parseError, seeded } from "./text-files.ts";
import { doubleColons, spaced } from "./uses.fmt";

describe.runIf(corpus)("the corpus", () => {
  test.each(filesIn("csv/valid"))("$name is read as d3-dsv reads it", ({ bytes, expected }) => {
    const isUtf8 = Buffer.from(bytes.toString()).equals(bytes);
    const encoding = isUtf8 ? "utf-8" : "windows-1252";
    if (!isUtf8) expect(parseError(csv, bytes).message).toMatch(/encoding option/);
    const rows = csv.parse(bytes, { encoding });
    expect(rows).toEqual(csvParseRows(new TextDecoder(encoding).decode(bytes, { stream: true })));
    expect(sheet.parse(bytes, { encoding })).toEqual({ delimiter: ",", rows });
    expect(csvParseRows(csv.format(rows))).toEqual(rows);
    const [header, ...records] = rows;
    const keyed = records.map((row) => Object.fromEntries(header.map((name, index) => [name, row[index]])));
    if (expected) expect(keyed).toEqual(expected);
  });
});

const cells = fc.string({ unit: fc.constantFrom(...",;\t|\"\r\n' =-1aé😀\0", "sep="), maxLength: 3 });
const tables = fc.array(fc.array(cells, { minLength: 1, maxLength: 4 }), { maxLength: 5 });

test("d3-dsv reads what is written, and the other way round", () => {
  fc.assert(
    fc.property(tables, (rows) => {
      expect(csv.parse(csv.format(rows))).toEqual(rows);
      expect(csvParseRows(csv.format(rows))).toEqual(rows);
      expect(tsvParseRows(tsv.format(rows))).toEqual(rows);
      const theirs = `${csvFormatRows(rows)}\r\n`;
      if (rows.length > 0 && !theirs.includes("\0")) expect(csv.parse(theirs)).toEqual(rows);
    }),
    seeded,
  );
});

test("a sheet reads back with its delimiter, however ambiguous", () => {
  fc.assert(
    fc.property(fc.constantFrom(...",;\t|"), tables, (delimiter, rows) => {
      expect(sheet.parse(sheet.format({ delimiter, rows }))).toEqual({ delimiter, rows });
    }),
    { ...seeded, numRuns: 2000 },
  );
});

test("a large sheet says its delimiter only where it must", () => {
  const column = Array.from({ length: 5000 }, (_, index) => [`${index}`]);
  expect(sheet.format({ delimiter: ";", rows: column })).toMatch(/^sep=;\n0\n1\n/);
  expect(sheet.format({ delimiter: ";", rows: column.map((row) => [...row, "1,5"]) })).toMatch(/^0;1,5\n/);
});

test("safeCsv leaves no formula, and loses nothing", () => {
  fc.assert(
    fc.property(tables, (rows) => {
      const text = safeCsv.format(rows);
      expect(safeCsv.parse(text)).toEqual(rows);
      for (const cell of csvParseRows(text).flat()) expect(cell).not.toMatch(/^ *[=+\-@\t\r\n]/);
    }),
    seeded,
  );
});

test.each([
  ["decimal commas without a header", "1,5;2,25\n3,0;4,75\n", ";"],
  ["decimal commas and tabs", "a\tb\n1,5\t2,5\n", "\t"],
  ["a title", "Report\n\nname;price\ntea;1,50\n", ";"],
  ["titles with commas", "Report, 2024\nMonday, May 3\nname;price\ntea;1,50\nrice;2,00\nsalt;0,30\n", ";"],
  ["a long preamble", `${"note\n".repeat(15)}a|b\n1|2\n3|4\n`, "|"],
  ["other marks in quotes", '"a;b;c","d"\n"e;f;g","h"\n', ","],
  ["line breaks in quotes", '"a,\nb,\nc,";d\n', ";"],
  ["lists in cells", "id,tags\n1,2;3\n2,3;4\n3,4;5\n", ","],
  ["a list in the last cell", "1,Heat (1995),Crime|War|Epic|Noir\n2,Up,Kids|Fun|Air|Dogs\n", ","],
  ["a list of words among words", "a,b,c;d;e;f\ng,h,i;j;k;l\n", ","],
  ["a list of numbers", "Ann,1;2;3\nBob,4;5;6\n", ","],
  ["a list with commas", "1|Heat|a,b,c,d\n2|Up|e,f,g,h\n", "|"],
  ["a list after a tab", "a\tb,c,d\ne\tf,g,h\n", "\t"],
  ["names with commas", "Lee, Ann;3\nKim, Jo;4\n", ";"],
  ["ragged rows", "a;b;c\n1;2\n3\n4;5;6;7\n", ";"],
  ["one column with a stray mark", "name\nfoo\nbar;baz\nqux\n", ","],
])("sheet finds the delimiter despite %s", (_, text, delimiter) => {
  expect(sheet.parse(text)).toEqual({ delimiter, rows: dsvFormat(delimiter).parseRows(text) });
});

test.each(["sep=;\r\n", "\ufeffSEP=;\n", '"sep=;"\n'])("%j settles the delimiter", (line) => {
  expect(sheet.parse(`${line}a,b;c\n`)).toEqual({ delimiter: ";", rows: [["a,b", "c"]] });
});

test("plainTsv is cut at every tab and line end", () => {
  const text = '1\t"Open\r\n2\t"Al" Shut"\t\n';
  expect(plainTsv.parse(text)).toEqual([
    ["1", '"Open'],
    ["2", '"Al" Shut"', ""],
  ]);
  expect(formatError(plainTsv, [["a", "b\nc"]]).path.slice(0, 2)).toEqual([0, 1]);
});

test.each([
  ["::", doubleColons],
  [" ", spaced],
])("a grammar may ask for the delimiter %j", (delimiter, codec) => {
  expect(codec.parse(`a:b${delimiter}"c${delimiter}d"${delimiter}\n`)).toEqual([
    ["a:b", `c${delimiter}d`, ""],
  ]);
  const cell = fc.string({ unit: fc.constantFrom(...': "a\n'), maxLength: 3 });
  fc.assert(
    fc.property(fc.array(fc.array(cell, { minLength: 1, maxLength: 3 }), { maxLength: 3 }), (rows) => {
      expect(codec.parse(codec.format(rows))).toEqual(rows);
    }),
    seeded,
  );
});

test("errors name the cause and its place", () => {
  const open = 'a,b\n1,"x\n2,y\n';
  expect(parseError(csv, open).message).toMatch(/^line 2, column 3: the quote .* is never closed/);
  expect(parseError(sheet, open).message).toMatch(/^line 2, column 3: the quote .* is never closed/);
  for (const codec of [csv, sheet, safeCsv])
    expect(parseError(codec, `${open}3,"z"\n`).message).toMatch(/^line 2, column 3: .* never closed/);
  expect(parseError(csv, 'a\n"b"c\n').message).toContain("text follows the closing quote");
  expect(parseError(csv, 'a\n"b"c\n')).toMatchObject({ line: 2, column: 4 });
  expect(parseError(sheet, 'a\n"b"c\nd\n')).toMatchObject({ line: 2, column: 4 });
  expect(parseError(csv, 'a, "b, c"\n').message).toMatch(
    /^line 1, column 3: a space stands before the quote/,
  );
  expect(parseError(sheet, "sep=:\na:b\n").message).toMatch(/^line 1, column 1: .*delimiter/);
  expect(formatError(csv, [["a"], []]).path).toEqual([1]);
  expect(formatError(csv, [["a", 1]]).path).toEqual([0, 1]);
});
