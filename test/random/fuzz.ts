// The long run: npm run fuzz -- [--seed N] [--count N] [--faults N] [--kinds plain|wide|structured] [--no-shrink]
import { parseArgs } from "node:util";
import { report, shrunk, trials } from "./run.ts";
import { typeFaults } from "./types.ts";

const { values: options } = parseArgs({
  options: {
    seed: { type: "string", default: "1" },
    count: { type: "string", default: "10000" },
    faults: { type: "string", default: "10" },
    kinds: { type: "string", default: "structured" },
    "no-shrink": { type: "boolean" },
  },
});
/** One module in so many goes through tsc. */
const TYPED = 20;

const started = performance.now();
const totals = { grammars: 0, rejected: 0, drawn: 0, written: 0, read: 0, faults: 0 };
const typed = [];
for (const trial of trials(Number(options.seed), Number(options.count), { [options.kinds]: true })) {
  if (trial.errors) totals.rejected++;
  else if (trial.fault) {
    console.log(report(options["no-shrink"] ? trial : shrunk(trial)));
    if (++totals.faults >= Number(options.faults)) break;
  } else {
    for (const key of ["drawn", "written", "read"]) totals[key] += trial[key];
    if (totals.grammars++ % TYPED === 0) typed.push(trial);
    if (totals.grammars % 1000 === 0) console.log(`${totals.grammars} grammars, up to seed ${trial.seed}`);
  }
}
const typeErrors = typed.length > 0 ? typeFaults(typed) : [];
for (const fault of typeErrors.slice(0, Number(options.faults))) console.log(fault);
totals.faults += typeErrors.length;
console.log(
  `From seed ${options.seed}: ${totals.grammars} grammars passed (${totals.rejected} more did not compile), ` +
    `${totals.written} of ${totals.drawn} values written, ${totals.read} mutated inputs read, ` +
    `${typed.length} modules through tsc, ${totals.faults} faults, ${Math.round((performance.now() - started) / 1000)} s`,
);
if (totals.faults > 0) process.exitCode = 1;
