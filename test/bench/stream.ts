// Streams that are generated on the fly.
// Each figure comes from a process of its own, so that its peak memory is its own too.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { saved } from "./built.ts";
import type { Table } from "./measure.ts";

const FORMATS = ["csv", "pcap"];
const WAYS = [
  ["parse", "items"],
  ["parse", "batches"],
  ["format", "items"],
  ["format", "batches"],
];
/** The sizes of the files that `parse` gets, in MB. It is far quicker on one whose value dies young. */
const FILES = [1, 20];
const MEGABYTES = Number(process.env.STREAM_MEGABYTES ?? 200);
const GOALS = { ratio: 0.6, megabytes: 200 };

/** As plain JavaScript: a TypeScript loader in the child would count towards its memory. */
function childScript() {
  const entry = fileURLToPath(new URL("stream-child.ts", import.meta.url));
  const outfile = saved("stream-child.js", "");
  buildSync({ entryPoints: [entry], outfile, bundle: true, format: "esm", platform: "node" });
  return outfile;
}

export function stream(): Table {
  const script = childScript();
  const run = (format: string, size: number, ...args: string[]) => {
    const module = new URL(`../../dist/grammars/formats/${format}.fmt.js`, import.meta.url).href;
    return JSON.parse(String(execFileSync(process.execPath, [script, module, format, `${size}`, ...args])));
  };
  const ratios = FILES.map((size) => `to \`parse\` of ${size} MB`);
  const table: Table = [[`${MEGABYTES} MB of`, "method", "taken as", "MB/s", ...ratios, "peak memory, MB"]];
  for (const format of FORMATS) {
    const wholes = FILES.map((size) => run(format, size, "whole").speed);
    for (const [direction, taken] of WAYS) {
      const { speed, memory } = run(format, MEGABYTES, direction, taken);
      if (speed < GOALS.ratio * Math.min(...wholes) || memory > GOALS.megabytes)
        console.error(`short of its goals: ${format} ${direction}Stream by ${taken}`);
      const shares = wholes.map((whole) => `${(speed / whole).toFixed(2)}x`);
      table.push([format, `\`${direction}Stream\``, taken, speed.toFixed(0), ...shares, memory.toFixed(0)]);
    }
  }
  return table;
}
