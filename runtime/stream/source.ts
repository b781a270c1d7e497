import type { Readable } from "./types.ts";

export interface Result {
  readonly done?: boolean | undefined;
  readonly value?: unknown;
}

/** One way to take from every kind of sequence. */
export interface Source {
  /** Gives a promise only if the sequence is asynchronous. */
  next(): Result | Promise<Result>;
  /** Tells the sequence that no more is wanted. With `isBusy`, a call of `next` has not settled. */
  release(isBusy: boolean): Promise<void>;
}

type Candidate = Partial<Readable<unknown> & Iterable<unknown> & AsyncIterable<unknown>> & {
  destroy?(): unknown;
};

export const ignore = (): void => {};

export function isSequence(value: unknown): boolean {
  const candidate = value as Candidate | undefined;
  if (typeof value !== "object") return false;
  return !!(candidate?.getReader ?? candidate?.[Symbol.asyncIterator] ?? candidate?.[Symbol.iterator]);
}

/** `sequence` must pass `isSequence`. */
export function sourceOf(sequence: unknown): Source {
  const candidate = sequence as Candidate;
  if (candidate.getReader) {
    const reader = candidate.getReader();
    return {
      next: () => reader.read(),
      async release() {
        const cancelled = reader.cancel().catch(ignore);
        reader.releaseLock();
        await cancelled;
      },
    };
  }
  const iterator = candidate[Symbol.asyncIterator]?.() ?? (sequence as Iterable<unknown>)[Symbol.iterator]();
  return {
    next: () => iterator.next(),
    async release(isBusy) {
      const returned = (async () => iterator.return?.())().catch(ignore);
      // A generator returns only after its pending item, which an idle socket may never send.
      if (!isBusy) await returned;
      candidate.destroy?.();
    },
  };
}
