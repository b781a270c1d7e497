import { byId, element, visible } from "../../inspect/page/dom.ts";
import { Stopped } from "./remote.ts";

export function messageOf(error: unknown): string {
  if (error instanceof Stopped) return "Stopped. A change starts it again.";
  return error instanceof Error ? error.message : String(error);
}

/** Fills a line that is hidden while it has nothing to say. */
export function say(id: string, text: string | undefined): void {
  Object.assign(byId(id), { hidden: !text, textContent: (text ?? "").split("\n").map(visible).join("\n") });
}

export function button(label: string, action: () => unknown): HTMLButtonElement {
  const made = Object.assign(document.createElement("button"), { type: "button", textContent: label });
  made.addEventListener("click", () => attempt(action));
  return made;
}

/** A message across the page, with what can be done about it. */
export function notify(text: string, actions: Record<string, () => unknown> = {}): void {
  const notice = byId("notice");
  const buttons = Object.entries({ ...actions, Close: () => {} }).map(([label, action]) =>
    button(label, () => {
      notice.hidden = true;
      return action();
    }),
  );
  notice.replaceChildren(element("span", "", text.split("\n").map(visible).join("\n")), ...buttons);
  notice.hidden = false;
}

export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    notify(messageOf(error));
  }
}

export function onClick(id: string, action: () => unknown): void {
  byId(id).addEventListener("click", () => attempt(action));
}

export function download(name: string, contents: string | Uint8Array): void {
  const href = URL.createObjectURL(new Blob([contents as BlobPart], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The buttons of a tab list, each named by its `value`. The arrow keys move between them. */
export class Tabs<Name extends string> {
  readonly #tabs: HTMLButtonElement[];

  constructor(id: string, onChange: () => void) {
    this.#tabs = [...byId(id).querySelectorAll("button")];
    const choose = (tab: HTMLButtonElement | undefined): void => {
      if (!tab) return;
      this.show(tab.value as Name);
      tab.focus();
      onChange();
    };
    for (const tab of this.#tabs) {
      tab.role = "tab";
      tab.addEventListener("click", () => choose(tab));
      tab.addEventListener("keydown", ({ key }) => {
        const usable = this.#tabs.filter(({ disabled }) => !disabled);
        const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
        if (step) choose(usable.at((usable.indexOf(tab) + step) % usable.length));
      });
    }
    this.show(this.#tabs[0]?.value as Name);
  }

  get shown(): Name {
    return this.#tabs.find(({ ariaSelected }) => ariaSelected === "true")?.value as Name;
  }

  show(name: Name): void {
    for (const tab of this.#tabs)
      Object.assign(tab, { ariaSelected: `${tab.value === name}`, tabIndex: tab.value === name ? 0 : -1 });
  }

  /** With a reason, the tab cannot be chosen. */
  forbid(name: Name, reason: string | undefined): void {
    const tab = this.#tabs.find(({ value }) => value === name) ?? {};
    Object.assign(tab, { disabled: reason !== undefined, title: reason ?? "" });
  }
}
