import type { Codec } from "../../runtime/codec.ts";
import { equal, type Leeway } from "../../runtime/equal.ts";
import { reasonOf } from "../../runtime/errors.ts";
import { seeded } from "./dice.ts";
import { differences, throughExterns } from "./difference.ts";
import { type Sample, Sampler } from "./sampler.ts";
import type { Subject } from "./subject.ts";

/** A value whose output does not read back: as another value, or not at all. */
export type Misread = { readonly value: unknown; readonly output: unknown } & (
  | { readonly read: unknown }
  | { readonly error: string }
);

/** An extern's `from` shows what its objects hide, and what they show tells on a `from` that loses something. */
export function misreadOf(codec: Codec, { value, output }: Sample, externs?: Leeway): Misread | undefined {
  try {
    const read = codec.parse(output);
    const isSame = equal(value, read, externs) && differences(value, read).next().done;
    return isSame ? undefined : { value, output, read };
  } catch (error) {
    return { value, output, error: reasonOf(error) };
  }
}

export interface RoundTrips {
  /** How many values were written and read. */
  readonly count: number;
  /** The first that did not come back, shrunk. */
  readonly misread?: Misread | undefined;
}

/** So many values may be refused for each that is wanted, before the search is given up. */
const PATIENCE = 5;

/** Writes and reads `runs` generated values. One that `format` refuses is passed over. */
export function tryRoundTrips(
  subject: Subject,
  rule: string,
  codec: Codec,
  { runs, seed }: { readonly runs: number; readonly seed: number },
): RoundTrips {
  const sampler = new Sampler(subject, rule, codec);
  const source = seeded(seed);
  const externs = subject.once(throughExterns, rule);
  const fails = (sample: Sample): boolean => misreadOf(codec, sample, externs) !== undefined;
  let count = 0;
  for (let tries = 0; count < runs && tries < PATIENCE * runs; tries++) {
    const sample = sampler.attempt(source);
    if (!sample) continue;
    count++;
    if (fails(sample)) return { count, misread: misreadOf(codec, sampler.shrink(sample, fails), externs) };
  }
  return { count };
}
