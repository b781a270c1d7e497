import { describe, expect, test } from "vitest";
import { document as toml } from "../../grammars/formats/toml.fmt";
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
  expect(added(call, { width: 16, indent: "\t" })).toBe(around("g(\n    \t1000,\n    \t2000\n    );"));
  expect(added([call])).toBe(around("{\n      g(1000, 2000);\n    }"));
});

const SETTINGS = `export settings = "{" skip anyOrder({
    name: "name" space many1(letter) ";" skip
    port: optional("port" space int ";" skip)
    user: optional("user" space many1(letter) ";" skip)
    hosts: many("host" space many1(letter) ";" skip)
  }) "}"
  space = " " =|= many1(oneOf(" "))
  skip = many(" " | newline | "#" ("" =|= many(noneOf("\\n"))))`;
const ATTRIBUTES = `export attributes = "{" skip anyOrder({
    name: "name" space many1(letter)
    port: optional("port" space int)
    user: optional("user" space many1(letter))
    hosts: many("host" space many1(letter))
  }, skip "," skip) skip "}"
  space = " " =|= many1(oneOf(" "))
  skip = many(" " | newline | "#" ("" =|= many(noneOf("\\n"))))`;

describe.each([
  ["terminated", SETTINGS, () => ";"],
  ["separated", ATTRIBUTES, (isLast) => (isLast ? "" : ",")],
])("comments go with the %s fields of anyOrder", (_, source, mark) => {
  const codec = codecOf(source);
  const print = (...fields) =>
    `{\n${fields.map((field, index) => (field.endsWith("!") ? `  ${field.slice(0, -1)}${mark(index === fields.length - 1)}\n` : `  # above ${field}\n  ${field}${mark(index === fields.length - 1)} # behind ${field}\n`)).join("")}}`;
  const original = print("host a", "port 1", "name n", "host b");

  test.each([
    [{ port: undefined }, ["host a", "name n", "host b"]],
    [{ hosts: ["b"] }, ["port 1", "name n", "host b"]],
    [{ hosts: [] }, ["port 1", "name n"]],
    [{ hosts: ["b", "a"] }, ["host b", "port 1", "name n", "host a"]],
    [{ user: "u", hosts: ["a", "c", "b"] }, ["host a", "host c!", "port 1", "name n", "host b", "user u!"]],
  ])("%j", (change, fields) => {
    expect(edited(codec, original, (value) => Object.assign(value, change))).toBe(print(...fields));
  });
});

test.each([
  [
    "a table that becomes a value",
    "[deps]\nlog = '0.4'\n\n# why\n[deps.serde] # pinned\nversion = '1' # gone\n",
    { deps: { log: "0.4", serde: "1" } },
    "[deps]\nlog = '0.4'\n# why\nserde = \"1\" # pinned\n",
  ],
  [
    "a table that becomes an array of them",
    "# why\n[a] # it\nb = 1 # one\n",
    { a: [{ b: 1 }] },
    "# why\n[[a]] # it\nb = 1 # one\n",
  ],
  [
    "a key that moves to a new table",
    "[a]\n# why\nb = 0x1 # one\nc = 2\n",
    { z: { b: 1 }, a: { c: 2 } },
    "[z]\n# why\nb = 0x1 # one\n\n[a]\nc = 2\n",
  ],
  [
    "a key that is copied to two tables",
    "[a]\nb = 1 # one\n[c]\nx = 1\n[d]\ny = 1\n",
    { a: {}, c: { x: 1, b: 1 }, d: { y: 1, b: 1 } },
    "[a]\n[c]\nx = 1\nb = 1 # one\n[d]\ny = 1\nb = 1\n",
  ],
])("%s keeps its comments", (_, original, value, expected) =>
  expect(edited(toml, original, value)).toBe(expected),
);
