import { readdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { isFile, statOf } from "./files.ts";
import { systemProblem } from "./problem.ts";

export function isSkippedFolder(path: string): boolean {
  return ["node_modules", ".git"].includes(basename(path));
}

/** Emacs's locks and macOS's resource forks share a grammar's extension. */
export function isGrammarName(path: string): boolean {
  return path.endsWith(".fmt") && !/^\.[#_]/.test(basename(path));
}

/** The grammars below each folder, and every other path as it is, each once and in a fixed order. */
export function findGrammars(paths: readonly string[]): string[] {
  const found = paths.flatMap((path) =>
    statOf(path)?.isDirectory() ? filesIn(path, isGrammarName, true) : [path],
  );
  return [...new Map(found.map((path) => [resolve(path), path])).values()];
}

/** In a fixed order. A folder that is missing has none. */
export function filesIn(folder: string, isWanted: (path: string) => boolean, isDeep: boolean): string[] {
  return entriesOf(folder)
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return isDeep && !isSkippedFolder(path) ? filesIn(path, isWanted, true) : [];
      return isWanted(path) && isFile(path) ? [path] : [];
    });
}

function entriesOf(folder: string) {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    if (!statOf(folder)) return [];
    throw systemProblem(`cannot read ${folder}`, error);
  }
}
