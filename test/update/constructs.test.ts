import { expect, test } from "vitest";
import { codecOf, edited } from "./support.ts";

const LINKED = `export e = chainLeft(int, spaces among(["+", "-"]) spaces, node)
iso node = biCase { { left, op, right } <-> { operator: op, operands: [left, right] } }`;
const CALLS = `export e = postfix(many1(letter), spaces ("." many1(letter) | "[" spaces int "]"))`;
const FIELDS = `export r = anyOrder({ a: "a" int; b: optional("b" int); c: many("c" int) }, "," | ";")`;
const linked = (operator, ...operands) => ({ operator, operands });
const suffixed = (first, ...suffixes) => suffixes.reduce((operand, suffix) => ({ operand, suffix }), first);

test.each([
  ["fields keep their order", FIELDS, "c01;b02;a03,c04", { a: 5, b: 2, c: [1, 4] }, "c01;b02;a5,c04"],
  ["fields come and go", FIELDS, "c01;a03;c04", { a: 3, b: 2, c: [4, 7] }, "a03;c04;c7;b2"],
  ["scattered items change places", FIELDS, "c01,a03,c04", { a: 3, c: [4, 1] }, "c04,a03,c01"],
  [
    "an operand under a chain's bijection",
    LINKED,
    "01 + 02-3",
    linked("-", linked("+", 1, 2), 4),
    "01 + 02-4",
  ],
  ["a new link", LINKED, "01 + 02", linked("-", linked("+", 1, 2), 3), "01 + 02 - 3"],
  ["a suffix changes", CALLS, "a .b[ 01] [ 2]", suffixed("a", "b", 1, 3), "a .b[ 01] [ 3]"],
  ["one goes, and the operand changes", CALLS, "a .b[ 01]", suffixed("z", 1), "z[ 01]"],
  ["one comes", CALLS, "a[ 01] .b", suffixed("a", 1, "b", "c"), "a[ 01] .b .c"],
  [
    "items up to a last one",
    `export l = manyThrough(int ";" spaces, n => n == 0)`,
    "01; 00;",
    [1, 2, 0],
    "01; 2; 00;",
  ],
  [
    "a value that is peeked at",
    `export p = { first: peek(digit); n: int; spaces }`,
    "01 ",
    { first: "2", n: 2 },
    "2 ",
  ],
])("%s", (_, source, original, value, expected) =>
  expect(edited(codecOf(source), original, value)).toBe(expected),
);

test("new text is laid out at the indentation where it stands", () => {
  const codec = codecOf(`export block = "{" indented(many(hardBreak statement)) hardBreak "}"
    statement = call | block
    call = { name: many1(letter); args: group("(" indented(softBreak sepBy(int, "," spaceBreak)) softBreak ")"); ";" }`);
  const original = "{\n  {\n    f(01,2);\n  }\n}";
  const added = (statement, options) => {
    const value = codec.parse(original);
    value[0].push(statement);
    return codec.update(original, value, { ...options, strict: true });
  };
  const around = (text) => original.replace(";", `;\n    ${text}`);
  const call = { name: "g", args: [1000, 2000] };
  expect(added(call)).toBe(around("g(1000,2000);"));
  expect(added(call, { width: 16 })).toBe(around("g(\n      1000,\n      2000\n    );"));
  expect(added([call])).toBe(around("{\n      g(1000, 2000);\n    }"));
});
