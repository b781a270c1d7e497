import { expect, test } from "vitest";
import { broken, list, marks, point, shout } from "../support/grammars.ts";
import { startEditor } from "./client.ts";

test("diagnostics follow the typing, with their place and hint", async () => {
  const editor = await startEditor({}, []);
  await editor.type("a.fmt", broken);
  await editor.shows("a.fmt", ["2 unknown-name"]);
  expect(editor.diagnostics("a.fmt")[0]).toMatchObject({
    severity: 1,
    range: { start: { line: 1, character: 15 }, end: { line: 1, character: 18 } },
    message: expect.stringContaining("Did you mean `many`?"),
  });
  await editor.connection.sendNotification("textDocument/didChange", {
    textDocument: { uri: editor.uriOf("a.fmt"), version: 9 },
    contentChanges: [{ range: editor.diagnostics("a.fmt")[0].range, text: "many" }],
  });
  await editor.shows("a.fmt", []);

  await editor.type("untitled:1", '\ufeffexport a = "😀" nope\r\nspare = int\r\n');
  await editor.shows("untitled:1", ["1 unknown-name"]);
  expect(editor.diagnostics("untitled:1")[0].range.start.character).toBe(17);
  await editor.type("untitled:1", "export a = int\r\nspare = int\r\n");
  await editor.shows("untitled:1", ["2 unused-rule"]);
  await editor.close("untitled:1");
  await editor.shows("untitled:1", []);

  await editor.connection.sendRequest("shutdown");
  await editor.connection.sendNotification("exit");
  expect(await editor.exited).toEqual([0, null]);
});

test("an importer sees the open buffer, else the disk, and follows both", async () => {
  const editor = await startEditor();
  await editor.type("list.fmt", `${list}test list "1,2" <-> [1, 2]\n`);
  await editor.shows("list.fmt", ["1 import-not-found"]);
  editor.project.write({ "parts/marks.fmt": marks(",") });
  await editor.shows("list.fmt", []);
  await editor.type("parts/marks.fmt", marks(";"));
  await editor.shows("list.fmt", ["3 test-failed"]);
  await editor.type("parts/marks.fmt", 'export comma = ","');
  await editor.shows("list.fmt", ["2 unknown-name"]);
  await editor.close("parts/marks.fmt");
  await editor.shows("list.fmt", []);
});

test("an error two imports away stands at the import that leads there", async () => {
  const editor = await startEditor({
    "fine.fmt": "export n = int",
    "middle.fmt": 'import far from "./far.fmt"\nexport m = far.point',
    "far.fmt": broken,
  });
  await editor.type(
    "a.fmt",
    'import f from "./fine.fmt"\nimport m from "./middle.fmt"\nexport a = f.n ":" m.m',
  );
  await editor.shows("a.fmt", ["2 unknown-name"]);
  const [{ message, relatedInformation }] = editor.diagnostics("a.fmt");
  expect(message).toBe("far.fmt:2: unknown name `mny`");
  expect(relatedInformation[0].location.uri).toBe(editor.uriOf("far.fmt"));
  await editor.type("far.fmt", point);
  await editor.shows("a.fmt", []);
});

test("a failing test line shows the difference", async () => {
  const editor = await startEditor();
  await editor.type("a.fmt", `${point}test point "(1, 2)" -> { x: 1, y: 3 }\n`);
  await editor.shows("a.fmt", ["5 test-failed"]);
  expect(editor.diagnostics("a.fmt")[0].message).toMatch(/parse gave another value.*3.*2/s);
});

test("the externs of a shipped format run unasked", async () => {
  const editor = await startEditor();
  const grammar = 'import toml from "fmtc/formats/toml"\nexport a = toml.document via key("n", integer)\n';
  await editor.type("a.fmt", `${grammar}test a "n = 1" -> 1\ntest a "n = 1" -> 2\n`);
  await editor.shows("a.fmt", ["4 test-failed"]);
});

const noting = `import { writeFileSync } from "node:fs";
writeFileSync("ran", "");
console.log("Content-Length: 1");
${shout.extern}`;

test("a project's externs do not run unasked, while the other lines do", async () => {
  const editor = await startEditor({ "loud.ts": noting, "shout.fmt": shout.grammar });
  await editor.type("shout.fmt", `${shout.grammar}export n = int\ntest n "1" -> 2\n`);
  await editor.shows("shout.fmt", ["4 test-not-run", "6 test-failed"]);
  await editor.type("b.fmt", 'import s from "./shout.fmt"\nexport b = s.shout\ntest b "1" -> error');
  await editor.shows("b.fmt", ["3 test-not-run"]);
  expect(editor.project.exists("ran")).toBe(false);
});

test("with --run-externs they run, and again when they are edited", async () => {
  const editor = await startEditor({ "loud.ts": noting.replace("toUpperCase", "trim") }, ["--run-externs"]);
  await editor.type("shout.fmt", `${shout.grammar}export n = int\ntest n "1" -> 2\n`);
  await editor.shows("shout.fmt", ["4 test-failed", "6 test-failed"]);
  editor.project.write({ "loud.ts": noting });
  await editor.shows("shout.fmt", ["6 test-failed"]);
  expect(editor.project.exists("ran")).toBe(true);
});

test("a line that loops or exits is a failure, and the server goes on", async () => {
  const editor = await startEditor(
    {
      "f.js":
        "export const f = { to(n) { while (n === 1); if (n === 2) process.exit(); return n }, from: (n) => n };",
    },
    ["--run-externs"],
  );
  const grammar = 'extern f: number <-> number from "./f.js"\nexport n = int via f\n';
  await editor.type("a.fmt", `${grammar}test n "1" -> 1\ntest n "3" -> 3\ntest n "2" -> 2\n`);
  expect((await editor.ask("hover", "a.fmt", "export ‸n")).contents.value).toContain("n: number");
  await editor.shows("a.fmt", ["3 test-failed", "5 test-failed"]);
  expect(editor.diagnostics("a.fmt").map(({ message }) => message)).toEqual([
    expect.stringContaining("did not end within"),
    expect.stringContaining("ended the process"),
  ]);
  await editor.type("a.fmt", `${grammar}\ntest n "3" -> 4\n`);
  await editor.shows("a.fmt", ["4 test-failed"]);
});
