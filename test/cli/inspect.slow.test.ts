import { expect, test } from "vitest";
import { point } from "../support/grammars.ts";
import { createProject, succeed } from "../support/project.ts";

test("the tree has each field's place, text and value", () => {
  const project = createProject({ "point.fmt": point });
  expect(succeed(project.fmtc(["inspect", "point.fmt"], { input: "(12, -3)" })).split("\n")).toEqual([
    "  line offset    size  text                       value",
    "   1:1      0       8                             point",
    "   1:2      1       2  12                         ├ x: 12",
    "   1:6      5       2  -3                         └ y: -3",
    "",
  ]);
});

test("a bad file gives the tree so far, the error, and exit code 1, also as a page", () => {
  const project = createProject({ "point.fmt": point, "bad.txt": "(12; 3)" });
  const { status, stdout, stderr } = project.fmtc(["inspect", "point.fmt", "bad.txt"]);
  expect(stdout).toMatch(/x: 12\n +1:4 .* ✗ expected/);
  expect([status, stderr]).toEqual([1, expect.stringContaining("bad.txt: line 1, column 4: expected")]);
  expect(project.fmtc(["inspect", "point.fmt", "bad.txt", "--html", "a.html"])).toMatchObject({
    status: 1,
    stdout: "",
  });
  expect(project.read("a.html")).toMatch(/^<!doctype html>/);
  expect(project.fmtc(["inspect", "point.fmt", "bad.txt", "--html", "bad.txt"]).status).toBe(2);
  expect(project.read("bad.txt")).toBe("(12; 3)");
});

test("long lists are shortened, but never the way to a failure", () => {
  const project = createProject({ "a.fmt": "export a = many({ n: u16be })", data: Buffer.alloc(6001) });
  const lines = (...flags) =>
    project
      .fmtc(["inspect", "a.fmt", "data", ...flags])
      .stdout.trimEnd()
      .split("\n");
  expect(lines()).toHaveLength(202);
  expect(lines().join("\n")).toMatch(/… 2901 more.*\[2999\].*✗/s);
  expect(lines("--all")).toHaveLength(6003);
  expect(lines("--depth", "1", "--all")).toHaveLength(3003);
});

test("a file cannot steer the terminal", () => {
  const evil = "\x1b[2J\x9b\x07\r\u202e";
  const grammar =
    'export a = { "\\x1b]0;": sepBy(many1(noneOf("=")) "=" many(noneOf(";")), ";") via entries; "!" }';
  const project = createProject({ "a.fmt": grammar, data: `${evil}=${evil};x${evil}` });
  const { stdout, stderr } = project.fmtc(["inspect", "a.fmt", "data"]);
  expect(stdout).toContain("␛[2J");
  expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
});

test("it reads as deep as parse does, and tables given as JSON", () => {
  const project = createProject({ "t.fmt": 'export t = { port: key("port", integer) }' });
  const input = `${'{"a":'.repeat(999)}1${"}".repeat(999)}`;
  expect(succeed(project.fmtc(["inspect", "json"], { input }))).toContain("(999) a: 1");
  expect(succeed(project.fmtc(["inspect", "t.fmt"], { input: '{"port": 80}' }))).toMatch(/^ +└ port: 80$/m);
});
