import { expect, test } from "vitest";
import { descendantsOf } from "../../compiler/core/traverse.ts";
import { grammarOf, typesOf } from "../support/front-end.ts";

test.each([
  ['"a" spaces', "undefined"],
  ['"(" int ")"', "number"],
  ["{ a: u8, ...msbFirst({ b: bit, c: bits(7) }) }", "{ a: number; b: boolean; c: number }"],
  ['{ ...("a" { a: int } | { b: letter }), c: int }', "{ a: number; c: number } | { b: string; c: number }"],
  [
    '{ k: flag("-"), ...(k ? { a: int } : { b: letter }) }',
    "{ k: true; a: number } | { k: false; b: string }",
  ],
  ['{ a: among(["x"]), b: letter, c: when(a == b, digit) }', '{ a: "x"; b: string; c?: string | undefined }'],
  ["{ a: optional(int), b: pure(a != undefined ? a : 0) }", "{ a?: number | undefined; b: number }"],
  [
    '{ h <- { k: 1 } =|= ({ "a", k: pure(1) } | { k: pure(2), n: int }), return h.k == 2 ? h.n : 0 }',
    "number",
  ],
  ['{ a: u8, b: cstring } via key("b", unknown)', "string"],
  ['{ a: many(u8), b: pure(map(a, x => (x, "x"))) }', '{ a: number[]; b: [number, "x"][] }'],
  ["columns({ a: manyN(3, f32le), b: u64be })", "{ a: Float32Array; b: BigUint64Array }"],
  ['int "," (letter digit) u8', "[number, [string, string], number]"],
  ['many(letter | "\\\\n" pure("\\n"))', "string"],
  ['many("ab" pure("ab") | letter)', '("ab" | string)[]'],
  ['sepBy(letter, ",")', "string[]"],
  ['many("a") optional("b")', "undefined"],
  ['int | "none"', "number | undefined"],
  ['fail | "x"', "undefined"],
  ["fail", "never"],
  ['flag("x")', "boolean"],
  ["defaulting(80, int)", "number"],
  ["defaulting(null, int)", "number | null"],
  ['defaulting([], many1(int ","))', "number[]"],
  ['defaulting((0, 0), int "," int)', "[number, number]"],
  ["defaulting({ x: 0 }, { x: int })", "{ x: number }"],
  ['among(["a", 1, true])', '"a" | 1 | true'],
  [
    "u64le f64le msbFirst(bits(53) bits(54) bit bits(4))",
    "[bigint, number, [number, bigint, boolean, number]]",
  ],
  ["packed(i64be) packed(2, u8)", "[BigInt64Array, Uint8Array]"],
  ["rest", "string"],
  ["u8 rest", "[number, Uint8Array]"],
  ["rest via utf8", "string"],
  [
    'key("a", rest via utf8) key("b", "x") key("c", integer | int | many(item(boolean)))',
    "[string, number | boolean[]]",
  ],
  ['{ a: "x", b: optional(int), c <- 1 =|= int }', "{ b?: number | undefined }"],
  ['{ "x", return undefined } int', "number"],
  ['{ a: optional(key("a", unknown)), b: key("b", unknown) }', "{ a?: unknown; b: unknown }"],
  ['key("a", dictionary(string | null))', "{ [key: string]: string | null }"],
  ['{ "x" }', "{ [key: string]: never }"],
  ['{ { "x" }, a: int }', "{ a: number }"],
  ['{ a <- int, b <- many("," int), return [a, ...b] }', "[number, ...number[]]"],
  ['{ a <- int, return { kind: "n", a } }', '{ kind: "n"; a: number }'],
  ['counted(u8, "x") prefixed(u8, "y")', "undefined"],
  ['optional(int) via brand("N")', 'number & { readonly __brand: "N" } | undefined'],
  ['int via brand("N") via inverse(brand("N"))', "number"],
  ["int via inverse(int)", "string"],
  ["u64le via zigzag", "bigint"],
  ["many(letter int) via entries", "{ [key: string]: number }"],
  [
    '(int | letter int) via biCase { (c, n) <-> { c, n }, 0 <-> "zero" }',
    '{ c: string; n: number } | "zero"',
  ],
  [
    "{ n: u8, v: when(n > 1, u8), w: pure(v) }",
    "{ n: number; v?: number | undefined; w?: number | undefined }",
  ],
  [
    "{ e: either(int, letter), l: pure(e.left) }",
    "{ e: { left: number } | { right: string }; l?: number | undefined }",
  ],
  [
    "{ k: u16le, v: match k { 1 | 2 => u8, 3 => unit, _ => cstring } }",
    "{ k: 1 | 2; v: number } | { k: 3; v?: undefined } | { k: number; v: string }",
  ],
  [
    "msbFirst({ k: bits(2), v: match k { 1 => bits(6), _ => manyN(6, bit) } })",
    "{ k: 1; v: number } | { k: 0 | 2 | 3; v: boolean[] }",
  ],
  [
    "{ k: u8, v: prefixed(u8, match k { 1 => u8, 2 => cstring }) }",
    "{ k: 1; v: number } | { k: 2; v: string }",
  ],
  [
    '{ k: among(["a", "b", "c"]), v: when(k == "a", int) }',
    '{ k: "a"; v: number } | { k: "b" | "c"; v?: undefined }',
  ],
  ["{ k: u64le, v: match k { 1 => u8, 2 => cstring } }", "{ k: 1n; v: number } | { k: 2n; v: string }"],
  [
    '{ a: flag("a"), b: flag("b"), v: match (a, b) { (true, true) => int, (_, _) => letter } }',
    "{ a: true; b: true; v: number } | { a: true; b: false; v: string } | { a: false; b: boolean; v: string }",
  ],
  ['chainRight(int, "^")', "number | { left: number; right: A }"],
  ['"[" sepBy(a, ",") "]"', "A[]"],
  ['int | "(" a ")"', "number"],
  ['"(" optional(a) ")"', "undefined"],
  ['int "," a via biCase { (h, t) <-> [h, ...t] } | pure([])', "number[]"],
])("%s has the type %s", (codec, type) => {
  expect(typesOf(`export a = ${codec}`).A).toBe(type);
});

