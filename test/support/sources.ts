// A Vite plugin by which a test that imports a source or a grammar gets its JavaScript from .cache/.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import {
  cache,
  cachedPath,
  digestOf,
  filesBelow,
  replaceFile,
  repository,
  specifierOf,
  transpile,
} from "../../scripts/cache.js";

const ALIASES = [
  [/^fmtc$/, "compiler/index.ts"],
  [/^fmtc\/testing$/, "compiler/testing/index.ts"],
  [/^fmtc\/runtime$/, "runtime/index.ts"],
  [/^fmtc\/runtime\/internal$/, "runtime/legacy/index.ts"],
  [/^fmtc\/runtime\/(.+)$/, "runtime/$1.ts"],
  [/^fmtc\/formats\/externs\/(.+)$/, "grammars/formats/$1.ts"],
];

/** The file that a specifier names, if it is one of this repository. */
function sourceOf(specifier, importer) {
  const alias = ALIASES.find(([pattern]) => pattern.test(specifier));
  if (alias) return join(repository, specifier.replace(...alias));
  if (!/^[./]/.test(specifier)) return undefined;
  const path = resolve(dirname(importer), specifier);
  return [path, path.replace(/\.js$/, ".ts"), `${path}.ts`].find(existsSync);
}

const compilerModule = (name) => import(pathToFileURL(join(cache, `compiler/${name}.js`)).href);

/** The module of a grammar, for running at `place`. */
async function generate(file, place) {
  const { compile, renderDiagnostic } = await compilerModule("index");
  const { RecordingHost } = await compilerModule("node/recording-host");
  const host = new RecordingHost();
  const importPath = ({ specifier, importer }) => {
    const source = sourceOf(specifier, importer);
    return source ? specifierOf(cachedPath(source) ?? source, place) : specifier;
  };
  const runtimePath = importPath({ specifier: "fmtc/runtime/v2" });
  const options = { file, host, language: "js", importPath, runtimePath };
  const { code, diagnostics, sources } = compile(host.readFile(file), options);
  if (code !== undefined) return { code, files: host.files };
  throw new Error(diagnostics.map((each) => renderDiagnostic(each, sources, { color: false })).join("\n\n"));
}

let compiler = "";

/** Compiles a grammar of grammars/ unless it and the compiler are as they were. */
async function refresh(file, place) {
  compiler ||= digestOf(["compiler", "runtime"].flatMap((folder) => filesBelow(join(repository, folder))));
  const record = `${place}on`;
  const before = existsSync(record) && JSON.parse(readFileSync(record, "utf8"));
  if (before.compiler === compiler && before.digest === digestOf(before.files)) return;
  const { code, files } = await generate(file, place);
  replaceFile(place, code);
  replaceFile(record, JSON.stringify({ compiler, files, digest: digestOf(files) }));
}

export function sources() {
  transpile();
  return {
    name: "sources",
    enforce: "pre",
    async resolveId(specifier, importer) {
      const source = importer && sourceOf(specifier, importer);
      const place = source && cachedPath(source);
      if (place && source.endsWith(".fmt")) await refresh(source, place);
      return place;
    },
    load: async (id) => (id.endsWith(".fmt") ? (await generate(id, id)).code : undefined),
  };
}
