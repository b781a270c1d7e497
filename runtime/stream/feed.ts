import { ParseError, show } from "../errors.ts";
import { errorIn } from "./explain.ts";
import type { Input } from "./input.ts";
import type { ItemReader, Pause } from "./item-reader.ts";
import { type Data, PIECE, SMALL } from "./rule.ts";
import { isSequence, type Result, type Source, sourceOf } from "./source.ts";

function chunksOf(given: unknown): Source {
  const isBytes = ArrayBuffer.isView(given) || /ArrayBuffer]/.test(Object.prototype.toString.call(given));
  if (typeof given === "string" || isBytes) return sourceOf([given]);
  if (isSequence(given)) return sourceOf(given);
  const blob = given as { stream?: unknown } | undefined;
  if (typeof blob?.stream === "function") return sourceOf(blob.stream());
  throw new ParseError(`expected a stream or an iterable of chunks as input, found ${show(given)}`);
}

/** Attempts at one item may together read this many times its size, and this much besides. */
const REREADS = 4;
const FREE_WORK = 1 << 20;
/** Beyond that, they may take one part in this many of the time. */
const PATIENCE = 8;

/**
 * Takes chunks as a reader needs them, and decides when it tries again. Doing so after every chunk of
 * a long item would be quadratic; so it waits for the item to grow, or else for the source to pause.
 */
export class Feed {
  isClosed = false;
  private readonly source: Source;
  private readonly input: Input;
  private readonly reader: ItemReader;
  /** The next chunk, once it is asked for. It never rejects. */
  private asked: Promise<void> | undefined;
  private chunk: Data | undefined;
  private outcome: "ended" | { readonly error: unknown } | undefined;
  private wake: (() => void) | undefined;
  private work = 0;
  private lastAttempt = { end: 0, duration: 0 };
  private isUnsure = false;

  constructor(given: unknown, input: Input, reader: ItemReader) {
    this.source = chunksOf(given);
    this.input = input;
    this.reader = reader;
    // A Node stream that fails to open has a listener for that only once it is read.
    this.ask();
  }

  /** Tries `read` until it is done, or `hasResult`. */
  async run(
    read: (isThorough: boolean, isIdle: boolean) => Pause,
    hasResult: () => boolean,
    isNew: boolean,
  ): Promise<Pause> {
    for (let isFirst = isNew; ; isFirst = false) {
      const isIdle = !isFirst && (await this.waitForNews());
      if (this.isClosed) return "done";
      const start = Date.now();
      this.work += this.reader.pending;
      const pause = read(isFirst || isIdle, isIdle);
      const end = Date.now();
      this.lastAttempt = { end, duration: end - start };
      this.isUnsure = pause === "unsure";
      if (pause === "done" || hasResult()) {
        this.work = 0;
        return pause;
      }
    }
  }

  async close(): Promise<void> {
    if (this.isClosed) return;
    this.isClosed = true;
    this.wake?.();
    await this.source.release(!!this.asked);
  }

  /** Waits until another attempt is due, and tells whether that is for want of anything else to do. */
  private async waitForNews(): Promise<boolean> {
    const { input, reader } = this;
    while (!this.isClosed) {
      if (input.fault !== undefined || typeof this.outcome === "object") {
        if (this.isUnsure) return true;
        throw typeof this.outcome === "object"
          ? this.outcome.error
          : errorIn(input, input.length, input.fault as string);
      }
      if (this.chunk !== undefined) {
        this.addPiece(this.chunk);
        this.isUnsure = true;
        if (this.isAttemptDue()) break;
      } else if (this.outcome === "ended") {
        input.finish();
        reader.isEnded = input.fault === undefined;
        if (reader.isEnded) break;
      } else if (!(await this.waitForChunk())) return true;
    }
    return false;
  }

  private addPiece(chunk: Data): void {
    const size = Math.max(PIECE, this.reader.pending);
    // A little over the size is not worth a second piece.
    if (chunk.length <= 2 * size) {
      this.input.add(chunk);
      this.chunk = undefined;
      return;
    }
    const isText = typeof chunk === "string";
    this.input.add(isText ? chunk.slice(0, size) : chunk.subarray(0, size));
    this.chunk = isText ? chunk.slice(size) : chunk.subarray(size);
  }

  private isAttemptDue(): boolean {
    const { pending, isOverfull } = this.reader;
    if (pending <= SMALL) return true;
    const { end, duration } = this.lastAttempt;
    return (
      this.work <= REREADS * pending + FREE_WORK || isOverfull || Date.now() - end > PATIENCE * (duration + 1)
    );
  }

  /** Gives false if the source pauses while the input may hold an item. */
  private async waitForChunk(): Promise<boolean> {
    if (!this.asked) this.ask();
    let timer: ReturnType<typeof setTimeout> | undefined;
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      if (this.isUnsure) timer = setTimeout(resolve, PATIENCE * (this.lastAttempt.duration + 1));
    });
    clearTimeout(timer);
    return !this.asked;
  }

  private ask(): void {
    const receive = ({ done, value }: Result): void => {
      if (done) this.outcome = "ended";
      else this.chunk = this.input.accept(value);
      this.asked = undefined;
      this.wake?.();
    };
    const fail = (error: unknown): void => {
      this.outcome = { error };
      this.asked = undefined;
      this.wake?.();
    };
    try {
      this.asked = Promise.resolve(this.source.next()).then(receive).catch(fail);
    } catch (error) {
      this.asked = Promise.resolve(error).then(fail);
    }
  }
}
