import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { QUICK, race, type Table } from "./measure.ts";
import { type Direction, jobOf } from "./throughput.ts";
import { WORKLOADS } from "./workloads/index.ts";

const THIS_FILE = fileURLToPath(import.meta.url);

/** Runs in a process of its own, so that one size does not inherit the other's heap. */
async function measure(name: string, scale: number, directions: Direction[]) {
  const workload = await WORKLOADS[name](scale);
  return directions.map((direction) => {
    // The rival that writes `records` would take a minute.
    const rival = name === "records" && direction === "format" ? "hand-written" : workload.rival[direction];
    const names = ["fmtc", rival ?? "hand-written"].filter((each) => each in workload[direction]);
    const jobs = Object.fromEntries(names.map((each) => [each, jobOf(workload, direction, each)]));
    return scale > 1 ? race(jobs, 3, 0) : race(jobs, 5, 1);
  });
}

export function growth(names: string[], directions: Direction[]): Table {
  const table: Table = [["ten times the size", ...directions.map((direction) => `time to ${direction}`)]];
  for (const name of names.length > 0 ? names : ["records", "csv", "msgpack"]) {
    const [small, large] = [1, 10].map((scale) => {
      const args = [
        ...process.execArgv,
        THIS_FILE,
        name,
        `${scale}`,
        directions.join(),
        ...(QUICK ? ["--quick"] : []),
      ];
      return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
    });
    const factors = (times, index) =>
      Object.keys(times)
        .map((each) => `${each} ${(times[each] / small[index][each]).toFixed(1)}x`)
        .join(", ");
    table.push([`\`${name}\``, ...large.map(factors)]);
  }
  return table;
}

if (process.argv[1] === THIS_FILE) {
  const [name, scale, directions] = process.argv.slice(2);
  console.log(JSON.stringify(await measure(name, Number(scale), directions.split(",") as Direction[])));
}
