import { hex } from "./support.ts";

const r = String.raw;

/** Grammars as people write them, each with inputs that it accepts. */
export const STYLES = {
  endBy: [r`export a = endBy(sepBy(many(noneOf(",\r\n")), ","), newline)`, "a,é\r\n,😀b\n\nc\r\n", ""],
  sepBy: [r`export a = sepBy(int, ", " | ",")`, "1, 23,-456", ""],
  "sepBy of what may be empty": [r`export a = sepBy(many(letter), "\n")`, "ab\n\nc\n", ""],
  sepBy1: [r`export a = sepBy1(float, spaces1)`, "1.5e3 2  3.25"],
  sepEndBy: [r`export a = sepEndBy(many1(letter), ";" spaces)`, "ab; c;\nd;", "a"],
  "sepEndBy of what may be empty": [r`export a = sepEndBy(many(letter), ";")`, "a;;b;"],
  many1: [r`export a = many1("<" many(letter) ">")`, "<a><><bc>"],
  manyTill: [r`export a = manyTill(many(letter) "\n", "END\n")`, "a\nEN\nENDS\nEND\n"],
  manyN: [r`export a = manyN(3, int ";")`, "1;22;333;"],
  "counted, in text": [r`export a = counted(int ":", many1(letter) ",")`, "2:ab,c,", "0:"],
  counted: [`export a = counted(varint, cstring)`, hex("02 6100 c3a900")],
  "counted items that take nothing": [`export a = counted(u8, pure(1))`, hex("03")],
  manyAfter: [
    `export a = manyAfter(1, sizedBy, lengthOf)\nsizedBy(n) = bytes(n)\nlengthOf(n, item) = item[0]`,
    hex("02 0109 03 010203 01"),
  ],
  manyThrough: [`export a = manyThrough(int ";", n => n == 0) "."`, "1;22;0;.", "0;."],
  "an index": [`export a = sepBy(i => manyN(i + 1, letter), ",")`, "a,bc,def"],
  "an index and a count": [`export a = counted(u8, i => bytes(i))`, hex("03 01 0203")],
  "items in any order": [`export a = endBy(anyOrder({ x: "x" int, y: optional("y" int) }), ";")`, "y1x2;x3;"],
  "items with trailers": [
    `export a = many(prefixed(u8, { last: fromEnd(u8), others: many(u8) }))`,
    hex("02 0102 01 03"),
  ],
  "a header from the first item": [
    `export a = { w <- unverified(length(xs) > 0 ? length(xs[0]) : 1) =|= int; ":"; xs <- many("<" manyN(w, letter)); return xs }`,
    "2:<ab<cd",
  ],
  "through rules": [`export a = b\nb = "[" c "]"\nc = sepBy(d, ",")\nd = int | "(" c ")"`, "[1,(2,(3)),()]"],
  "a header that items name": [
    r`export a = { width: int; "\n"; rows: many(manyN(width, letter) "\n"); end }`,
    "2\nab\ncd\n",
  ],
  "a count in a field": [
    `export a = { head: { n: u8, tag: u8 }; items: manyN(head.n, u16be) }`,
    hex("02 07 0001 0002"),
  ],
  "a count with a sum": [`export a = { n <- u8; items: manyN(n - 1, u8); x"FF" }`, hex("03 0102 ff")],
  "a count that only verifies": [
    r`export a = { n <- length(xs) =|= int; "\n"; xs: many(int "\n") }`,
    "2\n10\n20\n",
  ],
  "a count on the whole": [
    r`export a = { n <- length(it) =|= int; xs <- many("," int); return xs }`,
    "2,1,2",
  ],
  "a count in the trailer": [
    r`export a = { "H\n"; rows: many("D" int "\n"); "T" (length(rows) =|= int) "\n" }`,
    "H\nD1\nD22\nT2\n",
  ],
  "a check of the length": [`export a = { xs: many(int ";"); check(length(xs) > 1, "too few") }`, "1;2;"],
  "a width that the items give": [
    `export a = { width <- int; ":"; rows: many("[" manyN(width, letter) "]") }`,
    "2:[ab][cd]",
  ],
  "nested blocks": [
    r`export a = { v: int; " "; body: { name: many1(letter); "{"; xs: sepBy(int, ","); "}" }; optional("\n") }`,
    "1 ab{1,2}\n",
    "1 a{}",
  ],
  "a tuple": [`export a = int ":" many("+" int) "."`, "1:+2+3."],
  "a return": [`export a = { n <- letter; xs <- many(int ";"); return { inner: (n, xs) } }`, "a1;2;"],
  "a match": [
    `export a = { kind: u8; items: match kind { 1 => many(u8), 2 => counted(u8, u16le), _ => fail } }`,
    hex("01 0506"),
    hex("02 02 0100 0200"),
  ],
  "a match with other fields": [
    `export a = { kind: letter; body: match kind { "n" => { ns: many(int ";") }, _ => { ws: endBy(letter, ";") } } }`,
    "n1;2;",
    "wa;b;",
  ],
  "a choice": [
    `export a = file("LE", u16le) | file("LB", u16be)\nfile(magic, n) = { magic; order: pure(magic); items: many(n) }`,
    hex("4c45 0100 0200"),
    hex("4c42 0001"),
  ],
  "a biCase": [`export a = (letter many(int ",")) via biCase { (k, xs) <-> { k, xs } }`, "a1,2,"],
  frames: [`export a = many(prefixed(u8, { tag: u8, rest: many(u8) }))`, hex("02 0102 01 05 03 010203")],
  "frames with pointers": [
    `export a = many(prefixed(u8, { p <- u8; v: at(p, u8) }))`,
    hex("02 0107 02 0109"),
  ],
  "text frames": [`export a = many(prefixed(int ":", rest) ",")`, "2:a😀,0:,1:,,"],
  checksums: [
    `export a = many({ n <- u8; data: bytes(n); sum <- crc32(raw(n, data)) % 256 =|= u8 })`,
    hex("00 8d"),
  ],
  alignment: [`export a = { tag: u8; items: many(cstring align(4)); align(8) }`, hex("01 610000 62630000")],
  bits: [
    `export a = many(msbFirst({ more: bit, n: bits(7), tail: when(more, bits(8)) }))`,
    hex("01 8203 04"),
  ],
  "the rest": [`export a = many1("a" int | "b" rest)`, "a1a2bxyz"],
  "look-ahead": [`export a = many(letter ahead("ab") pure(1) | not("abc") letter pure(2))`, "xabyab"],
  "long literals": [
    `export a = sepBy(among(["interface", "inter", "in"]), optional("..."))`,
    "ininter...interface",
  ],
  "a guard that sees the next item": [`export a = many(among(["ab", "a", "b"]) pure(0))`, "abaab"],
  "a choice that the next item decides": [
    `export a = many((many1(letter) | "'" many(letter) "'") pure(0))`,
    "ab'c'd",
  ],
  "spaces on both sides": [
    `export a = many(whitespace many1(letter) whitespace ";" whitespace)`,
    " a ;  b;c; ",
  ],
  operators: [`export a = endBy(chainLeft(int, among(["+", "-"])), ";")`, "1+2-3;4;"],
  "a mark that the grammar reads": [
    r`export a = { marked: flag("\uFEFF"); xs: many(int ";") }`,
    "\uFEFF1;",
    "2;",
  ],
};

/** `input`, and what comes of it by dropping, doubling or changing one unit, or cutting it short. */
export function variantsOf(input) {
  const units = typeof input === "string" ? [...input] : Array.from(input);
  const build = (parts) => (typeof input === "string" ? parts.join("") : Uint8Array.from(parts));
  const changed = units.flatMap((unit, at) => [
    units.slice(0, at),
    units.toSpliced(at, 1),
    units.toSpliced(at, 0, unit),
    units.with(at, units[(at * 7 + 3) % units.length]),
  ]);
  return [input, ...changed.map(build)];
}
