import { unzipSync, zipSync } from "fflate";
import { shipped } from "../built.ts";
import { seeded } from "../measure.ts";
import type { Workload } from "./workload.ts";

function files(count: number) {
  const random = seeded(13);
  const words = Array.from({ length: 500 }, () => random.word());
  const text = () => Array.from({ length: 50 + random.int(1500) }, () => words[random.int(500)]).join(" ");
  return Array.from({ length: count }, (_, index) => ({
    name: `${random.word()}/${index}.txt`,
    data: new TextEncoder().encode(text()),
  }));
}

/** With no time stamps, which fflate would otherwise take from the clock. */
const zipWithPeer = (byName) => zipSync(byName, { mtime: new Date(1980, 0, 1) });
const byName = ({ entries }) => Object.fromEntries(entries.map(({ name, data }) => [name, data]));

/** fflate checks no CRC when it reads. */
export async function zip(scale: number): Promise<Workload> {
  const { parseZip, formatZip } = await shipped("zip");
  const value = { entries: files(400 * scale) };
  return {
    value,
    input: formatZip(value),
    parse: { fmtc: parseZip, fflate: (bytes) => unzipSync(bytes) },
    format: { fmtc: formatZip, fflate: zipWithPeer },
    prepare: { fflate: byName },
    normalize: {
      fflate: (all) => ({ entries: Object.entries(all).map(([name, data]) => ({ name, data })) }),
    },
    rival: { parse: "fflate", format: "fflate" },
    goals: { parse: [["fflate", 0.9]], format: [["fflate", 0.9]] },
  };
}

/** fflate looks at no local header when it lists. */
export async function zipList(scale: number): Promise<Workload> {
  const { parseCompressedZip, formatZip } = await shipped("zip");
  const entries = files(1000 * scale);
  const listWithPeer = (bytes) => {
    const list = [];
    unzipSync(bytes, { filter: ({ name, originalSize: size }) => list.push({ name, size }) < 0 });
    return list;
  };
  return {
    value: entries.map(({ name, data }) => ({ name, size: data.length })),
    input: formatZip({ entries }),
    parse: { fmtc: (bytes) => parseCompressedZip(bytes).entries, fflate: listWithPeer },
    format: {},
    normalize: { fmtc: (list) => list.map(({ name, size }) => ({ name, size })) },
    rival: { parse: "fflate" },
    goals: { parse: [["fflate", 0.9]], format: [] },
  };
}
