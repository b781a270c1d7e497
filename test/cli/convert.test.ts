import { lstatSync, symlinkSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { broken, point } from "../support/grammars.ts";
import { createProject, succeed } from "../support/project.ts";

const grammars = {
  "point.fmt": point,
  "lines.fmt":
    'line = many(noneOf("\\n!"))\nexport lines = endBy(line, "\\n")\nexport numbers = sepBy(int, " ")\n',
  "binary.fmt":
    'export record = { x"CAFE"; big: u64be; nan: f32be; zero: f64be; data: bytes(2); all: packed(i16be) }\n',
  "row.fmt": "export row = { name: item(string), age: item(int) }\n",
  "sum.fmt":
    'export total = chainLeft(int, among(["+"]))\nexport nest = "[" many(nest) "]" via biCase { a <-> { a } }\n',
};

test("files, standard input and -o, there and back", () => {
  const project = createProject({ ...grammars, "in.txt": "(1, -2)" });
  expect(succeed(project.fmtc(["parse", "point.fmt", "in.txt"]))).toBe('{\n  "x": 1,\n  "y": -2\n}\n');
  expect(succeed(project.fmtc(["parse", "point.fmt", "-o", "new/p.json"], { input: "(3, 4)" }))).toBe("");
  expect(succeed(project.fmtc(["format", "point.fmt", "new/p.json"]))).toBe("(3, 4)");
  expect(succeed(project.fmtc(["format", "point.fmt", "-"], { input: '{"x":5,"y":6}' }))).toBe("(5, 6)");
});

test("the first export is the default, and --rule picks another rule", () => {
  const project = createProject(grammars);
  expect(succeed(project.fmtc(["parse", "lines.fmt"], { input: "1 2\n" }))).toBe('["1 2"]\n');
  expect(succeed(project.fmtc(["parse", "lines.fmt", "--rule", "numbers"], { input: "1 2" }))).toBe(
    "[1, 2]\n",
  );
  expect(succeed(project.fmtc(["parse", "lines.fmt", "--rule", "line"], { input: "1 2" }))).toBe('"1 2"\n');
});

test("bytes, bigints, NaN, -0 and typed arrays survive the trip", () => {
  const project = createProject(grammars);
  const input = Buffer.from(
    "cafe ffffffffffffffff 7fc00000 8000000000000000 00ff fffe0001".replaceAll(" ", ""),
    "hex",
  );
  const json = succeed(project.fmtc(["parse", "binary.fmt"], { input }));
  expect(JSON.parse(json)).toEqual({
    big: { $bigint: "18446744073709551615" },
    nan: { $number: "NaN" },
    zero: { $number: "-0" },
    data: { $bytes: "00ff" },
    all: { $Int16Array: [-2, 1] },
  });
  expect(project.fmtc(["format", "binary.fmt"], { input: json }).bytes).toEqual(input);
});

test("a chain of 100,000 operators survives the trip", () => {
  const project = createProject(grammars);
  const input = `1${"+2".repeat(100_000)}`;
  const json = succeed(project.fmtc(["parse", "sum.fmt"], { input }));
  expect(json.length).toBeLessThan(5_000_000);
  expect(succeed(project.fmtc(["format", "sum.fmt"], { input: json }))).toBe(input);
});

test("--max-depth reaches the codec", () => {
  const project = createProject(grammars);
  const input = "[".repeat(20) + "]".repeat(20);
  const json = succeed(project.fmtc(["parse", "sum.fmt", "-r", "nest"], { input }));
  expect(project.fmtc(["parse", "sum.fmt", "-r", "nest", "--max-depth", "5"], { input }).status).toBe(1);
  expect(project.fmtc(["format", "sum.fmt", "-r", "nest", "--max-depth", "5"], { input: json }).status).toBe(
    1,
  );
});

test("a rule over a list takes and gives JSON", () => {
  const project = createProject(grammars);
  const json = succeed(project.fmtc(["parse", "row.fmt"], { input: '["Ada", "36"]' }));
  expect(JSON.parse(json)).toEqual({ name: "Ada", age: 36 });
  expect(succeed(project.fmtc(["format", "row.fmt"], { input: json }))).toBe('["Ada", "36"]\n');
  expect(project.fmtc(["parse", "row.fmt"], { input: '["Ada"]' }).status).toBe(1);
});

test.each([
  ["windows-1252", "é€\n", "e9800a"],
  ["shift_jis", "日本\n", "93fa967b0a"],
  ["utf-16le", "é\n", "fffee9000a00"],
  ["utf-16be", "é\n", "feff00e9000a"],
])("--encoding %s reads and writes", (encoding, text, hex) => {
  const project = createProject(grammars);
  const json = succeed(
    project.fmtc(["parse", "lines.fmt", "--encoding", encoding], { input: Buffer.from(hex, "hex") }),
  );
  expect(JSON.parse(json)).toEqual([text.trim()]);
  expect(
    project.fmtc(["format", "lines.fmt", "--encoding", encoding], { input: json }).bytes.toString("hex"),
  ).toBe(hex);
});

test("JSON may be saved with a byte-order mark, or as UTF-16", () => {
  const project = createProject(grammars);
  for (const encoding of ["utf8", "utf16le"]) {
    const input = Buffer.from('\uFEFF{"x": 1, "y": 2}\r\n', encoding);
    expect(succeed(project.fmtc(["format", "point.fmt"], { input }))).toBe("(1, 2)");
  }
});

test.each([
  [["parse", "lines.fmt"], "a\nbc!d\n", "  2 | bc!d\n    |   ^\n"],
  [["parse", "lines.fmt"], "\uFEFFa!\n", "  1 | a!\n    |  ^\n"],
  [["parse", "lines.fmt"], "\x1b[2J!\n", "  1 | ␛[2J!\n    |     ^\n"],
  [["parse", "lines.fmt"], Buffer.from("caf\xe9\n", "latin1"), /encoding.*1 \| caf\uFFFD\n {4}\| {4}\^/s],
  [["parse", "binary.fmt"], Buffer.from("cafe0102", "hex"), /00000000 \| ca fe 01 02 .*\^\^/s],
  [["format", "point.fmt"], '{"x": 1,\n "y" 2}', /is not JSON.*2 \| {2}"y" 2\}\n {4}\| {6}\^/s],
  [["format", "point.fmt"], "", "is not JSON"],
  [["format", "point.fmt"], '{"x": 1, "y": 0.5}', "standard input: y: "],
  [["format", "lines.fmt", "--encoding", "latin1"], '["日"]', 'windows-1252 has no "日"'],
  [["parse", "broken.fmt"], "1", "broken.fmt:2:16"],
])("%j refuses %j, says where, and leaves the output alone", (args, input, shown) => {
  const project = createProject({ ...grammars, "broken.fmt": broken, out: "before" });
  const result = project.fmtc([...args, "-o", "out"], { input });
  expect(result).toMatchObject({ status: 1, stdout: "" });
  expect(result.stderr).toMatch(shown);
  expect(result.stderr).not.toMatch(/^\s+at /m);
  expect(project.read("out")).toBe("before");
});

