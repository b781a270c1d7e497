import { expect, test } from "vitest";
import { broken, shout } from "../support/grammars.ts";
import { createProject, succeed } from "../support/project.ts";
import { expected, sample } from "./bundlers.ts";

const run = (project, ...flags) => project.node([...flags, "--import", "fmtc/register", "src/main.js"]);

test("plain Node imports grammars, and writes no file", () => {
  const project = createProject(sample);
  expect(run(project)).toMatchObject({ status: 0, stdout: expected(), stderr: "" });
  expect(project.exists("src/point.d.fmt.ts")).toBe(false);
});

test("an extern may be TypeScript that imports more of it", () => {
  const project = createProject({
    ...sample,
    "src/more words/loud.ts": 'export * from "./inner.js";',
    "src/more words/inner.ts": shout.extern,
  });
  project.remove("src/more words/loud.js");
  expect(succeed(run(project))).toBe(expected());
});

test("a grammar error has its file, line and frame", () => {
  const result = run(createProject({ ...sample, "src/point.fmt": broken }));
  expect(result.status).toBe(1);
  expect(result.stderr).toMatch(/point\.fmt:2:16.*mny\(digit\)/s);
});

test("stack traces lead to the rule", () => {
  const main = 'import { parsePoint } from "./point.fmt"; parsePoint("");';
  const project = createProject({ ...sample, "src/main.js": main });
  expect(run(project, "--enable-source-maps").stderr).toMatch(/src\/point\.fmt:2:/);
});

const main = (grammar) => `import { parseShout } from "${grammar}"; console.log(parseShout("hey").text);`;
const fancy = {
  "shout.fmt": shout.grammar,
  "types.ts": "export interface Loud { text: string }\nexport enum Case { Upper }",
  "loud.ts": `import { Case, Loud } from "./types.js";
    export const loud = {
      to: (text: string): Loud => ({ text: Case.Upper === 0 ? text.toUpperCase() : text }),
      from: ({ text }: Loud): string => text.toLowerCase(),
    };`,
};
const below = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));

test.each([
  ["src/C#", "module"],
  ["src/old", "commonjs"],
  ["node_modules/words", "module"],
])("an extern with an enum and a plain import of a type runs in %s, of type %s", (folder, type) => {
  const project = createProject({
    ...below(folder, { ...fancy, "package.json": JSON.stringify({ type }) }),
    "src/main.js": main(`../${folder.replace("#", "%23")}/shout.fmt`),
  });
  expect(run(project)).toMatchObject({ status: 0, stdout: "HEY\n", stderr: "" });
});

test.each([
  ["tsx", "fmtc/register"],
  ["fmtc/register", "tsx"],
])("it works beside tsx: %s, then %s", (first, second) => {
  const app = `import old from "./old.cjs";\n${main("./shout.fmt")}\nconst n: number = old; console.log(n);`;
  const project = createProject(
    { ...fancy, "old.cjs": "module.exports = 1;", "app.ts": app },
    { tools: ["tsx"] },
  );
  expect(succeed(project.node(["--import", first, "--import", second, "app.ts"]))).toBe("HEY\n1\n");
});

test("CommonJS requires a grammar", () => {
  const project = createProject({
    ...fancy,
    "package.json": '{ "type": "commonjs" }',
    "app.js": `const { shout } = require("./shout.fmt");
      console.log(shout.parse("hey").text, shout.safeParse("").error instanceof require("fmtc/runtime").ParseError);`,
  });
  expect(succeed(project.node(["-r", "fmtc/register", "app.js"]))).toBe("HEY true\n");
});

test("stack traces lead into a folder named C#", () => {
  const program = 'import { parsePoint } from "./C%23/point.fmt"; parsePoint("");';
  const project = createProject({ "src/C#/point.fmt": sample["src/point.fmt"], "src/main.js": program });
  expect(run(project, "--enable-source-maps").stderr).toContain("src/C#/point.fmt:2:");
});
