// The inspector and `locate` on random grammars, over what they write and over damaged copies of that.
import { expect, test } from "vitest";
import { inspectorOf } from "../../compiler/inspect/inspect.ts";
import { listOf } from "../../compiler/inspect/row.ts";
import { KIND_MASK, Kind } from "../../compiler/inspect/rows.ts";
import { load } from "../../compiler/load.ts";
import { Dice, seeded } from "../../compiler/testing/dice.ts";
import { drawValue } from "../../compiler/testing/sampler.ts";
import { Subject } from "../../compiler/testing/subject.ts";
import { FAIL } from "../../runtime/v2.ts";
import { isRecord } from "../../runtime/values.ts";
import { EXTERNS } from "../random/externs.ts";
import { randomGrammar } from "../random/grammars/codecs.ts";
import { mutated } from "../random/mutations.ts";
import { check } from "../support/front-end.ts";

const options = { maxEmptyItems: 300 };

const rowsIn = (row) => [row, ...listOf(row.inside).flatMap(rowsIn)];

function pathsIn(value) {
  const parts = Array.isArray(value) ? [...value.entries()] : isRecord(value) ? Object.entries(value) : [];
  const below = parts.slice(0, 4).flatMap(([step, part]) => pathsIn(part).map((path) => [step, ...path]));
  return value === undefined ? [] : [[], ...below];
}

function examine(inspect, codec, input) {
  const bytes = Buffer.from(input);
  const parsed = codec.safeParse(bytes, options);
  const { root, failure, content } = inspect(bytes, options);
  expect(failure?.error.message).toBe(parsed.error?.message);
  const rows = rowsIn(root);
  expect(rows.filter(({ start, end }) => !(start >= 0 && start <= end && end <= root.end))).toEqual([]);
  const failures = rows.filter(({ flags }) => (flags & KIND_MASK) === Kind.failure);
  expect(failures.map((row) => rows.indexOf(row))).toEqual(parsed.ok ? [] : [rows.length - 1]);
  for (const path of pathsIn(parsed.value).slice(0, 12)) {
    const { offset, end } = codec.locate(bytes, path, options);
    expect(offset >= 0 && offset <= end && end <= content.length, `${path}: ${offset} to ${end}`).toBe(true);
  }
}

/** How many inputs it was tried on. */
async function trial(seed) {
  const dice = new Dice(seeded(seed));
  const { source } = randomGrammar(dice, { wide: true, structured: seed % 2 === 0 });
  const { grammar } = check(source);
  if (!grammar || !/^export start over (text|bytes)/.test(source)) return 0;
  const entry = grammar.entries.find(({ exported }) => exported);
  const loaded = await load(grammar, { importExtern: async () => EXTERNS });
  const [codec, inspect] = [loaded.codec(entry.rule), inspectorOf({ grammar, loaded, entry })];
  const subject = new Subject(grammar, loaded.externs);
  let tried = 0;
  for (let round = 0; round < 4; round++) {
    const value = drawValue(subject, entry.rule, dice);
    let output = null;
    try {
      output = value === FAIL ? "" : codec.format(value);
    } catch {
      continue;
    }
    for (const input of [output, mutated(output, dice, true), output.slice(0, -1)]) {
      if ((typeof input !== "string" && !ArrayBuffer.isView(input)) || input.length > 200) continue;
      try {
        examine(inspect, codec, input);
      } catch (error) {
        error.message = `seed ${seed} on ${Buffer.from(input).toString("hex")}:\n${source}\n${error.message}`;
        throw error;
      }
      tried++;
    }
  }
  return tried;
}

const first = Number(process.env.FUZZ_SEED ?? 1);
const runs = Number(process.env.FUZZ_RUNS ?? 60);

test("every row and every location lies in the input, and a failure is the last row", async () => {
  let tried = 0;
  for (let seed = first; seed < first + runs; seed++) {
    tried += await trial(seed).catch((error) => {
      expect.soft(error).toBeUndefined();
      return 0;
    });
  }
  expect(tried).toBeGreaterThan(2 * runs);
});
