import { BYTE, type Extent, lineAndColumn, lineStarts } from "../rows.ts";
import type { Explorer, Folding, Place, Selection, Target } from "./explorer.ts";

/** An `Explorer`, here or in a worker. It answers `undefined` once it is out of date. */
export type Source = {
  [Name in keyof Explorer]: (
    ...args: Parameters<Explorer[Name]>
  ) => ReturnType<Explorer[Name]> | undefined | Promise<ReturnType<Explorer[Name]> | undefined>;
};

export interface Shown {
  readonly content: string | Uint8Array;
  readonly failure?: Extent | undefined;
  /** Without the rest of it, there is content in colours, and no tree. */
  readonly source: Pick<Source, "runs"> & Partial<Source>;
}

type Change = "load" | "select" | "point" | "base";

/** What the panes show, and the rows that are selected and pointed at in either. */
export class Model {
  content: string | Uint8Array = "";
  failure: Extent | undefined;
  source: Shown["source"] = { runs: () => [] };
  /** The size of a byte or character, as rows count. */
  step = 1;
  /** Of a text. */
  lineStarts: readonly number[] | undefined = [0];
  selected: Selection | undefined;
  pointed: Place | undefined;
  /** The byte or character that the keys move in the content. */
  cursor = 0;
  base: 10 | 16 = 10;
  readonly #events = new EventTarget();
  #turn: Promise<unknown> = Promise.resolve();

  on(change: Change, listener: () => void): void {
    this.#events.addEventListener(change, listener);
  }

  #tell(change: Change): void {
    this.#events.dispatchEvent(new Event(change));
  }

  /** Keeps the selection where the new tree has such a row, and goes to a failure. */
  async load({ content, failure, source }: Shown): Promise<void> {
    const selected = await source.select?.(failure ? "failure" : { path: this.selected?.path ?? [] });
    const isText = typeof content === "string";
    Object.assign(this, { content, failure, source, selected, pointed: undefined });
    this.step = isText ? 1 : BYTE;
    this.lineStarts = isText ? lineStarts(content) : undefined;
    this.cursor = Math.floor((selected?.start ?? 0) / this.step);
    this.#tell("load");
  }

  /** Runs `action` once those before it are done, so that a key acts on what the last key has selected. */
  inTurn(action: () => unknown): void {
    this.#turn = this.#turn.then(action).catch(reportError);
  }

  async select(target: Target, folding?: Folding): Promise<void> {
    const { source } = this;
    const selected = await source.select?.(target, folding);
    if (source !== this.source) return;
    this.selected = selected ?? this.selected;
    const isByPlace = target !== "failure" && "at" in target;
    this.cursor = isByPlace ? target.at : Math.floor((this.selected?.start ?? 0) / this.step);
    this.pointed = undefined;
    this.#tell("select");
  }

  selectAt(at: number): Promise<void> {
    return this.select({ at: Math.max(0, Math.min(at, this.content.length - 1)) });
  }

  point(place: Place | undefined): void {
    if (place?.path.join() === this.pointed?.path.join()) return;
    this.pointed = place;
    this.#tell("point");
  }

  setBase(base: 10 | 16): void {
    this.base = base;
    this.#tell("base");
  }

  /** `3.1` is one bit into byte 3. */
  offsetText(start: number): string {
    const whole = Math.floor(start / this.step).toString(this.base);
    return `${this.base === 16 ? "0x" : ""}${whole}${start % this.step ? `.${start % this.step}` : ""}`;
  }

  /** Line and column in a text, else the offset. */
  placeText(start: number): string {
    return this.lineStarts ? lineAndColumn(this.lineStarts, start) : this.offsetText(start);
  }
}
