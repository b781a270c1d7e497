import { dirname, normalize, resolve } from "node:path";
import { watch } from "chokidar";
import { foldersUpFrom, isFile, statOf } from "../node/files.ts";
import { findGrammars, isGrammarName, isSkippedFolder } from "../node/find-grammars.ts";
import { Problem } from "../node/problem.ts";
import { RecordingHost } from "../node/recording-host.ts";
import type { Builder } from "./builder.ts";
import { heedInterruption } from "./interrupt.ts";
import { counted, DiagnosticLog, reportFailure } from "./report.ts";

/** Long enough for an editor to rename the old file away and the new one into its place. */
const settleMilliseconds = 120;

/**
 * Builds until the process is stopped. An event only says that it is time to look: what to build
 * is decided by comparing the files with what was last read, however they came to differ.
 */
export function watchGrammars(paths: readonly string[], builder: Builder): void {
  const built = new Map<string, RecordingHost>();
  const watched = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  let announced = false;

  function schedule(): void {
    clearTimeout(timer);
    timer = setTimeout(() => attempt(refresh), settleMilliseconds);
  }

  function watchFolder(folder: string, depth: number): void {
    const key = `${depth} ${folder}`;
    if (watched.has(key)) return;
    watched.add(key);
    const watcher = watch(folder, {
      depth,
      ignoreInitial: true,
      ignored: (path, stats) =>
        resolve(path) !== folder && (stats?.isFile() ? !isGrammarName(path) : isSkippedFolder(path)),
    });
    watcher.on("all", schedule).on("ready", schedule).on("error", reportFailure);
    watcher.on("unlinkDir", (path) => {
      if (resolve(path) !== folder) return;
      watched.delete(key);
      watcher.close().catch(reportFailure);
    });
  }

  /** A file that is missing may lack its folder too. */
  function watchAround(path: string): void {
    const folder = [...foldersUpFrom(dirname(resolve(path)))].find((above) => statOf(above)?.isDirectory());
    if (folder) watchFolder(folder, 0);
  }

  function refresh(): void {
    const files = findGrammars(paths).filter(isFile).map(normalize);
    const gone = [...built.keys()].filter((file) => !files.includes(file));
    const changed = files.filter((file) => built.get(file)?.hasChanged() ?? true);
    builder.log = new DiagnosticLog();
    for (const file of gone) {
      built.delete(file);
      attempt(() => builder.remove(file));
    }
    for (const file of changed) {
      const host = new RecordingHost();
      built.set(file, host);
      attempt(() => builder.build(file, host));
    }
    builder.finish();
    void heedInterruption();
    for (const path of paths) {
      if (statOf(path)?.isDirectory()) watchFolder(resolve(path), Number.POSITIVE_INFINITY);
      else watchAround(path);
    }
    for (const host of built.values()) host.files.forEach(watchAround);
    if (!announced || gone.length + changed.length > 0) {
      console.log(`watching ${counted(files.length, "grammar")}`);
    }
    announced = true;
  }

  const missing = paths.find((path) => !statOf(path));
  if (missing !== undefined) throw new Problem(`cannot watch ${missing}: no such file or directory`);
  refresh();
}

function attempt(action: () => void): void {
  try {
    action();
  } catch (error) {
    reportFailure(error);
  }
}
