import { test } from "vitest";
import { point } from "../support/grammars.ts";
import { createProject, succeed } from "../support/project.ts";
import { generateAll, STRICTEST } from "../support/strictest.ts";

test("generated modules pass TypeScript 5.7, and its CommonJS resolution finds the package's types", () => {
  const project = createProject({
    "tsconfig.json": JSON.stringify({ compilerOptions: STRICTEST, exclude: ["old"] }),
    "alone/point.fmt": point,
    "old/point.fmt": point,
    "old/app.ts": 'import { csv } from "fmtc/formats/csv";\nexport const rows: string[][] = csv.parse("a");',
  });
  const install = [
    "install",
    "--prefix",
    "../tools",
    "--no-audit",
    "--no-fund",
    "--prefer-offline",
    "typescript@5.7",
  ];
  succeed(project.run("npm", install));
  const tsc = (...args) => succeed(project.node(["../tools/node_modules/typescript/bin/tsc", ...args]));
  generateAll(project);
  succeed(project.fmtc(["build", "alone", "--standalone"]));
  tsc();
  succeed(project.fmtc(["build", "old"]));
  tsc("--strict", "--noEmit", "--target", "es2020", "--module", "commonjs", "old/app.ts", "old/point.fmt.ts");
});
