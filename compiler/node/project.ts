// What the files of a user's project say about it.
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { loadTsMorph } from "../emit/ts-morph.ts";
import { foldersUpFrom, isFile } from "./files.ts";
import { messageOf, Problem } from "./problem.ts";

export interface Manifest {
  readonly type?: string;
  readonly scripts?: Record<string, string>;
  readonly dependencies?: Record<string, string>;
  readonly devDependencies?: Record<string, string>;
}

export function readManifest(path: string): Manifest {
  try {
    return { ...JSON.parse(readFileSync(path, "utf8").trim()) };
  } catch (error) {
    throw new Problem(`cannot read ${path}: ${messageOf(error)}`);
  }
}

export function dependsOn({ dependencies, devDependencies }: Manifest, name: string): boolean {
  return name in { ...dependencies, ...devDependencies };
}

/** The `package.json` by which Node decides how to load a file in `folder`. */
export function nearestManifest(folder: string): Manifest {
  const path = [...foldersUpFrom(folder)].map((above) => join(above, "package.json")).find(isFile);
  return path ? readManifest(path) : {};
}

/** Where a package does not say, Node and bundlers load either kind, and Jest only CommonJS. */
export function moduleKindOf(folder: string): "esm" | "cjs" {
  const manifest = nearestManifest(folder);
  return (manifest.type ? manifest.type === "commonjs" : dependsOn(manifest, "jest")) ? "cjs" : "esm";
}

/** Such a project may run its TypeScript in Node directly, where only `.ts` specifiers resolve. */
export function allowsTsImports(folder: string): boolean {
  const { ts } = loadTsMorph();
  const file = ts.findConfigFile(resolve(folder).replaceAll("\\", "/"), isFile);
  if (!file) return false;
  const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic() {} };
  const options = ts.getParsedCommandLineOfConfigFile(file, {}, host)?.options;
  return Boolean(options?.allowImportingTsExtensions || options?.rewriteRelativeImportExtensions);
}
