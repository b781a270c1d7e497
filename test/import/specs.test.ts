// Small specs, each held against Kaitai's own reader in both directions.
import { describe, expect, test } from "vitest";
import { isUnedited } from "../../compiler/import/index.ts";
import { tidy } from "../../compiler/syntax/print/tidy.ts";
import { codecIn, differences, imported, kaitaiReader, namesNotInValue } from "./support.ts";

const hex = (text) => new Uint8Array(Buffer.from(text.replaceAll(" ", ""), "hex"));

describe.each([
  {
    about: "a length and a count are solved",
    spec: `seq:
  - { id: magic, contents: PK }
  - { id: len_name, type: u1 }
  - { id: num_words, type: u2le }
  - { id: name, type: str, size: len_name - 1 }
  - { id: words, type: u8, repeat: expr, repeat-expr: num_words }`,
    input: "504B 02 0100 61 0000000000000007 FF",
    value: { name: "a", words: [7n], _unread: hex("FF") },
    edited: { name: "longer", words: [1n, 2n] },
  },
  {
    about: "a length in a header is solved, and unread bytes are kept",
    spec: `seq:
  - { id: head, type: head }
  - { id: body, type: body, size: head.len_body }
types:
  head: { seq: [{ id: kind, type: b4, enum: kinds }, { id: len_body, type: b4 }] }
  body: { seq: [{ id: text, type: strz }] }
enums: { kinds: { 1: plain_text } }`,
    input: "13 6100 EE",
    value: { head: { kind: "plainText" }, body: { text: "a", _unread: hex("EE") } },
    edited: { head: { kind: 9 }, body: { text: "abc" } },
  },
  {
    about: "offsets into the root are solved",
    spec: `seq:
  - { id: files, type: file, size: 2, repeat: expr, repeat-expr: 2 }
types:
  file:
    seq: [{ id: ofs, type: u1 }, { id: len, type: u1 }]
    instances: { body: { io: _root._io, pos: ofs, size: len } }`,
    input: "0501 0401 AA BB",
    value: { files: [{ body: hex("BB") }, { body: hex("AA") }] },
    edited: { files: [{ body: hex("010203") }, { body: hex("04") }] },
  },
  {
    about: "_parent, _root, _index, parameters and value instances",
    spec: `seq:
  - { id: scale, type: u1 }
  - { id: rows, type: row(_index), repeat: until, repeat-until: _.is_last }
types:
  row:
    params: [{ id: n, type: s4 }]
    seq: [{ id: mark, type: s1 }, { id: cell, type: cell }]
    instances: { is_last: { value: mark < 0 }, width: { value: n + 1 } }
  cell: { seq: [{ id: data, size: _parent.width * _root.scale }] }`,
    input: "01 00AA FFBBCC",
    value: {
      scale: 1,
      rows: [
        { mark: 0, cell: { data: hex("AA") } },
        { mark: -1, cell: { data: hex("BBCC") } },
      ],
    },
  },
  {
    about: "switches, calculated byte order and valid",
    spec: `seq:
  - { id: order, type: str, size: 1, valid: { any-of: ['"I"', '"M"'] } }
  - { id: body, type: body }
types:
  body:
    meta: { endian: { switch-on: _parent.order, cases: { '"I"': le, '"M"': be } } }
    seq:
      - { id: kind, type: u2, valid: { min: 1, max: 2 } }
      - { id: number, type: { switch-on: kind, cases: { 1: s2, 2: f4 } } }`,
    input: "49 0100 FEFF",
    value: { order: "I", body: { kind: 1, number: -2 } },
    edited: { order: "M", body: { kind: 2, number: 1.5 } },
    refused: "49 0300",
  },
  {
    about: "terminators, padding, encodings and processes",
    spec: `seq:
  - { id: a, type: str, terminator: 0x7c, encoding: SJIS }
  - { id: b, size: 4, pad-right: 0x20 }
  - { id: c, type: strz, size: 6, encoding: UTF-16LE }
  - { id: key, type: u1 }
  - { id: d, size: 1, process: xor(key) }
  - { id: e, size-eos: true, process: ror(1) }`,
    input: "93FA7C 01202020 610000000000 0F F0 03",
    value: { a: "日", b: hex("01"), c: "a", key: 15, d: hex("FF"), e: hex("81") },
  },
  {
    about: "bits go on from one type to the next",
    spec: `seq: [{ id: pairs, type: pair, repeat: eos }]
types: { pair: { meta: { bit-endian: le }, seq: [{ id: low, type: b1 }, { id: high, type: b3 }] } }`,
    input: "2F",
    value: {
      pairs: [
        { low: true, high: 7 },
        { low: false, high: 1 },
      ],
    },
  },
  {
    about: "a switch between bit fields starts on a byte, and goes on within one",
    spec: `seq:
  - { id: width, type: b4 }
  - { id: digits, type: { switch-on: width, cases: { 4: b4, 8: u1 } }, repeat: expr, repeat-expr: 3 }`,
    input: "40 1230",
    value: { width: 4, digits: [1, 2, 3] },
    edited: { width: 8, digits: [1, 2, 255] },
  },
  {
    about: "a table of sizes is solved",
    spec: `seq:
  - { id: num, type: u1 }
  - { id: sizes, type: u1, repeat: expr, repeat-expr: num }
  - { id: blobs, size: "sizes[_index]", repeat: expr, repeat-expr: num }`,
    input: "02 0102 AA BBCC",
    value: { blobs: [hex("AA"), hex("BBCC")] },
    edited: { blobs: [hex("010203")] },
  },
  {
    about: "a size comes from the end, through a value instance that may be absent",
    spec: `seq: [{ id: has, type: u1 }, { id: data, size: _io.size - _io.pos - pad }, { id: padding, size: pad }]
instances: { last: { pos: _io.size - 1, type: u1, if: has == 1 }, pad: { value: "has == 1 ? last : 0" } }`,
    input: "01 AA 0002",
    value: { has: 1, last: 2, data: hex("AA"), padding: hex("0002") },
  },
  {
    about: "items that only conditions fill are repeated up to the end",
    spec: `seq: [{ id: items, type: item, repeat: until, repeat-until: _io.eof or _.first == 0 }]
types:
  item:
    seq: [{ id: word, type: u2, if: first > 127 }, { id: byte, type: u1, if: first <= 127 }]
    instances: { first: { pos: _io.pos, type: u1 } }`,
    input: "8001 05",
    value: {
      items: [
        { first: 128, word: 32769 },
        { first: 5, byte: 5 },
      ],
    },
  },
  {
    about: "an instance uses data that comes after it",
    spec: `seq:
  - { id: entries, type: entry, repeat: expr, repeat-expr: 2 }
  - { id: names, type: names, size-eos: true }
types:
  entry:
    seq: [{ id: ofs, type: u1 }]
    instances: { name: { io: _root.names._io, pos: ofs, type: strz } }
  names: {}`,
    input: "02 00 6100 6200",
    value: {
      entries: [
        { ofs: 2, name: "b" },
        { ofs: 0, name: "a" },
      ],
      names: { _raw: hex("61006200") },
    },
  },
  {
    about: "an item uses the one before it, and the stream's place and size",
    spec: `seq:
  - { id: runs, size: "_index == 0 ? 1 : runs[_index - 1][0]", repeat: expr, repeat-expr: 2 }
  - { id: body, size: _io.size - _io.pos - 1 }
  - { id: last, type: u1, if: not _io.eof }`,
    input: "02 AABB CC 09",
    value: { runs: [hex("02"), hex("AABB")], body: hex("CC"), last: 9 },
    edited: { runs: [hex("01"), hex("AA")], body: hex("010203"), last: 9 },
  },
])("$about", ({ spec: text, input, value, edited, refused }) => {
  test("reads and writes as Kaitai does", async () => {
    const [plain, derived] = [imported(text), imported(text, { keepDerived: true })];
    expect([...plain.diagnostics, ...derived.diagnostics]).toEqual([]);
    expect(tidy(plain.grammars[0].text)).toBe(plain.grammars[0].text);
    const [codec, kaitai] = [await codecIn(plain, "a"), await kaitaiReader(plain.spec)];
    expect(codec.parse(hex(input))).toEqual(value);
    expect(codec.update(hex(input), value)).toEqual(hex(input));
    for (const each of [value, edited ?? value])
      expect(differences(each, kaitai(codec.format(each)))).toEqual([]);
    if (refused) expect(codec.safeParse(hex(refused)).ok).toBe(false);
    const whole = (await codecIn(derived, "a")).parse(hex(input));
    expect(
      differences(whole, kaitai(hex(input)), { whole: true, except: namesNotInValue(plain.spec) }),
    ).toEqual([]);
  });
});

