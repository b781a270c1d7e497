import { expect, test } from "vitest";
import { pcapng } from "../../grammars/formats/pcapng.fmt";
import { hex, join, spelled, u32be, u32le } from "./bytes.ts";
import { filesIn, parseError } from "./text-files.ts";

test.each(filesIn("pcapng/valid"))("the corpus: $name", ({ bytes }) => {
  const packets = [];
  for (let at = 0; at < bytes.length; at += bytes.readUInt32LE(at + 4)) {
    if (bytes.readUInt32LE(at) !== 6) continue;
    const time = (BigInt(bytes.readUInt32LE(at + 12)) << 32n) + BigInt(bytes.readUInt32LE(at + 16));
    packets.push([time, spelled(bytes.subarray(at + 28, at + 28 + bytes.readUInt32LE(at + 20)))]);
  }
  const blocks = pcapng.parse(bytes);
  const ours = blocks.filter(({ type }) => type === "packet").map(({ time, data }) => [time, spelled(data)]);
  expect(ours).toEqual(packets);
  expect(spelled(pcapng.format(blocks))).toBe(spelled(bytes));
});

const blockIn = (word) => (code, digits) => {
  const size = word(hex(digits).length + 12);
  return join(word(code), size, hex(digits), size);
};
const [little, big] = [blockIn(u32le), blockIn(u32be)];
const section = little(0x0a0d0d0a, "4d3c2b1a 0100 0000 ffffffffffffffff");
const head = "00000000 00000000 01000000 01000000 01000000";
const file = join(
  section,
  little(1, "0100 0000 00000000  0900 0100 09000000  00000000"),
  little(6, `${head} ca 010203`),
  little(6, `${head} ca000000 0100 0100 61ffffff`),
  little(6, `${head} ca000000 00000000`),
  little(6, `${head} ca000000 0100 0900`),
  little(3, "01000000 ca000000"),
  little(0xbad, "01020304"),
  big(0x0a0d0d0a, "1a2b3c4d 0001 0000 0000000000000014"),
  big(5, "00000000 00000001 00000002"),
);

test("odd padding, missing marks, unknown blocks and both byte orders come back byte for byte", () => {
  const blocks = pcapng.parse(file);
  expect(blocks.slice(1)).toMatchObject([
    { type: "interface", linkType: 1, options: [{ code: 9, value: hex("09") }] },
    { type: "packet", time: 1n, data: hex("ca"), padding: hex("010203") },
    { options: [{ code: 1, padding: hex("ffffff") }], isUnterminated: true },
    { options: [] },
    { type: "other", code: 6 },
    { type: "simplePacket", data: hex("ca") },
    { type: "other", code: 0xbad, data: hex("01020304") },
    { type: "section", byteOrder: "big" },
    { type: "statistics", time: 2n ** 32n + 2n },
  ]);
  expect(spelled(pcapng.format(blocks))).toBe(spelled(file));
});

test("it streams in both directions", async () => {
  const blocks = [];
  for await (const block of await pcapng.parseStream([...file].map((byte) => Uint8Array.of(byte))))
    blocks.push(block);
  expect(blocks).toEqual(pcapng.parse(file));
  const chunks = [];
  for await (const chunk of pcapng.formatStream(blocks)) chunks.push(chunk.slice());
  expect(spelled(join(...chunks))).toBe(spelled(file));
});

test.each([
  [hex("d4c3b2a1 0200"), "this is pcap"],
  [hex("89504e47"), "no pcapng file"],
  [file.subarray(0, -6), "cut short"],
  [file.with(-1, 0), "sizeAgain"],
])("bad input is refused: %#", (bytes, message) => {
  expect(parseError(pcapng, bytes).message).toContain(message);
});
