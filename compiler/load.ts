import type { Codec } from "../runtime/codec.ts";
import * as runtime from "../runtime/v2.ts";
import { type Program, prepare } from "./analyse/program.ts";
import type { Extern, ModuleReference } from "./core/externs.ts";
import type { Grammar } from "./core/grammar.ts";
import { allExpressionsOf, descendantsOf, subexpressionsOf } from "./core/traverse.ts";
import { inLanguage } from "./emit/code.ts";
import type { Declaration } from "./emit/declarations.ts";
import { emitModule } from "./emit/module.ts";

export interface LoadOptions {
  importExtern?(module: ModuleReference): Promise<Record<string, unknown>>;
  /** Without it, no rule is put in the place of its calls. Default: true. */
  readonly inline?: boolean;
}

export interface Loaded {
  readonly externs: ReadonlyMap<Extern, unknown>;
  /** The codec of a rule without parameters, by its key in `Grammar.rules`. */
  codec(rule: string): Codec;
}

function externsOf(grammar: Grammar): Set<Extern> {
  const bodies = [...grammar.rules.values()].map(({ body }) => body);
  const functions = bodies.flatMap(allExpressionsOf).flatMap(subexpressionsOf);
  return new Set<Extern>([
    ...bodies
      .flatMap((body) => descendantsOf(body))
      .concat(functions.flatMap((part) => (part.kind === "convert" ? part.via : [])))
      .flatMap((node) =>
        node.kind === "via" && node.bijection.kind === "extern" ? [node.bijection.extern] : [],
      ),
    ...functions.flatMap((part) =>
      part.kind === "apply" && typeof part.callee !== "string" ? [part.callee] : [],
    ),
  ]);
}

/** An extern's module does not export what the grammar declares. */
export class ExternError extends Error {}

function exportOf(extern: Extern, module: Record<string, unknown> | undefined): unknown {
  const value = module?.[extern.name] as { to?: unknown; from?: unknown } | undefined;
  const isRight =
    extern.kind === "function"
      ? typeof value === "function"
      : typeof value?.to === "function" && typeof value.from === "function";
  if (isRight) return value;
  const wanted = extern.kind === "function" ? "a function" : "an object with the functions to and from";
  throw new ExternError(`${JSON.stringify(extern.module.specifier)} must export ${extern.name} as ${wanted}`);
}

function print(declaration: Declaration): string {
  if (declaration.kind === "constant") return `const ${declaration.name} = ${declaration.code};`;
  return `function ${declaration.name}(${declaration.parameters.map(({ name }) => name).join(", ")}) {\n${declaration.statements.join("\n")}\n}`;
}

/** The code that `compile` would give for one rule, run in memory. */
export function instantiate(
  grammar: Grammar,
  rule: string,
  externs: ReadonlyMap<Extern, unknown> = new Map(),
  inline = true,
): Codec {
  return runProgram(prepare(grammar, [rule], inline), rule, externs);
}

/** The same for a program that is prepared already. `overrides` stand in for exports of the runtime. */
export function runProgram(
  program: Program,
  rule: string,
  externs: ReadonlyMap<Extern, unknown>,
  overrides?: Partial<typeof runtime>,
): Codec {
  const module = emitModule(program, [{ name: "codec", rule, typeName: "unknown" }]);
  const script = inLanguage(
    `"use strict";\n${module.declarations.map(print).join("\n")}\nreturn codec;`,
    "js",
  );
  const origin = `//# sourceURL=${encodeURI(program.grammar.file.replace(/\p{Surrogate}/gu, "_"))}.js`;
  const run = new Function("rt", ...module.externs.values(), `${script}\n${origin}`);
  // A plain copy, as the properties of a module's namespace may be getters under a test runner.
  return run(
    overrides ? { ...RUNTIME, ...overrides } : RUNTIME,
    ...[...module.externs.keys()].map((extern) => externs.get(extern)),
  );
}

const RUNTIME = Object.fromEntries(Object.entries(runtime));

/** Imports a grammar's externs. Each rule is compiled when it is first asked for. */
export async function load(
  grammar: Grammar,
  { importExtern, inline = true }: LoadOptions = {},
): Promise<Loaded> {
  const externs = new Map<Extern, unknown>();
  for (const extern of externsOf(grammar))
    externs.set(extern, exportOf(extern, await importExtern?.(extern.module)));
  const codecs = new Map<string, Codec>();
  return {
    externs,
    codec(rule) {
      const codec = codecs.get(rule) ?? instantiate(grammar, rule, externs, inline);
      codecs.set(rule, codec);
      return codec;
    },
  };
}
