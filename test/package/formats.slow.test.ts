import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { shippedFormats } from "../../compiler/node/installation.ts";
import { bundlers } from "../plugin/bundlers.ts";
import { createProject, repository, succeed, tsconfig } from "../support/project.ts";

const config = readFileSync(join(repository, "grammars/examples/config.fmt"));
const settings = JSON.stringify('debug = true\n[server]\nhost = "a"\nport = 80\n');
const program = (from) => `import { formatConfig, parseConfig } from "${from}";
  console.log(parseConfig(formatConfig(parseConfig(${settings}))).server.port);`;

test("a shipped format goes by its name, where fmtc is not installed, and its dates survive JSON", () => {
  const project = createProject({ toml: "a file that happens to have the name" }, { installed: false });
  const input = "day = 2026-01-02\nat = 2026-01-02T03:04:05.678901+01:00\nbig = 9007199254740993\n";
  const json = succeed(project.fmtc(["parse", "toml"], { input }));
  expect(succeed(project.fmtc(["format", "toml"], { input: json }))).toBe(input);
  expect(succeed(project.fmtc(["parse", "fmtc/formats/json"], { input: "[1]" }))).toBe("[1]\n");
});

test("MessagePack's extensions and timestamps survive JSON", () => {
  const bytes = Buffer.from("92d405ffd7ff0000000400000001", "hex");
  const project = createProject({ "in.bin": bytes }, { installed: false });
  const json = succeed(project.fmtc(["parse", "msgpack", "in.bin"]));
  succeed(project.fmtc(["format", "msgpack", "-o", "out.bin"], { input: json }));
  expect(readFileSync(project.path("out.bin"))).toEqual(bytes);
});

test("a shipped format is ready-built, with types", () => {
  const project = createProject({
    "tsconfig.json": tsconfig(),
    "app.ts": `import { csv } from "fmtc/formats/csv";
      import { document } from "fmtc/formats/toml";
      const rows: string[][] = csv.parse("a,b");
      console.log(rows[0]?.[1], String(document.parse("day = 2026-01-02").day));`,
  });
  succeed(project.tsc());
  expect(succeed(project.node(["app.js"]))).toBe("b 2026-01-02\n");
});

test.each([[[]], [["--js"]], [["--standalone"]], [["--standalone", "--js"]]])(
  "a grammar that imports one builds with %j",
  (flags) => {
    const files = {
      "config.fmt": config,
      "tsconfig.json": tsconfig(),
      "app.ts": program("./gen/config.fmt.js"),
    };
    const project = createProject(files, { installed: !flags.includes("--standalone") });
    succeed(project.fmtc(["build", "--out-dir", "gen", ...flags]));
    succeed(project.tsc());
    expect(succeed(project.node(["app.js"]))).toBe("80\n");
  },
);

test("every shipped format can stand alone", () => {
  const files = { "tsconfig.json": tsconfig({ noEmit: true }) };
  const project = createProject(files, { installed: false, tools: ["fflate"] });
  succeed(
    project.fmtc([
      "build",
      join(project.bin, "../../../grammars/formats"),
      "--standalone",
      "--out-dir",
      "gen",
    ]),
  );
  for (const name of shippedFormats()) expect(project.read(`gen/${name}.fmt.ts`)).not.toContain('from "fmtc');
  succeed(project.tsc());
});

test("a grammar that imports one works in a bundler and in Node's loader", () => {
  const { files, tools, build } = bundlers.rollup;
  const main = `import { csv } from "fmtc/formats/csv";\n${program("./config.fmt")}\nconsole.log(csv.parse("a")[0][0]);`;
  const project = createProject({ ...files, "src/config.fmt": config, "src/main.js": main }, { tools });
  expect(succeed(project.node(["--import", "fmtc/register", "src/main.js"]))).toBe("80\na\n");
  succeed(project.node(build));
  expect(project.read("dist/main.js")).not.toMatch(/^import/m);
  expect(succeed(project.node(["dist/main.js"]))).toBe("80\na\n");
});

const zipped = (from, load) => `${load("zip", from)};
  const data = new Uint8Array(999);
  console.log(zip.parse(zip.format({ entries: [{ name: "a", data }] })).entries[0].data.length);`;

test("a format that needs a library works in Rollup, through require, and standing alone", () => {
  const { files, tools, build } = bundlers.rollup;
  const imports = (name, from) => `import { ${name} } from "${from}"`;
  const project = createProject(
    {
      ...files,
      "src/main.js": zipped("fmtc/formats/zip", imports),
      "old.cjs": zipped("fmtc/formats/zip", (name, from) => `const { ${name} } = require("${from}")`),
      "own/a.fmt": 'import formats from "fmtc/formats/zip"\nexport zip = formats.zip',
      "alone.js": zipped("./own/a.fmt.js", imports),
    },
    { tools: [...tools, "fflate"] },
  );
  succeed(project.node(build));
  expect(project.read("dist/main.js")).not.toMatch(/^import/m);
  expect(project.fmtc(["build", "own", "--standalone", "--js"]).stderr).toContain(
    "the output imports fflate",
  );
  for (const file of ["dist/main.js", "old.cjs", "alone.js"])
    expect(succeed(project.node([file]))).toBe("999\n");
});
