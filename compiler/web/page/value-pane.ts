// The value to edit, and what is written for it.
import { EditorView } from "@codemirror/view";
import { ContentPane } from "../../inspect/page/content-pane.ts";
import { byId } from "../../inspect/page/dom.ts";
import { Model } from "../../inspect/page/model.ts";
import type { Writing } from "../worker/writing.ts";
import { derivedText, Editor, scriptColors } from "./editor.ts";
import { state } from "./state.ts";
import { download, messageOf, onClick, say, Tabs } from "./widgets.ts";
import { runner } from "./workers.ts";

function summaryOf({ bytes, changes }: Writing): string {
  const count = changes.length;
  const difference = count === 0 ? "unchanged" : `${count} ${count === 1 ? "change" : "changes"}`;
  return `${bytes.length.toLocaleString("en")} ${bytes.length === 1 ? "byte" : "bytes"}, ${difference}`;
}

export class ValuePane {
  /** The user's JSON, once it differs from the input's value. It outlasts changes of the grammar. */
  edited: string | undefined;
  readonly #editor: Editor;
  readonly #output = new Model();
  readonly #tabs = new Tabs<"update" | "format">("output-tabs", () => this.#write());
  readonly #write = runner.latest((isStale) => this.#run(isStale), 10);
  #written: Writing | undefined;

  /** `model` is that of the input, whose base the output shares. */
  constructor(model: Model) {
    new ContentPane(byId("output"), byId("output-heading"), this.#output);
    model.on("base", () => this.#output.setBase(model.base));
    this.#editor = new Editor(
      byId("value"),
      "Value",
      [scriptColors, derivedText, EditorView.lineWrapping],
      (text) => {
        this.#setEdited(text);
        this.#write();
      },
    );
    state.on(["input", "rule"], () => this.#setEdited(undefined));
    state.on("reading", () => this.#follow());
    onClick("reset", () => {
      this.#setEdited(undefined);
      this.#follow();
    });
    onClick("save-output", () => this.#written && download(state.inputName, this.#written.bytes));
    onClick("use-output", () => this.#written && state.openInput(this.#written.bytes));
  }

  #setEdited(text: string | undefined): void {
    this.edited = text;
    byId("reset").hidden = text === undefined;
  }

  #follow(): void {
    const value = state.reading?.value ?? {
      reason: "The input has no value. Type one as JSON to write it.",
    };
    if (this.edited === undefined) this.#editor.text = "json" in value ? value.json : "";
    say("value-note", "reason" in value && this.edited === undefined ? value.reason : undefined);
    this.#write();
  }

  async #run(isStale: () => boolean): Promise<void> {
    const json = this.#editor.text;
    // There is nothing to update in an input that cannot be read.
    const isUnread = state.reading?.failure !== undefined;
    this.#tabs.forbid("update", isUnread ? "The input cannot be read" : undefined);
    byId("output-tabs").classList.toggle("forced", isUnread);
    let [written, problem]: [Writing?, string?] = [];
    try {
      const how = isUnread ? "format" : this.#tabs.shown;
      if (json.trim()) written = await runner.call("write", state.choice, state.input, json, how);
    } catch (error) {
      problem = messageOf(error);
    }
    if (isStale()) return;
    this.#written = written;
    say("output-problem", problem ?? written?.warning);
    byId("output-summary").textContent = written ? summaryOf(written) : "";
    for (const id of ["save-output", "use-output"]) byId(id).toggleAttribute("disabled", !written);
    const { changes = [], text, bytes = "" } = written ?? {};
    await this.#output.load({ content: text ?? bytes, source: { runs: () => changes } });
    if (changes[0]) await this.#output.selectAt(changes[0].from);
  }
}
