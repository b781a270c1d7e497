import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { point } from "../support/grammars.ts";
import { createProject, succeed, tsconfig } from "../support/project.ts";

const app = (folder, extension = "js") => `
  import { ParseError } from "./${folder}/fmtc-runtime/index.${extension}";
  import { formatPoint, parsePoint, point } from "./${folder}/point.fmt.${extension}";
  const result = point.safeParse("(1,");
  console.log(formatPoint(parsePoint("(1, 2)")), !result.ok && result.error instanceof ParseError);`;

const withoutFmtc = (files) => createProject({ "tsconfig.json": tsconfig(), ...files }, { installed: false });

test.each([
  ["src", []],
  ["src", ["--js"]],
  ["gen", ["--out-dir", "gen"]],
  ["gen", ["--out-dir", "gen", "--js"]],
])("output in %s with %j type-checks and runs where fmtc is not installed", (folder, flags) => {
  const project = withoutFmtc({ "src/point.fmt": point, "app.ts": app(folder) });
  succeed(project.fmtc(["build", "src", "--standalone", ...flags]));
  succeed(project.fmtc(["build", "src", "--standalone", "--check", ...flags]));
  succeed(project.tsc());
  expect(succeed(project.node(["app.js"]))).toBe("(1, 2) true\n");
});

test("under --out-dir, grammars share one copy", () => {
  const project = withoutFmtc({ "src/a.fmt": point, "src/sub/b.fmt": point });
  succeed(project.fmtc(["build", "src", "--standalone", "--out-dir", "gen"]));
  expect(readdirSync(project.path("gen/sub"))).toEqual(["b.fmt.ts"]);
  succeed(project.tsc("--noEmit"));
});

test("a project that imports .ts files gets such imports", () => {
  const project = withoutFmtc({
    "tsconfig.json": tsconfig({ rewriteRelativeImportExtensions: true, outDir: "out", rootDir: "." }),
    "src/point.fmt": point,
    "app.ts": app("src", "ts"),
  });
  succeed(project.fmtc(["build", "--standalone"]));
  expect(project.read("src/point.fmt.ts")).toContain('"./fmtc-runtime/v2.ts"');
  succeed(project.tsc());
  expect(succeed(project.node(["out/app.js"]))).toBe("(1, 2) true\n");
});

test("a file of the project's own in the runtime's place is kept", () => {
  const project = withoutFmtc({ "point.fmt": point, "fmtc-runtime/index.ts": "// mine\n" });
  expect(project.fmtc(["build", "--standalone"]).status).toBe(1);
  expect(readdirSync(project.path("fmtc-runtime"))).toEqual(["index.ts"]);
  expect(project.read("fmtc-runtime/index.ts")).toBe("// mine\n");
});
