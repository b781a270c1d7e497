// Puts one grammar to every oracle.

import { prepare } from "../../compiler/analyse/program.ts";
import { descendantsOf } from "../../compiler/core/traverse.ts";
import { frontEnd } from "../../compiler/front-end.ts";
import { runProgram } from "../../compiler/load.ts";
import { Dice, seeded } from "../../compiler/testing/dice.ts";
import { drawValue } from "../../compiler/testing/sampler.ts";
import { showValue } from "../../compiler/testing/show.ts";
import { Subject } from "../../compiler/testing/subject.ts";
import { FormatError, ParseError } from "../../runtime/index.ts";
import * as rt from "../../runtime/v2.ts";
import { conforms } from "./conforms.ts";
import { EXTERNS } from "./externs.ts";
import { isPlain, mutated, offGrid, strayBytes, strayValue, withGap, withStale } from "./mutations.ts";
import { same } from "./same.ts";
import { secondReaderOf } from "./second-reading.ts";

export class Fault extends Error {
  constructor(kind, ...details) {
    super([kind, ...details].join("\n  "));
    this.kind = kind;
  }
}

/** What an engine says when generated code goes wrong, and the runtime when its second reader finds no fault. */
const INTERNAL =
  /Cannot (read|set|mix|convert|access|use|destructure)|is not (defined|a function|iterable)|Invalid (array|typed|string|code|count)|(?<!an index is )out(side)? of (the )?(bounds|range)|outside the bounds|cannot be converted|allocation failed|call stack|stops matching here/;

/** Small, as a count in mutated input is often huge. */
const LIMITS = { maxEmptyItems: 300, maxRevisited: 20_000 };

/** So many of the values that a grammar reads are kept for tsc. */
const WITNESSES = 6;

