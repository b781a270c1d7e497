import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { instantiate } from "../../compiler/load.ts";
import { grammarOf } from "../support/front-end.ts";
import { codecOf, hex } from "../update/support.ts";

/** `value` with one part changed, added, removed or moved. */
function* editsOf(value) {
  if (value instanceof Uint8Array)
    yield* [Uint8Array.of(...value, 1), value.slice(1), value.map((byte) => byte ^ 1)];
  else if (typeof value === "string") yield* [`${value}1`, value.slice(1)];
  else if (typeof value === "number") yield value + 1;
  else if (Array.isArray(value)) {
    yield* [
      value.slice(1),
      value.slice(0, -1),
      value.toReversed(),
      [...structuredClone(value.slice(-1)), ...value],
    ];
    for (const [index, item] of value.entries())
      for (const edit of editsOf(item)) yield* [value.with(index, edit), [...value, edit]];
  } else
    for (const key in value)
      for (const edit of [undefined, ...editsOf(value[key])]) yield { ...value, [key]: edit };
}

function readBack(codec, value) {
  try {
    return [codec.parse(codec.format(value))];
  } catch {
    return [];
  }
}

test.each(["containers", "spaces"])("whatever `format` can write of %s.fmt, `update` can too", (name) => {
  const grammar = grammarOf(readFileSync(new URL(`../cases/${name}.fmt`, import.meta.url), "utf8"));
  let count = 0;
  for (const rule of new Set(grammar.tests.map((line) => line.rule))) {
    const lines = grammar.tests.filter((line) => line.rule === rule);
    const codec = instantiate(grammar, rule);
    for (const { input } of lines.filter(({ direction }) => /^(both|parse)$/.test(direction))) {
      for (const value of [...editsOf(codec.parse(input))].flatMap((edit) => readBack(codec, edit))) {
        expect(codec.parse(codec.update(input, value, { strict: true })), rule).toEqual(value);
        count++;
      }
    }
  }
  expect(count).toBeGreaterThan(100);
});

const SYMBOLS =
  "export s = { names <- prefixed(u8, region), symbols: many({ to <- u8, name: at(to, cstring, names) }) }";
const named = (...names) => ({ symbols: names.map((name) => ({ name })) });

describe("update keeps what the value does not tell", () => {
  test.each([
    [
      "the order of a region's targets, and the bytes around them",
      SYMBOLS,
      "07 EE 6200 DD 6100 CC 04 01",
      named("a", "bb"),
      "08 EE 626200 DD 6100 CC 05 01",
    ],
    ["a new target comes last", SYMBOLS, "03 EE 6100 01", named("b", "a"), "05 EE 6100 6200 03 01"],
    ["a removed one leaves its gap", SYMBOLS, "05 6100 EE 6200 00 03", named("b"), "03 EE 6200 01"],
    [
      "a shared suffix stays until it changes",
      SYMBOLS,
      "03 616200 00 01",
      named("ab", "c"),
      "05 616200 6300 00 03",
    ],
    [
      "the spelling of a table's other entries",
      "export p = { table <- counted(u8, { size: varint }), files: manyN(length(table), i => bytes(table[i].size)) }",
      "02 8100 01 AA BB",
      { files: [hex("AA"), hex("BBCC")] },
      "02 8100 02 AA BBCC",
    ],
    [
      "reserved bits in a spread",
      "export h = { ...msbFirst({ padding(2), kind: bits(2), size <- bits(4) }), data: bytes(size) }",
      "D1 AA",
      { kind: 2, data: hex("AABB") },
      "E2 AABB",
    ],
    [
      "a trailer behind targets",
      "export t = { count <- fromEnd(padding(1) u8), names: manyN(count, { to <- u8, name: at(to, cstring) }) }",
      "02 DD 6100 EE01",
      { names: [{ name: "ab" }] },
      "02 DD 616200 EE01",
    ],
    [
      "padding under a checksum that covers itself",
      "export c = { head: { padding(1), sum(raw(head, body)) =|= u8 }, body: rest }",
      "10 11 01",
      { head: {}, body: hex("0102") },
      "10 13 0102",
    ],
    [
      "a list that goes through a case, and is left out",
      "export d = { padding(1), items <- counted(u8, u8), list: pure(items) via biCase { [] <-> undefined, other <-> other } }",
      "EE 01 07",
      {},
      "EE 00",
    ],
    [
      "an offset whose target is gone becomes 0",
      "export d = { padding(1), next <- u8, more: when(next != 0, at(next, u8)) }",
      "EE 02 07",
      {},
      "EE 00",
    ],
    [
      "and so does a size",
      "export d = { padding(1), size <- u8, data: when(size > 0, bytes(size)) }",
      "EE 01 07",
      {},
      "EE 00",
    ],
    [
      "a pointer to earlier data follows it",
      'export d = { a: cstring, b: cstring, c: x"FF" { to <- u8, c <- at(to, cstring), return c } | cstring }',
      "6100 6200 FF02",
      { a: "aa", b: "b", c: "b" },
      "616100 6200 FF03",
    ],
    [
      "and gives way to another alternative once that data is gone",
      'export d = { b: cstring, c: x"FF" { to <- u8, c <- at(to, cstring), return c } | cstring }',
      "6200 FF00",
      { b: "x", c: "b" },
      "7800 6200",
    ],
  ])("%s", (_, source, original, value, expected) => {
    expect(codecOf(source).update(hex(original), value, { strict: true })).toEqual(hex(expected));
  });
});

test("the unchanged items of a list with targets are not written again, also where their targets move", () => {
  let calls = 0;
  const tally = (id) => ++calls && id;
  const codec = codecOf(
    `extern tally(number): number from "./tally.js"
    export d = counted(u8, { id: u8, padding(1), unverified(tally(id)) =|= u8, to <- u16be, name: at(to, cstring) })`,
    { tally },
  );
  const value = Array.from({ length: 100 }, (_, id) => ({ id, name: `n${id}` }));
  const original = codec.format(value);
  for (let id = 0; id < 100; id++) original[2 + 5 * id] = 0xee;
  const edited = [...value.with(0, { id: 0, name: "longer" }), { id: 100, name: "new" }];
  calls = 0;
  const output = codec.update(original, edited, { strict: true });
  expect(calls).toBeLessThan(30);
  expect(codec.parse(output)).toEqual(edited);
  expect(output.filter((_, at) => at % 5 === 2 && at < 500)).toEqual(new Uint8Array(100).fill(0xee));
});
