import { expect } from "vitest";
import { createProject } from "./project.ts";

/** Runs `fmtc play` until the current test ends. */
export async function startPlayground(files, ...args) {
  const project = createProject(files);
  const running = project.start([project.bin, "play", ...args]);
  await expect.poll(() => running.output).toMatch(/http:\S+\n/);
  return { project, address: /http:\S+/.exec(running.output)[0] };
}
