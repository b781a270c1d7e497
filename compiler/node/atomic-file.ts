import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { isFile, realPath, statOf } from "./files.ts";
import { systemProblem } from "./problem.ts";

export type Chunk = string | Uint8Array;

/**
 * Replaces a file in one step, keeping its permissions and any link to it. Until `commit`, the file
 * stays as it was. A device or a pipe cannot be replaced, so it is written directly.
 */
export class AtomicFile {
  /** Those that are neither committed nor discarded. */
  static readonly open: Set<AtomicFile> = new Set();
  readonly #path: string;
  readonly #target: string;
  readonly #written: string;
  #descriptor: number | undefined;

  constructor(path: string) {
    const existing = statOf(path);
    const replaceable = existing?.isFile() ?? true;
    this.#path = path;
    this.#target = replaceable ? realPath(path) : path;
    this.#written = replaceable ? join(dirname(this.#target), `.fmtc-${randomUUID()}.tmp`) : path;
    this.#attempt(() => {
      if (existing) fs.accessSync(path, fs.constants.W_OK);
      else fs.mkdirSync(dirname(this.#target), { recursive: true });
      this.#descriptor = fs.openSync(this.#written, "w");
      AtomicFile.open.add(this);
      if (existing && replaceable) fs.fchmodSync(this.#descriptor, existing.mode);
    });
  }

  /** Replaces all of the files, or none if one cannot be written. */
  static writeAll(files: Iterable<readonly [path: string, contents: Chunk]>): void {
    const drafts: AtomicFile[] = [];
    try {
      for (const [path, contents] of files) {
        const draft = new AtomicFile(path);
        drafts.push(draft);
        draft.write(contents);
      }
      for (const draft of drafts) draft.commit();
    } finally {
      for (const draft of drafts) draft.discard();
    }
  }

  write(chunk: Chunk): void {
    this.#attempt(() => fs.writeFileSync(this.#descriptor ?? -1, chunk));
  }

  commit(): void {
    this.#attempt(() => {
      this.#close();
      if (this.#written !== this.#target) fs.renameSync(this.#written, this.#target);
    });
  }

  discard(): void {
    this.#close();
    if (this.#written !== this.#target && isFile(this.#written)) fs.rmSync(this.#written);
  }

  #close(): void {
    if (this.#descriptor !== undefined) fs.closeSync(this.#descriptor);
    this.#descriptor = undefined;
    AtomicFile.open.delete(this);
  }

  #attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.discard();
      throw systemProblem(`cannot write ${this.#path}`, error);
    }
  }
}
