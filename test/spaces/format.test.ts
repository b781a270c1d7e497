import { describe, expect, test } from "vitest";
import { codecOf } from "../update/support.ts";

const nest = (depth, wrap) => Array.from({ length: depth }).reduce((inner) => wrap(inner), undefined);

describe("each level of a nested value is written a few times, however deep it lies", () => {
  const counted = (source, value, use) => {
    let calls = 0;
    const tally = { to: (name) => name, from: (name) => ++calls && name };
    const codec = codecOf(
      `extern tally: string <-> string from "./tally.js"\nname = cstring via tally\n${source}`,
      { tally },
    );
    const output = use(codec, value, () => {
      calls = 0;
    });
    const count = calls;
    expect(codec.parse(output)).toEqual(value);
    return count;
  };
  const DEPTH = 30;
  const value = (name) => nest(DEPTH, (child) => ({ name, ...(child && { child }) }));

  describe.each([
    [
      "windows with targets",
      'export g = prefixed(u16be, { o <- u16be, name: at(o, name), child: optional(x"01" g), x"00" })',
    ],
    [
      "sizes before aligned data",
      'export g = { n <- varint, name: name, align(4), child: sized(n, optional(x"01" g)), align(2) }',
    ],
    [
      "sizes that count themselves",
      'export g = { n <- sizeOf(n, child) =|= varint, name: name, child: x"01" g | x"00" }',
    ],
    [
      "regions",
      'export g = { heap <- prefixed(varint, region), o <- u8, name: at(o, name, heap), child: x"01" g | x"00" }',
    ],
    [
      "codecs as bijections",
      'export g = { o <- u16be, name: at(o, name), child: x"01" (prefixed(u16be, rest) via g) | x"00" }',
    ],
    [
      "targets within targets",
      'export g = { n <- u16be, o <- u16be, name: name, child: x"01" at(o, (n =|= u16be) sized(n, g)) | x"00" }',
    ],
    ["a linked list", "export g = { o <- varint, name: name, child: when(o != 0, at(o, g)) }"],
  ])("%s", (_, source) => {
    test("by format", () => {
      expect(counted(source, value("a long enough name"), (codec, all) => codec.format(all))).toBeLessThan(
        8 * DEPTH,
      );
    });

    test("by update", () => {
      const update = (codec, all, reset) => {
        const original = codec.format(value("a"));
        reset();
        return codec.update(original, all, { strict: true });
      };
      expect(counted(source, value("a long enough name"), update)).toBeLessThan(12 * DEPTH);
    });
  });
});

test("offsets over text count UTF-16 units, also after an alternative was given up", () => {
  const line = (last) => `{ a: many1(noneOf(":!")), ":", offsetOf(a) =|= int, ",", b: ${last}, "\\n" }`;
  const codec = codecOf(`export g = many("ééé!" ${line("int via between(2, 9)")} | ${line("int")})`);
  expect(codec.format(["😀", "é", "x"].map((a) => ({ a, b: 1 })))).toBe("😀:0,1\né:7,1\nx:13,1\n");
});

test.each([
  [
    "{ size <- sizeOf(head, data) =|= u8, head: u8, data: bytes(size - 1) }",
    { head: 1, data: new Uint8Array(300) },
    "301 does not fit u8 (for `size`)",
  ],
  ["{ name: prefixed(u8, rest) }", { name: new Uint8Array(256) }, "name: 256 does not fit u8 (for `size`)"],
  [
    "{ ...msbFirst({ kind: bits(4), words <- bits(4) }), data: bytes(words) }",
    { kind: 16, data: new Uint8Array() },
    "kind: 16 does not fit bits(4)",
  ],
  [
    "{ ...msbFirst({ kind: bits(4), words <- bits(4) }), data: bytes(words) }",
    { kind: 1, data: new Uint8Array(16) },
    "data: 16 does not fit bits(4) (for `words`)",
  ],
  [
    "{ ...msbFirst({ kind: bits(4), words <- bits(4) }), data: bytes(words) }",
    { data: new Uint8Array() },
    "kind: is missing",
  ],
  [
    "{ t <- counted(u8, { id: u8, size: u8 }), files: manyN(length(t), i => { id: pure(t[i].id), data: bytes(t[i].size) }) }",
    {
      files: [
        { id: 1, data: new Uint8Array() },
        { id: 300, data: new Uint8Array() },
      ],
    },
    "files[1].id: 300 does not fit u8",
  ],
  [
    "{ t <- counted(u8, { size: u8 }), files: manyN(length(t), i => { data: bytes(t[i].size) }) }",
    { files: [{ data: new Uint8Array(256) }] },
    "files[0].data: 256 does not fit u8 (for `size`)",
  ],
  [
    "{ k: u32be, t <- counted(u8, u8), a: manyN(length(t), u8), b: bytes(t[k]) }",
    { k: 4e9, a: [1], b: new Uint8Array() },
    "b: has 0 bytes",
  ],
])("a refusal of a local names the part of the value: %s", (source, value, message) => {
  expect(() => codecOf(`export g = ${source}`).format(value)).toThrow(message);
});

