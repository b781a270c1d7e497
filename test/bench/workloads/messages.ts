import protobufjs from "protobufjs";
import { built } from "../built.ts";
import { seeded } from "../measure.ts";
import type { Workload } from "./workload.ts";

const FRAME =
  "export frame = { kind: u8, channel: u16be, id: u32be, time: u32be, name: prefixed(u8, rest via utf8) }\n";

const [decoder, encoder] = [new TextDecoder(), new TextEncoder()];

const word = (bytes: Uint8Array, at: number) =>
  ((bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3]) >>> 0;

function parseByHand(bytes: Uint8Array) {
  const end = 12 + bytes[11];
  let name = "";
  for (let at = 12; at < end; at++) {
    if (bytes[at] > 0x7f) {
      name = decoder.decode(bytes.subarray(12, end));
      break;
    }
    name += String.fromCharCode(bytes[at]);
  }
  return {
    kind: bytes[0],
    channel: (bytes[1] << 8) | bytes[2],
    id: word(bytes, 3),
    time: word(bytes, 7),
    name,
  };
}

function putWord(bytes: Uint8Array, at: number, number: number) {
  bytes[at] = number >>> 24;
  bytes[at + 1] = number >>> 16;
  bytes[at + 2] = number >>> 8;
  bytes[at + 3] = number;
}

function formatByHand({ kind, channel, id, time, name }) {
  let bytes = new Uint8Array(12 + name.length);
  for (let index = 0; index < name.length; index++) {
    const code = name.charCodeAt(index);
    if (code > 0x7f) {
      bytes = Uint8Array.of(...bytes.subarray(0, 12), ...encoder.encode(name));
      break;
    }
    bytes[12 + index] = code;
  }
  bytes[0] = kind;
  bytes[1] = channel >>> 8;
  bytes[2] = channel;
  putWord(bytes, 3, id);
  putWord(bytes, 7, time);
  bytes[11] = bytes.length - 12;
  return bytes;
}

export async function frames(): Promise<Workload> {
  const { parseFrame, formatFrame } = await built("frame", FRAME);
  const random = seeded(10);
  const value = Array.from({ length: 5000 }, (_, id) => ({
    kind: random.int(256),
    channel: random.int(65_536),
    id,
    time: random.int(2 ** 30),
    name: random.word(5, 5),
  }));
  return {
    value,
    input: value.map((frame) => formatFrame(frame)),
    isMessages: true,
    parse: { fmtc: parseFrame, "hand-written": parseByHand },
    format: { fmtc: formatFrame, "hand-written": formatByHand },
    rival: {},
    goals: { parse: [["hand-written", 0.6]], format: [["hand-written", 0.6]] },
  };
}

const PROTO = `syntax = "proto3";
message Book { repeated Person people = 1; }
message Person { string name = 1; uint32 id = 2; string email = 3; repeated Phone phones = 4; double score = 5; }
message Phone { string number = 1; uint32 kind = 2; }`;

const BOOK = `export book = anyOrder({ people: many(x"0A" prefixed(varint, person)) })
person = anyOrder({
  name: defaulting("", x"0A" text)
  id: defaulting(0, x"10" varint)
  email: defaulting("", x"1A" text)
  phones: many(x"22" prefixed(varint, phone))
  score: defaulting(0, x"29" f64le)
})
phone = anyOrder({ number: defaulting("", x"0A" text), kind: defaulting(0, x"10" varint) })
text = prefixed(varint, rest via utf8)
`;

export async function protobuf(scale: number): Promise<Workload> {
  const { parseBook, formatBook } = await built("book", BOOK);
  const Book = protobufjs.parse(PROTO).root.lookupType("Book");
  const random = seeded(11);
  const people = Array.from({ length: 35_000 * scale }, (_, id) => ({
    name: random.words(2),
    id,
    email: `${random.word()}@example.org`,
    phones: Array.from({ length: random.int(4) }, () => ({
      number: `${random.int(1e9)}`,
      kind: random.int(3),
    })),
    score: random.next(),
  }));
  const value = JSON.parse(JSON.stringify({ people }));
  return {
    value,
    // A Buffer, which protobufjs reads fastest.
    input: Buffer.from(formatBook(value)),
    parse: { fmtc: parseBook, protobufjs: (bytes) => Book.decode(bytes) },
    format: { fmtc: formatBook, protobufjs: (book) => Book.encode(book).finish() },
    normalize: { protobufjs: (book) => Book.toObject(book, { defaults: true }) },
    rival: { parse: "protobufjs", format: "protobufjs" },
    goals: { parse: [["protobufjs", 1]], format: [["protobufjs", 1]] },
  };
}
