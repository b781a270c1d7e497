import { decode, ExtData, encode } from "@msgpack/msgpack";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { jsonChunks, readJson } from "../../compiler/cli/json.ts";
import { msgpack } from "../../grammars/formats/msgpack.fmt";
import { Extension, Timestamp } from "../../grammars/formats/msgpack-extensions.ts";
import { hex, join, spelled } from "./bytes.ts";
import { corpus, filesIn, formatError, parseError, seeded } from "./text-files.ts";
import { reading } from "./uses.fmt";

function expectedOf({ msgpack: _, ...entry }) {
  if ("number" in entry) return entry.number;
  if ("bignum" in entry) return BigInt(entry.bignum);
  if ("binary" in entry) return hex(entry.binary);
  if ("ext" in entry) return new Extension(entry.ext[0], hex(entry.ext[1]));
  if (!("timestamp" in entry)) return Object.values(entry)[0];
  const [seconds, nanoseconds] = entry.timestamp;
  return nanoseconds === 0 ? new Date(seconds * 1000) : new Timestamp(seconds, nanoseconds);
}

test.runIf(corpus)("the corpus: every encoding is read, and the shortest of its kind is written", () => {
  const entries = filesIn("msgpack/valid").flatMap(({ bytes }) => Object.values(JSON.parse(bytes)).flat());
  expect(entries.length).toBeGreaterThan(50);
  for (const entry of entries) {
    const value = expectedOf(entry);
    for (const encoding of entry.msgpack) expect(msgpack.parse(hex(encoding))).toStrictEqual(value);
    const written = msgpack.format(value);
    expect(entry.msgpack.map(hex)).toContainEqual(written);
    expect(written.length).toBe(hex(entry.msgpack[0]).length);
  }
});

test("@msgpack/msgpack reads what is written, and the other way round", () => {
  const values = fc.anything({
    key: fc.string({ unit: "grapheme" }).filter((key) => key !== "__proto__"),
    values: [
      fc.constantFrom(null, true, false),
      fc.maxSafeInteger(),
      fc.integer({ min: -70_000, max: 70_000 }),
      fc.float().filter((number) => number !== 0),
      fc.double().filter((number) => number !== 0),
      fc.string({ unit: "grapheme", maxLength: 300, size: "max" }),
      fc.uint8Array(),
      fc.date({ noInvalidDate: true }),
    ],
  });
  fc.assert(
    fc.property(values, (value) => {
      const written = msgpack.format(value);
      expect(decode(written)).toEqual(value);
      expect(msgpack.parse(written)).toEqual(value);
      expect(msgpack.parse(encode(value))).toEqual(value);
      expect(written.length).toBeLessThanOrEqual(encode(value).length);
    }),
    seeded,
  );
  expect(decode(msgpack.format(new Extension(7, hex("010203"))))).toEqual(new ExtData(7, hex("010203")));
});

test.each([15, 16, 31, 32, 255, 256, 65_535, 65_536])("a size of %i has its shortest form", (size) => {
  const list = Array.from({ length: size }, (_, index) => `k${index}`);
  const object = Object.fromEntries(list.map((key) => [key, 0]));
  for (const value of ["x".repeat(size), new Uint8Array(size), list, object]) {
    expect(spelled(msgpack.format(value))).toBe(spelled(encode(value)));
  }
});

