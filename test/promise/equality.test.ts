// What counts as equal, for the second reading and for `fmtc test`.
import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { prepare } from "../../compiler/analyse/program.ts";
import { inLanguage } from "../../compiler/emit/code.ts";
import { hasPlainValues, leewayCode } from "../../compiler/emit/leeway.ts";
import { Unit } from "../../compiler/emit/unit.ts";
import { load } from "../../compiler/load.ts";
import { tryRoundTrips } from "../../compiler/testing/round-trips.ts";
import { Subject } from "../../compiler/testing/subject.ts";
import { difference, equal, plainDifference, RECORDS } from "../../runtime/equal.ts";
import { FormatError } from "../../runtime/index.ts";
import * as rt from "../../runtime/v2.ts";
import { compiled } from "../support/codecs.ts";

/** It has a public side that tells nothing. */
class Coin {
  kind = "coin";
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  static centsOf = (coin) => coin.#cents;
}

class Price {
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
  get doubled() {
    return new Price(2 * this.#cents);
  }
}

const EXTERNS = {
  coin: { to: (cents) => new Coin(cents), from: Coin.centsOf },
  price: { to: (cents) => new Price(cents), from: (price) => price.cents },
  roughPrice: { to: (cents) => new Price(cents), from: (price) => price.cents & ~1 },
  purse: {
    to: (pairs) => Object.fromEntries(pairs.map(([key, cents]) => [key, new Coin(cents)])),
    from: (purse) => Object.entries(purse).map(([key, coin]) => [key, Coin.centsOf(coin)]),
  },
  thunk: { to: (count) => () => count, from: (thunk) => thunk() },
  tripled: { to: (count) => count * 3, from: (count) => count / 3 },
  itself: { to: (value) => value, from: (value) => value },
};
const TYPES = { purse: "unknown <-> unknown", tripled: "number <-> number", itself: "unknown <-> unknown" };

function grammarOf(codec) {
  const used = Object.keys(EXTERNS).filter((name) => codec.includes(`via ${name}`));
  const lines = used.map((name) => `extern ${name}: ${TYPES[name] ?? "unknown <-> Thing"} from "./x.js"`);
  return compiled([...lines, `export g = ${codec}`].join("\n"));
}

function leewayOf(codec) {
  const grammar = grammarOf(codec);
  const { rule } = grammar.entries[0];
  const unit = new Unit(prepare(grammar, [rule]));
  const result = leewayCode(unit, unit.rule(rule).body);
  const constants = unit.constants.map(({ name, code }) => `const ${name} = ${code};`).join("\n");
  const run = new Function("rt", ...unit.externs.values(), inLanguage(`${constants} return ${result}`, "js"));
  return run(rt, ...[...unit.externs.keys()].map(({ name }) => EXTERNS[name]));
}

describe("without a leeway", () => {
  test.for([
    ["URLs", (n) => new URL(`https://example.org/${n}`)],
    ["queries", (n) => new URLSearchParams({ n })],
    ["patterns", (n) => new RegExp(`a{${n}}`)],
    ["errors", (n) => new Error(`${n}`)],
    ["boxed numbers", (n) => Object(n)],
    ["buffers", (n) => Uint8Array.of(n).buffer],
    ["views", (n) => new DataView(Uint8Array.of(n).buffer)],
    ["private fields with a getter", (n) => new Price(n)],
    ["another realm's dates", (n) => runInNewContext(`new Date(${n})`)],
    ["another realm's maps", (n) => runInNewContext(`new Map([[0, ${n}]])`)],
  ])("%s are compared by their content", ([, make]) => {
    expect([equal(make(1), make(1)), equal(make(1), make(2))]).toEqual([true, false]);
  });

  test("bytes equal those of another realm", () => {
    expect(equal(runInNewContext("[Uint8Array.of(1)]"), [Uint8Array.of(1)])).toBe(true);
  });

  test("what shows nothing is equal to nothing else", () => {
    expect(equal(new WeakSet(), new WeakSet())).toBe(false);
    expect(equal(EXTERNS.thunk.to(1), EXTERNS.thunk.to(2))).toBe(false);
    expect(equal({}, new Price(1))).toBe(false);
  });

  test("a record stands for an object that has its fields", () => {
    expect([1, 2].map((cents) => equal({ cents }, new Price(1)))).toEqual([true, false]);
  });

  test("two cycles come to an end", () => {
    const [a, b] = [[], []].map((list) => list.push(list) && list);
    expect(equal(a, b)).toBe(true);
  });
});

const coins = (...cents) => cents.map((each) => new Coin(each));
const [ONE, OTHER_ONE, TWO] = coins(1, 1, 2);
const TENTH = Math.fround(0.1);
const TAGGED = 'x"00" { t: pure("f"), v: f16le } | x"01" { t: pure("i"), v: u16le, w: optional(u8) }';

// A codec, a value, one that it may read back as, and one that it may not, with the path to the difference.
test.for([
  ["{ a: u8 via coin }", { a: ONE }, { a: OTHER_ONE }, { a: TWO }, ["a"]],
  [
    '{ a: u8 via coin, b: x"01" g | x"00" }',
    { a: ONE, b: { a: ONE } },
    { a: ONE, b: { a: OTHER_ONE } },
    { a: ONE, b: { a: TWO } },
    ["b", "a"],
  ],
  ["u8 via thunk", () => 1, () => 1, () => 2, []],
  ['x"00" (u8 via price) | x"01" (u8 via coin)', ONE, OTHER_ONE, TWO, []],
  ['u8 via coin | "(" (g via itself) ")"', ONE, OTHER_ONE, TWO, []],
  ["many(cstring u8) via purse", { a: ONE, b: TWO }, { b: TWO, a: OTHER_ONE }, { a: TWO, b: TWO }, []],
  ["many(u8 via coin) via { a: item(unknown) }", { a: ONE }, { a: OTHER_ONE }, { a: TWO }, ["a"]],
  ["{ h: f16le, a: u16le }", { h: 2049, a: 2049 }, { h: 2048, a: 2049 }, { h: 2048, a: 2048 }, ["a"]],
  ["f16le f32le", [0.1, 2049], [0.0999755859375, 2049], [0.1, 2048], [1]],
  [
    "f16le packed(u16le)",
    [2049, Uint16Array.of(2049)],
    [2048, Uint16Array.of(2049)],
    [2049, Uint16Array.of(2048)],
    [1, 0],
  ],
  [`many(${TAGGED})`, [{ t: "f", v: 2049 }], [{ t: "f", v: 2048 }], [{ t: "i", v: 2049 }], [0, "t"]],
  ['x"00" { t: pure("a"), v: u8 } | x"01" { v: u8 }', { t: "a", v: 1 }, { t: "a", v: 1 }, { v: 1 }, ["t"]],
  [TAGGED, { t: "i", v: 2049 }, { t: "i", v: 2049 }, { t: "i", v: 2048 }, ["v"]],
  ['many(x"00" f16le | x"01" u16le)', [0.1, 2049], [0.0999755859375, 2049], [0.1, 2048], [1]],
  [
    "f32le u32le via biCase { (x, n) <-> { n: n, x: x } }",
    { n: 2 ** 24 + 1, x: 0.1 },
    { n: 2 ** 24 + 1, x: TENTH },
    { n: 2 ** 24, x: 0.1 },
    ["n"],
  ],
  ["many(cstring f32le) via entries", { a: 0.1 }, { a: TENTH }, {}, ["a"]],
  [
    "{ x: f32le, y: pure([x]) }",
    { x: 0.1, y: [0.1] },
    { x: TENTH, y: [TENTH] },
    { x: TENTH, y: [0] },
    ["y", 0],
  ],
  [
    'chainLeft(f32le, "+")',
    { left: 1, right: 0.1 },
    { left: 1, right: TENTH },
    { left: 1, right: 0 },
    ["right"],
  ],
  ["f32le via tripled", 0.3, 3 * Math.fround(0.3 / 3), 0.31, []],
  [TAGGED, { t: "i", v: 1, w: 1, x: 1 }, { t: "i", v: 1, w: 1 }, { t: "i", v: 1 }, ["w"]],
  [
    "{ a: { b: u8 }, c: optional(u8) }",
    { a: { b: 1, c: 2 }, c: 3 },
    { a: { b: 1 }, c: 3 },
    { a: { b: 1 } },
    ["c"],
  ],
  ["{ a: many(cstring u8) via entries }", { a: { b: 1 }, b: 1 }, { a: { b: 1 } }, { a: {} }, ["a", "b"]],
  [
    '{ a: u8, b: optional(x"00" g) }',
    { a: 1, b: { a: 2, b: { a: 3 }, z: 1 } },
    { a: 1, b: { a: 2, b: { a: 3 } } },
    { a: 1, b: { a: 2 } },
    ["b", "b"],
  ],
])("the leeway of %s", ([codec, given, alike, unlike, path]) => {
  const leeway = leewayOf(codec);
  expect(difference(given, alike, leeway)).toBeUndefined();
  expect(difference(given, unlike, leeway)?.path).toEqual(path);
});

test("the plain comparison finds what the full one finds", () => {
  const values = [
    0,
    -0,
    "a",
    undefined,
    [],
    [1],
    [1, 2],
    [2],
    [[1], {}],
    {},
    { a: 1 },
    { a: 1, b: undefined },
    { b: [1], a: 2 },
    { toString: 1 },
  ];
  for (const leeway of [undefined, RECORDS])
    for (const read of values)
      for (const given of [...structuredClone(values), new Date(0), Uint8Array.of(1)])
        expect(plainDifference(given, read, leeway)).toEqual(difference(given, read, leeway));
});

test.for([
  ['endBy(sepBy({ name: many(letter) }, ","), "\\n")', true],
  ["{ a: optional(u8) }", false],
  ["many(f32le)", false],
  ["bytes(2)", false],
  ["item(unknown)", false],
  ['chainLeft(int, "+")', false],
])("the values of %s are plain: %s", ([codec, isPlain]) => {
  const grammar = grammarOf(codec);
  const { rule } = grammar.entries[0];
  const unit = new Unit(prepare(grammar, [rule]));
  expect(hasPlainValues(unit, unit.rule(rule).body)).toBe(isPlain);
});

async function codecWithExterns(codec) {
  const grammar = grammarOf(codec);
  return (await load(grammar, { importExtern: async () => EXTERNS })).codec(grammar.entries[0].rule);
}

test("the second reading sees into opaque values", async () => {
  const codec = await codecWithExterns(
    "(many(digit via decimal) via coin) (many(digit via decimal) via coin)",
  );
  expect(codec.format(coins([1, 2], []))).toBe("12");
  expect(() => codec.format(coins([1], [2]))).toThrow(/would read back/);
});

test("`==` compares opaque values through their externs", async () => {
  const codec = await codecWithExterns("{ a: u8 via coin, b: u8 via coin, same: pure([a] == [b]) }");
  expect([1, 2].map((b) => codec.parse(Uint8Array.of(1, b)).same)).toEqual([true, false]);
});

test("`update` writes a change that only the extern can see, and keeps the rest", async () => {
  const codec = await codecWithExterns('sepBy(int via coin, "," spaces)');
  expect(codec.update("+1,  02", coins(1, 3))).toBe("+1,  3");
});

test.for([
  ["f16le via codePoint", "中"],
  ["f16le via zigzag", 15002],
  ["{ h: f16le, a: u16le, b: at(2, u16le) }", { h: 1, a: 2049, b: 2048 }],
  ["{ ...prefixed(u8, { a: f16le }), b: when(a > 0.09999, u8) }", { a: 0.1, b: 1 }],
  ["manyThrough(f16le, x => x == 2048)", [2049, 2048]],
])("%s rounds nothing but a float", async ([source, value]) => {
  const codec = await codecWithExterns(source);
  expect(() => codec.format(value)).toThrow(FormatError);
});

test.for([
  ["many(u8 via coin)", false],
  ["many(u8 via thunk)", false],
  ["u8 via roughPrice", true],
])("generated round trips of %s fail: %s", async ([codec, fails]) => {
  const grammar = grammarOf(codec);
  const { rule } = grammar.entries[0];
  const loaded = await load(grammar, { importExtern: async () => EXTERNS });
  const subject = new Subject(grammar, loaded.externs);
  const { count, misread } = tryRoundTrips(subject, rule, loaded.codec(rule), { runs: 20, seed: 1 });
  expect(count).toBeGreaterThan(0);
  expect(misread !== undefined).toBe(fails);
});
