import type { Codec } from "../../runtime/codec.ts";
import { FormatError, type Path } from "../../runtime/errors.ts";
import { FAIL } from "../../runtime/read/reader.ts";
import { isPlainObject } from "../../runtime/values.ts";
import type { Rule } from "../core/grammar.ts";
import { Dice, isSimpler, replaying, type Source, simplerTapes } from "./dice.ts";
import { startDrawing } from "./draw/context.ts";
import { draw } from "./draw/node.ts";
import { orFail, type Subject } from "./subject.ts";

export interface Sample {
  readonly value: unknown;
  /** What `format` wrote for it. */
  readonly output: unknown;
  /** The rolls that gave it. */
  readonly tape: readonly number[];
}

/** In nodes. Values of all sizes are drawn, as a large one is more likely to be refused. */
const SIZES = [10, 40, 100, 100, 250, 250, 600];
const MOST_TRIES = 300;
const MOST_CUTS = 3;
const SHRINKING = 1_000_000;

export const noSampleMessage = (rule: string): string =>
  `no value was found that ${rule} can write; a \`test\` line with \`<->\` would give it one`;

/** A value for `rule` that may still be refused, or `FAIL`. */
export function drawValue(subject: Subject, rule: string, dice: Dice): unknown {
  const { body } = subject.grammar.rules.get(rule) as Rule;
  return draw(body, startDrawing(subject, dice, dice.pick(SIZES)));
}

/** `value` without the innermost item of a list on the way to `path`, or `FAIL` if there is none. */
function withoutItem(value: unknown, [step, ...inner]: Path): unknown {
  if (Array.isArray(value) && typeof step === "number" && step < value.length) {
    const item = withoutItem(value[step], inner);
    return item === FAIL ? value.toSpliced(step, 1) : value.with(step, item);
  }
  if (step === undefined || !isPlainObject(value)) return FAIL;
  const part = withoutItem(value[step], inner);
  return part === FAIL ? FAIL : { ...value, [step]: part };
}

/** Draws values of one rule, and keeps those that `codec` writes. */
export class Sampler {
  /** The rolls that all attempts have taken, as a measure of their time. */
  work = 0;
  private readonly subject: Subject;
  private readonly rule: string;
  private readonly codec: Pick<Codec, "format">;

  constructor(subject: Subject, rule: string, codec: Pick<Codec, "format">) {
    this.subject = subject;
    this.rule = rule;
    this.codec = codec;
  }

  attempt(source: Source): Sample | undefined {
    const dice = new Dice(source);
    let value = drawValue(this.subject, this.rule, dice);
    // One item that is refused need not spoil a long list.
    for (let cuts = 0; cuts <= MOST_CUTS && value !== FAIL; cuts++) {
      this.work += dice.tape.length;
      try {
        return { value, output: this.codec.format(value), tape: dice.tape };
      } catch (error) {
        value = withoutItem(value, error instanceof FormatError ? error.path : []);
      }
    }
    return undefined;
  }

  /** Where chance finds none, the rule's `test` lines serve. Without those it gives `undefined`. */
  sample(source: Source): Sample | undefined {
    const lines = this.subject.grammar.tests.filter(
      ({ rule, direction }) => rule === this.rule && (direction === "both" || direction === "format"),
    );
    for (let tries = lines.length > 0 ? MOST_TRIES / 10 : MOST_TRIES; tries > 0; tries--) {
      const sample = this.attempt(source);
      if (sample) return sample;
    }
    const line = lines[source(Math.max(lines.length, 1))];
    const output = line ? orFail(() => this.codec.format(line.value)) : FAIL;
    return output === FAIL ? undefined : { value: line?.value, output, tape: [] };
  }

  /** It stops once `work` has reached `limit`. */
  *simplerThan({ tape }: Sample, limit = this.work + SHRINKING): Generator<Sample> {
    for (const rolls of simplerTapes(tape)) {
      if (this.work > limit) return;
      const sample = this.attempt(replaying(rolls));
      if (sample && isSimpler(sample.tape, tape)) yield sample;
    }
  }

  /** The simplest sample that `fails`, as far as so much work finds one. */
  shrink(sample: Sample, fails: (sample: Sample) => boolean, effort = SHRINKING): Sample {
    const limit = this.work + effort;
    let best = sample;
    for (let from: Sample | undefined; from !== best; ) {
      from = best;
      for (const simpler of this.simplerThan(from, limit)) {
        if (!fails(simpler)) continue;
        best = simpler;
        break;
      }
    }
    return best;
  }
}
