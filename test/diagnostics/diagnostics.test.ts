import { describe, expect, test } from "vitest";
import { CATALOGUE } from "../../compiler/diagnostics/catalogue.ts";
import { renderDiagnostic } from "../../compiler/diagnostics/render.ts";
import { frontEnd } from "../../compiler/front-end.ts";
import { errorsPage } from "../../scripts/errors-page.ts";
import { check, codesOf, report } from "../support/front-end.ts";
import { mistakes } from "./mistakes.ts";

describe("the catalogue", () => {
  test.each(
    Object.entries(CATALOGUE).filter(([code]) => !/^(internal-error|invalid-spec|not-converted)$/.test(code)),
  )("%s has an example that gives it alone", (code, { example, severity }) => {
    const { diagnostics, grammar } = check(example);
    expect(diagnostics).toMatchObject([{ code, severity }]);
    expect(grammar === undefined).toBe(severity === "error");
  });

  test("docs/errors.md is made from it (renew with `npx vitest run test/diagnostics -u`)", async () => {
    await expect(errorsPage()).toMatchFileSnapshot("../../docs/errors.md");
  });

  test("a failure of the host is a diagnostic, not an exception", () => {
    const host = { readFile: () => JSON.parse("{") };
    const { diagnostics } = frontEnd('import a from "./a.fmt"', { file: "b.fmt", host });
    expect(diagnostics).toMatchObject([{ code: "internal-error" }]);
  });
});

test.each(Object.entries(mistakes))("%s", async (code, sources) => {
  for (const source of sources) expect.soft([...new Set(codesOf(source))], source).toEqual([code]);
  await expect(`${sources.map((source) => report(source)).join("\n\n")}\n`).toMatchFileSnapshot(
    `reports/${code}.txt`,
  );
});

test("one run reports the errors of every stage, in order", () => {
  const source = [
    "export a = many(int",
    "export b = a leter",
    'export c = c "+" int',
    "export d = u8 via utf8",
    "export e = { n <- u8, x: u8 }",
    "export f = {{",
    "export g = many(spaces)",
  ];
  expect(check(source.join("\n")).diagnostics.map(({ line, code }) => `${line} ${code}`)).toEqual([
    "1 syntax-error",
    "2 unknown-name",
    "3 left-recursion",
    "4 type-mismatch",
    "5 unwritable-local",
    "6 syntax-error",
    "7 empty-repetition",
  ]);
});

test.each([
  "export a = { n <- u8, data: bytse(n) }",
  'export a = { h: headr, data: bytes(h.size), check(h.ok, "bad"), v: match h.kind { 1 => u8 } }',
  "export a = many(b) via entries\nb = nope",
  "export a = { b, x: int }\nb = nope",
])("one mistake gives one error: %s", (source) => {
  expect(codesOf(source)).toEqual(["unknown-name"]);
});

test("a diagnostic is plain data, with every label placed", () => {
  const [diagnostic] = check("// x\r\nexport a = u8 via\r\n\tutf8").diagnostics;
  expect(JSON.parse(JSON.stringify(diagnostic))).toMatchObject({
    file: "example.fmt",
    line: 3,
    column: 2,
    labels: [
      { start: 26, end: 30, line: 3, column: 2, endLine: 3, endColumn: 6 },
      { line: 2, column: 12, message: "gives `number`" },
    ],
  });
});

describe("rendering", () => {
  test("carets stay under their text after tabs and wide characters", () => {
    expect(report('export a =\t"日本" nope').split("\n").slice(1, 3)).toEqual([
      ' 1 | export a =  "日本" nope',
      "   |                    ^^^^ not defined",
    ]);
  });

  test("a long line is cut round the label, and control characters are not passed on", () => {
    const text = report(`export a = "${"x".repeat(500)}\x1b[2J" nope "${"y".repeat(500)}"`);
    expect(text).toMatch(/… *x+\ufffd\[2J" nope "y+…/);
    expect(text.length).toBeLessThan(500);
  });

  test("colour only when asked", () => {
    const { diagnostics, sources } = check("export a = nope");
    expect(renderDiagnostic(diagnostics[0], sources, { color: true })).toContain(
      "\x1b[1;31merror[unknown-name]",
    );
    expect(renderDiagnostic(diagnostics[0], sources, { color: false })).not.toContain("\x1b");
  });
});
