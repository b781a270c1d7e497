import { deflateSync, Inflate, inflateSync } from "fflate";
import { type Extern, type ExternCall, LimitError } from "fmtc/runtime";

const DEFAULT_LIMIT = 2 ** 30;
/** No byte of a deflate stream gives more than this. */
const GREATEST_RATIO = 1032;
/** The input between two looks at the limit. */
const STEP = 16_384;

const SCRATCH_SIZE = 2 ** 18;
let scratch: Uint8Array | undefined;

interface Inflated {
  /** The stream, without what follows it. */
  readonly stream: Uint8Array;
  readonly data: Uint8Array;
}

/** fflate tells where a stream ends only by its state: whether the last block is done, and the bits that are left. */
interface InflateState {
  readonly s: { readonly f?: number; readonly l?: unknown; readonly p?: number };
  readonly p: Uint8Array;
}

function concatenated(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1 && chunks[0]) return chunks[0];
  const all = new Uint8Array(chunks.reduce((size, { length }) => size + length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    all.set(chunk, offset);
    offset += chunk.length;
  }
  return all;
}

const isSame = (a: Uint8Array, b: Uint8Array): boolean =>
  a.length === b.length && a.every((byte, index) => byte === b[index]);

function explained(error: unknown): unknown {
  if (error instanceof LimitError || !(error instanceof Error)) return error;
  return new Error(
    `the compressed data is ${error.message.includes("EOF") ? "cut short" : `damaged: ${error.message}`}`,
  );
}

/** Deflate for one call, which counts all that it inflates. */
class Deflate implements Extern<Uint8Array, Uint8Array> {
  readonly #limit: number;
  #total = 0;
  /** What `measure` inflated, for the `to` that follows it. */
  #ahead: Inflated | undefined;

  constructor(limit = DEFAULT_LIMIT) {
    this.#limit = limit;
  }

  to(bytes: Uint8Array): Uint8Array {
    const { stream, data } = this.#ahead ?? {};
    this.#ahead = undefined;
    if (
      data &&
      stream?.buffer === bytes.buffer &&
      stream.byteOffset === bytes.byteOffset &&
      stream.length === bytes.length
    )
      return data;
    const couldPass = this.#total + GREATEST_RATIO * bytes.length > this.#limit;
    try {
      return couldPass || bytes.length === 0 ? this.#inSteps(bytes).data : this.#counted(this.#atOnce(bytes));
    } catch (error) {
      throw explained(error);
    }
  }

  from(data: Uint8Array, previous?: Uint8Array): Uint8Array {
    return previous?.length && isSame(new Deflate(this.#limit).to(previous), data)
      ? previous
      : deflateSync(data);
  }

  /** The size of the stream that `bytes` start with. */
  measure(bytes: Uint8Array): number {
    try {
      this.#ahead = this.#inSteps(bytes);
      return this.#ahead.stream.length;
    } catch (error) {
      throw explained(error);
    }
  }

  /** By itself, fflate allocates 128 KB for the smallest stream. Given a buffer, it drops what does not fit. */
  #atOnce(bytes: Uint8Array): Uint8Array {
    if (8 * bytes.length > SCRATCH_SIZE) return inflateSync(bytes);
    scratch ??= new Uint8Array(SCRATCH_SIZE);
    try {
      const data = inflateSync(bytes, { out: scratch });
      if (data.length < SCRATCH_SIZE) return data.slice();
    } catch {
      // Either a stored block did not fit, or the second try throws the same.
    }
    return inflateSync(bytes);
  }

  #inSteps(bytes: Uint8Array): Inflated {
    const chunks: Uint8Array[] = [];
    const inflater = new Inflate((chunk) => chunks.push(this.#counted(chunk)));
    const state = inflater as unknown as InflateState;
    let end = 0;
    while (!state.s.f || state.s.l) {
      if (end >= bytes.length) throw new Error("unexpected EOF");
      const step = bytes.subarray(end, end + STEP);
      inflater.push(step);
      end += step.length;
    }
    return {
      stream: bytes.subarray(0, end - state.p.length + (state.s.p ? 1 : 0)),
      data: concatenated(chunks),
    };
  }

  #counted(data: Uint8Array): Uint8Array {
    this.#total += data.length;
    if (this.#total <= this.#limit) return data;
    throw new LimitError(
      `the inflated data goes beyond the limit of ${this.#limit} bytes (option maxInflated)`,
    );
  }
}

const calls = /* @__PURE__ */ new WeakMap<ExternCall, Deflate>();

function deflateOf(call: ExternCall): Deflate {
  const known = calls.get(call) ?? new Deflate(call.options?.maxInflated);
  calls.set(call, known);
  return known;
}

export const rawDeflate: Extern<Uint8Array, Uint8Array> = {
  to: (bytes) => new Deflate().to(bytes),
  from: (data, previous) => new Deflate().from(data, previous),
  perCall: deflateOf,
};

const sizeBy = (deflate: () => Deflate): Extern<Uint8Array, number> => ({
  to: (bytes) => deflate().measure(bytes),
  from() {
    throw new Error("the size of a deflate stream can only be read");
  },
  perCall: (call) => sizeBy(() => deflateOf(call)),
});

/** Only under `peek`, which writes nothing. */
export const streamSize = /* @__PURE__ */ sizeBy(() => new Deflate());

/** The data of all members. One member holds it when it is written, with the header that the first one had. */
export const joined: Extern<{ data: Uint8Array }[], Uint8Array> = {
  to: (members) => concatenated(members.map(({ data }) => data)),
  from: (data, previous) =>
    previous && isSame(joined.to(previous), data) ? previous : [{ ...previous?.[0], data }],
};
