// A reader explains its own failures: the place, what was expected, and the part of the value.
import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { frontEnd } from "../../compiler/front-end.ts";
import { instantiate } from "../../compiler/load.ts";

function codecOf(source, externs = {}) {
  const { grammar } = frontEnd(/^export /m.test(source) ? source : `export a = ${source}`, { file: "a.fmt" });
  const byName = { get: ({ name }) => externs[name] };
  return instantiate(grammar, grammar.entries.find(({ exported }) => exported).rule, byName);
}

const bytes = (hex) => Buffer.from(hex.replaceAll(" ", ""), "hex");
const errorOf = (source, input, options) => codecOf(source).safeParse(input, options).error;
const nest = (depth, innermost, wrap) =>
  Array.from({ length: depth }).reduce((inner) => wrap(inner), innermost);

const statements = `export a = many({ name: word, spaces, calls: many("(" word ")" spaces), ";", gap })
word = label("a name", not("if" not(letter)) many1(letter))
gap = spaces many(comment spaces)
comment = "" =|= "//" many(noneOf("\\n")) | "/*" manyTill(anyChar, "*/")`;
const pairs = 'many({ key: letter, "=", value: "\'" many(noneOf("\'")) "\'", "\\n" })';
const fields = 'anyOrder({ name: x"0A" u8, id: defaulting(0, x"10" u8), tags: many(x"1A" u16be) })';
const trailed = '{ ...fromEnd({ "E", count <- u8, note: prefixed(u8, rest) }), items: manyN(count, u8) }';

test.each([
  [statements, "a x", 'line 1, column 3: expected "(" or ";" in [0], found "x"'],
  [statements, "a; // note\n1", 'line 2, column 1: expected a name or end of input, found "1"'],
  [statements, "a(if);", 'line 1, column 3: expected a name in [0].calls[0], found "if"'],
  [statements, "a;\n /* b;\nc;", /^line 3, column 3: .*; the "\/\*" at line 2, column 2 is never closed$/],
  [pairs, "a='1'\nb='2\nc=3\n", /^line 4, column 1: .*; the "'" at line 2, column 3 is never closed$/],
  [pairs, "a='1\nb='2'\n", /^line 2, column 4: .*; the "'" at line 1, column 3 is only closed here$/],
  ['"true" | "false"', "tree", 'line 1, column 1: expected "true" or "false", found "tree"'],
  ['x"89504E47" u8', bytes("89504F47 00"), 'offset 0: expected x"89 50 4E 47", found x"89 50 4F 47"'],
  ['"RIFF" u32le', bytes("52494658"), 'offset 0: expected "RIFF", found "RIFX"'],
  [
    "{ kind: u8 via between(0, 9), size: u32le }",
    bytes("0A00"),
    "offset 0: expected a byte from 0 to 9 in kind, found 0x0a",
  ],
  [
    "counted(u8, { x: u8, v: manyN(3, u16le) })",
    bytes("02 01000000000000 01000000"),
    "offset 11: expected u16le in [1].v[1], found end of input (cut short)",
  ],
  ['counted(u8, ";" u8)', bytes("09 3B01 0001"), 'offset 3: expected ";" in [1], found 0x00'],
  [
    "{ id: u8, name: rest via utf8 }",
    bytes("00 EFBFBD 61 FF 62"),
    "offset 5: 6 bytes is not valid UTF-8 (in name)",
  ],
  [
    '{ id: u8, all: rest via utf8 via sepBy(many1(/[é1]/), ",") }',
    bytes("00 C3A9 2C 78"),
    /^offset 4: expected .* in all\[1\], found "x" \(at line 1, column 3 of "é,x"\)$/,
  ],
  [
    '"<" (many(noneOf(">")) via sepBy(int, ",")) ">"',
    "<1,2,x>",
    'line 1, column 6: expected sign or digit in [2], found "x"',
  ],
  [
    "{ t: bytes(2), all: many({ o <- u8, s: at(o, cstring, t) }) }",
    bytes("6162 00"),
    /^offset 3: expected .* in all\[0\]\.s \(at offset 2 of 2 bytes\)$/,
  ],
  [fields, bytes("1005"), "offset 2: name is missing"],
  [fields, bytes("0A01 1A0001 0A02"), "offset 5: name stands twice"],
  [fields, bytes("1A0001 0A01 1A00"), "offset 6: expected u16be in tags[1], found end of input (cut short)"],
  [trailed, bytes("0102"), 'offset 2: expected "E", found end of input (cut short)'],
  [trailed, bytes("01 45 01 05 68"), "offset 4: expected 5 bytes in note, found end of input (cut short)"],
  [trailed, bytes("01 45 02 00"), "offset 1: expected u8 in items[1], found end of its window"],
])("%s on %j", (source, input, message) => {
  expect(errorOf(source, input).message).toEqual(
    typeof message === "string" ? message : expect.stringMatching(message),
  );
});

test("a target in the whole input fills the room before a trailer", () => {
  const codec = codecOf("{ file <- window, start <- fromEnd(u8), first: at(start, u8, file) }");
  expect(codec.parse(bytes("07 00"))).toEqual({ first: 7 });
});

test("a failure far behind a look ahead is found", () => {
  const error = errorOf('not(many(letter) "!") { a: letter, b: digit }', "a".repeat(5000));
  expect(error).toMatchObject({ offset: 1, expected: ["digit"], path: ["b"] });
});

test("an invalid byte is not taken for a real U+FFFD before it", () => {
  const input = Buffer.concat([Buffer.from("a\ufffd\nb\nc"), bytes("E9 0A")]);
  expect(errorOf("many(anyChar)", input)).toMatchObject({ line: 3, column: 2 });
});

