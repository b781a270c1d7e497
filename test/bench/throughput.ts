import { deepStrictEqual } from "node:assert";
import { QUICK, race, type Table } from "./measure.ts";
import { WORKLOADS } from "./workloads/index.ts";
import type { Workload } from "./workloads/workload.ts";

export type Direction = "parse" | "format";

const NO_PEERS = ["fmtc", "hand-written", "native", "memory copy", "fmtc's parse"];

const same = (value) => value;

/** A string that was built by joining stays a rope to V8, and text from a file is none. */
const asFromFile = (input) => (typeof input === "string" ? Buffer.from(input).toString() : input);

/** One contender's whole job. */
export function jobOf(workload: Workload, direction: Direction, name: string) {
  const run = workload[direction][name];
  const argument =
    direction === "parse" ? asFromFile(workload.input) : (workload.prepare?.[name] ?? same)(workload.value);
  if (!workload.isMessages) return () => run(argument);
  return () => {
    let last: unknown;
    for (const message of argument) last = run(message);
    return last;
  };
}

function compareResult(workload: Workload, direction: Direction, name: string) {
  const { input, value, parse, format, normalize, prepare, isMessages } = workload;
  const each = (run, all) => (isMessages ? all.map((one) => run(one)) : run(all));
  const result =
    direction === "parse"
      ? each((one) => (normalize?.[name] ?? same)(parse[name](one)), input)
      : each((one) => parse.fmtc(format[name]((prepare?.[name] ?? same)(one))), value);
  deepStrictEqual(result, value, `${name} ${direction}s another value`);
}

function row(label: string, workload: Workload, direction: Direction): string[] {
  const goals = workload.goals[direction];
  const named = ["fmtc", workload.rival[direction], ...goals.map(([against]) => against)];
  const names = Object.keys(workload[direction]).filter((name) => !QUICK || named.includes(name));
  for (const name of names) compareResult(workload, direction, name);
  const times = race(Object.fromEntries(names.map((name) => [name, jobOf(workload, direction, name)])));

  const bestPeer = Math.min(...names.flatMap((name) => (NO_PEERS.includes(name) ? [] : [times[name]])));
  for (const [against, goal] of goals) {
    const ratio = (times[against] ?? bestPeer) / times.fmtc;
    if (ratio < goal)
      console.error(`short of its goal of ${goal}x ${against}: ${label} ${direction}, ${ratio.toFixed(2)}x`);
  }
  const inputs = [workload.input].flat();
  const bytes = inputs.reduce((sum, input) => sum + Buffer.byteLength(input), 0);
  const size = workload.isMessages
    ? `${Math.round(bytes / inputs.length)} bytes`
    : `${(bytes / 1e6).toFixed(1)} MB`;
  const others = names.filter((name) => name !== "fmtc").sort((a, b) => times[a] - times[b]);
  const ratios = others.map((name) => `${(times[name] / times.fmtc).toFixed(2)}x ${name}`);
  return [`\`${label}\`, ${size}`, direction, (bytes / times.fmtc / 1000).toFixed(0), ratios.join(", ")];
}

export async function throughput(names: string[], directions: Direction[]): Promise<Table> {
  const table: Table = [["workload", "direction", "MB/s", "fmtc's speed, to each of the others"]];
  for (const name of names.length > 0 ? names : Object.keys(WORKLOADS)) {
    const workload = await WORKLOADS[name](1);
    for (const direction of directions)
      if (workload?.[direction].fmtc) table.push(row(name, workload, direction));
  }
  return table;
}
