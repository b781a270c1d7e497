import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { shippedFormats } from "../../compiler/node/installation.ts";
import { repository, succeed } from "./project.ts";

/** Every check that TypeScript has had since the oldest version that fmtc supports. */
export const STRICTEST = {
  strict: true,
  noPropertyAccessFromIndexSignature: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  noImplicitReturns: true,
  noImplicitOverride: true,
  noFallthroughCasesInSwitch: true,
  verbatimModuleSyntax: true,
  target: "es2022",
  module: "nodenext",
  types: [],
  noEmit: true,
};

/** Gives a project the TypeScript of the shipped formats and of the examples, and a use of each ready-built format. */
export function generateAll(project) {
  const examples = join(repository, "grammars/examples");
  for (const name of readdirSync(examples).filter((name) => /\.(fmt|ts)$/.test(name)))
    cpSync(join(examples, name), project.path(`examples/${name}`));
  succeed(project.fmtc(["build", "examples"]));
  succeed(project.fmtc(["build", "node_modules/fmtc/grammars/formats/", "--out-dir", "formats"]));
  const imports = shippedFormats().map(
    (name, index) => `export * as m${index} from "fmtc/formats/${name}";\n`,
  );
  project.write({ "shipped.ts": imports.join("") });
}