function outcomeOf(run, Refusal, data) {
  try {
    return { value: run() };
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

/** `value` with `change(part)` in the place of the part at `path`. For `undefined`, an entry is left out. */
function changedAt(value, [step, ...inner], change) {
  if (step === undefined) return change(value);
  const part = changedAt(value[step], inner, change);
  if (!isPlain(value)) return value.with(step, part);
  const entries = Object.entries(value).map(([key, old]) => [key, key === step ? part : old]);
  return Object.fromEntries(entries.filter(([key]) => key !== step || part !== undefined));
}

/** The paths to the entries of all tables in `input`. */
function entriesIn(input, path = []) {
  const parts = Array.isArray(input) ? [...input.entries()] : isPlain(input) ? Object.entries(input) : [];
  return parts.flatMap(([step, part]) => [
    ...(isPlain(input) ? [[...path, step]] : []),
    ...entriesIn(part, [...path, step]),
  ]);
}

const LAYOUTS = [
  {},
  { width: 0 },
  { width: 4, indent: "\t" },
  { width: 9, indent: " " },
  { width: 20, indent: "" },
];

class Trial {
  counts = { drawn: 0, written: 0, read: 0, witnesses: [] };
  options = LIMITS;

  constructor(grammar, { source, rigid }, externs) {
    this.rule = grammar.entries.find(({ exported }) => exported).rule;
    this.rigid = rigid;
    this.floats = /f(16|32)/.test(source);
    this.hasLayout = /Break|ifBroken/.test(source);
    this.conforms = (value) => conforms(value, grammar.rules.get(this.rule).body.type, grammar.types);
    try {
      const programs = [true, false].map((inline) => prepare(grammar, [this.rule], inline));
      [this.codec, this.twin] = programs.map((program) => runProgram(program, this.rule, externs));
      this.secondReader = secondReaderOf(programs[source.length % 2], this.rule, externs);
    } catch (error) {
      throw new Fault("the compiler fails", error.stack);
    }
  }

  both(direction, Refusal, data) {
    const [outcome, other] = [this.codec, this.twin].map((codec) =>
      outcomeOf(() => codec[direction](data, this.options), Refusal, data),
    );
    // What is proved depends on inlining, and so may the words of a refusal to write.
    const refuses = direction === "format" && outcome.error && other.error;
    if (!refuses && !agree(outcome, other))
      throw new Fault(`inlining changes ${direction}`, showValue(data), shown(outcome), shown(other));
    return outcome;
  }

  parse(input) {
    const outcome = this.both("parse", ParseError, input);
    if (isLimit(outcome)) return outcome;
    const second = outcomeOf(() => this.secondReader(input, LIMITS), ParseError, input).value;
    if (
      second &&
      (outcome.error
        ? !second.error && !second.isLenient
        : second.error || !same(second.value, outcome.value))
    )
      throw new Fault(
        "the two readers differ",
        showValue(input),
        shown(outcome),
        second.error ?? shown(second),
      );
    if (!outcome.error && !this.conforms(outcome.value))
      throw new Fault("a value that was read does not have its type", showValue(input), shown(outcome));
    return outcome;
  }

  /** Whether `read` is `value`, as far as the promise asks. A value that has its type exactly loses no property. */
  isReadBack(value, read) {
    // Only a float takes a fraction, so that tells it from an integer.
    const isFloat = (path, given) => {
      const fraction = changedAt(value, path, () => given * (1 + 2 ** -40));
      return (
        !Number.isInteger(given) || !outcomeOf(() => this.codec.format(fraction, LIMITS), FormatError).error
      );
    };
    const leeway = { floats: this.floats && isFloat, extras: !this.conforms(value) };
    return !read.error && same(value, read.value, leeway);
  }

  /** The promise: a refusal, or output that reads back. */
  format(value) {
    const written = this.both("format", FormatError, value);
    if (written.error) return written;
    const read = this.parse(written.value);
    if (!isLimit(read) && !this.isReadBack(value, read))
      throw new Fault("the promise is broken", showValue(value), shown(written), shown(read));
    return written;
  }

  /** `update` keeps the promise too, and takes every value that `format` takes. */
  update(original, value) {
    const written = outcomeOf(() => this.codec.update(original, value, this.options), FormatError, [
      original,
      value,
    ]);
    const read = written.error ? written : this.parse(written.value);
    if (!isLimit(read) && !this.isReadBack(value, read))
      throw new Fault(
        "an update does not read back",
        ...[original, value].map((each) => showValue(each)),
        shown(written),
        shown(read),
      );
  }

  /** Its own value changes nothing in an input. */
  keeps(input, value) {
    const written = outcomeOf(() => this.codec.update(input, value, this.options), FormatError, input);
    if (!isLimit(written) && (written.error || !same(input, written.value)))
      throw new Fault("an update without an edit changes the input", showValue(input), shown(written));
  }

  /** Room that is just enough gives the same bytes, whatever it held before. */
  fills(value, output) {
    const into = new Uint8Array(output.length).fill(0xaa);
    const written = outcomeOf(() => this.codec.format(value, { ...this.options, into }), FormatError, value);
    if (written.error || !same(output, written.value))
      throw new Fault("`into` changes the output", showValue(value), showValue(output), shown(written));
  }

  /** Whether reading has passed over an alternative only because some entry is there, and of no use to it. */
  needsWrongEntry(input, read) {
    const parse = (path, part) =>
      this.codec.safeParse(
        changedAt(input, path, () => part),
        LIMITS,
      );
    const isSame = ({ ok, value }) => ok && same(value, read.value);
    return entriesIn(input).some((path) => isSame(parse(path, null)) && !isSame(parse(path, undefined)));
  }

  input(input) {
    const read = this.parse(input);
    if (read.error) return read;
    if (this.counts.read++ < WITNESSES) this.counts.witnesses.push(read.value);
    if (this.counts.read % 8 === 1) this.keeps(input, read.value);
    const written = this.format(read.value);
    const isExcused = () => isLimit(written) || hasOtherSpelling(input) || this.needsWrongEntry(input, read);
    if (written.error && this.rigid && !isExcused())
      throw new Fault("a value that was read is refused", showValue(input), shown(read), shown(written));
    return read;
  }
}

/** The grammar of `source`, with the externs that it declares. */
export function openGrammar(source) {
  const { grammar, diagnostics } = frontEnd(source, { file: "random.fmt" });
  const nodes = [...(grammar?.rules.values() ?? [])].flatMap(({ body }) => descendantsOf(body));
  const externs = new Map(
    nodes.flatMap(({ bijection }) => bijection?.extern ?? []).map((each) => [each, EXTERNS[each.name]]),
  );
  return { grammar, externs, errors: diagnostics.filter(({ severity }) => severity === "error") };
}

/** Throws a `Fault`, or gives counts. A grammar that does not compile gives its error codes instead. */
export function tryGrammar({ source, rigid, inputs = [] }, seed, rounds = 25) {
  const { grammar, externs, errors } = openGrammar(source);
  const crash = errors.find(({ code }) => code === "internal-error");
  if (crash) throw new Fault("the front end fails", crash.message);
  if (!grammar) return { errors };
  const trial = new Trial(grammar, { source, rigid }, externs);
  const subject = new Subject(grammar, externs);
  const dice = new Dice(seeded(seed));
  const { carrier } = grammar.rules.get(trial.rule);
  let input = { text: "", bytes: new Uint8Array(), list: [], table: {} }[carrier];
  let previous = null;
  for (const each of inputs) trial.input(each);
  for (let round = 0; round < rounds; round++) {
    if (trial.hasLayout) trial.options = { ...LIMITS, ...LAYOUTS[round % LAYOUTS.length] };
    const value = drawValue(subject, trial.rule, dice);
    if (value !== rt.FAIL) {
      const written = trial.format(value);
      trial.counts.drawn++;
      const nearly = [
        mutated(value, dice),
        mutated(mutated(value, dice), dice),
        round % 2 ? strayValue(dice) : withGap(value, dice),
      ];
      for (const each of [...nearly, withStale(value, previous?.value, dice)]) trial.format(each);
      if (trial.floats) trial.format(offGrid(value, dice));
      if (!written.error) {
        if (previous && round % 4 === 0) trial.update(previous.output, value);
        if (carrier === "bytes" && round % 4 === 1) trial.fills(value, written.value);
        trial.counts.written++;
        input = written.value;
        previous = { value, output: input };
      }
    }
    const once = mutated(input, dice, true);
    const last = carrier === "bytes" && dice.chance(40) ? strayBytes(dice) : mutated(once, dice, true);
    for (const each of [once, mutated(input, dice, true), last]) {
      const read = trial.input(each);
      if (trial.floats && !read.error) trial.format(offGrid(read.value, dice));
    }
    if (value === rt.FAIL || dice.chance(20)) input = once;
  }
  return trial.counts;
}
