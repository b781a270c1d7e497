import { expect, test } from "vitest";
import { load } from "../../compiler/load.ts";
import { grammarOf } from "../support/front-end.ts";

test("columns of many blocks hold each record, and share no memory with the input", async () => {
  const grammar = grammarOf(
    "export a = { n <- u16le, ...columns(n, { xy: manyN(2, u32le), z: i16be, k: u8 }) }",
  );
  const codec = (await load(grammar, {})).codec(grammar.entries[0].rule);
  const count = 7001;
  const value = {
    xy: Uint32Array.from({ length: 2 * count }, (_, index) => index * 70_001),
    z: Int16Array.from({ length: count }, (_, index) => -index),
    k: Uint8Array.from({ length: count }, (_, index) => index),
  };
  const expected = Buffer.alloc(2 + 11 * count);
  let end = expected.writeUInt16LE(count);
  for (let index = 0; index < count; index++) {
    end = expected.writeUInt32LE(value.xy[2 * index + 1], expected.writeUInt32LE(value.xy[2 * index], end));
    end = expected.writeUInt8(value.k[index], expected.writeInt16BE(value.z[index], end));
  }
  expect(expected.equals(codec.format(value))).toBe(true);
  const read = codec.parse(expected);
  expected.fill(0);
  expect(read).toEqual(value);
});
