import type * as TsMorph from "ts-morph";
import type { Extern, ModuleReference } from "../core/externs.ts";
import type { Grammar } from "../core/grammar.ts";
import type { Type } from "../core/types.ts";
import { docComment } from "../types/text.ts";
import { inLanguage, type Language, quote } from "./code.ts";
import type { Declaration } from "./declarations.ts";
import { headerFor } from "./header.ts";
import type { Module } from "./module.ts";
import { loadTsMorph } from "./ts-morph.ts";
import { printType, typeDeclarations } from "./types.ts";

export interface Imports {
  readonly runtimePath: string;
  importPath(module: ModuleReference): string;
}

type Statement = TsMorph.StatementStructures | string;

/** Stands for a function's body until ts-morph is done, which would spend most of its time parsing those. */
const BODY = "$body;";

const docsOf = (doc: string | undefined): string[] => (doc ? [doc.replaceAll("*/", "*\\/")] : []);

function externTypes(extern: Extern): Type[] {
  return extern.kind === "function" ? [...extern.parameters, extern.result] : [extern.left, extern.right];
}

function externType(extern: Extern, grammar: Grammar): string {
  const types = externTypes(extern).map((type) => printType(type, grammar));
  if (extern.kind === "bijection") return `rt.Extern<${types.join(", ")}>`;
  return `(${types
    .slice(0, -1)
    .map((type, index) => `argument${index + 1}: ${type}`)
    .join(", ")}) => ${types.at(-1)}`;
}

function structureOf(declaration: Declaration, target: Language | "d.ts"): Statement {
  const { StructureKind, VariableDeclarationKind } = loadTsMorph();
  const { name, doc, exportedAs } = declaration;
  const isTyped = target !== "js";
  const code = (text: string): string => inLanguage(text, isTyped ? "ts" : "js");
  const common = {
    isExported: exportedAs === name,
    hasDeclareKeyword: target === "d.ts",
    docs: docsOf(doc),
    leadingTrivia: "\n",
  };
  if (declaration.kind === "constant") {
    const { type } = declaration;
    const declarations = [
      {
        name,
        ...(isTyped && type && { type }),
        ...(target !== "d.ts" && { initializer: code(declaration.code) }),
      },
    ];
    return {
      kind: StructureKind.VariableStatement,
      declarationKind: VariableDeclarationKind.Const,
      declarations,
      ...common,
    };
  }
  return {
    kind: StructureKind.Function,
    name,
    parameters: declaration.parameters.map(({ name, type, optional }) => ({
      name,
      ...(isTyped && { type, hasQuestionToken: !!optional }),
    })),
    ...(isTyped && { returnType: declaration.returns }),
    ...(target !== "d.ts" && { statements: BODY }),
    ...common,
  };
}

function statementsOf(
  module: Module,
  grammar: Grammar,
  target: Language | "d.ts",
  imports: Imports,
): Statement[] {
  const externs = target === "d.ts" ? [] : [...module.externs];
  const types =
    target === "js"
      ? { declarations: [], imports: [] }
      : typeDeclarations(
          grammar,
          externs.flatMap(([extern]) => externTypes(extern)),
        );
  const from = (reference: ModuleReference): string => `from ${quote(imports.importPath(reference))};`;
  const checked = externs.map(([extern, name]) => ({
    extern,
    name,
    imported: target === "ts" ? module.name(`${name}Import`) : name,
  }));
  const declarations = module.declarations.filter(({ exportedAs }) => exportedAs || target !== "d.ts");
  const renamed = declarations.filter(({ name, exportedAs }) => exportedAs && exportedAs !== name);
  const known = new Set(types.declarations.map(({ name }) => name));
  const inner =
    target === "ts"
      ? typeDeclarations(grammar, [...module.types, ...externs.flatMap(([extern]) => externTypes(extern))])
      : types;
  // A value that is exported under a reserved word takes the type of that name along.
  const aliases = renamed.flatMap(({ name, exportedAs = "" }) =>
    known.has(exportedAs) ? [[name, exportedAs]] : [],
  );
  const isExported = (name: string): boolean => known.has(name) && !aliases.some(([, type]) => type === name);
  const ownTypes = [
    ...aliases,
    ...(target === "ts" ? module.aliases : []),
    ...(target === "ts"
      ? inner.declarations.flatMap(({ name, text }) => (known.has(name) ? [] : [[name, text]]))
      : []),
  ].map(([name, text = ""]) => `\ntype ${name} =${text.startsWith("\n") ? "" : " "}${text};`);
  return [
    headerFor(grammar.file),
    `import ${target === "d.ts" ? "type " : ""}* as rt from ${quote(imports.runtimePath)};`,
    ...checked.map(
      ({ extern, imported }) => `import { ${extern.name} as ${imported} } ${from(extern.module)}`,
    ),
    ...inner.imports.map(
      ({ name, alias, module: reference }) => `import type { ${name} as ${alias} } ${from(reference)}`,
    ),
    ...(target === "d.ts" ? [] : [`\n${module.requirement}`]),
    // As text, since ts-morph would indent every further line of an alias once more.
    ...types.declarations.map(
      ({ name, doc, text }) =>
        `\n${doc === undefined ? "" : `${docComment(doc, "")}\n`}${isExported(name) ? "export " : ""}type ${name} =${text.startsWith("\n") ? "" : " "}${text};`,
    ),
    // The annotation is what makes `tsc` hold an extern to the type that the grammar declares.
    ...checked.flatMap(({ extern, name, imported }) =>
      target === "ts" ? [`\nconst ${name}: ${externType(extern, grammar)} = ${imported};`] : [],
    ),
    ...declarations.map((declaration) => structureOf(declaration, target)),
    ...ownTypes,
    ...renamed.map(({ name, exportedAs }) => `export { ${name} as ${exportedAs} };`),
  ];
}

/** The text of a module, or of its declarations. */
export function assemble(
  module: Module,
  grammar: Grammar,
  target: Language | "d.ts",
  imports: Imports,
): string {
  const { Project, IndentationText } = loadTsMorph();
  const project = new Project({
    useInMemoryFileSystem: true,
    skipLoadingLibFiles: true,
    manipulationSettings: { indentationText: IndentationText.TwoSpaces },
  });
  // All statements go in at once: adding them one by one parses the file again for each.
  const file = project.createSourceFile("module.ts", {
    statements: statementsOf(module, grammar, target, imports),
  });
  const bodies = module.declarations.flatMap((declaration) =>
    declaration.kind === "function" ? [declaration.statements] : [],
  );
  let next = 0;
  const body = (): string =>
    inLanguage(`\n  ${bodies[next++]?.join("\n  ")}\n`, target === "js" ? "js" : "ts");
  return file
    .getFullText()
    .replace(/\n{3,}/g, "\n\n")
    .replaceAll(`\n  ${BODY}\n`, body);
}
