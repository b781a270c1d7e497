import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { broken, point } from "../support/grammars.ts";
import { createProject, succeed } from "../support/project.ts";

const files = {
  "point.fmt": point,
  "byte.fmt": "export byte = u8",
  "text.fmt": "export text = many(anyChar)",
  "out.cjs": "process.stdout.isTTY = true;",
  "err.cjs": "process.stderr.isTTY = true;",
};
const onTerminal = (project, stream, args, input) =>
  project.node(["-r", `./${stream}.cjs`, project.bin, ...args], { input, env: { TERM: "xterm" } });

test("binary output is kept from a terminal, unless it is asked for", () => {
  const project = createProject(files);
  expect(onTerminal(project, "out", ["format", "byte.fmt"], "65")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("-o FILE"),
  });
  expect(succeed(onTerminal(project, "out", ["format", "byte.fmt", "-o", "-"], "65"))).toBe("A");
});

test("JSON on a terminal has colours, and no control character of the input", () => {
  const output = succeed(onTerminal(createProject(files), "out", ["parse", "text.fmt"], "a\u009b1"));
  expect(output).toBe('\x1b[32m"a\\u009b1"\x1b[39m\n');
});

test("FORCE_COLOR colours a pipe, which still reads back, and no file", () => {
  const project = createProject({ ...files, "broken.fmt": broken });
  const forced = { input: "(1, 2)", env: { FORCE_COLOR: "1" } };
  const json = succeed(project.fmtc(["parse", "point.fmt"], forced));
  expect(json).toContain('\x1b[34m"x"\x1b[39m: \x1b[33m1\x1b[39m');
  expect(succeed(project.fmtc(["format", "point.fmt"], { input: json }))).toBe("(1, 2)");
  succeed(project.fmtc(["parse", "point.fmt", "-o", "p.json"], forced));
  expect(JSON.parse(project.read("p.json"))).toEqual({ x: 1, y: 2 });
  expect(project.fmtc(["check", "broken.fmt"], forced).stderr).toContain("\x1b[");
  expect(project.fmtc(["check", "broken.fmt"], { env: { FORCE_COLOR: "0" } }).stderr).not.toContain("\x1b[");
});

test("a large file shows progress, which is cleared before an error", () => {
  const project = createProject({ ...files, "big.txt": "a".repeat(3e6) });
  const { stderr } = onTerminal(project, "err", ["parse", "point.fmt", "big.txt"]);
  expect(stderr.startsWith("\rreading 3.0 MB of big.txt…\x1b[K\r\x1b[K")).toBe(true);
});

test("Ctrl-C leaves no temporary file, also where nothing waits for input", async () => {
  const project = createProject(files);
  const temporary = () => readdirSync(project.folder).filter((name) => name.endsWith(".tmp"));
  const { child } = project.start([project.bin, "sample", "point.fmt", "-n", "1000000000", "-o", "out"]);
  await expect.poll(temporary).toHaveLength(1);
  child.kill("SIGINT");
  await expect.poll(() => child.signalCode).toBe("SIGINT");
  expect([temporary(), project.exists("out")]).toEqual([[], false]);
});

test("FMTC_DEBUG gives the stack of an error inside the compiler", () => {
  const project = createProject({
    ...files,
    "fault.cjs":
      'Set.prototype.add = new Proxy(Set.prototype.add, { apply(add, set, args) { if (args[0] === "point") throw new TypeError("planted"); return add.apply(set, args); } });',
  });
  const build = (env) =>
    project.node(["-r", "./fault.cjs", project.bin, "build", "point.fmt"], { env }).stderr;
  expect(build({})).toMatch(/internal-error.*planted(?!.*fault\.cjs)/s);
  expect(build({ FMTC_DEBUG: "1" })).toMatch(/planted\n\s+at .*fault\.cjs/);
});

test.each([
  [["inspect", "logo.png"], "fmtc inspect png logo.png"],
  [["parse", "my song.mid"], 'fmtc parse midi "my song.mid"'],
  [["parse", "data.xyz", "point.fmt"], "fmtc parse point.fmt data.xyz"],
  [["parse", "data.xyz"], "fmtc parse GRAMMAR data.xyz"],
])("a file in the grammar's place gets the right command: %j", (args, command) => {
  const data = Buffer.from("89504e47", "hex");
  const project = createProject({ ...files, "logo.png": data, "my song.mid": data, "data.xyz": "(1, 2)" });
  const { status, stderr } = project.fmtc(args);
  expect([status, stderr]).toEqual([2, expect.stringContaining(command)]);
  expect(stderr).not.toContain("UTF-8");
});
