// Kaitai Struct specs as grammars.
import { crc32 } from "../../runtime/checksums.ts";
import { components } from "../core/graph.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { breakdown, type Problem, problem, toDiagnostics } from "../diagnostics/problem.ts";
import type { Host } from "../host.ts";
import { printGrammar } from "../syntax/print/declarations.ts";
import { type Grammar, grammarOf } from "./grammar.ts";
import { loadSpecs } from "./load.ts";
import { Unavailable } from "./meaning.ts";
import { mend } from "./mend.ts";
import { type Exports, Module } from "./module.ts";
import type { Spec } from "./spec.ts";

export interface ImportOptions {
  /** Reads specs, and the shipped grammars that an imported one may use. */
  readonly host: Host;
  /** The folders in which an import that starts with `/` is looked for. */
  readonly importPaths?: readonly string[] | undefined;
  /** Lengths, counts, offsets and value instances stay in the value. */
  readonly keepDerived?: boolean | undefined;
  /** The grammar that an earlier import wrote for a spec, whose exports others may use. */
  readonly earlier?: (id: string) => string | undefined;
}

export interface ImportResult {
  /** Each is to be saved as `ID.fmt`, all in one folder. Those that others import come first. */
  readonly grammars: readonly { readonly id: string; readonly spec: string; readonly text: string }[];
  readonly diagnostics: Diagnostic[];
  readonly sources: ReadonlyMap<string, string>;
}

const MOST_MENDINGS = 12;
const STAMP = /^\/\/ Imported by fmtc from .*\(([\da-f]{8})\)\.\r?\n/;

const stampOf = (text: string): string => crc32(text.replaceAll("\r\n", "\n")).toString(16).padStart(8, "0");

/** Whether a grammar is as an import wrote it. */
export function isUnedited(text: string): boolean {
  const [line = "", stamp] = STAMP.exec(text) ?? [];
  return stamp === stampOf(text.slice(line.length));
}

function textOf({ id, title, license }: Spec, { declarations }: Grammar): string {
  const header = [title, license && `Licence: ${license}`].filter(Boolean).join("\n");
  const body = header ? printGrammar(declarations, { header }) : `\n${printGrammar(declarations)}`;
  return `// Imported by fmtc from ${id}.ksy (${stampOf(body)}).\n${body}`;
}

/** What the grammar lacks of its spec. An unused value instance that needs later data is only noted in the rule. */
function lossesOf(module: Module, { variants, declarations }: Grammar): Problem[] {
  const written = declarations.flatMap(
    (each) => (each.kind === "rule" && variants.get(each.name.text)) || [],
  );
  const losses = written.flatMap(({ losses, struct }) =>
    [...losses].flatMap(([attribute, error]) => {
      const isElsewhere = written.some((other) => other.struct === struct && !other.losses.has(attribute));
      if (error instanceof Unavailable && (isElsewhere || (attribute.value && !module.keepsDerived)))
        return [];
      const result = attribute.isInstance ? "is left out" : "refuses every input";
      return problem("not-converted", attribute.span, `\`${attribute.name}\` ${result}: ${error.message}`);
    }),
  );
  const externs = [...module.helpers.externs].map(([{ span }, message]) =>
    problem("not-converted", span, message, {
      hint: "Each takes the bytes and the arguments, and gives bytes.",
    }),
  );
  return [...losses, ...externs];
}

/** A spec that fails gives diagnostics, and does not stop the others. */
export function importSpecs(files: readonly string[], options: ImportOptions): ImportResult {
  const { specs, sources, problems } = loadSpecs(files, options.host, options.importPaths ?? []);
  const grammars: ImportResult["grammars"][number][] = [];
  const exported = new Map<Spec, Exports>();
  const host: Host = {
    ...options.host,
    readFile: (path) => grammars.find(({ id }) => path === `${id}.fmt`)?.text ?? options.host.readFile(path),
  };

  const convert = (spec: Spec, circle: readonly Spec[]): void => {
    const wasShared = (options.earlier?.(spec.id)?.match(/^export /gm)?.length ?? 0) > 1;
    const isShared =
      wasShared || specs.some((other) => !circle.includes(other) && other.imported.includes(spec));
    const exportsOf = (other: Spec): Exports | undefined =>
      circle.includes(other) ? undefined : exported.get(other);
    const module = new Module(spec, { keepsDerived: !!options.keepDerived, isShared, exportsOf });
    for (let mendings = 0; ; mendings++) {
      module.settle();
      const grammar = grammarOf(module, isShared);
      const text = textOf(spec, grammar);
      const verdict = mend(module, grammar, text, host);
      if (verdict === "mended" && mendings < MOST_MENDINGS) continue;
      if (verdict !== "sound") {
        const reason = verdict === "mended" ? "it has too many errors" : verdict.message;
        return void problems.push(
          problem("invalid-spec", spec.root.span, `\`${spec.id}\` gives no valid grammar: ${reason}`),
        );
      }
      problems.push(...lossesOf(module, grammar));
      exported.set(spec, { whole: module.exportName, bare: grammar.bare, shape: module.shapeOf(spec) });
      return void grammars.push({ id: spec.id, spec: spec.file, text });
    }
  };

  // Grammars cannot import each other in a circle, so each of a circle gets the others' rules.
  for (const circle of components(specs, ({ imported }) => imported)) {
    for (const spec of circle) {
      try {
        convert(spec, circle);
      } catch (error) {
        problems.push(breakdown(spec.file, error));
      }
    }
  }
  return { grammars, diagnostics: toDiagnostics(problems, sources), sources };
}
