import { readFileSync } from "node:fs";
import { join } from "node:path";
import { exports as matchExports, type Package } from "resolve.exports";
import { foldersUpFrom, isFile, realPath, relativeSpecifier, statOf } from "./files.ts";

export interface InstalledPackage {
  /** With links followed. */
  readonly folder: string;
  readonly manifest: Package;
}

function packageAt(folder: string): InstalledPackage | undefined {
  try {
    const manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8").trim());
    return typeof manifest.name === "string" ? { folder: realPath(folder), manifest } : undefined;
  } catch {
    return undefined;
  }
}

/** The nearest package with a name that holds `folder`. */
export function packageAround(folder: string): InstalledPackage | undefined {
  for (const candidate of foldersUpFrom(realPath(folder))) {
    const found = packageAt(candidate);
    if (found) return found;
  }
  return undefined;
}

/** The package that `specifier` names for a module in `folder`, found as Node finds it. */
export function findPackage(specifier: string, folder: string): InstalledPackage | undefined {
  const name = specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
  const own = packageAround(folder);
  if (own?.manifest.name === name && own.manifest.exports) return own;
  for (const parent of foldersUpFrom(realPath(folder))) {
    const candidate = join(parent, "node_modules", name);
    if (!statOf(candidate)?.isDirectory()) continue;
    return { folder: realPath(candidate), manifest: { ...packageAt(candidate)?.manifest, name } };
  }
  return undefined;
}

/** The path that `specifier` stands for in its package. The file need not exist. */
export function exportedPath(
  { folder, manifest }: InstalledPackage,
  specifier: string,
  conditions: readonly string[] = [],
  browser = false,
): string | undefined {
  const subpath = `.${specifier.slice(manifest.name.length)}`;
  if (!manifest.exports) return join(folder, subpath === "." ? (manifest.main ?? "index.js") : subpath);
  try {
    const target = matchExports(manifest, subpath, { conditions, browser })?.[0];
    return target && join(folder, target);
  } catch {
    return undefined;
  }
}

/** The specifier under which a package exports one of its files, if it does. */
export function exportedAs(owner: InstalledPackage, file: string): string | undefined {
  const { folder, manifest } = owner;
  const inner = relativeSpecifier(folder, file);
  if (!manifest.exports) return manifest.name + inner.slice(1);
  for (const subpath of new Set([".", ...Object.keys(manifest.exports)])) {
    // With the star left in, a pattern resolves to the pattern of its files.
    const pattern = manifest.name + subpath.slice(1);
    const [before = "", after = ""] = exportedPath(owner, pattern)?.split("*") ?? [];
    const specifier = pattern.split("*").join(file.slice(before.length, file.length - after.length));
    if (exportedPath(owner, specifier) === file) return specifier;
  }
  return undefined;
}

/** A package exports a grammar as itself, or as the module that was generated beside it. */
export function findPackagedGrammar(specifier: string, folder: string): string | undefined {
  const owner = findPackage(specifier, folder);
  const path = owner && exportedPath(owner, specifier, ["fmtc"]);
  const grammar = path?.replace(/(\.fmt)?(\.[jt]s)?$/, ".fmt");
  return grammar !== undefined && isFile(grammar) ? grammar : undefined;
}
