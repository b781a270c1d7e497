import { describe, expect, test } from "vitest";
import { Dice, seeded } from "../../compiler/testing/dice.ts";
import { sheet } from "../../grammars/formats/csv.fmt";
import { ini } from "../../grammars/formats/ini.fmt";
import { json, jsonc } from "../../grammars/formats/json.fmt";
import { midi } from "../../grammars/formats/midi.fmt";
import { msgpack } from "../../grammars/formats/msgpack.fmt";
import { pcap } from "../../grammars/formats/pcap.fmt";
import { png } from "../../grammars/formats/png.fmt";
import { stl } from "../../grammars/formats/stl.fmt";
import { document as toml } from "../../grammars/formats/toml.fmt";
import { wav } from "../../grammars/formats/wav.fmt";
import { equal } from "../../runtime/equal.ts";
import { FormatError } from "../../runtime/index.ts";
import { corpus, filesIn } from "../formats/text-files.ts";
import { applyEdit, EDITS } from "./edits.ts";

/** A larger file gets one edit, which keeps the test quick. */
const LARGE = 30_000;

function outcome(run) {
  try {
    return run();
  } catch (error) {
    expect(error).toBeInstanceOf(FormatError);
  }
}

const linesOf = (bytes) =>
  Buffer.from(bytes)
    .toString("latin1")
    .split("\n")
    .map((line) => line.trim());

/** The lines of `before` that `after` does not have. */
function lost(before, after) {
  const kept = new Set(linesOf(after));
  return linesOf(before).filter((line) => line && !kept.has(line));
}

describe.skipIf(!corpus)("the laws hold on the corpus", () => {
  test.each([
    ["csv", sheet],
    ["ini", ini],
    ["json", json],
    ["json", jsonc],
    ["toml", toml],
    ["stl", stl],
    ["png", png],
    ["wav", wav],
    ["midi", midi],
    ["pcap", pcap],
  ])("%s", (format, codec) => {
    const dice = new Dice(seeded(1));
    let updates = 0;
    for (const { name, bytes } of filesIn(`${format}/valid`)) {
      const options = codec.safeParse(bytes).ok ? {} : { encoding: "windows-1252" };
      expect(bytes.equals(codec.update(bytes, codec.parse(bytes, options), options)), name).toBe(true);
      const all = Object.entries(EDITS);
      for (const [kind, edit] of bytes.length > LARGE ? [dice.pick(all)] : [...all, ...all]) {
        const value = codec.parse(bytes, options);
        if (!applyEdit(value, edit, dice)) continue;
        const [formatted, output] = [
          () => codec.format(value),
          () => codec.update(bytes, value, options),
        ].map(outcome);
        if (formatted === undefined) continue;
        expect(equal(codec.parse(formatted), codec.parse(output, options)), `${name}, ${kind}`).toBe(true);
        updates++;
        // In a real file, all but a removal touches two lines at most: its own, and one for a comma.
        if (/^real.*(toml|ini|csv)$/.test(name) && kind !== "remove")
          expect(lost(bytes, output).slice(2), `${name}, ${kind}`).toEqual([]);
      }
    }
    expect(updates).toBeGreaterThan(10);
  });

  test("msgpack", () => {
    const [{ bytes }] = filesIn("msgpack/valid");
    const spellings = Object.values(JSON.parse(bytes)).flatMap((group) =>
      group.flatMap((each) => each.msgpack),
    );
    for (const spelling of spellings) {
      const item = Buffer.from(spelling.replaceAll("-", ""), "hex");
      const output = msgpack.update(Uint8Array.of(0x91, ...item), [msgpack.parse(item), null]);
      expect(output, spelling).toEqual(Uint8Array.of(0x92, ...item, 0xc0));
    }
    expect(spellings.length).toBeGreaterThan(100);
  });
});
