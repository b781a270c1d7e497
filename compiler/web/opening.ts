import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { AtomicFile } from "../node/atomic-file.ts";
import { isFile, readBytes, realPath, statOf } from "../node/files.ts";
import { formatsFolder } from "../node/installation.ts";
import { gather } from "./gather.ts";
import { LIBRARY, type Project, type Start } from "./project.ts";

function stampOf(files: Iterable<string>): string {
  const hash = createHash("sha1");
  for (const file of files) {
    const stats = statOf(file);
    hash.update(`${stats?.ino} ${stats?.mtimeMs} ${stats?.size},`);
  }
  return hash.digest("hex");
}

/** The files that the playground was opened with. It reaches no others. */
export class Opening {
  readonly #grammar: string | undefined;
  readonly #input: string | undefined;
  readonly #rule: string | undefined;
  readonly #isShipped: boolean;
  /** Its last contents. A pipe can be read only once. */
  #bytes: Uint8Array | undefined;
  #project: Project | undefined;
  #files: Iterable<string> = [];
  #stamp = "";

  constructor(grammar: string | undefined, input: string | undefined, rule: string | undefined) {
    this.#grammar = grammar;
    this.#input = input;
    this.#rule = rule;
    this.#isShipped = grammar !== undefined && dirname(realPath(grammar)) === formatsFolder;
    this.#bytes = input === undefined ? undefined : readBytes(input === "-" ? "/dev/stdin" : input);
    if (grammar === undefined) return;
    if (!this.#isShipped) this.#gather(grammar);
    else
      this.#project = {
        file: `${LIBRARY}/formats/${basename(grammar)}`,
        text: readFileSync(grammar, "utf8"),
      };
  }

  #gather(grammar: string): void {
    ({ project: this.#project, files: this.#files } = gather(grammar));
    this.#stamp = stampOf(this.#files);
  }

  /** As the disk has it now. A grammar that is gone for the moment stays as it was. */
  start(): Start {
    const grammar = this.#isShipped ? undefined : this.#grammar;
    if (grammar && isFile(grammar) && stampOf(this.#files) !== this.#stamp) this.#gather(grammar);
    const input = this.#input;
    return {
      project: this.#project,
      stamp: this.#stamp,
      canSave: grammar !== undefined,
      rule: this.#rule,
      input:
        input === undefined
          ? undefined
          : { name: basename(input), stamp: stampOf(isFile(input) ? [input] : []) },
    };
  }

  input(): Uint8Array | undefined {
    if (this.#input !== undefined && isFile(this.#input)) this.#bytes = readBytes(this.#input);
    return this.#bytes;
  }

  /** Whether it was saved, which it is not if the disk no longer has the text `before`. */
  save(text: string, before: string): boolean {
    const { canSave, project } = this.start();
    if (!canSave || project?.text !== before) return false;
    const file = new AtomicFile(this.#grammar as string);
    file.write(text);
    file.commit();
    return true;
  }
}
