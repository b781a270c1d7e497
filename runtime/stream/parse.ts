import { bytes } from "../carriers.ts";
import { Feed } from "./feed.ts";
import { ByteInput, TextInput } from "./input.ts";
import { ItemReader } from "./item-reader.ts";
import type { StreamRule } from "./rule.ts";
import type { ItemStream, ParseStreamOptions } from "./types.ts";

const FINISHED: IteratorReturnResult<undefined> = { done: true, value: undefined };

/** Its iterators are no generators: those cost several times as much for each item. */
class Items implements ItemStream<unknown> {
  readonly #feed: Feed;
  readonly #reader: ItemReader;
  #batch: unknown[] = [];
  #taken = 0;
  #filling: Promise<void> | undefined;
  #isNew = true;
  /** It is thrown after the items before it. */
  #failure: { readonly error: unknown } | undefined;

  constructor(feed: Feed, reader: ItemReader) {
    this.#feed = feed;
    this.#reader = reader;
  }

  get count(): number | undefined {
    return this.#reader.cursor?.list.count;
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<unknown> {
    return this.#iterate(() => this.#batch[this.#taken++]);
  }

  batches(): AsyncIterableIterator<unknown[]> {
    return this.#iterate(() => {
      const batch = this.#taken > 0 ? this.#batch.slice(this.#taken) : this.#batch;
      this.#batch = [];
      this.#taken = 0;
      return batch;
    });
  }

  cancel(): Promise<void> {
    this.#batch = [];
    this.#failure = undefined;
    return this.#feed.close();
  }

  #iterate<T>(take: () => T): AsyncIterableIterator<T> {
    const next = (): Promise<IteratorResult<T>> => {
      if (this.#filling) return this.#filling.then(next);
      if (this.#taken < this.#batch.length) return Promise.resolve({ done: false, value: take() });
      const failure = this.#failure;
      this.#failure = undefined;
      if (failure) return Promise.reject(failure.error);
      if (this.#feed.isClosed) return Promise.resolve(FINISHED);
      this.#filling = this.#fill().then(() => {
        this.#filling = undefined;
      });
      return next();
    };
    const iterator: AsyncIterableIterator<T> = {
      next,
      return: () => this.cancel().then(() => FINISHED),
      [Symbol.asyncIterator]: () => iterator,
    };
    return iterator;
  }

  async #fill(): Promise<void> {
    const batch: unknown[] = [];
    const isNew = this.#isNew;
    this.#isNew = false;
    this.#batch = batch;
    this.#taken = 0;
    try {
      const read = (isThorough: boolean, isIdle: boolean) =>
        this.#reader.readItems(batch, isThorough, isIdle);
      if ((await this.#feed.run(read, () => batch.length > 0, isNew)) !== "done") return;
    } catch (error) {
      this.#failure = { error };
    }
    await this.#feed.close();
  }
}

export async function parseStream(
  rule: StreamRule,
  source: unknown,
  options: ParseStreamOptions | undefined,
): Promise<unknown> {
  const { carrier } = rule;
  const input =
    carrier.name === bytes.name ? new ByteInput(carrier) : new TextInput(carrier, options?.encoding);
  const reader = new ItemReader(rule, input, options);
  const feed = new Feed(source, input, reader);
  const items = new Items(feed, reader);
  try {
    await feed.run(
      (_, isIdle) => reader.readHead(items, isIdle),
      () => false,
      true,
    );
  } catch (error) {
    await feed.close();
    throw error;
  }
  return reader.value;
}