test("-o writes through a link", () => {
  const project = createProject({ ...grammars, target: "" });
  symlinkSync("target", project.path("link"));
  succeed(project.fmtc(["format", "point.fmt", "-o", "link"], { input: '{"x":1,"y":2}' }));
  expect([project.read("target"), lstatSync(project.path("link")).isSymbolicLink()]).toEqual([
    "(1, 2)",
    true,
  ]);
});

test("-o /dev/stdout adds to a file that the shell appends to", () => {
  const project = createProject({ ...grammars, "p.json": '{"x":1,"y":2}', log: "kept " });
  const script = '"$0" "$1" format point.fmt p.json -o /dev/stdout >> log';
  succeed(project.run("bash", ["-c", script, process.execPath, project.bin]));
  expect(project.read("log")).toBe("kept (1, 2)");
});

test("a closed pipe ends the command quietly", () => {
  const project = createProject({ ...grammars, "big.txt": "line\n".repeat(200_000) });
  const script = 'set -o pipefail; "$0" "$1" parse lines.fmt big.txt | head -c 2';
  const result = project.run("bash", ["-c", script, process.execPath, project.bin]);
  expect(result).toMatchObject({ status: 0, stdout: '["', stderr: "" });
});

test("--width, --indent and --max-inflated reach the codec", () => {
  const project = createProject({
    "list.fmt": 'export list = group("[" indented(softBreak sepBy(int, "," spaceBreak)) softBreak "]")',
  });
  const format = (...flags) => succeed(project.fmtc(["format", "list.fmt", ...flags], { input: "[1, 2]" }));
  expect([format(), format("--width", "4", "--indent", "tab")]).toEqual(["[1, 2]", "[\n\t1,\n\t2\n]"]);

  project.write({ "a.gz": gzipSync("a".repeat(100)) });
  succeed(project.fmtc(["parse", "gzip", "a.gz"]));
  expect(project.fmtc(["parse", "gzip", "a.gz", "--max-inflated", "10"]).stderr).toContain("maxInflated");
});
