import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseFile } from "../../compiler/syntax/parse.ts";
import { printGrammar } from "../../compiler/syntax/print/declarations.ts";
import { tidy } from "../../compiler/syntax/print/tidy.ts";

const root = join(import.meta.dirname, "../..");
const grammars = ["grammars/formats", "grammars/examples"].flatMap((folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith(".fmt"))
    .map((name) => ({ name, text: readFileSync(join(root, folder, name), "utf8") })),
);

function treeOf(text) {
  const { declarations, problems } = parseFile(text, "");
  expect(problems).toEqual([]);
  return JSON.stringify(declarations, (key, value) =>
    typeof value === "bigint" || typeof value === "number"
      ? /^(start|end)$/.test(key)
        ? 0
        : `${value}`
      : value,
  );
}

describe("tidy", () => {
  test.each([
    ["export  a( x,y )=x   y;b='q'|'\"'", 'export a(x, y) = x y\nb = "q" | \'"\''],
    ["a={x:u8;n<-0x1F=|=u8  'y z':bytes( n-1 )}", 'a = { x: u8, n <- 0x1F =|= u8, "y z": bytes(n - 1) }'],
    [
      "\n\na={\nx:u8,y:u8 // two\n\n\n      /// Doc.\nz:u8,\n// last\n}\n\n\n\nb=a",
      "a = {\n  x: u8, y: u8   // two\n\n  /// Doc.\n  z: u8\n  // last\n}\n\nb = a",
    ],
    ["a = b // one\n// two\n|c|d", "a =\n  b   // one\n  // two\n  | c | d"],
    ["a = f(b, // why\nc /* how */,d)", "a = f(\n  b,   // why\n  c /* how */, d\n)"],
    ["a = ((b)) (c (d)) x?y:z (-1)", "a = b (c d) (x ? y : z) (-1)"],
    ["a = b&1!=0||c&&d||(e*f)+g*(h-(i-j))", "a = (b & 1) != 0 || (c && d) || e * f + g * (h - (i - j))"],
    [
      "a = many({\nb:c})via biCase{(x,y)<->[x,...y]}",
      "a = many({\n  b: c\n}) via biCase { (x, y) <-> [x, ...y] }",
    ],
    ["a = match b{1|2=>c;_=>/[/*]/ '//'}", 'a = match b { 1 | 2 => c, _ => /[/*]/ "//" }'],
    ["a={...f(n,(i,j)=>i+j,k=>{b:k})}", "a = { ...f(n, (i, j) => i + j, k => { b: k }) }"],
    [
      "import a from'./a.fmt'\nextern b:(1|'x')[]<->{c?:B} from'b'",
      'import a from "./a.fmt"\nextern b: (1 | "x")[] <-> { c?: B } from "b"',
    ],
    [
      'extern f(data: readonly number[]): number from "f"',
      'extern f(data: readonly number[]): number from "f"',
    ],
    ['test  a  x"00  01"<->1_000n', 'test a x"00  01" <-> 1_000n'],
    [
      `a = ${"abcdefghi ".repeat(13)}`,
      `a = (\n  ${"abcdefghi ".repeat(10)}abcdefghi\n  abcdefghi abcdefghi\n)`,
    ],
    ["/* only */ // comments", "/* only */\n// comments"],
  ])("%j", (messy, expected) => {
    expect(tidy(messy)).toBe(`${expected}\n`);
    expect(tidy(`${expected}\n`)).toBe(`${expected}\n`);
  });

  test("line ends stay, and a syntax error gives nothing", () => {
    expect(tidy("a={\r\nb:c}")).toBe("a = {\r\n  b: c\r\n}\r\n");
    expect(tidy("")).toBe("");
    expect(tidy("a = b\nc = (")).toBeUndefined();
  });

  const varied = grammars.filter(({ name }) => /^(midi|json|tiff|der)\b/.test(name));
  test.each(varied)(
    "$name keeps its meaning and any comment, and a second run changes nothing",
    ({ text }) => {
      const gaps = [...text.matchAll(/[ \n]/g)].map(({ index }) => index);
      const insertion = fc.tuple(
        fc.constantFrom(...gaps),
        fc.constantFrom(" /* @ */", " // @\n", "\n// @\n", "\n"),
      );
      let commented = text;
      for (const [at, comment] of fc.sample(insertion, { seed: 1, numRuns: 12 }).sort(([a], [b]) => b - a)) {
        const next = commented.slice(0, at) + comment.replace("@", `@${at}`) + commented.slice(at);
        if (parseFile(next, "").problems.length === 0) commented = next;
      }
      const tidied = tidy(`z  =  z\n${commented}`);
      expect(tidied).toMatch(/^z = z\n/);
      expect(treeOf(tidied)).toBe(treeOf(`z = z\n${commented}`));
      expect(tidied.match(/@\d+/g)?.sort()).toEqual(commented.match(/@\d+/g)?.sort());
      expect(tidy(tidied)).toBe(tidied);
    },
  );
});

describe("a tree without its text", () => {
  test.each(grammars)("of $name is printed as text that has that tree", ({ text }) => {
    const lowerHex = (tree) => tree.replace(/"hex":"\w*"/g, (hex) => hex.toLowerCase());
    expect(lowerHex(treeOf(printGrammar(parseFile(text, "").declarations)))).toBe(lowerHex(treeOf(text)));
  });

  test("keeps users' text as text", () => {
    const body = { kind: "constant", value: '"\n\0\u202e\ud800é' };
    const items = [
      { kind: "field", name: { text: "a b" }, doc: "one\r\n\nx = y", body },
      {
        kind: "bare",
        body: {
          kind: "call",
          callee: { kind: "name", name: "f" },
          args: [{ kind: "constant", value: 31, spelling: "0x1F" }],
        },
      },
    ];
    const rule = { kind: "rule", name: { text: "r" }, parameters: [], body: { kind: "braces", items } };
    expect(printGrammar([rule], { header: "Title\nz = 1" })).toBe(
      '// Title\n// z = 1\n\nr = {\n  /// one\n  ///\n  /// x = y\n  "a b": "\\"\\n\\x00\\u{202E}\\ud800é"\n  f(0x1F)\n}\n',
    );
  });
});
