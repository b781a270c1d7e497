// npm run bench -- [part… | all] [workload…] [parse | format] [--write]. Without a part, the throughput table alone.
// `--write` puts the tables into docs/performance.md. Goals that are missed go to standard error.
// For tuning, with no build: npx tsx test/bench/run.ts --quick csv parse
import { readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { inRepository } from "./built.ts";
import { growth } from "./growth.ts";
import type { Table } from "./measure.ts";
import { overheads } from "./overheads.ts";
import { size } from "./size.ts";
import { stream } from "./stream.ts";
import { throughput } from "./throughput.ts";
import { update } from "./update.ts";
import { WORKLOADS } from "./workloads/index.ts";

/** Each with its heading on the page. */
const PARTS = {
  // First, as the peak memory of a child process is at least that of its parent.
  stream: [stream, "Streams"],
  throughput: [throughput, "Throughput"],
  growth: [growth, "Growth"],
  overheads: [overheads, "Overheads"],
  update: [update, "Update"],
  size: [size, "Bundle size"],
};
const DIRECTIONS = ["parse", "format"];

const words = process.argv.slice(2);
const known = [...Object.keys(PARTS), "all", ...Object.keys(WORKLOADS), ...DIRECTIONS, "--quick", "--write"];
const unknown = words.filter((word) => !known.includes(word));
if (unknown.length > 0) {
  console.error(`Unknown: ${unknown.join(", ")}. Choose from ${known.join(", ")}.`);
  process.exit(2);
}
const chosen = (all: string[], otherwise: string[]) =>
  all.some((word) => words.includes(word)) ? all.filter((word) => words.includes(word)) : otherwise;

function markdown([header, ...rows]: Table) {
  const widths = header.map((_, column) =>
    Math.max(3, ...[header, ...rows].map((row) => row[column].length)),
  );
  const line = (cells: string[]) =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |\n`;
  return [header, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("");
}

const machine = `Node ${process.versions.node} on ${cpus().length} cores of ${cpus()[0].model.trim()}`;
console.log(machine);
for (const part of words.includes("all") ? Object.keys(PARTS) : chosen(Object.keys(PARTS), ["throughput"])) {
  const [measure, heading] = PARTS[part];
  const table = markdown(await measure(chosen(Object.keys(WORKLOADS), []), chosen(DIRECTIONS, DIRECTIONS)));
  console.log(`\n${table.trimEnd()}`);
  if (!words.includes("--write")) continue;
  const page = inRepository("docs/performance.md");
  const oldTable = new RegExp(`(?<=^## ${heading}\\n(?:[^|#\\n].*\\n|\\n)*)(?:\\|.*\\n)+`, "m");
  writeFileSync(
    page,
    readFileSync(page, "utf8")
      .replace(oldTable, () => table)
      .replace(/(?<=figures are from ).*?(?=, with)/, machine),
  );
}
