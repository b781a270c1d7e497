// dist/cjs/: what `require` gives for each entry of the package, laid out as dist/ is.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { toCommonJs } from "../dist/compiler/emit/commonjs.js";
import { ownModuleName } from "../dist/compiler/node/installation.js";
import { replaceFile, specifierOf } from "./cache.js";

const { exports, dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const esm = (file) => join("dist", file);
const cjs = (file) => join("dist/cjs", file);
const read = (file) => readFileSync(esm(file), "utf8");

/** A package cannot import itself by name from below another package.json. */
function withRelativeImports(text, file) {
  return text.replace(/(?<=from |import\()"(fmtc\/[^"]+)"/g, (quoted, specifier) => {
    const name = ownModuleName(specifier);
    return name ? `"${specifierOf(`${name}.js`, file)}"` : quoted;
  });
}

/** Copies the types of a module, and of all that they import. */
function copyTypes(module) {
  const file = module.replace(/\.[jt]s$/, ".d.ts");
  if (existsSync(cjs(file))) return;
  const text = withRelativeImports(read(file), file);
  replaceFile(cjs(file), text);
  for (const [, path] of text.matchAll(/(?:from |import\()"(\.[^"]+)"/g))
    copyTypes(join(dirname(file), path));
}

/** Names each export, so that Node finds them when an ES module imports this file. */
function forward(file, source, names) {
  // `node -r` also runs a module in the thread of the hooks, where `require` cannot load an ES module.
  const guard = file.endsWith("register.js") ? 'if (!require("node:worker_threads").isInternalThread) ' : "";
  const lines = [
    '"use strict";',
    'Object.defineProperty(exports, "__esModule", { value: true });',
    `${names.length > 0 ? "const source = " : guard}${source};`,
    ...names.map((name) => `exports.${name} = source.${name};`),
  ];
  replaceFile(cjs(file), `${lines.join("\n")}\n`);
}

async function exportsOf(file) {
  const { metafile } = await build({
    entryPoints: [esm(file)],
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
    metafile: true,
    write: false,
    logLevel: "error",
  });
  return Object.values(metafile.outputs)[0].exports;
}

export async function buildCommonJs() {
  replaceFile(cjs("package.json"), '{ "type": "commonjs" }\n');
  const entries = Object.values(exports).flatMap((entry) =>
    entry.require?.includes("*") === false ? [relative("dist/cjs", entry.require)] : [],
  );
  const formats = readdirSync(esm("grammars/formats"), { recursive: true })
    .filter((name) => name.endsWith(".js"))
    .map((name) => join("grammars/formats", name));
  const all = [...new Set([...entries, ...formats])];
  const tools = all.filter((file) => file.startsWith("compiler"));
  const generated = all.filter((file) => file.endsWith(".fmt.js"));
  const bundled = all.filter((file) => !tools.includes(file) && !generated.includes(file));

  // The runtime and the formats' externs share their state, so they are one file.
  await build({
    stdin: {
      contents: bundled
        .map((file, index) => `export * as m${index} from "${specifierOf(file, "-")}";`)
        .join("\n"),
      resolveDir: "dist",
    },
    outfile: cjs("bundle.js"),
    bundle: true,
    format: "cjs",
    external: Object.keys(dependencies),
    ignoreAnnotations: true,
  });
  for (const [index, file] of bundled.entries()) {
    const names = Object.keys(await import(pathToFileURL(resolve(esm(file)))));
    forward(file, `require("${specifierOf("bundle.js", file)}").m${index}`, names);
  }
  for (const file of generated) replaceFile(cjs(file), toCommonJs(withRelativeImports(read(file), file)));
  // The compiler runs only in the versions of Node that `engines` names, and those can require an ES module.
  for (const file of tools) {
    forward(file, `require("${specifierOf(esm(file), cjs(file))}")`, await exportsOf(file));
  }
  all.forEach(copyTypes);
}