test("an expression does not see a property of a field that is never written, when that field gives a local", () => {
  const codec =
    codecOf(`export g = { h <- { head: head }, head: pure(h.head), n: h.head.order == "le" ? u16le : u16be }
    head = "1" { v: pure(1) } | "2" { v: pure(2), order: among(["le", "be"]) }`);
  expect(codec.parse(codec.format({ head: { v: 2, order: "le" }, n: 1 })).n).toBe(1);
  expect(() => codec.format({ head: { v: 1, order: "le" }, n: 1 })).toThrow("would read back");
});

test("a size that may be a number or a bigint steers writing as it steers reading", () => {
  const codec = codecOf(
    'export g = { n <- (x"00" u64le | x"01" u8), d: bytes(n), k: when(n == 1 || n == 256, u8) }',
  );
  for (const size of [1, 256]) {
    const value = { d: new Uint8Array(size), k: 7 };
    expect(codec.parse(codec.format(value))).toEqual(value);
    expect(() => codec.format({ d: value.d })).toThrow();
  }
});

test("there is room for items of fixed size behind a trailer, and behind a hole that has grown", () => {
  const trailed = codecOf("export g = { data: prefixed(u32le, rest), a: fromEnd(u8), b: u32le, c: u32le }");
  const grown = codecOf(
    "export g = { data: prefixed(u32le, rest), n <- varint, k <- 300 =|= u16le, m <- sizeOf(k) + 999 =|= pure(n), b: u32le }",
  );
  // The first buffer ends somewhere in here.
  for (let size = 16_364; size < 16_384; size++) {
    const [data, b] = [new Uint8Array(size), 7];
    expect(trailed.parse(trailed.format({ data, a: 1, b, c: 2 })).c).toBe(2);
    expect(grown.parse(grown.format({ data, b })).b).toBe(b);
  }
});

describe("expressions see a value as it will read back", () => {
  const HEAD = '\nhead = "1" { v: pure(1) } | "2" { v: pure(2), order: among(["le", "be"]) }';
  const [tenth, fifth] = [Math.fround(0.1), Math.fround(0.2)];

  test.each([
    ["{ x: f32le, k: when(x > 0.1, u8) }", { x: 0.1, k: 1 }, { x: tenth, k: 1 }],
    ["{ p: { q: counted(u8, f16le) }, k: when(p.q[0] > 1, u8) }", { p: { q: [1.0001] } }, { p: { q: [1] } }],
    ["{ xs: counted(u8, f32le), total <- sum(xs) =|= f64le }", { xs: [0.1, 0.2] }, { xs: [tenth, fifth] }],
    ["{ ...prefixed(u8, { x: f32le }), twice <- x * 2 =|= f64le }", { x: 0.1 }, { x: tenth }],
    ["{ third <- 1 / 3 =|= f32le, k: when(third > 1 / 3, u8) }", { k: 1 }, { k: 1 }],
    ['{ x: "s" f32le | prefer("d" f64le), k: when(x > 0.1, u8) }', { x: 0.1 }, { x: 0.1 }],
    [`{ ...head, n: order == "le" ? u16le : u16be }${HEAD}`, { v: 1, order: "le", n: 1 }, { v: 1, n: 1 }],
    [
      `{ ...head, n: order == "le" ? u16le : u16be }${HEAD}`,
      { v: 2, order: "le", n: 1 },
      { v: 2, order: "le", n: 1 },
    ],
  ])("%s", (source, value, read) => {
    const codec = codecOf(`export g = ${source}`);
    expect(codec.parse(codec.format(value))).toStrictEqual(read);
  });

  test("or the value is refused", () => {
    const codec = codecOf(
      `export g = { h <- head, v: pure(h.v), order: pure(h.order), n: h.order == "le" ? u16le : u16be }${HEAD}`,
    );
    expect(() => codec.format({ v: 1, order: "le", n: 1 })).toThrow("would read back");
  });
});
