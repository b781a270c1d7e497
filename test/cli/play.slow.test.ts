import { readdirSync } from "node:fs";
import { request } from "node:http";
import { expect, test } from "vitest";
import { list, marks, point, shout } from "../support/grammars.ts";
import { startPlayground } from "../support/playground.ts";
import { createProject, succeed } from "../support/project.ts";

/** `fetch` would tidy the path, and set Host and Origin itself. */
function ask(address, path, { body, ...options } = {}) {
  const { hostname, port } = new URL(address);
  return new Promise((resolve, reject) => {
    const sent = request({ hostname, port, path, ...options }, async (response) =>
      resolve({ status: response.statusCode, text: Buffer.concat(await response.toArray()).toString() }),
    );
    sent.on("error", reject).end(body);
  });
}

const files = {
  "top.fmt": 'import l from "./list.fmt"\nimport s from "./shout.fmt"\nexport top = s.shout l.list\n',
  "list.fmt": list,
  "parts/marks.fmt": marks(","),
  "shout.fmt": shout.grammar,
  "loud.ts": 'export * from "./inner.js";',
  "inner.ts": shout.extern,
  "other.fmt": "// private",
  "notes.txt": "private",
  "in.txt": "a1,2",
};

test("the server answers only its own page, at the printed address", async () => {
  const { address } = await startPlayground(files, "top.fmt", "in.txt");
  const { pathname: home, hostname, origin } = new URL(address);
  expect([hostname, home.length > 30]).toEqual(["127.0.0.1", true]);
  const statusOf = async (path, options) => (await ask(address, path, options)).status;
  expect(await statusOf(home)).toBe(200);
  expect(await statusOf(`${home}input`, { headers: { origin } })).toBe(200);
  for (const path of ["/", "/input", "//input", `${home.slice(0, -2)}/input`])
    expect(await statusOf(path)).toBe(403);
  for (const headers of [{ host: "site.example" }, { origin: "http://site.example" }, { origin: "null" }])
    expect(await statusOf(`${home}input`, { headers })).toBe(403);
  for (const path of ["notes.txt", "../notes.txt", "fmtc-play/../../package.json", "top.fmt"])
    expect(await statusOf(home + path)).toBe(404);
});

test("it gives out the grammar, its imports and externs, and the input, and saves only over what the page has seen", async () => {
  const { address, project } = await startPlayground(files, "top.fmt", "in.txt");
  const home = new URL(address).pathname;
  const start = async () => (await ask(address, `${home}start`)).text;
  const { grammars, scripts, text: before } = JSON.parse(await start()).project;
  expect(Object.keys(grammars).sort()).toEqual(["list.fmt", "parts/marks.fmt", "shout.fmt"]);
  expect(Object.keys(scripts).sort()).toEqual(["inner.ts", "loud.ts"]);
  expect((await ask(address, `${home}input`)).text).toBe("a1,2");

  const save = async (body) => (await ask(address, `${home}grammar`, { method: "PUT", body })).status;
  const text = 'import n from "./notes.txt"\nextern f: string <-> string from "./notes.txt"\n';
  expect([await save("{"), await save(JSON.stringify({ text, before: "older" }))]).toEqual([400, 409]);
  expect(project.read("top.fmt")).toBe(before);
  expect(await save(JSON.stringify({ text, before }))).toBe(204);
  expect(project.read("top.fmt")).toBe(text);
  expect(await start()).not.toContain("private");
});

test("a shipped format is never saved over", async () => {
  const { address } = await startPlayground({}, "toml");
  const body = JSON.stringify({ text: "", before: "" });
  expect((await ask(address, `${new URL(address).pathname}grammar`, { method: "PUT", body })).status).toBe(
    403,
  );
});

test("--out-dir replaces its own site, and no other page", () => {
  const project = createProject({ "point.fmt": point, "mine/index.html": "mine" });
  succeed(project.fmtc(["play", "--out-dir", "site"]));
  expect(succeed(project.fmtc(["play", "point.fmt", "--out-dir", "site"]))).toContain(
    "wrote site/index.html",
  );
  expect(project.read("site/fmtc-play/start.js")).not.toContain(project.folder);
  expect(project.fmtc(["play", "--out-dir", "mine"]).status).toBe(1);
  expect([readdirSync(project.path("mine")), project.read("mine/index.html")]).toEqual([
    ["index.html"],
    "mine",
  ]);
});

test.each([
  [["missing.fmt"], "cannot read missing.fmt"],
  [["toml", "missing.toml"], "cannot read missing.toml"],
  [["a.toml"], "fmtc play toml a.toml"],
])("%j is refused in one line", (args, message) => {
  const { status, stderr } = createProject({ "a.toml": "[a]" }).fmtc(["play", ...args]);
  expect([status > 0, stderr.trimEnd().split("\n")]).toEqual([true, [expect.stringContaining(message)]]);
});
