import { type Extent, hexByte, lastUpTo } from "../rows.ts";
import { element, numberAt, visible } from "./dom.ts";
import type { Run } from "./explorer.ts";
import type { Model } from "./model.ts";
import { Scroller } from "./scroller.ts";

const KEYS = /^(Arrow(Up|Down|Left|Right)|Page(Up|Down)|Home|End)$/;

/** The file as hexadecimal or as text, in the colours of the rows that it became. */
export class ContentPane {
  readonly #box: HTMLElement;
  readonly #heading: HTMLElement;
  readonly #model: Model;
  readonly #scroller: Scroller<Run[]>;
  /** Of the lines in sight. */
  #runs: Run[] = [];
  #runStarts: number[] = [];
  /** Bytes or characters on a line. */
  #columns = 0;
  /** Of a text: where each line on the screen starts. */
  #starts: number[] = [];

  constructor(box: HTMLElement, heading: HTMLElement, model: Model) {
    this.#box = box;
    this.#heading = heading;
    this.#model = model;
    this.#scroller = new Scroller(box, {
      fetch: async (first, count) =>
        (await model.source.runs(this.#startOf(first), this.#startOf(first + count))) ?? [],
      draw: (first, length, runs) => {
        this.#runs = runs;
        this.#runStarts = runs.map(({ from }) => from);
        return Array.from({ length }, (_, index) => this.#line(first + index));
      },
    });
    const reveal = (): void => this.#scroller.reveal(this.#lineOf(model.cursor));
    new ResizeObserver(() => this.#layOut(false)).observe(box);
    model.on("load", () => {
      this.#layOut(true);
      reveal();
    });
    model.on("base", () => this.#layOut(true));
    model.on("select", reveal);
    model.on("point", () => this.#scroller.redraw());
    box.addEventListener("mousemove", (event) => {
      const owner = this.#runAt(numberAt(event, "at") ?? -1)?.owner;
      model.point(owner?.path.length ? owner : undefined);
    });
    box.addEventListener("mouseleave", () => model.point(undefined));
    box.addEventListener("mousedown", (event) => {
      const at = numberAt(event, "at");
      if (at === undefined) return;
      event.preventDefault();
      box.focus();
      model.inTurn(() => model.selectAt(at));
    });
    box.addEventListener("keydown", (event) => {
      if (event.altKey || event.metaKey || !KEYS.test(event.key)) return;
      event.preventDefault();
      model.inTurn(() => model.selectAt(this.#press(event.key)));
    });
  }

  #runAt(at: number): Run | undefined {
    const run = this.#runs[lastUpTo(this.#runStarts, at)];
    return run && run.from <= at && at < run.to ? run : undefined;
  }

  #press(key: string): number {
    const { cursor, content } = this.#model;
    const line = this.#lineOf(cursor);
    const down = (lines: number) => {
      const target = Math.max(0, Math.min(line + lines, this.#lineOf(content.length)));
      return Math.min(this.#startOf(target) + cursor - this.#startOf(line), this.#startOf(target + 1) - 1);
    };
    const page = this.#scroller.linesInSight;
    const targets: Record<string, number> = {
      ArrowLeft: cursor - 1,
      ArrowRight: cursor + 1,
      ArrowUp: down(-1),
      ArrowDown: down(1),
      PageUp: down(-page),
      PageDown: down(page),
      Home: 0,
      End: content.length,
    };
    return targets[key] ?? cursor;
  }

  #layOut(hasChanged: boolean): void {
    const { content, lineStarts, failure, step, base } = this.#model;
    const ruler = this.#box.appendChild(element("span", "ruler", "0".repeat(100)));
    const fitting = Math.floor((this.#box.clientWidth / ruler.getBoundingClientRect().width) * 100) || 80;
    ruler.remove();
    const gutter = Math.max(9, `${lineStarts?.length ?? content.length}`.length + 4);
    this.#box.parentElement?.style.setProperty("--gutter", `${gutter}ch`);
    const bytes = [16, 8].find((count) => gutter + 4 * count + 2 <= fitting) ?? 4;
    const columns = lineStarts ? Math.max(20, fitting - gutter - 1) : bytes;
    if (columns === this.#columns && !hasChanged) return;
    this.#columns = columns;
    if (typeof content === "string") {
      this.#starts = wrapped(content, lineStarts ?? [], columns);
      this.#heading.replaceChildren(element("span", "gutter", "Line"), "Text");
    } else {
      const cells = Array.from({ length: columns }, (_, column) =>
        element("span", "", column.toString(base).padStart(2, "0")),
      );
      this.#heading.replaceChildren(element("span", "gutter", "Offset"), element("span", "hex", ...cells));
    }
    const isCutShort = failure?.start === content.length * step;
    this.#scroller.setCount(this.#lineOf(Math.max(0, content.length - (isCutShort ? 0 : 1))) + 1);
  }

  #lineOf(at: number): number {
    return this.#model.lineStarts ? lastUpTo(this.#starts, at) : Math.floor(at / this.#columns);
  }

  #startOf(line: number): number {
    const { content, lineStarts } = this.#model;
    return lineStarts
      ? (this.#starts[line] ?? content.length)
      : Math.min(line * this.#columns, content.length);
  }

  #line(line: number): HTMLElement {
    const { content, lineStarts = [], failure, step } = this.#model;
    const [start, end] = [this.#startOf(line), this.#startOf(line + 1)];
    const isCutHere = failure?.start === content.length * step && this.#lineOf(content.length) === line;
    const cut = isCutHere ? element("span", "failed cut", "end") : "";
    if (typeof content === "string") {
      const index = lastUpTo(lineStarts, start);
      const gutter = element("span", "gutter", lineStarts[index] === start ? `${index + 1}` : "");
      return element(
        "div",
        "line",
        gutter,
        element("span", "text", ...this.#stretches(content, start, end), cut),
      );
    }
    const cells = (spell: (byte: number) => string) =>
      Array.from(content.subarray(start, end), (byte, index) => this.#cell(start + index, spell(byte)));
    const hex = element("span", "hex", ...cells(hexByte), cut);
    hex.style.width = `${this.#columns * 3}ch`;
    const letters = cells((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : "·"));
    const gutter = element("span", "gutter", this.#model.offsetText(start * step));
    return element("div", "line", gutter, hex, element("span", "letters", ...letters));
  }

  /** One element for each stretch of characters that look the same and belong to the same row. */
  #stretches(text: string, start: number, end: number): HTMLElement[] {
    const runs: HTMLElement[] = [];
    const keyAt = (at: number) => `${this.#runAt(at)?.from} ${this.#classesAt(at)}`;
    for (let from = start, to = start + 1; from < end; from = to++) {
      const key = keyAt(from);
      while (to < end && (keyAt(to) === key || isLowSurrogate(text, to))) to++;
      runs.push(this.#cell(from, visible(text.slice(from, to).replaceAll("\r", "").replace("\n", " "))));
    }
    return runs;
  }

  #cell(at: number, text: string): HTMLElement {
    const cell = element("span", this.#classesAt(at), text);
    cell.dataset.at = `${at}`;
    return cell;
  }

  #classesAt(at: number): string {
    const model = this.#model;
    const { step, failure, selected, pointed } = model;
    const isIn = ({ start, end }: Extent) => start < end && at * step < end && (at + 1) * step > start;
    const run = this.#runAt(at);
    const isUnread = failure && !run?.owner?.path.length && at * step >= failure.start;
    return [
      isUnread ? "unread" : run?.classes,
      selected?.path.length && isIn(selected) && "selected",
      pointed && isIn(pointed) && "pointed",
      failure && isIn(failure) && "failed",
      at === model.cursor && "cursor",
    ]
      .filter(Boolean)
      .join(" ");
  }
}

const isLowSurrogate = (text: string, at: number): boolean => (text.charCodeAt(at) & 0xfc00) === 0xdc00;

/** A minified file is one line of megabytes, so long lines are broken. */
function wrapped(text: string, lineStarts: readonly number[], columns: number): number[] {
  const starts: number[] = [];
  for (const [line, start] of lineStarts.entries()) {
    const end = (lineStarts[line + 1] ?? text.length + 1) - 1;
    starts.push(start);
    for (let at = start + columns; at < end; at += columns)
      starts.push(isLowSurrogate(text, at) ? at - 1 : at);
  }
  return starts;
}
