import { normalize } from "node:path";
import { findGrammars } from "../node/find-grammars.ts";
import { Problem } from "../node/problem.ts";
import { heedInterruption } from "./interrupt.ts";
import { reportFailure } from "./report.ts";

/** Runs `action` on each grammar that `paths` name. One that fails does not stop the others. */
export async function forEachGrammar(
  paths: readonly string[],
  action: (file: string) => void | Promise<void>,
): Promise<void> {
  const files = findGrammars(paths);
  if (files.length === 0) {
    throw new Problem(`no .fmt files in ${paths.join() === "." ? "this folder" : paths.join(", ")}`);
  }
  for (const file of files) {
    try {
      await action(normalize(file));
    } catch (error) {
      reportFailure(error);
    }
    await heedInterruption();
  }
}
