import { type ChildProcess, fork } from "node:child_process";
import type { Analysis } from "../editor/analysis.ts";
import { realPath } from "../node/files.ts";
import { ownModule } from "../node/installation.ts";
import { type TestJob, type TestMessage, type TestOutcome, TIME_LIMIT } from "./test-job.ts";

/** The process times each line itself. This is for what it cannot time: starting, compiling, importing. */
const PATIENCE = 4 * TIME_LIMIT * 1000;

/** Runs test lines in a process of their own, one grammar at a time. */
export class TestRunner {
  readonly #runExterns: boolean;
  #child: ChildProcess | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(runExterns: boolean) {
    this.#runExterns = runExterns;
    process.on("exit", () => this.#stop());
  }

  /** Gives up once `isWanted` says no. The externs that it loads become dependencies of `analysis`. */
  run(analysis: Analysis, isWanted: () => boolean): Promise<TestOutcome[]> {
    if (!analysis.result.grammar?.tests.length) return Promise.resolve([]);
    const outcomes = this.#queue.then(() => (isWanted() ? this.#runNow(analysis, isWanted) : []));
    this.#queue = outcomes.catch(() => this.#stop());
    return outcomes;
  }

  #runNow(analysis: Analysis, isWanted: () => boolean): Promise<TestOutcome[]> {
    const { file, packages, result } = analysis;
    const child = this.#child?.connected ? this.#child : this.#start();
    const outcomes: TestOutcome[] = [];
    let loadedExterns = false;
    let heardAt = Date.now();
    return new Promise((resolve) => {
      const finish = (keepsProcess: boolean, failure?: string) => {
        clearInterval(watch);
        child.off("message", listen).off("close", ended);
        if (!keepsProcess) this.#stop();
        if (failure) outcomes.push({ index: outcomes.length, kind: "failed", message: failure });
        resolve(outcomes);
      };
      const listen = (message: TestMessage) => {
        heardAt = Date.now();
        if (message?.type === "extern") {
          // A module is evaluated once in a process, and may be edited before the next run.
          loadedExterns = true;
          if (message.file) analysis.dependencies.add(realPath(message.file));
        } else if (message?.type === "outcome" && outcomes.push(message) === result.grammar?.tests.length) {
          finish(!loadedExterns);
        }
      };
      const ended = () => finish(false, "it ended the process that ran it, or ran out of memory");
      const watch = setInterval(() => {
        if (!isWanted()) finish(false);
        else if (Date.now() - heardAt > PATIENCE) finish(false, "it did not end");
      }, 2000);
      child.on("message", listen).on("close", ended);
      child.send({ file, packages, sources: result.sources, runExterns: this.#runExterns } satisfies TestJob);
    });
  }

  #start(): ChildProcess {
    this.#child = fork(ownModule("compiler/lsp/test-process"), {
      execArgv: [...process.execArgv, "--max-old-space-size=1024"],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    // "close" follows, and is what a run reports.
    return this.#child.on("error", () => {});
  }

  #stop(): void {
    this.#child?.kill("SIGKILL");
    this.#child = undefined;
  }
}
