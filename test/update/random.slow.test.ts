import { expect, test } from "vitest";
import { tryGrammars } from "./random.ts";

test("the laws hold on random grammars, and nearly always at the first attempt", () => {
  const { updates, faults, detours } = tryGrammars(1, 300);
  expect(faults).toEqual([]);
  expect(updates).toBeGreaterThan(4000);
  expect(detours.length / updates).toBeLessThan(0.02);
});
