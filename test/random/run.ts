import { Dice, isSimpler, replaying, seeded, simplerTapes } from "../../compiler/testing/dice.ts";
import { randomGrammar } from "./grammars/codecs.ts";
import { Fault, tryGrammar } from "./trial.ts";

function trialOf(source, seed, kinds, rounds) {
  const dice = new Dice(source);
  const grammar = randomGrammar(dice, kinds);
  try {
    return { seed, kinds, tape: dice.tape, ...grammar, ...tryGrammar(grammar, seed, rounds) };
  } catch (fault) {
    if (!(fault instanceof Fault)) throw new Error(`seed ${seed}:\n${grammar.source}`, { cause: fault });
    return { seed, kinds, tape: dice.tape, ...grammar, fault };
  }
}

/** The trials of the first `count` grammars that compile, from the seed `first` on. `kinds` is for `randomGrammar`. */
export function* trials(first, count, kinds, rounds) {
  for (let [seed, left] = [first, count]; left > 0; seed++) {
    const trial = trialOf(seeded(seed), seed, kinds, rounds);
    if (!trial.errors) left--;
    yield trial;
  }
}

/** The shortest grammar with the same kind of fault, as far as `effort` attempts find one. */
export function shrunk(trial, effort = 300) {
  const tried = new Set();
  let best = trial;
  for (let from = {}; from !== best; ) {
    from = best;
    for (const tape of simplerTapes(from.tape)) {
      const dice = new Dice(replaying(tape));
      const { source } = randomGrammar(dice, trial.kinds);
      if (source.length >= from.source.length || tried.has(source) || !isSimpler(dice.tape, from.tape))
        continue;
      if (tried.add(source).size > effort) return best;
      const other = trialOf(replaying(tape), trial.seed, trial.kinds, 60);
      if (other.fault?.kind !== trial.fault.kind) continue;
      best = other;
      break;
    }
  }
  return best;
}

export const report = ({ seed, source, fault }) => `seed ${seed}: ${fault.message}\n${source}`;
