import type { Project } from "../project.ts";
import type { Reading } from "../worker/reading.ts";
import type { Choice } from "../worker/session.ts";

/** `opened` is a change that came from outside the editors, which they then show. */
type Change = "grammar" | "grammar opened" | "input" | "input opened" | "rule" | "reading";

/** All that the page works on. */
class State {
  project: Project = { file: "grammar.fmt", text: "" };
  rule: string | undefined;
  input: Uint8Array = new Uint8Array();
  inputName = "input";
  reading: Reading | undefined;
  readonly #events = new EventTarget();

  get choice(): Choice {
    return { project: this.project, rule: this.rule };
  }

  on(changes: Change | Change[], listener: () => void): void {
    for (const change of [changes].flat()) this.#events.addEventListener(change, listener);
  }

  tell(...changes: Change[]): void {
    for (const change of changes) this.#events.dispatchEvent(new Event(change));
  }

  openGrammar(project: Project): void {
    // The compiler counts from after a byte-order mark.
    this.project = { ...project, text: project.text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n") };
    this.tell("grammar opened", "grammar");
  }

  openInput(bytes: Uint8Array, name: string = this.inputName): void {
    this.input = bytes;
    this.inputName = name;
    this.tell("input opened", "input");
  }
}

export const state: State = new State();
