import { fileURLToPath } from "node:url";
import { Arbitrary, type Random, Stream, Value } from "fast-check";
import { renderDiagnostic } from "../diagnostics/render.ts";
import { load } from "../load.ts";
import { importExtern } from "../node/import-extern.ts";
import { checkFile, chooseEntry, grammarFile } from "../node/open-grammar.ts";
import { noSampleMessage, type Sample, Sampler } from "./sampler.ts";
import { Subject } from "./subject.ts";

/** One side of a rule's samples. A value's context is its sample, from whose rolls it shrinks. */
class Samples<T> extends Arbitrary<T> {
  private readonly sampler: Sampler;
  private readonly side: "value" | "output";
  private readonly name: string;

  constructor(sampler: Sampler, side: "value" | "output", name: string) {
    super();
    this.sampler = sampler;
    this.side = side;
    this.name = name;
  }

  generate(random: Random): Value<T> {
    const sample = this.sampler.sample((bound) => random.nextInt(0, bound - 1));
    if (!sample) throw new Error(noSampleMessage(this.name));
    return new Value(sample[this.side] as T, sample);
  }

  canShrinkWithoutContext(_value: unknown): _value is T {
    return false;
  }

  shrink(_value: T, context: unknown): Stream<Value<T>> {
    if (context === undefined) return Stream.nil();
    const simpler = new Stream(this.sampler.simplerThan(context as Sample));
    return simpler.map((sample) => new Value(sample[this.side] as T, sample));
  }
}

async function samplesOf<T>(
  place: string | URL,
  rule: string | undefined,
  side: "value" | "output",
): Promise<Arbitrary<T>> {
  const name = typeof place === "string" ? place : fileURLToPath(place);
  const { grammar, diagnostics, sources } = checkFile(grammarFile(name));
  if (!grammar) {
    const reports = diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, sources, { color: false }));
    throw new Error(`${name} does not compile\n\n${reports.join("\n\n")}`);
  }
  const entry = chooseEntry(grammar, name, rule, "the rule may be");
  const loaded = await load(grammar, { importExtern });
  const sampler = new Sampler(new Subject(grammar, loaded.externs), entry.rule, loaded.codec(entry.rule));
  return new Samples(sampler, side, entry.name);
}

/**
 * A fast-check arbitrary of the values that a rule can write.
 * @param grammar A `.fmt` file, or the name of a shipped format such as `"toml"`.
 * @param rule Any rule without parameters. Default: the first export.
 */
export function arbitrary<T = unknown>(grammar: string | URL, rule?: string): Promise<Arbitrary<T>> {
  return samplesOf(grammar, rule, "value");
}

/** As `arbitrary`, but of what the rule writes for those values: text, bytes, lists or tables. */
export function arbitraryInput<T = string>(grammar: string | URL, rule?: string): Promise<Arbitrary<T>> {
  return samplesOf(grammar, rule, "output");
}
