import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { fileURLToPath } from "node:url";

const thisFile = fileURLToPath(import.meta.url);
const runsFromSource = thisFile.endsWith(".ts");

/** The folder of the running fmtc, with its `package.json`. */
export const packageRoot: string = join(dirname(thisFile), runsFromSource ? "../.." : "../../..");

export const formatsFolder: string = join(packageRoot, "grammars", "formats");

/** The file that runs for one of fmtc's own modules, such as `runtime/index`. */
export function ownModule(name: string): string {
  return join(dirname(thisFile), "../..", name + extname(thisFile));
}

/** The module of fmtc behind a specifier that generated code or an extern may import. */
export function ownModuleName(specifier: string): string | undefined {
  if (specifier === "fmtc/runtime") return "runtime/index";
  if (specifier === "fmtc/runtime/v2") return "runtime/v2";
  if (specifier === "fmtc/runtime/internal") return "runtime/legacy/index";
  const extern = /^fmtc\/formats\/externs\/([\w-]+)$/.exec(specifier);
  return extern ? `grammars/formats/${extern[1]}` : undefined;
}

/** The names of the formats that fmtc ships. */
export function shippedFormats(): string[] {
  const files = existsSync(formatsFolder) ? readdirSync(formatsFolder) : [];
  return files.flatMap((file) => (file.endsWith(".fmt") ? [basename(file, ".fmt")] : [])).sort();
}

export function shippedGrammar(name: string): string | undefined {
  return shippedFormats().includes(name) ? join(formatsFolder, `${name}.fmt`) : undefined;
}

export function ownManifest(): { version: string; description: string; exports: Record<string, unknown> } {
  return JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8"));
}

/** The modules of shipped formats' externs that programs import too: `toml-dates` for `fmtc/formats/toml/dates`. */
export function publicExterns(): string[] {
  return Object.keys(ownManifest().exports).flatMap(
    (entry) => /^\.\/formats\/(\w+)\/(\w+)$/.exec(entry)?.slice(1).join("-") ?? [],
  );
}
