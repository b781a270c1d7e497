import { bytes, type Carrier, markedText } from "../carriers.ts";
import { toBytes } from "../decode.ts";
import { reasonOf, show } from "../errors.ts";
import type { Budget } from "../options.ts";
import type { Reader } from "../read/reader.ts";
import { Decoder } from "./decoder.ts";
import { type Place, placeIn, START } from "./place.ts";
import { type Data, PIECE } from "./rule.ts";

/** The part of a stream that has arrived and is still needed. */
export abstract class Input {
  /** Of the first unit of `data`. */
  place: Place = START;
  length = 0;
  /** Why nothing more can be added, although the stream goes on. */
  fault: string | undefined;
  /** The offset from which `align` and `offsetOf` count. */
  protected origin = 0;
  readonly carrier: Carrier;

  constructor(carrier: Carrier) {
    this.carrier = carrier;
  }

  abstract get data(): Data;
  /** Copies `chunk`, since the source may fill its buffer again. */
  abstract add(chunk: Data): void;
  abstract finish(): void;
  protected abstract remove(count: number): void;

  /** `chunk` as something that `add` takes, if it is that. */
  accept(chunk: unknown): Data | undefined {
    try {
      const data = typeof chunk === "string" && this.carrier.name !== bytes.name ? chunk : toBytes(chunk);
      if (data === undefined) this.fault = `expected ${this.carrier.name} as a chunk, found ${show(chunk)}`;
      return data;
    } catch (error) {
      // Its buffer was transferred.
      this.fault = `a chunk cannot be read: ${reasonOf(error)}`;
      return undefined;
    }
  }

  drop(count: number): void {
    if (count === 0) return;
    this.place = placeIn(this.data, count, this.place);
    this.remove(count);
    this.length -= count;
  }

  open(budget: Budget, data = this.data): Reader<never> {
    const r = this.carrier.open(data, budget) as Reader<never>;
    r.start = this.origin - this.place.offset;
    return r;
  }
}

/** Bytes are only ever appended to a buffer, so that views of it in earlier items stay as they are. */
export class ByteInput extends Input {
  private buffer = new Uint8Array(0);
  private start = 0;

  get data(): Uint8Array {
    return this.buffer.subarray(this.start, this.start + this.length);
  }

  add(chunk: Uint8Array): void {
    const length = this.length + chunk.length;
    if (this.start + length > this.buffer.length) {
      const buffer = new Uint8Array(Math.max(length + (this.length > PIECE ? length >> 1 : 0), PIECE));
      buffer.set(this.data);
      this.buffer = buffer;
      this.start = 0;
    }
    this.buffer.set(chunk, this.start + this.length);
    this.length = length;
  }

  finish(): void {}

  protected remove(count: number): void {
    this.start += count;
  }
}

export class TextInput extends Input {
  private parts: string[] = [];
  /** The first half of a surrogate pair, which cannot be read until the next unit is known. */
  private half = "";
  private isFresh = true;
  private decoder: Decoder | undefined;
  private readonly encoding: string | undefined;

  constructor(carrier: Carrier, encoding: string | undefined) {
    super(carrier);
    this.encoding = encoding;
  }

  /** Joining makes a flat copy, so a slice in an item keeps no earlier text alive. */
  get data(): string {
    if (this.parts.length !== 1) this.parts = [this.parts.join("")];
    return this.parts[0] as string;
  }

  add(chunk: Data): void {
    if (typeof chunk === "string") {
      this.finishDecoding();
      if (!this.fault) this.append(chunk, true);
      return;
    }
    this.decoder ??= new Decoder(this.encoding, this.carrier.lenient !== undefined);
    this.append(this.decoder.decode(chunk, false), false);
    this.fault = this.decoder.fault;
  }

  finish(): void {
    this.finishDecoding();
    this.parts.push(this.half);
    this.length += this.half.length;
  }

  protected remove(count: number): void {
    this.parts = [this.data.slice(count)];
  }

  private finishDecoding(): void {
    if (!this.decoder) return;
    this.append(this.decoder.decode(new Uint8Array(0), true), false);
    this.fault = this.decoder.fault;
    this.decoder = undefined;
  }

  /** A byte-order mark takes no column. Unless the grammar reads it, only a string gives it an offset. */
  private pastMark(text: string, countsMark: boolean): string {
    const isSkipped = (this.carrier.lenient ?? this.carrier).accept !== markedText.accept;
    this.origin = isSkipped && countsMark ? 1 : 0;
    this.place = { ...START, offset: this.origin, column: isSkipped ? 1 : 0 };
    return isSkipped ? text.slice(1) : text;
  }

  private append(added: string, countsMark: boolean): void {
    if (!added) return;
    let text = this.half + added;
    if (this.isFresh && text[0] === "\ufeff") text = this.pastMark(text, countsMark);
    this.isFresh = false;
    this.half = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800 ? text.slice(-1) : "";
    if (this.half) text = text.slice(0, -1);
    this.parts.push(text);
    this.length += text.length;
  }
}
