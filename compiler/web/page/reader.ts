// Reads the input anew after each change, and hands the tree to the panes.
import { showFailure } from "../../inspect/page/controls.ts";
import { byId } from "../../inspect/page/dom.ts";
import type { Model, Source } from "../../inspect/page/model.ts";
import type { Reading } from "../worker/reading.ts";
import { state } from "./state.ts";
import { messageOf, say } from "./widgets.ts";
import { runner } from "./workers.ts";

function sourceOf(id: number): Source {
  const ask =
    (name: keyof Source) =>
    (...args: unknown[]) =>
      runner.call("explore", id, name, args).catch(() => undefined) as never;
  return { rows: ask("rows"), runs: ask("runs"), select: ask("select"), find: ask("find") };
}

function showRules({ rules, rule }: Reading): void {
  const groups = [true, false].map((isExported) => {
    const group = Object.assign(document.createElement("optgroup"), {
      label: isExported ? "Exports" : "Other rules",
    });
    const names = rules.filter(({ exported }) => exported === isExported).map(({ name }) => name);
    group.append(...names.map((name) => new Option(name, name, false, name === rule)));
    return group;
  });
  byId("rule").replaceChildren(...groups.filter(({ children }) => children.length > 0));
}

export function keepReading(model: Model): void {
  let readings = 0;
  const read = runner.latest(async (isStale) => {
    const { input } = state;
    try {
      const reading = await runner.call("read", state.choice, input, ++readings);
      if (isStale()) return;
      await model.load({
        content: reading.text ?? input,
        failure: reading.failure,
        source: sourceOf(reading.id),
      });
      showFailure(reading.failure?.message);
      showRules(reading);
      say("problem", undefined);
      state.reading = reading;
      state.tell("reading");
    } catch (error) {
      if (isStale()) return;
      showFailure(undefined);
      say("problem", messageOf(error));
    }
  }, 10);
  state.on(["grammar", "input", "rule"], read);
  const select = byId<HTMLSelectElement>("rule");
  select.addEventListener("change", () => {
    state.rule = select.value;
    state.tell("rule");
  });
}
