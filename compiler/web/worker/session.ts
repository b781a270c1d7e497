import { decodeText } from "../../../runtime/decode.ts";
import type { Codec } from "../../../runtime/index.ts";
import type { Entry, Grammar } from "../../core/grammar.ts";
import { frontEnd } from "../../front-end.ts";
import { type Loaded, load } from "../../load.ts";
import { jsonChunks, valueOfJson } from "../../testing/json.ts";
import type { Project } from "../project.ts";
import { externImporter, hostOf } from "./host.ts";

export interface Compiled {
  readonly grammar: Grammar;
  readonly loaded: Loaded;
  /** All that the modules of its externs export. */
  readonly externs: readonly unknown[];
}

/** One rule, ready to run. */
export interface Session extends Compiled {
  readonly entry: Entry;
  readonly codec: Codec;
  /** A rule over lists or tables takes and gives JSON. */
  readonly form: "text" | "bytes" | "json";
}

/** The page names these in each call, so that a worker may be stopped and replaced at any time. */
export interface Choice {
  readonly project: Project;
  readonly rule: string | undefined;
}

async function compile(project: Project): Promise<Compiled> {
  const { grammar, diagnostics } = frontEnd(project.text, { file: project.file, host: hostOf(project) });
  if (!grammar) {
    const first = diagnostics.find(({ severity }) => severity === "error");
    const file = first?.file === project.file ? "the grammar" : first?.file;
    throw new Error(`line ${first?.line} of ${file}: ${first?.message}`);
  }
  const externs: unknown[] = [];
  const importModule = externImporter(project);
  const loaded = await load(grammar, {
    async importExtern(module) {
      const exports = importModule(module);
      externs.push(...Object.values(exports));
      return exports;
    },
  });
  return { grammar, loaded, externs };
}

let last: { key: string; compiled: Promise<Compiled> } | undefined;

export function compiledOf(project: Project): Promise<Compiled> {
  const key = JSON.stringify(project);
  if (last?.key !== key) last = { key, compiled: compile(project) };
  return last.compiled;
}

export async function sessionOf({ project, rule }: Choice): Promise<Session> {
  const compiled = await compiledOf(project);
  const { entries, rules } = compiled.grammar;
  const entry =
    entries.find(({ name }) => name === rule) ?? entries.find(({ exported }) => exported) ?? entries[0];
  if (!entry) throw new Error("the grammar needs a rule without parameters, such as: export number = int");
  const carrier = rules.get(entry.rule)?.carrier;
  const form = carrier === "text" || carrier === "bytes" ? carrier : "json";
  return {
    ...compiled,
    entry,
    form,
    // The tree does without it, and so is shown sooner.
    get codec() {
      return compiled.loaded.codec(entry.rule);
    },
  };
}

/** What the rule reads for the bytes of the page's input. */
export function carried({ form, externs }: Session, bytes: Uint8Array): unknown {
  return form === "json" ? valueOfJson(decodeText(bytes), externs) : bytes;
}

/** The opposite, for what the rule has written. */
export function bytesOf({ form }: Session, written: unknown): Uint8Array {
  if (form === "json") return new TextEncoder().encode([...jsonChunks(written)].join(""));
  return typeof written === "string" ? new TextEncoder().encode(written) : (written as Uint8Array);
}