test("a rule over two carriers has one type, unless its values differ", () => {
  const source = "export a = word tail\nexport b = u8 word tail\nword = many1(letter)\ntail = rest";
  expect(typesOf(source)).toEqual({
    A: "[Word, Tail]",
    B: "[number, Word, Tail2]",
    Word: "string",
    Tail: "string",
    Tail2: "Uint8Array",
  });
});

test("a rule that only checks over bytes is a rule over bytes", () => {
  expect(typesOf("export a = u8 name\nname = rest via utf8")).toEqual({
    A: "[number, Name]",
    Name: "string",
  });
});

test("an export keeps its name, whatever else is called so", () => {
  expect(typesOf("Row = letter\nexport row = Row int")).toEqual({ Row: "[Row2, number]", Row2: "string" });
});

test("a user's rule hides a built-in, but not from other built-ins", () => {
  const { rules } = grammarOf('export a = int digit\ndigit = "x"');
  expect(descendantsOf(rules.get("a@text").body).filter(({ kind }) => kind === "call")).toHaveLength(1);
});

test("a rule with parameters has the types of its arguments", () => {
  const source = `export a = tree(int) word(true) word(false)
    tree(p) = p | "(" sepBy(tree(p), ",") ")"
    word(wide) = wide ? u64le : u8`;
  expect(typesOf(source)).toEqual({ A: "[Tree, bigint, number]", Tree: "number | Tree[]" });
});

test("a recursive rule takes what varies, and what its codecs capture, as parameters", () => {
  const { rules } = grammarOf(`export a = { n: u8, t: tree(bytes(n), 0, "(") }
    tree(p, depth, open) = open check(depth < 3, "too deep") many(tree(p, depth + 1, open)) ")" | p`);
  const trees = [...rules.values()].filter(({ name }) => name === "tree");
  expect(trees.map(({ parameters }) => parameters.map(({ variable }) => variable.name))).toEqual([
    ["n", "depth"],
  ]);
});

test("an imported rule has a type only where one of this grammar's needs it", () => {
  const files = {
    "lib.fmt": "export word = matched(part part)\nexport pair = part part\npart = { c: letter }",
  };
  const names = (body) => Object.keys(typesOf(`import lib from "./lib.fmt"\nexport a = ${body}`, files));
  expect(names("lib.word via decimal")).toEqual(["A"]);
  expect(names("many(lib.pair)")).toEqual(["A", "Pair", "Part"]);
});
