// The laws of update on random grammars. The long run: npx tsx test/update/random.ts FIRST_SEED COUNT
import { fileURLToPath } from "node:url";
import { prepare } from "../../compiler/analyse/program.ts";
import { frontEnd } from "../../compiler/front-end.ts";
import { runProgram } from "../../compiler/load.ts";
import { Dice, seeded } from "../../compiler/testing/dice.ts";
import { drawValue } from "../../compiler/testing/sampler.ts";
import { showValue } from "../../compiler/testing/show.ts";
import { Subject } from "../../compiler/testing/subject.ts";
import { FormatError } from "../../runtime/index.ts";
import * as rt from "../../runtime/v2.ts";
import { randomGrammar } from "../random/grammars/codecs.ts";
import { mutated } from "../random/mutations.ts";
import { same } from "../random/same.ts";

const LIMITS = { maxEmptyItems: 300, maxRevisited: 20_000 };

function attempt(run) {
  try {
    return { output: run() };
  } catch (error) {
    if (error instanceof FormatError) return undefined;
    throw error;
  }
}

/** `detours` are the updates whose first attempt did not read back. */
function tryGrammar(seed, totals) {
  const dice = new Dice(seeded(seed));
  const { source } = randomGrammar(dice);
  const { grammar } = frontEnd(source, { file: "random.fmt" });
  if (!grammar) return;
  const { rule } = grammar.entries.find(({ exported }) => exported);
  let formats = 0;
  const counting = (parser, format, updater) =>
    rt.codec(parser, (...args) => ++formats && format(...args), updater);
  const codec = runProgram(prepare(grammar, [rule], seed % 4 > 0), rule, new Map(), { codec: counting });
  const subject = new Subject(grammar, new Map());
  const values = Array.from({ length: 8 }, () => drawValue(subject, rule, dice)).filter(
    (value) => value !== rt.FAIL,
  );
  const written = values
    .flatMap((value) => attempt(() => codec.format(value, LIMITS)) ?? [])
    .map(({ output }) => output);
  const inputs = [...written.flatMap((input) => [1, 2, 3].map(() => mutated(input, dice, true))), ...written];
  for (const input of inputs.filter((each) => codec.safeParse(each, LIMITS).ok).slice(0, 10)) {
    const old = codec.parse(input, LIMITS);
    const note = (list, ...details) =>
      list.push(`seed ${seed}: ${[input, ...details].map((each) => showValue(each)).join("  ")}\n${source}`);
    if (!same(codec.update(input, old, LIMITS), input)) note(totals.faults, "is changed by its own value");
    for (const value of [
      mutated(old, dice, true),
      mutated(mutated(old, dice, true), dice, true),
      dice.pick(values),
      dice.pick(values),
    ]) {
      const formatted = attempt(() => codec.format(value, LIMITS));
      formats = 0;
      const updated = attempt(() => codec.update(input, value, LIMITS));
      if (formatted && !updated) note(totals.faults, value, "is refused by update alone");
      if (!updated) continue;
      const read = codec.safeParse(updated.output, LIMITS);
      if (!read.ok || !same(value, read.value, { floats: /f(16|32)/.test(source), extras: true }))
        note(totals.faults, value, updated.output, "does not read back");
      totals.updates++;
      if (formats > 0) note(totals.detours, value, updated.output);
    }
  }
}

export function tryGrammars(first, count) {
  const totals = { updates: 0, faults: [], detours: [] };
  for (let seed = first; seed < first + count; seed++) tryGrammar(seed, totals);
  return totals;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { updates, faults, detours } = tryGrammars(
    Number(process.argv[2] ?? 1),
    Number(process.argv[3] ?? 5000),
  );
  for (const fault of faults.slice(0, 10)) console.log(fault);
  console.log(`${updates} updates, ${detours.length} of them with a second attempt, ${faults.length} faults`);
  if (faults.length > 0) process.exitCode = 1;
}
