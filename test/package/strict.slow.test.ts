import { test } from "vitest";
import { createProject, succeed } from "../support/project.ts";
import { generateAll, STRICTEST } from "../support/strictest.ts";

test("generated modules pass the strictest TypeScript", () => {
  const compilerOptions = { ...STRICTEST, erasableSyntaxOnly: true };
  const project = createProject({ "tsconfig.json": JSON.stringify({ compilerOptions }) });
  generateAll(project);
  succeed(project.tsc());
});
