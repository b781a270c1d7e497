import fc from "fast-check";
import * as smolToml from "smol-toml";
import { describe, expect, test } from "vitest";
import { config } from "../../grammars/examples/config.fmt";
import { document, exactDocument, float, localDate } from "../../grammars/formats/toml.fmt";
import { LocalDate, LocalTime, OffsetDateTime, tomlDate } from "../../grammars/formats/toml-dates.ts";
import { corpus, filesIn, formatError, parseError, seeded } from "./text-files.ts";
import { tomlTables } from "./toml-values.ts";

function mapLeaves(value, convert) {
  const leaf = convert(value);
  if (leaf !== undefined) return leaf;
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, convert));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapLeaves(item, convert)]));
}

const narrowed = (integer) => (Number.isSafeInteger(Number(integer)) ? Number(integer) : integer);

/** toml-test pads fractions of a second, so they are compared without their last zeros. */
const dateText = (date) => `${date[Symbol.toStringTag]} ${date}`.replace(/(\.\d*?)0+(?!\d)/, "$1");

function fromTagged({ type, value }) {
  if (typeof type !== "string") return undefined;
  if (type === "integer") return narrowed(BigInt(value));
  if (type === "float") return Number(value.replace("inf", "Infinity"));
  return type === "bool" ? value === "true" : type === "string" ? value : dateText(tomlDate(value));
}

/** Dates as smol-toml has them, which is to the millisecond. */
function comparable(value) {
  if (typeof value !== "object") return typeof value === "bigint" ? narrowed(value) : value;
  if (value instanceof Date) return value.toISOString();
  return value[Symbol.toStringTag] && new smolToml.TomlDate(`${value}`).toISOString();
}

function expectWrittenWell(value) {
  const text = document.format(value);
  expect(document.parse(text)).toEqual(value);
  const theirs = smolToml.parse(text, { integersAsBigInt: true });
  expect(mapLeaves(theirs, comparable)).toEqual(mapLeaves(value, comparable));
}

describe.runIf(corpus)("the corpus", () => {
  test.each(filesIn("toml/valid"))("$name is read, and written again", ({ bytes, expected }) => {
    const value = document.parse(bytes);
    const ours = (part) => (typeof part !== "object" ? part : part[Symbol.toStringTag] && dateText(part));
    const wanted = expected ? mapLeaves(expected, fromTagged) : smolToml.parse(bytes.toString());
    expect(mapLeaves(value, ours)).toEqual(wanted);
    expectWrittenWell(value);
  });

  test.each(filesIn("toml/invalid"))("$name is refused", ({ bytes }) => {
    expect(parseError(document, bytes).message).toMatch(/^line \d+, column \d+: \S+ \S+ \S+/);
  });
});

test("random tables read back, here and in smol-toml", () => {
  fc.assert(fc.property(tomlTables, expectWrittenWell), seeded);
});

test("what is new in 1.1 is read, and not written", () => {
  const value = document.parse('a = ["\\e\\x01", 07:32, { b = 1,\n}]');
  expect(document.format(value)).toBe('a = ["\\u001b\\u0001", 07:32:00, { b = 1 }]\n');
});

test("integers and floats keep their values", () => {
  const text =
    "a = [-0, 1.0, -0.0, 9007199254740991, 9007199254740992, 9007199254740992.0, 0x7fff_ffff_ffff_ffff, 1e-1_0]";
  const value = { a: [0, 1, -0, 2 ** 53 - 1, 2n ** 53n, 2 ** 53, 2n ** 63n - 1n, 1e-10] };
  expect(document.parse(text)).toEqual(value);
  expect(document.format({ a: 2 ** 53 })).toBe("a = 9007199254740992.0\n");
  expectWrittenWell(value);
});

test("exactDocument tells integers from floats", () => {
  const text = "a = 1.0\nb = [1, { c = 2.0 }]\nd = 9007199254740993\n";
  const value = { a: 1, b: [1n, { c: 2 }], d: 9007199254740993n };
  expect(exactDocument.parse(text)).toEqual(value);
  expect(exactDocument.format(value)).toBe(text);
  expect(exactDocument.update("a = 0x10\nb = 1.5\nc = 1\n", { a: 17n, b: 2n, c: 1 })).toBe(
    "a = 0x11\nb = 2\nc = 1.0\n",
  );
});

test("a cloned date stays a date, and a table that looks like one a table", () => {
  const text = "d = 2020-01-01 07:32:00z # when\ne = [07:32:00]\nf = { text = '2020-01-01' }\nx = 1\n";
  const value = { ...structuredClone(document.parse(text)), x: 2 };
  expect(document.update(text, value, { strict: true })).toBe(text.replace("x = 1", "x = 2"));
  expect(document.parse(document.format(value))).toEqual({ ...document.parse(text), x: 2 });
  expect(localDate.format(structuredClone(new LocalDate("2020-01-01")))).toBeInstanceOf(LocalDate);
});

