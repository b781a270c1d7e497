import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { shout } from "../support/grammars.ts";
import { repository } from "../support/project.ts";
import { startEditor } from "./client.ts";

const library = '/// Two bytes.\nexport word = u16be\nhidden = u8\nexport other = hidden "!"\n';
const grammar = `import lib from "./lib.fmt"
/// A whole file.
export file = { magic; chunks: many(chunk) }
magic = "AB"
chunk = {
  size <- lib.word
  /// What it holds.
  data: bytes(size)
  tail: { last: u8 }
}
`;
const half = `${grammar}export half(p) = {\n  count <- u8\n  items: manyN(count, chunk lib.\nexport after = magic u8\n`;

async function open(text) {
  const editor = await startEditor({ "lib.fmt": library, "loud.ts": shout.extern });
  await editor.type("a.fmt", text);
  return {
    ...editor,
    hover: async (context) => (await editor.ask("hover", "a.fmt", context))?.contents.value,
    labels: async (context) => (await editor.ask("completion", "a.fmt", context)).map(({ label }) => label),
    async goTo(context) {
      const found = await editor.ask("definition", "a.fmt", context);
      return found && `${found.uri.split("/").at(-1)}:${found.range.start.line + 1}`;
    },
  };
}

test("hover gives the type, the carrier and the documentation", async () => {
  const { hover } = await open(grammar);
  const file = await hover("export fi‸le");
  expect(file).toContain("export file over bytes");
  expect(file).toContain("file: { chunks: Chunk[] }\ntype Chunk = {");
  expect(file).toContain("A whole file.");
  expect(await hover("lib.wo‸rd")).toMatch(/word over bytes.*word: number.*Two bytes\./s);
  expect(await hover("da‸ta:")).toMatch(/\(field\) data: Uint8Array.*What it holds\./s);
  expect(await hover("bytes(si‸ze)")).toContain("(local) size: Word\ntype Word = number");
  expect(await hover("ma‸ny(")).toMatch(/many\(p\).*any number of times/s);
  expect(await hover("{ ma‸gic")).toContain("A unit");
  expect(await hover("whole fi‸le")).toBeUndefined();
});

test("go to definition crosses files", async () => {
  const { goTo } = await open(grammar + shout.grammar);
  expect(await goTo("many(ch‸unk)")).toBe("a.fmt:5");
  expect(await goTo("bytes(si‸ze)")).toBe("a.fmt:6");
  expect(await goTo("lib.wo‸rd")).toBe("lib.fmt:2");
  expect(await goTo("./li‸b.fmt")).toBe("lib.fmt:1");
  expect(await goTo("via lo‸ud")).toBe("a.fmt:11");
  expect(await goTo("./lo‸ud.js")).toBe("loud.ts:1");
  expect(await goTo("test sh‸out")).toBe("a.fmt:12");
  expect(await goTo("ma‸ny(")).toMatch(/^prelude\.fmt:[1-9]\d+$/);
});

test("completion offers what can be named there", async () => {
  const { labels } = await open(grammar);
  const inChunk = await labels("bytes(‸size");
  expect(inChunk).toEqual(expect.arrayContaining(["size", "magic", "lib", "sepBy", "u32le", "crc32", "via"]));
  for (const name of ["last", "chunks", "word", "_sign"]) expect(inChunk).not.toContain(name);
  expect(await labels("<- lib.‸")).toEqual(["word", "other"]);
  expect(await labels('from "./‸')).toContain("./lib.fmt");
  expect(await labels('"A‸B"')).toEqual([]);
  expect(await labels("whole ‸")).toEqual([]);
});

test("the outline nests fields in their rules", async () => {
  const { ask } = await open(grammar);
  const names = (symbols) =>
    symbols
      .map(({ name, children }) => (children.length > 0 ? `${name}(${names(children)})` : name))
      .join(" ");
  expect(names(await ask("documentSymbol", "a.fmt"))).toBe(
    "lib file(chunks) magic chunk(size data tail(last))",
  );
});

test("all of it works in and around a half-written rule", async () => {
  const { hover, goTo, labels, ask, type } = await open(half);
  expect(await labels("chunk lib.‸")).toEqual(["word", "other"]);
  expect(await labels("manyN(‸")).toEqual(expect.arrayContaining(["count", "p", "chunk", "after", "many"]));
  expect(await goTo("count, chu‸nk")).toBe("a.fmt:5");
  expect(await goTo("manyN(co‸unt")).toBe("a.fmt:12");
  expect(await hover("count, chu‸nk")).toContain("data: Uint8Array");
  expect(await hover("export af‸ter")).toContain("after: number");
  expect((await ask("documentSymbol", "a.fmt")).map(({ name }) => name).slice(-2)).toEqual(["half", "after"]);

  await type("a.fmt", grammar);
  await hover("export fi‸le");
  await type("a.fmt", grammar.replace("bytes(size)", "bytes("));
  expect(await hover("many(ch‸unk)")).toMatch(/data: Uint8Array.*last compiled/s);
});

test("every request is answered while an example is typed out", async () => {
  const { ask, type } = await open("");
  const whole = readFileSync(join(repository, "grammars/examples/binary.fmt"), "utf8");
  for (let length = 1; length < whole.length; length += 13) {
    const text = whole.slice(0, length);
    await type("a.fmt", text);
    const answers = ["completion", "documentSymbol", "hover", "definition"].map((method) =>
      ask(method, "a.fmt", `${text}‸`),
    );
    expect((await Promise.all(answers)).slice(0, 2)).toEqual([expect.any(Array), expect.any(Array)]);
  }
});
