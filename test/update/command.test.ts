import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { update } from "../../compiler/cli/update.ts";

test.each([
  [2, " 2# c", 0],
  [7, "7", 1],
])("the command line warns only where it writes afresh: %i", async (n, expected, warnings) => {
  const folder = mkdtempSync(join(tmpdir(), "fmtc-update-"));
  const printed = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => {
    printed.mockRestore();
    rmSync(folder, { recursive: true });
  });
  const [grammar, original, value] = Object.entries({
    "v.fmt":
      'export v = { spaces; n: int; optional("#" ("" =|= rest)); check(offsetOf(n) == 0 || n < 5, "late") }',
    "old.txt": " 1# c",
    "value.json": JSON.stringify({ n }),
  }).map(([name, text]) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  });
  await update(grammar, value, original, { output: original });
  expect(readFileSync(original, "utf8")).toBe(expected);
  expect(printed.mock.calls).toEqual(Array(warnings).fill([expect.stringMatching(/^warning: .*old\.txt: /)]));
});
