import { expect, test } from "vitest";
import { shippedFormats } from "../../compiler/node/installation.ts";
import { point } from "../support/grammars.ts";
import { createProject, succeed, tsconfig } from "../support/project.ts";

const commonJs = { "package.json": '{ "type": "commonjs" }', "point.fmt": point };
const withoutRequireEsm = "--no-experimental-require-module";

test("--js writes CommonJS in such a package, and errors are the same class in both forms", () => {
  const project = createProject({
    ...commonJs,
    "words.fmt":
      'extern same: string <-> string from "./same.js"\nexport module = many(letter) via same\nexport exports = int',
    "same.js": "exports.same = { to: (text) => text, from: (text) => text };",
    "app.mjs": `import { createRequire } from "node:module";
      import { csv } from "fmtc/formats/csv";
      import * as imported from "fmtc/runtime";
      import { formatPoint, point } from "./point.fmt.js";
      const require = createRequire(import.meta.url);
      const required = require("fmtc/runtime");
      const thrown = (run) => { try { run(); } catch (error) { return error; } };
      const errors = [point.safeParse("(").error, csv.safeParse('"').error, thrown(() => formatPoint({})), new Error()];
      class Mine extends imported.ParseError {}
      for (const type of [imported.ParseError, required.ParseError, imported.FormatError, Mine])
        console.log(errors.map((error) => Number(error instanceof type)).join(""));
      console.log(require("./words.fmt.js").module.parse("ab"), require("./words.fmt.js").exports.parse("1"));`,
  });
  succeed(project.fmtc(["build", "--js"]));
  expect(succeed(project.node([withoutRequireEsm, "app.mjs"]))).toBe("1100\n1100\n0010\n0000\nab 1\n");
});

test.each([
  [{ type: "commonjs" }, ["--module", "esm"], "export function"],
  [{ type: "module" }, ["--module", "cjs"], "exports.parsePoint"],
  [{}, [], "export function"],
  [{ devDependencies: { jest: "30" } }, [], "exports.parsePoint"],
])("a package of %j with %j gets %s", (manifest, flags, text) => {
  const project = createProject({ "package.json": JSON.stringify(manifest), "point.fmt": point });
  const { stderr } = project.fmtc(["build", "--js", ...flags]);
  expect(project.read("point.fmt.js")).toContain(text);
  expect(stderr.includes("note: Node loads")).toBe(flags.length > 0);
});

test("the runtime and every format can be required, with the exports that they have as ES modules", () => {
  const entries = [
    "runtime",
    "runtime/v2",
    "runtime/internal",
    "formats/toml/dates",
    ...shippedFormats().map((name) => `formats/${name}`),
  ];
  const project = createProject({
    "app.cjs": `for (const entry of ${JSON.stringify(entries)}) import("fmtc/" + entry).then((module) => {
        require("node:assert").deepStrictEqual(Object.keys(require("fmtc/" + entry)).sort(), Object.keys(module));
      });
      const { day } = require("fmtc/formats/toml").document.parse("day = 2026-01-02");
      console.log(day instanceof require("fmtc/formats/toml/dates").LocalDate);`,
  });
  expect(succeed(project.node([withoutRequireEsm, "app.cjs"]))).toBe("true\n");
});

test("Jest loads generated code and shipped formats, with no configuration", () => {
  const project = createProject(
    {
      ...commonJs,
      "point.test.js": `const { ParseError } = require("fmtc/runtime");
        const { document } = require("fmtc/formats/toml");
        const { parsePoint } = require("./point.fmt.js");
        test("both", () => {
          expect(parsePoint(Buffer.from("(1, 2)"))).toEqual({ x: 1, y: 2 });
          expect(() => parsePoint("")).toThrow(ParseError);
          expect(document.update("a = 1 # one", JSON.parse('{ "a": 2 }'))).toBe("a = 2 # one");
        });`,
    },
    { tools: ["jest"] },
  );
  succeed(project.fmtc(["build", "--js"]));
  const { stderr } = project.node([
    "node_modules/jest/bin/jest.js",
    "--cacheDirectory",
    project.path("cache"),
  ]);
  expect(stderr).toMatch(/Tests: +1 passed, 1 total/);
});

test.each([
  ["commonjs", []],
  ["node16", []],
  ["node16", ["--js"]],
  ["commonjs", ["--standalone"]],
])("tsc --module %s compiles a program with the output of %j", (module, flags) => {
  const project = createProject({
    ...commonJs,
    "tsconfig.json": tsconfig({ module, verbatimModuleSyntax: false }),
    "app.ts": `import { csv } from "fmtc/formats/csv";
      import { ParseError } from "fmtc/runtime";
      import { point } from "./point.fmt.js";
      const result = point.safeParse("(");
      console.log(csv.parse("a,b")[0]?.[1], !result.ok && result.error instanceof ParseError);`,
  });
  succeed(project.fmtc(["build", ...flags]));
  succeed(project.tsc());
  expect(succeed(project.node([withoutRequireEsm, "app.js"]))).toBe("b true\n");
});
