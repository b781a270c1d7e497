import { csvFormat, csvParse } from "d3-dsv";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { objects } from "../../grammars/formats/csv.fmt";
import { edited } from "../update/support.ts";
import { barred, events, german, names, safeStock, stock } from "./records.fmt";
import { formatError, parseError, seeded } from "./text-files.ts";

const tea = { name: "green tea", count: 3, price: 1.5, note: 'loose, "fine"' };
const rice = { name: "rice", count: 0, price: 0 };
const clean = 'Name,In stock,Price,Note\ngreen tea,3,1.5,"loose, ""fine"""\nrice,0,,\n';

const SAVED = {
  "as format writes it": clean,
  "with a mark, CRLF and no last line end": `\ufeff${clean.replaceAll("\n", "\r\n").trimEnd()}`,
  "with semicolons, in another order and case":
    'NOTE;shelf; name ;price;in stock\n"loose, ""fine""";A;green tea;1.5;3\n;B;rice;;0\n',
  "with tabs and a short row": 'Name\tIn stock\tPrice\tNote\ngreen tea\t3\t1.5\tloose, "fine"\nrice\t0\n',
  "under titles": `Stock, May\n"A note\nof two lines"\nName,of the shop\n"open\n\n${clean.replace('"loose, ""fine"""', '"loose, ""fine""" ')}`,
  "padded by a spreadsheet":
    ',,,,,\n,Name,In stock,Price,Note,\n,,,,,\n,green tea,3,1.5,"loose, ""fine""",\n \n"","",""\n,rice,0,,,\n,,,,,\n,,,,,',
  "with spaces around cells and quotes":
    'Name , "In stock", Price,Note\n green tea\xa0, "3" ,1.5 ,  "loose, ""fine"""\nrice , 0, , \n',
  "with Excel's first line": `sep=|\nName|In stock|Price|Note\ngreen tea|3|1.5|loose, "fine"\nrice|0||\n`,
};

async function all(items) {
  const found = [];
  for await (const item of items) found.push(item);
  return found;
}

describe.each(Object.entries(SAVED))("a sheet %s", (_, text) => {
  test("gives the same records, also a character at a time", async () => {
    expect(stock.parse(text)).toEqual([tea, rice]);
    expect(await all(await stock.parseStream([...text]))).toEqual([tea, rice]);
  });

  test("changes only in the cell that is edited", () => {
    expect(edited(stock, text, (rows) => rows[0].count++)).toBe(text.replace("3", "4"));
  });
});

test("format and formatStream write commas, in the grammar's order", async () => {
  expect(stock.format([tea, rice])).toBe(clean);
  expect((await all(stock.formatStream([tea, rice].values()))).join("")).toBe(clean);
  expect(stock.format([])).toBe("Name,In stock,Price,Note\n");
  // Only a single column can suggest another delimiter.
  expect(names.format([{ name: "a;b" }, { name: "c;d" }])).toBe("sep=,\nName\na;b\nc;d\n");
});

test("an empty cell is the empty text where the key is required", () => {
  expect(stock.parse("Name,In stock\n,1\n")).toEqual([{ name: "", count: 1, price: 0 }]);
});

test("a column that only some records read may be missing", () => {
  const rows = [{ kind: "in", count: 1 }, { kind: "out" }];
  expect(events.parse(events.format(rows))).toEqual(rows);
  expect(events.parse("Kind\nout\n")).toEqual([{ kind: "out" }]);
  expect(parseError(events, "Kind\nin\n").message).toMatch('"Count"');
  expect(edited(events, "kind\nout\n", rows)).toBe("kind|Count\nin|1\nout|\n");
});

test("d3-dsv reads what is written", () => {
  const cell = fc.string({ unit: fc.constantFrom(...",;\t|\"\r\n' =1aé😀"), maxLength: 4 });
  fc.assert(
    fc.property(fc.array(fc.record({ name: cell, count: fc.integer() })), (rows) => {
      const given = rows.map((row) => ({ ...row, price: 0 }));
      const text = stock.format(given);
      expect(csvParse(text).map((row) => ({ name: row.Name, count: Number(row["In stock"]) }))).toEqual(rows);
      expect(stock.parse(text)).toEqual(given);
      expect(safeStock.parse(safeStock.format(given))).toEqual(given);
    }),
    seeded,
  );
});

