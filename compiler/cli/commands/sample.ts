import type { Command } from "commander";
import { FAIL } from "../../../runtime/read/reader.ts";
import type { Chunk } from "../../node/atomic-file.ts";
import { shippedFormats } from "../../node/installation.ts";
import { Problem } from "../../node/problem.ts";
import { seeded } from "../../testing/dice.ts";
import { noSampleMessage, Sampler } from "../../testing/sampler.ts";
import { showValue } from "../../testing/show.ts";
import { orFail, Subject } from "../../testing/subject.ts";
import { writeJson, writeOutput } from "../io.ts";
import { jsonChunks } from "../json.ts";
import { type OpenRule, openRule } from "../open-rule.ts";
import { printable } from "../report.ts";
import { examples, wholeNumber } from "../usage.ts";

interface SampleOptions {
  readonly rule?: string;
  readonly count: number;
  readonly seed: number;
  readonly json?: true;
  readonly output?: string;
}

export function define(command: Command): void {
  command
    .description("print random inputs that a grammar accepts")
    .argument("<grammar>", `a .fmt file, or a shipped format: ${shippedFormats().join(", ")}`)
    .option("-r, --rule <name>", "the rule to sample (default: the first export)")
    .option(
      "-n, --count <n>",
      "how many. Several are printed line by line, bytes in hexadecimal",
      wholeNumber,
      1,
    )
    .option("--seed <n>", "the same seed gives the same samples", wholeNumber, 1)
    .option("--json", "print them as a JSON array")
    .option("-o, --output <file>", "write there, not to standard output")
    .addHelpText(
      "after",
      examples({
        "fmtc sample point.fmt --count 5": "five inputs",
        "fmtc sample toml --seed 7 | fmtc parse toml": "one, exactly as it is",
      }),
    )
    .action(sample);
}

/** So often another is drawn in place of one that is empty, or was given already. */
const REDRAWS = 20;

function* inputsOf(
  { grammar, entry, codec, loaded }: OpenRule,
  { count, seed }: SampleOptions,
): Generator<unknown> {
  // An extern whose directions disagree can make `format` write what `parse` refuses.
  const format = (value: unknown): unknown => {
    const output = codec.format(value);
    return orFail(() => codec.parse(output)) === FAIL ? FAIL : output;
  };
  const sampler = new Sampler(new Subject(grammar, loaded.externs), entry.rule, { format });
  const source = seeded(seed);
  const seen = new Set(['""', 'x""', "[]", "{}"]);
  for (let [left, redraws] = [count, 0]; left > 0; ) {
    const found = sampler.sample(source);
    if (!found) throw new Problem(noSampleMessage(entry.name));
    const shown = showValue(found.output);
    if (seen.has(shown) && redraws++ < REDRAWS) continue;
    if (seen.size < 10_000) seen.add(shown);
    yield found.output;
    [left, redraws] = [left - 1, 0];
  }
}

function* asLines(inputs: Iterable<unknown>, isTerminal: boolean): Generator<Chunk> {
  for (const input of inputs) {
    if (typeof input === "string") yield (isTerminal ? printable(input) : input).replace(/\n?$/, "\n");
    else if (input instanceof Uint8Array) yield `${Buffer.from(input).toString("hex")}\n`;
    else yield* jsonChunks(input, { indent: false });
  }
}

async function sample(grammar: string, options: SampleOptions): Promise<void> {
  const rule = await openRule(grammar, options.rule);
  const inputs = inputsOf(rule, options);
  if (options.json) return writeJson(options.output, jsonChunks([...inputs]));
  const isTerminal = process.stdout.isTTY === true && (options.output ?? "-") === "-";
  const isExact = options.count === 1 && !isTerminal && (rule.carrier === "text" || rule.carrier === "bytes");
  return writeOutput(options.output, isExact ? (inputs as Iterable<Chunk>) : asLines(inputs, isTerminal));
}
