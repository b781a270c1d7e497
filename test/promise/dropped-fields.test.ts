// No alternative leaves out a part that another one names, and each writes only what reading takes.
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { FormatError } from "../../runtime/index.ts";
import { codecOf, thrown } from "../support/codecs.ts";

const SMALL = '{ a: int, ";" }';
const LARGE = '{ a: int, ",", b: int, ";" }';
const nested = (depth, inner, wrap) => (depth === 0 ? inner : wrap(nested(depth - 1, inner, wrap)));

const PLACES = [
  ["a field", (p) => `{ f: ${p} }`, (f) => ({ f })],
  ["an optional field", (p) => `{ f: optional(${p}), "." }`, (f) => ({ f })],
  ["a list", (p) => `"[" many(${p}) "]"`, (item) => [item]],
  ["a list beside a record", (p) => `("[" many(${p}) "]" | "<" { c: int } ">")`, (item) => [item]],
  ["a tuple", (p) => `(letter ${p})`, (item) => ["k", item]],
  ["a dictionary", (p) => `(many(letter ${p}) via entries) "."`, (k) => ({ k })],
  ["a Map", (p) => `(many(int ":" ${p}) via anyEntries) "."`, (item) => new Map([[1, item]])],
  [
    "a union",
    (p) => `("!" pure(true) | "t" { t: pure(1), f: ${p} } | "u" { t: pure(2), f: ${LARGE} })`,
    (f) => ({ t: 1, f }),
  ],
  [
    "nine records",
    (p) => nested(9, p, (inner) => `{ f: ${inner} }`),
    (item) => nested(9, item, (f) => ({ f })),
  ],
  ["a biCase", (p) => `(${p} via biCase { x <-> { x } })`, (x) => ({ x })],
];

test.for(PLACES)("a field is kept within %s", ([, wrap, hold]) => {
  const codec = codecOf(`"s" ${wrap(SMALL)} | "l" ${wrap(LARGE)}`);
  expect(codec.parse(codec.format(hold({ a: 1, b: 2 })))).toEqual(hold({ a: 1, b: 2 }));
  expect(codec.format(hold({ a: 1 }))).toMatch(/^s/);
  expect(codec.parse(codec.format(hold({ a: 1, unnamed: 2 })))).toEqual(hold({ a: 1 }));
});

const PAIR = '"[" { left: int, ",", right: int, ",", step: int } "]"';

test.for([
  [
    'export g = old | "z" { t: pure("x"), a: int, ",", b: int }\nold = "x" { t: pure("x"), a: int } | "y" { t: pure("y"), b: int }',
    { t: "x", a: 1, b: 2 },
  ],
  [
    `export g = "s" small | "l" large\nsmall = "(" { next: small } | ${SMALL}\nlarge = "(" { next: large } | ${LARGE}`,
    nested(40, { a: 1, b: 2 }, (next) => ({ next })),
  ],
  [
    `"s" { k: int, ":", f: k > 0 ? ${SMALL} : ${LARGE} } | "l" { k: int, ":", f: ${LARGE} }`,
    { k: 1, f: { a: 1, b: 2 } },
  ],
  [
    `({ t: "s" pure(0), p: ${SMALL} } | { t: "l" pure(1), p: ${LARGE} }) via biCase { { t: 0, p } <-> [p], { t: 1, p } <-> [p] }`,
    [{ a: 1, b: 2 }],
  ],
  [`chainLeft(int | ${PAIR}, "+")`, { left: 1, right: 2, step: 3 }],
  [`chainLeft(int | ${PAIR}, "+")`, { left: { left: 1, right: 2, step: 3 }, right: 4 }],
  [`chainRight(int | ${PAIR}, among(["+"]))`, { left: 1, op: "+", right: { left: 1, right: 2, step: 3 } }],
  [
    `chainLeft(${SMALL} | "[" { left: ${LARGE}, right: ${SMALL} }, "+")`,
    { left: { a: 1, b: 2 }, right: { a: 3 } },
  ],
])("%s keeps all of its value", ([source, value]) => {
  const codec = codecOf(source);
  expect(codec.parse(codec.format(value))).toEqual(value);
});

test("a field that only an alternative with another tag names is ignored", () => {
  expect(
    codecOf('"x" { t: pure("x"), a: int } | "y" { t: pure("y"), b: int }').format({ t: "x", a: 1, b: 2 }),
  ).toBe("x1");
});

