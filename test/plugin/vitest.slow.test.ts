import { expect, test } from "vitest";
import { list, marks, point } from "../support/grammars.ts";
import { createProject, succeed } from "../support/project.ts";
import { setUp } from "./bundlers.ts";

test("Vitest imports a grammar, and ?raw still gives its text", () => {
  const files = {
    ...setUp("vitest.config.js"),
    "point.fmt": point,
    "point.test.ts": `import { ParseError } from "fmtc/runtime";
      import { expect, test } from "vitest";
      import { parsePoint } from "./point.fmt";
      import text from "./point.fmt?raw";
      test("point", () => {
        expect(parsePoint("(1, 2)")).toEqual({ x: 1, y: 2 });
        expect(() => parsePoint("")).toThrow(ParseError);
        expect(text).toContain("export point = {");
      });`,
  };
  const project = createProject(files, { tools: ["vitest"] });
  expect(succeed(project.node(["node_modules/vitest/vitest.mjs", "run"]))).toContain("1 passed");
});

test("Vitest's watch mode runs a test again when an imported grammar changes", async () => {
  const files = {
    ...setUp("vitest.config.js"),
    "list.fmt": list,
    "parts/marks.fmt": marks(","),
    "list.test.ts": `import { test } from "vitest";
      import { formatList } from "./list.fmt";
      test("list", () => console.log(formatList([1, 2])));`,
  };
  const project = createProject(files, { tools: ["vitest"] });
  const running = project.start(["node_modules/vitest/vitest.mjs", "--watch", "--reporter=default"]);
  await expect.poll(() => running.output).toMatch(/1,2.*Waiting/s);
  project.write({ "parts/marks.fmt": marks(";") });
  await expect.poll(() => running.output).toContain("1;2");
});
