import { createRequire } from "node:module";
import { Parser } from "binary-parser";
import * as r from "restructure";
import { built, saved } from "../built.ts";
import { seeded } from "../measure.ts";
import type { Workload } from "./workload.ts";

const GRAMMAR = `
export readings = counted(u32le, reading)
reading = { id: u32le, kind: u8, delta: i16le, x: f32le, y: f64le, name: prefixed(u8, rest via utf8) }
`;

const [decoder, encoder] = [new TextDecoder(), new TextEncoder()];

function parseByHand(bytes: Uint8Array) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const readings = new Array(view.getUint32(0, true));
  for (let index = 0, pos = 4; index < readings.length; index++) {
    const end = pos + 20 + bytes[pos + 19];
    let name = "";
    for (let at = pos + 20; at < end; at++) {
      if (bytes[at] > 0x7f) {
        name = decoder.decode(bytes.subarray(pos + 20, end));
        break;
      }
      name += String.fromCharCode(bytes[at]);
    }
    readings[index] = {
      id: view.getUint32(pos, true),
      kind: bytes[pos + 4],
      delta: view.getInt16(pos + 5, true),
      x: view.getFloat32(pos + 7, true),
      y: view.getFloat64(pos + 11, true),
      name,
    };
    pos = end;
  }
  return readings;
}

function formatByHand(readings) {
  let size = 4;
  for (const { name } of readings) size += 20 + 3 * name.length;
  const bytes = new Uint8Array(size);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, readings.length, true);
  let pos = 4;
  for (const { id, kind, delta, x, y, name } of readings) {
    view.setUint32(pos, id, true);
    bytes[pos + 4] = kind;
    view.setInt16(pos + 5, delta, true);
    view.setFloat32(pos + 7, x, true);
    view.setFloat64(pos + 11, y, true);
    let length = 0;
    for (; length < name.length; length++) {
      const code = name.charCodeAt(length);
      if (code > 0x7f) {
        length = encoder.encodeInto(name, bytes.subarray(pos + 20)).written;
        break;
      }
      bytes[pos + 20 + length] = code;
    }
    bytes[pos + 19] = length;
    pos += 20 + length;
  }
  return bytes.subarray(0, pos);
}

/** Kaitai's own compiler makes its reader. */
async function kaitaiReader() {
  const require = createRequire(import.meta.url);
  const fields = { id: "u4", kind: "u1", delta: "s2", x: "f4", y: "f8", len_name: "u1" };
  const name = { id: "name", type: "str", size: "len_name", encoding: "UTF-8" };
  const spec = {
    meta: { id: "readings", endian: "le" },
    seq: [
      { id: "num_items", type: "u4" },
      { id: "items", type: "reading", repeat: "expr", "repeat-expr": "num_items" },
    ],
    types: { reading: { seq: [...Object.entries(fields).map(([id, type]) => ({ id, type })), name] } },
  };
  const files = await require("kaitai-struct-compiler").compile("javascript", spec, null, false);
  const { Readings } = require(saved("kaitai-readings.cjs", files["Readings.js"]));
  const KaitaiStream = require("kaitai-struct/KaitaiStream");
  return (bytes) => new Readings(new KaitaiStream(bytes.buffer, bytes.byteOffset)).items;
}

const ownFields = (readings) =>
  readings.map(({ id, kind, delta, x, y, name }) => ({ id, kind, delta, x, y, name }));

export async function records(scale: number): Promise<Workload> {
  const { parseReadings, formatReadings } = await built("readings", GRAMMAR);
  const random = seeded(1);
  const value = Array.from({ length: 110_000 * scale }, (_, id) => ({
    id,
    kind: random.int(256),
    delta: random.int(60_000) - 30_000,
    x: Math.fround(random.next() * 1000),
    y: random.next() * 1e6,
    name: random.word(3, 12),
  }));
  const reading = new Parser()
    .uint32le("id")
    .uint8("kind")
    .int16le("delta")
    .floatle("x")
    .doublele("y")
    .uint8("size")
    .string("name", { length: "size" });
  const binaryParser = new Parser().uint32le("count").array("readings", { type: reading, length: "count" });
  const fields = {
    id: r.uint32le,
    kind: r.uint8,
    delta: r.int16le,
    x: r.floatle,
    y: r.doublele,
    name: new r.String(r.uint8, "utf8"),
  };
  const restructure = new r.Array(new r.Struct(fields), r.uint32le);
  return {
    value,
    input: formatReadings(value),
    parse: {
      fmtc: parseReadings,
      "hand-written": parseByHand,
      "binary-parser": (bytes) => binaryParser.parse(bytes).readings,
      Kaitai: await kaitaiReader(),
      restructure: (bytes) => restructure.fromBuffer(bytes),
    },
    format: {
      fmtc: formatReadings,
      "hand-written": formatByHand,
      restructure: (readings) => restructure.toBuffer(readings),
    },
    normalize: { "binary-parser": ownFields, Kaitai: ownFields },
    rival: { parse: "binary-parser", format: "restructure" },
    goals: {
      parse: [
        ["best peer", 1.5],
        ["hand-written", 0.9],
      ],
      format: [
        ["best peer", 15],
        ["hand-written", 0.5],
      ],
    },
  };
}
