import { grammars, modules } from "fmtc:library";
import type { ModuleReference } from "../../core/externs.ts";
import type { EditorHost } from "../../editor/analysis.ts";
import { LIBRARY, libraryGrammar, linkOf, type Project } from "../project.ts";

type Exports = Record<string, unknown>;

const own = <Value>(table: Readonly<Record<string, Value>> | undefined, key: string): Value | undefined =>
  table && Object.hasOwn(table, key) ? table[key] : undefined;

export function hostOf(project: Project): EditorHost {
  const shipped = Object.keys(grammars).flatMap((path) => /\/(formats\/.*)\.fmt$/.exec(path)?.[1] ?? []);
  return {
    readFile: (path) =>
      path === project.file ? project.text : (own(project.grammars, path) ?? own(grammars, path)),
    resolvePackage: (specifier, importer) =>
      libraryGrammar(specifier) ?? own(project.links, linkOf(specifier, importer)),
    specifiers: () => shipped.map((name) => `fmtc/${name}`),
  };
}

/** Runs externs. Only the command line brings scripts, so a link cannot. */
export function externImporter({ scripts, links }: Project): (module: ModuleReference) => Exports {
  const started = new Map<string, { exports: Exports }>();

  function run(path: string | undefined, specifier: string): Exports {
    const script = path === undefined ? undefined : own(scripts, path);
    if (path === undefined || !script) {
      const builtIn = own(modules, specifier.replace(/\.[jt]s$/, ""));
      if (builtIn) return builtIn;
      throw new Error(
        `${JSON.stringify(specifier)} is not at hand. Externs run here once the saved grammar of \`fmtc play GRAMMAR\` names them, unless they need Node.`,
      );
    }
    const known = started.get(path);
    if (known) return known.exports;
    const module = { exports: {} };
    started.set(path, module);
    const require = (inner: string): Exports => run(own(script.imports, inner), inner);
    new Function("module", "exports", "require", script.code)(module, module.exports, require);
    return module.exports;
  }

  return ({ specifier, importer }) =>
    importer.startsWith(`${LIBRARY}/`) && specifier.startsWith(".")
      ? run(undefined, new URL(specifier, `file://${importer}`).pathname)
      : run(own(links, linkOf(specifier, importer)), specifier);
}
