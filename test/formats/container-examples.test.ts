// The examples with offsets, against the programs and libraries that own their formats.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join as pathOf } from "node:path";
import dnsPacket from "dns-packet";
import opentype from "opentype.js";
import protobufjs from "protobufjs";
import { expect, onTestFinished, test } from "vitest";
import { message } from "../../grammars/examples/dns.fmt";
import { elf } from "../../grammars/examples/elf.fmt";
import { person } from "../../grammars/examples/protobuf.fmt";
import { font } from "../../grammars/examples/truetype.fmt";
import { hex, join, spelled } from "./bytes.ts";
import { parseError } from "./text-files.ts";

function fontNamed(familyName) {
  const glyphs = [new opentype.Glyph({ name: ".notdef", advanceWidth: 650, path: new opentype.Path() })];
  const settings = {
    familyName,
    styleName: "Regular",
    unitsPerEm: 1000,
    ascender: 800,
    descender: -200,
    glyphs,
  };
  return new Uint8Array(new opentype.Font(settings).toArrayBuffer());
}

const SYSTEM_FONT = "/usr/share/fonts/truetype/dejavu/DejaVuSansMono-Bold.ttf";

test.each(
  [fontNamed("A"), ...(existsSync(SYSTEM_FONT) ? [readFileSync(SYSTEM_FONT)] : [])].map((bytes) => [bytes]),
)("a font with one table replaced loads, and sums to the constant: %#", (bytes) => {
  const value = font.parse(bytes);
  const names = font.parse(fontNamed("A longer name")).tables.find(({ tag }) => tag === "name");
  value.tables = value.tables.map((table) => (table.tag === "name" ? names : table));
  for (const written of [font.format(value), font.update(bytes, value)]) {
    expect(opentype.parse(written.slice().buffer).getEnglishName("fontFamily")).toBe("A longer name");
    const view = Buffer.from(written);
    let sum = 0;
    for (let at = 0; at < view.length; at += 4) sum = (sum + view.readUInt32BE(at)) >>> 0;
    expect(sum).toBe(0xb1b0afba);
  }
  expect(parseError(font, bytes.with(-9, bytes.at(-9) ^ 1)).message).toMatch(/checksum|adjustment/);
});

test.runIf(process.platform === "linux")(
  "readelf shows a renamed section, and the program still runs",
  () => {
    const folder = mkdtempSync(pathOf(tmpdir(), "elf-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const path = pathOf(folder, "echo");
    const namesIn = (bytes) => {
      writeFileSync(path, bytes);
      return [...`${execFileSync("readelf", ["-SW", path])}`.matchAll(/\[ *\d+\] (\S*)/g)].map(
        ([, name]) => name,
      );
    };
    const bytes = readFileSync("/bin/echo");
    const value = elf.parse(bytes);
    const names = () => value.sections.map(({ name }) => name);
    expect(names()).toEqual(namesIn(bytes));
    value.sections.find(({ name }) => name === ".rodata").name = ".constants_under_a_longer_name";
    expect(namesIn(elf.format(value))).toEqual(names());
    expect(namesIn(elf.update(bytes, value, { strict: true }))).toEqual(names());
    chmodSync(path, 0o755);
    expect(`${execFileSync(path, ["hello"])}`).toBe("hello\n");
  },
);

test("DNS names are followed as dns-packet follows them, also inside a record's data", () => {
  const bytes = hex(`0001 8180 0001 0002 0000 0000  03777777 076578616d706c65 036f7267 00 000f 0001
    c00c 0005 0001 0000003c 0004 0161 c010  c02d 000f 0001 0000003c 0007 000a 026d78 c02d`);
  const value = message.parse(bytes);
  const theirs = dnsPacket.decode(Buffer.from(bytes));
  expect(value.answers[1]).toMatchObject({ name: "a.example.org", data: { exchange: "mx.a.example.org" } });
  expect(theirs.answers).toMatchObject(
    value.answers.map(({ name, type, ttl, data }) => ({ name, type, ttl, data })),
  );
  expect(spelled(message.format(value))).toBe(spelled(dnsPacket.encode(theirs)));
});

test("a message of Protocol Buffers keeps the fields of a newer version", () => {
  const Person = protobufjs
    .parse(`syntax = "proto3";
    message Person { string name = 1; uint32 id = 2; repeated Phone phones = 3; repeated sint32 scores = 4;
      double height = 5; int64 balance = 6; repeated string notes = 300; }
    message Phone { string number = 1; bool isMobile = 2; fixed32 area = 3; }`)
    .root.lookupType("Person");
  const phones = [{ number: "1", isMobile: true, area: 7 }];
  const newer = { name: "é", id: 300, phones, scores: [-1, 2], height: 1.5, balance: -1, notes: ["a", "b"] };
  const value = person.parse(Person.encode(newer).finish());
  expect(value).toMatchObject({ name: "é", id: 300, phones: [{ isMobile: true }], scores: [-1, 2] });
  expect(Person.toObject(Person.decode(person.format({ ...value, id: 1 })), { longs: Number })).toEqual({
    ...newer,
    id: 1,
  });
  expect(person.parse(join(hex("2801 1005 0a01"), "A"))).toMatchObject({
    name: "A",
    id: 5,
    unknown: [{ number: 5 }],
  });
});