test("an instance that cannot be read, or that points back at itself, does not fail the file", async () => {
  const result = imported(
    `seq: [{ id: ofs, type: u1 }]
instances: { next: { pos: ofs, type: a }, far: { pos: 99, type: u1 }, item: { value: "[1, 1000][ofs + 5]" } }`,
    { keepDerived: true },
  );
  const value = (await codecIn(result, "a")).parse(hex("01 00"));
  expect(value).toEqual({ ofs: 1, next: { ofs: 0, next: { ofs: 1 } }, _unread: hex("00") });
});

test("with --keep-derived, writing checks lengths and value instances", async () => {
  const text =
    "seq: [{ id: len, type: u1 }, { id: data, size: len }]\ninstances: { twice: { value: 2 * len } }";
  const codec = await codecIn(imported(text, { keepDerived: true }), "a");
  expect(codec.format({ len: 1, data: hex("AA"), twice: 2 })).toEqual(hex("01AA"));
  expect(() => codec.format({ len: 2, data: hex("AA"), twice: 4 })).toThrow("data");
  expect(() => codec.format({ len: 1, data: hex("AA"), twice: 3 })).toThrow("twice");
});

test("the grammar keeps the title, the licence, the order and the docs, as text", () => {
  const [{ text }] = imported(`meta: { id: a, title: "A\\nexport b = u8", license: MIT }
doc: One */ file.
seq:
  - { id: bytes, type: bytes, doc: "Two\\nlines", doc-ref: RFC 1 }
types:
  bytes: { seq: [{ id: n, type: u1 }] }
  spare: { seq: [{ id: inner, type: bytes }] }`).grammars;
  expect(text.slice(text.indexOf("\n") + 1)).toMatchInlineSnapshot(`
    "// A
    // export b = u8
    // Licence: MIT

    /// One */ file.
    export a over bytes = {
      /// Two
      /// lines
      ///
      /// See RFC 1
      bytes: bytesType
      _unread: unread
    }

    bytesType = { n: u8 }
    _spare = { inner: bytesType, _unread: unread }

    /// The bytes that a type leaves in its stream, if there are any.
    unread = optional(not(end) rest)
    "
  `);
  expect([
    isUnedited(text),
    isUnedited(text.replaceAll("\n", "\r\n")),
    isUnedited(`${text}// mine\n`),
  ]).toEqual([true, true, false]);
});

