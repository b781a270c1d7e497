import { expect, test } from "vitest";
import { rowsAt } from "../../compiler/inspect/find.ts";
import { inspectorOf } from "../../compiler/inspect/inspect.ts";
import { load } from "../../compiler/load.ts";
import { compiled } from "../support/codecs.ts";
import { hex, open, rowsOf } from "./support.ts";

const anyOrder = 'anyOrder({ a: "a" int, bs: many("b" int) }, ",")';
const region = "{ n <- u8, r <- sized(n, region), o <- u8, v: at(o, { p: u8, q: u8 }, r) }";
const trailer = '{ file <- window, e: fromEnd({ "PK", n: u8 }), others: many(u8) }';

test.each([
  [anyOrder, "b1,a2,b33", "0+9 bs = 2 items | 0+2 bs/[0] = 1 | 6+3 bs/[1] = 33 | 3+2 a = 2"],
  [anyOrder, "b1,a2,a3", "0+2 bs = 1 | 3+2 a = 2 | 6+2 a = 3 | 6+2 ✗"],
  ['{ ...({ x: int } | { y: letter }), ",", z: int }', "12,3", "0+2 x = 12 | 3+1 z = 3"],
  ["{ next: peek({ n: int }), all: rest }", "12ab", '0+2 next | 0+2 next/n = 12 | 0+4 all = "12ab"'],
  ['postfix(letter, "." int)', "a.1.22", '0+1 operand = "a" | 1+2 suffix = 1 | 3+3 suffix = 22'],
  ['manyThrough(label("n", int ";"), n => n == 0)', "1;2", "0+2 [0] = 1 | 2+1 [1] | 3+0 [1]/✗"],
  ['group("[" softBreak sepBy(int, "," spaceBreak) "]")', "[\n 1, 2]", "3+1 [0] = 1 | 6+1 [1] = 2"],
  [region, hex("03 ee0708 01"), "0+1 n <- 3 | 1+3 r | 4+1 o <- 1 | 2+2 v | 2+1 v/p = 7 | 3+1 v/q = 8"],
  [
    region,
    hex("03 ee0708 02"),
    "0+1 n <- 3 | 1+3 r | 4+1 o <- 2 | 3+2 v | 3+1 v/p = 8 | 4+1 v/q | 4+1 v/q/✗",
  ],
  [
    "{ t: bytes(3), o: u8, v: at(o, u16be, t) }",
    hex("010203 01"),
    "0+3 t = 3 bytes | 3+1 o = 1 | 1+2 v = 515",
  ],
  [
    trailer,
    hex("01 504b 03"),
    "1+3 e | 1+2 e/constant | 3+1 e/n = 3 | 0+1 others = 1 item | 0+1 others/[0] = 1",
  ],
  [trailer.replace("n: u8", "n: varint"), hex("01 504b"), "0+3 e | 1+2 e/constant | 3+0 e/n | 3+0 e/n/✗"],
  ['{ a: { n <- u8, checkWritten(n > 0, "none"), return n } }', hex("07"), "0+1 a = 7"],
  // The insides of `int` and `float` have no rows.
  ['{ a: int, ",", b: float }', "1,-x", "0+1 a = 1 | 2+2 b | 3+1 b/✗"],
])("%s on %j", async (source, input, wanted) => {
  const rows = await rowsOf(`export a = ${source}`, input);
  expect(rows.map((row) => row.replace(/✗.*/, "✗")).join(" | ")).toBe(wanted);
});

test("a row knows its rule and its place in the grammar, and is found by position", async () => {
  const source = 'export all = endBy(pair, ";")\npair = { left: int, ",", right: int }';
  const { root } = inspectorOf(await open(source))(Buffer.from("1,2;3,44;"));
  expect(rowsAt(root, 7)).toEqual([1, 1]);
  const { rule, source: span } = root.child(1).child(1);
  expect([rule, source.slice(span.start, span.end)]).toEqual(["pair", "right: int"]);
});

test.each([
  ["a good file", ""],
  ["a bad file", "x"],
])("only the rows that are asked for are read again in %s", async (_, last) => {
  const grammar = compiled(`extern seen(number): boolean from "./seen.js"
    export a = endBy({ n: int, check(seen(n), "") }, ";")`);
  let reads = 0;
  const loaded = await load(grammar, { importExtern: async () => ({ seen: () => ++reads > 0 }) });
  const { root } = inspectorOf({ grammar, loaded, entry: grammar.entries[0] })(
    Buffer.from("1;".repeat(5000) + last),
  );
  const before = reads;
  expect([root.count, root.child(4000).child(0).start]).toEqual([last ? 5001 : 5000, 8000]);
  expect([before < 5 * 5000, reads - before]).toEqual([true, 1]);
});
