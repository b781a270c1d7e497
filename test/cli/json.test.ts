import fc from "fast-check";
import { expect, test } from "vitest";
import { bytesExcerpt, textExcerpt } from "../../compiler/cli/excerpt.ts";
import { jsonChunks, readJson } from "../../compiler/cli/json.ts";

const write = (value, indent = false) => [...jsonChunks(value, { indent })].join("");
const read = (text) => readJson(text, "a.json");

test("plain values are plain JSON", () => {
  const value = { a: [1, "two", null, true], $ref: { $schema: "x" }, b: [{}, []] };
  expect(write(value)).toBe(`${JSON.stringify(value)}\n`);
  expect(write({ a: [1, 2], b: [{ c: 1 }] }, true)).toBe(
    '{\n  "a": [1, 2],\n  "b": [\n    {\n      "c": 1\n    }\n  ]\n}\n',
  );
});

test("any value comes back, also one whose keys look like tags", () => {
  const key = fc.constantFrom("a", "$bigint", "$object", "$map", "$bytes", "$undefined", "toJSON", "$ref");
  const anything = fc.anything({
    key,
    maxKeys: 2,
    withBigInt: true,
    withDate: true,
    withMap: true,
    withTypedArray: true,
  });
  fc.assert(
    fc.property(anything, fc.boolean(), (value, indent) => {
      expect(read(write(value, indent))).toEqual(value);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("an instance of a class with fromJSON comes back as one", () => {
  class Mark {
    constructor(size) {
      this.size = size;
    }
    static fromJSON({ size }) {
      return new Mark(size);
    }
  }
  const value = [new Mark(1n), { $instance: ["Mark", {}] }];
  const text = write(value);
  expect(text).toBe(
    '[{"$instance":["Mark",{"size":{"$bigint":"1"}}]},{"$object":{"$instance":["Mark",{}]}}]\n',
  );
  expect(readJson(text, "a.json", [Mark])).toStrictEqual(value);
  expect(() => read(text)).toThrow('a "Mark", a class that this grammar does not have');
  expect(() => readJson('{"$instance":["Mark",null]}', "a.json", [Mark])).toThrow("an invalid Mark");
});

test("__proto__ is an ordinary key", () => {
  const text = '{"__proto__":{"$bigint":"1"},"a":{"__proto__":{"b":1}}}\n';
  const value = read(text);
  expect(Object.entries(value)[0]).toEqual(["__proto__", 1n]);
  expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
  expect(write(value)).toBe(text);
});

test("toJSON is honoured, and what it gives comes back as it was", () => {
  class Day {
    toJSON() {
      return { $date: "2026-01-02" };
    }
  }
  expect(read(write([new Day()]))).toEqual([{ $date: "2026-01-02" }]);
});

test("deep values need no stack, and no indentation beyond a point", () => {
  let value = 1n;
  for (let level = 0; level < 100_000; level++) value = level % 2 ? [value] : new Map([[0, value]]);
  const text = write(value, true);
  expect(text.length).toBeLessThan(1_500_000);
  expect(write(read(text), true)).toBe(text);
});

test("what has no JSON form is refused", () => {
  const cycle = [];
  cycle.push({ cycle });
  expect(() => write(cycle)).toThrow("holds itself");
  expect(() => write([new Set([1])])).toThrow("holds a Set");
});

test.each([
  '{"$bytes":"abc"}',
  '{"$bytes":"zz"}',
  '{"$bigint":""}',
  '{"$bigint":1}',
  '{"$number":"one"}',
  '{"$date":"soon"}',
  '{"$map":[[1]]}',
  '{"$Int8Array":[300]}',
  '{"$Float32Array":[1e300]}',
  '{"$BigUint64Array":[{"$bigint":"-1"}]}',
])("%s is refused, not bent to fit", (text) => {
  expect(() => read(`{"field":${text}}`)).toThrow(/^a\.json: the JSON has an invalid "\$\w+" at "field"/);
});

test("an excerpt keeps its caret in place on long, wide and tabbed lines", () => {
  expect(textExcerpt("a\r\n\t日x!\r\nb", 6)).toBe("  2 | \t日x!\n    | \t   ^");
  const [line, caret] = textExcerpt(`${"a".repeat(1000)}!${"b".repeat(1000)}`, 1000).split("\n");
  expect(line.length).toBeLessThan(140);
  expect(line.indexOf("!")).toBe(caret.indexOf("^"));
  expect(bytesExcerpt(new Uint8Array(16), 16)).toMatch(/00000010 \| +\|\n +\| \^\^ the input ends here$/);
});

test("an integer that a double cannot hold is read exactly, and a double is never printed as another integer", () => {
  const text =
    '[9007199254740993, -9223372036854775808, 9007199254740992, "9007199254740993", 0.12345678901234567]';
  expect(readJson(text, "a")).toEqual([
    9007199254740993n,
    -(2n ** 63n),
    2 ** 53,
    "9007199254740993",
    0.12345678901234566,
  ]);
  const doubles = [2 ** 63, -(2 ** 60), 1e20, 1e21, Number.MAX_VALUE];
  expect(readJson([...jsonChunks(doubles)].join(""), "a")).toEqual(doubles);
});
