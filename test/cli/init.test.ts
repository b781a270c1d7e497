import { expect, test } from "vitest";
import { withSetting, withVitePlugin } from "../../compiler/cli/init/insertions.ts";
import { createProject, succeed } from "../support/project.ts";

const scriptsOf = (project) => JSON.parse(project.read("package.json")).scripts;

test("after npm init, the first grammar passes its tests and can be required", () => {
  const manifest = {
    name: "a",
    type: "commonjs",
    scripts: { test: 'echo "Error: no test specified" && exit 1' },
  };
  const project = createProject({ "package.json": JSON.stringify(manifest, undefined, 2) });
  expect(succeed(project.fmtc(["init", "--dry-run"]))).toContain("would have created point.fmt");
  expect(project.exists("point.fmt")).toBe(false);
  const output = succeed(project.fmtc(["init"]));
  expect(output).toMatch(/created point\.fmt\nadded the script "build".*require\("\.\/point\.fmt\.js"\)/s);
  expect(scriptsOf(project)).toEqual({
    ...manifest.scripts,
    build: "fmtc build --js",
    "test:grammars": "fmtc test",
  });
  expect(succeed(project.fmtc(["test"]))).toContain("4 tests passed");
  expect(succeed(project.node(["-p", 'require("./point.fmt.js").parsePoint("(1, 2)").y']))).toBe("2\n");
  expect(succeed(project.fmtc(["init"]))).toBe("nothing to add: this project is set up\n");
});

test("the first build of a Vite project in TypeScript passes, in a fresh clone too", () => {
  const settings =
    '{\n  "compilerOptions": {\n    /* Bundler mode */\n    "module": "preserve",\n    "noEmit": true\n  },\n  "include": ["src"]\n}\n';
  const manifest = {
    type: "module",
    scripts: { build: "tsc && vite build" },
    devDependencies: { vite: "8" },
  };
  const project = createProject(
    {
      "package.json": JSON.stringify(manifest),
      "tsconfig.json": settings,
      "index.html": '<script type="module" src="/src/main.ts"></script>',
      "src/main.ts":
        'import { parsePoint } from "./point.fmt";\nconsole.log(parsePoint("(1, 2)").x.toFixed());',
    },
    { tools: ["vite", "typescript", ".bin/vite", ".bin/tsc"] },
  );
  succeed(project.fmtc(["init"]));
  expect(project.read("tsconfig.json")).toBe(
    settings.replace("true", 'true,\n    "allowArbitraryExtensions": true'),
  );
  project.remove("src/point.d.fmt.ts");
  succeed(project.run("npm", ["run", "build"]));
  expect(project.exists("dist/index.html")).toBe(true);
});

test("what the project has is kept, and what is left to do is said", () => {
  const scripts = { prebuild: "clean", build: "tsc", test: "jest" };
  const project = createProject({
    "package.json": JSON.stringify({ scripts }),
    "tsconfig.json": "{}",
    "point.fmt": "// mine",
  });
  expect(succeed(project.fmtc(["init"]))).toContain('to do: the script "prebuild" is yours');
  expect(scriptsOf(project)).toEqual({ ...scripts, pretest: "fmtc build", "test:grammars": "fmtc test" });
  expect([project.read("point.fmt"), project.read("tsconfig.json")]).toEqual(["// mine", "{}"]);
});

test("a damaged package.json stops it before anything is written", () => {
  const project = createProject({ "package.json": "{" });
  expect(project.fmtc(["init"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("package.json"),
  });
  expect(project.exists("point.fmt")).toBe(false);
});

test.each([
  ["{}", '{"a": {"b": 1}}'],
  ['{\r\n\t"x": 0, // kept\r\n}', '{\r\n\t"x": 0,\r\n\t"a": {\r\n\t\t"b": 1\r\n\t}, // kept\r\n}'],
  ['{ "a": { "b": 2 } }', undefined],
  ['{ "a": null }', undefined],
])("a setting is added to %j", (before, after) => expect(withSetting(before, "a", "b", 1)).toBe(after));

test.each([
  [
    "export default defineConfig({ plugins: [react()] })",
    "export default defineConfig({ plugins: [react(), fmtc()] })",
  ],
  ["export default () => ({ base: '/' })", "export default () => ({ base: '/', plugins: [fmtc()] })"],
  ["export default { plugins }", undefined],
  ["export default { ...shared }", undefined],
])("the plugin is added to %s", (before, after) => {
  expect(withVitePlugin(before)).toBe(after && `import fmtc from "fmtc/vite";\n${after}`);
});
