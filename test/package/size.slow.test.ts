import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { point } from "../support/grammars.ts";
import { createProject, succeed } from "../support/project.ts";

const csv = `export csvFile = endBy(line, "\\n")
line = sepBy(cell, ",")
cell = many(noneOf(",\\n"))
`;

const binaryPoint = "export point = { x: u16le, y: u16le, name: prefixed(u8, rest) via utf8 }";

const bundleWith = {
  esbuild: `import { build } from "esbuild";
    import fmtc from "fmtc/esbuild";
    await build({ entryPoints: ["main.js"], outfile: "out.js", bundle: true, minify: true, format: "esm", plugins: [fmtc()] });`,
  rolldown: `import { build } from "rolldown";
    import fmtc from "fmtc/rolldown";
    await build({ input: "main.js", output: { file: "out.js", minify: true }, plugins: [fmtc()] });`,
};

function bundle(tool, grammar, names) {
  const files = {
    "a.fmt": grammar,
    "main.js": `export { ${names} } from "./a.fmt";`,
    "build.js": bundleWith[tool],
  };
  const project = createProject(files, { tools: [tool] });
  succeed(project.node(["build.js"]));
  return project.read("out.js");
}

test.for([
  ["esbuild", "Point", binaryPoint, 4096],
  ["esbuild", "Point", point, 5376],
  ["esbuild", "CsvFile", csv, 5888],
  ["rolldown", "Point", point, 5376],
  ["rolldown", "CsvFile", csv, 5888],
])(
  "%s bundles parse and format of %s within its budget, minified and gzipped",
  async ([tool, name, grammar, budget], context) => {
    const size = gzipSync(bundle(tool, grammar, `parse${name}, format${name}`)).length;
    await context.annotate(`${size} bytes`);
    expect(size).toBeLessThanOrEqual(budget);
  },
);

test.each(Object.keys(bundleWith))("%s leaves out the codec object and the other exports", (tool) => {
  const code = bundle(
    tool,
    `${point}export other = "only in the other rule" int\n`,
    "parsePoint, formatPoint",
  );
  expect(code).not.toMatch(/only in the other rule|~standard|Outline|"filler"|safeParse|parseStream/);
});

test.each(Object.keys(bundleWith))(
  "%s leaves update, streams and writing out of a bundle that only parses",
  (tool) => {
    const grammar = `export rows = endBy(sepBy(int | word | "'" word "'", ","), "\\n")\nword = many1(/[a-z0-9]/)\n`;
    const code = bundle(tool, grammar, "parseRows");
    expect(code).not.toMatch(/asyncIterator|filler|vetoes|would read back/);
    expect(gzipSync(code).length).toBeLessThanOrEqual(4096);
  },
);