test("an extern's message is kept, whatever its words", () => {
  const refuse = () => {
    throw new Error("recursion is not allowed on the call stack of a macro");
  };
  const codec = codecOf('extern macro: string <-> string from "./m.js"\nexport a = many(letter) via macro', {
    macro: { to: refuse, from: refuse },
  });
  expect(() => codec.parse("x")).toThrow("recursion is not allowed on the call stack of a macro");
});

test("a limit names its path", () => {
  expect(
    errorOf('export a = int | { kids: "[" sepBy(a, ",") "]" }', "[1,[[2]]]", { maxDepth: 2 }).path,
  ).toEqual(["kids", 1, "kids", 0, "kids", 0]);
  expect(errorOf("{ n: u8, data: manyN(n, pure(1)) }", bytes("09"), { maxEmptyItems: 3 }).path).toEqual([
    "data",
    3,
  ]);
  expect(errorOf("many({ o <- u8, all: at(o, rest) })", bytes("000000"), { maxRevisited: 9 }).path).toEqual([
    2,
    "all",
  ]);
});

test("bytes of any class or realm are read, and give plain arrays", () => {
  const codec = codecOf("{ n: u16be, data: bytes(2), all: pure(raw(n, data)) }");
  for (const input of [bytes("FF 0001 0203").subarray(1), runInNewContext("Uint8Array.of(0, 1, 2, 3)")])
    expect(codec.parse(input)).toStrictEqual({
      n: 1,
      data: Uint8Array.of(2, 3),
      all: Uint8Array.of(0, 1, 2, 3),
    });
});

test("cells are found by searching as by looping, also when read again and in windows", () => {
  const codec = codecOf(
    'endBy(sepBy(many(noneOf(",;\\n")) "!" fail | sized(3, many(noneOf(",;\\n"))) ";" | many(noneOf(",;\\n")), ","), "\\n")',
  );
  const cell = (seed) =>
    "é😀abcdefghijklmnop".slice(seed % 2 ? 3 : 0, 3 + (seed % 17) * (seed > 9000 && seed < 18_000 ? 0 : 1));
  const rows = Array.from({ length: 3000 }, (_, row) =>
    Array.from({ length: 1 + (row % 7) }, (_, at) => cell(7 * row + at)),
  );
  expect(codec.parse(rows.map((row) => `${row}\n`).join(""))).toEqual(rows);
});

test("keys that fall in one slot of the cache stay apart", () => {
  const codec = codecOf("many(prefixed(u8, rest via utf8) u8) via entries");
  const value = { abcde: 1, axcde: 2, abcye: 3, ab: 4, é: 5, "": 6 };
  for (const _ of "twice") expect(codec.parse(codec.format(value))).toEqual(value);
});

describe("alternatives that share a recursive start read it a bounded number of times", () => {
  const sized = (inner) => [inner.length, ...inner, 2];
  test.each([
    [
      '{ a: key("x", a), b: key("y", a) } | { a: key("x", a) } | { v: key("v", unknown via seen) }',
      (v) => nest(40, { v }, (x) => ({ x })),
    ],
    [
      '{ a: key("x", many(item(a))), b: key("y", integer) } | { a: key("x", many1(item(a))) } | { v: key("v", unknown via seen) }',
      (v) => nest(40, { v }, (x) => ({ x: [x] })),
    ],
    [
      '(prefixed(u8, rest) via a) x"01" | (prefixed(u8, rest) via a) x"02" pure(2) | x"FF" (u8 via seen)',
      (v) => Uint8Array.from(nest(40, [255, v], sized)),
    ],
    [
      'prefixed(u8, a) x"01" | prefixed(u8, a) x"02" pure(2) | x"FF" (u8 via seen)',
      (v) => Uint8Array.from(nest(40, [255, v], sized)),
    ],
    [
      '(prefixed(int ":", rest) via a) "a" | (prefixed(int ":", rest) via a) "b" pure(2) | "z" (int via seen)',
      (v) => nest(40, `z${v}`, (x) => `${x.length}:${x}b`),
    ],
    [
      'level(0)\nlevel(n) = "(" level(n + 1) ")a" | "(" level(n + 1) ")b" | (int via seen) pure(n)',
      (v) => nest(40, `${v}`, (x) => `(${x})b`),
    ],
    [
      'x"01" a x"0A" | x"01" a x"0B" pure(2) | { o <- u8, v: at(o, u8) via seen }',
      (v) => Uint8Array.from(nest(40, [v === 7 ? 40 : 0], (x) => [1, ...x, 11])),
    ],
  ])("%s", (body, inputFor) => {
    let calls = 0;
    const to = (value) => {
      if (++calls > 1000 || value === 1) throw new Error("refused");
      return value;
    };
    const codec = codecOf(`extern seen: unknown <-> unknown from "./m.js"\nexport a = ${body}`, {
      seen: { to, from: to },
    });
    expect(codec.safeParse(inputFor(7)).ok).toBe(true);
    expect(codec.safeParse(inputFor(1)).error.message).toContain("refused");
    expect(calls).toBeLessThan(400);
  });

  test("or, with other arguments each time, stop at a limit", () => {
    const source = 'level(0)\nlevel(n) = "(" level(2 * n) ")a" | "(" level(2 * n + 1) ")b" | "z" pure(n)';
    expect(
      errorOf(
        source,
        nest(40, "z", (x) => `(${x})b`),
        { maxRevisited: 9999 },
      ).message,
    ).toContain("option maxRevisited");
  });
});
