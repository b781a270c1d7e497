import { crc32, deflateSync, inflateSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { png } from "../../grammars/formats/png.fmt";
import { hex, join, spelled, u32be } from "./bytes.ts";
import { corpus, filesIn, formatError, parseError } from "./text-files.ts";

describe.runIf(corpus)("the corpus", () => {
  // PngSuite's names end in the interlacing, the colour type and the bit depth.
  test.each(filesIn("png/valid"))("$name", ({ name, bytes }) => {
    const { chunks } = png.parse(bytes);
    const types = [];
    for (let at = 8; at < bytes.length; at += 12 + bytes.readUInt32BE(at))
      types.push(bytes.toString("latin1", at + 4, at + 8));
    expect(chunks.map(({ type }) => type)).toEqual(types);
    const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
    expect(chunks[0]).toMatchObject({
      width,
      height,
      colorType: Number(name[4]),
      bitDepth: Number(name.slice(6, 8)),
    });
    const pixels = inflateSync(join(...chunks.filter(({ type }) => type === "IDAT").map(({ data }) => data)));
    expect(pixels.length).toBeGreaterThan(height);
    expect(spelled(png.format({ chunks }))).toBe(spelled(bytes));
  });

  const causes = {
    xcs: "CRC",
    xhd: "CRC",
    xdt: "no IDAT",
    xcr: "signature",
    xc: "colour type",
    xd: "bit depth",
    x: "signature",
  };

  test.each(filesIn("png/invalid"))("$name is refused", ({ name, bytes }) => {
    const [, cause] = Object.entries(causes).find(([prefix]) => name.startsWith(prefix));
    expect(parseError(png, bytes).message).toContain(cause);
  });
});

function chunk(type, ...data) {
  const body = join(type, ...data);
  return join(u32be(body.length - 4), body, u32be(crc32(body)));
}

const file = (...chunks) => join("\x89PNG\r\n\x1a\n", ...chunks);
const header = (colorType) => chunk("IHDR", hex(`00000001 00000001 08 0${colorType} 000000`));
const [image, end, palette] = [
  chunk("IDAT", deflateSync(hex("0000"))),
  chunk("IEND"),
  chunk("PLTE", hex("010203")),
];

test.each([
  [0, "tRNS", "0102", { gray: 258 }],
  [2, "tRNS", "0001 0002 0003", { color: [1, 2, 3] }],
  [3, "tRNS", "0102", { alphas: [1, 2] }],
  [4, "bKGD", "0102", { gray: 258 }],
  [3, "bKGD", "07", { paletteIndex: 7 }],
  [2, "gAMA", "0000b18f", { gamma: 45455 }],
  [2, "pHYs", "00000b13 00000b14 01", { pixelsPerUnitX: 2835, pixelsPerUnitY: 2836, unit: 1 }],
  [2, "tIME", "07cf 0c 1f 17 3b 3c", { year: 1999, month: 12, day: 31, hour: 23, minute: 59, second: 60 }],
  [2, "zTXt", "e900 00 789c", { keyword: "é", compressed: hex("789c") }],
  [
    2,
    "iTXt",
    "4100 0100 00 00 789c",
    { keyword: "A", language: "", translatedKeyword: "", compressed: hex("789c") },
  ],
  [
    2,
    "iTXt",
    "4100 0000 00 00 efbbbf",
    { keyword: "A", language: "", translatedKeyword: "", text: "\ufeff" },
  ],
  [
    2,
    "sPLT",
    "4100 08 01020304 0005",
    { name: "A", sampleDepth: 8, entries: [{ red: 1, green: 2, blue: 3, alpha: 4, frequency: 5 }] },
  ],
  [
    2,
    "cICP",
    "09 10 00 01",
    { colorPrimaries: 9, transferFunction: 16, matrixCoefficients: 0, fullRange: true },
  ],
  [2, "acTL", "00000002 00000000", { frames: 2, plays: 0 }],
  [2, "prVt", "0102", undefined],
  [2, "gAMA", "0000b18f 00", undefined],
  [2, "tEXt", "41", undefined],
  [2, "iTXt", "4100 0000 00 00 ff", undefined],
  [6, "tRNS", "0102", undefined],
])("with colour type %i, %s %s is read and kept", (colorType, type, digits, fields) => {
  const bytes = file(header(colorType), palette, chunk(type, hex(digits)), image, end);
  const value = png.parse(bytes);
  expect(value.chunks[2]).toEqual(
    fields ? { type, ...fields } : { type: "other", name: type, data: hex(digits) },
  );
  expect(png.format(value)).toEqual(bytes);
});

test.each([
  ["tEXt", `${"k".repeat(80)}\0a`, "keyword", "at most 79"],
  ["tEXt", " k\0a", "keyword", "single spaces"],
  ["zTXt", "a  b\0\0", "keyword", "single spaces"],
  ["iCCP", "a\xa0b\0\0", "name", "printable"],
  ["tEXt", "k\0a\0b", "text", "NUL"],
  ["iTXt", "k\0\0\0e n\0\0", "language", "language tag"],
  ["tIME", "\x07\xcf\x0d\x01\0\0\0", "month", "1 to 12"],
  ["sRGB", "\x04", "renderingIntent", "0 to 3"],
  ["pHYs", "\x80\0\0\0\0\0\0\x01\x01", "pixelsPerUnitX", "2^31"],
  ["sBIT", "\0", "bits", "1 to 16"],
  ["PLTE", "abc".repeat(257), "colors", "256"],
  ["abcd", "", "name", "capital"],
])("a forbidden %s is read and left in place, but not written: %#", (type, data, field, message) => {
  const bytes = file(header(2), chunk(type, data), image, end);
  const value = png.parse(bytes);
  expect(value.chunks[1].type).toBe(type === "abcd" ? "other" : type);
  const error = formatError(png, value);
  expect(error.message).toContain(message);
  expect(error.path).toEqual(["chunks", 1, field]);
  value.chunks.splice(2, 0, { type: "gAMA", gamma: 1 });
  expect(png.update(bytes, value)).toEqual(
    file(header(2), chunk(type, data), chunk("gAMA", hex("00000001")), image, end),
  );
});

test("what follows IEND is kept", () => {
  const bytes = file(header(0), image, end, image);
  expect(png.parse(bytes).chunks.at(-1)).toEqual({ type: "IEND", trailer: image });
  expect(png.format(png.parse(bytes))).toEqual(bytes);
});

test("an edit gets its size and CRC", () => {
  const { chunks } = png.parse(file(header(0), image, end));
  const edited = chunks.toSpliced(1, 0, { type: "tEXt", keyword: "Title", text: "Café" });
  expect(png.format({ chunks: edited })).toEqual(
    file(header(0), chunk("tEXt", "Title\0Caf\xe9"), image, end),
  );
  expect(formatError(png, { chunks: chunks.slice(1) }).message).toContain("IHDR must be the first");
  const disguised = { type: "other", name: "gAMA", data: hex("00000001") };
  expect(formatError(png, { chunks: chunks.toSpliced(1, 0, disguised) }).path.slice(0, 2)).toEqual([
    "chunks",
    1,
  ]);
});

const damaged = (bytes) => bytes.with(-1, bytes.at(-1) ^ 1);

test.each([
  ["signature", join("\x89PNG\n\x1a\n", header(0), image, end)],
  ["CRC", file(header(0), damaged(image), end)],
  ["CRC", file(header(0), image, damaged(end))],
  ["colour type", file(header(9), image, end)],
  ["no IDAT", file(header(0), end)],
  ["needs a PLTE", file(header(3), image, end)],
  ["IHDR must be the first", file(image, header(0), end)],
  ["only once", file(header(0), header(0), image, end)],
  ["does not end with an IEND", file(header(0), image)],
  ["does not end with an IEND", file()],
  ["cut short", file(header(0), image.subarray(0, 10))],
])("a bad file is refused: %s", (message, bytes) => {
  expect(parseError(png, bytes).message).toContain(message);
});
