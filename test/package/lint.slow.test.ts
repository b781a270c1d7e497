import { join } from "node:path";
import { expect, inject, test } from "vitest";
import { shippedFormats } from "../../compiler/node/installation.ts";
import { createProject, repository, succeed } from "../support/project.ts";

const tool = (name) => join(repository, "node_modules/.bin", name);

test("publint finds nothing wrong with the package", () => {
  const output = succeed(createProject().node([tool("publint"), inject("tarball"), "--strict"]));
  expect(output).not.toMatch(/Warnings|Errors/);
});

test("its types are right under every module resolution", () => {
  const formats = shippedFormats().map((name) => `formats/${name}`);
  const output = succeed(
    createProject().node([tool("attw"), inject("tarball"), "--include-entrypoints", ...formats]),
  );
  expect(output).toContain("No problems found");
});
