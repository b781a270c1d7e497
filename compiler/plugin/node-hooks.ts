// No hook awaits the next one, so the same functions serve `register` and `registerHooks`.
import { readFileSync } from "node:fs";
import { createRequire, type LoadHook, type ResolveFnOutput, type ResolveHook } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import type * as Jiti from "jiti";
import { loadTsMorph } from "../emit/ts-morph.ts";
import { findModuleFile, isRelative } from "../node/extern-paths.ts";
import { ownModule, ownModuleName } from "../node/installation.ts";
import { type GrammarModule, grammarModule } from "./grammar-module.ts";
import { grammarError, renderAll, withInlineSourceMap } from "./messages.ts";

/** TypeScript files that grammars import, directly or not. The rest of the program is left alone. */
const externs = new Set<string>();

function hasEnding(url: string, ending: RegExp): boolean {
  return url.startsWith("file:") && ending.test(new URL(url).pathname);
}

function compiled(file: string, module: "esm" | "cjs"): GrammarModule {
  const result = grammarModule(file, { declarations: false, module });
  if (result.code === undefined) throw grammarError(renderAll(result.errors));
  return result;
}

function noted(resolved: ResolveFnOutput): ResolveFnOutput {
  if (hasEnding(resolved.url, /\.[cm]?ts$/)) externs.add(resolved.url);
  return resolved;
}

export const resolve: ResolveHook = (specifier, context, next) => {
  const { parentURL = "" } = context;
  if (!hasEnding(parentURL, /\.fmt$/) && !externs.has(parentURL)) return next(specifier, context);
  const own = ownModuleName(specifier);
  if (own) return { url: pathToFileURL(ownModule(own)).href, shortCircuit: true };
  // Generated code spells a path, in which `#` and `%` are themselves.
  const path = isRelative(specifier) && `${fileURLToPath(new URL(".", parentURL))}${specifier}`;
  const file = path && findModuleFile(path);
  const resolved = next(file ? pathToFileURL(file).href : specifier, context);
  return resolved instanceof Promise ? resolved.then(noted) : noted(resolved);
};

export const load: LoadHook = (url, context, next) => {
  if (hasEnding(url, /\.fmt$/)) {
    const source = withInlineSourceMap(compiled(fileURLToPath(url), "esm"));
    return { format: "module", source, shortCircuit: true };
  }
  if (!externs.has(url)) return next(url, context);
  // Node's own type stripping refuses enums, plain imports of types, CommonJS packages and node_modules.
  const { ts } = loadTsMorph();
  const fileName = fileURLToPath(url);
  const { outputText } = ts.transpileModule(readFileSync(fileName, "utf8"), {
    fileName: fileName.replace(/\.cts$/, ".ts"),
    compilerOptions: { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ES2023, inlineSourceMap: true },
  });
  return { format: "module", source: outputText, shortCircuit: true };
};

/** For `require`, which the hooks above do not see in every version of Node. */
export function requireGrammar({ exports }: { exports: object }, file: string): void {
  const require = createRequire(import.meta.url);
  const requireExtern = (specifier: string): unknown => {
    const own = ownModuleName(specifier);
    if (own) return require(ownModule(own));
    const { createJiti }: typeof Jiti = require("jiti");
    return createJiti(file, { fsCache: false, interopDefault: false })(specifier);
  };
  const { code = "" } = compiled(file, "cjs");
  compileFunction(code, ["exports", "require"], { filename: file })(exports, requireExtern);
}
