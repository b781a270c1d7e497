import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { ts } from "ts-morph";
import { isFile } from "../../node/files.ts";
import { ownModuleName, packageRoot } from "../../node/installation.ts";
import { Problem } from "../../node/problem.ts";

export type Extension = ".ts" | ".js" | ".d.ts";

/** One name at the top of a module, with all that declares it; or one that is imported from another package. */
export interface Binding {
  readonly name: string;
  readonly module: Module;
  readonly statements: ts.Statement[];
  readonly from?: string;
}

interface Link {
  readonly specifier: string;
  readonly name: string;
}

function declaredNames(node: ts.Node): ts.Identifier[] {
  if (ts.isIdentifier(node)) return [node];
  if (ts.isVariableStatement(node)) return node.declarationList.declarations.flatMap(declaredNames);
  if (ts.isObjectBindingPattern(node) || ts.isArrayBindingPattern(node))
    return [...node.elements].flatMap(declaredNames);
  const { name } = node as ts.NamedDeclaration;
  return name ? declaredNames(name) : [];
}

/** What one of fmtc's own modules declares, imports and exports. */
export class Module {
  readonly source: ts.SourceFile;
  /** The statements that run for their effect. */
  readonly effects: ts.Statement[] = [];
  readonly #name: string;
  readonly #all: Modules;
  readonly #bindings = new Map<string, Binding>();
  readonly #imports = new Map<string, Link>();
  /** A string is a name of this module. */
  readonly #exports = new Map<string, Link | string>();
  readonly #stars: string[] = [];

  constructor(name: string, source: ts.SourceFile, all: Modules) {
    this.source = source;
    this.#name = name;
    this.#all = all;
    for (const statement of source.statements) this.#add(statement);
  }

  #add(statement: ts.Statement): void {
    if (ts.isImportDeclaration(statement)) {
      const specifier = (statement.moduleSpecifier as ts.StringLiteral).text;
      const list = statement.importClause?.namedBindings;
      if (!list || !ts.isNamedImports(list)) throw new Error(`${this.#name} must name what it imports`);
      for (const { name, propertyName = name } of list.elements)
        this.#imports.set(name.text, { specifier, name: propertyName.text });
    } else if (ts.isExportDeclaration(statement)) {
      const specifier = (statement.moduleSpecifier as ts.StringLiteral | undefined)?.text;
      if (!statement.exportClause && specifier) this.#stars.push(specifier);
      const list = (statement.exportClause as ts.NamedExports | undefined)?.elements ?? [];
      for (const { name, propertyName = name } of list)
        this.#exports.set(name.text, specifier ? { specifier, name: propertyName.text } : propertyName.text);
    } else {
      const names = declaredNames(statement).map(({ text }) => text);
      const modifiers = ts.canHaveModifiers(statement) ? ts.getModifiers(statement) : [];
      const isExported = modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword);
      if (names.length === 0) this.effects.push(statement);
      for (const name of names) {
        const binding = this.#bindings.get(name) ?? { name, module: this, statements: [] };
        this.#bindings.set(name, binding);
        binding.statements.push(statement);
        if (isExported) this.#exports.set(name, name);
      }
    }
  }

  /** Undefined for another package. */
  imported(specifier: string): Module | undefined {
    const name = specifier.startsWith(".")
      ? posix.join(posix.dirname(this.#name), specifier).replace(/\.[jt]s$/, "")
      : ownModuleName(specifier);
    return name === undefined ? undefined : this.#all.get(name);
  }

  #follow({ specifier, name }: Link): Binding | undefined {
    const module = this.imported(specifier);
    if (module) return module.exported(name);
    const key = `${specifier} ${name}`;
    if (!this.#bindings.has(key))
      this.#bindings.set(key, { name, module: this, statements: [], from: specifier });
    return this.#bindings.get(key);
  }

  /** What `name` means at the top of this module. */
  lookUp(name: string): Binding | undefined {
    const link = this.#imports.get(name);
    return this.#bindings.get(name) ?? (link && this.#follow(link));
  }

  exported(name: string): Binding | undefined {
    const own = this.#exports.get(name);
    if (own !== undefined) return typeof own === "string" ? this.lookUp(own) : this.#follow(own);
    for (const specifier of this.#stars) {
      const found = this.imported(specifier)?.exported(name);
      if (found) return found;
    }
    return undefined;
  }

  get exportedNames(): string[] {
    const inner = this.#stars.flatMap((specifier) => this.imported(specifier)?.exportedNames ?? []);
    return [...new Set([...this.#exports.keys(), ...inner])];
  }
}

/** The installed modules of one language, read when they are first asked for. */
export class Modules {
  /** In the order in which they would run. */
  readonly loaded: Module[] = [];
  readonly #extension: Extension;
  readonly #byName = new Map<string, Module>();

  constructor(extension: Extension) {
    this.#extension = extension;
  }

  /** By a name such as `runtime/index`. */
  get(name: string): Module {
    const known = this.#byName.get(name);
    if (known) return known;
    const path = join(packageRoot, this.#extension === ".ts" ? "" : "dist", name + this.#extension);
    if (!isFile(path)) throw new Problem(`${path} is missing; build or reinstall fmtc`);
    const text = readFileSync(path, "utf8");
    const source = ts.createSourceFile(`/${name}${this.#extension}`, text, ts.ScriptTarget.Latest, true);
    const module = new Module(name, source, this);
    this.#byName.set(name, module);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) module.imported(fileName);
    this.loaded.push(module);
    return module;
  }
}
