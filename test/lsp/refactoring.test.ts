import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { startEditor } from "./client.ts";

const files = {
  "lib/parts.fmt":
    'export word = u16be\nexport head = { size: word, "!" }\ntest head x"000121" <-> { size: 1 }\n',
  "main.fmt": `import parts from "./lib/parts.fmt"
export file = { head: parts.head, n <- parts.word, data: bytes(head.size + n) }
export pair(p) = { a <- p, b <- manyN(2, i => u8), return { a, b } }
`,
  "deep/other.fmt": 'import lib from "../lib/parts.fmt"\n// word\nword = lib.word\nexport two = word word\n',
};

const applied = (text, edits) => TextDocument.applyEdits(TextDocument.create("", "fmt", 0, text), edits);

test("references and renames follow imports, and a rename that would change a meaning is refused", async () => {
  const { ask, type } = await startEditor(files);
  await type("main.fmt", files["main.fmt"]);
  const places = async (context, includeDeclaration) =>
    (await ask("references", "main.fmt", context, { context: { includeDeclaration } }))
      .map(({ uri, range }) => `${uri.split("/").at(-1)}:${range.start.line + 1}`)
      .sort();
  expect(await places("parts.wo‸rd", false)).toEqual(["main.fmt:2", "other.fmt:3", "parts.fmt:2"]);
  expect(await places("parts.wo‸rd", true)).toContain("parts.fmt:1");

  const renamed = async (context, newName, name = "main.fmt") => {
    const { changes } = await ask("rename", name, context, { newName });
    return Object.entries(changes)
      .map(([uri, edits]) => applied(readFileSync(fileURLToPath(uri), "utf8"), edits))
      .sort();
  };
  expect(await renamed("parts.wo‸rd", "short")).toEqual([
    files["lib/parts.fmt"].replaceAll("word", "short"),
    files["deep/other.fmt"].replace("lib.word", "lib.short"),
    files["main.fmt"].replace("word", "short"),
  ]);
  expect(await renamed("import pa‸rts", "lib")).toEqual([
    files["main.fmt"].replace(/parts(?!\.fmt)/g, "lib"),
  ]);
  expect((await renamed("{ ‸a <-", "first"))[0]).toContain(
    "{ first <- p, b <- manyN(2, i => u8), return { a: first, b } }",
  );
  expect((await renamed("‸i =>", "index"))[0]).toContain("index => u8");
  await type("lib/parts.fmt", files["lib/parts.fmt"]);
  expect(await renamed("{ si‸ze", "count", "lib/parts.fmt")).toEqual(
    [files["lib/parts.fmt"], files["main.fmt"]].map((text) => text.replaceAll("size", "count")),
  );

  await expect(renamed("parts.wo‸rd", "head")).rejects.toThrow(/would break line/);
  await expect(renamed("pair(‸p)", "u8")).rejects.toThrow(/means something else/);
  await expect(renamed("pair(‸p)", "a b")).rejects.toThrow(/is no name/);
  await expect(ask("prepareRename", "main.fmt", "by‸tes")).rejects.toThrow(/built in/);
});

test("formatting, quick fixes and semantic tokens", async () => {
  const { ask, type } = await startEditor();
  const text = "/* a\nb */ export a={ x:mny(digit) }";
  await type("a.fmt", text);
  expect(applied(text, await ask("formatting", "a.fmt", "‸", { options: {} }))).toBe(
    "/* a\nb */ export a = { x: mny(digit) }\n",
  );

  const range = { start: { line: 1, character: 19 }, end: { line: 1, character: 19 } };
  const [fix] = await ask("codeAction", "a.fmt", "‸", { range, context: { diagnostics: [] } });
  expect(applied(text, Object.values(fix.edit.changes)[0])).toBe(text.replace("mny", "many"));

  const { data } = await ask("semanticTokens/full", "a.fmt");
  const [comment, keyword, rule, field] = [6, 5, 0, 2];
  expect(data).toEqual(
    [
      [0, 0, 4, comment, 0],
      [1, 0, 4, comment, 0],
      [0, 5, 6, keyword, 0],
      [0, 7, 1, rule, 1],
      [0, 4, 1, field, 1],
      [0, 6, 5, rule, 2],
    ].flat(),
  );
});

test("an editor gets only what it supports", async () => {
  const { ask, type } = await startEditor({}, ["--stdio"], {});
  await type("a.fmt", "export a = { x: u8 }");
  expect((await ask("hover", "a.fmt", "‸x:")).contents).toEqual({
    kind: "plaintext",
    value: expect.stringMatching(/^\(field\) x: [^`]*$/),
  });
  expect(await ask("documentSymbol", "a.fmt")).toMatchObject([
    { name: "a", location: {} },
    { name: "x", containerName: "a" },
  ]);
});
