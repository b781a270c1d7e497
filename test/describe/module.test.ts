import { expect, test } from "vitest";
import { compile } from "../../compiler/index.ts";
import { typeErrors } from "../support/type-check.ts";

const source = 'export a = { n: int, ":", xs: endBy(int, ";") }';

test.each([
  [[], ["update", "locate", "parseStream", "formatStream"]],
  [["update"], ["parseStream", "formatStream"]],
  [["streams"], ["update", "locate"]],
  [["update", "streams"], []],
])("without %j, a codec has %j", (without, methods) => {
  const { code } = compile(source, { file: "g.fmt", without });
  expect(code.includes("Outline")).toBe(methods.length > 0);
  expect(code.includes("Frame")).toBe(methods.includes("parseStream"));
  const uses = ["update", "locate", "parseStream", "formatStream"].map(
    (method) => `${methods.includes(method) ? "" : "// @ts-expect-error\n"}a.${method};`,
  );
  expect(typeErrors({ "g.ts": code, "use.ts": `import { a } from "./g.ts";\n${uses.join("\n")}` })).toEqual(
    [],
  );
});
