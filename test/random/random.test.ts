import { describe, expect, test } from "vitest";
import { conforms } from "./conforms.ts";
import { Box } from "./externs.ts";
import { report, trials } from "./run.ts";
import { same } from "./same.ts";
import { tryGrammar } from "./trial.ts";

describe.each([
  ["wide", 1],
  ["structured", 101],
])("%s random grammars", (kind, seed) => {
  test("keep the promise, and pass every other oracle", () => {
    const all = [...trials(seed, 60, { [kind]: true }, 8)];
    const compiled = all.filter(({ errors }) => !errors);
    expect(compiled.filter(({ fault }) => fault).map(report)).toEqual([]);
    expect(compiled.length / all.length).toBeGreaterThan(0.8);
    expect(compiled.reduce((sum, { written }) => sum + written, 0)).toBeGreaterThan(250);
  });
});

test("a value that is read only because of an entry of the wrong type need not be written", () => {
  const source = 'export start = optional(key("e", number)) | key("a", string)';
  expect(tryGrammar({ source, rigid: true, inputs: [{ a: "1", e: null }] }, 1, 0).read).toBe(1);
});

test("the oracle's equality is the promise's", () => {
  expect(same({ a: Number.NaN, b: undefined }, { a: Number.NaN })).toBe(true);
  expect(same([-0], [0])).toBe(false);
  expect(same({ a: 1, b: 2 }, { a: 1 })).toBe(false);
  expect(same({ a: 1, b: 2 }, { a: 1 }, { extras: true })).toBe(true);
  expect(same(0.1, 0.0999755859375)).toBe(false);
  expect(same(0.1, 0.0999755859375, { floats: true })).toBe(true);
  expect(same([2049, 2049], [2048, 2048], { floats: ([index]) => index === 0 })).toBe(false);
  expect(same(1e39, Number.POSITIVE_INFINITY, { floats: true })).toBe(false);
  expect(same([1], Uint8Array.of(1))).toBe(false);
  expect([1, 2].map((content) => same(new Box(1), new Box(content)))).toEqual([true, false]);
});

test("the oracle's types have no room for a missing or a surplus part", () => {
  const type = {
    kind: "record",
    fields: [{ name: "a", type: { kind: "number", only: [1] }, optional: false }],
  };
  const values = [{ a: 1 }, { a: 2 }, {}, { a: 1, b: 1 }];
  expect(values.map((value) => conforms(value, type, new Map()))).toEqual([true, false, false, false]);
});
