import { describe, expect, test } from "vitest";
import { wav } from "../../grammars/formats/wav.fmt";
import { hex, join, spelled, u32le } from "./bytes.ts";
import { corpus, filesIn, formatError, parseError } from "./text-files.ts";

describe.runIf(corpus)("the corpus", () => {
  test.each(filesIn("wav/valid"))("$name", ({ bytes }) => {
    const value = wav.parse(bytes);
    const number = (at, size, from = bytes) =>
      from[value.container === "RIFX" ? "readUIntBE" : "readUIntLE"](at, size);
    const format = bytes.indexOf("fmt ") + 8;
    expect(value.container).toBe(bytes.toString("latin1", 0, 4));
    expect(value.trailer).toBeUndefined();
    expect(value.chunks.find(({ type }) => type === "fmt ")).toMatchObject({
      formatTag: number(format, 2),
      channels: number(format + 2, 2),
      sampleRate: number(format + 4, 4),
      bitsPerSample: number(format + 14, 2),
    });
    const start = bytes.indexOf("data") + 8;
    const size = number(value.container === "RF64" ? 28 : start - 4, 4);
    const { data } = value.chunks.find(({ type }) => type === "data");
    expect(spelled(data)).toBe(spelled(bytes.subarray(start, start + size)));

    const written = Buffer.from(wav.format(value));
    expect(number(value.container === "RF64" ? 20 : 4, 4, written)).toBe(written.length - 8);
    if (number(4, 4) === bytes.length - 8 && bytes.length % 2 === 0)
      expect(spelled(written)).toBe(spelled(bytes));
    else expect(wav.parse(written)).toEqual(value);
  });

  test.each(filesIn("wav/invalid"))("$name is refused", ({ bytes }) => {
    expect(parseError(wav, bytes).message).toMatch(/no `data` chunk|cut short/);
  });
});

const chunk = (name, ...data) => join(name, u32le(join(...data).length), ...data);
const file = (...chunks) => chunk("RIFF", "WAVE", ...chunks);
const fields = "0100 401f0000 401f0000 0100 0800";
const format = chunk("fmt ", hex(`0100 ${fields}`));
const [odd, samples] = [chunk("note", "abc"), chunk("data", "xyz")];
const clean = file(odd, "\0", format, samples, "\0", odd, "\0");

test.each([
  ["no pad bytes", file(odd, format, samples, odd)],
  ["pad bytes that are not zero", file(odd, "?", format, samples, "\xff", odd, " ")],
  ["a RIFF size of 0", join("RIFF", u32le(0), clean.subarray(8))],
  ["a RIFF size that ends in the samples", join("RIFF", u32le(49), clean.subarray(8))],
])("a file with %s is read, and written clean", (_, bytes) => {
  const value = wav.parse(bytes);
  expect(value.chunks.map(({ type, name }) => name ?? type)).toEqual(["note", "fmt ", "data", "note"]);
  expect(wav.format(value)).toEqual(clean);
});

test("a printable pad byte is not taken for the start of a name", () => {
  const chunks = [chunk("LIST", "0123456789abcdef"), chunk("iXML", " ".repeat(5000))];
  const expected = wav.parse(file(format, samples, "\0", ...chunks));
  for (const pad of ["Q", " ", ""])
    expect(wav.parse(file(format, samples, pad, ...chunks))).toEqual(expected);
});

test.each(["channels", "sampleRate"])("%s cannot be written as 0", (field) => {
  const value = wav.parse(clean);
  value.chunks[1][field] = 0;
  expect(formatError(wav, value).path).toEqual(["chunks", 1, field]);
});

test("samples that are cut short are read as far as they go", () => {
  expect(wav.parse(file(odd, format, samples).subarray(0, -1)).chunks[2].data).toEqual(join("xy"));
});

test("what follows the chunks is kept, outside the RIFF size", () => {
  const bytes = join(clean, "ID3\x03\0\0\0\0\0\0");
  expect(wav.parse(bytes).trailer).toEqual(bytes.subarray(clean.length));
  expect(wav.format(wav.parse(bytes))).toEqual(bytes);
});

const guid = "0100000000001000800000aa00389b71";

test.each([
  ["0100", "0000", { extension: hex("") }],
  ["1100", "0200 f901", { extension: hex("f901") }],
  ["0700", "0000 0102", { extension: hex(""), surplus: hex("0102") }],
  ["0100", "ffff", { surplus: hex("ffff") }],
  [
    "feff",
    `1600 0800 04000000 ${guid}`,
    { extension: { validBitsPerSample: 8, channelMask: 4, subFormat: hex(guid) } },
  ],
])("the format %s may go on with %s", (tag, more, expected) => {
  const bytes = file(chunk("fmt ", hex(tag + fields + more)), samples, "\0");
  const value = wav.parse(bytes);
  const { extension, surplus } = value.chunks[0];
  expect({ extension, surplus }).toEqual(expected);
  expect(wav.format(value)).toEqual(bytes);
});

test.each(["RIFX", "RF64", "BW64"])("the same chunks can be written as %s", (container) => {
  const { chunks } = wav.parse(clean);
  expect(
    wav.parse(wav.format({ container, chunks, ...(container !== "RIFX" && { sampleCount: 3n }) })),
  ).toMatchObject({ container, chunks });
});

test.each([
  ["no `data` chunk", file(format)],
  ["no `fmt ` chunk", file(samples)],
  ['"WAVE"', chunk("RIFF", "AVI ", format, samples)],
  ["cut short", file(format.subarray(0, 12))],
  ["cut short", file(format, "da")],
  ["bitsPerSample", file(chunk("fmt ", format.subarray(8, 22)), samples)],
])("a bad file is refused: %s", (message, bytes) => {
  expect(parseError(wav, bytes).message).toContain(message);
});

test("a chunk's name has four characters", () => {
  const { chunks } = wav.parse(clean);
  const value = { container: "RIFF", chunks: [...chunks, { type: "other", name: "cue", data: hex("") }] };
  expect(formatError(wav, value).path).toEqual(["chunks", 4, "name"]);
});
