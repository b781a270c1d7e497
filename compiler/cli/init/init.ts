import { readFileSync } from "node:fs";
import { AtomicFile } from "../../node/atomic-file.ts";
import { isFile, statOf } from "../../node/files.ts";
import { findGrammars } from "../../node/find-grammars.ts";
import { findPackage } from "../../node/packages.ts";
import { dependsOn, type Manifest, moduleKindOf, readManifest } from "../../node/project.ts";
import { Builder } from "../builder.ts";
import { forEachGrammar } from "../grammar-files.ts";
import { guardDrafts, heedInterruption } from "../interrupt.ts";
import { withSetting, withVitePlugin } from "./insertions.ts";

const GRAMMAR = `/// A place on a grid, such as (3, -4).
export point = { "(" x: int (", " | ",") y: int ")" }

// \`fmtc test\` runs these: both directions, only reading, and what must be refused.
test point "(3, -4)" <-> { x: 3, y: -4 }
test point "(3,4)" -> { x: 3, y: 4 }
test point "(3)" -> error
test point error <- { x: 0.5, y: 0 }
`;

const VITE_CONFIG = `import fmtc from "fmtc/vite";
import { defineConfig } from "vite";

export default defineConfig({ plugins: [fmtc()] });
`;

/** The changes to a project, which are made only once all of them are known. */
class Plan {
  readonly texts = new Map<string, string>();
  readonly changes: string[] = [];
  /** What is left for the user to do. */
  readonly notes: string[] = [];

  read(path: string): string {
    return this.texts.get(path) ?? readFileSync(path, "utf8");
  }

  create(path: string, text: string): void {
    this.texts.set(path, text);
    this.changes.push(`created ${path}`);
  }

  /** Whether the addition could be made. */
  add(path: string, what: string, edit: (text: string) => string | undefined): boolean {
    const text = edit(this.read(path));
    if (text === undefined) return false;
    this.texts.set(path, text);
    this.changes.push(`added ${what} to ${path}`);
    return true;
  }

  addScript(name: string, command: string): boolean {
    const what = `the script "${name}": "${command}"`;
    return this.add("package.json", what, (text) => withSetting(text, "scripts", name, command));
  }
}

function planScripts(plan: Plan, { scripts = {} }: Manifest, build: string, usesPlugin: boolean): void {
  const builds = (name: string): boolean =>
    `${scripts[`pre${name}`]} ${scripts[name]}`.includes("fmtc build");
  if (!builds("build") && !plan.addScript(scripts.build ? "prebuild" : "build", build))
    plan.notes.push(`the script "prebuild" is yours, so add \`${build}\` to it`);
  const hasTests = scripts.test !== undefined && !/no test specified|fmtc/.test(scripts.test);
  if (hasTests && !usesPlugin && !builds("test")) plan.addScript("pretest", build);
  if (!Object.values(scripts).some((command) => String(command).includes("fmtc test")))
    plan.addScript(scripts.test ? "test:grammars" : "test", "fmtc test");
}

function planVite(
  plan: Plan,
  config: string | undefined,
  manifest: Manifest,
  tsconfig: string | undefined,
): void {
  if (!config) {
    plan.create(`vite.config.${manifest.type === "module" ? "" : "m"}${tsconfig ? "ts" : "js"}`, VITE_CONFIG);
  } else if (!plan.read(config).includes("fmtc/vite") && !plan.add(config, "the plugin", withVitePlugin)) {
    plan.notes.push(`import fmtc from "fmtc/vite" in ${config}, and add fmtc() to its plugins`);
  }
  const key = "allowArbitraryExtensions";
  if (tsconfig)
    plan.add(tsconfig, `"${key}": true`, (text) => withSetting(text, "compilerOptions", key, true));
}

export async function init(isDryRun: boolean): Promise<void> {
  const plan = new Plan();
  const manifest: Manifest = isFile("package.json") ? readManifest("package.json") : { type: "module" };
  if (!isFile("package.json")) plan.create("package.json", '{\n  "private": true,\n  "type": "module"\n}\n');
  const grammars = findGrammars(["."]);
  const grammar = grammars[0] ?? (statOf("src")?.isDirectory() ? "src/point.fmt" : "point.fmt");
  if (grammars.length === 0 && !statOf(grammar)) plan.create(grammar, GRAMMAR);

  const tsconfig = ["tsconfig.app.json", "tsconfig.json"].find(isFile);
  const viteConfig = ["js", "mjs", "ts", "cjs", "mts", "cts"].map((end) => `vite.config.${end}`).find(isFile);
  const usesVite = viteConfig !== undefined || dependsOn(manifest, "vite");
  const [flag, options] = usesVite
    ? [" --dts-only", { dtsOnly: true } as const]
    : tsconfig
      ? ["", {}]
      : [" --js", { js: true } as const];
  planScripts(plan, manifest, `fmtc build${flag}`, usesVite);
  if (usesVite) planVite(plan, viteConfig, manifest, tsconfig);
  if (!findPackage("fmtc", "."))
    plan.notes.push("install fmtc in this project: generated code imports its runtime");

  guardDrafts();
  if (!isDryRun) AtomicFile.writeAll(plan.texts);
  await heedInterruption();
  for (const change of plan.changes) console.log(isDryRun ? `would have ${change}` : change);
  if (plan.changes.length === 0) console.log("nothing to add: this project is set up");
  for (const note of plan.notes) console.log(`to do: ${note}`);
  if (isDryRun || grammars.length > 0) return;
  // So that an editor knows the types at once.
  const builder = new Builder([grammar], options);
  await forEachGrammar([grammar], (file) => builder.build(file));
  const specifier = `"./point.fmt${usesVite ? "" : ".js"}"`;
  const names = "{ formatPoint, parsePoint }";
  const requires = flag === " --js" && moduleKindOf(".") === "cjs";
  console.log(
    `\nnext: ${requires ? `const ${names} = require(${specifier});` : `import ${names} from ${specifier};`}`,
  );
}
