// Runs limits.ts in a process with a small heap. Time that grew out of step would run into the test's timeout.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";

test.for(["nesting", "chains", "counts", "pointers", "precedence", "alternatives", "checks"])(
  "%s keep to their limits under a heap of 512 MB",
  (group) => {
    const args = [
      "--max-old-space-size=512",
      "--import",
      "tsx",
      join(import.meta.dirname, "limits.ts"),
      group,
    ];
    const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", timeout: 280_000 });
    expect(stderr).toBe("");
    expect(status).toBe(0);
  },
);
