import { expect, test } from "vitest";
import { typesOf } from "../support/front-end.ts";

test.each([
  ["records", (i) => `r${i} = { a: int, ",", b: r${i + 1} }`, "int"],
  ["text rules over bytes", (i) => `r${i} = "x" r${i + 1}`, "int"],
  ["a cycle", (i) => `r${i} = "x${i};" pure(${i}) | "(" r${i + 1}`, '"[" many(r0) "]"'],
  ["a cycle of aliases", (i) => `r${i} = "x${i};" pure(${i}) | "(" r${i + 1}`, '"[" r0 "]"'],
])("a chain of 2,000 rules checks: %s", (_, rule, last) => {
  const source = `export a = u8 r0\n${Array.from({ length: 2000 }, (_, i) => rule(i)).join("\n")}\nr2000 = ${last}`;
  expect(Object.keys(typesOf(source))).toHaveLength(2002);
});
