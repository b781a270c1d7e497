import { expect, test } from "vitest";
import { broken, list, marks, point } from "../support/grammars.ts";
import { createProject } from "../support/project.ts";

async function watching(files, args = []) {
  const project = createProject(files);
  const running = project.start([project.bin, "build", "--watch", ...args]);
  await expect.poll(() => running.output).toContain("watching");
  const exists = (name) => expect.poll(() => project.exists(name));
  return { project, running, exists };
}

test("follows new, renamed and deleted grammars, and removes only its own files", async () => {
  const { project, exists } = await watching({ "a.fmt": point, "mine.fmt": point, "mine.fmt.ts": "// mine" });
  project.write({ "new folder/b.fmt": point });
  await exists("new folder/b.fmt.ts").toBe(true);
  project.rename("new folder/b.fmt", "c.fmt");
  await exists("c.fmt.ts").toBe(true);
  expect(project.exists("new folder/b.fmt.ts")).toBe(false);
  project.remove("mine.fmt");
  project.remove("a.fmt");
  await exists("a.fmt.ts").toBe(false);
  expect(project.read("mine.fmt.ts")).toBe("// mine");
});

test("follows an editor that saves by renaming, again and again", async () => {
  const { project } = await watching({ "a.fmt": point }, ["a.fmt"]);
  for (const name of ["first", "second", "third"]) {
    project.write({ "a.fmt.new": `export ${name} = int\n` });
    project.rename("a.fmt", "a.fmt~");
    project.rename("a.fmt.new", "a.fmt");
    await expect.poll(() => project.exists("a.fmt.ts") && project.read("a.fmt.ts")).toContain(name);
  }
});

test("recovers from an error, and keeps the last output meanwhile", async () => {
  const { project, running } = await watching({ "a.fmt": point });
  project.write({ "a.fmt": broken });
  await expect.poll(() => running.output).toContain("a.fmt:2:16");
  expect(project.read("a.fmt.ts")).toContain("parsePoint");
  project.write({ "a.fmt": "export mended = int\n" });
  await expect.poll(() => project.read("a.fmt.ts")).toContain("parseMended");
});

test("follows an import outside the watched folder, even one that is not there yet", async () => {
  const outside = list.replace("./parts", "../parts");
  const { project, exists } = await watching({ "src/list.fmt": outside }, ["src", "--js"]);
  const program = 'import("./src/list.fmt.js").then((m) => console.log(m.formatList([1, 2])))';
  project.write({ "parts/marks.fmt": marks(",") });
  await exists("src/list.fmt.js").toBe(true);
  project.write({ "parts/marks.fmt": marks(";") });
  await expect.poll(() => project.node(["-e", program]).stdout).toBe("1;2\n");
});

test("survives the watched folder being replaced", async () => {
  const { project, exists } = await watching({ "src/a.fmt": point }, ["src", "--out-dir", "gen"]);
  project.remove("src");
  await exists("gen/a.fmt.ts").toBe(false);
  project.write({ "src/b.fmt": point });
  await exists("gen/b.fmt.ts").toBe(true);
  project.write({ "src/sub/c.fmt": point });
  await exists("gen/sub/c.fmt.ts").toBe(true);
});
