import { describe, expect, test } from "vitest";
import { report, trials } from "./run.ts";
import { typeFaults } from "./types.ts";

describe.each([
  ["plain", 1, { compile: 0.9, written: 0.65 }],
  ["wide", 2001, { compile: 0.9, written: 0.65 }],
  ["structured", 3001, { compile: 0.9, written: 0.65 }],
])("%s random grammars", (kind, seed, least) => {
  const all = [...trials(seed, 300, { [kind]: true })];
  const compiled = all.filter(({ errors }) => !errors);
  const total = (key) => compiled.reduce((sum, trial) => sum + (trial[key] ?? 0), 0);

  test("keep the promise, and pass every other oracle", () => {
    expect(compiled.filter(({ fault }) => fault).map(report)).toEqual([]);
  });

  test("mostly compile, and mostly take the values that are drawn for them", () => {
    expect(compiled.length / all.length).toBeGreaterThan(least.compile);
    expect(total("written") / total("drawn")).toBeGreaterThan(least.written);
    expect(total("read")).toBeGreaterThan(3000);
  });

  test("give modules that pass tsc, with the values that they read", () => {
    expect(typeFaults(compiled.slice(0, 80))).toEqual([]);
  });
});
