import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";
import { publicExterns } from "../dist/compiler/node/installation.js";
import { LIBRARY } from "../dist/compiler/web/project.js";

const outdir = "dist/compiler/web/site";

/** The module `fmtc:library`: see compiler/web/worker/library.d.ts. */
function library() {
  const files = ["formats", "examples"].flatMap((folder) =>
    readdirSync(`grammars/${folder}`).map((name) => `${folder}/${name}`),
  );
  const grammars = files
    .filter((file) => file.endsWith(".fmt"))
    .map((file) => [`${LIBRARY}/${file}`, readFileSync(`grammars/${file}`, "utf8")]);
  const externs = files.flatMap((file) => /^(.*)\.ts$/.exec(file)?.[1] ?? []);
  const modules = [
    ["fmtc/runtime", "runtime/index"],
    ...externs.map((name) => [`${LIBRARY}/${name}`, `grammars/${name}`]),
    ...externs.map((name) => [`fmtc/${name.replace("/", "/externs/")}`, `grammars/${name}`]),
    ...publicExterns().map((name) => [`fmtc/formats/${name.replace("-", "/")}`, `grammars/formats/${name}`]),
  ];
  return `${modules.map(([, path], index) => `import * as m${index} from "./${path}.ts";`).join("\n")}
export const modules = { ${modules.map(([name], index) => `"${name}": m${index}`).join(", ")} };
export const grammars = ${JSON.stringify(Object.fromEntries(grammars))};`;
}

const forBrowsers = {
  name: "for-browsers",
  setup(bundler) {
    bundler.onResolve({ filter: /^fmtc:library$/ }, ({ path }) => ({ path, namespace: "library" }));
    bundler.onLoad({ filter: /./, namespace: "library" }, () => ({ contents: library(), resolveDir: "." }));
    bundler.onResolve({ filter: /\/ts-morph\.ts$/ }, () => ({
      path: resolve("compiler/emit/ts-morph.browser.ts"),
    }));
    // Printing a module needs none of TypeScript's library, which is 3 MB.
    bundler.onLoad({ filter: /ts-morph-common\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(
        /^const libFiles = \[\{.*?^ +\}\];/ms,
        "const libFiles = [];",
      ),
    }));
  },
};

const common = {
  outdir,
  bundle: true,
  minify: true,
  target: "es2022",
  legalComments: "eof",
  logLevel: "error",
  plugins: [forBrowsers],
  alias: { "vscode-languageserver": "vscode-languageserver-types", "fmtc/runtime": "./runtime/index.ts" },
};

/** The page makes a worker from the text of this function. */
const worker = (entry, file, name, options) =>
  build({
    ...common,
    ...options,
    entryPoints: { [file]: `compiler/web/worker/${entry}.ts` },
    banner: { js: `function ${name}() {` },
    footer: { js: "}" },
  });

/** The files of `fmtc play`. */
export async function bundlePlayground() {
  await Promise.all([
    build({
      ...common,
      entryPoints: ["main.ts", "style.css", "body.html"].map((name) => `compiler/web/page/${name}`),
      loader: { ".html": "copy" },
      target: ["es2022", "chrome123", "firefox120", "safari17.5"],
    }),
    // JSON spells an instance by the name of its class.
    worker("main", "worker", "fmtcWorker", { keepNames: true }),
    worker("generator", "generator", "fmtcGenerator"),
  ]);
}
