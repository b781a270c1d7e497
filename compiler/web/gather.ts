// Finds what a grammar on disk needs in a browser: the grammars that it imports, and its externs.
import { readFileSync } from "node:fs";
import { basename, dirname, relative, resolve, sep } from "node:path";
import { loadTsMorph } from "../emit/ts-morph.ts";
import { frontEnd } from "../front-end.ts";
import { findModuleFile, isRelative } from "../node/extern-paths.ts";
import { readBytes, realPath } from "../node/files.ts";
import { nodeHost } from "../node/host.ts";
import { ownModuleName } from "../node/installation.ts";
import { exportedPath, findPackage } from "../node/packages.ts";
import { parseFile } from "../syntax/parse.ts";
import { libraryGrammar, linkOf, type Project, type Script } from "./project.ts";

function scriptFile(specifier: string, importer: string): string | undefined {
  if (ownModuleName(specifier)) return undefined;
  const folder = dirname(realPath(importer));
  const owner = isRelative(specifier) ? undefined : findPackage(specifier, folder);
  const path = isRelative(specifier)
    ? resolve(folder, specifier)
    : owner && exportedPath(owner, specifier, [], true);
  const file = path && findModuleFile(path);
  return file && /\.([cm]?[jt]sx?|json)$/.test(file) ? file : undefined;
}

function transpiled(file: string): string {
  const text = readFileSync(file, "utf8");
  if (file.endsWith(".json")) return `module.exports = JSON.parse(${JSON.stringify(text)});`;
  const { ts } = loadTsMorph();
  return ts.transpileModule(text, {
    fileName: file.replace(/\.[cm]([jt]s)$/, ".$1"),
    compilerOptions: {
      module: ts.ModuleKind.CommonJS,
      target: ts.ScriptTarget.ES2022,
      esModuleInterop: true,
    },
  }).outputText;
}

/** `files` has every path that was read or missed. */
export function gather(grammar: string): { project: Project; files: Set<string> } {
  const folder = dirname(resolve(grammar));
  const nameOf = (path: string): string => relative(folder, path).replaceAll(sep, "/");
  const files = new Set([resolve(grammar)]);
  const links: Record<string, string> = {};
  const scripts: Record<string, Script> = {};

  function addScript(specifier: string, importer: string): string | undefined {
    const file = scriptFile(specifier, importer);
    if (!file) {
      const missed = isRelative(specifier) ? [specifier, specifier.replace(/\.js$/, ".ts")] : [];
      for (const each of missed) files.add(resolve(dirname(importer), each));
      return undefined;
    }
    if (!files.has(file)) {
      files.add(file);
      const code = transpiled(file);
      const needed = loadTsMorph().ts.preProcessFile(code, true, true).importedFiles;
      const imports = needed.map(({ fileName }) => [fileName, addScript(fileName, file)]);
      scripts[nameOf(file)] = { code, imports: Object.fromEntries(imports) };
    }
    return nameOf(file);
  }

  const file = basename(grammar);
  const source = readBytes(grammar);
  const { sources } = frontEnd(source, {
    file,
    host: {
      readFile(path) {
        if (!path.endsWith(".fmt")) return undefined;
        files.add(resolve(folder, path));
        return nodeHost.readFile(resolve(folder, path));
      },
      resolvePackage(specifier, importer) {
        const found =
          !libraryGrammar(specifier) && nodeHost.resolvePackage(specifier, resolve(folder, importer));
        if (found) links[linkOf(specifier, importer)] = nameOf(found);
        return found ? nameOf(found) : undefined;
      },
    },
  });
  for (const [importer, text] of sources) {
    for (const declaration of parseFile(text, importer).declarations) {
      if (declaration.kind !== "extern") continue;
      const script = addScript(declaration.specifier.value, resolve(folder, importer));
      if (script) links[linkOf(declaration.specifier.value, importer)] = script;
    }
  }
  const { [file]: text = new TextDecoder().decode(source), ...grammars } = Object.fromEntries(sources);
  return { project: { file, text, grammars, links, scripts }, files };
}
