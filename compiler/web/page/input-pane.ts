// The input as text or hexadecimal to type in, or in the inspector's own pane.
import { EditorView } from "@codemirror/view";
import { ContentPane } from "../../inspect/page/content-pane.ts";
import { byId } from "../../inspect/page/dom.ts";
import type { Model } from "../../inspect/page/model.ts";
import { type Extent, hexByte, lastUpTo } from "../../inspect/rows.ts";
import { bytesOfHex } from "../../testing/hex.ts";
import { derivedText, Editor, type Mark, markLayer } from "./editor.ts";
import { state } from "./state.ts";
import { say, Tabs } from "./widgets.ts";

/** In bytes. The inspector's pane takes any size. */
const LARGEST_TYPED = 200_000;
const HEX_ADVICE = "Type each byte as two hexadecimal digits.";

/** The editor draws each control character on its own, which takes long for binary data. */
const MOST_CONTROLS = 200;

function textOf(bytes: Uint8Array): string | undefined {
  if (bytes.filter((byte) => byte < 9 || (byte > 13 && byte < 32)).length > MOST_CONTROLS) return undefined;
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

export class InputPane {
  readonly #model: Model;
  readonly #tabs = new Tabs<"text" | "hex" | "view">("input-tabs", () => this.#show());
  readonly #editor: Editor;
  readonly #tints = markLayer();
  readonly #highlights = markLayer();
  /** Where each byte or character of the model's content starts in the editor. Undefined if they do not match. */
  #link: { start(at: number): number; end(at: number): number; at(offset: number): number } | undefined;
  /** The tab is chosen anew for the reading of a file that was just opened, or of another kind of rule. */
  #form: string | undefined;

  constructor(model: Model) {
    this.#model = model;
    new ContentPane(byId("view"), byId("view-heading"), model);
    const follow = EditorView.updateListener.of(
      ({ viewportChanged, docChanged, transactions, state: { selection } }) => {
        if (docChanged) this.#link = undefined;
        if (viewportChanged) this.#paint();
        const at = transactions.some((each) => each.isUserEvent("select"))
          ? this.#link?.at(selection.main.head)
          : undefined;
        if (at !== undefined) model.inTurn(() => model.selectAt(at));
      },
    );
    const extensions = [this.#highlights, this.#tints, follow, derivedText, EditorView.lineWrapping];
    this.#editor = new Editor(byId("input"), "Input", extensions, (text) => {
      const bytes = this.#tabs.shown === "hex" ? bytesOfHex(text) : new TextEncoder().encode(text);
      say("input-note", bytes ? undefined : HEX_ADVICE);
      if (!bytes) return;
      state.input = bytes;
      state.tell("input");
    });
    state.on("input opened", () => this.#show());
    state.on("input", () => this.#offer());
    state.on("reading", () => {
      const form = state.reading?.form;
      if (form === this.#form) return this.#relink();
      this.#form = form;
      // Someone who is typing keeps their tab.
      if (!this.#editor.view.hasFocus) this.#tabs.show(form === "bytes" ? "hex" : "text");
      this.#show();
    });
    model.on("point", () => this.#highlight());
    model.on("select", () => {
      this.#highlight();
      if (this.#link && !this.#editor.view.hasFocus) this.#editor.reveal(this.#link.start(model.cursor));
    });
  }

  /** Leaves only the tabs that can show the input. */
  #offer(): void {
    const isLarge = state.input.length > LARGEST_TYPED;
    const tooLarge = isLarge ? "The input is too large to type in" : undefined;
    const isText = !isLarge && textOf(state.input) !== undefined;
    this.#tabs.forbid("text", tooLarge ?? (isText ? undefined : "The input is not text in UTF-8"));
    this.#tabs.forbid("hex", tooLarge);
    if (isLarge && !this.#editor.view.hasFocus) this.#tabs.show("view");
    else if (!isLarge && !isText && this.#tabs.shown === "text") this.#tabs.show("hex");
  }

  #show(): void {
    this.#offer();
    const { shown } = this.#tabs;
    say("input-note", undefined);
    byId("input").hidden = shown === "view";
    byId("view-box").hidden = shown !== "view";
    if (shown === "text") this.#editor.text = textOf(state.input) ?? "";
    if (shown === "hex")
      this.#editor.text = Array.from(state.input, (byte, at) => hexByte(byte) + (at % 16 === 15 ? "\n" : " "))
        .join("")
        .trimEnd();
    this.#relink();
  }

  #relink(): void {
    const { content } = this.#model;
    const { text } = this.#editor;
    const { shown } = this.#tabs;
    const mark = text.startsWith("\ufeff") ? 1 : 0;
    this.#link = undefined;
    if (shown === "text" && content === text.slice(mark))
      this.#link = { start: (at) => at + mark, end: (at) => at + mark, at: (offset) => offset - mark };
    if (shown === "hex" && typeof content !== "string") {
      const starts = [...text.matchAll(/\S\s*\S/g)].map(({ index }) => index);
      this.#link = {
        start: (at) => starts[at] ?? text.length,
        end: (at) => (starts[at - 1] ?? -2) + 2,
        at: (offset) => lastUpTo(starts, offset),
      };
    }
    this.#highlight();
    this.#paint();
    // A failure's message takes room, which must not hide the cursor.
    const { view } = this.#editor;
    if (view.hasFocus) view.dispatch({ scrollIntoView: true });
    else if (this.#link && this.#model.failure) this.#editor.reveal(this.#link.start(this.#model.cursor));
  }

  #markOf(from: number, to: number, classes: string): Mark[] {
    return this.#link && from < to ? [{ from: this.#link.start(from), to: this.#link.end(to), classes }] : [];
  }

  async #paint(): Promise<void> {
    const link = this.#link;
    const { from, to } = this.#editor.view.viewport;
    const { source, content } = this.#model;
    const runs = await (link &&
      source.runs(Math.max(0, link.at(from)), Math.min(link.at(to) + 1, content.length)));
    // Between a change and its reading, the old tints move with the text.
    if (link !== this.#link) return;
    this.#editor.mark(this.#tints, runs?.flatMap((run) => this.#markOf(run.from, run.to, run.classes)) ?? []);
  }

  #highlight(): void {
    const { selected, pointed, failure, step } = this.#model;
    const marks = (extent: Extent | undefined, classes: string): Mark[] =>
      extent ? this.#markOf(Math.floor(extent.start / step), Math.ceil(extent.end / step), classes) : [];
    this.#editor.mark(this.#highlights, [
      ...marks(pointed, "pointed"),

      ...marks(selected?.path.length ? selected : undefined, "selected"),
      ...marks(failure, "failed"),
    ]);
    const isCut = this.#link !== undefined && failure?.start === this.#model.content.length * step;
    byId("input").classList.toggle("cut-short", isCut);
  }
}
