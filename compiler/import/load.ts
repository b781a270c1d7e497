// Reads specs, and those that they import.
import { reachable } from "../core/graph.ts";
import { breakdown, type Problem, problem } from "../diagnostics/problem.ts";
import type { Host } from "../host.ts";
import { decodeSource } from "../syntax/decode.ts";
import { readSpec } from "./read-spec.ts";
import type { Spec } from "./spec.ts";
import { SpecError } from "./yaml.ts";

export interface LoadedSpecs {
  /** Those that could be read, with all that they import. */
  readonly specs: readonly Spec[];
  readonly sources: ReadonlyMap<string, string>;
  readonly problems: Problem[];
}

function normalized(path: string): string {
  const steps: string[] = [];
  for (const [index, step] of path.split(/[\\/]/).entries()) {
    if (step === ".." && steps.length > 0 && steps.at(-1) !== ".." && steps.at(-1) !== "") steps.pop();
    else if (step !== "." && (step !== "" || index === 0)) steps.push(step);
  }
  return steps.join("/");
}

/** Where an import may be. One from `/` is also looked for above its spec, where the root of a collection is. */
function placesFor(path: string, importer: string, importPaths: readonly string[]): string[] {
  const folder = normalized(`${importer}/..`) || ".";
  const folders = path.startsWith("/")
    ? [...importPaths, ...[0, 1, 2, 3].map((up) => folder + "/..".repeat(up))]
    : [folder, ...importPaths];
  return folders.map((each) => normalized(`${each}/${path}.ksy`));
}

export function loadSpecs(files: readonly string[], host: Host, importPaths: readonly string[]): LoadedSpecs {
  const sources = new Map<string, string>();
  const problems: Problem[] = [];
  const byFile = new Map<string, Spec | undefined>();
  const byId = new Map<string, Spec>();
  const broken = new Set<Spec>();

  const read = (file: string): Spec => {
    const content = host.readFile(file);
    const { text, invalidAt: start = 0 } = decodeSource(content ?? "");
    sources.set(file, text);
    if (content === undefined) throw new SpecError("this file cannot be read", { file, start, end: start });
    if (start > 0) throw new SpecError("this file is not valid Unicode", { file, start, end: start + 1 });
    const spec = readSpec(text, file);
    const first = byId.get(spec.id);
    if (first && sources.get(first.file) === text) return first;
    if (first)
      throw new SpecError(
        `${first.file} has the id \`${spec.id}\` too, and both would be written to ${spec.id}.fmt`,
        spec.root.span,
      );
    byId.set(spec.id, spec);
    byFile.set(file, spec);
    for (const { path, span } of spec.imports) {
      const place = placesFor(path, file, importPaths).find(
        (each) => byFile.has(each) || host.readFile(each) !== undefined,
      );
      const imported = place === undefined ? undefined : load(place);
      if (imported) spec.imported.push(imported);
      else broken.add(spec);
      if (place === undefined)
        problems.push(
          problem("invalid-spec", span, `${path}.ksy is not found`, {
            label: "imported here",
            hint: "Name the folder that holds it with --import-path.",
          }),
        );
    }
    return spec;
  };

  const load = (file: string): Spec | undefined => {
    if (byFile.has(file)) return byFile.get(file);
    try {
      byFile.set(file, read(file));
    } catch (error) {
      byFile.set(file, undefined);
      problems.push(
        error instanceof SpecError
          ? problem("invalid-spec", error.span, error.message)
          : breakdown(file, error),
      );
    }
    return byFile.get(file);
  };

  for (const file of files) load(normalized(file));
  const specs = [...byId.values()].filter((spec) => {
    const fault = [...reachable([spec], ({ imported }) => imported)].find((each) => broken.has(each));
    if (fault && !problems.some(({ span }) => span.file === spec.file))
      problems.push(
        problem("invalid-spec", spec.root.span, `\`${spec.id}\` imports a spec that has an error`),
      );
    return !fault;
  });
  return { specs, sources, problems };
}
