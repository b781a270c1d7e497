import { describe, expect, test } from "vitest";
import { report, trials } from "./run.ts";
import { typeFaults } from "./types.ts";

describe.each([
  ["plain", 1, 300],
  ["wide", 2001, 150],
  ["structured", 3001, 150],
])("%s random grammars", (kind, seed, count) => {
  const all = [...trials(seed, count, { [kind]: true })];
  const compiled = all.filter(({ errors }) => !errors);
  const total = (key) => compiled.reduce((sum, trial) => sum + (trial[key] ?? 0), 0);

  test("keep the promise, and pass every other oracle", () => {
    expect(compiled.filter(({ fault }) => fault).map(report)).toEqual([]);
  });

  test("mostly compile, and mostly take the values that are drawn for them", () => {
    expect(compiled.length / all.length).toBeGreaterThan(0.9);
    expect(total("written") / total("drawn")).toBeGreaterThan(0.65);
    expect(total("read")).toBeGreaterThan(10 * count);
  });

  test("give modules that pass tsc, with the values that they read", () => {
    expect(typeFaults(compiled.slice(0, 80))).toEqual([]);
  });
});
