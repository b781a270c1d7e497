import { describe, expect, test } from "vitest";
import { asciiStl, binaryStl, mesh as columns, stl } from "../../grammars/formats/stl.fmt";
import { hex, join, spelled, u32le } from "./bytes.ts";
import { corpus, filesIn, formatError, parseError } from "./text-files.ts";

const numbersOf = (facets) => facets.flatMap(({ normal, vertices }) => [normal, ...vertices].flat());

describe.runIf(corpus)("the corpus", () => {
  const named = (kind) => filesIn("stl/valid").filter(({ name }) => name.includes(kind));

  test.each(named("-bin-"))("$name", ({ bytes }) => {
    const value = stl.parse(bytes);
    const starts = Array.from({ length: bytes.readUInt32LE(80) }, (_, index) => 84 + 50 * index);
    const floatsAt = (start) =>
      Array.from({ length: 12 }, (_, index) => bytes.readFloatLE(start + 4 * index));
    expect(numbersOf(value.triangles)).toEqual(starts.flatMap(floatsAt));
    expect(value.triangles.map(({ attribute }) => attribute)).toEqual(
      starts.map((at) => bytes.readUInt16LE(at + 48)),
    );
    const whole = spelled(bytes.subarray(0, 84 + 50 * starts.length));
    expect(spelled(stl.format(value))).toBe(whole);
    expect(spelled(binaryStl.format(binaryStl.parse(bytes)))).toBe(whole);
  });

  test.each(named("-ascii-"))("$name", ({ bytes }) => {
    const solids = stl.parse(bytes);
    const after = (pattern) => [...bytes.toString().matchAll(pattern)].map(([, text]) => text.trim());
    expect(solids.map(({ name }) => name)).toEqual(after(/^\s*solid(.*)/gim));
    const numbers = after(/(?:normal|vertex)(.*)/gi).flatMap((line) => line.split(/\s+/).map(Number));
    expect(numbersOf(solids.flatMap(({ facets }) => facets))).toEqual(numbers);
    expect(asciiStl.parse(bytes)).toEqual(solids);
    expect(stl.parse(stl.format(solids))).toEqual(solids);
  });
});

const facet = {
  normal: [0, -0, 1],
  vertices: [
    [0, 0, 0],
    [1.5, 0, 0],
    [0, 2, 0],
  ],
};
const solids = [{ name: "café au lait", facets: [facet] }];
const text = asciiStl.format(solids);
const mesh = { header: join("solid \xff".padEnd(80)), triangles: [{ ...facet, attribute: 0x7c00 }] };

test.each([
  ["a byte-order mark", Buffer.from(`\ufeff${text}`)],
  ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
  ["CRLF and tabs", Buffer.from(text.replaceAll("\n", " \r\n").replaceAll("  ", "\t"))],
  ["CR alone", Buffer.from(text.replaceAll("\n", "\r"))],
  ["no final line end", Buffer.from(text.trimEnd())],
  ["a last NUL", Buffer.from(`${text}\0`)],
  ["Ctrl-Z on the last line", Buffer.from(`${text.replace(/endsolid.*\n/, "endsolid")}\x1a`)],
  ["colours", Buffer.from(text.replace(/(lait|endloop)\n(?=.)/g, "$&  COLOR 0.5 0 1\n"))],
  ["split closing words", Buffer.from(text.replaceAll("end", "END "))],
])("text with %s reads the same", (_, bytes) => {
  expect(stl.parse(bytes)).toEqual(solids);
  expect(asciiStl.parse(bytes)).toEqual(solids);
});

test.each(["", "\n", "\r\n", "\0\0"])("binary data whose header says solid may end with %j", (tail) => {
  expect(stl.parse(join(binaryStl.format(mesh), tail))).toEqual(mesh);
});

test.each([
  ["-nan(ind) nan(snan) +NAN", [Number.NaN, Number.NaN, Number.NaN]],
  ["1.#QNAN0 -1.#IND00e+000 1.#R", [Number.NaN, Number.NaN, Number.NaN]],
  ["1.#INF00 -1.#J +Infinity", [Infinity, -Infinity, Infinity]],
])("the normal %s is read", (digits, normal) => {
  expect(asciiStl.parse(text.replace("0 -0 1", digits))[0].facets[0].normal).toEqual(normal);
});

test("a name that is not UTF-8 is read in the encoding that the caller names", () => {
  const bytes = Buffer.from(text, "latin1");
  expect(stl.parse(bytes, { encoding: "windows-1252" })).toEqual(solids);
  expect(parseError(stl, bytes).message).toContain("encoding option");
});

test("mesh has the numbers of binaryStl as typed arrays", () => {
  const bytes = binaryStl.format({ ...mesh, triangles: [...mesh.triangles, ...mesh.triangles] });
  const twice = (numbers) => Float32Array.from([...numbers, ...numbers]);
  expect(columns.parse(bytes)).toEqual({
    header: mesh.header,
    normals: twice(facet.normal),
    positions: twice(facet.vertices.flat()),
    attributes: Uint16Array.of(0x7c00, 0x7c00),
  });
  expect(columns.format(columns.parse(bytes))).toEqual(bytes);
  expect(parseError(columns, Buffer.from(text)).message).toContain("this STL file is text");
});

test("a binary header may look like a byte-order mark", () => {
  const marked = { ...mesh, header: join(hex("fffe"), " ".repeat(78)) };
  expect(stl.parse(stl.format(marked))).toEqual(marked);
});

test("errors are about the form that the file has", () => {
  const bytes = binaryStl.format(mesh);
  expect(parseError(stl, bytes.subarray(0, -1)).message).toMatch(/triangles\[0\].attribute.*cut short/);
  expect(parseError(stl, join(mesh.header, u32le(0), bytes.subarray(84))).message).toContain("end of input");
  expect(parseError(stl, Buffer.from(text.replace("vertex", "vertx"))).message).toMatch(/"vertex".*line 4/);
  expect(formatError(binaryStl, { ...mesh, header: hex("00") }).path).toEqual(["header"]);
  expect(formatError(asciiStl, [{ name: " a", facets: [] }]).path).toEqual([0, "name"]);
});