describe("maps", () => {
  test("one with a key that is no string is a Map, in the order of the file", () => {
    const bytes = hex("84 a162 01 a137 02 09 03 9101 04");
    const map = msgpack.parse(bytes);
    expect([...map.keys()]).toEqual(["b", "7", 9, [1]]);
    expect([...map.values()]).toEqual([1, 2, 3, 4]);
    expect(msgpack.format(map)).toEqual(bytes);
  });

  test("__proto__ is an ordinary key", () => {
    const bytes = join(hex("81 a9"), "__proto__", hex("81 a161 01"));
    expect(Object.entries(msgpack.parse(bytes))).toEqual([["__proto__", { a: 1 }]]);
    expect(msgpack.format(msgpack.parse(bytes))).toEqual(bytes);
  });

  test("nested ones that turn out late to be Maps are read once", () => {
    const bytes = hex(`${"82 a161".repeat(200)} c0 ${"01 01".repeat(200)}`);
    expect(msgpack.format(msgpack.parse(bytes))).toEqual(bytes);
    expect(parseError(msgpack, bytes.subarray(0, -1)).message).toContain("cut short");
  });

  test("one that looks like an extension stays a map", () => {
    expect(msgpack.format({ ...new Extension(1, hex("00")) })[0]).toBe(0x82);
  });
});

test("a timestamp is a Date only where nothing is lost", () => {
  expect(msgpack.parse(hex("d7ff 003d0900 00000001"))).toStrictEqual(new Date(1001));
  expect(msgpack.parse(hex("c704ff 00000001"))).toStrictEqual(new Date(1000));
  expect(msgpack.parse(hex("d7ff 00000004 00000001"))).toStrictEqual(new Timestamp(1, 1));
  const far = hex("c70cff 00000000 7fffffffffffffff");
  expect(msgpack.parse(far)).toStrictEqual(new Timestamp(2n ** 63n - 1n, 0));
  expect(msgpack.format(msgpack.parse(far))).toEqual(far);
});

test("float is written as one, and reads integers too", () => {
  expect(reading.format({ ratio: 1, count: 1 })).toEqual(
    join(hex("82 a1"), "r", hex("cb 3ff0000000000000 a1"), "n\x01"),
  );
  const bytes = encode({ r: 2, n: 1 });
  expect(reading.parse(bytes)).toEqual({ ratio: 2, count: 1 });
  expect(parseError(reading, encode({ r: "2", n: 1 })).message).toContain("expected a float");
});

test("every kind of value survives the command line's JSON", () => {
  const map = new Map([[new Extension(-2, hex("ff")), new Timestamp(2n ** 60n, 1)]]);
  const value = [map, new Date(1), 2n ** 63n, -0, Number.NaN, hex("00"), { $bytes: "00" }, "\ufeffa"];
  const json = [...jsonChunks(msgpack.parse(msgpack.format(value)))].join("");
  expect(readJson(json, "a.json", [Extension, Timestamp])).toStrictEqual(value);
});

test.each([
  ["", "cut short where a value must start"],
  ["dd ffffffff", "cut short"],
  ["cf 00", "expected u64be, found end of input"],
  ["91 c1", "C1 is never used (in [0])"],
  ["81 a161 a1ff", "not valid UTF-8 (in a)"],
  ["d5ff 0000", "a timestamp must have 4, 8 or 12 bytes"],
  ["01 01", "expected end of input"],
  ["91".repeat(5000), "maxDepth"],
])("bad input is refused: %#", (digits, message) => {
  expect(parseError(msgpack, hex(digits)).message).toContain(message);
});

test.each([
  [1n, "would read back as a number"],
  [2n ** 64n, "does not fit"],
  [new Map([["a", 1]]), "would read back as an object"],
  [new Set(), "no form for an instance of Set"],
  [undefined, "no form for the type undefined"],
  ["\ud800", "lone surrogate"],
  [new Date(Number.NaN), "invalid Date"],
  [new Timestamp(1, 0), "would read back as a Date"],
  [new Timestamp(1, 1e9 + 1), "not between 0 and 999999999"],
  [new Timestamp(1, 1e9), "pass a Date"],
  [new Extension(-1, hex("00000000")), "is a timestamp"],
  [new Extension(128, hex("00")), "does not fit i8"],
])("a value that would not read back is refused: %#", (value, message) => {
  const error = formatError(msgpack, { a: [value] });
  expect(error.message).toContain(message);
  expect(error.path).toEqual(["a", 0]);
});