test("imported specs get grammars of their own, also in a circle", async () => {
  const files = {
    "lib/b.ksy": "meta: { id: b }\nseq: [{ id: len, type: u1 }, { id: data, size: len }]",
    "c.ksy":
      "meta: { id: c, imports: [a] }\nseq: [{ id: more, type: u1 }, { id: a, type: a, if: more == 1 }]",
  };
  const result = imported(
    "meta: { id: a, imports: [/b, c] }\nseq: [{ id: b, type: b }, { id: c, type: c }]",
    { files, importPaths: ["lib"] },
  );
  expect(result.grammars.map(({ id }) => id).sort()).toEqual(["a", "b", "c"]);
  expect(result.grammars.find(({ id }) => id === "a").text).toContain('from "./b.fmt"');
  expect((await codecIn(result, "a")).parse(hex("01AA 01 00 00"))).toEqual({
    b: { data: hex("AA") },
    c: { more: 1, a: { b: { data: hex("") }, c: { more: 0 } } },
  });
});

test.each([
  ["seq:\n  - id: x\n    type: other", "warning 3:9 `x` refuses every input: there is no type `other`"],
  [
    "seq:\n  - { id: x, size: 1, process: my.fx(1) }",
    "warning 3:11 the process `my.fx` is custom: export `decodeFx` and `encodeFx`",
  ],
  ["instances:\n  x: { value: y + 1 }", "warning 3:3 `x` is left out: `a` has no `y`"],
  ["seq:\n  - { id: x, size: 1 + }", "error 3:20 this expression does not follow Kaitai's syntax"],
  ["seq:\n  - { id: x, sise: 1 }", "error 3:14 `sise` is no key here"],
  ["seq: [", "error 2:7 this is no YAML"],
  ["meta: { id: ../a }", "error 1:13 a name has only"],
  ["meta: { id: a, imports: [gone] }", "error 1:26 gone.ksy is not found"],
])("what cannot be converted has its place: %j", (text, wanted) => {
  const found = imported(text).diagnostics.map(
    ({ severity, line, column, message }) => `${severity} ${line}:${column} ${message}`,
  );
  expect(found).toEqual([expect.stringContaining(wanted)]);
});
