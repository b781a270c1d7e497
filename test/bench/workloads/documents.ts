import * as msgpackOrg from "@msgpack/msgpack";
import iniPackage from "ini";
import peggy from "peggy";
import * as smolToml from "smol-toml";
import { shipped } from "../built.ts";
import { seeded } from "../measure.ts";
import type { Workload } from "./workload.ts";

/** Records as an API returns them. They go through JSON, so that their strings are flat. */
function accounts(count: number) {
  const random = seeded(4);
  const list = Array.from({ length: count }, (_, id) => ({
    id,
    name: random.words(2),
    email: `${random.word()}@example.org`,
    active: random.next() < 0.5,
    balance: random.int(1_000_000) / 100,
    tags: Array.from({ length: random.int(5) }, () => random.word()),
    note: random.next() < 0.1 ? `${random.words(3)} "é"\n${random.word()}` : random.words(5),
    address: {
      city: random.word(),
      zip: random.int(100_000),
      position: [random.next() * 180 - 90, random.next() * 360 - 180],
    },
  }));
  return JSON.parse(JSON.stringify(list));
}

const PEGGY_JSON = String.raw`
document = _ @value _
value = object / array / string / number / "true" { return true } / "false" { return false } / "null" { return null }
object = "{" _ members:member|.., _ "," _| _ "}" { return Object.fromEntries(members) }
member = @string _ ":" _ @value
array = "[" _ @value|.., _ "," _| _ "]"
number = "-"? ("0" / [1-9] [0-9]*) ("." [0-9]+)? ([eE] [+-]? [0-9]+)? { return Number(text()) }
string = '"' parts:($[^"\\\0-\x1f]+ / escape)* '"' { return parts.join("") }
escape = "\\" @(["\\/] / letter:[bfnrt] { return "\b\f\n\r\t"["bfnrt".indexOf(letter)] }
  / "u" digits:$[0-9a-fA-F]|4| { return String.fromCharCode(parseInt(digits, 16)) })
_ = [ \t\n\r]*
`;

export async function json(scale: number): Promise<Workload> {
  const { parseJson, formatJson } = await shipped("json");
  const value = accounts(11_000 * scale);
  const parser = peggy.generate(PEGGY_JSON);
  return {
    value,
    input: formatJson(value),
    parse: { fmtc: parseJson, native: JSON.parse, Peggy: (text) => parser.parse(text) },
    format: { fmtc: formatJson, native: JSON.stringify },
    rival: { parse: "native", format: "native" },
    goals: {
      parse: [
        ["Peggy", 5],
        ["native", 0.33],
      ],
      format: [["native", 0.4]],
    },
  };
}

export async function toml(scale: number): Promise<Workload> {
  const { parseDocument, formatDocument } = await shipped("toml");
  const value = { title: "accounts", account: accounts(8_000 * scale) };
  return {
    value,
    input: formatDocument(value),
    parse: { fmtc: parseDocument, "smol-toml": (text) => smolToml.parse(text) },
    format: { fmtc: formatDocument, "smol-toml": (document) => smolToml.stringify(document) },
    normalize: { "smol-toml": (document) => JSON.parse(JSON.stringify(document)) },
    rival: { parse: "smol-toml", format: "smol-toml" },
    goals: { parse: [["best peer", 1]], format: [["best peer", 0.7]] },
  };
}

async function plainPackr() {
  process.env.MSGPACKR_NATIVE_ACCELERATION_DISABLED = "true";
  const { Packr, isNativeAccelerationEnabled } = await import("msgpackr");
  if (isNativeAccelerationEnabled) throw new Error("msgpackr is using its native part");
  return new Packr({ useRecords: false });
}

export async function msgpack(scale: number): Promise<Workload> {
  const { parseMsgpack, formatMsgpack } = await shipped("msgpack");
  const value = accounts(15_000 * scale);
  const packr = await plainPackr();
  return {
    value,
    input: formatMsgpack(value),
    parse: {
      fmtc: parseMsgpack,
      msgpackr: (bytes) => packr.unpack(bytes),
      "@msgpack/msgpack": (bytes) => msgpackOrg.decode(bytes),
    },
    format: {
      fmtc: formatMsgpack,
      msgpackr: (data) => packr.pack(data),
      "@msgpack/msgpack": (data) => msgpackOrg.encode(data),
    },
    rival: { parse: "msgpackr", format: "msgpackr" },
    goals: { parse: [["msgpackr", 1]], format: [["msgpackr", 1]] },
  };
}

/** msgpackr hands out views of a buffer that it keeps, as `into` does. */
export async function msgpackMessages(): Promise<Workload> {
  const { parseMsgpack, formatMsgpack } = await shipped("msgpack");
  const value = accounts(2000).map(({ note: _, address: __, ...message }) => message);
  const packr = await plainPackr();
  const options = { into: new Uint8Array(1024) };
  return {
    value,
    input: value.map((message) => formatMsgpack(message)),
    isMessages: true,
    parse: { fmtc: (bytes) => parseMsgpack(bytes), msgpackr: (bytes) => packr.unpack(bytes) },
    format: {
      fmtc: (message) => formatMsgpack(message, options),
      msgpackr: (message) => packr.pack(message),
    },
    rival: { parse: "msgpackr", format: "msgpackr" },
    goals: { parse: [["msgpackr", 1]], format: [["msgpackr", 1]] },
  };
}

export async function ini(scale: number): Promise<Workload> {
  const { parseIni, formatIni } = await shipped("ini");
  const random = seeded(9);
  const entries = () =>
    Array.from({ length: 8 }, (_, index) => ({
      key: `${random.word()}${index}`,
      value: `${random.words(2)}`,
    }));
  const sections = Array.from({ length: 5000 * scale }, (_, index) => ({
    name: `${random.word()}${index}`,
    entries: entries(),
  }));
  const value = JSON.parse(JSON.stringify({ entries: [], sections }));
  const asTable = ({ name, entries }) => [
    name,
    Object.fromEntries(entries.map(({ key, value }) => [key, value])),
  ];
  const asSection = ([name, table]) => ({
    name,
    entries: Object.entries(table).map(([key, value]) => ({ key, value })),
  });
  return {
    value,
    input: formatIni(value),
    parse: { fmtc: parseIni, ini: (text) => iniPackage.parse(text) },
    format: { fmtc: formatIni, ini: (tables) => iniPackage.stringify(tables) },
    prepare: { ini: ({ sections }) => Object.fromEntries(sections.map(asTable)) },
    normalize: { ini: (tables) => ({ entries: [], sections: Object.entries(tables).map(asSection) }) },
    rival: { parse: "ini", format: "ini" },
    goals: { parse: [["ini", 1.2]], format: [["ini", 1.2]] },
  };
}
