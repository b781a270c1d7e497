import { execFileSync } from "node:child_process";
import * as node from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { gzip } from "../../grammars/formats/gzip.fmt";
import { hex, join, spelled, u32le } from "./bytes.ts";
import { deflate, gzipData, labelled, streams, zlib } from "./compressed.fmt";
import { parseError, seeded } from "./text-files.ts";

const text = join("to be or not to be, ".repeat(50));
const [noise] = fc.sample(fc.uint8Array({ minLength: 40_000, maxLength: 40_000 }), { seed: 1, numRuns: 1 });

test.each([
  ["deflate", deflate, node.deflateRawSync, node.inflateRawSync],
  ["zlib", zlib, node.deflateSync, node.inflateSync],
  ["gzip", gzipData, node.gzipSync, node.gunzipSync],
])("%s agrees with Node's zlib", (_, codec, compress, decompress) => {
  for (const data of [hex(""), text, noise, join(new Uint8Array(2 ** 18 - 9), noise.subarray(0, 99))]) {
    expect(spelled(codec.parse(compress(data)))).toBe(spelled(data));
    expect(spelled(decompress(codec.format(data)))).toBe(spelled(data));
  }
  expect(parseError(codec, compress(noise).subarray(0, 20_000)).message).toContain("cut short");
  expect(parseError(codec, compress(text), { maxInflated: 999 }).message).toContain("maxInflated");
  expect(codec.parse(compress(text), { maxInflated: 1000 })).toEqual(text);
});

test("a stream ends where zlib ends it, at any level and across the steps of inflating", () => {
  const stream = fc.tuple(fc.oneof(fc.nat(300), fc.integer({ min: 16_340, max: 16_400 })), fc.nat(9));
  fc.assert(
    fc.property(fc.array(stream, { maxLength: 3 }), (sizes) => {
      const parts = sizes.map(([size]) => join(text.subarray(0, size % 97), noise.subarray(0, size)));
      const input = join(
        ...parts.map((data, index) => node.deflateRawSync(data, { level: sizes[index][1] })),
      );
      expect(streams.parse(input).map(spelled)).toEqual(parts.map(spelled));
    }),
    { ...seeded, numRuns: 100 },
  );
});

test("the limit counts all streams of a call, and stops one that is far beyond it", () => {
  const member = node.gzipSync(text);
  expect(parseError(gzip, join(member, member), { maxInflated: 1999 }).message).toContain("maxInflated");
  expect(gzip.parse(join(member, member), { maxInflated: 2000 })).toHaveLength(2);
  const block = node.deflateRawSync(new Uint8Array(2 ** 20), { finishFlush: node.constants.Z_FULL_FLUSH });
  const bomb = Buffer.concat(Array(8000).fill(block));
  expect(parseError(deflate, bomb, { maxInflated: 1e6 }).message).toContain("maxInflated");
});

test("update keeps the compressed bytes of what has not changed", () => {
  const stored = node.deflateSync(text, { level: 0 });
  expect(labelled.update(join("a", stored), { label: 98, data: text })).toEqual(join("b", stored));
  const member = node.gzipSync(text, { level: 0 });
  const renamed = gzip.update(member, [{ ...gzip.parse(member)[0], name: "a" }]);
  expect(spelled(renamed.subarray(12))).toBe(spelled(member.subarray(10)));
});

test("gzip reads what is written, with every field", () => {
  const members = [
    { data: text, name: "é.txt", comment: "a", extra: hex("41420000"), modified: 1, hasHeaderChecksum: true },
    { data: noise },
  ];
  const input = gzip.format(members);
  execFileSync("gzip", ["-t"], { input });
  expect(spelled(execFileSync("gzip", ["-d"], { input }))).toBe(spelled(join(text, noise)));
  expect(gzip.parse(input)[0]).toEqual(members[0]);
  expect(spelled(gzipData.parse(join(input, "\0\0")))).toBe(spelled(join(text, noise)));
});

test("what gzip writes is read, and damage is named", () => {
  const file = execFileSync("gzip", ["-9c", import.meta.filename]);
  expect(gzip.parse(file)).toMatchObject([{ name: "compression.test.ts", extraFlags: 2, system: 3 }]);
  expect(parseError(gzip, join(file.subarray(0, -8), u32le(1), file.subarray(-4))).message).toContain("CRC");
  expect(parseError(gzip, join("PK\x03\x04")).message).toContain("no gzip member");
  expect(parseError(zlib, node.deflateSync(text).with(-1, 0)).message).toContain("checksum");
});