test.each([
  ["Name,Price\ntea,3\n", 1, 1, 'the column "In stock" is missing; the columns are "Name", "Price"'],
  [
    "Stock\n\nWare;Price\ntea;3\n",
    3,
    1,
    'the columns "Name", "In stock" are missing; the columns are "Ware", "Price"',
  ],
  ['Name,Price\ntea,3\n"open,4\n', 1, 1, 'the column "In stock" is missing'],
  ["In stock,Name\nmany,tea ", 2, 1, /"In stock".*"many"/],
  ["", 1, 1, 'the columns "Name", "In stock" are missing'],
  [
    "Name,In stock,name\n",
    1,
    15,
    'the column "name" stands twice; the columns are "Name", "In stock", "name"',
  ],
  ["Name,In stock\ntea,3\n\nrice, many\n", 4, 6, /"In stock".*"many"/],
  ["Name,In stock\ntea,3x\n", 2, 5, /"In stock".*"3x"/],
  ["Name,In stock\ntea,\n", 2, 5, /"In stock".*""/],
  ["Name,In stock\ntea\n", 2, 1, /"In stock"/],
  ["Name;In stock;Price\ntea;3;1,50\n", 2, 7, '"1,50" in the column "Price" has a decimal comma, which'],
  ['Name,In stock,Price\ntea,3,"1,500"\n', 2, 7, "has a decimal comma or a thousands separator"],
  ["Name,In stock,Price\ntea,3,1,50\n", 2, 9, /this row has 4 cells.*needs quotes.*decimal comma/],
  ['Name,In stock\n"tea,3\nrice,4\n', 2, 1, "the quote that opens this cell is never closed"],
  ['Name,In stock\n"tea,3\n"rice",4\n', 2, 1, "the quote that opens this cell is never closed"],
  ['Name,In stock\n"5" nail,3\n', 2, 4, "text follows the closing quote"],
  ["N\0a\0m\0e\0", 1, 2, "UTF-16"],
])("%j is refused at %i:%i", (text, line, column, message) => {
  const error = parseError(stock, text);
  expect(error.message).toMatch(message);
  expect([error.line, error.column]).toEqual([line, column]);
});

test("a stream gives its good records, and then the error of parse", async () => {
  const text = "Name,In stock\ntea,3\nrice,many\n";
  const rows = (await stock.parseStream([...text]))[Symbol.asyncIterator]();
  expect((await rows.next()).value).toEqual({ name: "tea", count: 3, price: 0 });
  await expect(rows.next()).rejects.toThrow(parseError(stock, text).message);
});

test("decimalComma reads and writes what float refuses", () => {
  expect(german.parse("Ware;Preis\nTee;1,50\nReis;-2\n")).toEqual([{ price: 1.5 }, { price: -2 }]);
  expect(german.format([{ price: 1.5 }])).toBe('Preis\n"1,5"\n');
  expect(parseError(german, "Preis\n1.500\n").message).toMatch(/"Preis".*"1.500"/);
});

test("what would read back otherwise is refused", () => {
  expect(formatError(stock, [rice, { ...tea, note: "" }]).message).toMatch(/^\[1\].*absent.*Note/);
  expect(formatError(stock, [{ ...tea, count: 1.5 }]).path).toEqual([0, "count"]);
  expect(formatError(names, [{ name: "a" }, { name: "" }, { name: "b" }]).path[0]).toBe(1);
  expect(formatError(objects, [{ a: "1" }, { a: "2", b: "3" }]).path).toEqual([1, "b"]);
});

test("safeRecords defuses formulas", () => {
  const text = "Name,In stock,Price,Note\n'=1+1,'-2,,\n";
  expect(safeStock.format([{ name: "=1+1", count: -2, price: 0 }])).toBe(text);
  expect(
    edited(safeStock, "x;Name;In stock\n=A1; tea;1\n", (rows) => Object.assign(rows[0], { name: "@a" })),
  ).toBe("x;Name;In stock\n=A1; '@a;1\n");
});

