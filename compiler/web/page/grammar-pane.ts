import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView, hoverTooltip, keymap, lineNumbers, type Tooltip } from "@codemirror/view";
import { byId, element } from "../../inspect/page/dom.ts";
import type { Model } from "../../inspect/page/model.ts";
import type { Finding } from "../worker/language.ts";
import { Editor, markLayer } from "./editor.ts";
import { state } from "./state.ts";
import { attempt, notify, onClick } from "./widgets.ts";
import { language } from "./workers.ts";

async function completions(context: CompletionContext): Promise<CompletionResult | null> {
  const word = context.matchBefore(/[\p{ID_Continue}$]*/u);
  if (!context.explicit && !word?.text && !context.matchBefore(/\w\.|from ["']/)) return null;
  const project = { ...state.project, text: context.state.doc.toString() };
  const { from, options = [] } =
    (await language.call("offers", project, context.pos).catch(() => undefined)) ?? {};
  return { from: from ?? word?.from ?? context.pos, options, validFor: /^\w*$/ };
}

async function tooltip(_view: EditorView, at: number): Promise<Tooltip | null> {
  const found = await language.call("describe", state.project, at).catch(() => undefined);
  if (!found) return null;
  return { pos: found.from, end: found.to, create: () => ({ dom: element("div", "hover", found.text) }) };
}

function describeAtCursor(view: EditorView): boolean {
  attempt(async () => {
    const found = await language.call("describe", state.project, view.state.selection.main.head);
    if (found) notify(found.text);
  });
  return true;
}

function diagnosticOf({ fixes, ...finding }: Finding): Diagnostic {
  const actions = fixes.map(({ title, from, to, insert }) => ({
    name: title,
    // The finding moves with the text, and its fix with it.
    apply: (view: EditorView, now: number) =>
      view.dispatch({ changes: { from: from + now - finding.from, to: to + now - finding.from, insert } }),
  }));
  return { ...finding, actions };
}

export function grammarPane(model: Model): Editor {
  const [tokens, source] = [markLayer(), markLayer()];
  const extensions = [
    tokens,
    source,
    lineNumbers(),
    EditorView.lineWrapping,
    lintGutter(),
    autocompletion({ override: [completions], icons: false }),
    hoverTooltip(tooltip),
    keymap.of([...lintKeymap, { key: "Mod-i", run: describeAtCursor }]),
    EditorState.languageData.of(() => [{ commentTokens: { line: "//" } }]),
    EditorView.clipboardInputFilter.of((text) => text.replace(/\r\n?/g, "\n")),
  ];
  const editor = new Editor(byId("grammar"), "Grammar", extensions, (text) => {
    state.project = { ...state.project, text };
    state.tell("grammar");
  });
  state.on("grammar opened", () => {
    editor.text = state.project.text;
  });

  const check = language.latest(async (isStale) => {
    const checked = await language.call("check", state.project);
    if (isStale()) return;
    const classes = ({ type, modifier }: (typeof checked.tokens)[number]): string =>
      `token-${type} ${modifier ?? ""}`;
    editor.mark(
      tokens,
      checked.tokens.map((token) => ({ from: token.start, to: token.end, classes: classes(token) })),
    );
    editor.view.dispatch(setDiagnostics(editor.view.state, checked.findings.map(diagnosticOf)));
  }, 20);
  state.on("grammar", check);

  model.on("load", () => editor.mark(source, []));
  model.on("select", () => {
    const span = model.selected?.source?.file === state.project.file ? model.selected.source : undefined;
    editor.mark(source, span ? [{ from: span.start, to: span.end, classes: "source" }] : []);
    if (span) editor.reveal(span.start);
  });

  onClick("tidy", async () => {
    const before = state.project.text;
    const text = await language.call("tidy", before);
    if (text === undefined) notify("A grammar with a syntax error cannot be tidied.");
    else if (before === state.project.text) state.openGrammar({ ...state.project, text });
  });
  return editor;
}
