// Runs README.md and docs/*.md. Each page gets one project with fmtc installed, and its blocks run in order:
//
//   ```fmt               a whole grammar: it must pass `fmtc test`
//   ```fmt error         a grammar that must not compile. With `error=CODE` or `warning=CODE`, it must report that code
//   ```fmt file=NAME     any block with `file=NAME`, or whose first line is `// NAME.ext`, is saved under that name
//                        for later blocks. An extern must come before the grammar that uses it
//   ```console           each `$ command` runs in bash, with `fmtc` and `npx fmtc` at hand. The lines below it are its
//                        output, standard error included, where `…` stands for any text. It must exit with 0,
//                        unless that output has a line that starts with "error" or "FAIL", or a diagnostic's "error["
//   ```js run, ```ts run a program that must exit with 0. It may import "./NAME.fmt" and "./NAME.fmt.js".
//                        TypeScript must also pass tsc. `expression; // => value` asserts deep equality, and
//                        `expression; // throws Text` that the error's "Name: message" has that text
//   ```sh                not run here: it needs a fresh clone or a registry. Each `fmtc` command in it is held to --help
//
// Other blocks are not run; use ```text for a fragment of a grammar. Links between pages must lead somewhere.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, inject, test } from "vitest";
import { createProject, repository, succeed, tsconfig } from "../support/project.ts";
import { anchorsOf, blocksOf, commandsOf, linksOf, outputPattern, withAssertions } from "./markdown.ts";

const docs = readdirSync(join(repository, "docs"), { recursive: true }).filter((name) =>
  name.endsWith(".md"),
);

function testGrammar(project, { text, file, flags, line }) {
  const name = file ?? `line-${line}.fmt`;
  project.write({ [name]: text });
  const severity = ["error", "warning"].find((flag) => flag in flags);
  if (severity) {
    const diagnostics = JSON.parse(project.fmtc(["check", "--json", name]).stdout);
    const wanted = { severity, ...(flags[severity] && { code: flags[severity] }) };
    expect(diagnostics).toContainEqual(expect.objectContaining(wanted));
  } else {
    succeed(project.fmtc(["test", name]));
  }
  if (!file) project.remove(name);
}

function testSession(project, { text }) {
  for (const { command, output } of commandsOf(text)) {
    // npx would only find the same program, more slowly.
    const script = `set -o pipefail; exec 2>&1; ${command.replaceAll("npx fmtc", "fmtc")}`;
    const result = project.shell(script);
    expect(result.stdout.trimEnd(), command).toMatch(outputPattern(output));
    expect(result.status !== 0, `whether this fails: ${command}`).toBe(
      /^(error|FAIL)|: error\[/m.test(output),
    );
  }
}

function testProgram(project, { text, language, line }) {
  const name = `line-${line}.${language}`;
  for (const [, grammar, built] of text.matchAll(/from "(\.\/[^"]+\.fmt)(\.js)?"/g)) {
    succeed(project.fmtc(["build", built ? "--js" : "--dts-only", grammar]));
  }
  if (language === "ts") {
    const settings = { noEmit: true, noUnusedLocals: false, allowArbitraryExtensions: true, types: ["node"] };
    const config = { ...JSON.parse(tsconfig({ ...settings, target: "es2023" })), files: [name] };
    project.write({ [name]: text, "program.json": JSON.stringify(config) });
    succeed(project.tsc("-p", "program.json"));
  }
  project.write({ [name]: withAssertions(text) });
  succeed(project.node(["--import", "tsx", "--import", "fmtc/register", name]));
  project.remove(name);
}

function testFlags(project, { text }) {
  for (const [, command, rest] of text.matchAll(/\bfmtc ([a-z]+)([^|&;\n]*)/g)) {
    const help = succeed(project.fmtc([command, "--help"]));
    expect(help).toContain(`Usage: fmtc ${command}`);
    for (const [flag] of rest.matchAll(/(?<= )--[a-z-]+/g)) expect(help).toContain(flag);
  }
}

/** From an empty folder, with nothing done that the page does not say. Its `npm install` is stood in for by links. */
function followTutorial(markdown) {
  const [, tools] = /^npm install \S+fmtc (.*)$/m.exec(markdown);
  const project = createProject({}, { tools: [...tools.split(" "), ".bin/tsx"], name: "tutorial" });
  project.remove("package.json");
  for (const block of blocksOf(markdown)) {
    if (block.language === "console") testSession(project, block);
    else if (block.language !== "sh") project.write({ [block.file]: block.text });
  }
  project.write({ "tsconfig.json": tsconfig({ noEmit: true, types: ["node"] }) });
  succeed(project.tsc());
}

describe.each(["README.md", ...docs.map((name) => `docs/${name}`)])("%s", (page) => {
  const markdown = readFileSync(join(repository, page), "utf8");

  test("its grammars, commands and programs run", () => {
    if (page === "docs/tutorial.md") return followTutorial(markdown);
    const project = createProject({}, { tools: ["tsx", "@types/node", "fast-check"] });
    for (const block of blocksOf(markdown)) {
      try {
        if (block.file) project.write({ [block.file]: block.text });
        if (block.language === "fmt") testGrammar(project, block);
        else if (block.language === "console") testSession(project, block);
        else if (block.language === "sh") testFlags(project, block);
        else if ("run" in block.flags) testProgram(project, block);
      } catch (error) {
        expect.soft(`${page}:${block.line}: ${error.message}`).toBe("a block that passes");
      }
    }
  });

  test("its links lead somewhere", () => {
    // A page of docs/ is also read in node_modules, so it may link only to what is packed.
    const root = page === "README.md" ? repository : inject("home");
    const dead = linksOf(markdown).filter((link) => {
      const [path, anchor] = link.split("#");
      const target = path ? join(root, dirname(page), path) : join(root, page);
      return !existsSync(target) || (anchor && !anchorsOf(readFileSync(target, "utf8")).includes(anchor));
    });
    expect(dead).toEqual([]);
  });
});