describe("update", () => {
  const lines = [
    "Stock in May;;\r\n",
    "\r\n",
    "in stock; Shelf; NAME\r\n",
    "3; A; tea\r\n",
    ";;\r\n",
    '4; "B"; rice\r\n',
    "5; C; salt\r\n",
    ";;\r\n",
  ];
  const text = lines.join("");
  const withLines = (...parts) => parts.map((part) => lines[part] ?? `${part}\r\n`).join("");

  test.each([
    ["removes a row", (rows) => rows.splice(1, 1), withLines(0, 1, 2, 3, 4, 6, 7)],
    ["removes the first row", (rows) => rows.shift(), withLines(0, 1, 2, 4, 5, 6, 7)],
    [
      "adds a row",
      (rows) => rows.push({ name: "a;b", count: 1, price: 0 }),
      withLines(0, 1, 2, 3, 4, 5, 6, '1; ; "a;b"', 7),
    ],
    ["moves rows with their other cells", (rows) => rows.reverse(), withLines(0, 1, 2, 6, 4, 5, 3, 7)],
    ["renames a row", (rows) => Object.assign(rows[1], { name: "oats" }), text.replace("rice", "oats")],
    [
      "appends a column",
      (rows) => Object.assign(rows[1], { note: "new" }),
      withLines(
        0,
        1,
        "in stock; Shelf; NAME; Note",
        "3; A; tea; ",
        4,
        '4; "B"; rice; new',
        "5; C; salt; ",
        7,
      ),
    ],
  ])("%s", (_, change, expected) => {
    expect(edited(stock, text, change)).toBe(expected);
  });

  test("appends the columns that new rows need, also to a sheet without rows", () => {
    expect(edited(stock, "Name;In stock", [rice, tea])).toBe(
      'Name;In stock;Price;Note\nrice;0;;\ngreen tea;3;1.5;"loose, ""fine"""',
    );
    expect(edited(barred, "name|x|in stock\nrice|y|0\n", [{ ...rice, price: 2 }])).toBe(
      "name|x|in stock|Price\nrice|y|0|2\n",
    );
  });

  test("keeps a column that no record has any more, and the header without rows", () => {
    expect(edited(stock, clean, (rows) => delete rows[0].note)).toBe(
      'Name,In stock,Price,Note\ngreen tea,3,1.5,""\nrice,0,,\n',
    );
    expect(edited(stock, "T\nName;In stock\na;1\n", [])).toBe("T\nName;In stock\n");
    expect(edited(objects, "b;a\n1;2\n", [])).toBe("b;a\n");
  });

  test("leaves quotes and padding in their columns when values change places", () => {
    expect(edited(objects, 'a,b\n"1",  2\n', [{ a: "2", b: "1" }])).toBe('a,b\n"2",  1\n');
  });

  test("keeps the order of the columns of objects, and adds and removes them", () => {
    const sheet = 'b;"a";c\n1;"2";3\n4;"5";6\n';
    expect(edited(objects, sheet, (rows) => rows.unshift({ a: "x", b: "y", c: "z" }))).toBe(
      sheet.replace("\n", "\ny;x;z\n"),
    );
    expect(
      edited(
        objects,
        sheet,
        objects.parse(sheet).map(({ a, c }) => ({ a, d: "0", c })),
      ),
    ).toBe('"a";d;c\n"2";0;3\n"5";0;6\n');
    expect(() => edited(objects, sheet, (rows) => Object.assign(rows[1], { d: "0" }))).toThrow(
      '[1].d: the header has no column "d"',
    );
  });
});

describe("objects", () => {
  const rows = [
    { a: "1", b: "x, y" },
    { a: "", b: "2" },
  ];

  test.each([
    csvFormat(rows),
    'Stock,,\nof May,,\n,,\n,a,,b,\n,1,,"x, y",\n,,,2,\n',
    "Stock\n\nof May\n\na;b\n1;x, y\n;2\n",
  ])("reads %j", async (text) => {
    expect(objects.parse(text)).toEqual(rows);
    expect(await all(await objects.parseStream([...text]))).toEqual(rows);
  });

  test("takes no row of one column for a title, and any name for a key", () => {
    expect(objects.parse("a\n\n1\n\n2\n")).toEqual([{ a: "1" }, { a: "2" }]);
    expect(objects.parse(",__proto__\n0,1\n").map(Object.entries)).toEqual([
      [
        ["", "0"],
        ["__proto__", "1"],
      ],
    ]);
  });

  test("says what it cannot tell", () => {
    expect(parseError(objects, "Stock\na,b\n1,2\n").message).toMatch(
      "a title above the header needs a blank row",
    );
    expect(parseError(objects, ",,a\n1,2,3\n").message).toMatch(
      '"2" stands in a second column without a name',
    );
    expect(parseError(objects, "a,b,a\n").message).toMatch('the column "a" stands twice');
  });
});
