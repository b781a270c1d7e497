// What stands around the two panes, in the inspector's page and in the playground.
import { hexByte, sizeText, UNPLACED } from "../rows.ts";
import { byId, element, visible } from "./dom.ts";
import type { Model } from "./model.ts";

function showStatus(model: Model): void {
  if (!model.selected) return;
  const { spelled, start, end, flags, rule } = model.selected;
  const place = `offset ${model.offsetText(start)}, size ${sizeText(end - start, model.step === 1)}`;
  byId("status").replaceChildren(
    element("span", "path", visible(spelled.length > 200 ? `…${spelled.slice(-200)}` : spelled)),
    element("span", "", flags & UNPLACED ? `decoded from ${place}` : place, rule ? `, in rule ${rule}` : ""),
  );
}

/** Where the content next has `text`. Bytes are also found by their hexadecimal digits. */
function findContent({ content, cursor }: Model, text: string, isBackward: boolean): number {
  const digits = text.replace(/^0x|\s/g, "").toLowerCase();
  const isHex = /^([\da-f]{2})+$/.test(digits);
  const wanted = isHex ? digits : Array.from(new TextEncoder().encode(text), hexByte).join("");
  const bytes = (wanted.match(/../g) ?? []).map((pair) => Number.parseInt(pair, 16));
  const { length } = content;
  for (let step = 1; step <= length; step++) {
    const at = (cursor + (isBackward ? length - step : step)) % length;
    const isHere =
      typeof content === "string"
        ? content.startsWith(text, at)
        : content[at] === bytes[0] && bytes.every((byte, index) => content[at + index] === byte);
    if (isHere) return at;
  }
  return -1;
}

function complain(field: HTMLInputElement, message: string): void {
  field.setCustomValidity(message);
  field.reportValidity();
}

function onEnter(field: HTMLInputElement, action: (event: KeyboardEvent) => void): void {
  field.addEventListener("input", () => field.setCustomValidity(""));
  field.addEventListener("keydown", (event) => {
    if (event.key === "Escape") byId("tree").focus();
    if (event.key !== "Enter") return;
    event.preventDefault();
    action(event);
  });
}

function wireSearch(model: Model, field: HTMLInputElement): void {
  onEnter(field, ({ shiftKey }) => {
    const text = field.value;
    model.inTurn(async () => {
      if (!text) return;
      const path = await model.source.find?.(text, model.selected?.path ?? [], shiftKey);
      if (path) return model.select({ path });
      const at = findContent(model, text, shiftKey);
      return at >= 0 ? model.selectAt(at) : complain(field, "No field and no content has this.");
    });
  });
}

function wireOffset(model: Model, field: HTMLInputElement): void {
  onEnter(field, () => {
    const text = field.value.trim();
    const at = Number(model.base === 16 && !/^0x/i.test(text) ? `0x${text}` : text || Number.NaN);
    const { length } = model.content;
    if (!Number.isInteger(at) || at < 0 || at > length)
      return complain(field, `Give a number up to ${model.offsetText(length * model.step)}.`);
    model.inTurn(() => model.selectAt(at));
    byId(byId("view").checkVisibility() ? "view" : "tree").focus();
  });
}

function switchTheme(): void {
  const { style } = document.documentElement;
  const isDark = style.colorScheme
    ? style.colorScheme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

export function showFailure(message: string | undefined): void {
  Object.assign(byId("failure"), { hidden: message === undefined, textContent: visible(message ?? "") });
}

export function wireControls(model: Model): void {
  const [search, offset] = [byId<HTMLInputElement>("search"), byId<HTMLInputElement>("offset")];
  wireSearch(model, search);
  wireOffset(model, offset);
  for (const change of ["load", "select", "base"] as const) model.on(change, () => showStatus(model));
  const goToFailure = (): void => {
    if (model.failure) model.inTurn(() => model.select("failure"));
    byId("tree").focus();
  };
  const switchBase = (): void => {
    model.setBase(model.base === 10 ? 16 : 10);
    byId("base").ariaPressed = `${model.base === 16}`;
  };
  byId("failure").addEventListener("click", goToFailure);
  byId("base").addEventListener("click", switchBase);
  byId("theme").addEventListener("click", switchTheme);
  const enter = (field: HTMLInputElement) => (): void => {
    field.focus();
    field.select();
  };
  const keys = new Map(
    Object.entries({ f: goToFailure, g: enter(offset), "/": enter(search), x: switchBase }),
  );
  document.addEventListener("keydown", (event) => {
    const action = keys.get(event.key);
    const isTyping = (event.target as HTMLElement).closest("input, select, [contenteditable]");
    if (!action || isTyping || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  });
}
