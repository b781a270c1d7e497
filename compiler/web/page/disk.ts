// The files that `fmtc play` was started with, as its server has them.
import { byId } from "../../inspect/page/dom.ts";
import type { Project, Start } from "../project.ts";
import { state } from "./state.ts";
import { notify } from "./widgets.ts";

const POLL_MS = 300;

const asEdited = (text: string): string => text.replace(/\r\n?/g, "\n");

async function ask(route: string, options?: RequestInit): Promise<Response> {
  const response = await fetch(route, options);
  if (!response.ok && response.status !== 409) throw new Error(await response.text());
  return response;
}

export async function fetchStart(stamps = ""): Promise<Start | undefined> {
  const response = await ask(`start?${stamps}`);
  return response.status === 204 ? undefined : response.json();
}

export async function fetchInput(): Promise<Uint8Array> {
  return new Uint8Array(await (await ask("input")).arrayBuffer());
}

export class Disk {
  /** Whether the editor holds the file, and not an example or a link. */
  isShown = false;
  #start: Start;
  /** The file's text that the editor's text was made from. */
  #base: string;
  /** The input, as long as the page shows that of the disk. */
  #input: Uint8Array | undefined;

  constructor(start: Start, input: Uint8Array | undefined) {
    this.#start = start;
    this.#base = start.project?.text ?? "";
    this.#input = input;
    state.on("grammar", () => this.#showState());
    addEventListener("beforeunload", (event) => this.isUnsaved && event.preventDefault());
    if (start.canSave || start.input) setTimeout(() => this.#poll(), POLL_MS);
  }

  get project(): Project | undefined {
    return this.#start.canSave ? this.#start.project : undefined;
  }

  get input(): Uint8Array | undefined {
    return this.#input;
  }

  get isUnsaved(): boolean {
    return this.isShown && state.project.text !== asEdited(this.#base);
  }

  #showState(): void {
    byId("unsaved").hidden = !this.isUnsaved;
  }

  /** Puts the file in the editor. */
  show(): void {
    if (!this.project) return;
    this.isShown = true;
    this.#base = this.project.text;
    state.openGrammar(this.project);
  }

  async save(before: string = this.#base): Promise<void> {
    const text = /^[^\n]*\r\n/.test(before)
      ? state.project.text.replaceAll("\n", "\r\n")
      : state.project.text;
    const { ok } = await ask("grammar", { method: "PUT", body: JSON.stringify({ text, before }) });
    if (ok) {
      this.#base = text;
      byId("notice").hidden = true;
    } else {
      this.#start = (await fetchStart()) ?? this.#start;
      this.#offerBoth();
    }
    this.#showState();
  }

  #offerBoth(): void {
    notify(`${state.project.file} has changed on disk, and here too.`, {
      "Load the file": () => this.show(),
      "Save mine over it": () => this.save(this.project?.text),
    });
  }

  async #poll(): Promise<void> {
    const before = this.#start;
    try {
      this.#start = (await fetchStart(`${before.stamp},${before.input?.stamp}`)) ?? before;
      if (this.#start.input?.stamp !== before.input?.stamp) await this.#followInput();
    } catch (error) {
      const reason = error instanceof TypeError ? "fmtc play has ended" : (error as Error).message;
      return notify(`The page no longer follows your files: ${reason}.`, { "Try again": () => this.#poll() });
    }
    if (this.#start.stamp !== before.stamp && this.isShown) this.#followGrammar();
    setTimeout(() => this.#poll(), POLL_MS);
  }

  async #followInput(): Promise<void> {
    const bytes = await fetchInput();
    if (state.input === this.#input) state.openInput(bytes);
    this.#input = bytes;
  }

  #followGrammar(): void {
    const project = this.project as Project;
    if (!this.isUnsaved || asEdited(project.text) === state.project.text) {
      this.show();
      return;
    }
    // What it imports may have changed as well.
    state.openGrammar({ ...project, text: state.project.text });
    if (project.text !== this.#base) this.#offerBoth();
  }
}
