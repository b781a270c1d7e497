// Puts one grammar to every oracle.

import { prepare } from "../../compiler/analyse/program.ts";
import { frontEnd } from "../../compiler/front-end.ts";
import { runProgram } from "../../compiler/load.ts";
import { Dice, seeded } from "../../compiler/testing/dice.ts";
import { drawValue } from "../../compiler/testing/sampler.ts";
import { showValue } from "../../compiler/testing/show.ts";
import { Subject } from "../../compiler/testing/subject.ts";
import { FormatError, ParseError } from "../../runtime/index.ts";
import { traceAll } from "../../runtime/plain/trace.ts";
import * as rt from "../../runtime/v2.ts";
import { mutated, strayValue } from "./mutations.ts";
import { same } from "./same.ts";

export class Fault extends Error {
  constructor(kind, ...details) {
    super([kind, ...details].join("\n  "));
    this.kind = kind;
  }
}

/** What an engine says when generated code goes wrong, and the runtime when its second reader finds no fault. */
const INTERNAL =
  /Cannot (read|set|mix|convert|access|use|destructure)|is not (defined|a function|iterable)|Invalid (array|typed|string|code|count)|out(side)? of (the )?(bounds|range)|outside the bounds|cannot be converted|allocation failed|call stack|stops matching here/;

/** Small, as a count in mutated input is often huge. */
const LIMITS = { maxEmptyItems: 300, maxRevisited: 20_000 };

function outcomeOf(run, Refusal, data) {
  try {
    return { value: run(data, LIMITS) };
  } catch (error) {
    if (error instanceof Refusal && !INTERNAL.test(error.message) && Array.isArray(error.path))
      return { error };
    throw new Fault(`${Refusal.name} from inside`, showValue(data), error?.stack ?? error);
  }
}

const shown = ({ value, error }) => (error ? `${error.name}: ${error.message}` : showValue(value));
const isLimit = ({ error }) => /beyond the limit/.test(error?.message ?? "");

function agree(a, b) {
  if (a.error && b.error) return a.error.message === b.error.message && same(a.error.path, b.error.path);
  return !a.error && !b.error && same(a.value, b.value);
}

/** Numbers with a sign or zeros that writing leaves out, or text that cannot be written at all. */
function hasOtherSpelling(input) {
  if (typeof input === "string") return /\+|0\d|-0|\p{Surrogate}/u.test(input);
  if (input instanceof Uint8Array) return hasOtherSpelling(String.fromCharCode(...input.subarray(0, 5000)));
  if (typeof input === "number") return Object.is(input, -0);
  return typeof input === "object" && input !== null && Object.values(input).some(hasOtherSpelling);
}

class Trial {
  counts = { drawn: 0, written: 0, read: 0 };

  constructor(grammar, source, rigid) {
    this.rule = grammar.entries.find(({ exported }) => exported).rule;
    this.rigid = rigid;
    this.floats = /f(16|32)/.test(source);
    const codec = (parser, ...rest) => ({ ...rt.codec(parser, ...rest), parser });
    const build = (inline) =>
      runProgram(prepare(grammar, [this.rule], inline), this.rule, new Map(), { codec });
    try {
      this.codec = build(true);
      this.twin = build(false);
    } catch (error) {
      throw new Fault("the compiler fails", error.stack);
    }
  }

  both(direction, Refusal, data) {
    const outcome = outcomeOf(this.codec[direction], Refusal, data);
    const other = this.twin && outcomeOf(this.twin[direction], Refusal, data);
    // What is proved depends on inlining, and so may the words of a refusal to write.
    const refuses = direction === "format" && outcome.error && other.error;
    if (other && !refuses && !agree(outcome, other))
      throw new Fault(`inlining changes ${direction}`, showValue(data), shown(outcome), shown(other));
    return outcome;
  }

  parse(input) {
    const outcome = this.both("parse", ParseError, input);
    if (outcome.error) return outcome;
    const { carrier, plain } = (this.codec.parser.plain ? this.codec : this.twin).parser;
    const traced = traceAll(carrier, plain, rt.openInput(carrier, input, undefined), {}, true);
    if (!("value" in traced) || !same(traced.value, outcome.value))
      throw new Fault(
        "the two readers differ",
        showValue(input),
        shown(outcome),
        traced.word?.("") ?? shown(traced),
      );
    return outcome;
  }

  /** The promise: a refusal, or output that reads back. */
  format(value, extras = false) {
    const written = this.both("format", FormatError, value);
    if (written.error) return written;
    const read = this.parse(written.value);
    if (isLimit(read)) return written;
    if (read.error || !same(value, read.value, { floats: this.floats, extras }))
      throw new Fault("the promise is broken", showValue(value), shown(written), shown(read));
    return written;
  }

  input(input) {
    const read = this.parse(input);
    if (read.error) return;
    this.counts.read++;
    const written = this.format(read.value);
    if (written.error && this.rigid && !isLimit(written) && !hasOtherSpelling(input))
      throw new Fault("a value that was read is refused", showValue(input), shown(read), shown(written));
  }
}

/** Throws a `Fault`, or gives counts. A grammar that does not compile gives its error codes instead. */
export function tryGrammar({ source, rigid }, seed, rounds = 25) {
  const { grammar, diagnostics } = frontEnd(source, { file: "random.fmt" });
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const crash = errors.find(({ code }) => code === "internal-error");
  if (crash) throw new Fault("the front end fails", crash.message);
  if (!grammar) return { errors };
  const trial = new Trial(grammar, source, rigid);
  const subject = new Subject(grammar, new Map());
  const dice = new Dice(seeded(seed));
  let input = { text: "", bytes: new Uint8Array(), list: [], table: {} }[
    grammar.rules.get(trial.rule).carrier
  ];
  for (let round = 0; round < rounds; round++) {
    const value = drawValue(subject, trial.rule, dice);
    if (value !== rt.FAIL) {
      const written = trial.format(value);
      trial.counts.drawn++;
      if (!written.error) [input] = [written.value, trial.counts.written++];
      // A record ignores the properties that it does not name, and a mutation may add such.
      const nearly = [mutated(value, dice), mutated(mutated(value, dice), dice), strayValue(dice)];
      for (const each of nearly) trial.format(each, true);
    }
    const once = mutated(input, dice, true);
    for (const each of [once, mutated(input, dice, true), mutated(once, dice, true)]) trial.input(each);
    if (value === rt.FAIL || dice.chance(20)) input = once;
  }
  return trial.counts;
}