test("a table that contains itself is refused with its path", () => {
  const value = { a: [{}] };
  value.a[0].b = value;
  expect(formatError(document, value).path).toEqual(["a", 0, "b"]);
});

test("__proto__ and constructor are ordinary keys", () => {
  const value = document.parse("constructor.a = 1\n[__proto__]\nb = { __proto__ = 2 }\n");
  expect(JSON.stringify(value)).toBe('{"constructor":{"a":1},"__proto__":{"b":{"__proto__":2}}}');
  expect(JSON.stringify(document.parse(document.format(value)))).toBe(JSON.stringify(value));
});

test("dates lose nothing", () => {
  const texts = ["1979-05-27T07:32:00.123456789-07:00", "0001-01-01T00:00:00", "2000-02-29", "23:59:60.50"];
  const { a } = document.parse(`a = [${texts.join(", ")}]`);
  expect(a.map(String)).toEqual(texts);
  expect(a.map((date) => date.constructor.name)).toEqual([
    "OffsetDateTime",
    "LocalDateTime",
    "LocalDate",
    "LocalTime",
  ]);
  expect(a[0].toDate().toISOString()).toBe("1979-05-27T14:32:00.123Z");
  expect(new OffsetDateTime("1998-12-31 23:59:60z").toDate().toISOString()).toBe("1999-01-01T00:00:00.000Z");
  expect(() => new LocalDate("07:32:00")).toThrow(RangeError);
});

test("the table codecs hold a key to its kind", () => {
  expect(document.format({ a: float.format(1), b: [float.format(0.5)] })).toBe("a = 1.0\nb = [0.5]\n");
  expect(float.parse(float.format(1))).toBe(1);
  expect(parseError(float, "1").message).toMatch(/expected a float/);
  expect(localDate.parse(new LocalDate("2024-01-02"))).toEqual(new LocalDate("2024-01-02"));
  expect(parseError(localDate, new LocalTime("07:32")).message).toMatch(/LocalDate.*found 07:32:00/);
});

test.each([
  ["a = 1\n\n# again\n  a = 2\nb = 3\n", "line 4, column 3: a is defined twice, first as a value"],
  ["[a]\n[b]\nc = 1\n[a]\n", "line 4, column 2: a is defined twice, first by a header"],
  [
    "[[a]]\nb = {}\nb.c = 1\n",
    "line 3, column 1: b cannot be added to here: it is defined as an inline table",
  ],
  ["x = 1\ny = [\n{ a = 1, a = 2 },\n]\n", "line 3, column 10: a is defined twice"],
  ["\nd = 2023-02-29 # no leap year\n", "line 2, column 5: the day of 2023-02-29 is not between 1 and 28"],
  ['a = 1\nb = """\nc = 2\n', "line 2, column 5: this string is never closed"],
  ['a = "b\n', "line 1, column 5: this string is not closed on its line"],
  ['a = "C:\\dir"\n', "line 1, column 8: this is no escape"],
  ["a = text\n", "line 1, column 5: this is no TOML value"],
  ["a =\xa01\n", "line 1, column 4: only a plain space"],
  ["a = 1\rb = 2\r", "line 1, column 6: a line must end with LF or CRLF"],
  ["a = 007\n", "line 1, column 5: a number cannot have leading zeros"],
  ["a = 1 # \x01\n", "line 1, column 9: a control character"],
])("%j is refused with its cause", (text, message) => {
  expect(parseError(document, text).message).toContain(message);
});

test.each([
  [null, /cannot hold null/],
  [undefined, /cannot hold undefined/],
  [5n, /read back as the number 5/],
  [new Date(0), /new OffsetDateTime/],
  [new Map(), /not plain/],
  ["\ud800", /surrogate/],
])("%s is refused with its path", (value, reason) => {
  const error = formatError(document, { a: [{ b: [1, value] }] });
  expect(error).toMatchObject({ path: ["a", 0, "b", 1], reason: expect.stringMatching(reason) });
});

test("a typed record is read from TOML, and written as TOML", () => {
  const text = 'debug = true\n\n[server]\nhost = "example.org"\nport = 80\ntimeout = "30s"\n';
  const settings = { debug: true, server: { host: "example.org", port: 80, timeout: 30 } };
  expect(config.parse(text)).toEqual(settings);
  expect(config.format(settings)).toBe(text);
  expect(parseError(config, text.replace("80", '"80"')).path).toEqual(["server", "port"]);
});
