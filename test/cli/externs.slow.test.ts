import { expect, test } from "vitest";
import { shout } from "../support/grammars.ts";
import { createProject, succeed, tsconfig } from "../support/project.ts";

const plain =
  "export const loud = { to: (t) => ({ text: t.toUpperCase() }), from: (v) => v.text.toLowerCase() };";
const importsRuntime = `import { FormatError } from "fmtc/runtime";
  if (typeof FormatError !== "function") throw new Error("no runtime");`;

test.each([
  ["JavaScript", { "loud.js": plain }],
  ["TypeScript", { "loud.ts": shout.extern }],
  ["TypeScript with more TypeScript", { "loud.ts": 'export * from "./more.js";', "more.ts": shout.extern }],
  ["TypeScript that cannot just be stripped", { "loud.ts": `enum Unused { A }\n${shout.extern}` }],
  ["JavaScript that imports the runtime", { "loud.js": importsRuntime + plain }],
  ["TypeScript that imports the runtime", { "loud.ts": importsRuntime + shout.extern }],
])("an extern in %s runs, also where fmtc is not installed", (_kind, files) => {
  const project = createProject({ "shout.fmt": shout.grammar, ...files }, { installed: false });
  expect(project.fmtc(["test"])).toMatchObject({ status: 0, stderr: "" });
  expect(JSON.parse(succeed(project.fmtc(["parse", "shout.fmt"], { input: "ho" })))).toEqual({ text: "HO" });
});

test.each([
  [{}, "no such file"],
  [{ "loud.js": 'throw new Error("not today");' }, "not today"],
  [{ "loud.js": "export const quiet = 1;" }, "loud"],
  [{ "loud.ts": "export const = ;" }, "loud.ts"],
])("an extern that cannot be loaded is reported without a stack trace: %j", (files, reason) => {
  const result = createProject({ "shout.fmt": shout.grammar, ...files }).fmtc(["test"]);
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(reason) });
  expect(result.stderr).toContain("./loud.js");
  expect(result.stderr).not.toMatch(/^\s+at /m);
});

test.each([
  [undefined, "@acme/words/src/shout.fmt", "@acme/words/src/loud.js"],
  [{ "./*": "./src/*" }, "@acme/words/shout.fmt", "@acme/words/loud.js"],
  [{ ".": "./src/shout.fmt.js", "./up": "./src/loud.js" }, "@acme/words", "@acme/words/up"],
  [{ "./s": { fmtc: "./src/shout.fmt" } }, "@acme/words/s", "./node_modules/@acme/words/src/loud.js"],
])("a grammar in a package that exports %j brings its extern", (exports, specifier, expected) => {
  const project = createProject({
    "node_modules/@acme/words/package.json": JSON.stringify({ name: "@acme/words", type: "module", exports }),
    "node_modules/@acme/words/src/shout.fmt": shout.grammar,
    "node_modules/@acme/words/src/loud.js": plain,
    "node_modules/@acme/words/src/loud.d.ts": `export interface Loud { text: string }
      export const loud: { to(text: string): Loud; from(value: Loud): string };`,
    "top.fmt": `import words from "${specifier}"\nexport top = "!" words.shout\ntest top "!a" <-> { text: "A" }\n`,
    "tsconfig.json": tsconfig(),
    "app.ts": 'import { parseTop } from "./top.fmt.js"; console.log(parseTop("!hey").text);',
  });
  succeed(project.fmtc(["test"]));
  succeed(project.fmtc(["format", specifier], { input: '{"text": "A"}' }));
  succeed(project.fmtc(["build"]));
  expect(project.read("top.fmt.ts")).toContain(`from "${expected}"`);
  succeed(project.tsc());
  expect(succeed(project.node(["app.js"]))).toBe("HEY\n");
});

test("an extern may be a package", () => {
  const project = createProject({
    "node_modules/loudly/package.json":
      '{ "name": "loudly", "type": "module", "exports": { "import": "./i.js" } }',
    "node_modules/loudly/i.js": plain,
    "src/shout.fmt": shout.grammar.replace("./loud.js", "loudly"),
  });
  succeed(project.fmtc(["test"]));
  succeed(project.fmtc(["build", "--out-dir", "gen"]));
  expect(project.read("gen/src/shout.fmt.ts")).toContain('from "loudly"');
});
