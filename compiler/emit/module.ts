import { RUNTIME_VERSION } from "../../runtime/version.ts";
import type { Program } from "../analyse/program.ts";
import type { Extern } from "../core/externs.ts";
import { STRINGS } from "./code.ts";
import type { Declaration } from "./declarations.ts";
import { declareExport, type Export } from "./entries.ts";
import { withoutTwins } from "./twins.ts";
import { PURE, Unit } from "./unit.ts";

/** What a generated module does at run time, apart from how it is printed. */
export interface Module {
  /** The statement that tests the runtime's version. */
  readonly requirement: string;
  /** Each extern, with the name that the code knows it by. */
  readonly externs: ReadonlyMap<Extern, string>;
  readonly declarations: readonly Declaration[];
  /** Takes a name that nothing in the module has. */
  readonly name: (hint: string) => string;
}

/** Rolldown takes `rt.name` in an object literal for a possible effect, and would keep all that stands beside it. */
function droppable(declaration: Declaration): Declaration {
  if (declaration.kind !== "constant" || !/: \[?rt\.\w+[,\s\]]/.test(declaration.code.replace(STRINGS, "")))
    return declaration;
  const { code } = declaration;
  if (code.startsWith(`${PURE} rt.rule(`)) return declaration;
  return {
    ...declaration,
    code: `${PURE} (() => ${code.startsWith("{") ? `(${code})` : code.replace(`${PURE} `, "")})()`,
  };
}

export function emitModule(program: Program, exports: readonly Export[]): Module {
  const unit = new Unit(program);
  const exported = exports.map((entry) => declareExport(unit, entry)).flatMap((declare) => declare());
  unit.complete();
  // Constants come before what names them as the module loads; functions are hoisted.
  const internal = [...unit.constants, ...unit.declarations];
  const ordered = [
    ...internal.filter(({ kind }) => kind === "constant"),
    ...exported,
    ...internal.filter(({ kind }) => kind === "function"),
  ];
  // A rule keeps its own functions, so that stack traces and source maps name it.
  const exportNames = new Set(exported.map(({ name }) => name));
  const ruleSpans = new Set([...program.facts.rules.values()].map(({ span }) => span));
  const mustStay = (declaration: Declaration): boolean =>
    exportNames.has(declaration.name) || (declaration.kind === "function" && ruleSpans.has(declaration.span));
  return {
    requirement: `rt.requireVersion(${RUNTIME_VERSION});`,
    externs: unit.externs,
    declarations: withoutTwins(ordered, mustStay).map(droppable),
    name: (hint) => unit.name(hint),
  };
}
