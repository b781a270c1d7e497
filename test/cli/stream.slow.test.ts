import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { createProject, succeed } from "../support/project.ts";

const grammars = {
  "counted.fmt": "export numbers = counted(u8, i64be)\n",
  "log.fmt": 'export log = { name: many1(letter); "\\n"; entries: many(int "\\n") }\n',
  "late.fmt": 'export a = { n <- length(xs) =|= int; xs: many("," int) }\n',
  "point.fmt": 'export point = int "," int\n',
};

function shell(project, script) {
  return project.run("bash", ["-c", `fmtc() { "$NODE" "$BIN" "$@"; }; ${script}`], {
    env: { NODE: process.execPath, BIN: project.bin },
  });
}

test("a list becomes a line for each item, and is taken back", () => {
  const project = createProject({ "a.csv": 'a,"b\nc"\r\né,\r\n' });
  const lines = succeed(project.fmtc(["parse", "csv", "a.csv", "--rule", "csv", "--stream"]));
  expect(lines).toBe('["a","b\\nc"]\n["é",""]\n');
  const format = ["format", "csv", "--rule", "csv", "--stream"];
  expect(succeed(project.fmtc(format, { input: lines }))).toBe('a,"b\nc"\né,\n');
  const windows = Buffer.from('\uFEFF["a"]\r\n\r\n["b"]', "utf16le");
  expect(succeed(project.fmtc(format, { input: windows }))).toBe("a\nb\n");
});

test("a header or a count gets the first line", () => {
  const project = createProject(grammars);
  const log = succeed(project.fmtc(["parse", "log.fmt", "--stream"], { input: "ab\n1\n2\n" }));
  expect(log).toBe('{"name":"ab","entries":{"$items":null}}\n1\n2\n');
  expect(succeed(project.fmtc(["format", "log.fmt", "--stream"], { input: log }))).toBe("ab\n1\n2\n");
  const bytes = Buffer.from("01ffffffffffffffff", "hex");
  const numbers = succeed(project.fmtc(["parse", "counted.fmt", "--stream"], { input: bytes }));
  expect(numbers).toBe('{"$items":1}\n{"$bigint":"-1"}\n');
  expect(project.fmtc(["format", "counted.fmt", "--stream"], { input: numbers }).bytes).toEqual(bytes);
  const bare = { input: '{"$bigint":"-1"}\n' };
  expect(project.fmtc(["format", "counted.fmt", "--stream", "--count", "1"], bare).bytes).toEqual(bytes);
});

test.each([
  [
    ["parse", "point.fmt", "--stream"],
    "",
    1,
    "the rule point cannot be streamed: it does not end in a repetition",
  ],
  [["parse", "log.fmt", "none.txt", "--stream"], "", 1, "cannot read none.txt: no such file"],
  [
    ["parse", "log.fmt", "--stream", "--max-item-size", "4"],
    "a\n123456789\n",
    1,
    "line 2, column 1: the size",
  ],
  [["parse", "counted.fmt", "--stream"], "\x01abc", 1, "00000000 | 01 61 62 63"],
  [["parse", "log.fmt", "--max-item-size", "4"], "", 2, "--max-item-size needs --stream"],
  [["format", "log.fmt", "--stream"], "1\n", 1, 'as in {"entries":{"$items":null}}'],
  [["format", "log.fmt", "--stream"], "", 1, "the first line must hold"],
  [["format", "late.fmt", "--stream"], '{"xs":{"$items":null}}\n1\n', 1, "give it with --count"],
  [["format", "counted.fmt", "--stream"], '{"$items":2}\n', 1, "has 0 items, where 2 were announced"],
  [
    ["format", "csv", "--rule", "csv", "--stream"],
    '["a"]\n\n["b" 1]\n',
    1,
    "line 3 of standard input is not JSON",
  ],
  [["format", "csv", "--rule", "csv", "--stream"], '["a"]\n[1]\n', 1, "[1][0]: expected a string"],
])("%j refuses %j", (args, input, status, message) => {
  const result = createProject(grammars).fmtc(args, { input });
  expect(result.stderr).toContain(message);
  expect(result.stderr).not.toMatch(/^\s+at /m);
  expect(result.status).toBe(status);
});

test("an error comes after the good items with its line, and leaves the output file alone", () => {
  const project = createProject({ ...grammars, "in.txt": `a\n${"12\n".repeat(99_999)}1x\n`, out: "old" });
  const { stdout, stderr, status } = project.fmtc(["parse", "log.fmt", "in.txt", "--stream"]);
  expect([status, stdout.split("\n").length]).toEqual([1, 100_001]);
  expect(stderr).toMatch(
    /in\.txt: line 100001, column 2: .* in entries\[99999\].*\n +100001 \| 1x\n +\| {2}\^/,
  );
  expect(project.fmtc(["parse", "log.fmt", "in.txt", "--stream", "-o", "out"]).status).toBe(1);
  expect(project.read("out")).toBe("old");
});

test.each(["utf-16le", "windows-1252"])("long output in %s reads back", (encoding) => {
  const project = createProject({ "in.jsonl": '["é€"]\n'.repeat(40_000) });
  const options = ["csv", "--rule", "csv", "--stream", "--encoding", encoding];
  succeed(project.fmtc(["format", ...options, "in.jsonl", "-o", "out.csv"]));
  expect(succeed(project.fmtc(["parse", ...options, "out.csv"])) === project.read("in.jsonl")).toBe(true);
});

test.each([
  ["yes a,b", "parse", '["a","b"]\n'],
  [`yes '["a"]'`, "format", "a\n"],
])("a closed pipe ends the endless `%s` quietly", (source, command, line) => {
  const script = `${source} | fmtc ${command} csv --rule csv --stream | head -n 1; exit \${PIPESTATUS[1]}`;
  expect(shell(createProject(), script)).toMatchObject({ status: 0, stdout: line, stderr: "" });
});

test("an item is printed while the input is open, and an error does not wait for its end", async () => {
  const project = createProject(grammars);
  const running = project.start([project.bin, "parse", "log.fmt", "--stream"]);
  running.child.stdin.write("a\n17\n");
  await expect.poll(() => running.output).toContain("\n17\n");
  running.child.stdin.write("x");
  await expect.poll(() => running.child.exitCode).toBe(1);
});

test("an interruption leaves no file behind", async () => {
  const project = createProject(grammars);
  const temporary = () => readdirSync(project.folder).filter((name) => name.endsWith(".tmp"));
  const { child } = project.start([project.bin, "parse", "log.fmt", "--stream", "-o", "out"]);
  await expect.poll(temporary).toHaveLength(1);
  child.kill("SIGINT");
  await expect.poll(() => child.signalCode).toBe("SIGINT");
  expect([temporary(), project.exists("out")]).toEqual([[], false]);
});

test("a terminal shows progress, which is cleared at the end", () => {
  const project = createProject({ "a.csv": "a,b\n", "terminal.cjs": "process.stderr.isTTY = true;" });
  const args = ["parse", "csv", "a.csv", "--rule", "csv", "--stream"];
  const { stderr } = project.node(["-r", "./terminal.cjs", project.bin, ...args]);
  expect(stderr).toBe("\r0.0 MB of 0.0 MB (100%), 1 item\x1b[K\r\x1b[K");
  expect(project.fmtc(args).stderr).toBe("");
});
