import { element } from "./dom.ts";

/** In pixels, as in the style sheet. */
const LINE_HEIGHT = 22;
/** Browsers limit the height of an element. Beyond this, the scroll bar moves by more than a pixel a pixel. */
const TALLEST = 8_000_000;

export interface Lines<Data> {
  /** What it takes to draw these lines. It is kept until they are scrolled or counted again. */
  fetch(first: number, count: number): Promise<Data>;
  draw(first: number, count: number, data: Data): HTMLElement[];
}

/** A list of any number of lines, of which only those in sight exist. */
export class Scroller<Data> {
  readonly #box: HTMLElement;
  readonly #source: Lines<Data>;
  readonly #lines = element("div", "lines");
  readonly #frame = element("div", "frame", this.#lines);
  readonly #track = element("div", "track", this.#frame);
  #count = 0;
  /** How far the lines are scrolled, and where that has put the scroll bar. */
  #top = 0;
  #bar = 0;
  #isDue = false;
  #isDrawing = false;
  #fetched: { first: number; count: number; data: Promise<Data> } | undefined;

  constructor(box: HTMLElement, source: Lines<Data>) {
    this.#box = box;
    this.#source = source;
    box.append(this.#track);
    box.addEventListener("scroll", () => {
      if (box.scrollTop !== this.#bar) this.#top = box.scrollTop * this.#scale;
      this.#bar = box.scrollTop;
      this.redraw();
    });
    const onWheel = (event: WheelEvent) => {
      if (this.#scale <= 1 || event.ctrlKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) return;
      event.preventDefault();
      this.#moveTo(this.#top + event.deltaY * ([1, LINE_HEIGHT][event.deltaMode] ?? box.clientHeight));
    };
    box.addEventListener("wheel", onWheel, { passive: false });
    new ResizeObserver(() => this.#moveTo(this.#top)).observe(box);
  }

  get linesInSight(): number {
    return Math.max(1, Math.floor(this.#box.clientHeight / LINE_HEIGHT));
  }

  setCount(count: number): void {
    this.#count = count;
    this.#fetched = undefined;
    this.#track.style.height = `${Math.min(count * LINE_HEIGHT, TALLEST)}px`;
    this.#moveTo(this.#top);
  }

  /** Scrolls as little as will do for a line nearby, and puts a far one in the middle. */
  reveal(index: number): void {
    const height = this.#box.clientHeight;
    const top = index * LINE_HEIGHT;
    const nearest = Math.min(top, Math.max(this.#top, top + LINE_HEIGHT - height));
    this.#moveTo(Math.abs(nearest - this.#top) > 2 * LINE_HEIGHT ? top - height / 2 : nearest);
  }

  redraw(): void {
    this.#isDue = true;
    if (this.#isDrawing) return;
    this.#isDrawing = true;
    queueMicrotask(async () => {
      try {
        while (this.#isDue) await this.#draw();
      } finally {
        this.#isDrawing = false;
      }
    });
  }

  get #range(): number {
    return Math.max(0, this.#count * LINE_HEIGHT - this.#box.clientHeight);
  }

  get #scale(): number {
    return Math.max(1, this.#range / (TALLEST - this.#box.clientHeight));
  }

  #moveTo(top: number): void {
    this.#top = Math.max(0, Math.min(top, this.#range));
    this.#box.scrollTop = this.#top / this.#scale;
    this.#bar = this.#box.scrollTop;
    this.redraw();
  }

  async #draw(): Promise<void> {
    this.#isDue = false;
    const top = this.#top;
    const first = Math.floor(top / LINE_HEIGHT);
    const count = Math.max(0, Math.min(this.linesInSight + 2, this.#count - first));
    if (this.#fetched?.first !== first || this.#fetched.count !== count)
      this.#fetched = { first, count, data: this.#source.fetch(first, count) };
    const data = await this.#fetched.data;
    if (!this.#fetched) return;
    this.#frame.style.height = `${Math.min(this.#box.clientHeight, this.#count * LINE_HEIGHT)}px`;
    this.#lines.style.marginTop = `${Math.round(first * LINE_HEIGHT - top)}px`;
    this.#lines.replaceChildren(...this.#source.draw(first, count, data));
  }
}
