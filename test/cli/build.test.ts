import { chmodSync, readdirSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { broken, list, marks, point, shout } from "../support/grammars.ts";
import { createProject, succeed, tsconfig } from "../support/project.ts";

test("builds every grammar below the folder, outside node_modules", () => {
  const project = createProject({ "a.fmt": point, "x y/b.fmt": point, "node_modules/p/c.fmt": broken });
  expect(succeed(project.fmtc(["build"]))).toBe("wrote a.fmt.ts\nwrote x y/b.fmt.ts\n");
  expect(project.read("a.fmt.ts")).toContain("A place on the grid.");
  expect(readdirSync(project.path("x y"))).toEqual(["b.fmt", "b.fmt.ts"]);
});

test("--js gives a module that runs, with types", () => {
  const project = createProject({
    "point.fmt": point,
    "tsconfig.json": tsconfig(),
    "app.ts": `import { formatPoint, parsePoint } from "./point.fmt.js";
      const { x } = parsePoint("(1, 2)");
      console.log(formatPoint({ x, y: x + 5 }));
      // @ts-expect-error
      export const wrong = () => formatPoint({ x: "1", y: 2 });`,
  });
  expect(succeed(project.fmtc(["build", "--js"]))).toBe("wrote point.fmt.js\nwrote point.fmt.d.ts\n");
  succeed(project.tsc());
  expect(succeed(project.node(["app.js"]))).toBe("(1, 6)\n");
});

test.each(["nodenext", "preserve"])("--dts-only types an import of the grammar under %s", (module) => {
  const project = createProject({
    "point.fmt": point,
    "tsconfig.json": tsconfig({ module, allowArbitraryExtensions: true, noEmit: true }),
    "app.ts": `import { parsePoint } from "./point.fmt";
      export const x: number = parsePoint("").x;
      // @ts-expect-error
      export const y: string = parsePoint("").y;`,
  });
  expect(succeed(project.fmtc(["build", "--dts-only"]))).toBe("wrote point.d.fmt.ts\n");
  succeed(project.tsc());
});

test("output is the same from any folder, and is not rewritten when nothing changed", () => {
  const files = { "src/list.fmt": list, "src/parts/marks.fmt": marks(",") };
  const [first, second] = [createProject(files), createProject(files)];
  succeed(first.fmtc(["build"]));
  succeed(second.fmtc(["build", second.path("src/list.fmt")], { cwd: second.path("src/parts") }));
  expect(second.read("src/list.fmt.ts")).toBe(first.read("src/list.fmt.ts"));
  const { ino } = statSync(first.path("src/list.fmt.ts"));
  expect(succeed(first.fmtc(["build"]))).toBe("");
  expect(statSync(first.path("src/list.fmt.ts")).ino).toBe(ino);
});

test("a failing grammar keeps its last output and does not stop the others", () => {
  const project = createProject({ "a.fmt": point });
  succeed(project.fmtc(["build"]));
  const good = project.read("a.fmt.ts");
  project.write({ "a.fmt": broken, "b.fmt": point });
  expect(project.fmtc(["build"])).toMatchObject({
    status: 1,
    stdout: "wrote b.fmt.ts\n",
    stderr: expect.stringContaining("a.fmt:2:16"),
  });
  expect(project.read("a.fmt.ts")).toBe(good);
});

test("a file that fmtc did not generate is kept, and its twin is not written", () => {
  const project = createProject({ "a.fmt": point, "a.fmt.d.ts": "// mine\n", "b.fmt": point });
  const result = project.fmtc(["build", "--js"]);
  expect(result).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("a.fmt.d.ts was not generated"),
  });
  expect(project.read("a.fmt.d.ts")).toBe("// mine\n");
  expect([project.exists("a.fmt.js"), project.exists("b.fmt.js")]).toEqual([false, true]);
});

test("rebuilding keeps a file's permissions", () => {
  const project = createProject({ "a.fmt": marks(",") });
  succeed(project.fmtc(["build"]));
  chmodSync(project.path("a.fmt.ts"), 0o640);
  project.write({ "a.fmt": marks(";") });
  expect(succeed(project.fmtc(["build"]))).toBe("wrote a.fmt.ts\n");
  expect(statSync(project.path("a.fmt.ts")).mode & 0o777).toBe(0o640);
});

test("--check finds missing and stale files, through imports, and forgives CRLF", () => {
  const project = createProject({ "list.fmt": list, "parts/marks.fmt": marks(",") });
  const check = () => project.fmtc(["build", "list.fmt", "--check"]);
  expect(check()).toMatchObject({ status: 1, stderr: expect.stringContaining("list.fmt.ts is missing") });
  expect(project.exists("list.fmt.ts")).toBe(false);
  succeed(project.fmtc(["build"]));
  project.write({ "list.fmt.ts": project.read("list.fmt.ts").replaceAll("\n", "\r\n") });
  succeed(check());
  project.write({ "parts/marks.fmt": marks(";") });
  expect(check()).toMatchObject({ status: 1, stderr: expect.stringContaining("list.fmt.ts is out of date") });
});

test("--out-dir repeats the layout, and externs are still found, those of imported grammars too", () => {
  const project = createProject({
    "my grammars/top.fmt": 'import s from "./deep er/shout.fmt"\nexport top = "!" s.shout\n',
    "my grammars/deep er/shout.fmt": shout.grammar,
    "my grammars/deep er/loud.ts": shout.extern,
    "tsconfig.json": tsconfig(),
    "app.ts": `import { parseTop } from "./out put/gen/top.fmt.js";
      import { formatShout } from "./out put/gen/deep er/shout.fmt.js";
      console.log(parseTop("!hey").text, formatShout({ text: "HO" }));`,
  });
  succeed(project.fmtc(["build", "my grammars", "--out-dir", "out put/gen"]));
  succeed(project.tsc());
  expect(succeed(project.node(["app.js"]))).toBe("HEY ho\n");
});

test("--out-dir keeps two grammars of one name apart", () => {
  const project = createProject({ "a/x.fmt": point, "b/x.fmt": point });
  const output = succeed(project.fmtc(["build", "a/x.fmt", "b/x.fmt", "--out-dir", "gen"]));
  expect(output).toBe("wrote gen/a/x.fmt.ts\nwrote gen/b/x.fmt.ts\n");
});

test.each([[[]], [["--js", "--out-dir", "gen"]], [["--dts-only"]]])(
  "--check %j reports the output of a deleted grammar, and leaves it",
  (flags) => {
    const project = createProject({ "src/a.fmt": point, "src/sub/b.fmt": point, "other/c.fmt": point });
    succeed(project.fmtc(["build", "src", ...flags]));
    succeed(project.fmtc(["build", "other", ...flags]));
    succeed(project.fmtc(["build", "src", "--check", ...flags]));
    project.remove("src/sub/b.fmt");
    const { status, stderr } = project.fmtc(["build", "src", "--check", ...flags]);
    const [, left] = /^error: (.*) is left from src\/sub\/b\.fmt, which is gone/.exec(stderr);
    expect([status, project.exists(left)]).toEqual([1, true]);
  },
);

test("--without leaves out update and streams, and knows no other part", () => {
  const project = createProject({ "list.fmt": 'export list = sepBy(int, ",")' });
  succeed(project.fmtc(["build", "--js", "--without", "update,streams"]));
  const program = 'import("./list.fmt.js").then(({ list }) => console.log(Object.keys(list).join()))';
  expect(succeed(project.node(["-e", program]))).toMatch(/^(?!.*(update|Stream)).*safeParse/);
  expect(project.fmtc(["build", "--without", "parse"]).status).toBe(2);
});