test.for([
  [`chainLeft(int | ${PAIR}, among(["+"]))`, { left: 1, op: "+", right: 2, step: 3 }, ["op"]],
  ["many({ a: item(unknown) }) via biCase { [{ a }] <-> [a] }", [undefined], [0]],
  ["many({ a: item(unknown) }) via biCase { [] <-> 0, [{ a }] <-> (1, a) }", [1, undefined], [1]],
  [
    "{ n: u32le, padding(n) } | { list: many({ n: u32le, padding(n) }) }",
    { list: [{ n: 2 ** 32 - 1 }] },
    ["list", 0],
  ],
])("%s refuses with a path", ([source, value, path]) => {
  const error = thrown(() => codecOf(source).format(value));
  expect(error).toBeInstanceOf(FormatError);
  expect(error.path).toEqual(path);
});

test("a full stack is reported with the path to where it happened", () => {
  const codec = codecOf('export tree = int | "[" sepBy(tree, ",") "]"');
  let value = [];
  for (let depth = 0; depth < 1e5; depth++) value = [value];
  const error = thrown(() => codec.format(value, { maxDepth: 1e6 }));
  expect(error.message).toContain("call stack");
  expect(error.path.length).toBeGreaterThan(1000);
});

test.for([
  ['"ab" matched({ a: letter, offsetOf(a) =|= int })', "x2", "x0"],
  [
    'u8 sized(3, x"00" matchedBytes({ a: u8, offsetOf(a) =|= u8 }))',
    [7, Uint8Array.of(5, 1)],
    [7, Uint8Array.of(5, 2)],
  ],
])("%s is matched in its place", ([source, right, wrong]) => {
  const codec = codecOf(source);
  expect(codec.parse(codec.format(right))).toEqual(right);
  expect(() => codec.format(wrong)).toThrow(FormatError);
});

test("the state of manyAfter sees no property that is not written", () => {
  const codec = codecOf(`export g = manyAfter(0, step, next)
step(base) = "a" { t: pure("a"), n: base == 0 ? digit : letter } | "b" { t: pure("b"), wide: pure(1) }
next(base, item) = item.wide == undefined ? 0 : 1`);
  expect(
    codec.format([
      { t: "a", n: "1", wide: 1 },
      { t: "a", n: "2" },
    ]),
  ).toBe("a1a2");
});

test.for([
  "rest",
  "bytes(2)",
  "prefixed(u8, rest)",
  'x"00" pure(null) | x"01" rest',
  "matchedBytes(u8 u8)",
  "packed(u8)",
  "rest via base64",
])("%s takes bytes of another realm", (source) => {
  const codec = codecOf(`export g over ${source.includes("base64") ? "text" : "bytes"} = ${source}`);
  expect(codec.format(runInNewContext("Uint8Array.of(1, 2)"))).toEqual(codec.format(Uint8Array.of(1, 2)));
});

test.for([
  [
    '"a" (letter via biCase { "x" <-> "y" }) | "b" (digit via biCase { "1" <-> "z" }) | "c" matched(digit digit)',
    "w",
    "not in the form",
  ],
  ['pure(true) | refuse("only the truth")', false, "only the truth"],
])("%s gives the likeliest reason", ([source, value, words]) => {
  expect(thrown(() => codecOf(source).format(value)).message).toContain(words);
});

const HEAD = 'head = "1" { v: pure(1) } | "2" { v: pure(2), wide: pure(true) }';
const STALE = { v: 1, wide: true };

test.for([
  [
    "an item by its index",
    "{ h: manyN(1, head), i: pure(0), n: h[i].wide == undefined ? digit : letter }",
    { h: [STALE], i: 0 },
  ],
  [
    "an item that is found",
    "{ h: manyN(1, head), n: find(h, x => x.wide != undefined) == undefined ? digit : letter }",
    { h: [STALE] },
  ],
  [
    "a recursive rule's parameter",
    '{ h: head, n: tail(h) }\ntail(h) = (h.wide == undefined ? digit : letter) | "(" tail(h) ")"',
    { h: STALE },
  ],
])("%s has no property that is not written", ([, source, start]) => {
  const codec = codecOf(`export g = ${source}\n${HEAD}`);
  expect(codec.format({ ...start, n: "7" })).toBe("17");
  expect(() => codec.format({ ...start, n: "a" })).toThrow(FormatError);
});
