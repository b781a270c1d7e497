// The tabs under the grammar: its test lines, its types and its code.
import { byId, element, visible } from "../../inspect/page/dom.ts";
import type { Tested } from "../worker/tests.ts";
import { derivedText, Editor, scriptColors } from "./editor.ts";
import { state } from "./state.ts";
import type { ValuePane } from "./value-pane.ts";
import { button, messageOf, onClick, Tabs } from "./widgets.ts";
import { generator, tester } from "./workers.ts";

function lineOf({ from, to, failure }: Tested, grammar: Editor): HTMLElement {
  const text = visible(state.project.text.slice(from, Math.min(to, from + 300)).replace(/\s*\n\s*/g, " "));
  const jump = button(`${failure ? "✗" : "✓"} ${text}`, () => {
    grammar.view.dispatch({
      selection: { anchor: Math.min(from, grammar.text.length) },
      scrollIntoView: true,
    });
    grammar.view.focus();
  });
  const reason = failure ? element("div", "reason", failure.split("\n").map(visible).join("\n")) : "";
  return element("div", failure ? "test failing" : "test passing", jump, reason);
}

export function factsPane(grammar: Editor, value: ValuePane): void {
  const code = new Editor(byId("generated"), "Generated code", [scriptColors, derivedText]);
  const generate = generator.latest(async (isStale) => {
    const { shown } = tabs;
    if (shown === "tests") return;
    code.text ||= "// Generating…";
    const text = await generator.call("generate", state.project).then((made) => made[shown], messageOf);
    if (!isStale()) code.text = text;
  }, 50);
  const showTab = (): void => {
    byId("tests").hidden = tabs.shown !== "tests";
    byId("generated").hidden = tabs.shown === "tests";
    code.text = "";
    generate();
  };
  const tabs = new Tabs<"tests" | "types" | "code">("facts-tabs", showTab);

  const test = tester.latest(async (isStale) => {
    const results = await tester.call("test", state.project).catch(messageOf);
    if (isStale()) return;
    const all = typeof results === "string" ? [] : results;
    const failing = all.filter(({ failure }) => failure);
    const note = typeof results === "string" ? results : "The grammar has no test lines yet.";
    const lines = [...failing, ...all.filter(({ failure }) => !failure)].map((each) => lineOf(each, grammar));
    byId("tests").replaceChildren(...(all.length > 0 ? lines : [element("div", "note", note)]));
    byId("test-count").textContent = all.length > 0 ? `${all.length - failing.length}/${all.length}` : "";
    byId("test-count").className = failing.length > 0 ? "failing" : "passing";
  }, 100);
  state.on("grammar", () => {
    test();
    generate();
  });

  onClick("add-test", async () => {
    const line = await tester.call("testLine", state.choice, state.input, value.edited);
    const { text } = state.project;
    const gap = /^test .*\n?$/m.exec(text.slice(text.trimEnd().lastIndexOf("\n") + 1)) ? "\n" : "\n\n";
    if (!text.includes(`${line}\n`))
      state.openGrammar({ ...state.project, text: `${text.trimEnd()}${gap}${line}\n` });
    grammar.reveal(grammar.text.length);
    tabs.show("tests");
    showTab();
  });
}
