import { FormatError, show } from "../errors.ts";
import { ItemWriter } from "./item-writer.ts";
import { hasBatches, isLazy } from "./list-value.ts";
import { CheckedOutput, Output } from "./output.ts";
import type { Data, StreamRule } from "./rule.ts";
import { type Result, type Source, sourceOf } from "./source.ts";
import type { ChunkStream, FormatStreamOptions } from "./types.ts";

/** Moves items from the caller's list to the output, until a chunk is due. */
class Pump {
  isDone = false;
  isClosed = false;
  private readonly rule: StreamRule;
  private readonly writer: ItemWriter;
  readonly output: Output;
  private source: Source | undefined;
  private isBatched = false;
  private hasHead = false;
  private isRunning = false;
  private isDue = false;
  private wake: (() => void) | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(rule: StreamRule, writer: ItemWriter, output: Output) {
    this.rule = rule;
    this.writer = writer;
    this.output = output;
  }

  /** Resolves when the output is full or complete, or when the list keeps it waiting with something to give. */
  async fill(): Promise<void> {
    if (!this.isRunning && !this.isDone) void this.run();
    if (!this.isDue) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    clearTimeout(this.timer);
    this.timer = undefined;
    this.isDue = false;
  }

  async close(): Promise<void> {
    if (this.isClosed) return;
    this.isClosed = true;
    clearTimeout(this.timer);
    this.ring();
    const { list } = this.writer;
    await (this.source ?? (isLazy(list) ? this.sourceOfList() : undefined))?.release(this.isRunning);
  }

  private readonly ring = (): void => {
    this.isDue = true;
    this.wake?.();
  };

  private async run(): Promise<void> {
    const { output } = this;
    this.isRunning = true;
    try {
      const source = this.source ?? this.open();
      while (!output.isFull && !this.isDone) {
        const next = source.next();
        const { done, value }: Result = "then" in next ? await next : next;
        if (this.isClosed || output.failure) return;
        if (done) this.finish();
        else if (!this.isBatched) this.add(value);
        else if (Array.isArray(value)) for (const item of value) this.add(item);
        else throw new FormatError(`expected a batch of items, found ${show(value)}`, this.writer.path);
      }
    } catch (error) {
      output.failure = { error };
      this.isDone = true;
    } finally {
      this.isRunning = false;
    }
    this.ring();
  }

  private sourceOfList(): Source {
    const { list } = this.writer;
    this.isBatched = hasBatches(list);
    return sourceOf(hasBatches(list) ? list.batches() : list);
  }

  private open(): Source {
    const { writer } = this;
    if (!writer.list) this.addHead();
    this.source = this.sourceOfList();
    if (!this.hasHead && !this.rule.needsFirstItem) this.addHead();
    return this.source;
  }

  private addHead(): void {
    this.output.addHead();
    this.hasHead = true;
    this.timer ??= setTimeout(this.ring);
  }

  private add(item: unknown): void {
    if (!this.hasHead) {
      this.writer.first = [item];
      this.addHead();
    }
    this.output.addItem(item);
    // A timer fires only once the list really waits, so items that come in a burst share a chunk.
    this.timer ??= setTimeout(this.ring);
  }

  private finish(): void {
    if (!this.hasHead) this.addHead();
    this.output.addTail();
    this.isDone = true;
  }
}

async function* chunksOf(rule: StreamRule, start: () => Pump): AsyncGenerator<Data> {
  const pump = start();
  const { output } = pump;
  const { deliver } = rule.carrier;
  let isFirst = true;
  try {
    for (let isLast = false; !isLast; ) {
      await pump.fill();
      if (pump.isClosed) return;
      const chunk = output.take();
      const { failure } = output;
      isLast = pump.isDone;
      if (chunk.length > 0) {
        yield isFirst && deliver ? (deliver(chunk) as Data) : chunk;
        isFirst = false;
      }
      if (failure) throw failure.error;
    }
  } finally {
    await pump.close();
  }
}

function toReadableStream(chunks: AsyncGenerator<Data>): ReadableStream<Uint8Array> {
  const encoder = new TextEncoder();
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const { done, value } = await chunks.next();
        if (done) controller.close();
        else controller.enqueue(typeof value === "string" ? encoder.encode(value) : value);
      },
      cancel: async () => void (await chunks.return(undefined)),
    },
    { highWaterMark: 0 },
  );
}

export function formatStream(
  rule: StreamRule,
  value: unknown,
  options: FormatStreamOptions | undefined,
): ChunkStream<Data> {
  let pump: Pump | undefined;
  const start = (): Pump => {
    if (pump) return pump;
    const writer = new ItemWriter(rule, value, options);
    pump = new Pump(rule, writer, rule.reread ? new CheckedOutput(rule, writer) : new Output(writer));
    return pump;
  };
  const chunks = chunksOf(rule, start);
  const finish = chunks.return.bind(chunks);
  return Object.assign(chunks, {
    // A generator would first wait for the chunk that was asked for, which an idle list may never give.
    async return(result: unknown) {
      await start().close();
      return finish(result);
    },
    toReadableStream: () => toReadableStream(chunks),
  }) as ChunkStream<Data>;
}
