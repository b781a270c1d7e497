import { isDerived, KIND_MASK, Kind, sizeText, UNFINISHED, UNPLACED } from "../rows.ts";
import { element, numberAt, visible } from "./dom.ts";
import type { RowView, Selection } from "./explorer.ts";
import { startsWith } from "./folds.ts";
import type { Model } from "./model.ts";
import { Scroller } from "./scroller.ts";

const INDENT = 16;
/** Deeper rows are indented no further, so that they stay in sight. */
const DEEPEST = 20;
const KEYS = /^(Arrow(Up|Down|Left|Right)|Page(Up|Down)|Home|End|Enter| |\*)$/;

export class TreePane {
  readonly #model: Model;
  readonly #scroller: Scroller<RowView[]>;
  /** The rows in sight, by line. */
  readonly #shown = new Map<number | undefined, RowView>();

  constructor(box: HTMLElement, heading: HTMLElement, model: Model) {
    this.#model = model;
    this.#scroller = new Scroller(box, {
      fetch: async (first, count) => (await model.source.rows?.(first, count)) ?? [],
      draw: (first, _count, rows) => {
        this.#shown.clear();
        return rows.map((row, index) => this.#line(row, first + index));
      },
    });
    const show = (): void => {
      const { lines = 0, line = 0 } = model.selected ?? {};
      this.#scroller.setCount(lines);
      this.#scroller.reveal(line);
      box.setAttribute("aria-activedescendant", `row-${line}`);
    };
    model.on("load", () => {
      const place = element("span", "offset", model.lineStarts ? "Line" : "Offset");
      heading.replaceChildren(element("span", "label", "Field"), place, element("span", "size", "Size"));
      show();
    });
    model.on("select", show);
    model.on("point", () => this.#scroller.redraw());
    model.on("base", () => this.#scroller.redraw());
    box.addEventListener("mousemove", (event) => model.point(this.#shown.get(numberAt(event, "row"))));
    box.addEventListener("mouseleave", () => model.point(undefined));
    box.addEventListener("mousedown", (event) => {
      const row = this.#shown.get(numberAt(event, "row"));
      if (!row) return;
      // The line is replaced at once, after which the browser would not know what to focus.
      event.preventDefault();
      box.focus();
      const folds = (event.target as HTMLElement).classList.contains("twist") || event.detail === 2;
      model.inTurn(() =>
        model.select({ path: row.path }, folds ? (row.isOpen ? "close" : "open") : undefined),
      );
    });
    box.addEventListener("keydown", (event) => {
      if (event.altKey || event.ctrlKey || event.metaKey || !KEYS.test(event.key)) return;
      event.preventDefault();
      model.inTurn(() => model.selected && this.#press(event.key, model.selected));
    });
  }

  #press(key: string, { line, lines, path, isOpen }: Selection): Promise<void> {
    const page = this.#scroller.linesInSight;
    const moves: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      End: lines,
      Home: -lines,
      ArrowRight: isOpen ? 1 : 0,
    };
    const move = moves[key];
    if (move) return this.#model.select({ line: line + move });
    if (key === "ArrowLeft" && !isOpen) return this.#model.select({ path: path.slice(0, -1) });
    return this.#model.select({ path }, key === "*" ? "all" : isOpen ? "close" : "open");
  }

  #line(row: RowView, index: number): HTMLElement {
    const model = this.#model;
    const { path, flags, start, end, name, value, isOpen } = row;
    const kind = flags & KIND_MASK;
    const isPlaced = !(flags & UNPLACED);
    const hasSwatch = isOpen === undefined && isPlaced && end > start && kind !== Kind.failure;
    const label = element(
      "span",
      "label",
      element("span", "twist", hasSwatch ? element("span", `swatch ${row.tint}`) : ""),
      element("span", `name ${kind === Kind.item ? "index" : ""}`, visible(name)),
      value && kind !== Kind.failure ? element("span", "sign", isDerived(kind) ? " <- " : ": ") : "",
      element("span", `value ${row.color}`, visible(value)),
    );
    label.style.paddingLeft = `${Math.min(path.length, DEEPEST) * INDENT}px`;
    const line = element(
      "div",
      "row",
      label,
      element("span", "offset", isPlaced ? model.placeText(start) : ""),
      element("span", "size", isPlaced ? sizeText(end - start, model.step === 1) : ""),
    );
    const pointed = model.pointed?.path;
    const states = {
      failure: kind === Kind.failure,
      unfinished: (flags & UNFINISHED) !== 0,
      muted: kind === Kind.unit || isDerived(kind),
      pointed: !!pointed && startsWith(pointed, path) && (!isOpen || pointed.length === path.length),
    };
    for (const [state, holds] of Object.entries(states)) line.classList.toggle(state, holds);
    Object.assign(line, {
      id: `row-${index}`,
      role: "treeitem",
      ariaLevel: path.length + 1,
      ariaSelected: index === model.selected?.line,
    });
    if (isOpen !== undefined) line.ariaExpanded = `${isOpen}`;
    line.dataset.row = `${index}`;
    this.#shown.set(index, row);
    return line;
  }
}
