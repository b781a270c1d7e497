import { dirname, resolve } from "node:path";
import { type CompileOptions, compile } from "../compile.ts";
import type { ModuleReference } from "../core/externs.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { renderDiagnostic } from "../diagnostics/render.ts";
import type { SourceMap } from "../emit/source-map.ts";
import { externSpecifier, findModuleFile, isRelative } from "../node/extern-paths.ts";
import { readBytes, realPath, relativeSpecifier } from "../node/files.ts";
import { declarationPath, writeGenerated } from "../node/generated-files.ts";
import { Problem } from "../node/problem.ts";
import { RecordingHost } from "../node/recording-host.ts";
import type { PluginOptions } from "./options.ts";

export interface Message {
  readonly diagnostic: Diagnostic;
  /** As the command line prints it. */
  readonly rendered: string;
  readonly lineText: string;
}

/** What `import "./a.fmt"` gives. It has `code` exactly if it has no errors. */
export interface GrammarModule {
  readonly code: string | undefined;
  readonly sourceMap: SourceMap | undefined;
  readonly errors: readonly Message[];
  readonly warnings: readonly Message[];
  /** Why the declarations could not be written. The module is good without them. */
  readonly declarationProblem: string | undefined;
  /** Every grammar that was read or missed, this one too. */
  readonly files: readonly string[];
}

/** Compiles the grammar at an absolute path to JavaScript and, if asked, writes its declarations. */
export function grammarModule(
  file: string,
  options: PluginOptions & Pick<CompileOptions, "module">,
): GrammarModule {
  const { declarations: writesDeclarations = true, without, module } = options;
  const host = new RecordingHost();
  const source = host.readFile(file) ?? readBytes(file);
  const folder = dirname(realPath(file));
  const compileWith = (importPath: (module: ModuleReference) => string) =>
    compile(source, { file, host, language: "js", module, without, importPath });

  // Bundlers look for `x.ts` behind `x.js` only on behalf of TypeScript files, so name the real one.
  const renamed: string[] = [];
  const result = compileWith((module) => {
    const spelled = externSpecifier(module, folder);
    const found = isRelative(spelled) ? findModuleFile(resolve(folder, spelled)) : undefined;
    const specifier = found ? relativeSpecifier(folder, found) : spelled;
    if (specifier !== spelled) renamed.push(specifier);
    return specifier;
  });

  let declarationProblem: string | undefined;
  if (writesDeclarations && !/[\\/]node_modules[\\/]/.test(file)) {
    // TypeScript, for its part, wants the spelling that the user chose.
    const { declarations } = renamed.some((specifier) => result.declarations?.includes(specifier))
      ? compileWith((module) => externSpecifier(module, folder))
      : result;
    if (result.code !== undefined && declarations !== undefined) {
      declarationProblem = writeDeclarations(file, declarations);
    }
  }

  const messages = result.diagnostics.map((diagnostic) => ({
    diagnostic,
    rendered: renderDiagnostic(diagnostic, result.sources, { color: false }).trimEnd(),
    lineText: result.sources.get(diagnostic.file)?.split(/\r\n?|\n/)[diagnostic.line - 1] ?? "",
  }));
  return {
    code: result.code,
    sourceMap: result.sourceMap,
    errors: messages.filter(({ diagnostic }) => diagnostic.severity === "error"),
    warnings: messages.filter(({ diagnostic }) => diagnostic.severity === "warning"),
    declarationProblem,
    files: host.files,
  };
}

function writeDeclarations(file: string, text: string): string | undefined {
  try {
    writeGenerated([{ path: declarationPath(file), text }]);
    return undefined;
  } catch (error) {
    if (error instanceof Problem) return error.message;
    throw error;
  }
}
