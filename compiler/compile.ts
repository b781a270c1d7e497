import { prepare } from "./analyse/program.ts";
import type { ModuleReference } from "./core/externs.ts";
import type { Grammar } from "./core/grammar.ts";
import type { Diagnostic } from "./diagnostics/diagnostic.ts";
import { breakdown, toDiagnostics } from "./diagnostics/problem.ts";
import { assemble } from "./emit/assemble.ts";
import { toCommonJs } from "./emit/commonjs.ts";
import { emitModule } from "./emit/module.ts";
import { mapToRules, type SourceMap } from "./emit/source-map.ts";
import type { Feature } from "./emit/unit.ts";
import { frontEnd } from "./front-end.ts";
import type { Host } from "./host.ts";

export interface CompileOptions {
  /** The grammar's path, for diagnostics and as the base of its imports. Default: `grammar.fmt`. */
  readonly file?: string | undefined;
  /** Needed only if the grammar imports others. */
  readonly host?: Host | undefined;
  /** Default: `ts`. */
  readonly language?: "ts" | "js" | undefined;
  /** The kind of module, for JavaScript. Default: `esm`. */
  readonly module?: "esm" | "cjs" | undefined;
  /** The specifier by which the module imports an extern. Default: as seen from the folder of `file`. */
  readonly importPath?: ((module: ModuleReference) => string) | undefined;
  /** Default: `fmtc/runtime/v2`. */
  readonly runtimePath?: string | undefined;
  /** What the codec objects do without: `update` (with `locate`), and `streams`. */
  readonly without?: readonly Feature[] | undefined;
}

export interface CompileResult {
  /** The generated module. Absent, as are the next two, if the grammar has errors. */
  readonly code?: string;
  /** Its types, as a `.d.ts` file. */
  readonly declarations?: string;
  readonly sourceMap?: SourceMap;
  readonly diagnostics: Diagnostic[];
  /** The text of the grammar, and of each that it imports, by path. */
  readonly sources: ReadonlyMap<string, string>;
}

/** The folders of `path` and its last name, without `.` and `..` where they can go. */
function stepsOf(path: string): string[] {
  const steps: string[] = [];
  for (const step of path.split(/[\\/]/)) {
    if (step === ".." && steps.length > 0 && steps.at(-1) !== "..") steps.pop();
    else if (step !== "." && step !== "") steps.push(step);
  }
  return steps;
}

function besideGrammar(file: string, { specifier, importer }: ModuleReference): string {
  if (!specifier.startsWith(".") || importer === file) return specifier;
  const [from, to] = [stepsOf(`${file}/..`), stepsOf(`${importer}/../${specifier}`)];
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return ("../".repeat(from.length - shared) || "./") + to.slice(shared).join("/");
}

function generate(
  grammar: Grammar,
  sources: ReadonlyMap<string, string>,
  options: CompileOptions,
): Pick<CompileResult, "code" | "declarations" | "sourceMap"> {
  const exports = grammar.entries.filter(({ exported }) => exported);
  const roots = exports.map(({ rule }) => rule);
  const module = emitModule(prepare(grammar, roots), exports, options.without);
  const imports = {
    runtimePath: options.runtimePath ?? "fmtc/runtime/v2",
    importPath:
      options.importPath ?? ((reference: ModuleReference) => besideGrammar(grammar.file, reference)),
  };
  const code = assemble(module, grammar, options.language ?? "ts", imports);
  return {
    code: options.language === "js" && options.module === "cjs" ? toCommonJs(code) : code,
    declarations: assemble(module, grammar, "d.ts", imports),
    sourceMap: mapToRules(code, module.declarations, sources),
  };
}

/** Compiles a grammar to a module. A faulty grammar gives diagnostics, never an exception. */
export function compile(source: string | Uint8Array, options: CompileOptions = {}): CompileResult {
  const { file = "grammar.fmt", host } = options;
  const { grammar, diagnostics, sources } = frontEnd(source, { file, ...(host && { host }) });
  try {
    return { ...(grammar && generate(grammar, sources, options)), diagnostics, sources };
  } catch (error) {
    return { diagnostics: [...diagnostics, ...toDiagnostics([breakdown(file, error)], sources)], sources };
  }
}
