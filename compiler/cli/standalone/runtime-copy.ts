import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { toCommonJs } from "../../emit/commonjs.ts";
import { headerFor } from "../../emit/header.ts";
import { relativeSpecifier } from "../../node/files.ts";
import { findGenerated, type GeneratedFile } from "../../node/generated-files.ts";
import { ownModuleName, publicExterns } from "../../node/installation.ts";
import { allowsTsImports, moduleKindOf } from "../../node/project.ts";
import { isType, link } from "./link.ts";
import { type Binding, type Extension, Modules } from "./modules.ts";

const FOLDER = "fmtc-runtime";
/** The file that holds all the code. The others only export parts of it under their own names. */
const MAIN = "v2";

/** An import from a copy, in either kind of module. */
const IMPORT =
  /^(?:"use strict"; )?(?:import|const) (.*) (?:from |= require\()"(.*\/fmtc-runtime)\/(.*)\.[jt]s"/gm;
const EXTERN_IMPORT = /(?<=^(?:import(?: type)?|const) \{ )(\w+)(.*?)"fmtc\/formats\/externs\/([\w-]+)"/gm;

const moduleBehind = (stem: string): string =>
  ownModuleName(`fmtc/runtime/${stem}`) ?? `${stem === "index" ? "runtime" : "grammars"}/${stem}`;

/** What the main file calls an export of another: `formats_toml_dates$LocalDate`. */
const qualified = (stem: string, name: string): string =>
  stem === MAIN ? name : `${stem.replace(/\W/g, "_")}$${name}`;

function unqualified(stem: string, name: string): [stem: string, name: string] {
  const [, extern, inner = name] = /^formats_(\w+)\$(.+)/.exec(name) ?? [];
  return [extern ? `formats/${extern.replaceAll("_", "-")}` : stem, inner];
}

/** As much of fmtc as the generated modules of one folder reach, in a folder `fmtc-runtime`. */
export class RuntimeCopy {
  readonly #folder: string;
  readonly #extensions: readonly Extension[];
  readonly #importExtension: string;
  readonly #isCommonJs: boolean;
  readonly #isShared: boolean;

  /** A shared copy also serves the folders below `parent`. */
  constructor(parent: string, options: { js?: true; module?: "esm" | "cjs"; isShared: boolean }) {
    this.#folder = join(parent, FOLDER);
    this.#extensions = options.js ? [".js", ".d.ts"] : [".ts"];
    this.#importExtension = !options.js && allowsTsImports(parent) ? ".ts" : ".js";
    this.#isCommonJs = (options.module ?? moduleKindOf(parent)) === "cjs";
    this.#isShared = options.isShared;
  }

  /** How a module in `folder` imports the runtime. */
  specifier(folder: string): string {
    return relativeSpecifier(folder, join(this.#folder, MAIN + this.#importExtension));
  }

  /** A generated module, with the externs of shipped formats taken from this copy. */
  adopt({ path, text }: GeneratedFile): GeneratedFile {
    const main = JSON.stringify(this.specifier(dirname(path)));
    return {
      path,
      text: text.replace(EXTERN_IMPORT, (_, name, between, extern) => {
        const alias = /^( as |: )/.test(between)
          ? ""
          : `${between.includes("require") ? ":" : " as"} ${name}`;
        return qualified(`formats/${extern}`, name) + alias + between + main;
      }),
    };
  }

  #isOwnLanguage(path: string): boolean {
    return /\.(js|d\.ts)$/.test(path) === this.#extensions.includes(".js");
  }

  /** The files of the copy that serves `modules`, and those that earlier builds have left around it. */
  files(modules: readonly GeneratedFile[]): { wanted: GeneratedFile[]; needless: string[] } {
    const fresh = new Set(modules.map(({ path }) => resolve(path)));
    const earlier = findGenerated(dirname(this.#folder), /\.fmt\.(js|ts|d\.ts)$/, this.#isShared)
      .filter((path) => !fresh.has(resolve(path)) && this.#isOwnLanguage(path))
      .map((path) => ({ path, text: readFileSync(path, "utf8") }));
    const { names, facades } = this.#needsOf([...modules, ...earlier]);
    const wanted = this.#extensions.flatMap((extension) => this.#filesIn(extension, names, facades));
    const needless = findGenerated(this.#folder, /\.[jt]s$/, true).filter(
      (path) => this.#isOwnLanguage(path) && !wanted.some((file) => file.path === path),
    );
    return { wanted, needless };
  }

  /** The names that are taken from each of fmtc's modules, and which of those need a file of their own. */
  #needsOf(modules: readonly GeneratedFile[]): { names: Map<string, Set<string>>; facades: Set<string> } {
    const names = new Map<string, Set<string>>();
    // The index is for the project's own code, which catches the errors.
    const facades = new Set(["index"]);
    for (const { path, text } of modules) {
      for (const [, clause = "", folder = "", stem = ""] of text.matchAll(IMPORT)) {
        if (resolve(dirname(path), folder) !== resolve(this.#folder)) continue;
        if (stem !== MAIN) facades.add(stem);
        const pattern = clause.includes("{") ? /\{ ([\w$]+)/g : /\brt\.([\w$]+)/g;
        for (const [, name = ""] of (clause.includes("{") ? clause : text).matchAll(pattern)) {
          const [owner, inner] = unqualified(stem, name);
          names.set(owner, (names.get(owner) ?? new Set<string>()).add(inner));
        }
      }
    }
    return { names, facades };
  }

  #filesIn(extension: Extension, names: Map<string, Set<string>>, needed: Set<string>): GeneratedFile[] {
    const modules = new Modules(extension);
    const stems = ["index", ...[...names.keys()].sort()];
    for (const stem of stems) modules.get(moduleBehind(stem));
    // Programs need the classes in a format's values, such as TOML's dates.
    const reached = publicExterns().filter((name) =>
      modules.loaded.some(({ source }) => source.fileName === `/grammars/formats/${name}${extension}`),
    );
    const whole = ["index", ...reached.map((name) => `formats/${name}`)];
    const exports = new Map<string, Binding>();
    const files = [...new Set([...whole, ...stems])].flatMap((stem) => {
      const module = modules.get(moduleBehind(stem));
      const wanted = whole.includes(stem) ? module.exportedNames : [...(names.get(stem) ?? [])].sort();
      const list = wanted.flatMap((name) => {
        const binding = module.exported(name);
        if (binding) exports.set(qualified(stem, name), binding);
        return binding ? [`  ${isType(binding) ? "type " : ""}${qualified(stem, name)} as ${name},\n`] : [];
      });
      if (!whole.includes(stem) && !needed.has(stem)) return [];
      const main = this.specifier(dirname(join(this.#folder, stem)));
      return [this.#file(stem, extension, `export {\n${list.join("")}} from "${main}";\n`)];
    });
    // The project's settings may be stricter than ours, and its target older than the library that we call.
    const preamble = extension === ".js" ? "" : '// @ts-nocheck\n/// <reference lib="es2023" />\n';
    return [...files, this.#file(MAIN, extension, preamble + link(modules, exports))];
  }

  #file(stem: string, extension: Extension, body: string): GeneratedFile {
    const text = `${headerFor(`${stem}.ts`)}\n${body}`;
    const path = join(this.#folder, stem + extension);
    return { path, text: extension === ".js" && this.#isCommonJs ? toCommonJs(text) : text };
  }
}
