type Functions = Record<string, (...args: never[]) => unknown>;

/** What a call throws when its worker is stopped. */
export class Stopped extends Error {}

/** A new change stops work that has taken this long, and waits for work that has not. */
const PATIENCE_MS = 1500;

/** A worker that can be stopped at any time. The next call starts another. */
export class Remote<Methods extends Functions> {
  /** Called when any worker begins or ends work. */
  static onBusy: () => void = () => {};
  readonly #script: () => Promise<string>;
  readonly #waiting = new Map<number, PromiseCallbacks>();
  #worker: Promise<Worker> | undefined;
  #calls = 0;
  #busySince = 0;

  /** `script` gives the address of the worker's code. */
  constructor(script: () => Promise<string>) {
    this.#script = script;
  }

  get isBusy(): boolean {
    return this.#waiting.size > 0;
  }

  async #start(): Promise<Worker> {
    const worker = new Worker(await this.#script());
    worker.addEventListener("message", ({ data }) => {
      const call = this.#waiting.get(data.id);
      this.#waiting.delete(data.id);
      this.#busySince = performance.now();
      if ("error" in data) call?.reject(new Error(data.error));
      else call?.resolve(data.result);
      Remote.onBusy();
    });
    worker.addEventListener("error", ({ message }) =>
      this.stop(new Error(message || "the worker has failed")),
    );
    return worker;
  }

  call<Name extends keyof Methods>(
    name: Name,
    ...args: Parameters<Methods[Name]>
  ): Promise<Awaited<ReturnType<Methods[Name]>>> {
    const id = this.#calls++;
    if (!this.isBusy) this.#busySince = performance.now();
    this.#worker ??= this.#start();
    this.#worker.then((worker) => worker.postMessage({ id, name, args })).catch((error) => this.stop(error));
    return new Promise((resolve, reject) => {
      this.#waiting.set(id, { resolve: resolve as PromiseCallbacks["resolve"], reject });
      Remote.onBusy();
    });
  }

  stop(reason: Error = new Stopped("stopped")): void {
    this.#worker?.then(
      (worker) => worker.terminate(),
      () => {},
    );
    this.#worker = undefined;
    for (const { reject } of this.#waiting.values()) reject(reason);
    this.#waiting.clear();
    Remote.onBusy();
  }

  /**
   * A function that asks for `job` to run. Jobs never pile up: one that is asked for meanwhile runs once afterwards,
   * and a job that takes long is stopped for it. `isStale` tells a job that another will follow.
   */
  latest(job: (isStale: () => boolean) => Promise<void>, delayMs: number): () => void {
    let [isRunning, isDue, timer, patience] = [false, false, 0, PATIENCE_MS];
    const run = async (): Promise<void> => {
      if (isRunning) {
        if (this.isBusy && performance.now() - this.#busySince > patience) {
          // On a slow machine, ordinary work must get done in the end.
          patience *= 2;
          this.stop();
        }
        timer = window.setTimeout(run, 10);
        return;
      }
      [isRunning, isDue] = [true, false];
      await job(() => isDue).catch((error) => error instanceof Stopped || reportError(error));
      isRunning = false;
      if (!isDue) patience = PATIENCE_MS;
    };
    return () => {
      isDue = true;
      clearTimeout(timer);
      timer = window.setTimeout(run, delayMs);
    };
  }
}

interface PromiseCallbacks {
  resolve(result: unknown): void;
  reject(error: Error): void;
}
