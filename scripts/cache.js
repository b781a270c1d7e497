// The sources as JavaScript in .cache/, laid out as dist/ is. Node runs these several times faster than it
// runs TypeScript through a loader or a test runner, and only what has changed is transpiled again.
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

export const repository = fileURLToPath(new URL("..", import.meta.url));
export const cache = join(repository, ".cache");

const FOLDERS = ["compiler", "runtime", "grammars"];
const IMPORT = /^((?:import|export|\}).*? from |import |.*\bimport\()"(\.[^"]*)\.ts"/gm;
const OWN_IMPORT = /^((?:import|export|\}).*? from )"fmtc\/runtime"/gm;

export function filesBelow(folder) {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return [path];
    return entry.name === "node_modules" ? [] : filesBelow(path);
  });
}

/** Where a source is in the cache, if it is one of those that go there. */
export function cachedPath(source) {
  const path = relative(repository, source);
  if (!FOLDERS.includes(path.split(/[\\/]/)[0]) || !/\.(ts|fmt)$/.test(path)) return undefined;
  return join(cache, `${path.replace(/\.ts$/, "")}.js`);
}

export function specifierOf(file, importer) {
  return `./${relative(dirname(importer), file).replaceAll("\\", "/")}`;
}

/** In one step, since another run may be reading it. */
export function replaceFile(path, text) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(`${path}.${process.pid}`, text);
  fs.renameSync(`${path}.${process.pid}`, path);
}

export function digestOf(files) {
  const hash = createHash("sha1");
  for (const file of files) hash.update(file).update(fs.existsSync(file) ? fs.readFileSync(file) : "");
  return hash.digest("hex");
}

/** Brings the cache up to date. */
export function transpile() {
  const record = join(cache, "sources.json");
  const before = fs.existsSync(record) ? JSON.parse(fs.readFileSync(record, "utf8")) : {};
  const sources = FOLDERS.flatMap((folder) => filesBelow(join(repository, folder)));
  const now = Object.fromEntries(
    sources.filter((file) => file.endsWith(".ts")).map((file) => [file, fs.statSync(file).mtimeMs]),
  );
  for (const file of Object.keys(before)) {
    if (!(file in now)) fs.rmSync(cachedPath(file) ?? record, { force: true });
  }
  const changed = Object.keys(now).filter((file) => now[file] !== before[file]);
  if (changed.length > 0) {
    const { outputFiles } = buildSync({
      entryPoints: changed,
      outdir: cache,
      outbase: repository,
      target: "node20",
      sourcemap: "inline",
      sourcesContent: false,
      write: false,
    });
    for (const { path, text } of outputFiles) {
      const runtime = specifierOf(join(cache, "runtime/index.js"), path);
      replaceFile(path, text.replace(IMPORT, '$1"$2.js"').replace(OWN_IMPORT, `$1"${runtime}"`));
    }
  }
  replaceFile(record, JSON.stringify(now));
}
