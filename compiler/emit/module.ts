import { RUNTIME_VERSION } from "../../runtime/version.ts";
import type { Program } from "../analyse/program.ts";
import type { Extern } from "../core/externs.ts";
import type { Type } from "../core/types.ts";
import { STRINGS, typedParts } from "./code.ts";
import type { Declaration } from "./declarations.ts";
import { declareExport, type Export } from "./entries.ts";
import { withoutTwins } from "./twins.ts";
import { type Feature, PURE, Unit } from "./unit.ts";
import { wholeWriter } from "./write/functions.ts";

/** What a generated module does at run time, apart from how it is printed. */
export interface Module {
  /** The statement that tests the runtime's version. */
  readonly requirement: string;
  /** Each extern, with the name that the code knows it by. */
  readonly externs: ReadonlyMap<Extern, string>;
  readonly declarations: readonly Declaration[];
  /** The types that the declarations name, and the names that long ones were given. */
  readonly types: readonly Type[];
  readonly aliases: readonly (readonly [name: string, text: string])[];
  /** Takes a name that nothing in the module has. */
  readonly name: (hint: string) => string;
}

/** Rolldown takes `rt.name` in an object literal for a possible effect, and would keep all that stands beside it. */
function droppable(declaration: Declaration): Declaration {
  if (declaration.kind !== "constant" || !/: \[?rt\.\w+[,\s\]]/.test(declaration.code.replace(STRINGS, "")))
    return declaration;
  const { code } = declaration;
  return {
    ...declaration,
    code: `${PURE} (() => ${code.startsWith("{") ? `(${code})` : code.replace(`${PURE} `, "")})()`,
  };
}

/** The types that are still named now that unused code is gone. */
function typesIn(declarations: readonly Declaration[], unit: Unit): Pick<Module, "types" | "aliases"> {
  const annotations = declarations
    .flatMap((declaration) =>
      declaration.kind === "constant"
        ? [declaration.type ?? "", ...typedParts(declaration.code)]
        : [
            declaration.returns,
            ...declaration.parameters.map(({ type }) => type),
            ...declaration.statements.flatMap(typedParts),
          ],
    )
    .join("\n");
  const wordsOf = (text: string): string[] =>
    text.replace(STRINGS, "").match(/(?<![\w$.])[A-Z_][\w$]*(?![\w$]|\??:)/g) ?? [];
  const words = new Set(wordsOf(annotations));
  const isNamed = (text: string): boolean => wordsOf(text).every((word) => words.has(word));
  return {
    types: [...unit.types].flatMap(([text, type]) => (isNamed(text) ? [type] : [])),
    aliases: [...unit.aliases].filter(([name]) => words.has(name)),
  };
}

/** The declarations that those in `roots` lead to. Code that was dropped may have asked for others. */
function usedBy(roots: ReadonlySet<string>, declarations: readonly Declaration[]): Declaration[] {
  const byName = new Map(declarations.map((declaration) => [declaration.name, declaration]));
  const used = new Set(roots);
  for (const name of used) {
    const declaration = byName.get(name) as Declaration;
    const code = declaration.kind === "constant" ? declaration.code : declaration.statements.join("\n");
    for (const word of code.match(/[A-Za-z_$][\w$]*/g) ?? []) if (byName.has(word)) used.add(word);
  }
  return declarations.filter(({ name }) => used.has(name));
}

export function emitModule(
  program: Program,
  exports: readonly Export[],
  without?: readonly Feature[],
): Module {
  const unit = new Unit(program, wholeWriter, without);
  unit.roots.push(...exports.map(({ rule }) => rule));
  const exported = exports.map((entry) => declareExport(unit, entry)).flatMap((declare) => declare());
  unit.complete();
  const rank = ({ name }: Declaration): number =>
    /^(read|skip|scan)/.test(name) ? 0 : name.startsWith("write") ? 1 : 2;
  const functions = unit.declarations
    .filter(({ kind }) => kind === "function")
    .sort((a, b) => rank(a) - rank(b));
  const internal = [
    ...unit.constants,
    ...unit.declarations.filter(({ kind }) => kind === "constant"),
    ...functions,
  ];
  // Functions are hoisted, so the public ones can lead. Constants follow what they name as the module loads.
  const ordered = [
    ...[...exported, ...internal].filter(({ kind }) => kind === "function"),
    ...[...internal, ...exported].filter(({ kind }) => kind === "constant"),
  ];
  // A rule keeps its own functions, so that stack traces and source maps name it.
  const exportNames = new Set(exported.map(({ name }) => name));
  const ruleSpans = new Set([...program.facts.rules.values()].map(({ span }) => span));
  const mustStay = (declaration: Declaration): boolean =>
    exportNames.has(declaration.name) || (declaration.kind === "function" && ruleSpans.has(declaration.span));
  const declarations = withoutTwins(usedBy(exportNames, ordered), mustStay).map(droppable);
  return {
    requirement: `rt.requireVersion(${RUNTIME_VERSION});`,
    externs: unit.externs,
    declarations,
    ...typesIn(declarations, unit),
    name: (hint) => unit.name(hint),
  };
}
