import { expect, test } from "vitest";
import { createProject } from "../support/project.ts";

const spec = (id, type = "u1") => `meta: { id: ${id} }\nseq: [{ id: n, type: ${type} }]\n`;

test("a spec that fails does not stop the others, and an edited grammar is kept", async () => {
  const project = createProject({ "specs/one_byte.ksy": spec("one_byte"), "specs/deep/bad.ksy": "meta: [" });
  const run = (...flags) =>
    project.fmtc(["import", "specs", "--out-dir", "out", "--import-path", "nowhere", ...flags]);
  expect(await run()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/bad\.ksy:1:\d+: error\[invalid-spec\]/),
  });
  expect(project.read("out/one_byte.fmt")).toContain("export oneByte");

  project.write({ "specs/deep/bad.ksy": spec("good"), "specs/one_byte.ksy": spec("one_byte", "s1") });
  expect(await run()).toMatchObject({ status: 0 });
  const edited = project.read("out/one_byte.fmt").replace("n: i8", "mine: i8");
  project.write({ "out/one_byte.fmt": edited });
  expect(await run()).toMatchObject({ status: 1, stderr: expect.stringContaining("--force") });
  expect(project.read("out/one_byte.fmt")).toContain("mine: i8");

  expect(await run("--force")).toMatchObject({ status: 0 });
  expect(project.read("out/one_byte.fmt")).toContain("n: i8");
});
