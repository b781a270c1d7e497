import type { Workload } from "./workload.ts";

/** Imported when asked for, since some peers are slow to load. */
const from = (file: string, ...names: string[]) =>
  Object.fromEntries(
    names.map((name) => [name, async (scale: number) => (await import(`./${file}.ts`))[name](scale)]),
  );

/** Each makes seeded data, times its argument; or nothing, if it needs a corpus that is not there. */
export const WORKLOADS: Record<string, (scale: number) => Promise<Workload | undefined>> = {
  ...from("messages", "frames", "protobuf"),
  ...from("records", "records"),
  ...from("stl", "binaryStl", "mesh"),
  ...from("csv", "csv", "csvFile", "csvRecords"),
  ...from("documents", "json", "toml", "ini", "msgpack", "msgpackMessages"),
  ...from("midi", "midi"),
  ...from("zip", "zip", "zipList"),
};
