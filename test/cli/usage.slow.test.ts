import { expect, test } from "vitest";
import { broken, point } from "../support/grammars.ts";
import { createProject, succeed } from "../support/project.ts";

test("--version is the package's", () => {
  const project = createProject();
  const { version } = JSON.parse(project.read("node_modules/fmtc/package.json"));
  expect(succeed(project.fmtc(["--version"]))).toBe(`${version}\n`);
});

test("the program and each of its commands have help with examples", () => {
  const project = createProject();
  const help = succeed(project.fmtc(["--help"]));
  expect(help).toContain("Examples:");
  const commands = [...help.matchAll(/^ {2}(\w+) \[options\]|^ {2}(\w+) \[paths/gm)].map((m) => m[1] ?? m[2]);
  expect(commands).toEqual(expect.arrayContaining(["build", "check", "test", "parse", "format"]));
  for (const command of commands) expect(succeed(project.fmtc([command, "--help"]))).toContain("Examples:");
});

test.each([
  [[], "Usage:"],
  [["biuld"], "Did you mean build?"],
  [["fmt"], "fmtc tidy"],
  [["build", "--module", "cjs"], "--module needs --js"],
  [["build", "--jsx"], "unknown option"],
  [["build", "--js", "--dts-only"], "cannot be used with"],
  [["build", "--check", "--watch"], "cannot be used with"],
  [["parse"], "missing required argument"],
  [["parse", "nonesuch"], "neither a grammar file nor one of"],
  [["parse", "point.fmt", "a", "b"], "too many arguments"],
  [["parse", "point.fmt", "--rule", "pint"], "--rule takes one of: point"],
  [["parse", "point.fmt", "--encoding", "klingon"], "Expected an encoding"],
  [["format", "point.fmt", "--max-depth", "-1"], "Expected a whole number"],
])("bad usage exits with 2: %j", (args, message) => {
  const result = createProject({ "point.fmt": point }).fmtc(args);
  expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test.each([
  [["check", "missing.fmt"], "cannot read missing.fmt: no such file or directory"],
  [["build", "missing.fmt"], "cannot read missing.fmt: no such file or directory"],
  [["test", "empty"], "no .fmt files in empty"],
  [["parse", "missing.fmt"], "cannot read missing.fmt: no such file or directory"],
  [["parse", "point.fmt", "missing.txt"], "cannot read missing.txt: no such file or directory"],
  [["parse", "point.fmt", "empty"], "cannot read empty: it is a folder"],
  [["parse", "point.fmt", "a.txt", "-o", "empty"], "cannot write empty: it is a folder"],
])("a file that is not there exits with 1, in one line: %j", (args, message) => {
  const project = createProject({ "point.fmt": point, "a.txt": "(1, 2)", "empty/.keep": "" });
  expect(project.fmtc(args)).toMatchObject({ status: 1, stdout: "", stderr: `error: ${message}\n` });
});

test("there is colour on a terminal only", () => {
  const project = createProject({
    "broken.fmt": broken,
    "terminal.js": "process.stderr.isTTY = true;",
  });
  const onTerminal = (env) => project.node(["--import", "./terminal.js", project.bin, "check"], { env });
  expect(project.fmtc(["check"]).stderr).not.toContain("\x1b[");
  expect(onTerminal({ TERM: "xterm" }).stderr).toContain("\x1b[");
  expect(onTerminal({ TERM: "xterm", NO_COLOR: "1" }).stderr).not.toContain("\x1b[");
});

test("only building loads ts-morph", () => {
  const project = createProject({
    "point.fmt": point,
    "spy.cjs": `process.on("exit", () => {
      if (Object.keys(require.cache).some((file) => file.includes("ts-morph"))) console.error("ts-morph");
    });`,
  });
  const loads = (args, input) => project.node(["-r", "./spy.cjs", project.bin, ...args], { input }).stderr;
  expect(loads(["build"])).toBe("ts-morph\n");
  expect(loads(["check"])).toBe("");
  expect(loads(["test"])).toBe("");
  expect(loads(["parse", "point.fmt"], "(1, 2)")).toBe("");
  expect(loads(["format", "point.fmt"], '{"x": 1, "y": 2}')).toBe("");
});
