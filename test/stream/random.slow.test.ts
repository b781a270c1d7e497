// Random codecs as the items, and as the headers, of every kind of list. FUZZ_SEED and FUZZ_RUNS give a longer run.
import { expect, test } from "vitest";
import { load } from "../../compiler/load.ts";
import { Dice, seeded } from "../../compiler/testing/dice.ts";
import { drawValue } from "../../compiler/testing/sampler.ts";
import { Subject } from "../../compiler/testing/subject.ts";
import { FormatError } from "../../runtime/index.ts";
import { FAIL } from "../../runtime/v2.ts";
import { EXTERNS } from "../random/externs.ts";
import { randomGrammar } from "../random/grammars/codecs.ts";
import { mutated } from "../random/mutations.ts";
import { check } from "../support/front-end.ts";
import { expectSameAsFormat, expectSameAsParse, slowly, utf8 } from "./support.ts";

const FRAMES = [
  ["start", undefined],
  ["many({ v: start })", []],
  ["many1({ v: start })", []],
  ['endBy({ v: start }, "a")', []],
  ['sepBy({ v: start }, ",")', []],
  ['sepEndBy({ v: start }, "," | "ab")', []],
  ['manyTill({ v: start }, "ab")', []],
  ['counted(int ":", { v: start })', []],
  ['{ head: start; items: many({ v: start } ";"); optional("a") }', ["items"]],
  ['{ head: start; items: sepBy(int, ","); "" =|= many(oneOf("ab")) }', ["items"]],
];

const options = { maxEmptyItems: 300 };

function written(codec, value) {
  try {
    return codec.format(value);
  } catch (error) {
    if (error instanceof FormatError) return undefined;
    throw error;
  }
}

/** How many inputs it was tried on. */
async function trial(seed) {
  const dice = new Dice(seeded(seed));
  const { source: inner } = randomGrammar(dice, { structured: seed % 3 === 0 });
  const [, carrier] = /^export start over (\w+)/.exec(inner);
  const [frame, knownPath] = dice.pick(FRAMES);
  const source = `export top over ${carrier} = ${frame}\n${inner.replace(/^export start over \w+/, "start")}`;
  const { grammar } = check(source);
  const rule = grammar?.entries.find(({ exported }) => exported).rule;
  const loaded =
    grammar && (await load(grammar, { importExtern: async () => EXTERNS, inline: dice.chance(70) }));
  const codec = loaded?.codec(rule);
  if (!codec?.parseStream) return 0;
  const subject = new Subject(grammar, loaded.externs);
  let tried = 0;
  try {
    for (let round = 0; round < 5; round++) {
      const value = drawValue(subject, rule, dice);
      if (value === FAIL) continue;
      const output = written(codec, value);
      if (knownPath) await expectSameAsFormat(codec, value, knownPath, round === 0 ? [slowly] : []);
      if (output === undefined || output.length > 60) continue;
      const once = mutated(output, dice, true);
      const asBytes = carrier === "text" ? [utf8(output)] : [];
      for (const input of [output, ...asBytes, once, mutated(once, dice, true)]) {
        if (input.length > 80 || ArrayBuffer.isView(input) !== (carrier === "bytes" || input === asBytes[0]))
          continue;
        const read = await expectSameAsParse(codec, input, { options, exactErrors: false });
        if (read.value) await expectSameAsFormat(codec, read.value, read.path, [(items) => items.values()]);
        tried++;
      }
    }
  } catch (error) {
    error.message = `seed ${seed}:\n${source}\n${error.message}`;
    throw error;
  }
  return tried;
}

const first = Number(process.env.FUZZ_SEED ?? 1);
const runs = Number(process.env.FUZZ_RUNS ?? 250);

test("streams agree with parse and format on random grammars", async () => {
  let tried = 0;
  for (let seed = first; seed < first + runs; seed++) {
    tried += await trial(seed).catch((error) => {
      expect.soft(error).toBeUndefined();
      return 0;
    });
  }
  expect(tried).toBeGreaterThan(3 * runs);
});
